"""Routing sheets: the machines that each part visits, in order, and the demand for the part.

A sheet may have a row for each step, a column for each step, or a whole route such as A-C-D in one
cell. Every form is read into the same list of routes.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from layoutlab.core.errors import InputError
from layoutlab.core.phrases import counted
from layoutlab.planner.tables.forms import Form
from layoutlab.planner.tables.grids import Grid, Row
from layoutlab.planner.tables.header_units import split_unit
from layoutlab.planner.tables.headers import (
    TITLE_ROWS,
    is_numeric,
    label_of,
    padded,
    refuse_long_rows,
)
from layoutlab.planner.tables.layout import BLANKS
from layoutlab.planner.tables.numerals import looks_numeric
from layoutlab.planner.tables.route_text import possible_separators, split_route
from layoutlab.planner.tables.table import Table, as_text
from layoutlab.planner.tables.text import ascii_digits, name_key
from layoutlab.planner.tables.totals import is_total
from layoutlab.planner.tables.words import means

EXPECTED = (
    "a routing sheet: the column part, and then either step and machine, or step 1, step 2 and so "
    "on, or a route such as A-C-D"
)
_STEP_WORD = "step|op|opn|oper|operation|process|stage|seq|sequence|مرحله|عملیات"
_STEP_HEADER = re.compile(
    rf"(?:{_STEP_WORD})[\s_.#-]*(\d+)|(\d+)(?:st|nd|rd|th)(?:\s*(?:{_STEP_WORD}|machine))?",
    re.IGNORECASE,
)
_PARTS_OF_A_YEAR = ("name of a season", "name of a quarter", "name of a month")
_NUMBERED = re.compile(r"(.*?)[\s_.#(-]*(\d+)\)?")  # such as "time 2" or "demand (2025)"
# Our name for each column that any form may have, and the words that may head it.
_EXTRA_COLUMNS = {
    "demand": ("demand", "amount", "flow"),
    "period": ("season",),
    "time": ("time",),
    "time_low": ("time_low",),
    "time_high": ("time_high",),
    "unit_cost": ("unit_cost",),
    "units_per_load": ("units_per_load",),
}


@dataclass(frozen=True)
class Routings:
    """A routing sheet, read in one form.

    Attributes:
        steps: A row for each step, with the columns part and machine. It also has those of demand,
            period, time, unit_cost and units_per_load that the sheet gives.
        routes: For each route, its rows of `steps` in the order of the visits.
        form: How the notes describe the sheet's form.
        demand_by_period: The columns of `steps` that hold one period's demand each, in order.
    """

    steps: Table
    routes: list[list[int]]
    form: str
    demand_by_period: list[str] = field(default_factory=list)

    has_names = True  # unlike some charts

    @property
    def meaning(self) -> object:
        """The machines along each route."""
        machines = self.steps.cells("machine")
        return [[as_text(machines[row]) for row in route] for route in self.routes]

    @property
    def extent(self) -> str:
        """How the notes describe the sheet."""
        return f"{counted(len(self.routes), 'route')}, {self.form}"

    def names(self, warn: Callable[[str], None]) -> tuple[str, ...]:
        """The machines, in the order in which they first appear."""
        return self.steps.mentioned("machine", warn=warn)


class _Step(NamedTuple):
    """One visit to a machine, and where the sheet says so."""

    row: Row
    machine: object
    header: str
    time: object = ""


def is_step_header(text: str) -> bool:
    """Whether a header is one such as "Step 1", "op2" or "3rd operation"."""
    return _step_number(text) is not None


def is_season(header: str) -> bool:
    """Whether a header names a part of the year, such as "Jan", "Q2" or "loads summer"."""
    words = re.findall(r"\w+", split_unit(header)[0].replace("_", " "))
    others = [
        word for word in words if not means(word, "demand", "amount") and not word.isdecimal()
    ]
    return len(others) == 1 and means(others[0], *_PARTS_OF_A_YEAR)


def _step_number(text: str) -> int | None:
    match = _STEP_HEADER.fullmatch(ascii_digits(text))
    return int(match[1] or match[2]) if match else None


def routing_forms(
    grid: Grid, machines: Sequence[str] | None, counts_loads: bool = False
) -> list[Form[Routings]]:
    """The forms that a routing sheet may have. `machines` is None if no other table lists them.

    With `counts_loads`, a column of loads is the demand even beside a column of pieces.
    """
    sheet = _find_sheet(grid, machines, counts_loads)
    if sheet is None:
        return []
    return [
        Form(
            "a routing sheet with a row for each step", sheet.row_for_each_step, "delete the rest"
        ),
        Form(
            "a routing sheet with a column for each step",
            sheet.column_for_each_step,
            "head the columns step 1, step 2 and so on",
        ),
        *sheet.route_in_one_cell_forms(),
    ]


def _find_sheet(
    grid: Grid, machines: Sequence[str] | None, counts_loads: bool
) -> "_RoutingSheet | None":
    """The sheet under the first row that heads a column of parts, or that numbers the steps."""
    for at, row in enumerate(grid.rows[:TITLE_ROWS]):
        header = [as_text(cell) for cell in row.cells]
        if len(set(header) - {""}) < 2:
            continue  # a title
        names = [split_unit(text)[0] for text in header]
        long_names = [name for name in names if len(name) > 1]  # as a and b may be machines
        if all(any(means(name, end) for name in long_names) for end in ("from", "to")):
            return None  # a list of flows
        parts = [position for position, name in enumerate(names) if means(name, "product")]
        has_steps = sum(map(is_step_header, header)) > 1
        has_route = any(means(name, "route") for name in names[1:])
        if parts or has_steps or has_route:
            if _is_chart(header, grid.rows[at + 1 : at + TITLE_ROWS]):
                return None
            return _RoutingSheet(grid, at, parts[0] if parts else None, machines, counts_loads)
    return None


def _is_chart(header: list[str], below: list[Row]) -> bool:
    """Whether the header is the top of a from–to chart, whose departments may be called Parts."""
    on_top = {text for text in header if text and not looks_numeric(text)}
    without_repeats = [row for row in below if list(map(as_text, row.cells)) != header]
    columns = zip(*(row.cells for row in padded(without_repeats, len(header))))
    return any(len(on_top & set(map(as_text, column))) > 1 for column in columns)


class _RoutingSheet:
    """Reads one grid in each form. A method returns None if the grid has another shape."""

    def __init__(
        self,
        grid: Grid,
        at: int,
        part_column: int | None,
        machines: Sequence[str] | None,
        counts_loads: bool,
    ) -> None:
        self.grid = grid
        self.at = at
        self.machines = machines
        self.counts_loads = counts_loads
        width = max(len(row.cells) for row in grid.rows[at:])
        header_row, *below = padded(grid.rows[at:], width)
        self.header = [as_text(cell) for cell in header_row.cells]
        self.has_part_header = part_column is not None
        if part_column is None:
            filled = [any(row.cells[position] != "" for row in below) for position in range(width)]
            part_column = filled.index(True) if any(filled) else 0
        self.part_column = part_column
        labels = [part_column, *self._headed("season")]
        self.body = [
            row
            for row in below
            if row.cells != header_row.cells
            and not any(is_total(as_text(row.cells[position])) for position in labels)
        ]

    def _headed(self, *words: str) -> list[int]:
        """The positions headed by any of these words, in the order of the words."""
        positions = []
        for word in words:
            for position, text in enumerate(self.header):
                is_match = means(text, word) or means(split_unit(text)[0], word)
                if is_match and position != self.part_column and position not in positions:
                    positions.append(position)
        return positions

    def _numbered(self, *words: str) -> list[int]:
        """The positions headed by one of these words and a number, in the order of the numbers."""
        number_at = {}
        for position, text in enumerate(self.header):
            match = _NUMBERED.fullmatch(ascii_digits(text))
            if match and means(match[1], *words):
                number_at[position] = int(match[2])
        return sorted(number_at, key=lambda position: number_at[position])

    def _cells(self, position: int) -> list[object]:
        return [row.cells[position] for row in self.body]

    def _has_a_number(self, position: int) -> bool:
        """One number is enough, so that a faulty cell is reported and its column not dropped."""
        return any(map(looks_numeric, self._cells(position)))

    def _column(self, position: int) -> Table:
        """One column as a table of its own, so that its errors name the place."""
        label = label_of(self.header, position)
        numbers = [row.number for row in self.body]
        return Table(self.grid.origin, numbers, {label: self._cells(position)}, self.grid.delimiter)

    def row_for_each_step(self) -> Routings | None:
        """The columns part and machine. A blank part continues the one above."""
        machine_columns = self._headed("machine", "station")
        if not self.has_part_header or not machine_columns:
            return None
        refuse_long_rows(self.grid, self.at)
        machine_column = machine_columns[0]
        order_columns = [
            position for position in self._headed("step") if self._has_a_number(position)
        ]
        period_columns = self._headed("season")

        steps = []
        routes: dict[tuple[str, ...], list[int]] = {}
        part: object = ""
        for index, row in enumerate(self.body):
            cells = list(row.cells)
            part = cells[self.part_column] if cells[self.part_column] != "" else part
            cells[self.part_column] = part
            machine = cells[machine_column]
            steps.append(_Step(Row(row.number, cells), machine, self.header[machine_column]))
            key = [as_text(cells[position]) for position in (self.part_column, *period_columns)]
            routes.setdefault(tuple(map(name_key, key)), []).append(index)

        if all(len(route) == 1 for route in routes.values()):
            raise InputError(f"{self.grid.origin}: no part moves from one machine to another")
        if order_columns:
            self._sort_by_step(list(routes.values()), order_columns[0])
        used = [machine_column, *order_columns[:1]]
        return self._routings(steps, list(routes.values()), used, "a row for each step")

    def _sort_by_step(self, routes: list[list[int]], position: int) -> None:
        table = self._column(position)
        label = label_of(self.header, position)
        numbers = table.numbers(label)
        for route in routes:
            table.subset(route).distinct(numbers[route].tolist(), label, "step of a part")
            route.sort(key=lambda row: numbers[row])

    def column_for_each_step(self) -> Routings | None:
        """Columns headed step 1, step 2 and so on, in which a short route leaves blanks."""
        positions = self._step_columns()
        if len(positions) < 2:
            return None
        if self.header[positions[-1]]:  # else the route runs on beyond the header
            refuse_long_rows(self.grid, self.at)
        cells = [[row.cells[position] for position in positions] for row in self.body]
        fillers = (*BLANKS, "0") if self._pads_with_zeros(cells) else BLANKS
        time_columns = self._numbered("time")
        if len(time_columns) != len(positions):
            time_columns = []

        routes = []
        for row in self.body:
            route = []
            for index, position in enumerate(positions):
                machine = row.cells[position]
                time = row.cells[time_columns[index]] if time_columns else ""
                if as_text(machine) not in fillers:
                    route.append(_Step(row, machine, label_of(self.header, position), time))
            routes.append(route)
        return self._routings_by_row(routes, positions + time_columns, "a column for each step")

    def _step_columns(self) -> list[int]:
        number_at = {position: _step_number(text) for position, text in enumerate(self.header)}
        numbered = [position for position, number in number_at.items() if number is not None]
        if len(numbered) > 1:
            return sorted(numbered, key=lambda position: number_at[position] or 0)

        for first in self._headed("route"):  # one header, perhaps merged, over all the steps
            last = first
            while last + 1 < len(self.header) and self.header[last + 1] in ("", self.header[first]):
                last += 1
            if any(
                cell != ""
                for position in range(first + 1, last + 1)
                for cell in self._cells(position)
            ):
                return list(range(first, last + 1))

        counting = [position for position, text in enumerate(self.header) if text.isdecimal()]
        counts_up = [int(self.header[position]) for position in counting] == list(
            range(1, len(counting) + 1)
        )
        if self.has_part_header and counts_up and self._are_filled_from_the_left(counting):
            return counting
        return []

    def _are_filled_from_the_left(self, positions: list[int]) -> bool:
        for row in self.body:
            is_empty = [as_text(row.cells[position]) in (*BLANKS, "0") for position in positions]
            if any(left and not right for left, right in pairwise(is_empty)):
                return False
        return True

    def _pads_with_zeros(self, cells: list[list[object]]) -> bool:
        """Whether 0 means "no step". It is a machine if we know one, or if a step follows it."""
        if self.machines is not None:
            return "0" not in self.machines
        for route in cells:
            texts = [as_text(cell) for cell in route]
            if any(left == "0" and right != "0" for left, right in pairwise(texts)):
                return False
        return True

    def route_in_one_cell_forms(self) -> list[Form[Routings]]:
        """One form for each column that may hold routes, and each way to split them."""
        parts = self._cells(self.part_column)
        has_row_for_each_step = "" in parts or len(set(parts)) < len(parts)
        if self._headed("machine", "station") and has_row_for_each_step:
            return []
        if len(self._step_columns()) > 1 or not self.body:
            return []
        positions = self._headed("route")
        if not positions and self.has_part_header:
            positions = [
                position
                for position in range(len(self.header))
                if position != self.part_column and self._looks_like_routes(position)
            ]
        forms = []
        for position in positions:
            texts = [as_text(cell) for cell in self._cells(position)]
            for separator in possible_separators(texts, self.machines):
                example = split_route(max(texts, key=len), separator)
                description = f"a routing sheet with a route through {', '.join(example)}"
                confirm = f"write that route as {' > '.join(example)}, and the others likewise"
                read = partial(self._route_in_one_cell, position, separator)
                forms.append(Form(description, read, confirm))
        return forms

    def _looks_like_routes(self, position: int) -> bool:
        cells = self._cells(position)
        if means(self.header[position], "remarks", "time"):
            return False
        routes = [cell for cell in cells if re.search(r"\w\s*(-+>?|[–→>,;])\s*\w", str(cell))]
        return not is_numeric(cells) and len(routes) > len(cells) / 2

    def _route_in_one_cell(self, position: int, separator: str) -> Routings:
        refuse_long_rows(self.grid, self.at)
        label = label_of(self.header, position)
        column = self._column(position)
        time_columns = self._headed("time")[:1]
        routes = []
        for index, (row, text) in enumerate(zip(self.body, column.texts(label))):
            machines = split_route(text, separator)
            times: Sequence[object] = [""] * len(machines)
            if time_columns:
                times = split_route(as_text(row.cells[time_columns[0]]), r"[-–>→;|\s]+|, ")
            if len(times) != len(machines):  # such as one time for the whole route
                time_columns = []
                times = [""] * len(machines)
            if not machines:
                column.fail(index, label, "the route is empty")
            routes.append([_Step(row, name, label, time) for name, time in zip(machines, times)])
        if all(len(route) == 1 for route in routes):
            column.fail(0, label, "no route has two steps; write a route as A-C-D")
        if not time_columns:
            routes = [[step._replace(time="") for step in route] for route in routes]
        return self._routings_by_row(routes, [position, *time_columns], "each in one cell")

    def _routings_by_row(self, routes: list[list[_Step]], used: list[int], form: str) -> Routings:
        """Join routes that each come from one row of the sheet."""
        steps: list[_Step] = []
        rows_of_routes = []
        for route in filter(None, routes):
            rows_of_routes.append(list(range(len(steps), len(steps) + len(route))))
            steps += route
        return self._routings(steps, rows_of_routes, used, form, has_time_column=False)

    def _routings(
        self,
        steps: list[_Step],
        routes: list[list[int]],
        used: list[int],
        form: str,
        has_time_column: bool = True,
    ) -> Routings:
        """Add the columns that all forms share, and check the names."""
        positions = {"part": self.part_column} | self._extra_columns(used, has_time_column)
        by_period = self._numbered("demand", "amount", "season")
        by_period = by_period or [at for at, text in enumerate(self.header) if is_season(text)]
        by_period = [position for position in by_period if position not in used]
        if len(by_period) > 1:
            positions.pop("demand", None)
            positions |= {f"demand {self.header[position]}": position for position in by_period}

        columns = {"machine": [step.machine for step in steps]}
        headers = {"machine": [step.header for step in steps]}
        units = {}
        if any(step.time != "" for step in steps):
            columns["time"] = [step.time for step in steps]
            units["time"] = split_unit(self.header[used[-1]])[1]
        for column, position in positions.items():
            columns[column] = [step.row.cells[position] for step in steps]
            headers[column] = [label_of(self.header, position)] * len(steps)
            units[column] = split_unit(self.header[position])[1]

        spare = {}
        for position in range(len(self.header)):
            is_used = position in used or position in positions.values()
            if not is_used and any(cell != "" for cell in self._cells(position)):
                spare[label_of(self.header, position)] = self._cells(position)
        header_cells = self.grid.rows[self.at].cells
        read_rows = {step.row.number for step in steps}
        read_rows |= {row.number for row in self.grid.rows if row.cells == header_cells}
        table = Table(
            self.grid.origin,
            [step.row.number for step in steps],
            columns,
            self.grid.delimiter,
            headers=headers,
            spare=spare,
            skipped=[row.number for row in self.grid.rows if row.number not in read_rows],
            units=units,
        )
        self._check_names(table)
        period_columns = [column for column in positions if column.startswith("demand ")]
        return Routings(table, routes, form, period_columns)

    def _extra_columns(self, used: list[int], has_time_column: bool) -> dict[str, int]:
        positions = {}
        for column, words in _EXTRA_COLUMNS.items():
            found = [position for position in self._headed(*words) if position not in used]
            if column != "period":
                found = [position for position in found if self._has_a_number(position)]
            if column == "demand" and self.counts_loads:
                loads = [position for position in self._headed("loads") if position in found]
                found = loads or found
            if column.startswith("time") and not has_time_column:
                continue
            is_ours = bool(found) and means(self.header[found[0]], words[0])
            if len(found) > 1 and not is_ours and not self._numbered(*words):
                both = " and ".join(repr(self.header[position]) for position in found[:2])
                number = self.grid.rows[self.at].number
                raise InputError(
                    f"{self.grid.origin}, row {number}: both {both} may be the {column}; "
                    f"head the right one {column!r}"
                )
            if found:
                positions[column] = found[0]
        return positions

    def _check_names(self, table: Table) -> None:
        table.limit(100_000, "steps")
        table.texts("part")
        if self.machines is not None:
            table.indices("machine", self.machines)
            return
        for row, text in enumerate(table.texts("machine")):
            if looks_numeric(text) and not ascii_digits(text).isdecimal():
                table.fail(row, "machine", f"{text!r} is no name or number of a machine")
