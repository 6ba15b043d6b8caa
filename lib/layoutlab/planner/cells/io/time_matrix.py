"""Reads the table `operations` when it is a matrix of times, with machines in rows or columns."""

import numpy as np

from layoutlab.core.errors import InputError
from layoutlab.core.phrases import counted
from layoutlab.planner.tables import Book, Table, layout
from layoutlab.planner.tables.charts import unfold
from layoutlab.planner.tables.numerals import looks_numeric
from layoutlab.planner.tables.words import means


def read_time_matrix(book: Book, machines: tuple[str, ...], parts: tuple[str, ...]) -> Table | None:
    """The matrix as a list with the columns machine, part and time. None if it is no matrix.

    A 0 or a blank in the matrix is no operation, and gets no row.
    """
    sheet = layout.whole_sheet(book.grid("operations"))
    if book.has_columns("operations", "machine", "part"):
        return None
    names = {"machine": machines, "part": parts}
    readings = {}  # by what they have in rows
    errors = []
    for in_rows, in_columns in (("machine", "part"), ("part", "machine")):
        labels = (names[in_rows], names[in_columns])
        try:
            if block := layout.with_known_labels(sheet, *labels, None, looks_numeric):
                readings[in_rows] = unfold(block, (in_rows, in_columns), "time", labels)
                corner_word = layout.first_word(block.corner or block.heading(0))
        except InputError as error:
            errors.append(error)
    if not readings:
        if errors:
            raise errors[0]
        return None

    in_rows = next(iter(readings))
    if len(readings) > 1:  # machines and parts have the same names
        in_rows = "part" if means(corner_word, "part") else "machine"
        if not means(corner_word, in_rows):
            origin = sheet.grid.origin
            book.notes.warn(f"{origin}: took the rows for machines; if not, head them 'part'")
    table = readings[in_rows]
    times = table.numbers("time", low=0)
    operations = table.subset(np.flatnonzero(times).tolist())
    extent = f"a matrix of {counted(len(operations), 'time')}, {in_rows}s in rows"
    return book.noted("operations", operations, extent=extent)
