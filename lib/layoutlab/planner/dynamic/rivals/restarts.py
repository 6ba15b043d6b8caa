"""scipy's heuristics for the quadratic assignment problem, started again and again.

They minimise the cost alone. Over several periods they keep one layout, for the summed flows.
"""

import itertools
from collections.abc import Iterator

import numpy as np
from scipy.optimize import quadratic_assignment

from layoutlab.core.budget import Budget
from layoutlab.papers.dynamic.front import padded
from layoutlab.papers.dynamic.problem import Problem


def faq(
    problem: Problem, seed: int, budget: Budget, iterations: int | None = None
) -> Iterator[np.ndarray]:
    """Vogelstein and others, "Fast approximate quadratic programming for graph matching" (2015)."""
    return _restarted("faq", {"P0": "randomized"}, problem, seed, budget, iterations)


def two_opt(
    problem: Problem, seed: int, budget: Budget, iterations: int | None = None
) -> Iterator[np.ndarray]:
    """From a random layout, swap two departments for as long as some swap lowers the cost."""
    return _restarted("2opt", {}, problem, seed, budget, iterations)


def _restarted(
    method: str, options: dict, problem: Problem, seed: int, budget: Budget, starts: int | None
) -> Iterator[np.ndarray]:
    full = padded(problem)
    flows = full.flows.sum(axis=0)
    options = options | {"rng": np.random.default_rng(seed)}
    if len(problem.fixed) > 0:
        options["partial_match"] = np.array(problem.fixed)
    least_cost = np.inf
    for _ in itertools.count() if starts is None else range(starts):
        result = quadratic_assignment(flows, full.distance, method, options)
        if result.fun < least_cost:
            least_cost = result.fun
            yield result.col_ind
        if budget.spent:
            return
