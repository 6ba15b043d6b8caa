"""Matrices such as a from–to chart, unfolded into a table with one row for each pair."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

from layoutlab.core.errors import InputError, suggest
from layoutlab.tables.grids import Grid, Row
from layoutlab.tables.headers import TITLE_ROWS, find_header, label_of, rows_below
from layoutlab.tables.numerals import looks_numeric
from layoutlab.tables.table import Table, as_text
from layoutlab.tables.text import finder, same_name
from layoutlab.tables.words import means

DASHES = ("-", "–", "—")
BLANKS = ("", *DASHES)
ZEROS = (0, "0", "0.0")
STRUCK_OUT = ("x", "X", "×", "*", "\\", "/", "--", "---")  # on a diagonal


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
) -> Table | None:
    """The filled cells of a matrix, each as a row of a table.

    Args:
        grid: The cells.
        ends: The table's columns for the name at the side and for the name on top.
        value: The table's column for the cell itself.
        names: The names that are expected down the side, and those along the top.
        group: An optional column, such as "period", that tells stacked matrices apart.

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
        return any(means(as_text(cell), "total") for cell in row.cells[: frame.side + 1])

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
            if text and position != side:
                cause = f"unknown name; {suggest(text, top_names)}"
                number = grid.rows[at].number
                raise InputError(f"{grid.origin}, row {number}, column {text!r}: {cause}")
    return MatrixFrame(at, side, value_columns, group_column, others)


def labelled(grid: Grid) -> Grid:
    """Give names to a square of distances that has none at the side, or none at all."""
    rows = grid.rows
    size = len(rows[-1].cells)
    if any(len(row.cells) != size for row in rows):
        return grid
    has_no_names = len(rows) == size and rows[0].cells[0] in (*ZEROS, *DASHES)
    if has_no_names:
        rows = [Row(0, [str(number) for number in range(1, size + 1)]), *rows]
    if len(rows) != size + 1 or rows[0].cells[0] == "":
        return grid
    diagonal, *others = rows[1].cells
    if diagonal not in (*ZEROS, *BLANKS, *STRUCK_OUT) or not all(map(looks_numeric, others)):
        return grid
    side = ["", *rows[0].cells]
    return replace(
        grid, rows=[Row(row.number, [name, *row.cells]) for name, row in zip(side, rows)]
    )


def matrix_names(grid: Grid) -> tuple[list[str], list[str]]:
    """The names of a square matrix, and those of them that head only a row or only a column.

    A triangle may leave out its empty first or last row and column.
    """
    corners = product(range(min(TITLE_ROWS, len(grid.rows))), range(3))
    borders = [_border_names(grid, at, position) for at, position in corners]
    top, side = max(borders, key=lambda border: len(_on_both(*border)))
    on_both = _on_both(top, side)
    names = [text for text in top if _name_key(text) in on_both]
    if not names or max(len(top), len(side)) > len(names) + 1:
        return names, []

    def one_sided(end: int) -> list[str]:
        lone = [text for text in (top[end], side[end]) if _name_key(text) not in on_both]
        return lone if len(lone) == 1 else []  # two of them are one name, misspelt

    first = one_sided(0)
    last = one_sided(-1)
    return first + names + last, first + last


def _name_key(text: str) -> str:
    return same_name(text).casefold()


def _on_both(top: list[str], side: list[str]) -> set[str]:
    return set(map(_name_key, top)) & set(map(_name_key, side))


def _border_names(grid: Grid, at: int, position: int) -> tuple[list[str], list[str]]:
    """The names to the right of a corner cell, and the names below it."""

    def names(cells: list[object]) -> list[str]:
        texts = [as_text(cell) for cell in cells]
        by_key = {_name_key(text): text for text in texts if text and not means(text, "total")}
        return list(by_key.values())

    to_the_right = grid.rows[at].cells[position + 1 :]
    below = [row.cells[position] for row in grid.rows[at + 1 :] if position < len(row.cells)]
    return names(to_the_right), names(below)
