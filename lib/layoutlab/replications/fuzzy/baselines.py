"""The closeness charts of the two earlier methods with which the paper compares its own.

The paper describes both in a few lines only, so these are our readings of them. Both leave the
membership functions to the designer, so we give every factor evenly spaced triangles. Both use the
paper's weights and rules, and the minimum for "and".

Sources: Dweiri and Meier, "Application of fuzzy decision-making in facilities layout planning"
(1996), and Karray and others, "Tools of soft computing as applied to the facilities layout
planning" (2000).
"""

from collections.abc import Callable

import numpy as np

from layoutlab.papers.fuzzy.inference import (
    RATING_PEAKS,
    RULE_AXES,
    Setting,
    aggregate,
    defuzzify,
    firing,
)
from layoutlab.papers.fuzzy.memberships import triangles, weight_terms
from layoutlab.papers.fuzzy.problem import SCALE, Problem
from layoutlab.papers.fuzzy.rules import TERMS

EVEN_PEAKS = np.linspace(0, SCALE, len(TERMS)).tolist()
MINMAX = Setting("minmax")


def karray_chart(problem: Problem) -> np.ndarray:
    """A factor's rating is the centroid of the result of Mamdani inference."""

    def rate(strengths: np.ndarray, rules: np.ndarray) -> np.ndarray:
        return defuzzify(aggregate(strengths, rules, MINMAX), "centroid")

    return _chart(problem, rate)


def dweiri_meier_chart(problem: Problem) -> np.ndarray:
    """A factor's rating is the mean of the rules' conclusions, weighted by their strengths."""

    def rate(strengths: np.ndarray, rules: np.ndarray) -> np.ndarray:
        conclusions = RATING_PEAKS[rules]
        weighted_sum = (strengths * conclusions).sum(axis=RULE_AXES)
        return weighted_sum / strengths.sum(axis=RULE_AXES)

    return _chart(problem, rate)


def _chart(problem: Problem, rate: Callable[[np.ndarray, np.ndarray], np.ndarray]) -> np.ndarray:
    """The mean of the factors' ratings, which `rate` makes from the strengths and the rules."""
    machine_count = len(problem.names)
    rating_sums = np.zeros((machine_count, machine_count))
    for index, factor in enumerate(problem.factors):
        values = triangles(problem.links[..., index], EVEN_PEAKS)
        weights = weight_terms(problem.weights[..., index])
        strengths = firing(values, weights, MINMAX)
        rating_sums += rate(strengths, problem.rules[factor])
    off_diagonal = 1 - np.eye(machine_count)
    return rating_sums / len(problem.factors) * off_diagonal
