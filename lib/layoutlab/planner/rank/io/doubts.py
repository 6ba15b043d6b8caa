"""Warnings that a row or column of a decision table may have been taken for the wrong thing."""

import re
from itertools import pairwise

import numpy as np

from layoutlab.core.phrases import listed
from layoutlab.planner.rank.io import properties
from layoutlab.planner.rank.io.properties import WEIGHT_SUM_TOLERANCE, adds_up_to
from layoutlab.planner.tables import Table
from layoutlab.planner.tables.grids import Grid
from layoutlab.planner.tables.layout import whole_numbers
from layoutlab.planner.tables.notes import Notes
from layoutlab.planner.tables.numerals import looks_numeric

MAX_PROPERTY_ROWS = 4  # weights, functions and two thresholds
SUMMARY_WORD = re.compile(
    r"\b(max(imum)?|min(imum)?|mean|median|average|best|worst|ideal|target|range|std|veto"
    r"|threshold|priority|میانگین|بیشینه|کمینه|حداکثر|حداقل)\b",
    re.IGNORECASE,
)


def warn_of_false_alternatives(
    alternatives: Table,
    names: tuple[str, ...],
    values: np.ndarray,
    weights: np.ndarray,
    notes: Notes,
) -> None:
    """Warn of rows that are ranked, but look like weights, thresholds or a summary."""
    looks_like_weights = _rows_like_weights(values, weights)
    letter_names = properties.one_letter_names(names)
    hinted = properties.hinted_properties(names, values)
    if not np.isnan(weights).all():
        hinted = {row: name for row, name in hinted.items() if name != "weight"}
    is_small = properties.are_far_smaller(values, values)
    are_few_small = is_small.sum() <= min(MAX_PROPERTY_ROWS, len(names) / 2)
    for row, name in enumerate(names):
        if looks_like_weights[row]:
            likeness = "the weight of each criterion"
        elif named_property := properties.property_of(name, letter_names) or hinted.get(row):
            likeness = f"the {named_property} of each criterion"
        elif SUMMARY_WORD.search(name):
            likeness = "a summary"
        elif is_small[row] and are_few_small:
            likeness = "the weights, functions or thresholds, as its numbers are so small"
        else:
            continue
        where = alternatives.where(row, "name")
        notes.warn(f"{where}: {name!r} is ranked as an alternative, but looks like {likeness}")


def _rows_like_weights(values: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """For each row, whether it repeats the weights, or is alone in adding up as weights do."""
    like_weights = (values == weights).all(axis=1) & (len(weights) > 1)
    sums_to_one = adds_up_to(1, values)
    sizes_of_others = np.abs(values[~sums_to_one]).sum(axis=1)
    others_are_much_larger = (sizes_of_others > 2).all()
    if sums_to_one.sum() == 1 and others_are_much_larger:
        like_weights |= sums_to_one

    sums_to_hundred = adds_up_to(100, values)
    no_weights_given = np.isnan(weights).all()
    if sums_to_hundred.sum() == 1 and no_weights_given:
        like_weights |= sums_to_hundred
    return like_weights


def warn_of_numbers_as_names(grid: Grid, names: tuple[str, ...], what: str, notes: Notes) -> None:
    """Warn if the names of the criteria or alternatives (`what`) look like a line of data."""
    numbers = whole_numbers(names)
    # Serial numbers may be in any order, and one may be missing.
    are_serial = bool(numbers) and max(numbers) - min(numbers) <= len(numbers)
    if all(map(looks_numeric, names)) and not are_serial:
        notes.warn(f"{grid.origin}: took {listed(names, 3)} for the names of the {what}")


def warn_of_row_apart(alternatives: Table, notes: Notes) -> None:
    """Warn of the first alternative that does not stand right below the one before it."""
    for row in range(1, len(alternatives)):
        if alternatives.rows[row] - alternatives.rows[row - 1] > 1:
            where = alternatives.where(row, "name")
            notes.warn(
                f"{where}: ranked as an alternative, though it stands apart from those above"
            )
            return


def warn_of_merged_weights(grid: Grid, criteria: Table, notes: Notes) -> None:
    """Warn if a weight may be merged over several criteria, and the sum is neither 1 nor 100."""
    neighbours = pairwise(criteria.cells("weight"))
    has_repeat = any(first != "" and first == second for first, second in neighbours)
    if grid.merged and has_repeat:
        total = criteria.numbers("weight", default=0, percent=True).sum()
        if not np.isclose(total, [1, 100], rtol=WEIGHT_SUM_TOLERANCE).any():
            notes.warn(f"{grid.origin}: a merged weight counts in full for each criterion")
