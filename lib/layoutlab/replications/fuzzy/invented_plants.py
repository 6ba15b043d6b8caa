"""The recorded study "invented": the paper's comparison of methods, on invented plants.

The outcome depends on how we invent the plants, so we do it in four ways. The ways share the
machines' sizes and the judgements. They differ in the flows, and in whether the ratings of the
other three factors follow the flow.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import pairwise, product
from typing import TYPE_CHECKING, NotRequired, TypedDict

import numpy as np

from layoutlab.core.progress import steps
from layoutlab.core.units import tidy
from layoutlab.papers import fuzzy
from layoutlab.papers.fuzzy.problem import SCALE, Problem
from layoutlab.review.worksheet import Worksheet

if TYPE_CHECKING:
    from layoutlab.replications.fuzzy.savings import SavingsByMethod

SIZES = 6, 8, 10, 12  # machines, as in the paper's four test plants
PLANTS = 100  # of each size, for each way
OTHER_FACTORS = 3  # besides the material flow

# These join the seed, so that each way draws other random numbers than `fuzzy.stand_in` does.
RELATED_FACTORS_STREAM = 1
PRODUCT_ROUTES_STREAM = 2


def related_factors(machines: int, seed: int) -> Problem:
    """A plant with the same flows, in which half of each other rating follows the flow."""
    rng = np.random.default_rng([machines, seed, RELATED_FACTORS_STREAM])
    plant = fuzzy.stand_in(machines, seed)
    return _with_ratings_that_follow(plant, plant.flow, rng, share=0.5)


def product_routes(machines: int, seed: int, share: float = 0.5) -> Problem:
    """A plant in which material moves only along the routes of a few products.

    Most pairs of machines then have no flow. A `share` of each other rating follows the flow.
    """
    rng = np.random.default_rng([machines, seed, PRODUCT_ROUTES_STREAM])
    flow = np.zeros((machines, machines))
    products = machines // 2
    for _ in range(products):
        stops = rng.integers(3, 6)
        route = rng.choice(machines, size=stops, replace=False)
        volume = rng.integers(1, 6)
        for source, target in pairwise(route):
            flow[source, target] += volume
    plant = fuzzy.stand_in(machines, seed)
    return _with_ratings_that_follow(plant, flow.clip(max=SCALE), rng, share)


def _with_ratings_that_follow(
    plant: Problem, flow: np.ndarray, rng: np.random.Generator, share: float
) -> Problem:
    """A `share` of each other rating is the flow, stretched to run up to 10. The rest is chance."""
    stretched = SCALE * flow / flow.max()
    chance = rng.uniform(0, SCALE, (*flow.shape, OTHER_FACTORS))
    ratings = np.rint(share * stretched[..., None] + (1 - share) * chance)
    links = np.dstack([flow, ratings])
    off_diagonal = 1 - np.eye(len(flow))
    return replace(plant, links=links * off_diagonal[..., None])


WAYS: dict[str, Callable[[int, int], Problem]] = {
    "unrelated factors": fuzzy.stand_in,  # it draws the four factors independently
    "related factors": related_factors,
    "routes and related factors": product_routes,
    "routes and closely related factors": partial(product_routes, share=0.8),
}


InventedWay = TypedDict(
    "InventedWay",
    {
        "likeness": dict[str, float],
        "first runs": NotRequired[list[list]],
        # The rest are the keys of `SavingsSummary`.
        "plants": int,
        "different orders": float,
        "savings": dict[str, "SavingsByMethod"],
    },
)


def compare_methods(sheet: Worksheet) -> dict[str, InventedWay]:
    """Run the study. For each way, the result has the plants' mean likeness and the savings.

    It also keeps the runs on the first plant of each size, so that a test can recompute them.
    """
    from layoutlab.replications.fuzzy.savings import savings

    study: dict[str, InventedWay] = {}
    for way in steps(WAYS, len(WAYS), "kinds of plant"):
        runs = runs_on(way, PLANTS)
        first_runs = [run for run in runs if run[0].endswith("seed 0")]
        study[way] = {"likeness": _mean_likeness(way), "first runs": first_runs, **savings(runs)}
    return study


def runs_on(way: str, plants: int, first_seed: int = 0) -> list[list]:
    """Lay out so many plants of each size by every method. Returns rows of `savings.COLUMNS`."""
    from layoutlab.replications.fuzzy.comparison import best_layouts

    invent = WAYS[way]
    instance = 0  # an invented plant has only one
    runs = []
    for machines, seed in product(SIZES, range(first_seed, first_seed + plants)):
        name = f"{machines} machines, seed {seed}"
        plant = invent(machines, seed)
        for method, (layout, orders) in best_layouts(plant, seed).items():
            flow_cost = tidy(layout.flow_cost)
            dead_space = tidy(layout.dead_space)
            runs.append([name, instance, method, flow_cost, dead_space, orders])
    return runs


def likeness(plant: Problem) -> dict[str, float]:
    """Two traits by which we tell whether a plant resembles the paper's example.

    They are the correlation of its chart with its flows, and the share of its pairs with any flow.
    """
    off_diagonal = ~np.eye(len(plant.names), dtype=bool)
    closeness = fuzzy.closeness_chart(plant)[off_diagonal]
    flow = plant.flow[off_diagonal]
    return {
        "correlation": float(np.corrcoef(closeness, flow)[0, 1]),
        "pairs with flow": float((flow > 0).mean()),
    }


def _correlations_with_the_rivals(plant: Problem) -> dict[str, float]:
    """How alike the paper's chart is to the chart of each of our versions of an earlier method."""
    from layoutlab.replications.fuzzy.baselines import dweiri_meier_chart, karray_chart

    off_diagonal = ~np.eye(len(plant.names), dtype=bool)
    closeness = fuzzy.closeness_chart(plant)[off_diagonal]
    charts = {"Karray": karray_chart(plant), "Dweiri–Meier": dweiri_meier_chart(plant)}
    return {
        rival: np.corrcoef(closeness, chart[off_diagonal])[0, 1] for rival, chart in charts.items()
    }


def _mean_likeness(way: str) -> dict[str, float]:
    invent = WAYS[way]
    plants = [invent(size, seed) for size, seed in product(SIZES, range(PLANTS))]
    by_plant = [likeness(plant) | _correlations_with_the_rivals(plant) for plant in plants]
    means = {}
    for trait in by_plant[0]:
        mean = np.mean([traits[trait] for traits in by_plant])
        means[trait] = round(float(mean), 4)
    return means
