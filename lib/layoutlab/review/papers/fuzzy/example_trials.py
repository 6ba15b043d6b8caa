"""Tests of the conclusions that the fuzzy paper's worked example can settle."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import combinations
from math import prod

import numpy as np

from layoutlab import fuzzy
from layoutlab.core.files import Record
from layoutlab.fuzzy.problem import Problem
from layoutlab.review.trials import PassMark, Trial

EXAMPLE = "the worked example"
NOTICEABLE = 0.01  # on the chart's scale, which runs from 1 to 6

USES_EVERY_FACTOR = PassMark(
    "for each factor, the chart responds both to the factor's values and to its weights",
    is_reached_by=all,
    describe=lambda responses: f"{sum(responses)} of {len(responses)} factors",
)
CHANGES_A_RATING = PassMark(
    f"moving the parameter across its range changes some rating by more than {NOTICEABLE}",
    is_reached_by=lambda change: change > NOTICEABLE,
    describe="a change of {:.2f}".format,
)
GROWS_IN_PROPORTION = PassMark(
    "twice as many factors need at most twice as many rules",
    is_reached_by=lambda counts: counts[1] <= 2 * counts[0],
    describe=lambda counts: f"{counts[0]:,} → {counts[1]:,} rules",
)
HAS_NO_OVERLAP = PassMark(
    "no two machines overlap at their real sizes",
    is_reached_by=lambda pairs: pairs == 0,
    describe="{} overlapping pairs".format,
)


def _responses(problem: Problem, ratings_of: Callable[[Problem], np.ndarray]) -> list[bool]:
    """By factor: whether its ratings change when we level its values, and also its weights.

    `ratings_of` gives an array of [from, to, factor].
    """
    ratings = ratings_of(problem)
    no_values = replace(problem, links=0 * problem.links)
    equal_weights = replace(problem, weights=0 * problem.weights + 1 / len(problem.factors))
    changes = [
        abs(ratings_of(one) - ratings).max(axis=(0, 1)) for one in (no_values, equal_weights)
    ]
    return (np.min(changes, axis=0) > NOTICEABLE).tolist()


def factors_reach_the_chart(
    problem: Problem, setting: "fuzzy.Setting", shapes: "fuzzy.Shapes"
) -> Trial:
    def fuzzy_ratings(plant: Problem) -> np.ndarray:
        return fuzzy.factor_ratings(plant, setting, shapes)

    def weighted_flow(plant: Problem) -> np.ndarray:
        is_flow = np.array(plant.factors) == "material_flow"
        return plant.links * plant.weights * is_flow

    return USES_EVERY_FACTOR.trial(
        "conclusion/chart",
        EXAMPLE,
        method=("the fuzzy chart", _responses(problem, fuzzy_ratings)),
        control=("a chart of material flow alone", _responses(problem, weighted_flow)),
    )


def operators_matter(problem: Problem, shapes: "fuzzy.Shapes") -> Trial:
    def change(operator: str, low: float, high: float) -> float:
        at_low = fuzzy.factor_ratings(problem, fuzzy.Setting(operator, low), shapes)
        at_high = fuzzy.factor_ratings(problem, fuzzy.Setting(operator, high), shapes)
        return float(abs(at_high - at_low).max())

    smaller_change = min(change("werners", 0, 1), change("yager", 1, 7))
    return CHANGES_A_RATING.trial(
        "conclusion/operators",
        EXAMPLE,
        method=("its two adjustable operators (the smaller effect)", smaller_change),
        control=("the usual minimum and maximum", change("minmax", 1, 7)),
    )


def number_of_rules(bases: Sequence[np.ndarray]) -> Trial:
    """`bases` has a table of rules for each factor, with a row for each word of that factor."""
    half_and_all = bases[: len(bases) // 2], bases
    separate = [sum(base.size for base in some) for some in half_and_all]
    joint = [prod(len(base) for base in some) for some in half_and_all]
    return GROWS_IN_PROPORTION.trial(
        "conclusion/rules",
        f"the paper's rule tables, from {len(bases) // 2} factors to {len(bases)}",
        method=("a table for each factor", separate),
        control=("one table for all factors", joint),
    )


def _overlapping_pairs(corners: np.ndarray, sizes: np.ndarray) -> int:
    ends = corners + sizes
    return sum(
        bool((np.minimum(ends[i], ends[j]) - np.maximum(corners[i], corners[j]) > 1e-9).all())
        for i, j in combinations(range(len(sizes)), 2)
    )


def layout_is_usable(record: Record) -> Trial:
    corners = np.array([(box["x"], box["y"]) for box in record["layout"]])
    sizes = np.array([(box["length"], box["width"]) for box in record["layout"]])
    floor = (corners + sizes).max(axis=0) - corners.min(axis=0)
    scattered = np.random.default_rng(0).random(sizes.shape) * (floor - sizes)
    return HAS_NO_OVERLAP.trial(
        "conclusion/layout",
        EXAMPLE,
        method=("greedy placement", _overlapping_pairs(corners, sizes)),
        control=("random places on the same floor", _overlapping_pairs(scattered, sizes)),
    )
