"""The forms of a table that gives values to pairs of things, such as flows or distances.

A **list** has a row for each pair. A **chart** has a row and a column for each thing, with the
names along the top, down the side, on both or on neither. Every form is read into the same list.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from layoutlab.core.errors import InputError
from layoutlab.core.phrases import counted, listed
from layoutlab.planner.tables import charts
from layoutlab.planner.tables.chart_names import NameSet, name_sets
from layoutlab.planner.tables.forms import Form
from layoutlab.planner.tables.grids import Grid, Row, without_frame_labels
from layoutlab.planner.tables.header_units import split_unit
from layoutlab.planner.tables.headers import find_header, is_numeric, under_header
from layoutlab.planner.tables.matrices import BLANKS, GRADE, unfold
from layoutlab.planner.tables.numerals import looks_numeric
from layoutlab.planner.tables.table import Table, as_text
from layoutlab.planner.tables.text import finder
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
    return [
        *reader.named_chart_forms(),
        *reader.lists_with_another_value_header(),
        Form("a chart with names on top", partial(reader.plain_chart, charts.TOP), name_both_sides),
        Form(
            "a chart with names at the side",
            partial(reader.plain_chart, charts.SIDE),
            name_both_sides,
        ),
        Form(
            "a chart without names",
            partial(reader.plain_chart, charts.NOWHERE),
            "add a row of names above it",
        ),
        Form("a list of pairs", reader.list_by_position, head_the_list),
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
        rows = [row.cells[1:] for row in grid.rows[1:]]
        return charts.has_empty_diagonal(rows)
    return set(labels) <= set(names)


class _FormReader:
    """Reads one grid in each form. A method returns None if the grid has another shape."""

    def __init__(self, grid: Grid, columns: PairColumns, names: Sequence[str] | None) -> None:
        self.grid = grid
        self.columns = columns
        self.names = names
        self.area = charts.chart_area(grid, columns.is_value)
        self.border = charts.border_roles(self.area, names, is_distance=self._is_distance)

    @property
    def _is_distance(self) -> bool:
        return self.columns.values[0] == "distance"

    def named_chart_forms(self) -> list[Form[Pairs]]:
        """A chart with names on top and at the side: one form for each set of names it may have."""
        confirm = "write 'from' in its top-left cell"
        if not self.border.may_be_names:
            return []
        if self.names is not None:
            read = partial(self._chart, self.grid, NameSet(tuple(self.names)))
            return [Form("a chart with names", read, confirm)]
        forms = []
        for found in name_sets(self.grid, self.columns.is_value):
            read = partial(self._chart, self.grid, found)
            description = f"a chart of {listed(found.names, 6)}"
            forms.append(Form(description, read, found.how_to_confirm or confirm))
        return forms

    def plain_chart(self, names_stand: str) -> Pairs | None:
        """A square of values that has names on one side only, or none."""
        if names_stand == charts.NOWHERE and not self.border.may_be_values:
            return None
        square = charts.square_in(self.area, names_stand)
        if square is None:
            return None
        size = len(square.rows)
        labels = square.labels or self.names or [str(number + 1) for number in range(size)]
        if len(labels) != size:
            cause = f"a matrix without names needs {len(labels)} rows and columns, and has {size}"
            raise InputError(f"{self.grid.origin}: {cause}")

        header = Row(square.header_number, ["", *labels])
        rows = [Row(row.number, [label, *row.cells]) for label, row in zip(labels, square.rows)]
        labelled = replace(self.grid, rows=[header, *rows])
        pairs = self._chart(labelled, NameSet(tuple(self.names or labels)))
        if pairs is None:
            return None
        table = replace(pairs.table, spare=self.area.spare, skipped=self.area.skipped)
        return replace(pairs, table=table, has_names=names_stand != charts.NOWHERE)

    def _chart(self, grid: Grid, found: NameSet) -> Pairs | None:
        names = found.names
        if charts.starts_among_values(grid, names):
            return None
        ends = self.columns.ends
        value = self.columns.values[0]
        table = unfold(grid, ends, value, (names, names), self.columns.group, found.left_out)
        if table is None:
            return None
        self._check_values(table)
        return Pairs(table, ends, charts.order_on_top(grid, names), doubts=list(found.doubts))

    def _check_values(self, table: Table) -> None:
        column = self.columns.values[0]
        for row, cell in enumerate(table.cells(column)):
            if not self.columns.is_value(cell):
                grades = dict.fromkeys("AEIOUX", 0.0) if self.columns.takes_grades else None
                table.subset([row]).numbers(column, letters=grades)  # it knows the exact cause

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
        below = self.grid.rows[at + 1 :]
        for position, cell in enumerate(self.grid.rows[at].cells):
            if as_text(cell).casefold() in ("a", "b"):
                cells = [row.cells[position] for row in below if position < len(row.cells)]
                if not self._are_names(cells):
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
        if self._is_distance or self.columns.takes_grades:
            last_resort = []
        return amounts or unexplained or last_resort

    def list_by_position(self) -> Pairs | None:
        """Three columns under a header that we do not know, or under none."""
        rows = self.area.all_columns
        if len(self.columns.values) > 1 or not rows or len(rows[0].cells) != 3:
            return None
        has_header = not self.columns.is_value(rows[0].cells[2])
        body = rows[1:] if has_header else rows
        cells_at = [[row.cells[position] for row in body] for position in range(3)]
        if not body or not self._may_be_list(cells_at, rows[0].cells if has_header else None):
            return None

        wanted = [*self.columns.ends, self.columns.values[0]]
        labels = [as_text(cell) for cell in rows[0].cells] if has_header else ["1", "2", "3"]
        table = Table(
            self.grid.origin,
            [row.number for row in body],
            dict(zip(wanted, cells_at)),
            self.grid.delimiter,
            headers={column: [label] * len(body) for column, label in zip(wanted, labels)},
            skipped=self.area.skipped,
            units={wanted[2]: split_unit(labels[2])[1]},
        )
        if self.names is not None:
            for end in self.columns.ends:
                table.indices(end, self.names)
        self._check_values(table)
        header = f"the unknown header {listed(labels)}" if has_header else "no header"
        doubt = f"{self.grid.origin}: has {header}, so its columns are read as {listed(wanted)}"
        return Pairs(table, self.columns.ends, doubts=[doubt])

    def _may_be_list(self, cells_at: list[list[object]], header: list[object] | None) -> bool:
        sources, targets, values = cells_at
        if any(cell in BLANKS for cell in sources + targets):
            return False
        if not any(map(self.columns.is_value, values)):
            return False
        if is_numeric(sources) != is_numeric(targets):
            return False
        if header is None:
            return len(sources) != 3 or not is_numeric(sources)  # 3 × 3 numbers are a chart
        if any(cell == "" or looks_numeric(cell) for cell in header):
            return False
        is_for_another_form = any(means(as_text(cell), *_NOT_THE_VALUE) for cell in header[:2])
        if is_for_another_form or means(as_text(header[2]), "period", "serial"):
            return False
        if find_header(self.grid, self.columns.ends).matches == len(self.columns.ends):
            return False  # its header tells which end is which
        return self._are_names(sources) and self._are_names(targets)
