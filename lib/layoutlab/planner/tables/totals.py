"""The one test for rows and columns of totals, which serves every table."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from layoutlab.planner.tables.grids import Grid, Row
from layoutlab.planner.tables.numerals import rough_number
from layoutlab.planner.tables.table import Table, as_text
from layoutlab.planner.tables.words import bare, means

MOST_TOTALS = 1000  # rows that are tested in one table, as each test visits every row


def is_total(label: str) -> bool:
    """Whether a label says "total" and names nothing, as "TOTAL:" and "Sum (3 machines)" do."""
    return means(bare(label.rstrip(":.= ")), "total")


def may_be_total(label: str) -> bool:
    """Whether a label has a word for a total, as both "Total area" and "Total Quality" have."""
    return is_total(label) or any(means(word, "total") for word in re.findall(r"\w+", label))


def without_totals(table: Table, label_columns: Sequence[str]) -> Table:
    """The table without the rows whose label speaks of a total, and whose numbers add up as one.

    Args:
        table: A table with a row for each thing. The rows that go are added to its `skipped`.
        label_columns: The columns that say what a row is about, such as the part and the season.
    """
    labels = [[as_text(cell) for cell in table.cells(column)] for column in label_columns]
    texts = set().union(*labels)
    suspects = {text for text in texts if may_be_total(text) or means(text, "whole year")}
    if not suspects:
        return table
    labels_by_row = list(zip(*labels))
    suspect_rows = [row for row, texts in enumerate(labels_by_row) if suspects.intersection(texts)]
    columns = [cells for name, cells in table.columns.items() if name not in label_columns]
    numbers = np.array([list(map(_rough_value, cells)) for cells in columns])  # [column, row]
    label_array = np.array(labels_by_row)

    totals: list[int] = []
    for row in suspect_rows[:MOST_TOTALS]:
        # A total for one part sums only that part's rows.
        in_common = [text not in ("", *suspects) for text in labels_by_row[row]]
        is_summed = (label_array[:, in_common] == label_array[row, in_common]).all(axis=1)
        is_summed[suspect_rows] = False
        is_in_block = np.zeros_like(is_summed)
        is_in_block[max(totals, default=-1) + 1 : row] = True
        is_plain = any(map(is_total, labels_by_row[row]))
        for rows in (is_summed, is_summed & is_in_block):
            if rows.sum() >= (1 if is_plain else 2) and _adds_up(numbers, row, rows):
                totals.append(row)
                break
    kept = table.subset(sorted(set(range(len(table))).difference(totals)))
    return replace(kept, skipped=[*table.skipped, *(table.rows[row] for row in totals)])


def _rough_value(cell: object) -> float:
    """What a cell adds to a sum. Text adds nothing."""
    number = rough_number(cell)
    return 0 if math.isnan(number) else number


def _adds_up(numbers: np.ndarray, row: int, is_summed: np.ndarray) -> bool:
    """Whether at least half of the numbers in a row are the sums of the marked rows."""
    if not numbers.size:
        return False
    own = numbers[:, row]
    matches = np.isclose(numbers[:, is_summed].sum(axis=1), own, rtol=1e-3)[own != 0]
    return bool(matches.size and matches.mean() >= 0.5)


def right_totals(grid: Grid, table: Table) -> tuple[set[int], set[str]]:
    """The numbers of the rows, and the headers of the columns, that are totals and add up.

    They are a check on the other cells, and say nothing more.
    """
    labels = [label for label in table.spare if is_total(label)]
    skipped = set(table.skipped)
    total_rows = [row for row in grid.rows if row.number in skipped and _has_total(row)]
    if not labels and not total_rows:
        return set(), set()
    width = max(len(row.cells) for row in grid.rows)

    def values(row: Row) -> list[float]:
        return [*map(_rough_value, row.cells), *[0] * (width - len(row.cells))]

    header = next((row for row in grid.rows if row.number not in skipped), grid.rows[0])
    body = [row for row in grid.rows if row.number > header.number and row.number not in skipped]
    numbers = np.reshape([values(row) for row in body], (len(body), width))
    right_rows = {row.number for row in total_rows if _are_sums(values(row), numbers.sum(axis=0))}

    right_columns = set()
    for position, cell in enumerate(header.cells):
        others = np.delete(numbers, position, axis=1)
        # The first column may hold row numbers, or names that are numbers.
        sums = [others.sum(axis=1), others[:, 1:].sum(axis=1)]
        if cell in labels and any(_are_sums(numbers[:, position], one) for one in sums):
            right_columns.add(str(cell))
    return right_rows, right_columns


def _are_sums(totals: ArrayLike, sums: np.ndarray) -> bool:
    """Whether each total that is filled in equals its sum."""
    return bool((np.isclose(totals, sums) | np.equal(totals, 0)).all())


def _has_total(row: Row) -> bool:
    return any(is_total(cell) for cell in row.cells if isinstance(cell, str))


def doubtful_totals(table: Table, label_columns: Sequence[str]) -> list[str]:
    """A warning for each row that is still there but begins like a total. A sure one is refused."""
    doubts = []
    for column in label_columns:
        texts = [as_text(cell) for cell in table.cells(column)]
        suspects = {text for text in set(texts) if is_total(text) or is_total(text.split(" ")[0])}
        for row in [row for row, text in enumerate(texts) if text in suspects][:MOST_TOTALS]:
            cause = f"{texts[row]!r} looks like a row of totals"
            is_last_name = column == "name" and row == len(table) - 1
            if is_total(texts[row]) and (is_last_name or column == "period"):
                table.fail(row, column, f"{cause}, but does not add up; delete or rename it")
            doubts.append(f"{table.where(row, column)}: {cause}, but is read like any other row")
    return doubts
