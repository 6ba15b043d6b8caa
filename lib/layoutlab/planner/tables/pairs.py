"""The forms of a table that gives values to pairs of things, such as flows or distances.

A **list** has a row for each pair. A **chart** has a row and a column for each thing, with the
names along the top, down the side, on both or on neither. Every form is read into the same list.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from layoutlab.core.errors import InputError
from layoutlab.core.phrases import counted, listed
from layoutlab.planner.tables import charts, layout
from layoutlab.planner.tables.charts import NameSet
from layoutlab.planner.tables.closeness import GRADE
from layoutlab.planner.tables.forms import Form
from layoutlab.planner.tables.grids import Grid, without_frame_labels
from layoutlab.planner.tables.header_units import split_unit
from layoutlab.planner.tables.headers import find_header, is_numeric, under_header
from layoutlab.planner.tables.layout import BLANKS, Block
from layoutlab.planner.tables.numerals import looks_numeric
from layoutlab.planner.tables.table import Table, as_text
from layoutlab.planner.tables.text import finder, name_key
from layoutlab.planner.tables.words import means

# A column of numbers under one of these is not a pair's value, unless our own header says so.
_NOT_THE_VALUE = (
    *("serial", "total", "remarks", "period", "product"),
    *("flow", "unit_cost", "distance", "closeness"),
)


@dataclass(frozen=True)
class PairColumns:
    """The columns that a reader wants from a table of pairs.

    Attributes:
        ends: The two columns of names, such as ("from", "to").
        values: The columns of values. A chart fills the first. If there are several, none is
            required.
        group: An optional column, such as "period", that tells stacked charts apart.
        extras: Other optional columns of a list.
        takes_grades: Whether a value may be a letter of a relationship chart.
    """

    ends: tuple[str, str]
    values: Sequence[str]
    group: str | None = None
    extras: Sequence[str] = ()
    takes_grades: bool = False

    @property
    def optional(self) -> list[str]:
        """The columns that a list may lack."""
        columns = list(self.values) if len(self.values) > 1 else []
        if self.group:
            columns.append(self.group)
        return [*columns, *self.extras]

    @property
    def expected(self) -> str:
        """What to ask for when a table has none of the forms."""
        return (
            f"the columns {self.ends[0]}, {self.ends[1]} and {self.values[0]}, or a square "
            "matrix with an empty diagonal and the same names, if any, on top and at the side"
        )

    def is_value(self, cell: object) -> bool:
        """Whether a cell can be the value of a pair."""
        if self.takes_grades and isinstance(cell, str) and GRADE.fullmatch(cell):
            return True
        return looks_numeric(cell)


@dataclass(frozen=True)
class Pairs:
    """A table of pairs, read in one form.

    Attributes:
        table: A row for each pair that has a value.
        ends: Its two columns of names.
        chart_names: The names along a chart, in its order. A list has none.
        has_names: False for a chart whose rows and columns are only counted.
        doubts: What was assumed in reading it so, to be given as warnings.
    """

    table: Table
    ends: tuple[str, str]
    chart_names: tuple[str, ...] = ()
    has_names: bool = True
    doubts: list[str] = field(default_factory=list)

    @property
    def meaning(self) -> object:
        """The names and the values."""
        columns = {name: list(map(as_text, cells)) for name, cells in self.table.columns.items()}
        return self.chart_names, columns

    @property
    def extent(self) -> str | None:
        """How the notes describe a chart."""
        if not self.chart_names:
            return None
        values = counted(len(self.table), "value")
        if self.has_names:
            return f"a matrix of {values}"
        return f"a matrix of {values} without names, in the order {listed(self.chart_names, 4)}"

    def names(self, warn: Callable[[str], None]) -> tuple[str, ...]:
        """The things that the table is about, in the order in which they first appear."""
        return self.chart_names or self.table.mentioned(*self.ends, warn=warn)


def pair_forms(grid: Grid, columns: PairColumns, names: Sequence[str] | None) -> list[Form[Pairs]]:
    """The forms that a table of pairs may have. `names` is None if no other table lists them."""
    if find_header(grid, [*columns.ends, *columns.values]).matches > len(columns.ends):
        return [Form("a list", partial(_headed_list, grid, columns))]  # its header says so

    if grid.is_numbered and not _frame_labels_are_names(grid, names):
        grid = without_frame_labels(grid)
    reader = _FormReader(grid, columns, names)
    head_the_list = f"head its columns {', '.join([*columns.ends, columns.values[0]])}"
    name_both_sides = "write the names on top and at the side, and 'from' in the corner"
    on_top = partial(reader.plain_chart, reader.square.under(reader.square.rows[0]))
    at_side = partial(reader.plain_chart, reader.square.beside(reader.square.columns[0]))
    return [
        *reader.named_chart_forms(),
        *reader.lists_with_another_value_header(),
        Form("a chart with names on top", on_top, name_both_sides),
        Form("a chart with names at the side", at_side, name_both_sides),
        Form("a chart without names", reader.chart_without_names, "add a row of names above it"),
        Form("a list of pairs", reader.list_by_position, head_the_list),
        Form("a chart of another size or with other names", reader.refuse_other_chart),
    ]


def _headed_list(grid: Grid, columns: PairColumns) -> Pairs:
    required = [*columns.ends, *(name for name in columns.values if name not in columns.optional)]
    return Pairs(under_header(grid, required, columns.optional), columns.ends)


def _frame_labels_are_names(grid: Grid, names: Sequence[str] | None) -> bool:
    """Whether pandas' own labels 0, 1, 2 … of a square DataFrame serve as the names."""
    if not grid.has_index:
        return False
    labels = [as_text(cell) for cell in grid.rows[0].cells[1:]]
    if names is None:
        return charts.has_empty_diagonal(layout.whole_sheet(grid).cells[1:, 1:])
    return set(labels) <= set(names)


class _FormReader:
    """Reads one grid in each form. A method returns None if the grid has another shape."""

    def __init__(self, grid: Grid, columns: PairColumns, names: Sequence[str] | None) -> None:
        self.grid = grid
        self.columns = columns
        self.names = names
        self.is_distance = columns.values[0] == "distance"
        self.sheet = layout.whole_sheet(grid)
        self.area = layout.below_titles(self.sheet, self._is_entry)
        headed = layout.without_last_columns(self.area.under(self.area.rows[0]), self._is_remark)
        self.square = replace(self.area, columns=headed.columns)
        self.bordered = headed.beside(headed.columns[0])
        self.border = charts.border_roles(self.bordered, names, self.is_distance)

    def _is_entry(self, cell: object) -> bool:
        return self.columns.is_value(cell) or charts.is_nothing(cell)

    def _is_remark(self, heading: str, cells: list[object]) -> bool:
        return layout.is_note(heading) or layout.holds_remarks(cells, self.columns.is_value)

    def _are_strangers(self, labels: Sequence[object]) -> bool:
        """Whether another table lists the names, and none of these labels is among them."""
        find = finder(self.names or ())
        return bool(self.names and labels) and all(find(as_text(one)) is None for one in labels)

    def named_chart_forms(self) -> list[Form[Pairs]]:
        """A chart with names on top and at the side: one form for each set of names it may have."""
        if not self.border.may_be_names:
            return []
        if self.names is None:
            name_sets = charts.name_sets(self.sheet, self.columns.is_value)
        else:
            name_sets = [NameSet(tuple(self.names))]
        forms = []
        for found in name_sets:
            description = f"a chart of {listed(found.names, 6)}"
            forms.append(Form(description, partial(self._named_chart, found), found.how_to_confirm))
        return forms

    def _named_chart(self, found: NameSet) -> Pairs | None:
        names = found.names
        columns = self.columns
        block = layout.with_known_labels(self.sheet, names, names, columns.group, columns.is_value)
        if block is None or charts.starts_among_values(block, names):
            return None
        block = block.without([row for row in block.rows if block.label(row) in found.left_out])
        return replace(self._unfolded(block, names), doubts=list(found.doubts))

    def chart_without_names(self) -> Pairs | None:
        return self.plain_chart(self.square) if self.border.may_be_values else None

    def plain_chart(self, block: Block) -> Pairs | None:
        """A square of values that has names on one side only, or none."""
        labels = block.labels or block.headings
        if not charts.has_empty_diagonal(block.values) or self._are_strangers(labels):
            return None
        are_distinct = len(set(map(name_key, labels))) == len(labels)
        if not are_distinct or any(label in BLANKS for label in labels):
            return None
        size = len(block.rows)
        names = self.names or labels or [str(number + 1) for number in range(size)]
        if not labels and len(names) != size:
            return None
        return replace(self._unfolded(block, names), has_names=bool(labels))

    def _unfolded(self, block: Block, names: Sequence[str]) -> Pairs:
        ends = self.columns.ends
        value = self.columns.values[0]
        table = charts.unfold(block, ends, value, (names, names), self.columns.group)
        self._check_values(table)
        indices = map(finder(names), block.headings or block.labels)
        on_top = dict.fromkeys(names[index] for index in indices if index is not None)
        return Pairs(table, ends, tuple(on_top if len(on_top) == len(names) else names))

    def _check_values(self, table: Table) -> None:
        column = self.columns.values[0]
        for row, cell in enumerate(table.cells(column)):
            if not self.columns.is_value(cell):
                grades = dict.fromkeys("AEIOUX", 0.0) if self.columns.takes_grades else None
                table.subset([row]).numbers(column, letters=grades)  # it knows the exact cause

    def refuse_other_chart(self) -> None:
        """Say how a block of values differs from the chart that is wanted, in case no form fits."""
        block = self.bordered
        if not self.border.may_be_names or block.labels != block.headings:
            block = layout.with_evident_labels(self.area, self._is_entry)
        height, width = len(block.rows), len(block.columns)
        labels = block.labels or block.headings
        is_list = block.header is not None and height != width
        if is_list or width < 2 or not all(map(self._is_entry, block.sample.values.flat)):
            return
        found = f"{self.grid.origin}: found {counted(height, 'row')} and {width} columns of values"
        found += f", labelled {listed(labels, 6)}" if labels else " without names"
        names = listed(self.names or (), 6)
        if self._are_strangers(labels):
            raise InputError(f"{found}; expected the same names as in the other tables: {names}")
        square = f"{len(self.names)} of each, for {names}" if self.names else "as many of each"
        raise InputError(f"{found}; expected {square}, with 0, a dash or a blank on the diagonal")

    def lists_with_another_value_header(self) -> list[Form[Pairs]]:
        """A list such as from, to, volume: one form for each column that may hold the values."""
        ends = self.columns.ends
        header = find_header(self.grid, ends)
        header_cells = self.grid.rows[header.position].cells
        if header.matches < len(ends) or any(map(looks_numeric, header_cells)):
            return []
        if self._is_chart_of_a_and_b(header.position):
            return []

        def read(label: str | None) -> Pairs:
            value = self.columns.values[0]
            aliases = {value: label} if label else {}
            extras = [name for name in self.columns.optional if name != value]
            return Pairs(under_header(self.grid, [*ends, value], extras, aliases), ends)

        labels = self._possible_value_headers()
        if not labels or len(self.columns.values) > 1:
            return [Form("a list", partial(_headed_list, self.grid, self.columns))]
        confirm = f"head that column {self.columns.values[0]!r}"
        return [
            Form(f"a list with its values under {label!r}", partial(read, label), confirm)
            for label in labels
        ]

    def _is_chart_of_a_and_b(self, at: int) -> bool:
        """The headers a and b mean from and to, unless they are names on top of a chart."""
        block = self.sheet.under(at)
        for column in block.columns:
            is_a_or_b = block.heading(column).casefold() in ("a", "b")
            if is_a_or_b and not self._are_names(block.column(column)):
                return True
        return False

    def _are_names(self, cells: Sequence[object]) -> bool:
        """Whether a column surely holds names: known ones, or else text that is no value."""
        if any(cell in BLANKS for cell in cells):
            return False
        if self.names is not None:
            find = finder(self.names)
            if all(find(as_text(cell)) is not None for cell in cells):
                return True
        return not all(map(self.columns.is_value, cells))

    def _possible_value_headers(self) -> list[str]:
        try:
            spare = under_header(self.grid, self.columns.ends, ()).spare
        except InputError:  # such as a row that is too long, which reading the list will report
            return []
        labels = []
        for label, cells in spare.items():
            is_graded = self.columns.takes_grades and all(map(self.columns.is_value, cells))
            if is_numeric(cells) or is_graded:
                labels.append(label)

        def is_headed(label: str, *words: str) -> bool:
            return means(split_unit(label)[0], *words)

        unexplained = [label for label in labels if not is_headed(label, *_NOT_THE_VALUE)]
        amounts = [label for label in unexplained if is_headed(label, "amount")]
        # As the only column of numbers, a flow or a cost is what the pair weighs.
        last_resort = [label for label in labels if is_headed(label, "flow", "unit_cost")]
        if self.is_distance or self.columns.takes_grades:
            last_resort = []
        return amounts or unexplained or last_resort

    def list_by_position(self) -> Pairs | None:
        """Three columns under a header that we do not know, or under none."""
        block = self.area
        if len(self.columns.values) > 1 or len(block.columns) != 3:
            return None
        if not self.columns.is_value(block.row(block.rows[0])[2]):
            block = block.under(block.rows[0])
        if not block.rows or not self._may_be_list(block):
            return None

        wanted = [*self.columns.ends, self.columns.values[0]]
        labels = block.headings or ["1", "2", "3"]
        table = replace(
            block.with_unused(block.table(dict(zip(wanted, block.columns)))),
            headers={column: [label] * len(block.rows) for column, label in zip(wanted, labels)},
            units={wanted[2]: split_unit(labels[2])[1]},
        )
        if self.names is not None:
            for end in self.columns.ends:
                table.indices(end, self.names)
        self._check_values(table)
        header = f"the unknown header {listed(labels)}" if block.headings else "no header"
        doubt = f"{self.grid.origin}: has {header}, so its columns are read as {listed(wanted)}"
        return Pairs(table, self.columns.ends, doubts=[doubt])

    def _may_be_list(self, block: Block) -> bool:
        sources, targets, values = map(block.column, block.columns)
        header = block.headings
        if any(cell in BLANKS for cell in sources + targets):
            return False
        if is_numeric(sources) and self._are_strangers(sources):
            return False
        if not any(map(self.columns.is_value, values)):
            return False
        if is_numeric(sources) != is_numeric(targets):
            return False
        if not header:
            return len(sources) != 3 or not is_numeric(sources)  # 3 × 3 numbers are a chart
        if any(cell == "" or looks_numeric(cell) for cell in header):
            return False
        is_for_another_form = any(means(cell, *_NOT_THE_VALUE) for cell in header[:2])
        if is_for_another_form or means(header[2], "period", "serial"):
            return False
        if find_header(self.grid, self.columns.ends).matches == len(self.columns.ends):
            return False  # its header tells which end is which
        return self._are_names(sources) and self._are_names(targets)
