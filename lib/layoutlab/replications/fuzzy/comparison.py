"""The comparison in the paper's Tables 7 to 10, rerun on invented problems and with controls.

Every method here only chooses orders of placement. The same greedy placement turns each order into
a layout, and a method scores the cheapest of its layouts. The paper lists 30 settings of its own
method and prints one result. It does not say which, or how many attempts the earlier methods got.
So we run its method both with one attempt and with 30, each beside as many random orders.
"""

from collections.abc import Iterable
from contextlib import nullcontext
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd

from layoutlab.core.progress import announced, steps
from layoutlab.papers.fuzzy.chart import closeness_charts, selection_order
from layoutlab.papers.fuzzy.inference import Setting
from layoutlab.papers.fuzzy.memberships import INFERRED_SHAPES, Shapes
from layoutlab.papers.fuzzy.placement import Layout, Placer
from layoutlab.papers.fuzzy.problem import Problem, stand_in
from layoutlab.replications.fuzzy.baselines import dweiri_meier_chart, karray_chart

Order = tuple[int, ...]

PAPER_DEFUZZIFIERS = ("coa", "fom", "lom")
PAPER_R_VALUES = {"werners": (0, 0.2, 0.4, 0.6, 0.8, 1), "yager": (1, 3, 5, 7)}
SETTINGS = tuple(
    Setting(operator, r, defuzzifier)
    for operator, r_values in PAPER_R_VALUES.items()
    for r, defuzzifier in product(r_values, PAPER_DEFUZZIFIERS)
)

MANY_PLANTS = 200  # an experiment on more shows its progress

# The names of the methods to which other modules refer.
PROPOSED = "best of 30 fuzzy settings"
ONE_RUN = "one min/max COA run"
EQUAL_TRIES = "as many random orders"  # as the 30 settings give different orders
ONE_RANDOM = "one random order"


class MethodResult(NamedTuple):
    """The cheapest layout that a method found, and how many different orders it tried."""

    layout: Layout
    order_count: int


def best_layouts(problem: Problem, seed: int = 0) -> dict[str, MethodResult]:
    """Run every method on one problem. The seed picks the random orders."""
    place = cache(Placer(problem).greedy)  # many orders come up more than once
    outcomes = {}
    for method, orders in orders_by_method(problem, seed).items():
        layouts = [place(order) for order in orders]
        cheapest = min(layouts, key=lambda layout: layout.total)
        outcomes[method] = MethodResult(cheapest, len(set(orders)))
    return outcomes


def orders_by_method(
    problem: Problem, seed: int, shapes: Shapes = INFERRED_SHAPES
) -> dict[str, list[Order]]:
    *paper_charts, default_chart = closeness_charts(problem, [*SETTINGS, Setting()], shapes)
    fuzzy_orders = [selection_order(chart) for chart in paper_charts]
    different_count = len(set(fuzzy_orders))

    rng = np.random.default_rng(seed)
    random_orders = []
    for _ in SETTINGS:
        order = rng.permutation(len(problem.names))
        random_orders.append(tuple(order.tolist()))
    different_random_orders = list(dict.fromkeys(random_orders))

    return {
        "Karray": [selection_order(karray_chart(problem))],
        "Dweiri–Meier": [selection_order(dweiri_meier_chart(problem))],
        PROPOSED: fuzzy_orders,
        "best of 30 random orders": random_orders,
        "order by plain flow": [selection_order(problem.flow)],
        ONE_RUN: [selection_order(default_chart)],
        EQUAL_TRIES: different_random_orders[:different_count],
        ONE_RANDOM: random_orders[:1],
    }


def experiment(
    instances: int, sizes: Iterable[int] = (6, 8, 10, 12), seed: int = 0
) -> pd.DataFrame:
    """Compare the paper's method with two earlier methods and with controls, on invented problems.

    Args:
        instances: How many problems of each size to invent with `stand_in`.
        sizes: The numbers of machines. The default is the paper's.
        seed: The seed of the first problem of each size. The others take the following numbers.

    Returns:
        One row for each problem and `method`. It has the `flow_cost`, `dead_space` and `total` of
        the method's best layout, the number of different `orders` that the method tried, the number
        of `machines`, and the problem's seed as `instance`.
    """
    rows = []
    plants = list(product(sizes, range(seed, seed + instances)))
    reason = f"Laying out {len(plants):,} invented plants by every method."
    with announced(reason) if len(plants) > MANY_PLANTS else nullcontext():
        for size, instance in steps(plants, len(plants), "plants"):
            outcomes = best_layouts(stand_in(size, instance), instance)
            for method, (layout, orders) in outcomes.items():
                costs = (layout.flow_cost, layout.dead_space, layout.total)
                rows.append((method, *costs, orders, size, instance))
    columns = ["method", "flow_cost", "dead_space", "total", "orders", "machines", "instance"]
    return pd.DataFrame(rows, columns=columns)
