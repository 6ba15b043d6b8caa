"""Worksheets, as their authors see them: with merged cells filled."""

import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from layoutlab.core.errors import InputError
from layoutlab.tables.grids import Grid, Row, Unusable, check_cells, collect
from layoutlab.tables.notes import named
from layoutlab.tables.text import check_file_size

MAX_UNPACKED_BYTES = 200_000_000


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
        rows = collect(origin, enumerate(([*map(_cell, *two)] for two in zip(*sheets)), start=1))
        with sheets[0]._get_source() as source:  # a streamed sheet tells nothing of its layout
            xml = source.read()
        merged = _fill(origin, rows, [tag["ref"] for tag in _tags(xml, "mergeCell", "ref")])
        return Grid(
            origin,
            rows,
            merged=merged,
            remarks=_hidden(xml, rows) + ["merged cells filled"] * merged,
        )


def _tags(xml: bytes, tag: str, attribute: str) -> list[dict[str, str]]:
    found = re.findall(rf"<(?:\w+:)?{tag}\s([^>]*\b{attribute}=[^>]*)>".encode(), xml)
    return [dict(re.findall(r"""(\w+)=["']([^"']*)""", text.decode())) for text in found]


def _hidden(xml: bytes, rows: list[Row]) -> list[str]:
    from openpyxl.utils import get_column_letter

    lines, spans = (
        [one for one in _tags(xml, tag, "hidden") if one["hidden"] in ("1", "true")]
        for tag in ("row", "col")
    )
    width = max((len(cells) for _, cells in rows), default=0)
    hidden = {
        "row": sorted({int(line.get("r", 0)) for line in lines} & {number for number, _ in rows}),
        "column": [
            get_column_letter(p)
            for p in range(1, width + 1)
            if any(int(span["min"]) <= p <= int(span["max"]) for span in spans)
        ],
    }
    return [f"with hidden {named(noun, which)}" for noun, which in hidden.items() if which]


def _fill(origin: str, rows: list[Row], ranges: list[str]) -> bool:
    """Copy merged values into the rows and columns that hold something. A title stays as it is."""
    from openpyxl.utils import range_boundaries

    by_number, copies = dict(rows), 0
    used = {p for _, cells in rows if ranges for p, cell in enumerate(cells) if cell != ""}
    for left, top, right, bottom in map(range_boundaries, ranges):
        first = by_number.get(top, [])
        if first[left - 1 : left] in ([], [""]):
            continue
        if top == bottom and first.count("") == len(first) - 1:
            continue
        for number in filter(by_number.__contains__, range(top, min(bottom, rows[-1][0]) + 1)):
            for p in used.intersection(range(left - 1, right)):
                cells = by_number[number]
                cells += [""] * (p + 1 - len(cells))
                copies += cells[p] != first[left - 1]
                cells[p] = first[left - 1]
            check_cells(origin, copies)
    return copies > 0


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
