"""CSV files and DataFrames, each reduced to a grid: numbered rows of cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from layoutlab.core.errors import InputError
from layoutlab.tables.text import clean, read_text

MAX_CELLS = 2_500_000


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
    """

    origin: str
    rows: list[Row]
    delimiter: str | None = None
    merged: bool = False
    remarks: Sequence[str] = ()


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
        cells = [clean(cell) if isinstance(cell, str) else cell for cell in raw_cells]
        if any(cell != "" for cell in cells):
            kept.append(Row(number, cells))
    return kept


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
    if _index_holds_names(frame):
        labels = [label or "name" for label in frame.index.names]
        if not set(labels) & set(frame.columns):
            frame = frame.rename_axis(labels).reset_index()
    body = frame.astype(object).where(frame.notna(), "").to_numpy().tolist()
    rows = [list(frame.columns), *body]
    return Grid(origin, collect(origin, enumerate(rows, start=1)))


def _index_holds_names(frame: pd.DataFrame) -> bool:
    """Whether the index is more than pandas' own row numbers."""
    if any(frame.index.names) or not pd.api.types.is_integer_dtype(frame.index):
        return True
    row_labels = set(map(str, frame.index[:1000]))
    return row_labels == set(map(str, frame.columns))  # as in a from–to chart
