"""Reads a workshop problem from the tables that tables.csv declares."""

from dataclasses import replace

import numpy as np

from layoutlab.core.phrases import listed
from layoutlab.papers.workshop.problem import FLOOR, Item, Problem
from layoutlab.planner.tables import Book, Table
from layoutlab.planner.tables.gap_table import read_apart
from layoutlab.planner.tables.text import same_name
from layoutlab.planner.workshop.io.weights import read_weights
from layoutlab.planner.workshop.solvers.misfits import first_misfit

MAX_FACILITIES = 100
MAX_DEPARTMENTS = 30


def from_book(book: Book) -> Problem:
    """Read and validate a workshop problem. `layoutlab.read` does this for a path or DataFrames.

    Args:
        book: The tables `facilities`, `settings`, and one of `weights`, `flows` and `routings`.
            It may also have `departments`, `costs` and `apart`.

    Returns:
        A problem whose items are the facilities and then the departments, in the tables' order.

    Raises:
        InputError: A table cannot be used, or a quick test shows that no layout exists. The
            message names the row, the column and the cause.
    """
    book.declare("workshop")
    settings = book.settings()
    floor_length = settings.number("floor_length", positive=True)
    floor_width = settings.number("floor_width", positive=True)

    facilities = book.table("facilities")
    facilities.limit(MAX_FACILITIES, "facilities")
    facility_names = facilities.names("name")
    if "department" in facilities.headers and "departments" not in book:
        facilities = _ignore_department_column(book, facilities)

    departments = _department_table(book, facilities)
    department_names = departments.names("name")
    taken_names = {same_name(name) for name in facility_names}
    is_taken = [same_name(name) in taken_names for name in department_names]
    departments.refuse(is_taken, "name", "a facility has this name too")

    parents = _parents(book, facilities, facility_names, department_names)
    corners = _fixed_corners(facilities)
    items = []
    for name, size, parent, corner in zip(facility_names, _sizes(facilities), parents, corners):
        items.append(Item(name, *size, parent, corner))
    for name, size in zip(department_names, _sizes(departments)):
        items.append(Item(name, *size, is_department=True))

    clearance = settings.number("clearance", low=0)
    apart = read_apart(book, facility_names + department_names)
    weights = read_weights(book, facility_names)
    problem = Problem((floor_length, floor_width), tuple(items), weights, clearance, apart)

    misfit = first_misfit(problem)
    if misfit:
        if misfit.item == FLOOR:
            settings.fail("floor_length", misfit.cause)
        elif misfit.item < len(facility_names):
            facilities.fail(misfit.item, misfit.column, misfit.cause)
        else:
            departments.fail(misfit.item - len(facility_names), misfit.column, misfit.cause)
    return problem


def _ignore_department_column(book: Book, facilities: Table) -> Table:
    """Blank the column `department`, which is only a remark if no table gives departments."""
    header = facilities.header("department")
    book.notes.unused.append(f"column {header!r} of facilities")
    book.notes.warn(
        f"{facilities.origin}: the column {header!r} was not used, so no facility is in a "
        "department; to use it, add the table 'departments'"
    )
    blanks: list[object] = [""] * len(facilities)
    return replace(facilities, columns={**facilities.columns, "department": blanks})


def _department_table(book: Book, facilities: Table) -> Table:
    """The table `departments`, or an empty table if the problem has none."""
    is_needed = any(facilities.texts("department", optional=True))
    if not is_needed and not book.has_optional("departments"):
        return Table("departments", [], {})
    departments = book.table("departments")
    departments.limit(MAX_DEPARTMENTS, "departments", least=0)
    return departments


def _parents(
    book: Book,
    facilities: Table,
    facility_names: tuple[str, ...],
    department_names: tuple[str, ...],
) -> list[int]:
    """Each facility's `parent`. Facilities without a department and empty departments are noted."""
    # The row of each facility's department, or -1 for a blank.
    rows = facilities.indices("department", department_names, optional=True).tolist()

    unassigned = [name for name, row in zip(facility_names, rows) if row < 0]
    if department_names and unassigned:
        book.notes.defaults.append(f"no department for {listed(unassigned)}")

    empty = [name for row, name in enumerate(department_names) if row not in rows]
    if empty:
        book.notes.warn(f"{facilities.origin}: no facility is in {listed(empty)}")

    first_department = len(facility_names)  # in `Problem.items`
    return [FLOOR if row < 0 else first_department + row for row in rows]


def _fixed_corners(facilities: Table) -> list[tuple[float, float] | None]:
    """Each facility's lower-left corner, or None where x and y are blank."""
    x_values = facilities.numbers("x", low=0, default=np.nan).tolist()
    y_values = facilities.numbers("y", low=0, default=np.nan).tolist()
    has_only_one = np.isnan(x_values) != np.isnan(y_values)
    facilities.refuse(has_only_one, "x", "a fixed facility needs both x and y")
    return [None if np.isnan(x) else (x, y) for x, y in zip(x_values, y_values)]


def _sizes(table: Table) -> list[tuple[float, float]]:
    lengths = table.numbers("length", low=0).tolist()
    widths = table.numbers("width", low=0).tolist()
    return list(zip(lengths, widths))
