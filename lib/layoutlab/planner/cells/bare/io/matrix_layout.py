"""Finds a machine–part matrix among the titles, names, totals and remarks of its sheet."""

import re
from typing import NamedTuple

from layoutlab.core.errors import InputError
from layoutlab.planner.cells.bare.io.marks import all_marks, is_entry, is_mark
from layoutlab.planner.tables.grids import Grid, Row
from layoutlab.planner.tables.header_units import split_unit
from layoutlab.planner.tables.headers import padded, rows_below
from layoutlab.planner.tables.matrices import holds_remarks, is_side_note
from layoutlab.planner.tables.numerals import looks_numeric
from layoutlab.planner.tables.table import as_text
from layoutlab.planner.tables.text import ascii_digits
from layoutlab.planner.tables.words import means


class MatrixLayout(NamedTuple):
    """Where the matrix lies in its sheet. Columns are counted from 0."""

    header: Row | None  # the row of names above the matrix
    name_column: int | None  # the column of names beside it
    rows: list[Row]
    columns: list[int]
    unused_rows: list[int]  # the numbers of titles and totals
    unused_columns: list[str]  # the headers of totals, remarks and row numbers
    side_title: str  # a title such as "Machines" beside the column of names
    top_title: str  # a title such as "Parts" above the header

    @property
    def corner(self) -> str:
        """The text above the column of names, such as "Machine"."""
        if self.header is None or self.name_column is None:
            return ""
        return as_text(self.header.cells[self.name_column])


def locate_matrix(grid: Grid) -> MatrixLayout:
    """Tell the matrix from what surrounds it."""
    width = max(len(cells) for _, cells in grid.rows)
    all_rows = [Row(number, cells) for number, cells in padded(grid.rows, width)]
    title_count = _count_titles(all_rows, grid.merged)
    top = all_rows[title_count]

    # The first cell proves nothing, as it may be the name of the first row.
    has_header = grid.has_header or _is_header(top)
    if has_header:
        below = padded(rows_below(grid, title_count), width)
        rows = [Row(number, cells) for number, cells in below]
    else:
        rows = all_rows[title_count:]

    columns = [column for column in range(width) if _filled(cells_in([top, *rows], column))]
    unused_columns = _unused_columns(top, rows, columns) if has_header else []
    columns = [column for column in columns if column not in unused_columns]
    side_title = ""
    if len(columns) > 2 and _is_side_title(rows, columns):
        side_title = as_text(_filled(cells_in(rows, columns.pop(0)))[0])
    name_column = _find_name_column(grid, top if has_header else None, rows, columns)
    columns = [column for column in columns if column != name_column]
    if has_header:
        _refuse_data_as_header(grid, top, name_column, columns)

    titles = [row.number for row in all_rows[:title_count]]
    totals = []
    if name_column is not None:
        totals = [row.number for row in rows if means(as_text(row.cells[name_column]), "total")]
    top_titles = (
        _filled(all_rows[title_count - 1].cells[columns[0] :]) if titles and columns else []
    )
    layout = MatrixLayout(
        header=top if has_header else None,
        name_column=name_column,
        rows=[row for row in rows if row.number not in totals],
        columns=columns,
        unused_rows=titles + totals,
        unused_columns=[as_text(top.cells[column]) for column in unused_columns],
        side_title=side_title,
        top_title=as_text(top_titles[0]) if top_titles else "",
    )
    return _without_side_notes(layout)


def row_label(layout: MatrixLayout, row: Row) -> str:
    """The name beside a row, or "" if rows have none."""
    return "" if layout.name_column is None else as_text(row.cells[layout.name_column])


def column_label(layout: MatrixLayout, column: int) -> str:
    """The name above a column, or "" if columns have none."""
    return "" if layout.header is None else as_text(layout.header.cells[column])


def without_lines(layout: MatrixLayout, rows: list[Row], columns: list[int]) -> MatrixLayout:
    """The layout with these rows and columns set aside as unused."""
    labels = [column_label(layout, column) or f"number {column + 1}" for column in columns]
    return layout._replace(
        rows=[row for row in layout.rows if row not in rows],
        columns=[column for column in layout.columns if column not in columns],
        unused_rows=layout.unused_rows + [row.number for row in rows],
        unused_columns=layout.unused_columns + labels,
    )


def first_word(text: str) -> str:
    """The first word without a plural s: "Part" for "Parts", "Part No." and "Part/Machine"."""
    return re.split(r"[^\w]|s\b", text)[0]


def _is_header(row: Row) -> bool:
    """Whether a row has names. A lone text at either end may be the name of a row of marks."""
    filled_end = max(position for position, cell in enumerate(row.cells) if cell != "")
    ends_in_name = isinstance(row.cells[filled_end], str) and not looks_numeric(
        row.cells[filled_end]
    )
    if ends_in_name and filled_end > 1 and all_marks(row.cells[:filled_end]):
        return not _filled(row.cells[:filled_end])
    return not all_marks(row.cells[1:])


def _is_side_title(rows: list[Row], columns: list[int]) -> bool:
    """Whether the first column has one text, perhaps merged, beside a column of names."""
    texts = set(_filled(cells_in(rows, columns[0])))
    names = cells_in(rows, columns[1])
    return len(texts) == 1 and not all_marks(list(texts)) and len(set(names)) == len(names) > 1


def _find_name_column(
    grid: Grid, header: Row | None, rows: list[Row], columns: list[int]
) -> int | None:
    """The names of the rows stand first or last, if there are any."""
    if not columns:
        return None
    first = cells_in(rows, columns[0])
    last = cells_in(rows, columns[-1])
    if grid.has_index or not all(is_mark(cell) or looks_numeric(cell) for cell in first):
        return columns[0]
    is_headed = header and means(first_word(as_text(header.cells[columns[-1]])), "name")
    is_text = holds_remarks(last, is_entry)
    are_distinct = "" not in last and len(set(last)) == len(last)
    first_label = as_text(header.cells[columns[0]]) if header else "no header"
    first_may_be_names = first_label == "" or means(first_word(first_label), "name", "serial")
    if are_distinct and (is_text or is_headed) and (all_marks(first) or not first_may_be_names):
        return columns[-1]
    return None if all_marks(first) else columns[0]


def _without_side_notes(layout: MatrixLayout) -> MatrixLayout:
    """Leave out a line of remarks, and one of figures under a label such as "demand"."""

    def is_note(label: str, cells: list[object]) -> bool:
        if all_marks(cells):
            return False
        return is_side_note(label) or means(split_unit(label)[0], "amount")

    rows = []
    for row in layout.rows:
        if is_note(row_label(layout, row), [row.cells[column] for column in layout.columns]):
            rows.append(row)
    layout = without_lines(layout, rows, [])
    columns = []
    for column in layout.columns:
        cells = cells_in(layout.rows, column)
        is_last_text = column == layout.columns[-1] and holds_remarks(cells, is_entry)
        has_others = any(looks_numeric(row.cells[layout.columns[0]]) for row in layout.rows)
        if is_note(column_label(layout, column), cells) or (is_last_text and has_others):
            columns.append(column)
    return without_lines(layout, [], columns)


def _count_titles(rows: list[Row], has_merged_cells: bool) -> int:
    """How many rows at the top hold just one text. If all rows do, none of them is a title."""
    for index, row in enumerate(rows):
        texts = _filled(row.cells)
        # A merged cell repeats its text in every column that it spans.
        text_count = len(set(texts)) if has_merged_cells else len(texts)
        is_title = text_count == 1 and not is_mark(texts[0])
        if not is_title:
            return index
    return 0


def _unused_columns(header: Row, rows: list[Row], columns: list[int]) -> list[int]:
    """The columns of totals and remarks, and one of row numbers that stands before the names."""
    labels = [as_text(cell) for cell in header.cells]
    first, *others = columns
    unused = [column for column in others if means(labels[column], "total", "remarks")]
    others = [column for column in others if column not in unused]
    names_come_second = bool(others) and means(labels[others[0]], "name")
    if names_come_second and _counts_up(_filled(cells_in(rows, first))):
        unused.append(first)
    return unused


def _refuse_data_as_header(
    grid: Grid, header: Row, name_column: int | None, columns: list[int]
) -> None:
    """A header that is all numbers must count the columns, or it is probably a row of data."""
    corner = header.cells[name_column or 0]
    labels = [header.cells[column] for column in columns]
    all_numbers = all(looks_numeric(cell) for cell in [corner, *labels])
    if all_numbers and not _counts_up(labels):
        raise InputError(f"{grid.origin}, row {header.number}: expected names, or only 0 and 1")


def cells_in(rows: list[Row], column: int) -> list[object]:
    """The cells of one column."""
    return [row.cells[column] for row in rows]


def _filled(cells: list[object]) -> list[object]:
    return [cell for cell in cells if cell != ""]


def _counts_up(cells: list[object]) -> bool:
    """Whether the cells are 0, 1, 2, … or 1, 2, 3, …."""
    texts = [ascii_digits(as_text(cell)) for cell in cells]
    from_zero = [str(index) for index in range(len(texts))]
    from_one = [str(index + 1) for index in range(len(texts))]
    return texts in (from_zero, from_one)
