"""The paper's comparison on invented plants. The outcome depends on how we invent them.

So there are four ways. They share the machines' sizes and the judgements, and differ in the flows
and in whether the other three ratings follow the flow.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import pairwise, product

import numpy as np

from layoutlab import fuzzy
from layoutlab.core.files import Record
from layoutlab.core.units import tidy
from layoutlab.fuzzy.problem import SCALE, Problem
from layoutlab.review.worksheet import Worksheet

SIZES = 6, 8, 10, 12  # machines, as in the paper's four test plants
PLANTS = 100  # of each size, for each way


def _with_ratings_that_follow(
    plant: Problem, flow: np.ndarray, rng: np.random.Generator, share: float = 0.5
) -> Problem:
    """A `share` of each other rating is the flow, stretched to run up to 10. The rest is chance."""
    stretched = SCALE * flow / flow.max()
    chance = rng.uniform(0, SCALE, (*flow.shape, 3))
    ratings = np.rint(share * stretched[..., None] + (1 - share) * chance)
    off_diagonal = 1 - np.eye(len(flow))
    return replace(plant, links=np.dstack([flow, ratings]) * off_diagonal[..., None])


def unrelated_factors(machines: int, seed: int) -> Problem:
    return fuzzy.stand_in(machines, seed)


def related_factors(machines: int, seed: int) -> Problem:
    plant = fuzzy.stand_in(machines, seed)
    return _with_ratings_that_follow(plant, plant.flow, np.random.default_rng([machines, seed, 1]))


def product_routes(machines: int, seed: int, share: float = 0.5) -> Problem:
    """Material moves only along the routes of a few products, so most pairs have no flow."""
    rng = np.random.default_rng([machines, seed, 2])
    flow = np.zeros((machines, machines))
    for _ in range(machines // 2):
        route = rng.choice(machines, size=rng.integers(3, 6), replace=False)
        volume = rng.integers(1, 6)
        for source, target in pairwise(route):
            flow[source, target] += volume
    plant = fuzzy.stand_in(machines, seed)
    return _with_ratings_that_follow(plant, flow.clip(max=SCALE), rng, share)


WAYS: dict[str, Callable[[int, int], Problem]] = {
    "unrelated factors": unrelated_factors,
    "related factors": related_factors,
    "routes and related factors": product_routes,
    "routes and closely related factors": partial(product_routes, share=0.8),
}


def likeness(plant: Problem) -> Record:
    """Two traits by which we tell whether a plant resembles the paper's example."""
    pairs = ~np.eye(len(plant.names), dtype=bool)
    chart, flow = fuzzy.closeness_chart(plant)[pairs], plant.flow[pairs]
    return {
        "correlation": float(np.corrcoef(chart, flow)[0, 1]),
        "pairs with flow": float((flow > 0).mean()),
    }


def runs_on(way: str, plants: int, first_seed: int = 0) -> list[list]:
    """A row of `savings.COLUMNS` for each plant and method."""
    from layoutlab.fuzzy.solvers.comparison import best_layouts

    runs = []
    for machines, seed in product(SIZES, range(first_seed, first_seed + plants)):
        for method, (layout, orders) in best_layouts(WAYS[way](machines, seed), seed).items():
            costs = tidy(layout.flow_cost), tidy(layout.dead_space)
            runs.append([f"{machines} machines, seed {seed}", 0, method, *costs, orders])
    return runs


def compare_methods(sheet: Worksheet) -> Record:
    """By way of inventing: the savings of each method, and the plants' mean likeness."""
    from layoutlab.review.papers.fuzzy.savings import savings

    study = {}
    for way, invent in WAYS.items():
        traits = [likeness(invent(*one)) for one in product(SIZES, range(PLANTS))]
        means = {name: round(float(np.mean([t[name] for t in traits])), 4) for name in traits[0]}
        study[way] = {"likeness": means} | savings(runs_on(way, PLANTS))
    return study
