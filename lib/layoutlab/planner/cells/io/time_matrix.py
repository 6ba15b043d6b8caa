"""Reads the table `operations` when it is a matrix of times, with machines in rows or columns."""

import numpy as np

from layoutlab.core.errors import InputError
from layoutlab.core.phrases import counted
from layoutlab.planner.cells.bare.io.matrix_layout import first_word
from layoutlab.planner.tables import Book, Table
from layoutlab.planner.tables.grids import Grid
from layoutlab.planner.tables.headers import find_header
from layoutlab.planner.tables.matrices import unfold
from layoutlab.planner.tables.notes import Notes
from layoutlab.planner.tables.table import as_text
from layoutlab.planner.tables.words import means


def read_time_matrix(book: Book, machines: tuple[str, ...], parts: tuple[str, ...]) -> Table | None:
    """The matrix as a list with the columns machine, part and time. None if it is no matrix.

    A 0 or a blank in the matrix is no operation, and gets no row.
    """
    grid = book.grid("operations")
    if book.has_columns("operations", "machine", "part"):
        return None
    readings = _unfold_both_ways(grid, machines, parts)
    if not readings:
        return None
    if len(readings) == 1:
        (in_rows,) = readings
    else:  # machines and parts have the same names
        in_rows = _named_in_corner(grid, parts, book.notes)

    table = readings[in_rows]
    times = table.numbers("time", low=0)
    operations = table.subset(np.flatnonzero(times).tolist())
    extent = f"a matrix of {counted(len(operations), 'time')}, {in_rows}s in rows"
    return book.noted("operations", operations, extent=extent)


def _unfold_both_ways(
    grid: Grid, machines: tuple[str, ...], parts: tuple[str, ...]
) -> dict[str, Table]:
    """Each reading that fits the names, under what it has in rows: "machine" or "part"."""
    names = {"machine": machines, "part": parts}
    readings = {}
    errors = []
    for in_rows, in_columns in (("machine", "part"), ("part", "machine")):
        labels = (names[in_rows], names[in_columns])
        try:
            table = unfold(grid, (in_rows, in_columns), "time", labels, None)
        except InputError as error:
            errors.append(error)
            continue
        if table is not None:
            readings[in_rows] = table
    if errors and not readings:
        raise errors[0]
    return readings


def _named_in_corner(grid: Grid, parts: tuple[str, ...], notes: Notes) -> str:
    """What the top left cell says is in the rows: "part", or by default "machine"."""
    header_index, _ = find_header(grid, parts)
    _, header = grid.rows[header_index]
    word = first_word(as_text(header[0]))
    if means(word, "part"):
        return "part"
    if not means(word, "machine"):
        notes.warn(f"{grid.origin}: took the rows for machines; if not, head them 'part'")
    return "machine"
