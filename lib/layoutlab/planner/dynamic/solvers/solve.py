"""The way in: it chooses between the exact method, our search and the paper's algorithm."""

import math

import numpy as np

from layoutlab.core import validation
from layoutlab.core.budget import Budget
from layoutlab.core.errors import InputError
from layoutlab.papers.dynamic.algorithm import PAPER_ITERATIONS, solve_published
from layoutlab.papers.dynamic.front import Result, as_front, padded, random_plan
from layoutlab.papers.dynamic.problem import Problem, on_own_scale, stand_in
from layoutlab.planner.dynamic.solvers.exact import count_states, exact_front
from layoutlab.planner.dynamic.solvers.precision import unless_rounded_away
from layoutlab.planner.dynamic.solvers.search import search_front

METHODS = ("auto", "exact", "search", "paper")
QUICK_STATES = 1_000_000  # up to here the exact method takes a fraction of a second
FALLBACK_ITERATIONS = 5  # of the search that runs first, in case the exact method runs out of time


def solve(
    problem: Problem,
    budget: Budget | None = None,
    seed: int = 0,
    method: str = "auto",
    iterations: int | None = None,
    workers: int | None = None,
) -> Result:
    """Find the Pareto front: the plans that no other plan beats on both cost and closeness.

    Args:
        problem: The problem. If it has no chart, the front is the one cheapest plan.
        budget: A time limit, such as `Budget(60)` for a minute. Default: none.
        seed: The seed of the random numbers.
        method: "auto" is the exact method if its tables fit in memory, which needs at most nine
            locations, and if no shifting cost is negative. Else it is our search. "exact" and
            "search" insist on one of them. "paper" is the algorithm of Nahavandi, Maddahi and
            Masehian.
        iterations: The rounds of the search. By default it uses all of the time limit, or without
            one makes 8 to 30 rounds. The paper's algorithm makes 1000 by default.
        workers: The number of threads. Default: all cores. It changes only the speed.

    Returns:
        A `Result`, by rising cost. It has the arrays `costs`, `closeness` and `plans`, the last as
        [plan, period, department] of locations. `exact` says whether the front is proven. If the
        exact method runs out of time, the result is that of a short search.

    Raises:
        InputError: The method is unknown, or cannot take this problem.
    """
    method = validation.word("method", method, METHODS)
    if iterations is not None:
        validation.count("iterations", iterations)
    if workers is not None:
        validation.count("workers", workers)
    scaled = on_own_scale(problem)
    budget = budget or Budget()
    if method == "paper":
        iterations = PAPER_ITERATIONS if iterations is None else iterations
        found = solve_published(scaled, iterations, seed, budget)
    else:
        found = _by_our_methods(scaled, budget, seed, method, iterations, workers)
    # Price the plans again, in the units that the problem came in.
    front = as_front(padded(problem), found.plans, found.exact, found.method)
    return unless_rounded_away(problem, front, scaled, found)


def _by_our_methods(
    problem: Problem,
    budget: Budget,
    seed: int,
    method: str,
    iterations: int | None,
    workers: int | None,
) -> Result:
    """The exact front if the method, the memory and the time allow it, and else the search's."""
    free_locations = problem.locations - len(problem.fixed)
    if free_locations < 2:  # nothing can move, so there is only one plan
        plan = random_plan(problem, np.random.default_rng(seed))
        return as_front(padded(problem), plan[None], exact=True, method="dynamic programming")

    # The exact method may pay for a move that is not made, so a move must not earn money.
    if problem.periods > 1 and problem.shift_costs.min() < 0:
        validation.that(method != "exact", "shift_costs", "the exact method needs them from 0 up")
        method = "search"
    states = math.inf if method == "search" else count_states(problem)
    if method == "exact" and math.isinf(states):
        raise InputError("too large for the exact method; use the method 'auto' or 'search'")
    if states <= QUICK_STATES:
        front = exact_front(problem)
        if front:
            return front

    _compile_our_methods(budget)
    if math.isinf(states):
        return search_front(problem, iterations, seed, workers, budget)
    fallback = search_front(problem, FALLBACK_ITERATIONS, seed, workers, budget)
    budget.report("exact front")
    return exact_front(problem, budget) or fallback


def _compile_our_methods(budget: Budget) -> None:
    """Solve a tiny problem with the clock stopped, so that compiling takes none of the budget."""
    with budget.paused():
        tiny = stand_in(rows=2, columns=2, periods=2, seed=0)
        search_front(tiny, iterations=1, workers=1)
        exact_front(tiny)
