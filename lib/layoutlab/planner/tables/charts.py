"""Whether a square chart has names, and on which of its sides.

pairs.py asks these questions to tell the forms of a chart apart. matrices.py then reads the values.
"""

import re
from collections.abc import Callable, Sequence
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from layoutlab.planner.tables.grids import Grid, Row
from layoutlab.planner.tables.headers import find_header, padded
from layoutlab.planner.tables.matrices import BLANKS, STRUCK_OUT, holds_remarks, is_side_note
from layoutlab.planner.tables.numerals import looks_numeric
from layoutlab.planner.tables.table import as_text
from layoutlab.planner.tables.text import ascii_digits, finder, same_name

TOP = "top"
SIDE = "side"
NOWHERE = "nowhere"

ValueTest = Callable[[object], bool]


class ChartArea(NamedTuple):
    """A grid without its titles and blank margins. All its rows have one length.

    Attributes:
        rows: The rows, without columns of remarks on the right.
        all_columns: The rows with those columns.
        spare: The columns of remarks, by their label.
        skipped: The numbers of the title rows.
    """

    rows: list[Row]
    all_columns: list[Row]
    spare: dict[str, list[object]]
    skipped: list[int]


def chart_area(grid: Grid, is_value: ValueTest) -> ChartArea:
    """The part of a grid that may be a chart or a list."""
    rows = list(grid.rows)
    skipped = []
    while len(rows) > 1 and _is_title(rows[0], is_value):
        skipped.append(rows.pop(0).number)
    rows = padded(rows, max(len(row.cells) for row in rows))
    filled = [any(cell != "" for cell in column) for column in zip(*(row.cells for row in rows))]
    first = filled.index(True)
    end = len(filled) - filled[::-1].index(True)
    all_columns = [Row(row.number, row.cells[first:end]) for row in rows]

    spare = {}
    width = end - first
    while width > 2:
        cells = [row.cells[width - 1] for row in all_columns]
        is_headed_as_note = is_side_note(as_text(cells[0]))
        if not is_headed_as_note and not holds_remarks(cells[1:], is_value):
            break
        spare[as_text(cells[0]) or f"number {first + width}"] = cells[1:]
        width -= 1
    rows = [Row(row.number, row.cells[:width]) for row in all_columns]
    return ChartArea(rows, all_columns, spare, skipped)


def _is_title(row: Row, is_value: ValueTest) -> bool:
    texts = {cell for cell in row.cells if cell != ""}
    return len(texts) == 1 and not any(is_value(text) or is_nothing(text) for text in texts)


def is_nothing(cell: object) -> bool:
    """Whether a cell says what a diagonal does: 0, a blank, a dash or a cross."""
    if cell in BLANKS or cell in STRUCK_OUT:
        return True
    return bool(re.fullmatch(r"0+([.,]0*)?([eE][+-]?0+)?", ascii_digits(as_text(cell))))


def has_empty_diagonal(rows: Sequence[Sequence[object]]) -> bool:
    """Whether these rows are a square in which nothing is paired with itself."""
    is_square = len(rows) > 1 and all(len(cells) == len(rows) for cells in rows)
    return is_square and all(is_nothing(cells[index]) for index, cells in enumerate(rows))


class Square(NamedTuple):
    """The values of a chart, and its names if it has them on one side."""

    rows: list[Row]
    labels: list[str]
    header_number: int


def square_in(area: ChartArea, names_stand: str) -> Square | None:
    """The area as a square of values with names on TOP, at the SIDE or NOWHERE, if it is one."""
    rows = area.rows
    labels = []
    if names_stand == TOP:
        labels = [as_text(cell) for cell in rows[0].cells]
        rows = rows[1:]
    elif names_stand == SIDE:
        labels = [as_text(row.cells[0]) for row in rows]
        rows = [Row(row.number, row.cells[1:]) for row in rows]
    if not has_empty_diagonal([row.cells for row in rows]):
        return None
    if any(label in BLANKS for label in labels) or len(set(map(name_key, labels))) < len(labels):
        return None
    return Square(rows, labels, area.rows[0].number)


class BorderRoles(NamedTuple):
    """What the first row and column of the area may be."""

    may_be_names: bool
    may_be_values: bool


def border_roles(area: ChartArea, names: Sequence[str] | None, is_distance: bool) -> BorderRoles:
    """Tell a chart whose names are numbers from a symmetric chart without names.

    Both are a square of numbers whose first row equals its first column. Where the cells do not
    tell, both roles stay possible, and the user is asked.
    """
    cells = [row.cells for row in area.rows]
    corner = cells[0][0]
    top = _whole_numbers(cells[0][1:])
    side = _whole_numbers([row[0] for row in cells[1:]])
    is_ascending = bool(top) and all(left < right for left, right in pairwise(top))
    is_consecutive = is_ascending and top[-1] - top[0] == len(top) - 1

    is_all_numbers = all(looks_numeric(cell) or is_nothing(cell) for cell in cells[0])
    if not is_all_numbers:
        return BorderRoles(may_be_names=True, may_be_values=True)
    is_right_size = names is None or len(names) == len(cells)
    if not has_empty_diagonal(cells) or not is_right_size:
        # A number in the corner is no title, so only tidy or known numbers can be names beside it.
        are_known = names is not None and set(map(str, top)) == set(names)
        may_be_names = corner == "" or (is_nothing(corner) and (is_ascending or are_known))
        return BorderRoles(may_be_names, may_be_values=True)

    rest_of_diagonal = [as_text(row[index]) for index, row in enumerate(cells) if index > 0]
    if corner == "" and "" not in rest_of_diagonal:
        return BorderRoles(may_be_names=True, may_be_values=False)
    if not top or len(set(top)) < len(top) or sorted(top) != sorted(side):
        is_misspelt_name = corner == "" and is_consecutive and len(top) > 2
        return BorderRoles(may_be_names=is_misspelt_name, may_be_values=not is_misspelt_name)

    if not _is_symmetric([row[1:] for row in cells[1:]]):  # so why would the border be?
        return BorderRoles(may_be_names=True, may_be_values=corner != "" and not is_ascending)
    if corner == "":
        return BorderRoles(may_be_names=True, may_be_values=not (is_consecutive and len(top) > 2))
    if is_distance:  # those from the first location often ascend, so that proves nothing
        return BorderRoles(is_consecutive and _is_shortcut(top, cells), may_be_values=True)
    return BorderRoles(may_be_names=is_ascending, may_be_values=True)


def _is_shortcut(top: list[int], cells: list[list[object]]) -> bool:
    """Whether, read as distances, a detour through the first location would shorten some trip."""
    for (source, to_source), (target, to_target) in product(enumerate(top, start=1), repeat=2):
        direct = plain_number(cells[source][target])
        if direct > to_source + to_target:
            return True
    return False


def plain_number(cell: object) -> float:
    """A cell's value if it is plainly written, and else NaN."""
    try:
        return 0 if is_nothing(cell) else float(as_text(cell))
    except ValueError:
        return np.nan


def _whole_numbers(cells: Sequence[object]) -> list[int]:
    """The cells as whole numbers, or nothing if any is not one."""
    texts = [ascii_digits(as_text(cell)) for cell in cells]
    if all(re.fullmatch(r"[0-9]{1,18}", text) for text in texts):
        return [int(text) for text in texts]
    return []


def _is_symmetric(rows: Sequence[Sequence[object]]) -> bool:
    texts = [["" if is_nothing(cell) else as_text(cell) for cell in cells] for cells in rows]
    return texts == [list(column) for column in zip(*texts)]


def starts_among_values(grid: Grid, names: Sequence[str]) -> bool:
    """Whether the row that has these names is a row of values, which equal them only by chance."""
    if not all(map(looks_numeric, names)):
        return False
    above = grid.rows[: find_header(grid, names).position]
    filled_rows = [[cell for cell in row.cells if cell != ""] for row in above]
    return any(len(cells) >= len(names) and len(set(cells)) > 1 for cells in filled_rows)


def order_on_top(grid: Grid, names: Sequence[str]) -> tuple[str, ...]:
    """The names in the order of a chart's header. Any that it lacks keep their own place."""
    find = finder(names)
    header = grid.rows[find_header(grid, names).position].cells
    indices = [find(as_text(cell)) for cell in header]
    on_top = list(dict.fromkeys(index for index in indices if index is not None))
    if len(on_top) < len(names):
        return tuple(names)
    return tuple(names[index] for index in on_top)


def name_key(text: str) -> str:
    """A text in the form in which names are compared."""
    return same_name(text).casefold()
