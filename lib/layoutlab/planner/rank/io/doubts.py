"""Warnings that a row or column of a decision table may have been taken for the wrong thing."""

import re
from itertools import pairwise

import numpy as np

from layoutlab.core.phrases import listed
from layoutlab.planner.rank.io.sheet_layout import one_letter_names, property_of
from layoutlab.planner.tables import Table
from layoutlab.planner.tables.grids import Grid
from layoutlab.planner.tables.headers import is_numeric
from layoutlab.planner.tables.notes import Notes
from layoutlab.planner.tables.numerals import looks_numeric
from layoutlab.planner.tables.table import as_text
from layoutlab.planner.tables.words import means

WEIGHT_SUM_TOLERANCE = 0.011  # rounded weights may add up to 0.99 or 1.01
_SUMMARY_WORD = re.compile(
    r"\b(max(imum)?|min(imum)?|mean|median|average|best|worst|ideal|target|range|std|veto"
    r"|threshold|priority|میانگین|بیشینه|کمینه|حداکثر|حداقل)\b",
    re.IGNORECASE,
)


def warn_of_unused_columns(alternatives: Table, notes: Notes) -> None:
    """Warn of each column of numbers that is no criterion, unless it counts or sums the rows."""
    for label, cells in alternatives.spare.items():
        if is_numeric(cells) and not means(label, "serial", "total"):
            notes.warn(f"{alternatives.origin}: the column {label!r} is not among the criteria")


def warn_of_false_alternatives(
    alternatives: Table,
    names: tuple[str, ...],
    values: np.ndarray,
    weights: np.ndarray,
    notes: Notes,
) -> None:
    """Warn of rows that are ranked, but look like weights, thresholds or a summary."""
    looks_like_weights = _rows_like_weights(values, weights)
    letter_names = one_letter_names(names)
    for row, name in enumerate(names):
        if looks_like_weights[row]:
            likeness = "the weight of each criterion"
        elif named_property := property_of(name, letter_names):
            likeness = f"the {named_property} of each criterion"
        elif _SUMMARY_WORD.search(name):
            likeness = "a summary"
        else:
            continue
        where = alternatives.where(row, "name")
        notes.warn(f"{where}: {name!r} is ranked as an alternative, but looks like {likeness}")


def _rows_like_weights(values: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """For each row, whether it repeats the weights, or is alone in adding up as weights do."""
    row_count, criterion_count = values.shape
    if criterion_count == 1:
        return np.zeros(row_count, dtype=bool)
    like_weights = (values == weights).all(axis=1)
    non_negative = (values >= 0).all(axis=1)
    sums = values.sum(axis=1)

    sums_to_one = non_negative & np.isclose(sums, 1, atol=WEIGHT_SUM_TOLERANCE, rtol=0)
    sizes_of_others = np.abs(values[~sums_to_one]).sum(axis=1)
    others_are_much_larger = (sizes_of_others > 2).all()
    if sums_to_one.sum() == 1 and others_are_much_larger:
        like_weights |= sums_to_one

    sums_to_hundred = non_negative & (sums == 100)
    no_weights_given = np.isnan(weights).all()
    if sums_to_hundred.sum() == 1 and no_weights_given:
        like_weights |= sums_to_hundred
    return like_weights


def warn_of_numbers_as_names(grid: Grid, names: tuple[str, ...], what: str, notes: Notes) -> None:
    """Warn if the names of the criteria or alternatives (`what`) look like a line of data."""
    if all(looks_numeric(name) for name in names) and not _are_serial_numbers(names):
        notes.warn(f"{grid.origin}: took {listed(names, 3)} for the names of the {what}")


def _are_serial_numbers(names: tuple[str, ...]) -> bool:
    """Whether the names are consecutive whole numbers in some order, with at most one missing."""
    if not all(name.isdecimal() for name in names):
        return False
    numbers = [int(name) for name in names]
    span = max(numbers, default=0) - min(numbers, default=0)
    return span <= len(numbers)


def warn_of_skipped_numbers(grid: Grid, alternatives: Table, notes: Notes) -> None:
    """Warn of each row of the one sheet that is not used, but holds several numbers."""
    for number, cells in grid.rows:
        if number not in alternatives.skipped:
            continue
        number_count = sum(looks_numeric(cell) for cell in cells)
        if number_count > 1:
            label = as_text(cells[0] or cells[1])
            if not means(label, "serial"):
                notes.warn(f"{grid.origin}, row {number}: its numbers are not used")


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
