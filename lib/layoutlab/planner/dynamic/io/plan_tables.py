"""Reads a user's own plans from the table `plans`, which has one of three forms.

    form                       columns
    a row for each period      [point], [period], location_1, location_2, … (or their names)
    a row for each department  [point], [period], name, location
    as a paper prints it       see printed_plans.py

Brackets mark what is optional. `point` tells the plans of a front apart. With the first two
forms, a table `front` with the columns point, cost and closeness may state their objectives.
"""

from typing import NamedTuple

from layoutlab.core.errors import InputError
from layoutlab.papers.dynamic.problem import Problem
from layoutlab.papers.dynamic.solution import FrontPoint, Layout, Plan, Solution
from layoutlab.planner.dynamic.io.printed_plans import as_layout, read_printed_plan
from layoutlab.planner.tables import Book, Table

TABLE = "plans"
OPTIONAL_COLUMNS = ("point", "period")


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
    elif book.has_columns(TABLE, "location", "name"):
        table = book.table(TABLE, ["location", "name"], OPTIONAL_COLUMNS)
        layouts = _read_row_for_each_department(problem, table)
    else:
        return {"front": [{"plan": read_printed_plan(problem, book, TABLE)}]}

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
        by_period[period] = as_layout(names)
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
