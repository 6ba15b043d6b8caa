"""The choice between the exact method and the search."""

import math

import numpy as np

from layoutlab.core.budget import Budget
from layoutlab.core.errors import InputError
from layoutlab.dynamic.front import Result, as_front, padded, random_plan
from layoutlab.dynamic.problem import Problem, on_own_scale, stand_in
from layoutlab.dynamic.solvers.exact import exact_front, states
from layoutlab.dynamic.solvers.search import search_front

QUICK_STATES = 1_000_000  # up to here the exact method takes a fraction of a second


def solve(
    problem: Problem,
    budget: Budget | None = None,
    seed: int = 0,
    method: str = "auto",
    iterations: int | None = None,
    workers: int | None = None,
) -> Result:
    """The exact front where its tables fit in memory and time, and else the search's."""
    found = _solve(on_own_scale(problem), budget or Budget(), seed, method, iterations, workers)
    return as_front(padded(problem), found.plans, found.exact, found.method)


def _solve(
    problem: Problem,
    budget: Budget,
    seed: int,
    method: str,
    iterations: int | None,
    workers: int | None,
) -> Result:
    if method == "paper":
        return _published(problem, iterations or 1000, seed, budget)
    if problem.locations - len(problem.fixed) < 2:  # nothing can move, so there is one plan
        plan = random_plan(problem, np.random.default_rng(seed))
        return as_front(padded(problem), plan[None], exact=True, method="dynamic programming")
    size = math.inf if method == "search" else states(problem)
    if method == "exact" and math.isinf(size):
        raise InputError("too large for the exact method; use the method 'auto' or 'search'")
    quick = exact_front(problem) if size <= QUICK_STATES else None
    if quick:
        return quick

    with budget.paused():
        toy = stand_in(2, 2, 2, seed=0)
        search_front(toy, iterations=1, workers=1)
        exact_front(toy)
    if math.isinf(size):
        return search_front(problem, iterations, seed, workers, budget)
    fallback = search_front(problem, 5, seed, workers, budget)  # in case time runs out
    budget.report("exact front")
    return exact_front(problem, budget) or fallback


def _published(problem: Problem, iterations: int, seed: int, budget: Budget) -> Result:
    from layoutlab.dynamic.algorithm import published_front

    if problem.grid is None or problem.periods * problem.locations**3 > 300_000:
        raise InputError(
            "the paper's algorithm is limited to grids of up to 30 locations × 10 periods"
        )
    if problem.fixed:
        raise InputError("the paper's algorithm has no fixed departments; use the method 'auto'")
    with budget.paused():
        published_front(stand_in(1, 2, 1, seed=0), iterations=1, tabu_steps=1)
    return published_front(problem, iterations, seed, budget=budget)
