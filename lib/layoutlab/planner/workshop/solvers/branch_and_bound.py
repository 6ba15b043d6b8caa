"""A branch and bound for the workshop problem, which proves a layout optimal or improves it.

It runs in passes. Each pass searches all layouts that cost less than a cutoff, which starts just
above the lower bound and rises from pass to pass. A pass that finds nothing raises the bound to
its cutoff, so even an unfinished proof narrows the gap. A pass that finds a layout, and runs to
its end, has found the optimum.

`branch_steps.py` turns the problem into arrays, and `branch_kernels.py` runs one pass. A branch
takes microseconds there, because it updates two network flows and solves no linear programme.
"""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from layoutlab.core.budget import Budget
from layoutlab.core.units import NOISE
from layoutlab.papers.workshop.problem import Cut, Problem, Result, placed
from layoutlab.planner.workshop.solvers.branch_kernels import (
    CENTRE,
    FLOOR_NODE,
    LAYER_COUNT,
    SIZE,
    KernelProblem,
    ThreadShare,
    search_below,
)
from layoutlab.planner.workshop.solvers.branch_steps import as_kernel_problem, entry_order

THREAD_COUNT = 2
MOST_ITEMS = 40  # the kernels keep a set of nodes in the bits of one integer
CUTOFF_GROWTH = 1.05  # the factor from the lower bound to the next cutoff
MOST_PASSES = 100  # a cutoff also rises by at least the best cost divided by this
LONG_SEARCH = 1e7  # branches, from which it pays to compute `_star_cuts` first
PATIENCE = 0.03  # a pass that takes less than this share of the branches is always followed up


class PassResult(NamedTuple):
    """What the threads found together in one pass."""

    cutoff: float  # just below the cost of the best layout found, or as given if none was found
    best_state: np.ndarray | None  # of that layout
    branches: int
    is_finished: bool  # if so, no layout costs less than `cutoff`


def close_gap(
    problem: Problem, layout: Result, cuts: Sequence[Cut], budget: Budget, most_branches: float
) -> Result:
    """Narrow the gap between a layout's cost and its lower bound, to zero if possible.

    Args:
        problem: What to lay out.
        layout: The best feasible layout so far, with the best bound so far.
        cuts: Lower bounds for groups of links. No link may be in two of them.
        budget: The time limit.
        most_branches: How many branches a thread may try in one pass. The search gives up early
            if a proof would take many more.

    Returns:
        A layout and a bound that are at least as good as the given ones.
    """
    if layout.optimal or budget.spent or len(problem.items) > MOST_ITEMS:
        return layout
    order = entry_order(problem)
    kernel_problem = as_kernel_problem(problem, order, cuts)
    if most_branches >= LONG_SEARCH:
        # The two sets of cuts share links, so their bounds cannot be added.
        with_stars = as_kernel_problem(problem, order, _star_cuts(problem, layout, order, budget))
        stronger = np.maximum(kernel_problem.remaining_bound, with_stars.remaining_bound)
        kernel_problem = kernel_problem._replace(remaining_bound=stronger)
    with budget.paused():
        _compile(kernel_problem)

    layout = _with_bound(layout, max(layout.bound, kernel_problem.remaining_bound[0]))
    previous_effort = 1
    while not layout.optimal and not budget.spent:
        budget.report(f"gap {1 - layout.bound / layout.cost:.1%}")
        outcome = _run_pass(kernel_problem, _next_cutoff(layout), most_branches, budget)
        bound = outcome.cutoff if outcome.is_finished else layout.bound
        if outcome.best_state is not None:
            layout = _layout_from_state(problem, order, outcome.best_state)
        layout = _with_bound(layout, bound)
        effort = 1 + outcome.branches  # never 0, as it will be a divisor
        if not outcome.is_finished or _is_hopeless(layout, effort, previous_effort, most_branches):
            break
        previous_effort = effort
    return layout


def _with_bound(layout: Result, bound: float) -> Result:
    return replace(layout, bound=min(bound, layout.cost))


def _star_cuts(problem: Problem, layout: Result, order: list[int], budget: Budget) -> list[Cut]:
    """A lower bound for each item's links to earlier items, which compete for room around it."""
    cuts = []
    entered = set()
    for hub in order:
        entered.add(hub)
        pairs = [pair for pair in problem.weights if hub in pair and entered.issuperset(pair)]
        if len(pairs) <= 2:  # two neighbours can take opposite sides, and so do not compete
            continue
        group = sorted({index for pair in pairs for index in pair})
        star_weights = {pair: problem.weights[pair] for pair in pairs}
        star = replace(problem, weights=star_weights).only(group)
        start = placed(star, layout.centres[group], layout.sizes[group])
        solved = close_gap(star, start, [], budget, LONG_SEARCH / 2)  # too short for more stars
        cuts.append(Cut(pairs, solved.bound))
    return cuts


def _empty_state(kernel_problem: KernelProblem) -> np.ndarray:
    node_count = len(kernel_problem.sizes)
    return np.zeros((2, LAYER_COUNT, node_count, node_count))


def _compile(kernel_problem: KernelProblem) -> None:
    """Run a search of no branches, so that numba compiles it or loads it from its cache."""
    share = ThreadShare(thread=0, thread_count=1, most_branches=0.0)
    stop = np.ones(1, dtype=np.int64)
    search_below(kernel_problem, 0.0, share, _empty_state(kernel_problem), stop)


def _next_cutoff(layout: Result) -> float:
    """A little above the lower bound, or just below the best cost for the final pass."""
    cutoff = max(layout.bound * CUTOFF_GROWTH, layout.bound + layout.cost / MOST_PASSES)
    if cutoff * CUTOFF_GROWTH**0.5 > layout.cost:  # it would take nearly as long as the final pass
        return layout.cost * (1 - NOISE)
    return cutoff


def _run_pass(
    kernel_problem: KernelProblem, cutoff: float, most_branches: float, budget: Budget
) -> PassResult:
    """Search the layouts that cost less than the cutoff, on all threads."""
    stop = np.zeros(1, dtype=np.int64)
    best_states = [_empty_state(kernel_problem) for _ in range(THREAD_COUNT)]
    with ThreadPoolExecutor(THREAD_COUNT) as pool:
        jobs = []
        for thread, best_state in enumerate(best_states):
            share = ThreadShare(thread, THREAD_COUNT, float(most_branches))
            jobs.append(pool.submit(search_below, kernel_problem, cutoff, share, best_state, stop))
        budget.supervise(jobs, lambda: stop.fill(1))

    cutoffs = [job.result().cutoff for job in jobs]
    branches = [job.result().branches for job in jobs]
    best_thread = int(np.argmin(cutoffs))
    has_found_layout = cutoffs[best_thread] < cutoff
    return PassResult(
        cutoff=cutoffs[best_thread],
        best_state=best_states[best_thread] if has_found_layout else None,
        branches=sum(branches),
        is_finished=not stop[0] and max(branches) < most_branches,
    )


def _layout_from_state(problem: Problem, order: list[int], state: np.ndarray) -> Result:
    """The layout that a complete state of the kernels describes."""
    centres = state[:, CENTRE, 0].T  # [node, axis]
    sizes = state[:, SIZE, 0].T
    # In the kernels the floor moves like any other node. Its corner has to return to the origin.
    centres = centres - centres[FLOOR_NODE] + sizes[FLOOR_NODE] / 2
    node_of_item = 1 + np.argsort(order)
    return placed(problem, centres[node_of_item], sizes[node_of_item])


def _is_hopeless(layout: Result, effort: int, previous_effort: int, most_branches: float) -> bool:
    """Whether the final pass would take too many branches, even if their growth slowed to half.

    `effort` and `previous_effort` are the branches of the two latest passes.
    """
    if not layout.bound or effort < PATIENCE * most_branches:
        return False
    passes_left = np.log(layout.cost / layout.bound) / np.log(CUTOFF_GROWTH)
    growth = effort / previous_effort
    log_final_effort = np.log(effort) + max(1, passes_left / 2) * np.log(growth)
    return log_final_effort > np.log(most_branches)
