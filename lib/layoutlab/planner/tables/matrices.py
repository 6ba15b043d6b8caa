"""Matrices such as a from–to chart, unfolded into a table with one row for each pair."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

from layoutlab.core.errors import InputError, suggest
from layoutlab.planner.tables.grids import Grid, Row
from layoutlab.planner.tables.header_units import split_unit
from layoutlab.planner.tables.headers import find_header, label_of, padded, rows_below
from layoutlab.planner.tables.numerals import looks_numeric
from layoutlab.planner.tables.table import Table, as_text
from layoutlab.planner.tables.text import finder
from layoutlab.planner.tables.words import means

BLANKS = ("", "-", "–", "—")
STRUCK_OUT = ("x", "X", "×", "*", "\\", "/", "--", "---")  # on a diagonal
# A letter of a relationship chart, perhaps with the numbers of its reasons: A, E/2 or O (1, 3).
GRADE = re.compile(r"([AEIOUX])([\s/(:,-]*\d[\d\s,،;/]*\)?)?", re.IGNORECASE)
_SIDE_NOTES = ("remarks", "total", "serial", "area", "demand", "shift_cost", "length", "width")


class MatrixFrame(NamedTuple):
    """Where the parts of a matrix stand in its grid. Positions count from 0."""

    header_at: int  # the row of names along the top
    side: int  # the column of names down the side
    value_columns: list[int]
    group_column: int | None
    other_columns: list[int]


def unfold(
    grid: Grid,
    ends: tuple[str, str],
    value: str,
    names: tuple[Sequence[str], Sequence[str]],
    group: str | None,
    left_out: Sequence[str] = (),
) -> Table | None:
    """The filled cells of a matrix, each as a row of a table.

    Args:
        grid: The cells.
        ends: The table's columns for the name at the side and for the name on top.
        value: The table's column for the cell itself.
        names: The names that are expected down the side, and those along the top.
        group: An optional column, such as "period", that tells stacked matrices apart.
        left_out: The labels of rows to skip, besides those of totals.

    Returns:
        The table, or None if the names do not run down and across the grid.
    """
    side_names, top_names = names
    frame = _find_frame(grid, side_names, top_names, group)
    if frame is None:
        return None
    header = [as_text(cell) for cell in grid.rows[frame.header_at].cells]
    find_at_side = finder(side_names)

    def is_total(row: Row) -> bool:
        if find_at_side(as_text(row.cells[frame.side])) is not None:
            return False
        labels = [as_text(cell) for cell in row.cells[: frame.side + 1]]
        return labels[-1] in left_out or any(means(text, "total", "remarks") for text in labels)

    body = rows_below(grid, frame.header_at)
    totals = [row.number for row in body if is_total(row)]
    entries = list(product([row for row in body if not is_total(row)], frame.value_columns))
    names_above = [header[position] for _, position in entries]
    columns: dict[str, list[object]] = {
        ends[0]: [row.cells[frame.side] for row, _ in entries],
        ends[1]: list(names_above),
        value: [row.cells[position] for row, position in entries],
    }
    if group and frame.group_column is not None:
        columns[group] = [row.cells[frame.group_column] for row, _ in entries]

    spare = {}
    for position in frame.other_columns:
        cells = [row.cells[position] for row in body]
        if any(cell != "" for cell in cells):
            spare[label_of(header, position)] = cells
    side_header = header[frame.side] or str(frame.side + 1)
    table = Table(
        grid.origin,
        [row.number for row, _ in entries],
        columns,
        grid.delimiter,
        headers={ends[0]: [side_header] * len(entries), ends[1]: names_above, value: names_above},
        spare=spare,
        skipped=[row.number for row in grid.rows[: frame.header_at]] + totals,
        units={value: split_unit(header[frame.side])[1]},
    )

    side_indices = table.indices(ends[0], side_names)
    filled = []
    for entry, cell in enumerate(columns[value]):
        is_struck_out = (
            cell in STRUCK_OUT
            and side_names is top_names
            and side_indices[entry] == find_at_side(names_above[entry])
        )
        if cell not in BLANKS and not is_struck_out:
            filled.append(entry)
    if ends == ("from", "to") and _is_turned(grid, frame):
        turned = {"from": "to", "to": "from"}
        table = replace(
            table,
            columns={turned.get(name, name): cells for name, cells in table.columns.items()},
            headers={turned.get(name, name): texts for name, texts in table.headers.items()},
        )
    return table.subset(filled)


def _find_frame(
    grid: Grid, side_names: Sequence[str], top_names: Sequence[str], group: str | None
) -> MatrixFrame | None:
    """Find the row that holds most of `top_names`, and the column with most of `side_names`."""
    at = find_header(grid, top_names).position
    header = [as_text(cell) for cell in grid.rows[at].cells]
    find_at_side = finder(side_names)
    find_on_top = finder(top_names)

    group_column = None
    value_columns = []
    others = []
    for position, text in enumerate(header):
        if group and group_column is None and means(text, group):
            group_column = position
        if find_on_top(text) is not None:
            value_columns.append(position)
        elif position != group_column:
            others.append(position)

    def count_names(position: int) -> int:
        below = [row.cells[position] for row in grid.rows[at + 1 :] if position < len(row.cells)]
        return sum(find_at_side(as_text(cell)) is not None for cell in below)

    not_totals = [position for position in others if not means(header[position], "total")]
    side = max(not_totals, key=count_names, default=None)
    if side is None or not value_columns or count_names(side) == 0:
        return None
    others.remove(side)

    if len(value_columns) < len(top_names):  # another header may then be a misspelt name
        for position in not_totals:
            text = header[position]
            below = [row.cells[position] for row in padded(grid.rows[at + 1 :], len(header))]
            is_note = is_side_note(text) or holds_remarks(below, _may_be_value)
            if text and position != side and not is_note:
                cause = f"unknown name; {suggest(text, top_names)}"
                number = grid.rows[at].number
                raise InputError(f"{grid.origin}, row {number}, column {text!r}: {cause}")
    return MatrixFrame(at, side, value_columns, group_column, others)


def _may_be_value(cell: object) -> bool:
    return looks_numeric(cell) or bool(GRADE.fullmatch(as_text(cell)))


def is_side_note(header: str) -> bool:
    """Whether a header beside a chart's names is about them, as "remarks" or "area (m²)" is."""
    name, _ = split_unit(header)
    return means(name, *_SIDE_NOTES)


def holds_remarks(cells: Sequence[object], is_value: Callable[[object], bool]) -> bool:
    """Whether most of what a column holds is text that no chart would have."""
    filled = [cell for cell in cells if cell not in BLANKS and cell not in STRUCK_OUT]
    remarks = [cell for cell in filled if not is_value(cell)]
    return len(remarks) > len(filled) / 2


def _is_turned(grid: Grid, frame: MatrixFrame) -> bool:
    """Whether titles say that the columns are where a flow starts, and the rows where it ends."""
    corner = as_text(grid.rows[frame.header_at].cells[frame.side])
    at_side, _, on_top = corner.partition("\\")
    if _is_axis_title(at_side, "to") and _is_axis_title(on_top, "from"):
        return True

    for row in grid.rows[: frame.header_at]:
        above = [
            row.cells[position] for position in frame.value_columns if position < len(row.cells)
        ]
        if any(_is_axis_title(as_text(cell), "from") for cell in above):
            return not any(_is_axis_title(as_text(cell), "to") for cell in above)
    for row in grid.rows[frame.header_at + 1 :]:
        if any(_is_axis_title(as_text(cell), "to") for cell in row.cells[: frame.side]):
            return True
    return False


def _is_axis_title(text: str, end: str) -> bool:
    return len(text.strip()) > 1 and means(text.strip(" :→↓"), end)  # a and b are names here
