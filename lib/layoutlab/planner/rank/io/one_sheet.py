"""Splits one sheet that holds the whole decision into the tables of criteria and alternatives.

sheet_layout.py finds what is where, and explains the words line, label and property. The tables
remember where each cell came from, so that an error names the row and column that the user sees.
"""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

from layoutlab.core.errors import InputError
from layoutlab.planner.rank.io.sheet_layout import (
    SheetLayout,
    doubtful_letters,
    find_layouts,
    is_numeric_line,
    padded_rows,
    read_heading,
    with_last_column_first,
)
from layoutlab.planner.tables import Table
from layoutlab.planner.tables.forms import Form, decide
from layoutlab.planner.tables.grids import Grid
from layoutlab.planner.tables.headers import label_of, rows_below
from layoutlab.planner.tables.numerals import looks_numeric
from layoutlab.planner.tables.table import as_text
from layoutlab.planner.tables.words import means

_LONG_LABELS = {"weight": "weight", "q": "indifference", "p": "preference", "s": "sigma"}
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
    group_line: int | None = None  # a second line of the header that its name comes from


class DecisionSheet(NamedTuple):
    """The sheet, read with one layout. The description is for the notes."""

    tables: DecisionTables
    description: str

    @property
    def meaning(self) -> object:
        """The numbers and the properties. Names do not change the ranking."""
        criteria, alternatives = self.tables
        properties = {key: cells for key, cells in criteria.columns.items() if key != "criterion"}
        values = [cells for key, cells in alternatives.columns.items() if key != "name"]
        return properties, values


def split_sheet(grid: Grid) -> DecisionSheet:
    """The two tables, by the one layout that fits all cells."""
    layouts = find_layouts(grid)
    if not layouts:
        raise InputError(
            f"{grid.origin}: nothing says which criteria are max and which min, beside a column "
            "of names; add a row or column 'direction' with those words, or a table 'criteria'"
        )
    forms = []
    for layout in layouts:
        side = "row" if layout.transposed else "column"
        place = (
            "the last column" if layout.labels_are_last else f"{side} {layout.label_position + 1}"
        )
        description = f"a sheet whose alternatives are named in {place}"
        confirm = "label its line of max and min 'direction'"
        read = partial(_split_and_check if len(layouts) > 1 else _split, grid, layout)
        forms.append(Form(description, read, confirm))
    return decide(grid, forms, "a decision table")


def _split_and_check(grid: Grid, layout: SheetLayout) -> DecisionSheet:
    """Split the sheet, and raise an InputError if a cell does not fit its place."""
    sheet = _split(grid, layout)
    criteria, alternatives = sheet.tables
    criteria.keywords("direction", ("max", "min"))
    alternatives.limit(len(alternatives), "alternatives", least=2)
    alternatives.names("name")
    for name in criteria.names("criterion"):
        for row, cell in enumerate(alternatives.cells(name)):
            if not looks_numeric(cell):
                alternatives.subset([row]).numbers(name)  # it knows the exact cause
    return sheet


def _split(grid: Grid, layout: SheetLayout) -> DecisionSheet:
    if layout.labels_are_last:
        grid = with_last_column_first(grid)
    for line, name in doubtful_letters(layout).items():
        label = layout.lines[line].label
        raise InputError(
            f"{grid.origin}, {_name_of_line(grid, layout, line)}: {label!r} can be read in 2 ways. "
            f"If it is an alternative, give it a longer name. If it is the {name} of each "
            f"criterion, write {_LONG_LABELS[name]!r}"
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
    return DecisionSheet(tables, ", ".join(remarks))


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
        is_direction = means(as_text(direction), "max", "min")
        has_numbers = is_numeric_line([line.cells[position] for line in lines])
        is_remark = not is_direction and (means(as_text(name), "remarks") or not has_numbers)
        if _is_blank_column(layout, position):
            continue  # such as the room for one's own scores in a table of candidate layouts
        if not is_remark and (direction != "" or (has_proper_name and weight != "")):
            criteria.append(_SheetCriterion(position, name, direction))
    return _with_group_names(layout, criteria)


def _is_blank_column(layout: SheetLayout, position: int) -> bool:
    """Whether nothing but the header stands at this position of the lines."""
    others = [line for index, line in enumerate(layout.lines) if index != layout.header]
    return all(line.cells[position] == "" for line in others)


def _with_group_names(
    layout: SheetLayout, criteria: list[_SheetCriterion]
) -> list[_SheetCriterion]:
    """Tell repeated names apart by a second line of the header: "Day cost" and "Night cost"."""
    names = [as_text(criterion.name) for criterion in criteria]
    if len(set(names)) == len(names) and "" not in names:
        return criteria
    for other in (layout.header - 1, layout.header + 1):
        if not 0 <= other < len(layout.lines) or other in layout.properties:
            continue
        texts = [as_text(layout.lines[other].cells[criterion.position]) for criterion in criteria]
        if any(map(looks_numeric, texts)):
            continue
        groups, subheads = (texts, names) if other < layout.header else (names, texts)
        joined = []
        group = ""
        for own_group, subhead in zip(groups, subheads):
            group = own_group or group  # a title over several columns stands in the first
            joined.append(subhead if subhead == group else f"{group} {subhead}".strip())
        if len(set(joined)) == len(joined):
            return [
                criterion._replace(name=name, group_line=other)
                for criterion, name in zip(criteria, joined)
            ]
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
    criteria_lines |= {one.group_line for one in criteria if one.group_line is not None}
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
        is_serial = means(line.label, "serial", "remarks") or (
            column < layout.header and not line.label
        )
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
