"""Reads a bare problem, which says only which part needs which machine. tables.csv declares it.

The table `operations` may be named `routings`, and if it is the only table, any name will do.
"""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from layoutlab.core.errors import InputError
from layoutlab.core.phrases import listed
from layoutlab.planner.cells.bare.io.benchmark_files import read_benchmark
from layoutlab.planner.cells.bare.io.incidence import Incidence, OperationSheet, check_size
from layoutlab.planner.cells.bare.io.matrix_sheet import ZEROS, matrix_forms
from layoutlab.planner.cells.bare.problem import Problem
from layoutlab.planner.tables import Book, Table
from layoutlab.planner.tables.forms import Form, decide
from layoutlab.planner.tables.grids import Grid
from layoutlab.planner.tables.headers import find_header, under_header
from layoutlab.planner.tables.notes import Notes
from layoutlab.planner.tables.routings import Routings, routing_forms
from layoutlab.planner.tables.settings import Settings
from layoutlab.planner.tables.table import as_text

OPERATION_COLUMNS = ("machine", "part")
LIMIT_SETTINGS = ("cells", "min_machines", "max_machines", "min_parts")


def is_bare(book: Book) -> bool:
    """Whether the book holds operations, but no table of machines or of parts."""
    has_operations = _operations_title(book) is not None
    return has_operations and "machines" not in book and "parts" not in book


def _operations_title(book: Book) -> str | None:
    others = [title for title in book.titles if title != book.title("settings")]
    lone_title = others[0] if len(others) == 1 else None
    return book.title("operations") or book.title("routings") or lone_title


def from_book(book: Book) -> Problem:
    """The problem in a list, matrix or routing sheet, for a book that `is_bare`."""
    book.declare("cells/bare")
    book.take("operations", _operations_title(book) or "")
    grid = book.grid("operations")
    sheet = decide(grid, _forms(grid), "a list, a matrix or a routing sheet")
    book.noted("operations", sheet.table, extent=sheet.extent)
    book.notes.read += sheet.notes.read
    book.notes.defaults += sheet.notes.defaults
    for doubt in sheet.notes.warnings:
        book.notes.warn(doubt)
    incidence = sheet.incidence
    settings = book.settings()
    return _build_problem(book.origin, incidence, settings, book.notes)


def from_text(path: Path, text: str, notes: Notes, overrides: Mapping[str, Any]) -> Problem:
    """The problem in the text of a benchmark file. Its settings come from `overrides` alone."""
    incidence = read_benchmark(path, text, notes)
    no_table = Table("settings", [], {})
    settings = Settings(no_table, overrides, [], LIMIT_SETTINGS, notes)
    problem = _build_problem(path, incidence, settings, notes)
    settings.warn_of_unread()
    return problem


def _forms(grid: Grid) -> list[Form[OperationSheet]]:
    as_routings = [
        Form(form.description, partial(_read_routings, form.read), form.how_to_confirm)
        for form in routing_forms(grid, None)
    ]
    if find_header(grid, OPERATION_COLUMNS).matches == len(OPERATION_COLUMNS):
        confirm = "write the machines' names without dashes"
        return [Form("a list of operations", partial(_read_list, grid), confirm), *as_routings]
    return [*as_routings, *matrix_forms(grid)]


def _read_list(grid: Grid) -> OperationSheet:
    """A table that has a row for each operation."""
    table = under_header(grid, OPERATION_COLUMNS, ())
    notes = Notes()
    for label, cells in table.spare.items():
        if any(as_text(cell) in ZEROS for cell in cells):
            doubt = f"{table.origin}: every row is an operation, even where {label!r} is 0"
            notes.warnings.append(doubt)
    return OperationSheet(_incidence_of_rows(table, notes), table, notes=notes)


def _read_routings(read: Callable[[], Routings | None]) -> OperationSheet | None:
    """Grouping efficacy asks only which machines a part visits, and not when or how often."""
    routings = read()
    if routings is None:
        return None
    steps = routings.steps
    others = [column for column in steps.headers if column not in OPERATION_COLUMNS]
    unused = {steps.headers[column][0]: steps.cells(column) for column in others}
    table = Table(
        steps.origin, steps.rows, {}, spare={**steps.spare, **unused}, skipped=steps.skipped
    )
    notes = Notes()
    return OperationSheet(_incidence_of_rows(steps, notes), table, routings.extent, notes)


def _incidence_of_rows(table: Table, notes: Notes) -> Incidence:
    machines = table.mentioned("machine", warn=notes.warnings.append)
    parts = table.mentioned("part", warn=notes.warnings.append)
    check_size(table.origin, len(machines), len(parts))
    visits = np.zeros((len(machines), len(parts)), dtype=bool)
    visits[table.indices("machine", machines), table.indices("part", parts)] = True
    return Incidence(machines, parts, visits)


def _build_problem(
    origin: object, incidence: Incidence, settings: Settings, notes: Notes
) -> Problem:
    """Validate the matrix and the limits, and name the machines and parts that have no names."""
    visits = incidence.visits
    machine_count, part_count = visits.shape
    check_size(origin, machine_count, part_count)
    if not visits.any():
        raise InputError(f"{origin}: holds no operation")
    machines = incidence.machines or [f"M{index + 1}" for index in range(machine_count)]
    parts = incidence.parts or [f"P{index + 1}" for index in range(part_count)]

    idle = [name for name, row in zip(machines, visits) if not row.any()]
    idle += [name for name, column in zip(parts, visits.T) if not column.any()]
    if idle:
        notes.warn(f"{origin}: no operation for {listed(idle)}, which still get a cell")

    limits = _read_limits(settings, notes)
    machine, part = np.nonzero(visits)
    problem = Problem(tuple(machines), tuple(parts), machine, part, **limits)
    if not problem.counts:
        asked = ", ".join(f"{key} = {value}" for key, value in limits.items())
        cause = f"{machine_count} machines and {part_count} parts cannot have {asked}"
        first_limit = next(iter(limits))
        settings.fail(first_limit, cause)
    return problem


def _read_limits(settings: Settings, notes: Notes) -> dict[str, int]:
    """Those limits on the number and size of the cells that the user gives."""
    limits = {}
    for key in LIMIT_SETTINGS:
        if key in settings:
            limits[key] = int(settings.number(key, positive=True, whole=True))
        else:
            notes.assumed.add(key)
    if "cells" not in limits:
        notes.defaults.append("any number of cells")
    return limits
