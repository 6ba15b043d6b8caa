"""Reads a machine–part matrix from a sheet, with names on top, at the side, both or neither.

`_locate` finds the matrix among titles, names, totals and remarks. `_read_entries` then reads
its entries. A **mark** is an entry that says yes or no, such as 1, x, 0 or a blank.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from layoutlab.cells.bare.io.incidence import Incidence, check_size
from layoutlab.core.errors import InputError
from layoutlab.tables import Book, Table
from layoutlab.tables.grids import Grid
from layoutlab.tables.headers import padded, rows_below
from layoutlab.tables.matrices import BLANKS
from layoutlab.tables.numerals import looks_numeric
from layoutlab.tables.table import as_text
from layoutlab.tables.text import ascii_digits, fold
from layoutlab.tables.words import means

ZEROS = ("0", "0.0")
NO_MARKS = (*ZEROS, ".", "False", *BLANKS)
YES_MARKS = ("1", "1.0", "True", "x", "X", "×", "*", "✓", "✔")

DATAFRAME_ORIGIN = "the tables"  # the `origin` of a book of DataFrames, which always have a header


class _Row(NamedTuple):
    """A row of the sheet, padded to the sheet's width."""

    number: int  # as the user sees it
    cells: list[object]


class _Layout(NamedTuple):
    """Where the matrix lies in its sheet. Columns are counted from 0."""

    header: _Row | None  # the row of names above the matrix
    name_column: int | None  # the column of names beside it
    rows: list[_Row]
    columns: list[int]
    unused_rows: list[int]  # the numbers of titles and totals
    unused_columns: list[str]  # the headers of totals, remarks and row numbers

    @property
    def corner(self) -> str:
        """The text above the column of names, such as "Machine"."""
        if self.header is None or self.name_column is None:
            return ""
        return as_text(self.header.cells[self.name_column])


def read_matrix(book: Book) -> Incidence:
    """The matrix in the table `operations`. Machines are in rows, unless the names say not."""
    grid = book.grid("operations")
    layout = _locate(grid, always_has_header=book.origin == DATAFRAME_ORIGIN)
    column_names = _column_names(grid, layout)
    row_names = _row_names(grid, layout)
    # Which side holds the machines is not known yet, so the shorter one meets their lower limit.
    shorter, longer = sorted([len(layout.rows), len(layout.columns)])
    check_size(grid.origin, shorter, longer)
    visits = _read_entries(book, grid, layout, column_names)

    corner_word = first_word(layout.corner)
    if means(corner_word, "part") or _are_numbered_parts_and_machines(row_names, column_names):
        book.notes.read.append("parts in rows")
        return Incidence(machines=column_names, parts=row_names, visits=visits.T)
    if not means(corner_word, "machine"):
        book.notes.defaults.append("machines in rows (to turn it, head the rows 'part')")
    return Incidence(machines=row_names, parts=column_names, visits=visits)


def first_word(text: str) -> str:
    """The first word without a plural s: "Part" for "Parts", "Part No." and "Part/Machine"."""
    return re.split(r"[^\w]|s\b", text)[0]


def _are_numbered_parts_and_machines(row_names: Sequence[str], column_names: Sequence[str]) -> bool:
    """Whether the rows have names such as P1 or Part 1, and the columns such as M1."""
    return _all_match(row_names, r"p(art)?\d+") and _all_match(column_names, r"m(achine)?\d+")


def _all_match(names: Sequence[str], pattern: str) -> bool:
    return bool(names) and all(re.fullmatch(pattern, fold(name)) for name in names)


def _locate(grid: Grid, always_has_header: bool) -> _Layout:
    """Tell the matrix from what surrounds it."""
    width = max(len(cells) for _, cells in grid.rows)
    all_rows = [_Row(number, cells) for number, cells in padded(grid.rows, width)]
    title_count = _count_titles(all_rows, grid.merged)
    top = all_rows[title_count]

    # The first cell proves nothing, as it may be the name of the first row.
    has_header = always_has_header or not _all_marks(top.cells[1:])
    if has_header:
        below = padded(rows_below(grid, title_count), width)
        rows = [_Row(number, cells) for number, cells in below]
    else:
        rows = all_rows[title_count:]

    columns = [column for column in range(width) if _filled(_column([top, *rows], column))]
    unused_columns = _unused_columns(top, rows, columns) if has_header else []
    columns = [column for column in columns if column not in unused_columns]
    name_column = None
    if not _all_marks(_column(rows, columns[0])):
        name_column = columns.pop(0)
    if has_header:
        _refuse_data_as_header(grid, top, name_column, columns)

    titles = [row.number for row in all_rows[:title_count]]
    totals = []
    if name_column is not None:
        totals = [row.number for row in rows if means(as_text(row.cells[name_column]), "total")]
    return _Layout(
        header=top if has_header else None,
        name_column=name_column,
        rows=[row for row in rows if row.number not in totals],
        columns=columns,
        unused_rows=titles + totals,
        unused_columns=[as_text(top.cells[column]) for column in unused_columns],
    )


def _count_titles(rows: list[_Row], has_merged_cells: bool) -> int:
    """How many rows at the top hold just one text. If all rows do, none of them is a title."""
    for index, row in enumerate(rows):
        texts = _filled(row.cells)
        # A merged cell repeats its text in every column that it spans.
        text_count = len(set(texts)) if has_merged_cells else len(texts)
        is_title = text_count == 1 and not _is_mark(texts[0])
        if not is_title:
            return index
    return 0


def _unused_columns(header: _Row, rows: list[_Row], columns: list[int]) -> list[int]:
    """The columns of totals and remarks, and one of row numbers that stands before the names."""
    labels = [as_text(cell) for cell in header.cells]
    first, *others = columns
    unused = [column for column in others if means(labels[column], "total", "remarks")]
    others = [column for column in others if column not in unused]
    names_come_second = bool(others) and means(labels[others[0]], "name")
    if names_come_second and _counts_up(_filled(_column(rows, first))):
        unused.append(first)
    return unused


def _refuse_data_as_header(
    grid: Grid, header: _Row, name_column: int | None, columns: list[int]
) -> None:
    """A header that is all numbers must count the columns, or it is probably a row of data."""
    corner = header.cells[name_column or 0]
    labels = [header.cells[column] for column in columns]
    all_numbers = all(looks_numeric(cell) for cell in [corner, *labels])
    if all_numbers and not _counts_up(labels):
        raise InputError(f"{grid.origin}, row {header.number}: expected names, or only 0 and 1")


def _column_names(grid: Grid, layout: _Layout) -> Sequence[str]:
    if layout.header is None:
        return ()
    cells = [layout.header.cells[column] for column in layout.columns]
    row_numbers = [layout.header.number] * len(cells)
    return Table(grid.origin, row_numbers, {"name": cells}).names("name")


def _row_names(grid: Grid, layout: _Layout) -> Sequence[str]:
    if layout.name_column is None:
        return ()
    cells = _column(layout.rows, layout.name_column)
    row_numbers = [row.number for row in layout.rows]
    return Table(grid.origin, row_numbers, {"name": cells}).names("name")


def _read_entries(
    book: Book, grid: Grid, layout: _Layout, column_names: Sequence[str]
) -> np.ndarray:
    """Booleans by [row, column], true for an operation. The matrix goes into the book's notes."""
    labels = column_names or [str(column + 1) for column in layout.columns]
    entries = {}
    for label, column in zip(labels, layout.columns):
        entries[label] = [_mark_as_number(cell) for cell in _column(layout.rows, column)]
    table = Table(
        grid.origin,
        [row.number for row in layout.rows],
        entries,
        grid.delimiter,
        skipped=layout.unused_rows,
        spare={label: [""] for label in layout.unused_columns},
    )
    extent = f"a matrix of {len(layout.rows)} × {len(layout.columns)}"
    table = book.noted("operations", table, extent=extent)
    values = np.column_stack([table.numbers(label, low=0) for label in labels])
    if not np.isin(values, (0, 1)).all():
        book.notes.warn(f"{grid.origin}: holds more than 0 and 1; any other number counts as 1")
    return values > 0


def _column(rows: list[_Row], column: int) -> list[object]:
    return [row.cells[column] for row in rows]


def _filled(cells: list[object]) -> list[object]:
    return [cell for cell in cells if cell != ""]


def _is_mark(cell: object) -> bool:
    return as_text(cell) in NO_MARKS + YES_MARKS


def _all_marks(cells: list[object]) -> bool:
    return all(_is_mark(cell) for cell in cells)


def _mark_as_number(cell: object) -> object:
    """1 or 0 for a mark. Any other cell stays as it is."""
    if not _is_mark(cell):
        return cell
    return 1.0 if as_text(cell) in YES_MARKS else 0.0


def _counts_up(cells: list[object]) -> bool:
    """Whether the cells are 0, 1, 2, … or 1, 2, 3, …."""
    texts = [ascii_digits(as_text(cell)) for cell in cells]
    from_zero = [str(index) for index in range(len(texts))]
    from_one = [str(index + 1) for index in range(len(texts))]
    return texts in (from_zero, from_one)
