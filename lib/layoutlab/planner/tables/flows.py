"""Material flows, which mean the same in every kind that takes them.

A flow is directed traffic, and both directions count: 10 loads each way are 20 loads. Flows come
from the table `flows` (a list or a from–to chart) or from `routings` with demand. Each is
multiplied by its unit cost, from the column `unit_cost` or from the table `costs`.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from layoutlab.core.errors import InputError
from layoutlab.core.phrases import listed
from layoutlab.planner.tables.book import Book
from layoutlab.planner.tables.demand import (
    Demand,
    one_value_for_each_route,
    period_indices,
    period_labels,
    read_demand,
)
from layoutlab.planner.tables.forms import Form, decide
from layoutlab.planner.tables.pairs import PairColumns, Pairs, pair_forms
from layoutlab.planner.tables.routings import EXPECTED, Routings, routing_forms
from layoutlab.planner.tables.table import Table
from layoutlab.planner.tables.text import fold
from layoutlab.planner.tables.words import means

MAX_VALUES = 20_000_000  # periods × things × things
FLOW_COLUMNS = PairColumns(("from", "to"), ["flow"], group="period", extras=["unit_cost"])
COST_COLUMNS = PairColumns(("from", "to"), ["unit_cost"], group="period")


class RoutedPart(NamedTuple):
    """One route: its part, the indices of its machines in order, and its loads in each period."""

    part: str
    machines: list[int]
    loads: np.ndarray


class Traffic(NamedTuple):
    """What moves between the places.

    Attributes:
        flows: [period, source, target], times their unit costs.
        routed_parts: The routes that the flows come from, if any.
        periods: What the user calls the periods, if there are any.
        priced_by: The table that gave the unit costs, if any did.
        costs: The table `costs`, indexed as the flows are, with NaN where it gives no cost.
    """

    flows: np.ndarray
    routed_parts: list[RoutedPart]
    periods: list[str]
    priced_by: Table | None = None
    costs: np.ndarray | None = None


def flow_table(book: Book) -> str | None:
    """Our name for the table that gives the flows: "flows", "routings", or None without either."""
    return next((name for name in ("flows", "routings") if name in book), None)


def find_flows(book: Book, names: Sequence[str] | None) -> Pairs | Routings:
    """Decide the form of the table that gives the flows. `names` is None if no table lists them."""
    name = flow_table(book) or "flows"
    grid = book.grid(name)
    forms: list[Form[Pairs | Routings]] = [*routing_forms(grid, names, counts_loads=True)]
    if name == "routings":
        return decide(grid, forms, EXPECTED)
    forms = [*pair_forms(grid, FLOW_COLUMNS, names), *forms]
    found = decide(grid, forms, f"{FLOW_COLUMNS.expected}; or a routing sheet")
    if isinstance(found, Pairs):
        book.notes.warn(*found.doubts)
    return found


def read_flows(book: Book, names: Sequence[str], may_be_empty: bool = False) -> np.ndarray:
    """Read the flows, times their unit costs.

    Args:
        book: The problem's tables.
        names: The departments or facilities between which material moves.
        may_be_empty: Whether the table may list no flow at all.

    Returns:
        An array indexed by period, source and target.
    """
    traffic = read_traffic(book, names, may_be_empty)
    # Such a part may have a name that is misspelt in one row.
    if lone := [repr(route.part) for route in traffic.routed_parts if len(route.machines) == 1]:
        origin = book.grid(flow_table(book) or "flows").origin
        book.notes.warn(f"{origin}: the route of {listed(lone)} has one step, so it moves nothing")
    return traffic.flows


def read_summed_flows(book: Book, names: Sequence[str], may_be_empty: bool = False) -> np.ndarray:
    """Like `read_flows`, for a problem with one layout. The array has no axis for the periods."""
    flows = read_flows(book, names, may_be_empty)
    if len(flows) > 1:
        book.notes.defaults.append(
            f"one layout serves all {len(flows)} periods, so their flows add"
        )
    return flows.sum(axis=0)


def read_traffic(book: Book, names: Sequence[str], may_be_empty: bool = False) -> Traffic:
    """Like `read_flows`, but with the routes too. Their loads include the column `unit_cost`."""
    name = flow_table(book) or "flows"
    found = find_flows(book, names)
    if isinstance(found, Routings):
        optional = [] if "costs" in book else ["unit_cost"]
        table = book.noted(name, found.steps, [*optional, "units_per_load"], found.extent)
        traffic = _from_routings(book, replace(found, steps=table), names)
    else:
        extras = [] if found.chart_names or "costs" in book else FLOW_COLUMNS.extras
        table = book.noted_pairs(name, _with_parts(found), replace(FLOW_COLUMNS, extras=extras))
        table.limit(MAX_VALUES, "flows", least=0 if may_be_empty else 1)
        traffic = Traffic(_from_pairs(table, names), [], period_labels(table))
        if traffic.flows.any() and np.array_equal(traffic.flows, traffic.flows.transpose(0, 2, 1)):
            book.notes.defaults.append(
                "both halves of the symmetric flows count, as each is one direction; to count a "
                "pair once, which halves the handling cost, clear one half"
            )

    if "unit_cost" in table:
        _note_unit_costs(book, table)
    if table.is_filled("unit_cost"):
        return traffic._replace(priced_by=table)
    if "costs" in book:
        return _with_costs(book, names, traffic, found)
    return traffic


def _with_parts(pairs: Pairs) -> Pairs:
    """A list may name a pair again for another part, so a column of parts is one of its own."""
    table = pairs.table
    label = next((label for label in table.spare if means(label, "product")), None)
    if label is None or pairs.chart_names:
        return pairs
    spare = dict(table.spare)
    columns = {**table.columns, "part": spare.pop(label)}
    return replace(pairs, table=replace(table, columns=columns, spare=spare))


def _zeros(table: Table, period_count: int, names: Sequence[str]) -> np.ndarray:
    if period_count * len(names) ** 2 > MAX_VALUES:
        raise InputError(
            f"{table.origin}: {period_count:,} periods of {len(names):,} departments are past the "
            f"limit of {MAX_VALUES:,} flows"
        )
    return np.zeros((period_count, len(names), len(names)))


def _from_pairs(table: Table, names: Sequence[str]) -> np.ndarray:
    periods = period_indices(table)
    sources = table.indices("from", names)
    targets = table.indices("to", names)
    parts = table.texts("part", optional=True)
    keys = zip(periods.tolist(), sources.tolist(), targets.tolist(), parts)
    table.distinct(keys, "to", "flow")

    amounts = table.numbers("flow", low=0, percent=True)
    table.refuse((sources == targets) & (amounts > 0), "to", "a flow from a department to itself")
    if table.is_filled("unit_cost"):
        unit_costs = table.numbers("unit_cost", low=0, default=np.nan)
        table.refuse(np.isnan(unit_costs) & (amounts > 0), "unit_cost", "the cell is empty")
        amounts = amounts * np.nan_to_num(unit_costs)
    flows = _zeros(table, periods.max(initial=0) + 1, names)
    np.add.at(flows, (periods, sources, targets), amounts)
    return flows


def _from_routings(book: Book, routings: Routings, names: Sequence[str]) -> Traffic:
    """Each unit of demand moves once from every step of its route to the next."""
    steps = routings.steps
    demand = read_demand(book, routings)
    if demand is None:
        book.notes.warn(f"{steps.origin}: no demand is given, so every part has a demand of 1")
        demand = Demand(np.ones((len(routings.routes), 1)), [], are_loads=False)
    loads = demand.amounts
    if demand.load_sizes is not None:
        loads = loads / demand.load_sizes
    elif "units_per_load" in steps and not demand.are_loads:
        loads = loads / one_value_for_each_route(routings, "units_per_load", positive=True)[:, None]
    if steps.is_filled("unit_cost"):
        loads = loads * one_value_for_each_route(routings, "unit_cost")[:, None]

    machines = steps.indices("machine", names)
    flows = _zeros(steps, loads.shape[1], names)
    parts = steps.texts("part")
    routed_parts = []
    for route, loads_by_period in zip(routings.routes, loads):
        routed_parts.append(RoutedPart(parts[route[0]], machines[route].tolist(), loads_by_period))
        for source, target in pairwise(machines[route]):
            if source != target:  # two steps on one machine move nothing
                flows[:, source, target] += loads_by_period
    return Traffic(flows, routed_parts, demand.periods)


def _note_unit_costs(book: Book, table: Table) -> None:
    if "costs" in book:
        raise InputError(
            f"{table.origin}: has unit costs, and so has the table 'costs'; delete one of the two"
        )
    if fold(table.header("unit_cost")) == "cost":
        book.notes.warn(
            f"{table.origin}: 'cost' is read as the cost of one load over a unit of distance, so "
            "it multiplies the flow; head it 'unit cost' to confirm, or 'total' to leave it out"
        )


def _with_costs(
    book: Book, names: Sequence[str], traffic: Traffic, flow_form: Pairs | Routings
) -> Traffic:
    """The traffic times the table `costs`. A cost that is given one way holds both ways."""
    flows = traffic.flows
    pairs = book.find_pairs("costs", COST_COLUMNS, names)
    flow_order = flow_form.chart_names if isinstance(flow_form, Pairs) else ()
    if not pairs.has_names and flow_order not in ((), tuple(names)):
        raise InputError(
            f"{pairs.table.origin}: has no names, and the flows list the names in another order "
            "than their own table does; write the names on top and at the side"
        )
    table = book.noted_pairs("costs", pairs, replace(COST_COLUMNS, group=None))
    periods = period_indices(table)
    if "period" in table and periods.max(initial=0) + 1 != len(flows):
        table.fail(0, "period", f"the flows have {len(flows)} periods, and the costs must too")
    sources = table.indices("from", names)
    targets = table.indices("to", names)
    table.distinct(zip(periods.tolist(), sources.tolist(), targets.tolist()), "to", "cost")

    given = np.full((periods.max(initial=0) + 1, len(names), len(names)), np.nan)
    given[periods, sources, targets] = table.numbers("unit_cost", low=0)
    reverse = given.transpose(0, 2, 1)
    costs = np.where(np.isnan(given), reverse, given)
    if (np.isnan(given) & (flows > 0)).any():
        book.notes.defaults.append("a cost that is given one way holds both ways")

    for _, source, target in np.argwhere(np.isnan(costs) & (flows > 0)):
        raise InputError(
            f"{table.origin}: no cost for the flow from {names[source]} to {names[target]}"
        )
    is_triangle = not np.nansum(np.tril(given)) or not np.nansum(np.triu(given))
    if is_triangle:
        for _, source, target in np.argwhere((given == 0) & (reverse > 0) & (flows > 0)):
            raise InputError(
                f"{table.origin}: the cost from {names[source]} to {names[target]} is 0, which may "
                "mean free or the same as the way back; clear the cell to mean the same"
            )
    return traffic._replace(flows=flows * np.nan_to_num(costs), priced_by=table, costs=costs)
