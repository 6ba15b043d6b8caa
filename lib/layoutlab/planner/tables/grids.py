"""CSV files and DataFrames, each reduced to a grid: numbered rows of cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from layoutlab.core.errors import InputError
from layoutlab.core.phrases import counted, listed
from layoutlab.planner.tables.text import clean, read_text

MAX_CELLS = 2_500_000
TITLE_ROWS = 30  # how far down a header may stand


class Row(NamedTuple):
    """A row's number as the user sees it, and its cells. A blank cell is ""."""

    number: int
    cells: list[object]


@dataclass(frozen=True)
class Grid:
    """The cells of one file, sheet or DataFrame.

    Attributes:
        origin: What error messages call it.
        rows: The rows that are not blank. They may differ in length.
        delimiter: What separates the cells, if this is a text file.
        merged: Whether the values of merged cells were copied into their neighbours.
        remarks: What the notes should say about it, such as that it has hidden rows.
        has_header: Whether the first row surely holds labels, as a DataFrame's does.
        has_index: Whether the first column surely holds labels, as a DataFrame's index does.
        is_numbered: Whether those labels are only pandas' own 0, 1, 2 and so on.
    """

    origin: str
    rows: list[Row]
    delimiter: str | None = None
    merged: bool = False
    remarks: Sequence[str] = ()
    has_header: bool = False
    has_index: bool = False
    is_numbered: bool = False

    @property
    def found(self) -> str:
        """What a refusal says that it saw, such as "4 rows and 2 columns, headed 'a', 'b'"."""
        if not self.rows:
            return "no cells"
        filled = [[cell for cell in row.cells if cell != ""] for row in self.rows[:TITLE_ROWS]]
        fullest = max(map(len, filled))
        header = next(cells for cells in filled if len(cells) > fullest / 2)
        width = max(len(row.cells) for row in self.rows)
        size = f"{counted(len(self.rows), 'row')} and {counted(width, 'column')}"
        return f"{size}, headed {listed((repr(str(cell)[:40]) for cell in header), 8)}"


@dataclass(frozen=True)
class Unusable:
    """A cell such as #DIV/0!, which is an error only if its column is read."""

    reason: str


def check_cells(origin: str, count: int) -> None:
    """Refuse a table with too many cells."""
    if count > MAX_CELLS:
        raise InputError(f"{origin}: more than the limit of {MAX_CELLS:,} cells a table")


def collect(origin: str, rows: Iterable[tuple[int, Sequence[object]]]) -> list[Row]:
    """Keep the rows that are not blank, with their text tidied."""
    kept = []
    cell_count = 0
    for number, raw_cells in rows:
        cell_count += len(raw_cells) or 1
        check_cells(origin, cell_count)
        cells = [_tidied(cell) for cell in raw_cells]
        if any(cell != "" for cell in cells):
            kept.append(Row(number, cells))
    return kept


def _tidied(cell: object) -> object:
    if isinstance(cell, str):
        return clean(str(cell))
    if isinstance(cell, np.floating | Decimal):  # by its digits, so that a float32 0.1 stays 0.1
        return float(str(cell))
    if isinstance(cell, np.integer | np.bool_):
        return cell.item()
    return cell


def from_csv(path: Path, encoding: str | None) -> Grid:
    """The grid of a text file, whichever of the usual characters separates its cells."""
    text = read_text(path, encoding)
    least_cell_count = max(text.count(separator) for separator in ",;\t|\n")
    check_cells(str(path), least_cell_count)
    delimiter = _delimiter(text[:50_000])
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    try:
        rows = collect(str(path), ((reader.line_num, cells) for cells in reader))
    except csv.Error as error:
        raise InputError(f"{path}, row {reader.line_num}: {error}") from None

    # A quote that is never closed swallows every later row into one cell.
    has_odd_quote = text.count('"') % 2 == 1
    if rows and has_odd_quote and "\n" in str(rows[-1].cells[-1]):
        raise InputError(f"{path}, row {rows[-1].number}: a quotation mark above is never closed")
    return Grid(str(path), rows, delimiter)


def _delimiter(sample: str) -> str:
    """The one that splits most rows alike. A comma loses ties, as it may be a decimal mark."""

    def rows_split_alike(delimiter: str) -> int:
        rows = islice(csv.reader(io.StringIO(sample, newline=""), delimiter=delimiter), 200)
        rows_by_length = Counter(len(row) for row in rows if len(row) > 1)
        return max(rows_by_length.values(), default=0)

    if declared := re.match(r'"?sep=([,;\t|])', sample):  # Excel's way to name it
        return declared[1]
    return max("\t;|؛,", key=rows_split_alike)


def from_frame(name: str, frame: pd.DataFrame) -> Grid:
    """The grid of a DataFrame. As in a spreadsheet, the header is row 1."""
    origin = f"table {name!r}"
    check_cells(origin, frame.size)
    is_numbered = list(frame.columns) == list(range(frame.shape[1]))
    is_numbered &= pd.api.types.is_integer_dtype(frame.index) and not any(frame.index.names)
    has_index = False
    if _index_holds_names(frame):
        labels = [label or "name" for label in frame.index.names]
        if not set(labels) & set(frame.columns):
            frame = frame.rename_axis(labels).reset_index(allow_duplicates=True)
            has_index = True
    body = frame.astype(object).where(frame.notna(), "").to_numpy().tolist()
    rows = collect(origin, enumerate([list(frame.columns), *body], start=1))
    return Grid(origin, rows, has_header=True, has_index=has_index, is_numbered=is_numbered)


def without_frame_labels(grid: Grid) -> Grid:
    """The grid of a DataFrame without its header and index, as if it came from a plain file."""
    first_column = 1 if grid.has_index else 0
    rows = [Row(row.number, row.cells[first_column:]) for row in grid.rows[1:]]
    rows = [row for row in rows if any(cell != "" for cell in row.cells)]
    if not rows:
        raise InputError(f"{grid.origin}: the table is empty")
    return replace(grid, rows=rows, has_header=False, has_index=False, is_numbered=False)


def _index_holds_names(frame: pd.DataFrame) -> bool:
    """Whether the index is more than pandas' own row numbers."""
    if any(frame.index.names) or not pd.api.types.is_integer_dtype(frame.index):
        return True
    row_labels = set(map(str, frame.index[:1000]))
    return row_labels == set(map(str, frame.columns))  # as in a from–to chart
