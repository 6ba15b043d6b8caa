"""The entry point of the workshop solvers. The default method has four stages.

1. The search of planner/rectangles finds a first layout. If the floor is too crowded for the
   search, `packing.py` finds a layout or proves that none exists.
2. `part_bounds.py` solves groups of linked facilities alone, which gives a lower bound.
3. The search goes on until it meets that bound or stops improving.
4. `branch_and_bound.py` closes the remaining gap. For a small problem it also gets a short try
   before stage 3.

All stages work on the problem in the units of papers/workshop/scaling.py. If some weights dwarf the
others, `huge_weights.py` first splits the problem in two.
"""

import math
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from layoutlab.core import milp, validation
from layoutlab.core.budget import Budget
from layoutlab.core.errors import InputError
from layoutlab.papers.workshop.model import published_model, solve_published
from layoutlab.papers.workshop.problem import Problem, Result, fixed_centres, item_sizes, placed
from layoutlab.papers.workshop.scaling import on_own_scale
from layoutlab.planner.rectangles.problem import FREE, FloorProblem, Plan, floor_problem
from layoutlab.planner.rectangles.search import Search
from layoutlab.planner.workshop.solvers.branch_and_bound import close_gap
from layoutlab.planner.workshop.solvers.huge_weights import reduced_weights, solve_in_two_parts
from layoutlab.planner.workshop.solvers.misfits import first_misfit
from layoutlab.planner.workshop.solvers.packing import packed
from layoutlab.planner.workshop.solvers.part_bounds import (
    BRANCHES_PER_SECOND,
    PROVABLE_ITEMS,
    bound_parts,
)
from layoutlab.planner.workshop.solvers.strong_model import StrongModel, solve_strong

METHODS = ("auto", "strong", "paper")
GRACE_SECONDS = 1  # a first layout may take this long, even if the time limit is shorter
BRIEF_PROOF_SECONDS = 0.2  # for a problem that is too large for a proof to be likely
MOVES_PER_BRANCH = 10  # converts the user's `effort` into a limit on branches

# Efforts of the search, in moves for each item squared.
EFFORT_BEFORE_PACKING = 1000
EFFORT_BEFORE_PROOF = 3000

# Shares of the time that is left when a stage begins.
PACKING_SHARE = 0.5
PARTS_SHARE = 0.1
EARLY_PROOF_SHARE = 0.1
SEARCH_SHARE = 0.95


def solve(
    problem: Problem,
    budget: Budget | None = None,
    seed: int = 0,
    method: str = "auto",
    effort: float | None = None,
) -> Result:
    """Find the best layout that the budget allows, and a lower bound on the cost.

    Args:
        problem: What to lay out.
        budget: The time limit, such as `Budget(60)`. By default there is none.
        seed: The seed of the search's random numbers.
        method: "auto" is our search with a branch and bound. "paper" hands the paper's model to
            HiGHS, and "strong" hands it our tighter model. Those two ignore `seed` and `effort`.
        effort: About how many million moves the search may make. Unlike a time limit, it gives
            the same answer on every machine.

    Returns:
        A `Result` with `centres` and `sizes` of the shape [item, axis], `cost` and `bound`, in the
        problem's units. Its `optimal` says whether the bound proves that no layout is better.

    Raises:
        InputError: No layout exists, or none was found in time.
    """
    method = validation.word("method", method, METHODS)
    misfit = first_misfit(problem)
    if misfit:
        raise InputError(f"no layout exists: {misfit.cause}")
    budget = budget or Budget()
    solve_scaled = partial(_solve_scaled, seed=seed, method=method, effort=effort)
    if reduced_weights(problem):
        return solve_in_two_parts(problem, solve_scaled, budget)
    return solve_scaled(problem, budget)


def _solve_scaled(
    problem: Problem, budget: Budget, seed: int, method: str, effort: float | None
) -> Result:
    """Solve the problem in units of its own, and convert the result back."""
    scaling = on_own_scale(problem)
    scaled = scaling.scaled
    if method != "auto":
        return scaling.restore(_solve_on_highs(scaled, budget, method))

    search = Search(as_floor_problem(scaled), budget, seed, effort)
    if _find_first_layout(search, scaled, budget, as_given=problem):
        result = _improve_and_prove(search, scaled, budget)
    else:
        result = _solve_on_highs(scaled, budget, "strong")
    return scaling.restore(result)


def _solve_on_highs(problem: Problem, budget: Budget, method: str) -> Result:
    """Solve the paper's model or the strong one. Raises InputError if that gives no layout."""
    if method == "paper":
        result = solve_published(problem, budget=budget)
    else:
        result = solve_strong(problem, budget)
    if result:
        return result
    if budget.spent:
        raise InputError("no layout was found in time; allow more time or a larger floor")
    raise InputError("no layout exists: the facilities and departments do not fit together")


def as_floor_problem(problem: Problem) -> FloorProblem:
    """The problem in the form that the search of `layoutlab.planner.rectangles` takes."""
    gaps = np.full(problem.gaps.shape, FREE)
    for one, other in problem.separated:
        gaps[one, other] = problem.gaps[one, other]
        gaps[other, one] = problem.gaps[one, other]
    return floor_problem(
        item_sizes(problem),
        gaps,
        problem.floor,
        pull=problem.weight_matrix,
        parents=np.array([item.parent for item in problem.items]),
        fixed=fixed_centres(problem),
    )


def _find_first_layout(search: Search, problem: Problem, budget: Budget, as_given: Problem) -> bool:
    """Try a short search, then packing, then a long search. Returns whether one found a layout.

    The layout is left in `search`. Raises InputError if packing proves that none exists, with a
    message in the units of `as_given`.
    """
    any_cost = math.inf
    plan = search.improve(_part_with_grace(budget, 1), any_cost, EFFORT_BEFORE_PACKING)
    if plan.cost < math.inf:
        return True
    layout = packed(problem, _part_with_grace(budget, PACKING_SHARE), as_given)
    if layout:
        is_turned = layout.sizes[:, 0] != item_sizes(problem)[:, 0]
        search.offer(layout.centres, is_turned)
    plan = search.improve(budget, any_cost)
    return plan.cost < math.inf


def _part_with_grace(budget: Budget, share: float) -> Budget:
    """A share of the time that is left, but at least GRACE_SECONDS."""
    if share * budget.left > GRACE_SECONDS:
        return budget.part(share)
    return Budget(GRACE_SECONDS)


def _improve_and_prove(search: Search, problem: Problem, budget: Budget) -> Result:
    """Stages 2 to 4, for a search that already has a feasible layout."""
    is_small = len(problem.items) <= PROVABLE_ITEMS
    if is_small:
        search.improve(budget, effort=EFFORT_BEFORE_PROOF)
    layout = _as_result(problem, search.best)

    bounds = bound_parts(problem, layout, budget.part(PARTS_SHARE))
    layout = replace(layout, bound=min(bounds.total, layout.cost))

    if is_small:  # the proof is often done sooner than the search would give up
        early_budget = budget.part(EARLY_PROOF_SHARE)
        layout = close_gap(problem, layout, bounds.cuts, early_budget, BRANCHES_PER_SECOND)

    if not layout.optimal:
        plan = search.improve(budget.part(SEARCH_SHARE), layout.bound)
        searched = _as_result(problem, plan, layout.bound)
        if searched.cost < layout.cost:
            layout = searched

    proof_seconds = budget.seconds if is_small else BRIEF_PROOF_SECONDS
    most_branches = min(BRANCHES_PER_SECOND * proof_seconds, search.most_moves / MOVES_PER_BRANCH)
    return close_gap(problem, layout, bounds.cuts, budget, most_branches)


def _as_result(problem: Problem, plan: Plan, bound: float = 0) -> Result:
    centres, sizes = plan.placed(item_sizes(problem))
    return placed(problem, centres, sizes, bound)


def export(problem: Problem, path: Path, method: str = "auto") -> None:
    """Write the problem's mixed-integer model to a file that other solvers read.

    The variables carry the items' numbers. Comments at the top of the file give their names.

    Args:
        problem: What to lay out.
        path: The file to write. Its name ends in .lp or .mps.
        method: "paper" writes the paper's model. Any other method writes our tighter one.

    Raises:
        InputError: The file has another suffix, or cannot be written.
    """
    model = published_model(problem) if method.casefold() == "paper" else StrongModel(problem)
    legend = {f"item {index}": item.name for index, item in enumerate(problem.items)}
    milp.export(model.highs, path, legend)
