"""Reads a block layout problem from the tables that tables.csv declares."""

import math
from dataclasses import replace

import numpy as np

from layoutlab.core.errors import InputError
from layoutlab.core.phrases import listed
from layoutlab.core.units import SLACK
from layoutlab.planner.blocks.io.default_floor import default_floor
from layoutlab.planner.blocks.problem import MAX_DEPARTMENTS, METRICS, Department, Problem
from layoutlab.planner.blocks.solvers.misfits import first_misfit
from layoutlab.planner.tables import Book, Table
from layoutlab.planner.tables.closeness import closeness_matrix
from layoutlab.planner.tables.flows import flow_table, read_summed_flows
from layoutlab.planner.tables.header_units import split_unit
from layoutlab.planner.tables.numerals import looks_numeric
from layoutlab.planner.tables.settings import Settings
from layoutlab.planner.tables.words import means

PLACE_COLUMNS = ("x", "y", "length", "width")
FLOOR_SETTINGS = ("floor_length", "floor_width")


def from_book(book: Book) -> Problem:
    """Read and validate a block layout problem. `layoutlab.read` does this for a path.

    Args:
        book: The table `departments`, and at least one of `flows`, `routings` and `closeness`. It
            may also have `costs` and `settings`.

    Returns:
        The problem, with its departments in the order of their table.

    Raises:
        InputError: A table cannot be used, or a quick test shows that no layout exists. The
            message names the row, the column and the cause.
    """
    book.declare("blocks")
    table = _department_table(book)
    table.limit(MAX_DEPARTMENTS, "departments", least=2)
    settings = book.settings()
    departments = _read_departments(book, table, settings)
    names = tuple(department.name for department in departments)

    closeness = None
    if book.has_optional("closeness"):
        chart = book.pairs("closeness", ("a", "b"), ["closeness"], names)
        closeness = closeness_matrix(chart, names, book.notes)
        np.fill_diagonal(closeness, 0)
    flows = np.zeros((len(names), len(names)))
    if flow_table(book) or book.has_optional("flows") or closeness is None:
        flows = read_summed_flows(book, names, may_be_empty=closeness is not None)

    problem = Problem(
        floor=(1, 1),  # until the next step, as a default floor depends on the other fields
        departments=departments,
        flows=flows,
        metric=settings.word("metric", METRICS),
        closeness=closeness,
        closeness_weight=_closeness_weight(book, settings, flows, closeness),
    )
    problem = replace(problem, floor=_read_floor(book, settings, problem))
    if misfit := first_misfit(problem):
        if misfit.department is None:
            raise InputError(f"{book.origin}: {misfit.cause}")
        table.fail(misfit.department, misfit.column, misfit.cause)
    return problem


def _department_table(book: Book) -> Table:
    """The departments. A lone column of areas is numbered from 1, as a chart without names is."""
    grid = book.grid("departments")
    cells = [[cell for cell in row.cells if cell != ""] for row in grid.rows]
    first = 1 if means(split_unit(str(cells[0][0]))[0], "area") else 0
    areas = [row[0] for row in cells[first:]]
    if max(map(len, cells)) > 1 or not all(map(looks_numeric, areas)):
        return book.table("departments")
    book.notes.defaults.append("the departments are named 1, 2 and so on")
    names: list[object] = [str(number + 1) for number in range(len(areas))]
    table = Table(
        grid.origin,
        [row.number for row in grid.rows[first:]],
        {"name": names, "area": areas},
        grid.delimiter,
        units={"area": split_unit(str(cells[0][0]))[1]},
    )
    return book.noted("departments", table)


def _read_departments(book: Book, table: Table, settings: Settings) -> tuple[Department, ...]:
    names = table.names("name")
    places = _fixed_places(table)
    areas = table.numbers("area", positive=True, default=np.nan).tolist()
    max_aspects = table.numbers("max_aspect", low=1, default=math.inf).tolist()
    min_sides = table.numbers("min_side", low=0, default=0).tolist()

    unlimited = [
        row
        for row, place in enumerate(places)
        if place is None and max_aspects[row] == math.inf and min_sides[row] == 0
    ]
    if unlimited:
        max_aspect = book.declared.column("max_aspect", "settings").default_number
        if "max_aspect" in settings:
            max_aspect = settings.number("max_aspect", low=1)
        else:
            book.notes.assumed.add("max_aspect")
            which = listed(names[row] for row in unlimited)
            if len(unlimited) == len(names):
                which = "every department"
            book.notes.defaults.append(f"at most {max_aspect:g} times as long as wide for {which}")
        for row in unlimited:
            max_aspects[row] = max_aspect

    departments = []
    for row, (name, area, place) in enumerate(zip(names, areas, places)):
        if place is not None:
            covered = place[2] * place[3]
            if abs(covered - area) > SLACK * area:
                cause = f"length × width is {covered:g}, and not {area:g}; clear the area to use it"
                table.fail(row, "area", cause)
            area = covered
        elif math.isnan(area):
            table.fail(row, "area", "the cell is empty")
        departments.append(Department(name, area, max_aspects[row], min_sides[row], place))
    return tuple(departments)


def _fixed_places(table: Table) -> list[tuple[float, float, float, float] | None]:
    """Each department's x, y, length and width, or None where all four are blank."""
    columns = [table.numbers(column, low=0, default=np.nan) for column in ("x", "y")]
    columns += [table.numbers(side, positive=True, default=np.nan) for side in ("length", "width")]
    is_blank = np.isnan(columns)
    for column, blanks in zip(PLACE_COLUMNS, is_blank):
        cause = (
            "a fixed department needs all of x, y, length and width; clear the four to let it "
            "move, or use the kind workshop for rectangles that move but keep their size"
        )
        table.refuse(blanks & ~is_blank.all(axis=0), column, cause)
    rows = np.transpose(columns).tolist()
    return [None if math.isnan(x) else (x, y, length, width) for x, y, length, width in rows]


def _closeness_weight(
    book: Book, settings: Settings, flows: np.ndarray, closeness: np.ndarray | None
) -> float:
    if closeness is not None and not flows.any():
        book.notes.defaults.append("no flows, so the aim is the highest adjacency score")
        return 1
    if "closeness_weight" in settings:
        return settings.number("closeness_weight", low=0)
    if closeness is not None:
        book.notes.defaults.append(
            "closeness_weight = 0, so the chart is scored, but only the handling cost is minimised"
        )
    return 0


def _read_floor(book: Book, settings: Settings, problem: Problem) -> tuple[float, float]:
    length, width = (
        settings.number(key, positive=True) if key in settings else None for key in FLOOR_SETTINGS
    )
    if length is not None and width is not None:
        return length, width
    book.notes.assumed.update(key for key in FLOOR_SETTINGS if key not in settings)
    length, width = default_floor(problem, length, width)
    needed = sum(department.area for department in problem.departments)
    spare = length * width / needed - 1
    book.notes.defaults.append(f"a floor of {length:g} × {width:g}, with {spare:.0%} to spare")
    return length, width
