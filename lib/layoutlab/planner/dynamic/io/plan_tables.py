"""Reads a user's own plans from the table `plans`, which has one of three forms.

    form                       columns
    a row for each period      [point], [period], location_1, location_2, … (or their names)
    a row for each department  [point], [period], name, location
    the floor as drawn         no header, only names, with one floor below another

Brackets mark what is optional. `point` tells the plans of a front apart. With the first two
forms, a table `front` with the columns point, cost and closeness may state their objectives.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

from layoutlab.core.errors import InputError
from layoutlab.papers.dynamic.problem import Problem
from layoutlab.papers.dynamic.solution import FrontPoint, Layout, Plan, Solution
from layoutlab.planner.tables import Book, Table
from layoutlab.planner.tables.table import as_text
from layoutlab.planner.tables.text import finder, finder_with_numbers

TABLE = "plans"
OPTIONAL_COLUMNS = ("point", "period")
EMPTY_LOCATION = ("", "-", "–", "—")
_BETWEEN_ENTRIES = re.compile(r"[\s,;\-–]+")


class _Layouts(NamedTuple):
    """What the rows of a table say."""

    by_point: dict[float, dict[float, Layout]]  # by point, and then by period
    crowded: list[str]  # a complaint for each department that is put on a taken location


def read_plans(problem: Problem, book: Book) -> Solution:
    """A record with the plans under `front`, and complaints of shared locations under `crowded`."""
    if problem.places and book.has_columns(TABLE, *problem.places):
        location_columns = list(problem.places)
    else:
        location_columns = [f"location_{index + 1}" for index in range(problem.locations)]

    if book.has_columns(TABLE, location_columns[0]):
        table = book.table(TABLE, location_columns, OPTIONAL_COLUMNS)
        layouts = _read_row_for_each_period(problem, table, location_columns)
    elif book.has_columns(TABLE, "location"):
        table = book.table(TABLE, ["location", "name"], OPTIONAL_COLUMNS)
        layouts = _read_row_for_each_department(problem, table)
    else:
        return {"front": [{"plan": _read_floor_as_drawn(problem, book)}]}

    plans = {point: _in_order(table, by_period) for point, by_period in layouts.by_point.items()}
    stated = _read_stated_objectives(book)
    front: list[FrontPoint] = []
    for point, plan in plans.items():
        if point in stated:
            cost, closeness = stated[point]
            front.append({"cost": cost, "closeness": closeness, "plan": plan})
        else:
            front.append({"plan": plan})
    return {"crowded": layouts.crowded, "front": front}


def _read_row_for_each_period(problem: Problem, table: Table, columns: list[str]) -> _Layouts:
    points = _whole_numbers(table, "point")
    if "period" in table:
        periods = _whole_numbers(table, "period")
    else:
        periods = list(range(len(table)))
    table.distinct(zip(points, periods), "period", "period")
    names_by_column = [table.mentions(column, problem.names, optional=True) for column in columns]
    names_by_row = zip(*names_by_column)
    by_point: dict[float, dict[float, Layout]] = {}
    for point, period, names in zip(points, periods, names_by_row):
        by_period = by_point.setdefault(point, {})
        by_period[period] = _as_layout(names)
    return _Layouts(by_point, crowded=[])


def _read_row_for_each_department(problem: Problem, table: Table) -> _Layouts:
    points = _whole_numbers(table, "point")
    periods = _whole_numbers(table, "period")
    labels = problem.places or [str(index + 1) for index in range(problem.locations)]
    locations = table.indices("location", labels).tolist()
    names = table.mentions("name", problem.names)
    by_point: dict[float, dict[float, Layout]] = {}
    crowded = []
    for point, period, location, name in zip(points, periods, locations, names):
        by_period = by_point.setdefault(point, {})
        layout = by_period.setdefault(period, [None] * problem.locations)
        if layout[location] is None:
            layout[location] = name
        else:
            crowded.append(f"{layout[location]} and {name} share location {labels[location]}")
    return _Layouts(by_point, crowded)


def _whole_numbers(table: Table, column: str) -> list[float]:
    return table.numbers(column, whole=True, default=1).tolist()


def _as_layout(names: Sequence[str]) -> Layout:
    return [None if name in EMPTY_LOCATION else name for name in names]


def _in_order(table: Table, by_period: dict[float, Layout]) -> Plan:
    """The layouts from the first period to the last, if no period between them is missing."""
    periods = sorted(by_period)
    if periods[-1] - periods[0] >= len(periods):
        raise InputError(f"{table.origin}, column 'period': periods must be consecutive")
    return [by_period[period] for period in periods]


def _read_stated_objectives(book: Book) -> dict[float, tuple[float, float]]:
    """The cost and closeness that the table `front` claims for each point."""
    if "front" not in book:
        return {}
    table = book.table("front", ["point", "cost", "closeness"])
    points = table.numbers("point").tolist()
    costs = table.numbers("cost").tolist()
    closenesses = table.numbers("closeness").tolist()
    return dict(zip(points, zip(costs, closenesses)))


def _read_floor_as_drawn(problem: Problem, book: Book) -> Plan:
    """Read the names row by row. A row of text that names no department is skipped as a title."""
    grid = book.grid(TABLE)
    find_department = finder(problem.names)
    texts = [as_text(cell) for row in grid.rows for cell in row.cells]
    if all(find_department(text) is None for text in texts):  # beside names, a number is no name
        find_department = finder_with_numbers(problem.names)

    def is_department(cell: object) -> bool:
        return find_department(as_text(cell)) is not None

    def parts_of(cell: object) -> Sequence[object]:
        """A whole permutation may stand in one cell, as in "(3, 1, 2)"."""
        parts = _BETWEEN_ENTRIES.split(as_text(cell).strip("()[]{} "))
        is_list = len(parts) > 2 and all(map(is_department, parts)) and not is_department(cell)
        return parts if is_list else [cell]

    width = problem.locations
    if problem.grid:
        _, width = problem.grid
    cells: list[object] = []
    floor_rows = []
    titles = set()
    for number, cells_of_row in grid.rows:
        row = [part for cell in cells_of_row for part in parts_of(cell)]
        if any(is_department(cell) for cell in row) or set(row) <= set(EMPTY_LOCATION):
            floor_rows.append(number)
            cells.extend(row)
            while len(cells) % width != 0:  # a row may leave out empty locations at its end
                cells.append("")
        else:
            titles.add(number)

    unknown = [cell for cell in cells if not is_department(cell) and cell not in EMPTY_LOCATION]
    has_whole_floors = len(cells) > 0 and len(cells) % problem.locations == 0
    if not has_whole_floors or len(unknown) >= len(cells) / 2:
        raise InputError(
            f"{grid.origin}: expected the columns location_1 to location_{problem.locations}, "
            f"the columns name and location, or the floor in rows of {width} names"
        )

    row_numbers = [floor_rows[0]] * len(cells)
    table = Table(grid.origin, row_numbers, {"name": cells}, skipped=sorted(titles))
    book.noted(TABLE, table, extent="the floor as drawn")
    names = table.mentions("name", problem.names, optional=True)
    starts = range(0, len(names), problem.locations)
    return [_as_layout(names[start : start + problem.locations]) for start in starts]
