"""Reads the operations from a routing sheet that gives a time for each step.

The paper's model ignores the order of the steps. It asks only how long a part spends on a machine.
"""

from dataclasses import replace

import numpy as np

from layoutlab.core.errors import InputError
from layoutlab.planner.tables import Book
from layoutlab.planner.tables.demand import read_demand
from layoutlab.planner.tables.forms import decide
from layoutlab.planner.tables.grids import Grid
from layoutlab.planner.tables.routings import EXPECTED, Routings, routing_forms
from layoutlab.planner.tables.text import name_key


def has_timed_routes(grid: Grid) -> bool:
    """Whether a grid is a routing sheet with times. A matrix of times never is one."""
    try:
        return "time" in decide(grid, routing_forms(grid, None), EXPECTED).steps
    except InputError:
        return False


def read_routings(book: Book, name: str, machines: tuple[str, ...]) -> Routings:
    """The routing sheet in the table `name`, entered in the notes."""
    grid = book.grid(name)
    routings = decide(grid, routing_forms(grid, machines), EXPECTED)
    if "time" not in routings.steps and "time_low" not in routings.steps:
        raise InputError(
            f"{grid.origin}: gives no time for each step; add the column 'time', or time 1, time 2 "
            "and so on, or leave out the tables 'machines' and 'parts' to group by the routes alone"
        )
    starts = routings.steps.subset([route[0] for route in routings.routes])
    starts.distinct(map(name_key, starts.texts("part")), "part", "route of a part")
    return replace(routings, steps=book.noted(name, routings.steps, extent=routings.extent))


def join_repeated_visits(
    machine: np.ndarray, part: np.ndarray, time: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """One operation for all of a part's visits to a machine, with the sum of their times."""
    total_time: dict[tuple[int, int], float] = {}
    for pair, step_time in zip(zip(machine.tolist(), part.tolist()), time.tolist()):
        total_time[pair] = total_time.get(pair, 0) + step_time
    machines, parts = np.array(list(total_time)).T
    return machines, parts, np.array(list(total_time.values()))


def demand_by_part(book: Book, routings: Routings, parts: tuple[str, ...]) -> np.ndarray:
    """Each part's demand over all periods, from the routing sheet or the table `demand`."""
    steps = routings.steps
    by_route = read_demand(book, routings)
    if by_route is None:
        raise InputError(f"{steps.origin}: the column 'demand' is missing, here and in 'parts'")
    starts = steps.subset([route[0] for route in routings.routes])
    demand = np.zeros(len(parts))
    demand[starts.indices("part", parts)] = by_route.amounts.sum(axis=1)
    return demand
