"""Finds a block of values in a sheet, among all that people write around it.

    Plant 2, March                           a title
    No.  Machine  axle  bolt  Total  Notes   the header, with a heading for each column
    1    saw      1     0     1      old
    2    mill     1     1     2
         Total    2     1

Here the block has two rows and two columns, and the column "Machine" is its **side**, which has a
label for each row. Charts, machine–part matrices and decision tables all look like this.

A reader starts from `whole_sheet` and narrows it down. Whatever ends up outside the block is
reported by `Block.with_unused`, so no reader has to keep track of what it left out.
"""

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain, takewhile

import numpy as np

from layoutlab.core.errors import InputError, suggest
from layoutlab.planner.tables.grids import TITLE_ROWS, Grid
from layoutlab.planner.tables.header_units import split_unit
from layoutlab.planner.tables.headers import find_header, padded, rows_below
from layoutlab.planner.tables.numerals import looks_numeric
from layoutlab.planner.tables.table import Table, as_text
from layoutlab.planner.tables.text import finder
from layoutlab.planner.tables.totals import is_total
from layoutlab.planner.tables.words import means

BLANKS = ("", "-", "–", "—")
STRUCK_OUT = ("x", "X", "×", "*", "\\", "/", "--", "---")  # on a diagonal
SIDES_TRIED = 3  # the labels may follow row numbers or a column of periods
SAMPLED_ROWS = 1000  # so many rows suffice to tell a layout
_SIDE_NOTES = ("serial", "area", "demand", "shift_cost", "length", "width")

ValueTest = Callable[[object], bool]
LineTest = Callable[[str, list[object]], bool]  # takes the label and cells of a row or column


@dataclass(frozen=True, eq=False)
class Block:
    """Some rows and columns of a sheet, each given by its index in `cells`.

    Attributes:
        grid: The sheet.
        cells: All of its cells, by [row, column].
        rows: The rows of values.
        columns: The columns of values.
        header: The row of headings, if there is one.
        side: The column of labels, if there is one.
        is_turned: Whether the rows here are what the user sees as columns.
    """

    grid: Grid
    cells: np.ndarray
    rows: list[int]
    columns: list[int]
    header: int | None = None
    side: int | None = None
    is_turned: bool = False

    @property
    def turned(self) -> "Block":
        """The block with rows and columns swapped, so that one rule can serve for both."""
        is_turned = not self.is_turned
        return Block(
            self.grid, self.cells.T, self.columns, self.rows, self.side, self.header, is_turned
        )

    @property
    def sample(self) -> "Block":
        return replace(self, rows=self.rows[:SAMPLED_ROWS])

    @property
    def values(self) -> np.ndarray:
        return self.cells[np.ix_(self.rows, self.columns)]

    @property
    def labels(self) -> list[str]:
        return [] if self.side is None else [self.label(row) for row in self.rows]

    @property
    def headings(self) -> list[str]:
        return self.turned.labels

    @property
    def corner(self) -> str:
        return "" if self.side is None else self.heading(self.side)

    @property
    def titles(self) -> list[str]:
        """The texts that stand above the block and its header, the nearest first."""
        top = min(self.rows, default=0) if self.header is None else self.header
        above = self.cells[:top, self.columns][::-1]
        return [as_text(cell) for cell in above.flat if cell != ""]

    def row(self, row: int) -> list[object]:
        return self.cells[row, self.columns].tolist()

    def column(self, column: int) -> list[object]:
        return self.cells[self.rows, column].tolist()

    def label(self, row: int) -> str:
        return "" if self.side is None else as_text(self.cells[row, self.side])

    def heading(self, column: int) -> str:
        return "" if self.header is None else as_text(self.cells[self.header, column])

    def column_headed(self, word: str | None) -> int | None:
        """The first column of the sheet that is headed by this word of ours, if there is one."""
        columns = range(self.cells.shape[1])
        return next((one for one in columns if word and means(self.heading(one), word)), None)

    def place(self, row: int) -> str:
        """Where the user sees a row of the block, such as "row 4" or "column 2"."""
        return f"column {row + 1}" if self.is_turned else f"row {self.grid.rows[row].number}"

    def under(self, header: int) -> "Block":
        """What lies under this row, which becomes the header."""
        return replace(self, header=header, rows=[row for row in self.rows if row > header])

    def beside(self, side: int) -> "Block":
        """The other columns, with this one as their side."""
        return replace(self.without(columns=[side]), side=side)

    def without(self, rows: Collection[int] = (), columns: Collection[int] = ()) -> "Block":
        kept_rows = sorted(set(self.rows).difference(rows))
        kept_columns = sorted(set(self.columns).difference(columns))
        return replace(self, rows=kept_rows, columns=kept_columns)

    def table(self, column_of: Mapping[str, int]) -> Table:
        """The block's rows in some named columns. Its errors name the place that the user sees."""
        grid = self.grid
        columns = {name: self.column(column) for name, column in column_of.items()}
        if not self.is_turned:
            numbers = [grid.rows[row].number for row in self.rows]
            return Table(grid.origin, numbers, columns, grid.delimiter)
        labels = [self.label(row) or f"number {row + 1}" for row in self.rows]
        across = {name: grid.rows[column].number for name, column in column_of.items()}
        numbers = [min(across.values())] * len(labels)
        headers = dict.fromkeys(columns, labels)
        return Table(grid.origin, numbers, columns, grid.delimiter, headers=headers, across=across)

    def with_unused(self, table: Table) -> Table:
        """The table, with every filled cell outside the block listed by its row or its column."""
        if self.is_turned:
            return self.turned.with_unused(table)
        used_rows = {self.header, *self.rows}
        used_columns = {self.side, *self.columns}
        skipped = [row.number for index, row in enumerate(self.grid.rows) if index not in used_rows]
        spare = {}
        for column in range(self.cells.shape[1]):
            heading = self.heading(column)
            if column not in used_columns and (heading or filled(self.column(column))):
                is_usable = heading and heading not in spare
                spare[heading if is_usable else f"number {column + 1}"] = self.column(column)
        return replace(table, spare=spare, skipped=skipped)


def filled(cells: Sequence[object]) -> list[object]:
    return [cell for cell in cells if cell != ""]


def whole_numbers(cells: Sequence[object]) -> list[int]:
    """The cells as whole numbers, or nothing if any is not one."""
    texts = [as_text(cell) for cell in cells]
    are_whole = all(text.isdecimal() and len(text) < 19 for text in texts)
    return [int(text) for text in texts] if are_whole else []


def counts_up(cells: Sequence[object]) -> bool:
    """Whether the cells are consecutive whole numbers."""
    numbers = whole_numbers(cells)
    return bool(numbers) and numbers == list(range(numbers[0], numbers[0] + len(numbers)))


def are_row_numbers(cells: Sequence[object]) -> bool:
    """Whether the cells count up from 0 or from 1."""
    return counts_up(cells) and as_text(cells[0]) in ("0", "1")


def first_word(text: str) -> str:
    """The first word without a plural s: "Part" for "Parts", "Part No." and "Part/Machine"."""
    return re.split(r"[^\w]|s\b", text)[0]


def is_aside(label: str) -> bool:
    """Whether a label says that its row or column holds totals or remarks."""
    return is_total(label) or means(split_unit(label)[0], "remarks")


def is_note(label: str) -> bool:
    """Whether a label names no thing, but a fact about the things, as "area (m²)" does."""
    return is_aside(label) or means(split_unit(label)[0], *_SIDE_NOTES)


def holds_remarks(cells: Sequence[object], is_value: ValueTest) -> bool:
    """Whether most of what a column holds is text that is no value."""
    said = [cell for cell in cells[:SAMPLED_ROWS] if cell not in BLANKS]
    texts = [cell for cell in said if not is_value(cell) and cell not in STRUCK_OUT]
    return len(texts) > sum(map(is_value, said))


def whole_sheet(grid: Grid) -> Block:
    """The block of all cells."""
    width = max(len(row.cells) for row in grid.rows)
    in_order = chain.from_iterable(row.cells for row in padded(grid.rows, width))
    cells = np.fromiter(in_order, dtype=object).reshape(-1, width)
    return Block(grid, cells, list(range(len(cells))), list(range(width)))


def below_titles(sheet: Block, is_value: ValueTest) -> Block:
    """The sheet without its blank margins, and without the rows at its top that hold one text."""

    def is_title(row: int) -> bool:
        first, *others = filled(sheet.row(row))  # a merged cell repeats its text
        return all(other == first for other in others) and not is_value(first)

    block = sheet.without(list(takewhile(is_title, sheet.rows[:-1])))
    used = np.flatnonzero((block.values != "").any(axis=0))
    return replace(block, columns=block.columns[used[0] : used[-1] + 1])


def without_blank_columns(block: Block) -> Block:
    is_blank = (block.values == "").all(axis=0)
    return block.without(columns=np.array(block.columns)[is_blank].tolist())


def without_repeated_header(block: Block) -> Block:
    """Leave out repeats of the header, and refuse a row of a CSV file that is longer than it."""
    if block.is_turned:
        return without_repeated_header(block.turned).turned
    if block.header is None:
        return block
    rows = block.grid.rows
    own_rows = replace(block.grid, rows=[rows[row] for row in (block.header, *block.rows)])
    if (block.side or 0) > max(block.columns, default=0):  # labels on the right need no heading
        own_rows = replace(own_rows, delimiter=None)
    kept = {row.number for row in rows_below(own_rows, 0)}
    return replace(block, rows=[row for row in block.rows if rows[row].number in kept])


def without_notes(block: Block, is_left_out: LineTest) -> Block:
    """Leave out each row and column that fails a test of its label and its cells."""
    for _ in ("rows", "columns"):
        notes = [row for row in block.rows if is_left_out(block.label(row), block.row(row))]
        block = block.without(notes).turned
    return block


def without_last_columns(block: Block, is_left_out: LineTest) -> Block:
    """Like `without_notes`, but only for the columns after the last one that passes."""
    for end in range(len(block.columns), 0, -1):
        column = block.columns[end - 1]
        if not is_left_out(block.heading(column), block.column(column)):
            return replace(block, columns=block.columns[:end])
    return block


def possible_sides(sheet: Block, from_right: int) -> Iterator[Block]:
    """The sheet with each of its first columns as the side, and then with each of its last."""
    sheet = without_blank_columns(sheet)
    columns = sheet.columns
    sizes = (sheet.sample.values != "").sum(axis=0)
    from_left = TITLE_ROWS if sheet.is_turned else SIDES_TRIED
    for index in range(len(columns) - 1)[:from_left]:
        is_margin = sizes[index] < sizes[index + 1] / 2
        if not is_margin:
            yield replace(sheet, side=columns[index], columns=columns[index + 1 :])
    for index in range(1, len(columns))[::-1][:from_right]:
        yield replace(sheet, side=columns[index], columns=columns[:index])


def likeliest_header(block: Block, corner_word: str) -> int | None:
    """The most varied row of text before the numbers, or one labelled with `corner_word`."""
    entries = {row: filled(block.row(row)) for row in block.sample.rows}
    half_full = max(map(len, entries.values()), default=0) / 2
    full = [row for row, cells in entries.items() if len(cells) > half_full]
    full = [row for row in full if not means(block.label(row), "remarks")]
    if not full:
        return None
    of_text = [row for row in full if not any(map(looks_numeric, entries[row]))]
    first_numbers = min(set(full).difference(of_text), default=full[0])

    def merit(row: int) -> tuple[int, bool, bool]:
        label = block.label(row)
        return len(set(entries[row])), means(label, corner_word), label != ""

    early = [row for row in of_text if row < first_numbers or means(block.label(row), corner_word)]
    if not early and counts_up(entries[first_numbers]):
        return full[0]  # the headings are numbers
    return max(early or of_text, key=merit, default=full[0])


def with_evident_labels(block: Block, is_value: ValueTest) -> Block:
    """Take a first row, and a first or last column, as labels if they hold more than values."""
    block = without_blank_columns(block)
    top = block.row(block.rows[0])
    *others, last = filled(top)
    # A lone text at either end may be the label of a row of values.
    ends_in_label = len(top) > 2 and not looks_numeric(last) and all(map(is_value, others))
    if block.grid.has_header or not (ends_in_label or all(map(is_value, top[1:]))):
        block = without_repeated_header(block.under(block.rows[0]))
    asides = [column for column in block.columns[1:] if is_aside(block.heading(column))]
    block = block.without(columns=asides)
    if len(block.columns) > 2 and _starts_before_the_labels(block, is_value):
        block = block.without(columns=block.columns[:1])

    def is_entry(cell: object) -> bool:
        return is_value(cell) or looks_numeric(cell)

    left = block.columns[0]
    headed = [column for column in block.columns[1:] if means(block.heading(column), "name")]
    right = max(headed, default=block.columns[-1])
    on_left = block.column(left)
    on_right = block.column(right)
    if block.grid.has_index or not all(map(is_entry, on_left)):
        return block.beside(left)
    only_values_on_left = all(map(is_value, on_left))
    is_blank_corner = block.header is not None and block.heading(left) == ""
    is_left_headed = is_blank_corner or means(first_word(block.heading(left)), "name", "serial")
    is_right_headed = means(first_word(block.heading(right)), "name")
    are_distinct = len(set(filled(on_right))) == len(on_right)
    names_on_right = are_distinct and (is_right_headed or holds_remarks(on_right, is_entry))
    if names_on_right and (only_values_on_left or not is_left_headed):
        return block.beside(right)
    return block if only_values_on_left else block.beside(left)


def _starts_before_the_labels(block: Block, is_value: ValueTest) -> bool:
    """Whether the first column only counts the rows, or holds one title for all their labels."""
    first = filled(block.column(block.columns[0]))
    second = block.column(block.columns[1])
    if len(set(first)) == 1 and not is_value(first[0]) and len(set(second)) == len(second) > 1:
        return True
    is_headed = means(block.heading(block.columns[1]), "name")
    if not first:
        return is_headed or not any(is_value(cell) or looks_numeric(cell) for cell in second)
    return is_headed and counts_up(first)


def with_known_labels(
    sheet: Block,
    side_names: Sequence[str],
    top_names: Sequence[str],
    group: str | None,
    is_value: ValueTest,
) -> Block | None:
    """The block under the row with most of `top_names`, beside the column with most `side_names`.

    A column headed `group` is never the side. The result is None if either has no such name.
    """
    header = find_header(sheet.grid, top_names).position
    block = sheet.under(header)
    at_side = finder(side_names)
    on_top = finder(top_names)
    named = [column for column in block.columns if on_top(block.heading(column)) is not None]
    others = block.without(columns=named).columns
    group_column = block.column_headed(group)
    others = [one for one in others if one != group_column and not is_total(block.heading(one))]

    def count_names(column: int) -> int:
        return sum(at_side(as_text(cell)) is not None for cell in block.sample.column(column))

    side = max(others, key=count_names, default=None) if named else None
    if side is None or count_names(side) == 0:
        return None
    for column in others if len(named) < len(top_names) else ():
        heading = block.heading(column)
        is_explained = column == side or not heading or is_note(heading)
        if not is_explained and not holds_remarks(block.column(column), is_value):
            where = f"{sheet.grid.origin}, {block.place(header)}, column {heading!r}"
            raise InputError(f"{where}: unknown name; {suggest(heading, top_names)}")

    block = without_repeated_header(replace(block, side=side, columns=named))
    notes = []
    for row, label in zip(block.rows, block.labels):
        before = map(as_text, block.cells[row, :side])  # "Total" may stand among the periods
        if at_side(label) is None and (is_note(label) or any(map(is_aside, before))):
            notes.append(row)
    return block.without(notes)
