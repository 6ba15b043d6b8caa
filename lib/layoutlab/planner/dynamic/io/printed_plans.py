"""Reads a plan in the forms that papers print, which have none of our column names.

the floor as drawn      rows of names, with one floor below another
a permutation           in a row, in a column or in one cell, perhaps counted from 0
two rows                the locations 1, 2, 3 and so on, and below them the departments
a row for each period   under a first header such as "Period"
a row for each name     under a first header such as "Department", with its locations
"""

import re
from collections.abc import Callable

from layoutlab.core.errors import InputError
from layoutlab.papers.dynamic.problem import Problem
from layoutlab.papers.dynamic.solution import Layout, Plan
from layoutlab.planner.tables import Book, Table
from layoutlab.planner.tables.grids import Grid, Row
from layoutlab.planner.tables.table import as_text
from layoutlab.planner.tables.text import finder, finder_with_numbers
from layoutlab.planner.tables.words import means

EMPTY_LOCATION = ("", "-", "–", "—")
_BETWEEN_ENTRIES = re.compile(r"[\s,;\-–]+")
_PERIOD_HEADER = re.compile(r"(period|t|year|دوره)?[\s=_]*\d+", re.IGNORECASE)


def as_layout(names: list[str] | tuple[str, ...]) -> Layout:
    return [None if name in EMPTY_LOCATION else name for name in names]


def read_printed_plan(problem: Problem, book: Book, name: str) -> Plan:
    grid = book.grid(name)
    rows = [Row(number, _trimmed(cells)) for number, cells in grid.rows]
    for position, (_, cells) in enumerate(rows):
        first, *others = map(as_text, cells)
        names_periods = len(others) == problem.periods and all(
            map(_PERIOD_HEADER.fullmatch, others)
        )
        if means(first, "name") and not means(first, "location") and names_periods:
            return _from_locations(problem, book, name, rows[position:])
        if means(first, "period") and others:
            rows = [Row(number, cells[1:]) for number, cells in rows[position + 1 :]]
            break
    return _from_departments(problem, book, name, grid, rows)


def _trimmed(cells: list[object]) -> list[object]:
    """A row without the blanks at its end, which a spreadsheet adds up to its longest row."""
    last = max(position for position, cell in enumerate(cells) if cell != "")
    return cells[: last + 1] if len(cells) > 1 else cells


def _from_locations(problem: Problem, book: Book, name: str, rows: list[Row]) -> Plan:
    """The first row is the header. Each other has a department and its location in each period."""
    header, *body = rows
    labels = [as_text(cell) for cell in header.cells]
    columns = {
        label: [(row.cells + [""] * len(labels))[position] for row in body]
        for position, label in enumerate(labels)
    }
    table = Table(book.grid(name).origin, [row.number for row in body], columns)
    book.noted(name, table, extent="each department's location by period")
    departments = table.mentions(labels[0], problem.names)
    places = problem.places or [str(index + 1) for index in range(problem.locations)]
    plan = []
    for label in labels[1:]:
        layout: Layout = [None] * problem.locations
        for department, location in zip(departments, table.indices(label, places)):
            layout[location] = department  # if two share it, the checker misses one of them
        plan.append(layout)
    return plan


def _from_departments(problem: Problem, book: Book, name: str, grid: Grid, rows: list[Row]) -> Plan:
    """Read the names row by row. A row of text that names no department is skipped as a title."""
    find = finder(problem.names)
    if all(find(as_text(cell)) is None for row in rows for cell in row.cells):
        find = finder_with_numbers(problem.names)  # beside names, a number is no name

    def is_department(cell: object) -> bool:
        return find(as_text(cell)) is not None

    rows = [Row(number, _entries(problem, cells, is_department)) for number, cells in rows]
    rows = _counted_from_one(problem, rows, is_department)
    floor_rows = [
        row
        for row in rows
        if any(map(is_department, row.cells)) or set(row.cells) <= set(EMPTY_LOCATION)
    ]
    if _is_two_row_notation(problem, floor_rows):
        floor_rows = floor_rows[1:]

    width = problem.grid[1] if problem.grid else problem.locations
    is_one_column = len(floor_rows) == problem.locations and all(
        len(row.cells) == 1 for row in floor_rows
    )
    cells: list[object] = []
    for row in floor_rows:
        cells.extend(row.cells)
        while len(cells) % width != 0 and not is_one_column:  # its last locations may be empty
            cells.append("")

    unknown = [cell for cell in cells if not is_department(cell) and cell not in EMPTY_LOCATION]
    has_whole_floors = len(cells) > 0 and len(cells) % problem.locations == 0
    if not has_whole_floors or len(unknown) >= len(cells) / 2:
        raise InputError(
            f"{grid.origin}: expected the columns location_1 to location_{problem.locations}, "
            f"the columns name and location, or the floor in rows of {width} names"
        )

    skipped = {row.number for row in grid.rows} - {row.number for row in floor_rows}
    row_numbers = [floor_rows[0].number] * len(cells)
    table = Table(grid.origin, row_numbers, {"name": cells}, skipped=sorted(skipped))
    book.noted(name, table, extent="the floor as drawn")
    names = table.mentions("name", problem.names, optional=True)
    starts = range(0, len(names), problem.locations)
    return [as_layout(names[start : start + problem.locations]) for start in starts]


def _entries(
    problem: Problem, cells: list[object], is_department: Callable[[object], bool]
) -> list[object]:
    """A row's entries, without a label before them. All may stand in one cell, as "(3, 1, 2)"."""
    entries: list[object] = []
    for cell in cells:
        parts = _BETWEEN_ENTRIES.split(as_text(cell).strip("()[]{} "))
        is_list = len(parts) > 2 and all(part == "0" or is_department(part) for part in parts)
        entries += parts if is_list and not is_department(cell) else [cell]
    has_label = len(entries) == problem.locations + 1 and not is_department(entries[0])
    return entries[1:] if has_label else entries


def _counted_from_one(
    problem: Problem, rows: list[Row], is_department: Callable[[object], bool]
) -> list[Row]:
    """Programs count from 0. That shows if 0 is there, and the last department is not."""
    numbers = {as_text(cell) for row in rows for cell in row.cells if as_text(cell).isdecimal()}
    count = len(problem.names)
    is_full = problem.locations == count  # else a 0 may stand for an empty location
    if not is_full or is_department("0") or numbers != set(map(str, range(count))):
        return rows

    def one_more(cell: object) -> object:
        return str(int(as_text(cell)) + 1) if as_text(cell).isdecimal() else cell

    return [Row(number, list(map(one_more, cells))) for number, cells in rows]


def _is_two_row_notation(problem: Problem, rows: list[Row]) -> bool:
    """Whether there is one row too many, and it counts the locations."""
    locations = [str(index + 1) for index in range(problem.locations)]
    return len(rows) == problem.periods + 1 and list(map(as_text, rows[0].cells)) == locations
