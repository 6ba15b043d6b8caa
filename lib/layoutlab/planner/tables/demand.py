"""How much of each part is made, from its routing sheet or from a table of its own."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from layoutlab.core.phrases import listed
from layoutlab.planner.tables.book import Book
from layoutlab.planner.tables.header_units import split_unit
from layoutlab.planner.tables.headers import find_header, is_numeric, under_header
from layoutlab.planner.tables.routings import Routings, is_season
from layoutlab.planner.tables.table import Table, as_text
from layoutlab.planner.tables.text import fold
from layoutlab.planner.tables.totals import is_total
from layoutlab.planner.tables.words import means


class Demand(NamedTuple):
    """How much travels along each route.

    Attributes:
        amounts: [route, period].
        periods: What the user calls the periods, if there are any.
        are_loads: Whether the header says that the amounts are whole loads, and not pieces.
        load_sizes: [route, period]: the pieces in a load, if the table of demand gives them.
    """

    amounts: np.ndarray
    periods: list[str]
    are_loads: bool
    load_sizes: np.ndarray | None = None


def one_value_for_each_route(routings: Routings, column: str, positive: bool = False) -> np.ndarray:
    """A column such as demand, which a route gives once or repeats at every step."""
    steps = routings.steps
    numbers = steps.numbers(column, low=0, positive=positive, percent=True, default=np.nan)
    values = []
    for route in routings.routes:
        filled = [row for row in route if not np.isnan(numbers[row])]
        if not filled:
            steps.fail(route[0], column, "the cell is empty")
        for row in filled:
            if numbers[row] != numbers[filled[0]]:
                first = f"{numbers[filled[0]]:g} in row {steps.rows[filled[0]]}"
                steps.fail(row, column, f"differs from {first}, which is for the same part")
        values.append(numbers[filled[0]])
    return np.array(values)


def read_demand(book: Book, routings: Routings) -> Demand | None:
    """The demand for each route, from the first place that gives it, or None if none does."""
    steps = routings.steps
    if routings.demand_by_period:
        columns = [one_value_for_each_route(routings, name) for name in routings.demand_by_period]
        labels = [steps.header(name) for name in routings.demand_by_period]
        return Demand(np.column_stack(columns), labels, _are_loads(steps))
    if "demand" in steps:
        amounts = one_value_for_each_route(routings, "demand")
        periods = period_indices(steps)[[route[0] for route in routings.routes]]
        demand = np.zeros((len(amounts), periods.max() + 1))
        demand[np.arange(len(amounts)), periods] = amounts
        return Demand(demand, period_labels(steps), _are_loads(steps))
    if "demand" in book:
        return _from_own_table(book, "demand", routings)
    if book.has_columns("parts", "demand") or book.has_columns("parts", "amount"):
        return _from_own_table(book, "parts", routings)
    return None


def _are_loads(table: Table) -> bool:
    headers = [table.header(name) for name in table.columns if name.startswith("demand")]
    return all(means(split_unit(header)[0], "loads") for header in headers)


def period_labels(table: Table) -> list[str]:
    """Each period of a table with the header of its column, such as "year 2025"."""
    if "period" not in table:
        return []
    label_of = dict(zip(period_indices(table).tolist(), table.texts("period")))
    return [f"{table.header('period')} {label_of[index]}" for index in sorted(label_of)]


def period_indices(table: Table) -> np.ndarray:
    """For each row, its period, counted from 0. Periods with names keep the order of the rows."""
    if "period" not in table or not len(table):
        return np.zeros(len(table), dtype=int)
    if not is_numeric(table.cells("period")):
        names = table.mentioned("period", warn=lambda _: None)
        return table.indices("period", names)

    periods = table.numbers("period", low=0, high=1e12, whole=True).astype(int)
    present = np.unique(periods)
    if fold(table.headers.get("period", [""])[0]) == "season":
        return np.searchsorted(present, periods)  # they may skip, as the months 1, 4, 7 and 10 do
    for before, after in pairwise(present):
        if after > before + 1:
            cause = f"period {before + 1} has no flows; if that is meant, list one flow of 0 for it"
            table.fail(int(np.argmax(periods > before)), "period", cause)
    return periods - present[0]


def _from_own_table(book: Book, name: str, routings: Routings) -> Demand:
    """A table with a row for each part, or for each part and period."""
    steps = routings.steps
    starts = steps.subset([route[0] for route in routings.routes])
    parts = starts.mentioned("part", warn=book.notes.warn)
    starts.distinct(starts.indices("part", parts).tolist(), "part", "route of a part")

    table, amount_columns = _demand_table(book, name)
    listed_parts = table.mentioned("part", warn=book.notes.warn)
    part_of_row = table.indices("part", listed_parts)
    periods = period_indices(table)
    table.distinct(zip(part_of_row.tolist(), periods.tolist()), "part", "demand")
    amounts = [table.numbers(column, low=0, percent=True) for column in amount_columns]
    if len(amounts) > 1:
        demand = np.column_stack(amounts)
    else:
        demand = np.zeros((len(listed_parts), periods.max(initial=0) + 1))
        demand[part_of_row, periods] = amounts[0]

    routed = starts.indices("part", listed_parts)
    if unrouted := [part for index, part in enumerate(listed_parts) if index not in routed]:
        book.notes.warn(f"{table.origin}: no routing for {listed(unrouted)}, so no flow either")
    labels = list(map(table.header, amount_columns)) if len(amounts) > 1 else period_labels(table)
    if "units_per_load" not in table or _are_loads(table):
        return Demand(demand[routed], labels, _are_loads(table))

    # A part's rows may repeat its load size, or give another for each period.
    sizes = np.ones_like(demand)
    size_in_row = table.numbers("units_per_load", positive=True)
    if len(amounts) > 1:  # a row is for all periods
        sizes[part_of_row] = size_in_row[:, None]
    else:
        sizes[part_of_row, periods] = size_in_row
    return Demand(demand[routed], labels, are_loads=False, load_sizes=sizes[routed])


def _demand_table(book: Book, name: str) -> tuple[Table, list[str]]:
    """The table of demand, and its column of amounts, or one such column for each period."""
    grid = book.grid(name)
    at = find_header(grid, ["product", "name", "demand", "amount"]).position
    row = grid.rows[at]
    labels = [as_text(cell) for cell in row.cells if cell != ""]

    def headed(*words: str) -> Sequence[str]:
        return [label for word in words for label in labels if means(split_unit(label)[0], word)]

    aliases = {"part": [*headed("product", "name"), as_text(row.cells[0]) or "number 1"][0]}
    if headed("season"):
        aliases["period"] = headed("season")[0]
    others = under_header(grid, list(aliases), ["units_per_load"], aliases, at).spare
    numeric = [label for label, cells in others.items() if is_numeric(cells)]
    numeric = [label for label in numeric if not means(label, "serial") and not is_total(label)]
    amounts = [label for label in headed("demand", "amount", "flow") if label in numeric]
    loads = [label for label in headed("loads") if label in numeric]
    moves_loads = "flows" in book.declared.tables  # the kind `cells` counts pieces instead
    if len(loads) == 1 and moves_loads:
        amounts = loads  # beside a column of pieces, this is what travels
    if len(amounts) == 1 or (len(numeric) == 1 and name == "demand"):
        aliases["demand"] = (amounts or numeric)[0]
    elif name == "demand" and "period" not in aliases and _are_periods(amounts or numeric):
        aliases |= {f"demand {label}": label for label in amounts or numeric}

    amount_columns = [column for column in aliases if column.startswith("demand")] or ["demand"]
    required = list(dict.fromkeys([*aliases, *amount_columns]))
    table = under_header(grid, required, ["units_per_load"], aliases, at)
    return book.noted(name, table, ["units_per_load"]), amount_columns


def _are_periods(labels: Sequence[str]) -> bool:
    """Whether headers are months or seasons, or differ only in a number, as two years do."""
    stems = {"".join(letter for letter in label if not letter.isdigit()) for label in labels}
    return len(labels) > 1 and (len(stems) == 1 or all(map(is_season, labels)))
