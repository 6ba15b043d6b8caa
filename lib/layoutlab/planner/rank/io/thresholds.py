"""Reads the thresholds q, p and s into the unit of their criterion's values.

A threshold is a difference between two values. With a per cent sign, it could also mean a share of
one of them, which PROMETHEE does not define. So it may have that sign only if the values do.
"""

from dataclasses import replace

import numpy as np

from layoutlab.planner.tables import Table
from layoutlab.planner.tables.header_units import split_unit
from layoutlab.planner.tables.notes import Notes
from layoutlab.planner.tables.numerals import PERCENT_SIGNS, Percentage, is_percentage, split_sign

NO_THRESHOLD = ("-", "–", "—", "n/a", "N/A")  # these count as a blank


def read_thresholds(criteria: Table, key: str, alternatives: Table, notes: Notes) -> np.ndarray:
    """The threshold `key` of each criterion, with NaN where it has none."""
    cells = ["" if cell in NO_THRESHOLD else cell for cell in criteria.cells(key)]
    # Each criterion has its own unit, so the signs are taken off before the column is read.
    numbers = [split_sign(cell).number for cell in cells]
    without_signs = replace(criteria, columns={**criteria.columns, key: numbers})
    thresholds = without_signs.numbers(key, low=0, default=np.nan)

    for row, name in enumerate(criteria.texts("criterion")):
        if not thresholds[row] > 0:
            continue
        if split_sign(cells[row]).sign == "%":
            thresholds[row] /= 100
        try:
            thresholds[row] *= _scale(cells[row], thresholds[row], name, alternatives)
        except _Unclear as unclear:
            criteria.fail(row, key, str(unclear))
        if is_percentage(cells[row]) != _is_in_per_cent(alternatives, name):
            notes.warn(
                f"{criteria.where(row, key)}: only one of the threshold and the values of {name} "
                f"is in per cent, so the threshold is read as a difference of {thresholds[row]:g} "
                f"between values such as {alternatives.numbers(name, percent=True)[0]:g}"
            )
    return thresholds


class _Unclear(Exception):
    """A threshold has more than one meaning."""


def _is_in_per_cent(alternatives: Table, name: str) -> bool:
    return any(map(is_percentage, alternatives.cells(name)))


def _scale(cell: object, threshold: float, name: str, alternatives: Table) -> float:
    """The factor that brings a threshold to the scale of its criterion's values."""
    values_are_in_per_cent = _is_in_per_cent(alternatives, name)
    if is_percentage(cell) == values_are_in_per_cent:
        return 1
    largest = np.abs(alternatives.numbers(name, percent=True)).max()

    if is_percentage(cell):
        header = alternatives.headers.get(name, [name])[0]
        is_headed_as_per_cent = set(PERCENT_SIGNS) & set(split_unit(header)[1] or header[-1])
        if largest <= 1:  # shares, written as 0.92
            return 1
        if is_headed_as_per_cent:  # percentages, written as 92
            return 100
        raise _Unclear(
            f"{100 * threshold:g}% is a percentage, but the values of {name} are not; "
            "give the threshold as a difference in their own unit"
        )

    if threshold > max(1, 2 * largest):  # as a share, it would be beyond any difference
        return 0.01
    if any(isinstance(value, Percentage) for value in alternatives.cells(name)):
        return 1  # in a spreadsheet, 0.05 and 5% are one number
    raise _Unclear(
        f"the values of {name} are in per cent, so {threshold:g} may mean {threshold:g}% or "
        f"{100 * threshold:g}%; add the % sign"
    )
