"""How tables become a cell formation problem."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from layoutlab.cells.bare.io import reader as bare
from layoutlab.cells.bare.problem import Problem as Bare
from layoutlab.cells.problem import Problem
from layoutlab.core.errors import InputError
from layoutlab.tables import Book, Table
from layoutlab.tables.headers import find_header
from layoutlab.tables.matrices import unfold
from layoutlab.tables.notes import Notes, counted
from layoutlab.tables.table import as_text
from layoutlab.tables.text import read_text
from layoutlab.tables.words import means

MAX_MACHINES, MAX_PARTS, MAX_CELLS = 100, 300, 20
MAX_CHOICES = 20_000  # operations × cells, which sets the size of the model


def _between(table: Table, quantity: str, share: float, positive: bool = False) -> np.ndarray:
    if quantity in table:
        return table.numbers(quantity, low=0, positive=positive)
    low, high = (
        table.numbers(f"{quantity}_{end}", low=0, positive=positive) for end in ("low", "high")
    )
    for row in np.flatnonzero(low > high).tolist():
        table.fail(row, f"{quantity}_low", f"{low[row]:g} is above {quantity}_high, {high[row]:g}")
    return low + share * (high - low)


def _table(book: Book, name: str, keys: list[str], *quantities: str) -> Table:
    """Each quantity is a range in two columns, or a certain value in one."""
    columns = []
    for quantity in quantities:
        ends = [f"{quantity}_low", f"{quantity}_high"]
        ranged = any(book.has_columns(name, end) for end in ends)
        columns += [quantity] if not ranged and book.has_columns(name, quantity) else ends
    return book.table(name, keys + columns)


def _operations(book: Book, machines: tuple[str, ...], parts: tuple[str, ...]) -> Table:
    """A list, or a matrix of times in which 0 or a blank is no operation."""
    grid, ends = book.grid("operations"), ("machine", "part")
    ways = {"machine": (ends, (machines, parts)), "part": (ends[::-1], (parts, machines))}
    tables, refusals = {}, []
    for down, (sides, names) in ways.items() if find_header(grid, ends)[1] < 2 else ():
        try:
            table = unfold(grid, sides, "time", names, None)
            if table is not None:
                tables[down] = table
        except InputError as refusal:
            refusals.append(refusal)
    if not tables:
        if refusals:
            raise refusals[0]
        return _table(book, "operations", list(ends), "time")
    down = next(iter(tables))
    if len(tables) > 1:  # machines and parts have the same names, so only the corner can tell
        corner = re.split(r"[^\w]|s\b", as_text(grid.rows[find_header(grid, parts)[0]][1][0]))[0]
        down = "part" if means(corner, "part") else "machine"
        if not means(corner, down):
            book.notes.warn(f"{grid.origin}: took the rows for machines; if not, head them 'part'")
    table = tables[down].subset(np.flatnonzero(tables[down].numbers("time", low=0)).tolist())
    extent = f"a matrix of {counted(len(table), 'time')}, {down}s in rows"
    return book.noted("operations", table, extent=extent)


def read_file(
    path: Path, encoding: str | None, notes: Notes, settings: Mapping[str, Any]
) -> Bare | None:
    """A matrix as numbers in a text file. None if the file is a table with separators."""
    text = read_text(path, encoding)
    is_table = re.search(r"(?m)^[^#\n]*([,;|]|\t[^#\n]*[^\d\s#])", text)
    if is_table and path.suffix.lower() == ".txt":
        return None
    return bare.from_text(path, text, notes, settings)


def read_tables(book: Book) -> Problem | Bare:
    return bare.from_book(book) if bare.is_bare(book) else from_book(book)


def from_book(book: Book) -> Problem:
    """Every range is read from its low end at μ = 0 to its high end at 1; demand the other way."""
    settings = book.settings(
        ["cells"], ["mu", "min_machines", "max_machines", "min_parts", "capacity_curvature"]
    )
    machines = _table(book, "machines", ["name"], "price", "capacity", "budget")
    parts = _table(book, "parts", ["name"], "subcontract", "transfer", "demand")
    machines.limit(MAX_MACHINES, "machines")
    parts.limit(MAX_PARTS, "parts")
    machine_names, part_names = machines.names("name"), parts.names("name")
    operations = _operations(book, machine_names, part_names)
    cells = int(settings.number("cells", positive=True, whole=True))
    if cells > MAX_CELLS:
        settings.fail("cells", f"{cells} is above the limit of {MAX_CELLS}")
    operations.limit(MAX_CHOICES // cells, f"operations in {cells} cells")

    mu = settings.number("mu", 0.5, low=0, high=1)
    curvature = settings.number("capacity_curvature", 0, low=-30, high=30)
    capacity_share = -np.log1p(mu * np.expm1(-curvature)) / curvature if curvature else mu
    defaults = {"min_machines": 1, "max_machines": len(machines), "min_parts": 1}
    fewest, most, family = (
        int(settings.number(k, v, low=0, whole=True)) for k, v in defaults.items()
    )
    if fewest > most:
        settings.fail("min_machines", f"{fewest} is above max_machines, {most}")
    if cells * fewest > len(machines):
        settings.fail(
            "min_machines", f"{cells} cells of {fewest} need more than the {len(machines)} machines"
        )
    if cells * most < len(machines):
        settings.fail(
            "max_machines", f"{cells} cells of {most} cannot hold the {len(machines)} machines"
        )
    if cells * family > len(parts):
        settings.fail(
            "min_parts", f"{cells} cells of {family} need more than the {len(parts)} parts"
        )

    machine = operations.indices("machine", machine_names)
    part = operations.indices("part", part_names)
    operations.distinct(zip(machine, part), "part", "operation")
    return Problem(
        machines=machine_names,
        parts=part_names,
        price=_between(machines, "price", mu),
        capacity=_between(machines, "capacity", capacity_share, positive=True),
        budget=_between(machines, "budget", mu),
        subcontract=_between(parts, "subcontract", mu),
        transfer=_between(parts, "transfer", mu),
        demand=_between(parts, "demand", 1 - mu),
        machine=machine,
        part=part,
        time=_between(operations, "time", mu, positive=True),
        cells=cells,
        min_machines=fewest,
        max_machines=most,
        min_parts=family,
    )
