"""Withdraws the claim that a front is exact if a huge value has let rounding hide some plans."""

from dataclasses import replace

import numpy as np

from layoutlab.core.units import MAX_WHOLE, is_whole, typical
from layoutlab.papers.dynamic.front import Result
from layoutlab.papers.dynamic.problem import Problem

MAX_SUM = 1e8  # times its typical term. In a larger sum, rounding can hide ordinary differences.
DOUBT = (
    "the front may lack plans, because a huge input value makes the sums so large that rounding "
    "hides the differences between plans; make the largest value smaller"
)


def unless_rounded_away(
    problem: Problem, front: Result, scaled: Problem, scaled_front: Result
) -> Result:
    """The front as it is, or with a doubt. `scaled_front` is the same front before unscaling."""
    if not _has_huge_sums(problem, front):
        return front
    if _has_exact_sums(scaled, scaled_front) and len(front) == len(scaled_front):
        return front
    if front.exact:
        front = replace(front, exact=False, method="dynamic programming with rounded sums")
    return replace(front, doubt=DOUBT)


def _has_huge_sums(problem: Problem, front: Result) -> bool:
    """Whether a cost on the front, or a score in the chart, dwarfs the typical ones."""
    handling_cost = typical(problem.flows) * typical(problem.distance)
    typical_cost = typical([handling_cost, typical(problem.shift_costs)])
    if front.costs.max() > MAX_SUM * typical_cost:
        return True
    if problem.chart is None:
        return False
    return np.abs(problem.chart).sum() * problem.periods > MAX_SUM * typical(problem.chart)


def _has_exact_sums(problem: Problem, front: Result) -> bool:
    """Whether the data are whole numbers, and floats can hold every digit of the front."""
    data = [problem.flows, problem.distance, problem.shift_costs, problem.chart, problem.adjacency]
    all_whole = all(is_whole(values) for values in data if values is not None)
    return all_whole and np.abs(front.points).max() < MAX_WHOLE
