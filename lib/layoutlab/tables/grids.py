"""CSV files, worksheets and DataFrames, each reduced to numbered rows of cells."""

import csv
import io
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

import pandas as pd

from ..errors import InputError
from .text import check_file_size, clean, read_text

MAX_CELLS = 2_500_000
MAX_UNPACKED_BYTES = 200_000_000

Row = tuple[int, list[object]]  # the number that the user sees, and the cells; a blank is ""


@dataclass(frozen=True)
class Grid:
    origin: str
    rows: list[Row]
    delimiter: str | None = None  # None: not a text file


def _check_cells(origin: str, count: int) -> None:
    if count > MAX_CELLS:
        raise InputError(f"{origin}: more than the limit of {MAX_CELLS:,} cells a table")


def _collect(origin: str, rows: Iterable[tuple[int, Sequence[object]]]) -> list[Row]:
    kept, count = [], 0
    for number, row in rows:
        count += len(row) or 1
        _check_cells(origin, count)
        cells = [clean(cell) if isinstance(cell, str) else cell for cell in row]
        if any(cell != "" for cell in cells):
            kept.append((number, cells))
    return kept


def from_csv(path: Path, encoding: str | None) -> Grid:
    text = read_text(path, encoding)
    _check_cells(str(path), max(map(text.count, ",;\t|\n")))
    delimiter = _delimiter(text[:50_000])
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    try:
        rows = _collect(str(path), ((reader.line_num, row) for row in reader))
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
    _check_cells(origin, frame.size)
    if any(frame.index.names) or not pd.api.types.is_integer_dtype(frame.index):
        labels = [label or "name" for label in frame.index.names]
        if not set(labels) & set(frame.columns):
            frame = frame.rename_axis(labels).reset_index()
    body = frame.astype(object).where(frame.notna(), "").to_numpy().tolist()
    # Numbered as in a spreadsheet: the header is row 1.
    return Grid(origin, _collect(origin, enumerate([list(frame.columns), *body], start=1)))


@contextmanager
def _workbook(path: Path, values: bool) -> Iterator[Any]:
    from openpyxl import load_workbook

    check_file_size(path)
    try:
        with zipfile.ZipFile(path) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_BYTES:
                limit = MAX_UNPACKED_BYTES // 10**6
                raise InputError(f"{path}: unpacks to more than the limit of {limit} MB")
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # about styles, never values
            with closing(load_workbook(path, read_only=True, data_only=values)) as workbook:
                yield workbook
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its parsers raise
        raise InputError(f"{path}: not a readable .xlsx workbook ({error})") from None


def sheet_names(path: Path) -> list[str]:
    with _workbook(path, values=True) as workbook:
        return [sheet.title for sheet in workbook.worksheets]


def from_sheet(path: Path, name: str) -> Grid:
    origin = f"{path}, sheet {name!r}"
    with _workbook(path, values=True) as values, _workbook(path, values=False) as formulas:
        sheets = values[name], formulas[name]
        for sheet in sheets:
            sheet.reset_dimensions()  # some writers state a wrong size
        rows = ([*map(_cell, *twins)] for twins in zip(*sheets))
        return Grid(origin, _collect(origin, enumerate(rows, start=1)))


def _cell(cell: Any, formula: Any) -> object:
    if cell.value is None:
        unsaved = formula.data_type == "f" and cell.data_type != "str"
        return (
            Unusable("a formula with no saved value; open and save the workbook") if unsaved else ""
        )
    if cell.data_type == "e":
        return Unusable(f"the spreadsheet error {cell.value}")
    if type(cell.value) is int and re.fullmatch("00+", cell.number_format):
        return str(cell.value).zfill(len(cell.number_format))  # a name shown as 001
    return cell.value


@dataclass(frozen=True)
class Unusable:
    """A cell that is an error only if its column is read."""

    reason: str
