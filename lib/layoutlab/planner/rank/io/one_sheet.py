"""Splits one sheet that holds the whole decision into the tables of criteria and alternatives.

The criteria may be in columns or in rows. In the second case the block is turned, so that here a
row is always an alternative or a property. properties.py tells which of the two it is.
"""

from dataclasses import replace
from functools import partial
from typing import NamedTuple, NoReturn

import numpy as np

from layoutlab.core.errors import InputError
from layoutlab.core.phrases import listed
from layoutlab.planner.rank.io import properties
from layoutlab.planner.rank.io.properties import Heading, property_of, read_heading
from layoutlab.planner.tables import Table, layout
from layoutlab.planner.tables.forms import Form, decide
from layoutlab.planner.tables.grids import Grid
from layoutlab.planner.tables.headers import is_numeric, suits
from layoutlab.planner.tables.layout import BLANKS, Block, filled
from layoutlab.planner.tables.numerals import looks_numeric
from layoutlab.planner.tables.table import as_text
from layoutlab.planner.tables.text import name_key
from layoutlab.planner.tables.totals import is_total
from layoutlab.planner.tables.words import CHOICES, means

MAX_COLUMNS = 1000  # more would mean far too many criteria


class SheetLayout(NamedTuple):
    """One way to read the sheet. The rows of its block are neither the header nor properties."""

    block: Block
    properties: dict[int, str]  # by row
    labelled_count: int  # how many of the properties are known by their label


class DecisionSheet(NamedTuple):
    """The sheet, read with one layout. The description and the doubts are for the notes."""

    criteria: Table
    alternatives: Table
    description: str
    doubts: list[str]

    @property
    def meaning(self) -> object:
        """The numbers and the properties. Names do not change the ranking."""
        given = {key: cells for key, cells in self.criteria.columns.items() if key != "criterion"}
        values = [cells for key, cells in self.alternatives.columns.items() if key != "name"]
        return given, values


def split_sheet(grid: Grid) -> DecisionSheet:
    """The two tables, by the one layout that fits all cells."""
    sheet = layout.whole_sheet(grid)
    _refuse_two_tables(sheet)
    _refuse_two_tables(sheet.turned)
    forms = []
    for found in find_layouts(grid) or _refuse_without_directions(grid):
        place = found.block.turned.place(found.block.side or 0)
        description = f"a sheet whose alternatives are named in {place}"
        confirm = "label its line of max and min 'direction'"
        forms.append(Form(description, partial(_split, found), confirm))
    return decide(grid, forms, "a decision table")


def find_layouts(grid: Grid) -> list[SheetLayout]:
    """The ways to read the sheet that give the criteria directions, the likeliest first.

    A way that overlooks a label such as "weight", which another way explains, is left out.
    """
    layouts = [found for block in _labelled_blocks(grid) if (found := _layout_of(block))]
    most = max((found.labelled_count for found in layouts), default=0)
    layouts = [found for found in layouts if found.labelled_count == most]
    return sorted(layouts, key=lambda found: is_numeric(found.block.sample.labels))


def _labelled_blocks(grid: Grid) -> list[Block]:
    sheet = layout.whole_sheet(grid)
    blocks: list[Block] = []
    for view, from_right in ((sheet, 1), (sheet.turned, 0)):
        if len(view.columns) <= MAX_COLUMNS:
            blocks += layout.possible_sides(view, from_right)
    return blocks


def _layout_of(block: Block) -> SheetLayout | None:
    """The header and the properties that go with a side, if they give numbers their directions."""
    found = properties.labelled_properties(block)
    labelled_count = len(found)
    for name in [name for name in CHOICES if name not in found.values()]:
        rows = [row for row in properties.rows_of_keywords(block, name) if row not in found]
        # Dashes usually say "nothing". They may be signs if other labels show how the sheet lies.
        for row in reversed(rows):
            may_be_signs = labelled_count > 0 and not layout.is_aside(block.label(row))
            if may_be_signs or not _is_dashes(block, row):
                found[row] = name
                break
    header = layout.likeliest_header(block.without(found), "criterion")
    if header is None:
        return None
    block = replace(block.without([header, *found]), header=header)

    directions = [read_heading(heading).direction for heading in block.headings]
    for row in [row for row, name in found.items() if name == "direction"]:
        if _is_dashes(block, row) and any(means(word, "max") for word in directions):
            del found[row]
        else:
            directions += map(as_text, block.row(row))
    has_values = any(map(looks_numeric, block.sample.values.flat))
    if (
        not has_values
        or not suits("direction", directions)
        or _leaves_out_a_criterion(block, found)
    ):
        return None
    return SheetLayout(block, found, labelled_count)


def _is_dashes(block: Block, row: int) -> bool:
    return all(cell in BLANKS for cell in block.row(row))


def _leaves_out_a_criterion(block: Block, found: dict[int, str]) -> bool:
    """Whether the side, or a column beyond it, has a direction and numbers."""
    direction_rows = [row for row, name in found.items() if name == "direction"]
    for column in set(range(block.cells.shape[1])).difference(block.columns):
        has_direction = suits("direction", block.cells[direction_rows, column].tolist())
        has_direction = has_direction and _has_numbers(block, column)
        if has_direction or read_heading(block.heading(column)).direction:
            return True
    return False


def _has_numbers(block: Block, column: int) -> bool:
    return sum(map(looks_numeric, block.cells[: layout.SAMPLED_ROWS, column])) >= 2


def _refuse_two_tables(sheet: Block) -> None:
    """Refuse a sheet that lists criteria beside their directions, and again along one row."""
    texts = np.vectorize(as_text, [object])(sheet.cells[: layout.SAMPLED_ROWS, :MAX_COLUMNS])
    is_direction = np.vectorize(lambda text: means(text, "max", "min"))(texts)
    for rows in is_direction.T:
        for cells in texts[rows].T if rows.sum() > 1 else ():
            names = [text for text in cells if not means(text, "max", "min")]
            keys = set(map(name_key, names))
            # Letters and numbers may name the alternatives too.
            are_words = all(len(key) > 1 and not looks_numeric(key) for key in keys)
            are_criteria = are_words and len(keys) == len(names) > 1
            if are_criteria and any(keys <= set(map(name_key, row)) for row in texts):
                raise InputError(
                    f"{sheet.grid.origin}: found {listed(names, 4)} both in a row and in a column, "
                    "as in two tables; 'criteria' and 'alternatives' each need a file or sheet"
                )


def _refuse_without_directions(grid: Grid) -> NoReturn:
    for block in sorted(_labelled_blocks(grid), key=lambda block: block.side or 0):
        for row, label in zip(block.rows, block.labels):
            words = [] if property_of(label) != "direction" else filled(block.row(row))
            if words and not any(map(looks_numeric, words)) and not suits("direction", words):
                raise InputError(
                    f"{grid.origin}, {block.place(row)}: found "
                    f"{listed(dict.fromkeys(map(repr, words)), 4)} as {label!r}; "
                    "expected max or min for each criterion"
                )
    raise InputError(
        f"{grid.origin}: found {grid.found}, but nothing says which criteria are max and which "
        "min, beside a column of names; add a row or column 'direction' with those words, or a "
        "table 'criteria' in a file or sheet of its own"
    )


def _split(found: SheetLayout) -> DecisionSheet:
    """The two tables. Raises an InputError if a cell does not fit its place."""
    block = found.block
    origin = block.grid.origin
    properties.refuse_doubtful_letters(block, found.properties.values())
    row_of: dict[str, int] = {}
    for row, name in found.properties.items():
        if name != "unit" and row_of.setdefault(name, row) != row:
            raise InputError(f"{origin}, {block.place(row)}: gives the {name} a second time")
    headings = _criteria_by_column(block, row_of)
    block = replace(block, columns=list(headings))
    if block.is_turned:  # a repeat of the user's header is then among the criteria
        block = layout.without_repeated_header(block)
    names, more_header = _distinct_names(block, [headings[column].name for column in block.columns])

    block = replace(block, rows=[row for row in block.rows if _holds_scores(block, row)])
    evident = properties.evident_properties(block.labels, block.values, row_of)
    guessed = {name: block.rows[index] for name, index in evident.items()}
    doubts = [
        f"{origin}, {block.place(row)}: read as the {name} of each criterion, and not ranked"
        for name, row in guessed.items()
    ]
    row_of |= guessed
    if "direction" in row_of:
        doubts += _doubts_of_directions(block, row_of["direction"])
    # Before the header, only a column with a name is an alternative.
    early = [row for row in block.rows if row < (block.header or 0)]
    early = [row for row in early if not (block.is_turned and block.label(row))]
    block = layout.without_repeated_header(block.without([*early, *guessed.values()]))

    criteria = block.turned.table({"criterion": block.header or 0, **row_of})
    directions = [headings[column].direction for column in block.columns]
    from_header: dict[str, list[object]] = {"criterion": [*names], "direction": [*directions]}
    criteria = replace(criteria, columns={**criteria.columns, **from_header})
    alternatives = block.table({"name": block.side or 0, **dict(zip(names, block.columns))})
    alternatives = replace(block, rows=[*block.rows, *row_of.values(), *more_header]).with_unused(
        alternatives
    )
    _check_cells(criteria, alternatives)

    remarks = ["criteria in rows" if block.is_turned else "criteria in columns"]
    remarks += [f"{name} in {block.place(row)}" for name, row in row_of.items()]
    return DecisionSheet(criteria, alternatives, ", ".join(remarks), doubts)


def _criteria_by_column(block: Block, row_of: dict[str, int]) -> dict[int, Heading]:
    """A criterion is whatever has a direction, or else a name and a weight."""
    criteria = {}
    for column, cell in zip(block.columns, block.row(block.header or 0)):
        given = {name: block.cells[row, column] for name, row in row_of.items()}
        heading = Heading(cell, given["direction"]) if "direction" in given else read_heading(cell)
        name = as_text(heading.name)
        if not any(value != "" for value in [*given.values(), *block.column(column)]):
            continue  # such as the room for one's own scores in a table of candidate layouts
        is_weighted = name != "" and not is_total(name) and given.get("weight", "") != ""
        holds_scores = _has_numbers(block, column) and not means(name, "remarks")
        is_meant = holds_scores and (heading.direction != "" or is_weighted)
        if is_meant or means(as_text(heading.direction), "max", "min"):
            criteria[column] = heading
    return criteria


def _distinct_names(block: Block, headings: list[object]) -> tuple[list[str], list[int]]:
    """The criteria's names, and any second row of the header that tells repeated ones apart.

    Under "Day" and "Night", two columns "cost" become "Day cost" and "Night cost".
    """
    names = [as_text(heading) for heading in headings]
    header = block.header or 0
    if len(set(names)) == len(names) and "" not in names:
        return names, []
    for other in sorted({header - 1, header + 1}.intersection(block.rows)):
        texts = [as_text(cell) for cell in block.row(other)]
        groups, subheads = (texts, names) if other < header else (names, texts)
        joined = []
        group = ""
        for own_group, subhead in zip(groups, subheads):
            group = own_group or group  # a title over several columns stands in the first
            joined.append(subhead if subhead == group else f"{group} {subhead}".strip())
        if len(set(joined)) == len(joined) and not any(map(looks_numeric, texts)):
            return joined, [other]
    return names, []


def _holds_scores(block: Block, row: int) -> bool:
    """Whether a row may be an alternative, and is no row of units, remarks or serial numbers."""
    label = block.label(row)
    cells = block.row(row)
    if means(label, "remarks") or (block.is_turned and means(label, "serial")):
        return False
    if any(map(looks_numeric, cells)):
        return True
    # A named row of text is kept, so that its cells are refused. A column of text is a remark.
    is_named = label not in ("", block.corner) and not block.is_turned
    is_header = [as_text(cell) for cell in cells] == block.headings
    return is_named and not is_header and not _is_dashes(block, row)


def _doubts_of_directions(block: Block, row: int) -> list[str]:
    where = f"{block.grid.origin}, {block.place(row)}"
    if _is_dashes(block, row) and not property_of(block.label(row)):
        return [f"{where}: its dashes are read as min for every criterion"]
    doubts = []
    for heading, cell in zip(block.headings, block.row(row)):
        in_heading = read_heading(heading).direction
        if in_heading not in BLANKS and means(in_heading, "max") != means(as_text(cell), "max"):
            doubts.append(f"{where}: {cell!r} is taken, although the header says {heading!r}")
    return doubts


def _check_cells(criteria: Table, alternatives: Table) -> None:
    criteria.keywords("direction", ("max", "min"))
    alternatives.limit(len(alternatives), "alternatives", least=2)
    is_nameless = [cell == "" for cell in alternatives.cells("name")]
    cause = "found numbers without a name; name the alternative, or write 'weight' for weights"
    alternatives.refuse(is_nameless, "name", cause)
    alternatives.names("name")
    for name in criteria.names("criterion"):
        for row, cell in enumerate(alternatives.cells(name)):
            if not looks_numeric(cell):
                alternatives.subset([row]).numbers(name)  # it knows the exact cause
