"""Splits one sheet that holds the whole decision into the tables of criteria and alternatives.

sheet_layout.py finds what is where, and explains the words line, label and property. The tables
remember where each cell came from, so that an error names the row and column that the user sees.
"""

from dataclasses import replace
from typing import NamedTuple

from layoutlab.core.errors import InputError
from layoutlab.rank.io.sheet_layout import SheetLayout, find_layout, padded_rows, read_heading
from layoutlab.tables import Table
from layoutlab.tables.grids import Grid
from layoutlab.tables.headers import label_of, rows_below
from layoutlab.tables.numerals import looks_numeric
from layoutlab.tables.table import as_text
from layoutlab.tables.words import means

MAX_UNIT_ROWS = 2  # so many rows under the header may hold units or subheadings


class DecisionTables(NamedTuple):
    """The two tables of a decision problem."""

    criteria: Table
    alternatives: Table


class _SheetCriterion(NamedTuple):
    """A criterion's position along each line, and the cells of its name and direction."""

    position: int
    name: object
    direction: object


def split_sheet(grid: Grid) -> tuple[DecisionTables, str]:
    """The two tables, and for the notes a description of how the sheet was read."""
    layout = find_layout(grid)
    if layout is None:
        raise InputError(
            f"{grid.origin}: nothing says which criteria are max and which min; add a row or "
            "column 'direction' with those words, or a table named 'criteria'"
        )
    property_lines = _property_lines(grid, layout)
    criteria = _find_criteria(layout, property_lines)
    tables = DecisionTables(
        _criteria_table(grid, layout, property_lines, criteria),
        _alternatives_table(grid, layout, property_lines, criteria),
    )

    remarks = ["criteria in rows" if layout.transposed else "criteria in columns"]
    for name, line in property_lines.items():
        remarks.append(f"{name} in {_name_of_line(grid, layout, line)}")
    return tables, ", ".join(remarks)


def _property_lines(grid: Grid, layout: SheetLayout) -> dict[str, int]:
    """The one line that gives each property. Units are not used."""
    property_lines = {}
    for line, name in layout.properties.items():
        if name == "unit":
            continue
        if name in property_lines:
            where = f"{grid.origin}, {_name_of_line(grid, layout, line)}"
            raise InputError(f"{where}: gives the {name} a second time")
        property_lines[name] = line
    return property_lines


def _name_of_line(grid: Grid, layout: SheetLayout, line: int) -> str:
    if layout.transposed:
        return f"column {line + 1}"
    return f"row {_row_number(grid, line)}"


def _row_number(grid: Grid, row: int) -> int:
    """The number that the user sees, which also counts empty rows."""
    number, _ = grid.rows[row]
    return number


def _find_criteria(layout: SheetLayout, property_lines: dict[str, int]) -> list[_SheetCriterion]:
    """A criterion is whatever has a direction, or else a name and a weight."""
    lines = layout.lines
    header = lines[layout.header].cells
    criteria = []
    for position in range(layout.label_position + 1, len(header)):
        if "direction" in property_lines:
            name = header[position]
            direction = lines[property_lines["direction"]].cells[position]
        else:
            name, direction = read_heading(header[position])
        weight: object = ""
        if "weight" in property_lines:
            weight = lines[property_lines["weight"]].cells[position]
        has_proper_name = name != "" and not means(as_text(name), "total")
        if direction != "" or (has_proper_name and weight != ""):
            criteria.append(_SheetCriterion(position, name, direction))
    return criteria


def _criteria_table(
    grid: Grid, layout: SheetLayout, property_lines: dict[str, int], criteria: list[_SheetCriterion]
) -> Table:
    positions = [criterion.position for criterion in criteria]
    fields = {"criterion": layout.header, **property_lines}
    if layout.transposed:
        table = _table_of_rows(grid, positions, fields)
    else:
        table = _table_of_columns(grid, positions, fields, header_row=layout.header)
    # A header such as "Cost (min)" fills both of these columns.
    names = [criterion.name for criterion in criteria]
    directions = [criterion.direction for criterion in criteria]
    return replace(table, columns={**table.columns, "criterion": names, "direction": directions})


def _alternatives_table(
    grid: Grid, layout: SheetLayout, property_lines: dict[str, int], criteria: list[_SheetCriterion]
) -> Table:
    """The alternatives. The table also lists the rows and columns that neither table uses."""
    positions = [criterion.position for criterion in criteria]
    fields = {"name": layout.label_position}
    for criterion in criteria:
        fields[as_text(criterion.name)] = criterion.position
    criteria_lines = {layout.header, *property_lines.values()}
    used_positions = {layout.label_position, *positions}

    if layout.transposed:
        header_row = layout.label_position
        data_rows = positions
        data_columns = _alternative_columns(layout, positions)
        table = _table_of_columns(grid, data_columns, fields, header_row)
        used_rows = used_positions
        used_columns = criteria_lines | set(data_columns)
    else:
        header_row = layout.header
        data_rows = _alternative_rows(layout, positions)
        table = _table_of_rows(grid, data_rows, fields)
        used_rows = criteria_lines | set(data_rows)
        used_columns = used_positions

    _refuse_long_rows(grid, header_row, data_rows)
    skipped = [number for row, (number, _) in enumerate(grid.rows) if row not in used_rows]
    spare = _unused_columns(grid, used_columns, header_row, data_rows)
    return replace(table, skipped=skipped, spare=spare)


def _alternative_rows(layout: SheetLayout, positions: list[int]) -> list[int]:
    """The rows under the header that have a value for a criterion, except properties and units."""
    filled_rows = []
    for row in range(layout.header + 1, len(layout.lines)):
        cells = layout.lines[row].cells
        if row not in layout.properties and any(cells[position] != "" for position in positions):
            filled_rows.append(row)

    header_label = layout.lines[layout.header].cells[layout.label_position]
    unit_rows = []
    for row in filled_rows[:MAX_UNIT_ROWS]:
        cells = layout.lines[row].cells
        is_nameless = cells[layout.label_position] in ("", header_label)
        if is_nameless and not any(looks_numeric(cells[position]) for position in positions):
            unit_rows.append(row)
    return [row for row in filled_rows if row not in unit_rows]


def _alternative_columns(layout: SheetLayout, positions: list[int]) -> list[int]:
    """The columns of a transposed sheet that have numbers for the criteria, in any order.

    A column of serial numbers is left out. It has such a label, or else none and stands before
    the names of the criteria.
    """
    columns = []
    for column, line in enumerate(layout.lines):
        if column == layout.header or column in layout.properties:
            continue
        is_serial = means(line.label, "serial") or (column < layout.header and not line.label)
        if not is_serial and any(looks_numeric(line.cells[position]) for position in positions):
            columns.append(column)
    return columns


def _refuse_long_rows(grid: Grid, header_row: int, data_rows: list[int]) -> None:
    """Raise an InputError if a row of a CSV file has more cells than its header."""
    header_and_data = [grid.rows[row] for row in (header_row, *data_rows)]
    rows_below(replace(grid, rows=header_and_data), 0)


def _unused_columns(
    grid: Grid, used_columns: set[int], header_row: int, data_rows: list[int]
) -> dict[str, list[object]]:
    """For each column that is neither used nor empty, its label and its cells beside the data."""
    rows = padded_rows(grid)
    header = [as_text(cell) for cell in rows[header_row]]
    unused = {}
    for column in range(len(header)):
        if column not in used_columns and any(cells[column] != "" for cells in rows):
            unused[label_of(header, column)] = [rows[row][column] for row in data_rows]
    return unused


def _table_of_rows(grid: Grid, rows: list[int], column_of_field: dict[str, int]) -> Table:
    """A table whose records are these rows of the sheet."""
    cells = padded_rows(grid)
    fields = {}
    for field, column in column_of_field.items():
        fields[field] = [cells[row][column] for row in rows]
    row_numbers = [_row_number(grid, row) for row in rows]
    return Table(grid.origin, row_numbers, fields, grid.delimiter)


def _table_of_columns(
    grid: Grid, columns: list[int], row_of_field: dict[str, int], header_row: int
) -> Table:
    """A table whose records are these columns of the sheet, which `header_row` names."""
    cells = padded_rows(grid)
    fields = {}
    for field, row in row_of_field.items():
        fields[field] = [cells[row][column] for column in columns]
    header = [as_text(cell) for cell in cells[header_row]]
    column_labels = [label_of(header, column) for column in columns]
    row_numbers = [_row_number(grid, header_row)] * len(columns)
    return Table(
        grid.origin,
        row_numbers,
        fields,
        grid.delimiter,
        headers=dict.fromkeys(row_of_field, column_labels),
        across={field: _row_number(grid, row) for field, row in row_of_field.items()},
    )
