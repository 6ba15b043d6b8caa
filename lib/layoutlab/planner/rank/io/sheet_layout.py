"""Finds what is where in one sheet that holds the whole decision, such as this:

    Supplier  cost  output    the header, which names the criteria
    Alder     100   60        an alternative
    Birch     101   90        an alternative
    Min/Max   min   max       a property of the criteria: their direction
    Weight    70%   30%       another property

The sheet may also be transposed. So this module speaks of **lines**, which are the rows of the
sheet above, and the columns of a transposed one. Each line has its **label**, such as "Alder", at
the same position, and its **entries** after that.

`find_layouts` tries both orientations and several positions of the labels. one_sheet.py then
decides which of them fits all cells.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby, pairwise
from typing import NamedTuple

from layoutlab.planner.tables import fold
from layoutlab.planner.tables.grids import Grid, Row
from layoutlab.planner.tables.headers import is_numeric, padded, suits
from layoutlab.planner.tables.numerals import looks_numeric
from layoutlab.planner.tables.table import as_text
from layoutlab.planner.tables.words import CHOICES, bare, means, spellings

# What a line may say of the criteria. A label that fits two, such as "type", means the earlier.
PROPERTIES = ("direction", "function", "weight", "q", "p", "s", "unit")

LABEL_COLUMNS_TRIED = 3  # the labels may follow a margin or row numbers
LABEL_ROWS_TRIED = 30  # in a transposed sheet, they may follow titles
SAMPLED_LINES = 1000  # so many lines suffice to tell a layout
MAX_LINE_LENGTH = 1000  # longer lines would mean far too many criteria

_PROPERTY_BY_LABEL = {word: name for name in reversed(PROPERTIES) for word in spellings(name)}
del _PROPERTY_BY_LABEL["f"]  # it is the function only beside other letters, such as p and q
_NAME_WITH_BRACKETS = re.compile(r"(?P<name>.+?)\s*\((?P<in_brackets>.+)\)")


class Line(NamedTuple):
    """A row of the sheet, or a column of a transposed sheet."""

    cells: Sequence[object]
    label_position: int

    @property
    def label(self) -> str:
        """The name of the alternative or property that the line holds."""
        return as_text(self.cells[self.label_position])

    @property
    def entries(self) -> Sequence[object]:
        """The cells after the label."""
        return self.cells[self.label_position + 1 :]


class SheetLayout(NamedTuple):
    """One way to read the sheet. Lines and positions are counted from 0."""

    transposed: bool  # whether the lines are columns, so that the criteria are in rows
    lines: list[Line]
    label_position: int
    header: int  # the line that names the criteria
    properties: dict[int, str]  # the property that each of some other lines gives
    labels_are_last: bool = False  # if so, the lines are those of `with_last_column_first`


class Heading(NamedTuple):
    """What a cell of the header says of its criterion."""

    name: object
    direction: str  # blank if the cell gives none


def read_heading(cell: object) -> Heading:
    """Split a cell such as "Cost (min)" into a name and a direction."""
    match = _NAME_WITH_BRACKETS.fullmatch(as_text(cell))
    if match and means(match["in_brackets"], "max", "min"):
        return Heading(match["name"], match["in_brackets"])
    return Heading(cell, direction="")


def property_of(label: str, letter_names: Sequence[str] = ()) -> str | None:
    """The property that a line with this label gives, or None if the line is an alternative.

    `letter_names` are the one-letter names of other alternatives. Beside A and B, a line P is
    an alternative too, but a line p is a threshold.
    """
    if len(label) == 1 and letter_names and label.isupper() == letter_names[0].isupper():
        return None
    return _PROPERTY_BY_LABEL.get(fold(bare(label)))


def one_letter_names(labels: Sequence[str]) -> list[str]:
    """The labels that are a single letter, and cannot be a property."""
    letters = [label for label in labels if len(label) == 1 and label.isalpha()]
    return [letter for letter in letters if fold(letter) not in _PROPERTY_BY_LABEL]


def padded_rows(grid: Grid) -> list[list[object]]:
    """The cells of each row, with blanks added so that all rows are equally long."""
    width = max(len(cells) for _, cells in grid.rows)
    return [cells for _, cells in padded(grid.rows, width)]


def find_layouts(grid: Grid) -> list[SheetLayout]:
    """The ways to read the sheet that give the criteria directions, the likeliest first.

    A way that overlooks a label such as "weight", which another way explains, is left out.
    """
    rows = padded_rows(grid)
    columns = list(zip(*rows))
    layouts = _possible_layouts(rows, transposed=False)
    layouts += _possible_layouts(columns, transposed=True)
    labels_last = _possible_layouts(padded_rows(with_last_column_first(grid)), transposed=False)
    layouts += [
        one._replace(labels_are_last=True) for one in labels_last if one.label_position == 0
    ]
    most_explained = max((_named_properties(layout) for layout in layouts), default=0)
    layouts = [layout for layout in layouts if _named_properties(layout) == most_explained]
    return sorted(layouts, key=_has_numbers_as_labels)


def with_last_column_first(grid: Grid) -> Grid:
    """The grid of a sheet whose labels stand on the right, with them moved to the left."""
    end = max(
        position for _, cells in grid.rows for position, cell in enumerate(cells) if cell != ""
    )
    rows = [Row(number, [cells[end], *cells[:end]]) for number, cells in padded(grid.rows, end + 1)]
    return replace(grid, rows=rows)


def _possible_layouts(
    cell_lines: Sequence[Sequence[object]], transposed: bool
) -> list[SheetLayout]:
    """A layout for each position of the labels that leads to a header and to directions."""
    line_length = len(cell_lines[0])
    if line_length > MAX_LINE_LENGTH:
        return []
    positions_tried = LABEL_ROWS_TRIED if transposed else LABEL_COLUMNS_TRIED
    layouts = []
    for position in range(min(line_length - 1, positions_tried)):
        if _is_margin(cell_lines, position):
            continue
        lines = [Line(cells, position) for cells in cell_lines]
        properties = _find_properties(lines)
        header = _find_header(lines, properties)
        if header is None:
            continue
        layout = SheetLayout(transposed, lines, position, header, properties)
        if _has_directions(layout) and _has_values(layout) and not _overlooks_a_direction(layout):
            layouts.append(layout)
    return layouts


def _is_margin(cell_lines: Sequence[Sequence[object]], position: int) -> bool:
    """Whether this position is much emptier than the next, as a margin or a title is."""
    sample = cell_lines[:SAMPLED_LINES]
    filled_here = sum(cells[position] != "" for cells in sample)
    filled_next = sum(cells[position + 1] != "" for cells in sample)
    return filled_here < filled_next / 2


def _has_directions(layout: SheetLayout) -> bool:
    """Whether the header or a line of directions says max or min of some criterion."""
    header = layout.lines[layout.header]
    if suits("direction", [read_heading(cell).direction for cell in header.entries]):
        return True
    return any(
        name == "direction" and suits("direction", layout.lines[index].entries)
        for index, name in layout.properties.items()
    )


def _has_values(layout: SheetLayout) -> bool:
    sample = layout.lines[:SAMPLED_LINES]
    others = [line for index, line in enumerate(sample) if index not in layout.properties]
    return any(any(map(looks_numeric, line.entries)) for line in others)


def _overlooks_a_direction(layout: SheetLayout) -> bool:
    """Whether the column taken for the labels, or one before it, is a criterion itself."""
    up_to_label = slice(layout.label_position + 1)
    header = layout.lines[layout.header].cells[up_to_label]
    if any(read_heading(cell).direction for cell in header):
        return True
    for index, name in layout.properties.items():
        if name == "direction":
            for position, cell in enumerate(layout.lines[index].cells[up_to_label]):
                below = [line.cells[position] for line in layout.lines[:SAMPLED_LINES]]
                if means(as_text(cell), "max", "min") and is_numeric_line(below):
                    return True
    return False


def is_numeric_line(cells: Sequence[object]) -> bool:
    """Whether a criterion's cells may be meant: at least two of them are numbers."""
    return sum(map(looks_numeric, cells)) >= 2


def _named_properties(layout: SheetLayout) -> int:
    labels = [layout.lines[index].label for index in layout.properties]
    return sum(property_of(label) is not None for label in labels)


def _has_numbers_as_labels(layout: SheetLayout) -> bool:
    after_header = layout.lines[layout.header + 1 :]
    return is_numeric([line.cells[layout.label_position] for line in after_header])


def doubtful_letters(layout: SheetLayout) -> dict[int, str]:
    """Lines such as w, which stand among alternatives such as a and b but may give a property.

    A letter is not in doubt if it continues the alphabet of the others, or is a compass point.
    """
    letters = {
        line.label: index
        for index, line in enumerate(layout.lines)
        if len(line.label) == 1 and index != layout.header and index not in layout.properties
    }
    if {letter.upper() for letter in letters} <= set("NESW"):
        return {}
    sure = set(one_letter_names(list(letters)))
    for _ in letters:
        sure |= {one for one in letters if {chr(ord(one) - 1), chr(ord(one) + 1)} & sure}

    given = set(layout.properties.values())
    doubtful = {}
    for letter, index in letters.items():
        name = property_of(letter)
        if name and letter not in sure and name not in given:
            doubtful[index] = name
    has_functions = "function" in given or "f" in map(str.lower, set(letters) - sure)
    return {index: name for index, name in doubtful.items() if name == "weight" or has_functions}


def _find_properties(lines: list[Line]) -> dict[int, str]:
    """The property that each line gives, for the lines that give one."""
    labels = [line.label for line in lines]
    short_lines = [line for line in lines if len(line.label) == 1]
    with_numbers = [line.label for line in short_lines if any(map(looks_numeric, line.entries))]
    has_letter_properties = any(property_of(label) for label in with_numbers)
    if has_letter_properties:  # f then stands for the function, unless it follows an e
        has_e = "e" in map(str.lower, with_numbers)
        labels = ["function" if label.lower() == "f" and not has_e else label for label in labels]
    letter_names = one_letter_names([label for label in with_numbers if label in labels])
    properties = {}
    for index, label in enumerate(labels):
        if name := property_of(label, letter_names):
            properties[index] = name
    properties |= _letters_among_properties(labels, properties)

    # A label such as "type" may stand for either a direction or a function.
    for index, name in properties.items():
        is_ambiguous = name == "direction" and means(labels[index], "function")
        if is_ambiguous and not suits("direction", lines[index].entries):
            properties[index] = "function"

    # Directions and functions can be told by their entries, under any label or none.
    for name, keywords in CHOICES.items():
        if name not in properties.values():
            keyword_line = _last_line_of_keywords(lines, keywords, properties)
            if keyword_line is not None:
                properties[keyword_line] = name
    return properties


def _letters_among_properties(labels: list[str], properties: dict[int, str]) -> dict[int, str]:
    """Lines such as Q and P, which look like the alternatives A and B, but stand apart from them.

    A run of such lines gives properties if, on both sides, it meets a property or the sheet's edge.
    """
    doubtful = {}
    for index, label in enumerate(labels):
        if index not in properties and (name := property_of(label)):
            doubtful[index] = name

    boundaries = {-1, *properties, len(labels)}
    accepted: dict[int, str] = {}
    for is_doubtful, group in groupby(range(len(labels)), key=lambda index: index in doubtful):
        run = list(group)
        if is_doubtful and run[0] - 1 in boundaries and run[-1] + 1 in boundaries:
            accepted |= {index: doubtful[index] for index in run}
    return accepted


def _last_line_of_keywords(
    lines: list[Line], keywords: Sequence[str], properties: dict[int, str]
) -> int | None:
    """The last line that has no property yet, and no other entries than these keywords.

    The first line does not count, as it may name criteria such as "cost" and "benefit".
    """
    for index in reversed(range(1, len(lines))):
        line = lines[index]
        first_entry = line.cells[line.label_position + 1]
        if index in properties or looks_numeric(first_entry):
            continue
        before_label = line.cells[: line.label_position]
        if any(means(as_text(cell), "unit") for cell in before_label):
            continue  # a dash among units does not mean min
        texts = [as_text(cell) for cell in line.entries if cell != ""]
        if len(texts) > 2 and not _is_beside_numbers(lines, line):
            texts.pop()  # a remark at the end of the line
        if texts and all(means(text, *keywords) for text in texts):
            return index
    return None


def _is_beside_numbers(lines: list[Line], line: Line) -> bool:
    """Whether the last filled cell of a line is at a position where other lines have numbers."""
    position = max(position for position, cell in enumerate(line.cells) if cell != "")
    return any(looks_numeric(other.cells[position]) for other in lines[:SAMPLED_LINES])


def _find_header(lines: list[Line], properties: dict[int, str]) -> int | None:
    """The line of the criteria's names: the most varied line of text before the numbers."""
    sizes = [sum(cell != "" for cell in line.entries) for line in lines[:SAMPLED_LINES]]
    half_full = max(sizes) / 2
    full_lines = [
        index for index, size in enumerate(sizes) if size > half_full and index not in properties
    ]
    full_lines = [index for index in full_lines if not means(lines[index].label, "remarks")]
    if not full_lines:
        return None

    text_lines = []
    number_lines = []
    for index in full_lines:
        if any(looks_numeric(cell) for cell in lines[index].entries):
            number_lines.append(index)
        else:
            text_lines.append(index)
    first_number_line = min(number_lines, default=0)
    candidates = [
        index
        for index in text_lines
        if index < first_number_line or means(lines[index].label, "criterion")
    ]
    if not candidates and number_lines and not _counts_up(lines[first_number_line].entries):
        candidates = text_lines  # the names come after the numbers
    return max(candidates, key=lambda index: _header_merit(lines[index]), default=full_lines[0])


def _counts_up(cells: Sequence[object]) -> bool:
    texts = [as_text(cell) for cell in cells if cell != ""]
    if not all(text.isdecimal() for text in texts):
        return False
    return all(int(after) == int(before) + 1 for before, after in pairwise(texts))


def _header_merit(line: Line) -> tuple[int, bool, bool]:
    """Prefer more different entries, then a label such as "criterion", and then any label."""
    different_entries = len(set(line.entries) - {""})
    return different_entries, means(line.label, "criterion"), line.label != ""
