"""Tests of the conclusions that the fuzzy paper's worked example can settle."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import combinations
from math import prod
from typing import NamedTuple

import numpy as np

from layoutlab.floor.gaps import gap_between
from layoutlab.floor.rectangle import Rectangle, around
from layoutlab.papers import fuzzy
from layoutlab.papers.fuzzy.problem import Problem
from layoutlab.papers.fuzzy.solution import Solution
from layoutlab.review.trials import PassMark, Trial

EXAMPLE = "the worked example"
NOTICEABLE = 0.01  # on the chart's scale, which runs from 1 to 6
TOUCHING = 1e-9  # an overlap this thin is only rounding


class RuleCounts(NamedTuple):
    """How many rules are needed for half of the factors, and for all of them."""

    for_half: int
    for_all: int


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
    is_reached_by=lambda rules: rules.for_all <= 2 * rules.for_half,
    describe=lambda rules: f"{rules.for_half:,} → {rules.for_all:,} rules",
)
HAS_NO_OVERLAP = PassMark(
    "no two machines overlap at their real sizes",
    is_reached_by=lambda pairs: pairs == 0,
    describe="{} overlapping pairs".format,
)


def factors_reach_the_chart(
    problem: Problem, setting: "fuzzy.Setting", shapes: "fuzzy.Shapes"
) -> Trial:
    """Test that every factor affects the chart. The control is a chart of material flow alone."""

    def fuzzy_ratings(plant: Problem) -> np.ndarray:
        return fuzzy.factor_ratings(plant, setting, shapes)

    def weighted_flow(plant: Problem) -> np.ndarray:
        is_flow = np.array(plant.factors) == "material_flow"
        return np.where(is_flow, plant.links * plant.weights, 0)

    return USES_EVERY_FACTOR.trial(
        "conclusion/chart",
        EXAMPLE,
        method=("the fuzzy chart", _responses(problem, fuzzy_ratings)),
        control=("a chart of material flow alone", _responses(problem, weighted_flow)),
    )


def _responses(problem: Problem, ratings_of: Callable[[Problem], np.ndarray]) -> list[bool]:
    """For each factor, whether its ratings respond both to its values and to its weights.

    `ratings_of` gives an array of [from, to, factor].
    """
    ratings = ratings_of(problem)

    def responds_to(changed: Problem) -> np.ndarray:
        largest_change = abs(ratings_of(changed) - ratings).max(axis=(0, 1))
        return largest_change > NOTICEABLE

    zero_values = np.zeros_like(problem.links)
    equal_weights = np.full_like(problem.weights, 1 / len(problem.factors))
    to_values = responds_to(replace(problem, links=zero_values))
    to_weights = responds_to(replace(problem, weights=equal_weights))
    return (to_values & to_weights).tolist()


def operators_matter(problem: Problem, shapes: "fuzzy.Shapes") -> Trial:
    """Test that the parameter r of Werners's and of Yager's operator changes the ratings.

    The control is the usual operator, which has no parameter.
    """

    def largest_change(operator: str, low: float, high: float) -> float:
        at_low = fuzzy.factor_ratings(problem, fuzzy.Setting(operator, low), shapes)
        at_high = fuzzy.factor_ratings(problem, fuzzy.Setting(operator, high), shapes)
        return float(abs(at_high - at_low).max())

    # These are the ranges of r that the paper tries.
    by_werners = largest_change("werners", low=0, high=1)
    by_yager = largest_change("yager", low=1, high=7)
    by_minmax = largest_change("minmax", low=1, high=7)
    return CHANGES_A_RATING.trial(
        "conclusion/operators",
        EXAMPLE,
        method=("its two adjustable operators (the smaller effect)", min(by_werners, by_yager)),
        control=("the usual minimum and maximum", by_minmax),
    )


def number_of_rules(rule_tables: Sequence[np.ndarray]) -> Trial:
    """Test that the number of rules grows only in proportion to the number of factors.

    Each factor has a table of rules, with a row for each term of that factor. The control is one
    joint table, which needs a rule for every combination of the factors' terms.
    """
    half = rule_tables[: len(rule_tables) // 2]
    separate = RuleCounts(
        for_half=sum(table.size for table in half),
        for_all=sum(table.size for table in rule_tables),
    )
    joint = RuleCounts(
        for_half=prod(len(table) for table in half),
        for_all=prod(len(table) for table in rule_tables),
    )
    return GROWS_IN_PROPORTION.trial(
        "conclusion/rules",
        f"the paper's rule tables, from {len(half)} factors to {len(rule_tables)}",
        method=("a table for each factor", separate),
        control=("one table for all factors", joint),
    )


def layout_is_usable(record: Solution) -> Trial:
    """Test that no machines overlap in a layout. The control scatters them over the same floor."""
    places = [Rectangle.of(box) for box in record["layout"]]
    sizes = np.array([place.size for place in places])
    rng = np.random.default_rng(0)
    random_corners = rng.random(sizes.shape) * (around(places).size - sizes)
    scattered = [Rectangle(*corner, *size) for corner, size in zip(random_corners, sizes)]
    return HAS_NO_OVERLAP.trial(
        "conclusion/layout",
        EXAMPLE,
        method=("greedy placement", _overlapping_pairs(places)),
        control=("random places on the same floor", _overlapping_pairs(scattered)),
    )


def _overlapping_pairs(places: list[Rectangle]) -> int:
    return sum(1 for pair in combinations(places, 2) if gap_between(*pair) < -TOUCHING)
