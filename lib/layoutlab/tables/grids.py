"""CSV files and DataFrames, each reduced to numbered rows of cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import pandas as pd

from layoutlab.core.errors import InputError
from layoutlab.tables.text import clean, read_text

MAX_CELLS = 2_500_000

Row = tuple[int, list[object]]  # the number that the user sees, and the cells; a blank is ""


@dataclass(frozen=True)
class Grid:
    origin: str
    rows: list[Row]
    delimiter: str | None = None  # None: not a text file
    merged: bool = False
    remarks: Sequence[str] = ()


def check_cells(origin: str, count: int) -> None:
    if count > MAX_CELLS:
        raise InputError(f"{origin}: more than the limit of {MAX_CELLS:,} cells a table")


def collect(origin: str, rows: Iterable[tuple[int, Sequence[object]]]) -> list[Row]:
    kept, count = [], 0
    for number, row in rows:
        count += len(row) or 1
        check_cells(origin, count)
        cells = [clean(cell) if isinstance(cell, str) else cell for cell in row]
        if any(cell != "" for cell in cells):
            kept.append((number, cells))
    return kept


def from_csv(path: Path, encoding: str | None) -> Grid:
    text = read_text(path, encoding)
    check_cells(str(path), max(map(text.count, ",;\t|\n")))
    delimiter = _delimiter(text[:50_000])
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    try:
        rows = collect(str(path), ((reader.line_num, row) for row in reader))
    except csv.Error as error:
        raise InputError(f"{path}, row {reader.line_num}: {error}") from None
    # A quote that is never closed swallows every later row into one cell.
    if rows and text.count('"') % 2 and "\n" in str(rows[-1][1][-1]):
        raise InputError(f"{path}, row {rows[-1][0]}: a quotation mark above is never closed")
    return Grid(str(path), rows, delimiter)


def _delimiter(sample: str) -> str:
    """The one that splits most rows alike. A comma loses ties, as it may be a decimal mark."""

    def agreement(delimiter: str) -> int:
        rows = islice(csv.reader(io.StringIO(sample, newline=""), delimiter=delimiter), 200)
        return max(Counter(len(row) for row in rows if len(row) > 1).values(), default=0)

    declared = re.match(r'"?sep=([,;\t|])', sample)
    return declared[1] if declared else max("\t;|؛,", key=agreement)


def from_frame(name: str, frame: pd.DataFrame) -> Grid:
    origin = f"table {name!r}"
    check_cells(origin, frame.size)
    square = set(map(str, frame.index[:1000])) == set(map(str, frame.columns))
    if any(frame.index.names) or square or not pd.api.types.is_integer_dtype(frame.index):
        labels = [label or "name" for label in frame.index.names]
        if not set(labels) & set(frame.columns):
            frame = frame.rename_axis(labels).reset_index()
    body = frame.astype(object).where(frame.notna(), "").to_numpy().tolist()
    # Numbered as in a spreadsheet: the header is row 1.
    return Grid(origin, collect(origin, enumerate([list(frame.columns), *body], start=1)))


@dataclass(frozen=True)
class Unusable:
    """A cell that is an error only if its column is read."""

    reason: str
