"""Worksheets as grids. A merged cell's value fills every cell that it covers."""

import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from layoutlab.core.errors import InputError
from layoutlab.core.phrases import named
from layoutlab.planner.tables.grids import Grid, Row, Unusable, check_cells, collect
from layoutlab.planner.tables.numerals import Percentage
from layoutlab.planner.tables.text import check_file_size

MAX_UNPACKED_BYTES = 200_000_000
_FORMULA_CELL = re.compile(
    rb"<(?:\w+:)?c\s([^>]*)>\s*(<(?:\w+:)?f[\s/>].*?)</(?:\w+:)?c>", re.DOTALL
)


@contextmanager
def _workbook(path: Path) -> Iterator[Any]:
    """Open a workbook for streaming, with the saved values of its formulas."""
    from openpyxl import load_workbook

    check_file_size(path)
    try:
        with zipfile.ZipFile(path) as archive:
            unpacked_bytes = sum(entry.file_size for entry in archive.infolist())
        if unpacked_bytes > MAX_UNPACKED_BYTES:
            limit = MAX_UNPACKED_BYTES // 10**6
            raise InputError(f"{path}: unpacks to more than the limit of {limit} MB")
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # about styles, never values
            with closing(load_workbook(path, read_only=True, data_only=True)) as workbook:
                yield workbook
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its parsers raise
        raise InputError(f"{path}: not a readable .xlsx workbook ({error})") from None


def hidden_by_name(path: Path) -> dict[str, bool]:
    """The name of each worksheet, and whether it is hidden."""
    with _workbook(path) as workbook:
        return {sheet.title: sheet.sheet_state != "visible" for sheet in workbook.worksheets}


def from_sheet(path: Path, name: str) -> Grid:
    origin = f"{path}, sheet {name!r}"
    with _workbook(path) as values:
        # openpyxl tells nothing of a streamed sheet's merged or hidden cells, but its XML does.
        with values[name]._get_source() as source:
            xml = source.read()
        uncalculated = _uncalculated_cells(xml, values.calculation.fullCalcOnLoad)
        rows = collect(origin, _numbered_rows(values[name], uncalculated))
        merged_ranges = [tag["ref"] for tag in _tags(xml, "mergeCell", "ref")]
        merged = _fill_merged_cells(origin, rows, merged_ranges)
        remarks = _remarks_on_hidden_cells(xml, rows)
    if merged:
        remarks.append("merged cells filled")
    return Grid(origin, rows, merged=merged, remarks=remarks)


def _uncalculated_cells(xml: bytes, asks_for_calculation: bool) -> set[tuple[int, int]]:
    """The row and column of each formula whose value is not saved.

    Some programs save 0 for every formula, and ask the spreadsheet to calculate on opening.
    """
    from openpyxl.utils import coordinate_to_tuple

    saved = {}
    for attributes, inside in _FORMULA_CELL.findall(xml):
        place = re.search(rb"""\br=["'](\w+)""", attributes)
        value = re.search(rb"<(?:\w+:)?v>([^<]+)<", inside)
        gave_empty_text = re.search(rb"""\bt=["']str""", attributes)
        if place and (value or not gave_empty_text):
            saved[coordinate_to_tuple(place[1].decode())] = value and value[1]
    are_placeholders = asks_for_calculation and set(saved.values()) <= {b"0", None}
    return {place for place, value in saved.items() if value is None or are_placeholders}


def _numbered_rows(sheet: Any, uncalculated: set[tuple[int, int]]) -> Iterator[Row]:
    sheet.reset_dimensions()  # some writers state a wrong size
    no_value = Unusable("a formula with no saved value; open and save the workbook")
    for number, cells in enumerate(sheet, start=1):
        contents = [
            no_value if (number, column) in uncalculated else _content(cell)
            for column, cell in enumerate(cells, start=1)
        ]
        yield Row(number, contents)


def _content(cell: Any) -> object:
    if cell.value is None:
        return ""
    if cell.data_type == "e":
        return Unusable(f"the spreadsheet error {cell.value}")
    if type(cell.value) is int and re.fullmatch("00+", cell.number_format):
        return str(cell.value).zfill(len(cell.number_format))  # a name shown as 001
    is_number = type(cell.value) in (int, float)
    if is_number and "%" in re.sub(
        r'"[^"]*"|\\.', "", cell.number_format
    ):  # quoted, it is only text
        return Percentage(cell.value)
    return cell.value


def _tags(xml: bytes, tag: str, attribute: str) -> list[dict[str, str]]:
    """The attributes of each such tag that has this attribute."""
    tag_pattern = rf"<(?:\w+:)?{tag}\s([^>]*\b{attribute}=[^>]*)>"
    attribute_pattern = r"""(\w+)=["']([^"']*)"""
    insides = re.findall(tag_pattern.encode(), xml)
    return [dict(re.findall(attribute_pattern, inside.decode())) for inside in insides]


def _remarks_on_hidden_cells(xml: bytes, rows: list[Row]) -> list[str]:
    """Hidden rows and columns are read like any others, so the notes name them."""
    from openpyxl.utils import get_column_letter

    def hidden(tag: str) -> list[dict[str, str]]:
        return [found for found in _tags(xml, tag, "hidden") if found["hidden"] in ("1", "true")]

    hidden_numbers = {int(tag.get("r", 0)) for tag in hidden("row")}
    hidden_rows = [row.number for row in rows if row.number in hidden_numbers]

    spans = [range(int(tag["min"]), int(tag["max"]) + 1) for tag in hidden("col")]
    width = max((len(row.cells) for row in rows), default=0)
    hidden_columns = []
    for column in range(1, width + 1):
        if any(column in span for span in spans):
            hidden_columns.append(get_column_letter(column))

    remarks = []
    if hidden_rows:
        remarks.append(f"with hidden {named('row', hidden_rows)}")
    if hidden_columns:
        remarks.append(f"with hidden {named('column', hidden_columns)}")
    return remarks


def _fill_merged_cells(origin: str, rows: list[Row], ranges: list[str]) -> bool:
    """Copy merged values into the rows and columns that hold something. True if any was copied."""
    from openpyxl.utils import range_boundaries

    if not ranges:
        return False
    cells_of_row = dict(rows)
    used_positions: set[int] = set()
    for row in rows:
        used_positions.update(position for position, cell in enumerate(row.cells) if cell != "")

    copies = 0
    for left, top, right, bottom in map(range_boundaries, ranges):  # these count from 1
        top_cells = cells_of_row.get(top, [])
        value = top_cells[left - 1] if left <= len(top_cells) else ""
        is_title = top == bottom and top_cells.count("") == len(top_cells) - 1
        if value == "" or is_title:
            continue
        positions = used_positions.intersection(range(left - 1, right))
        for number in range(top, min(bottom, rows[-1].number) + 1):
            if number in cells_of_row:
                copies += _fill(cells_of_row[number], positions, value)
                check_cells(origin, copies)
    return copies > 0


def _fill(cells: list[object], positions: set[int], value: object) -> int:
    """Put a value at these positions of a row, and count the cells that changed."""
    changed = 0
    for position in positions:
        cells += [""] * (position + 1 - len(cells))
        if cells[position] != value:
            cells[position] = value
            changed += 1
    return changed
