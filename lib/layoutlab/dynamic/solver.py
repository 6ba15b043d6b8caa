"""The choice between the exact method and the search."""

import math

from ..budget import Budget
from ..errors import InputError
from .exact import exact_front, states
from .front import Result
from .problem import Problem, stand_in
from .search import search_front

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
    budget = budget or Budget()
    if method == "paper":
        return _published(problem, iterations or 1000, seed)
    size = math.inf if method == "search" else states(problem)
    if method == "exact" and math.isinf(size):
        raise InputError("too large for the exact method; use the method 'auto' or 'search'")
    if size <= QUICK_STATES and (result := exact_front(problem)):
        return result

    with budget.paused():
        toy = stand_in(2, 2, 2, seed=0)
        search_front(toy, iterations=1, workers=1)
        exact_front(toy)
    if math.isinf(size):
        return search_front(problem, iterations, seed, workers, budget)
    fallback = search_front(problem, 5, seed, workers, budget)  # in case time runs out
    budget.report("exact front")
    return exact_front(problem, budget) or fallback


def _published(problem: Problem, iterations: int, seed: int) -> Result:
    from .published import published_front

    if problem.grid is None or problem.periods * problem.locations**3 > 300_000:
        raise InputError(
            "the paper's algorithm is limited to grids of up to 30 locations × 10 periods"
        )
    return published_front(problem, iterations, seed)
