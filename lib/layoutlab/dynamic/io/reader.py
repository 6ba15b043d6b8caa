"""Reads a dynamic layout problem from its tables, which docs/input.md describes for users.

    table          columns
    [departments]  name, [shift_cost], [fixed_location]
    flows          [period], from, to, flow; or a matrix
    [closeness]    a, b, closeness; or a matrix
    [distances]    from, to, distance; or a matrix
    [locations]    name, x, y
    [settings]     [rows], [columns], [metric], [neighbour_distance]

Brackets mark what is optional. `flows` may be left out too, if there is `closeness`.

To add a column or a setting, list it below. Every table is opened in this file. The columns of
`departments` are read in `from_book`, and the others in flows.py, closeness.py and floor.py.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from layoutlab.core.errors import InputError
from layoutlab.dynamic.io.closeness import closeness_matrix, is_letter_rating
from layoutlab.dynamic.io.floor import (
    Floor,
    adjacency_matrix,
    floor_from_coordinates,
    floor_from_distances,
    floor_from_grid,
    in_numeric_order,
)
from layoutlab.dynamic.io.flows import flow_matrices, warn_of_totals, warn_of_unread_periods
from layoutlab.dynamic.problem import MAX_LOCATIONS, Problem, check_size
from layoutlab.tables import Book, Table
from layoutlab.tables.settings import Settings
from layoutlab.tables.table import as_text
from layoutlab.tables.words import means


class PairTable(NamedTuple):
    """A table that has a value for each pair of things, either as a list or as a matrix."""

    name: str
    ends: tuple[str, str]  # the columns that name the pair
    value: str  # the column of its value


DEPARTMENT_COLUMNS = ("name",)
OPTIONAL_DEPARTMENT_COLUMNS = ("shift_cost", "fixed_location")
FLOWS = PairTable("flows", ends=("from", "to"), value="flow")
PERIOD_COLUMN = "period"  # of flows
CLOSENESS = PairTable("closeness", ends=("a", "b"), value="closeness")
DISTANCES = PairTable("distances", ends=("from", "to"), value="distance")
LOCATION_COLUMNS = ("name", "x", "y")
OPTIONAL_SETTINGS = ("rows", "columns", "metric", "neighbour_distance")


def from_book(book: Book) -> Problem:
    """Read a problem from its tables.

    The book needs `flows` or `closeness`, and may have `departments`, `distances`, `locations`
    and `settings`. The floor is `distances`, or else `locations`, or else a grid.

    Args:
        book: The input tables.

    Returns:
        The validated problem.

    Raises:
        InputError: A table cannot be used. The message names the row, column and cause.
    """
    _identify_lone_table(book)
    departments = _open_departments(book)
    departments.limit(MAX_LOCATIONS, "departments", least=2)
    names = departments.names("name")
    settings = book.settings([], OPTIONAL_SETTINGS)
    floor = _read_floor(book, settings, len(names))

    flows = _read_flows(book, names, has_shift_costs="shift_cost" in departments)
    periods = len(flows)
    check_size(book.origin, len(floor.distance), periods)
    shift_costs = _read_shift_costs(departments, periods)
    fixed = _read_fixed_locations(book, departments, floor)
    problem = Problem(names, flows, shift_costs, floor.distance, fixed=fixed, places=floor.places)

    if not book.has_optional("closeness"):
        book.notes.defaults.append("no closeness chart, so cost is the only objective")
        settings.ignore("neighbour_distance")
        return problem
    each_pair_once = np.triu(read_chart(book, names), 1)
    return replace(problem, chart=each_pair_once, adjacency=adjacency_matrix(floor, settings))


def read_chart(book: Book, names: tuple[str, ...]) -> np.ndarray:
    """The table `closeness` as a symmetric matrix over the departments `names`."""
    table = book.pairs(CLOSENESS.name, CLOSENESS.ends, [CLOSENESS.value], names)
    return closeness_matrix(table, names, book.notes)


def _identify_lone_table(book: Book) -> None:
    """Take an only table with an unknown name for `closeness` or `flows`, by what it holds."""
    has_known_name = any(name in book for name in ("flows", "closeness", "departments"))
    if len(book.titles) != 1 or has_known_name:
        return
    (title,) = book.titles
    book.take("chart", title)  # a working name, under which to look into the table
    # The last two columns hold values and not names, both in a list and in a matrix.
    values = [as_text(cell) for _, cells in book.grid("chart").rows[1:] for cell in cells[-2:]]
    has_letters = any(is_letter_rating(value) for value in values)
    has_ratings = has_letters or book.has_columns("chart", CLOSENESS.value)
    lists_flows = book.has_columns("chart", *FLOWS.ends, FLOWS.value)
    if has_ratings and not lists_flows:
        book.take("closeness", title)
    else:
        book.take("flows", title)


def _open_departments(book: Book) -> Table:
    """The table `departments`, or else one made from the chart that names the most of them."""
    charts = [chart for chart in (FLOWS, CLOSENESS) if chart.name in book]
    if book.has_optional("departments") or not charts:
        return book.table("departments", DEPARTMENT_COLUMNS, OPTIONAL_DEPARTMENT_COLUMNS)
    named_in = {chart.name: book.names_in(chart.name, chart.ends, chart.value) for chart in charts}
    fullest = max(named_in, key=lambda chart_name: len(named_in[chart_name]))
    names = named_in[fullest]
    book.notes.defaults.append(f"the {len(names)} departments named in {fullest}")
    row_numbers = [1] * len(names)
    return Table(book.origin, row_numbers, {"name": list(names)})


def _read_floor(book: Book, settings: Settings, departments: int) -> Floor:
    """The floor, from the table `distances`, or else from `locations`, or else as a grid."""
    if "distances" in book:
        places = in_numeric_order(book.names_in(DISTANCES.name, DISTANCES.ends, DISTANCES.value))
        check_size(f"{book.origin}, distances", len(places), 1)
        table = book.pairs(DISTANCES.name, DISTANCES.ends, [DISTANCES.value], places)
        floor = floor_from_distances(table, places)
        settings.ignore("rows", "columns", "metric")
    elif book.has_columns("locations", "x", "y"):
        floor = floor_from_coordinates(book.table("locations", LOCATION_COLUMNS), settings)
        settings.ignore("rows", "columns")
    else:
        book.lacks("distances")
        settings.ignore("metric")
        return floor_from_grid(book, settings, departments)
    if len(floor.places) < departments:
        raise InputError(
            f"{book.origin}: {len(floor.places)} locations cannot hold {departments} departments"
        )
    return floor


def _read_flows(book: Book, names: tuple[str, ...], has_shift_costs: bool) -> np.ndarray:
    """The flows by [period, from, to]. Beside a closeness chart, they may be missing or empty."""
    flows = np.zeros((1, len(names), len(names)))
    flows_are_required = "closeness" not in book
    if book.has_optional("flows") or flows_are_required:
        table = book.pairs(FLOWS.name, FLOWS.ends, [FLOWS.value], names, PERIOD_COLUMN)
        if len(table) > 0 or flows_are_required:
            flows = flow_matrices(table, names)
        if has_shift_costs:  # they make sense only over several periods
            warn_of_unread_periods(table, book.notes)
        warn_of_totals(table, flows, names, book.notes)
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


def _read_fixed_locations(
    book: Book, departments: Table, floor: Floor
) -> tuple[tuple[int, int], ...]:
    """A pair (department, location) for each department that may not move."""
    indices = departments.indices("fixed_location", floor.labels, optional=True).tolist()
    fixed = {department: location for department, location in enumerate(indices) if location >= 0}
    fixed_rows = departments.subset(list(fixed))
    fixed_rows.distinct(fixed.values(), "fixed_location", "location")

    for label in departments.spare:
        seems_to_fix = means(label, "location", "fixed", "ثابت")  # the last is "fixed" in Persian
        already_warned = any(label in warning for warning in book.notes.warnings)
        if seems_to_fix and not already_warned:
            book.notes.warn(
                f"{departments.origin}: {label!r} fixes nothing; 'fixed_location' would"
            )
    return tuple(fixed.items())
