"""Reads a cell formation problem from the tables that tables.csv declares.

A **quantity** is either a range in two columns, such as `price_low` and `price_high`, or a certain
value in one column, such as `price`. The table `operations` may be named `routings`, and then also
gives the demand if `parts` has none.
"""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from layoutlab.papers.cells.problem import Problem
from layoutlab.papers.cells.ranges import curved, within
from layoutlab.planner.cells.bare.io import reader as bare_reader
from layoutlab.planner.cells.bare.problem import Problem as BareProblem
from layoutlab.planner.cells.io.routes import (
    demand_by_part,
    has_timed_routes,
    join_repeated_visits,
    read_routings,
)
from layoutlab.planner.cells.io.time_matrix import read_time_matrix
from layoutlab.planner.tables import Book, Table
from layoutlab.planner.tables.notes import Notes
from layoutlab.planner.tables.settings import Settings
from layoutlab.planner.tables.text import read_text

MAX_MACHINES = 100
MAX_PARTS = 300
MAX_CELLS = 20
MAX_CHOICES = 20_000  # operations × cells, which sets the size of the model
MAX_CURVATURE = 30

# Outside a comment, a line has a comma, semicolon or bar, or a tab with text somewhere after it.
_LINE_OF_A_TABLE = re.compile(r"^[^#\n]*([,;|]|\t[^#\n]*[^\d\s#])", re.MULTILINE)


class _CellSizes(NamedTuple):
    """The limits on the size of every cell."""

    min_machines: int
    max_machines: int
    min_parts: int


def from_book(book: Book) -> Problem:
    """Read a problem from the tables `machines`, `parts`, `operations` and `settings`.

    The setting `mu` picks one value from every range: the low end at 0, and the high end at 1.
    For demand it runs the other way.

    Args:
        book: The input tables.

    Returns:
        The validated problem, with one value for each range.

    Raises:
        InputError: A table cannot be used. The message names the row, column and cause.
    """
    book.declare("cells")
    settings = book.settings()
    machines = _open_table(book, "machines")
    demand_is_in_parts = _has_quantity(book, "parts", "demand") or not _is_routing_sheet(book)
    parts = _open_table(book, "parts", without="" if demand_is_in_parts else "demand")
    machines.limit(MAX_MACHINES, "machines")
    parts.limit(MAX_PARTS, "parts")
    machine_names = machines.names("name")
    part_names = parts.names("name")

    routings = None
    if _is_routing_sheet(book):
        routings = read_routings(book, _operations_name(book), machine_names)
        operations = routings.steps
    else:
        operations = _open_operations(book, machine_names, part_names)

    cells = int(settings.number("cells", positive=True, whole=True))
    if cells > MAX_CELLS:
        settings.fail("cells", f"{cells} is above the limit of {MAX_CELLS}")
    operations.limit(MAX_CHOICES // cells, f"operations in {cells} cells")

    mu = settings.number("mu", low=0, high=1, percent=True)
    curvature = settings.number("capacity_curvature", low=-MAX_CURVATURE, high=MAX_CURVATURE)
    sizes = _read_cell_sizes(settings, cells, len(machines), len(parts))

    machine = operations.indices("machine", machine_names)
    part = operations.indices("part", part_names)
    time = _read_quantity(operations, "time", mu, positive=True)
    if routings:
        machine, part, time = join_repeated_visits(machine, part, time)
    else:
        operations.distinct(zip(machine, part), "part", "operation")
    if routings and not demand_is_in_parts:
        demand = demand_by_part(book, routings, part_names)
    else:
        demand = _read_quantity(parts, "demand", 1 - mu)
    return Problem(
        machines=machine_names,
        parts=part_names,
        price=_read_quantity(machines, "price", mu),
        capacity=_read_quantity(machines, "capacity", curved(mu, curvature), positive=True),
        budget=_read_quantity(machines, "budget", mu),
        subcontract=_read_quantity(parts, "subcontract", mu),
        transfer=_read_quantity(parts, "transfer", mu),
        demand=demand,
        machine=machine,
        part=part,
        time=time,
        cells=cells,
        min_machines=sizes.min_machines,
        max_machines=sizes.max_machines,
        min_parts=sizes.min_parts,
    )


def read_time_ranges(book: Book, machines: tuple[str, ...], parts: tuple[str, ...]) -> pd.DataFrame:
    """Read the table `operations` alone, as `machine`, `part`, `time_low` and `time_high`."""
    book.declare("cells")
    operations = _open_operations(book, machines, parts)
    machine = operations.indices("machine", machines)
    part = operations.indices("part", parts)
    operations.distinct(zip(machine, part), "part", "operation")
    columns = {
        "machine": np.array(machines)[machine],
        "part": np.array(parts)[part],
        "time_low": _read_quantity(operations, "time", share=0, positive=True),
        "time_high": _read_quantity(operations, "time", share=1, positive=True),
    }
    return pd.DataFrame(columns)


def read_tables(book: Book) -> Problem | BareProblem:
    """Read either the paper's problem or a bare machine–part matrix, whichever the tables hold.

    Args:
        book: The input tables.

    Returns:
        A `cells.bare.Problem` if the tables say only which part needs which machine, and
        otherwise a `cells.Problem`.
    """
    if bare_reader.is_bare(book):
        return bare_reader.from_book(book)
    return from_book(book)


def read_file(
    path: Path, encoding: str | None, notes: Notes, settings: Mapping[str, Any]
) -> BareProblem | None:
    """Read a bare machine–part matrix from a text file of numbers, such as a benchmark.

    Args:
        path: The file.
        encoding: Its encoding, or None to detect it.
        notes: Receives the notes on how the file was read.
        settings: Limits on the cells, such as `{"cells": 3}`.

    Returns:
        The problem, or None for a .txt file that is an ordinary table with separators.
    """
    text = read_text(path, encoding)
    if path.suffix.lower() == ".txt" and _LINE_OF_A_TABLE.search(text):
        return None
    return bare_reader.from_text(path, text, notes, settings)


def _operations_name(book: Book) -> str:
    return "routings" if "routings" in book and "operations" not in book else "operations"


def _is_routing_sheet(book: Book) -> bool:
    """Whether the operations come as routes, in which a part may return to a machine."""
    name = _operations_name(book)
    if name == "routings":
        return True
    if name not in book or book.has_columns(name, "machine", "part"):
        return False
    return has_timed_routes(book.grid(name))


def _open_operations(book: Book, machines: tuple[str, ...], parts: tuple[str, ...]) -> Table:
    matrix = read_time_matrix(book, machines, parts)
    if matrix is not None:
        return matrix
    return _open_table(book, "operations")


def _has_quantity(book: Book, name: str, quantity: str) -> bool:
    columns = (quantity, f"{quantity}_low", f"{quantity}_high")
    return any(book.has_columns(name, column) for column in columns)


def _open_table(book: Book, name: str, without: str = "") -> Table:
    """The table with its declared columns but `without`, and one or two for each quantity."""
    columns = []
    for column, entry in book.declared.columns(name).items():
        ends = [f"{column}_low", f"{column}_high"]
        has_ends = any(book.has_columns(name, end) for end in ends)
        is_single = not entry.is_range or (book.has_columns(name, column) and not has_ends)
        if column != without:
            columns += [column] if is_single else ends
    return book.table(name, columns)


def _read_quantity(table: Table, quantity: str, share: float, positive: bool = False) -> np.ndarray:
    """For each row, the value that lies `share` of the way from the low end to the high end."""
    if quantity in table:
        return table.numbers(quantity, low=0, positive=positive)
    low = table.numbers(f"{quantity}_low", low=0, positive=positive)
    high = table.numbers(f"{quantity}_high", low=0, positive=positive)
    for row in range(len(table)):
        if low[row] > high[row]:
            cause = f"{low[row]:g} is above {quantity}_high, {high[row]:g}"
            table.fail(row, f"{quantity}_low", cause)
    return within(low, high, share)


def _read_cell_sizes(settings: Settings, cells: int, machines: int, parts: int) -> _CellSizes:
    """The limits on a cell's size, if so many cells, machines and parts can meet them."""
    min_machines = int(settings.number("min_machines", low=0, whole=True))
    max_machines = int(settings.number("max_machines", default=machines, low=0, whole=True))
    min_parts = int(settings.number("min_parts", low=0, whole=True))
    if min_machines > max_machines:
        settings.fail("min_machines", f"{min_machines} is above max_machines, {max_machines}")
    if cells * min_machines > machines:
        cause = f"{cells} cells of {min_machines} need more than the {machines} machines"
        settings.fail("min_machines", cause)
    if cells * max_machines < machines:
        cause = f"{cells} cells of {max_machines} cannot hold the {machines} machines"
        settings.fail("max_machines", cause)
    if cells * min_parts > parts:
        cause = f"{cells} cells of {min_parts} need more than the {parts} parts"
        settings.fail("min_parts", cause)
    return _CellSizes(min_machines, max_machines, min_parts)
