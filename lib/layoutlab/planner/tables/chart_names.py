"""Finds the names of a from–to chart in the chart itself, for when no other table lists them."""

import re
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from layoutlab.core.phrases import listed
from layoutlab.planner.tables.charts import ValueTest, is_nothing, name_key, plain_number
from layoutlab.planner.tables.grids import Grid
from layoutlab.planner.tables.headers import TITLE_ROWS, padded
from layoutlab.planner.tables.matrices import holds_remarks, is_side_note
from layoutlab.planner.tables.numerals import looks_numeric
from layoutlab.planner.tables.table import as_text
from layoutlab.planner.tables.words import means


class NameSet(NamedTuple):
    """The names that a chart may be about.

    Attributes:
        names: The names.
        how_to_confirm: The edit after which no other set fits.
        doubts: The warnings to give if the chart is read so.
        left_out: The labels of rows and columns that are then no names.
    """

    names: tuple[str, ...]
    how_to_confirm: str = ""
    doubts: Sequence[str] = ()
    left_out: Sequence[str] = ()


class _Border(NamedTuple):
    """A row of names and a column of names, each with the positions at which they stand."""

    top: dict[str, int]
    side: dict[str, int]

    @property
    def shared(self) -> list[str]:
        side_keys = set(map(name_key, self.side))
        return [name for name in self.top if name_key(name) in side_keys]


def name_sets(grid: Grid, is_value: ValueTest) -> list[NameSet]:
    """The sets of names that a chart with names on top and at the side may have.

    There is more than one if a last row or column may be either a thing or a remark on the others.
    """
    rows = [row.cells for row in padded(grid.rows, max(len(row.cells) for row in grid.rows))]
    width = len(rows[0])
    side_positions = sorted({*range(min(3, width)), *range(max(width - 3, 0), width)})
    corners = product(range(min(TITLE_ROWS, len(rows))), side_positions)
    borders = [_Border({}, {})]
    for at, position in corners:
        if _may_be_corner(rows[at], position) and not _names_a_row(rows[at], position, is_value):
            borders.append(_border_at(rows, at, position, is_value))
    border = max(borders, key=lambda border: len(border.shared))
    names = border.shared
    if not names or max(len(border.top), len(border.side)) > len(names) + 1:
        return [NameSet(tuple(names))] if len(names) > 1 else []

    first = _lone_name(border, end=0)
    last = _lone_name(border, end=-1)
    if first or last:
        return _with_and_without_lone_names(grid.origin, rows, border, first, last)
    if len(names) < 2:
        return []
    if _ends_in_totals(rows, border):
        return [
            NameSet(tuple(names), "list those names in a table of their own"),
            NameSet(tuple(names[:-1]), f"rename {names[-1]!r} to 'total'", left_out=names[-1:]),
        ]
    return [NameSet(tuple(names))]


def _may_be_corner(cells: list[object], position: int) -> bool:
    """A cell with no title is a corner only at the edge, or beside a column such as period."""
    corner = cells[position]
    if not is_nothing(corner) and not looks_numeric(corner):
        return True
    outside = cells[:position] if position < len(cells) / 2 else cells[position + 1 :]
    titles = [as_text(cell) for cell in outside if cell != ""]
    inside = [cell for cell in cells if cell != "" and as_text(cell) not in titles]
    words = [cell for cell in inside if not looks_numeric(cell) and not is_nothing(cell)]
    if corner != "" and words == cells[:1]:
        return False  # a row of values, with its name on the left
    if words:
        return True  # names that are words cannot be mistaken for values
    return all(
        len(title) > 1 and means(title, "season", "from", "to", "serial") for title in titles
    )


def _names_a_row(cells: list[object], position: int, is_value: ValueTest) -> bool:
    """Whether a cell stands beside values. Unlike names, they may include a dash."""
    others = [cell for cell in cells[:position] + cells[position + 1 :] if cell != ""]
    if not all(looks_numeric(cell) or is_nothing(cell) for cell in others):
        return False
    return any(not is_value(cell) for cell in others)


def _border_at(rows: list[list[object]], at: int, position: int, is_value: ValueTest) -> _Border:
    """The names in row `at`, and the names below it in column `position`."""
    side: dict[str, int] = {}
    side_keys = set()
    for index in range(at + 1, len(rows)):
        text = as_text(rows[index][position])
        if text and not means(text, "total", "remarks") and name_key(text) not in side_keys:
            side[text] = index
            side_keys.add(name_key(text))

    is_on_the_left = position < len(rows[at]) / 2
    beside = range(position + 1, len(rows[at])) if is_on_the_left else range(position)
    top: dict[str, int] = {}
    top_keys = set()
    for index in beside:
        text = as_text(rows[at][index])
        if not text or means(text, "total") or name_key(text) in top_keys:
            continue
        if name_key(text) not in side_keys:
            below = [cells[index] for cells in rows[at + 1 : at + 200]]
            if is_side_note(text) or holds_remarks(below, is_value):
                continue
        top[text] = index
        top_keys.add(name_key(text))
    return _Border(top, side)


def _lone_name(border: _Border, end: int) -> list[str]:
    """The name at one end that heads only a row or only a column, if there is one."""
    shared = set(map(name_key, border.shared))
    ends = [list(border.top)[end], list(border.side)[end]]
    lone = [text for text in ends if name_key(text) not in shared]
    return lone if len(lone) == 1 else []  # two of them are one name, misspelt


def _with_and_without_lone_names(
    origin: str, rows: list[list[object]], border: _Border, first: list[str], last: list[str]
) -> list[NameSet]:
    """A triangle may leave out its empty row and column. Else a lone name may be a remark."""
    names = (*first, *border.shared, *last)
    lone = first + last
    doubt = (
        f"{origin}: counts {listed(lone)} among the names, although not found both along the top "
        "and down the side, so the row or column that is missing counts as empty"
    )
    sets = [NameSet(names, f"give {listed(lone)} both a row and a column", [doubt])]
    is_like_the_others = len({_pattern(name) for name in names}) == 1
    if not is_like_the_others and not _is_triangle(rows, border, names):
        sets.append(
            NameSet(tuple(border.shared), f"rename {listed(lone)} to 'remarks'", left_out=lone)
        )
    return sets


def _pattern(name: str) -> str:
    """What names such as D1 and D12, or A and B, have in common."""
    if len(name) == 1 and name.isalpha():
        return "a letter"
    return re.sub(r"\d+", "#", name)


def _is_triangle(rows: list[list[object]], border: _Border, names: Sequence[str]) -> bool:
    """Whether all values lie above the diagonal, or all below it."""
    place = {name_key(name): index for index, name in enumerate(names)}
    halves = set()
    for (side_name, row), (top_name, column) in product(border.side.items(), border.top.items()):
        is_placed = name_key(side_name) in place and name_key(top_name) in place
        if is_placed and not is_nothing(rows[row][column]):
            halves.add(place[name_key(side_name)] < place[name_key(top_name)])
    return len(halves) <= 1


def _ends_in_totals(rows: list[list[object]], border: _Border) -> bool:
    """Whether the last row and the last column are the sums of the others."""
    row_of = {name_key(name): index for name, index in border.side.items()}
    values = np.zeros((len(border.shared), len(border.shared)))
    for source, side_name in enumerate(border.shared):
        for target, top_name in enumerate(border.shared):
            cell = rows[row_of[name_key(side_name)]][border.top[top_name]]
            values[source, target] = plain_number(cell)
    inner = values[:-1, :-1]
    return bool(
        np.count_nonzero(inner) > 1
        and np.allclose(inner.sum(axis=1), values[:-1, -1], atol=0)
        and np.allclose(inner.sum(axis=0), values[-1, :-1], atol=0)
    )
