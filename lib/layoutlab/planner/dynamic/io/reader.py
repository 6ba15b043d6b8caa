"""Reads a dynamic layout problem from the tables that tables.csv declares."""

from dataclasses import replace

import numpy as np

from layoutlab.core.errors import InputError
from layoutlab.core.phrases import listed
from layoutlab.papers.dynamic.problem import MAX_LOCATIONS, Problem, check_size
from layoutlab.planner.dynamic.io.benchmark_files import NO_CHART
from layoutlab.planner.dynamic.io.floor import (
    Floor,
    adjacency_matrix,
    floor_from_coordinates,
    floor_from_distances,
    floor_from_grid,
    in_numeric_order,
)
from layoutlab.planner.tables import Book, Table
from layoutlab.planner.tables.closeness import closeness_matrix, is_letter_rating
from layoutlab.planner.tables.flows import find_flows, flow_table, read_flows
from layoutlab.planner.tables.forms import decide
from layoutlab.planner.tables.pairs import PairColumns, pair_forms
from layoutlab.planner.tables.settings import Settings
from layoutlab.planner.tables.table import as_text

CLOSENESS_COLUMNS = PairColumns(("a", "b"), ["closeness"], takes_grades=True)


def from_book(book: Book) -> Problem:
    """Read a problem from its tables.

    The book needs `flows`, `routings` or `closeness`. It may have `departments`, `costs`,
    `distances`, `locations` and `settings`. The floor is `distances`, or else `locations`, or else
    a grid.

    Args:
        book: The input tables.

    Returns:
        The validated problem.

    Raises:
        InputError: A table cannot be used. The message names the row, column and cause.
    """
    book.declare("dynamic")
    _identify_lone_table(book)
    departments = _open_departments(book)
    departments.limit(MAX_LOCATIONS, "departments", least=2)
    names = departments.names("name")
    settings = book.settings()
    floor = _read_floor(book, settings, names)

    flows = _read_flows(book, names)
    periods = len(flows)
    check_size(book.origin, len(floor.distance), periods)
    shift_costs = _read_shift_costs(departments, periods)
    fixed = _read_fixed_locations(departments, floor)
    problem = Problem(names, flows, shift_costs, floor.distance, fixed=fixed, places=floor.places)

    if not book.has_optional("closeness"):
        book.notes.defaults.append(NO_CHART)
        return problem
    each_pair_once = np.triu(read_chart(book, names), 1)
    return replace(problem, chart=each_pair_once, adjacency=adjacency_matrix(floor, settings))


def read_chart(book: Book, names: tuple[str, ...]) -> np.ndarray:
    """The table `closeness` as a symmetric matrix over the departments `names`."""
    table = book.pairs("closeness", ("a", "b"), ["closeness"], names)
    return closeness_matrix(table, names, book.notes)


def _identify_lone_table(book: Book) -> None:
    """Take an only table with an unknown name for `closeness` or `flows`, by what it holds."""
    has_known_name = flow_table(book) or "closeness" in book or "departments" in book
    if len(book.titles) != 1 or has_known_name:
        return
    (title,) = book.titles
    book.take("chart", title)  # a working name, under which to look into the table
    book.take("closeness" if _holds_ratings(book, "chart") else "flows", title)


def _holds_ratings(book: Book, name: str) -> bool:
    """Whether a table is headed as a closeness chart, or has its letters in place of numbers."""
    if book.has_columns(name, "a", "b", "closeness"):
        return True
    grid = book.grid(name)
    try:
        forms = pair_forms(grid, CLOSENESS_COLUMNS, None)
        values = decide(grid, forms, "a chart").table.cells("closeness")
    except InputError:
        return False
    return any(is_letter_rating(as_text(value)) for value in values)


def _open_departments(book: Book) -> Table:
    """The table `departments`, or else one made from the chart that names the most of them."""
    flows_name = flow_table(book)
    if not flows_name and "closeness" not in book:
        book.grid("flows")  # raises the error that this table is missing
    if book.has_optional("departments"):
        return book.table("departments")
    charts = {}
    if flows_name:
        charts[flows_name] = find_flows(book, None)
    if "closeness" in book:
        charts["closeness"] = book.find_pairs("closeness", CLOSENESS_COLUMNS, None)
    named_in = {name: chart.names(book.notes.warn) for name, chart in charts.items()}
    fullest = max(named_in, key=lambda name: (charts[name].has_names, len(named_in[name])))
    names = named_in[fullest]
    book.notes.defaults.append(f"the {len(names)} departments named in {fullest}")
    row_numbers = [1] * len(names)
    return Table(book.origin, row_numbers, {"name": list(names)})


def _read_floor(book: Book, settings: Settings, names: tuple[str, ...]) -> Floor:
    """The floor, from the table `distances`, or else from `locations`, or else as a grid."""
    if "distances" in book:
        places = in_numeric_order(book.names_in("distances", ("from", "to"), "distance"))
        check_size(f"{book.origin}, distances", len(places), 1)
        table = book.pairs("distances", ("from", "to"), ["distance"], places)
        floor = floor_from_distances(table, places)
    elif book.has_columns("locations", "x", "y"):
        floor = floor_from_coordinates(book.table("locations"), settings)
    else:
        book.lacks("distances")
        return floor_from_grid(book, settings, names)
    if len(floor.places) < len(names):
        raise InputError(
            f"{book.origin}: {len(floor.places)} locations cannot hold {len(names)} departments: "
            f"{listed(names)}"
        )
    return floor


def _read_flows(book: Book, names: tuple[str, ...]) -> np.ndarray:
    """The flows by [period, from, to]. Beside a closeness chart, they may be missing or empty."""
    if flow_table(book) or book.has_optional("flows") or "closeness" not in book:
        flows = read_flows(book, names, may_be_empty="closeness" in book)
    else:
        flows = np.zeros((1, len(names), len(names)))
    if len(flows) > 1 and book.converter.period:
        book.notes.warn(
            f"{book.origin}: the flows are per {book.converter.period}, so each period counts as "
            f"one {book.converter.period} against the cost of moving; else give each period's total"
        )
    if not flows.any():
        book.notes.defaults.append("no flows, so handling costs nothing")
    return flows


def _read_shift_costs(departments: Table, periods: int) -> np.ndarray:
    """The cost of moving each department. With one period nothing moves, so it may be blank."""
    if periods == 1:
        return departments.numbers("shift_cost", low=0, default=0)
    if "shift_cost" not in departments:
        raise InputError(
            f"{departments.origin}: over {periods} periods, the table 'departments' needs "
            "the column 'shift_cost'"
        )
    return departments.numbers("shift_cost", low=0)


def _read_fixed_locations(departments: Table, floor: Floor) -> tuple[tuple[int, int], ...]:
    """A pair (department, location) for each department that may not move."""
    indices = departments.indices("fixed_location", floor.labels, optional=True).tolist()
    fixed = {department: location for department, location in enumerate(indices) if location >= 0}
    fixed_rows = departments.subset(list(fixed))
    fixed_rows.distinct(fixed.values(), "fixed_location", "location")
    return tuple(fixed.items())
