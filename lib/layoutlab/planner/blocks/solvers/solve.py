"""Finds block layouts: a search, and then a choice among what it found."""

import numpy as np

from layoutlab.core import validation
from layoutlab.core.budget import Budget
from layoutlab.core.errors import InputError
from layoutlab.core.phrases import listed
from layoutlab.planner.blocks.problem import Problem, Result
from layoutlab.planner.blocks.solvers.candidates import pick_different
from layoutlab.planner.blocks.solvers.misfits import first_misfit
from layoutlab.planner.blocks.solvers.runs import compile_kernels
from layoutlab.planner.blocks.solvers.scaling import (
    ScaledProblem,
    in_original_units,
    on_own_scale,
    spare_share,
)
from layoutlab.planner.blocks.solvers.search import BlockSearch

METHODS = {"auto": "annealing and basin hopping", "exchange": "pairwise exchange"}
MAIN_SHARE = 0.7  # of the time limit, if the rest is needed for finding different candidates


def solve(
    problem: Problem,
    budget: Budget | None = None,
    seed: int = 0,
    method: str = "auto",
    candidates: int = 1,
    effort: float | None = None,
    workers: int | None = None,
) -> Result:
    """Find a good block layout, or several that really differ. None is proven optimal.

    Args:
        problem: The departments, their flows and the floor.
        budget: A time limit, such as `Budget(10)` for ten seconds. The default is no limit.
        seed: The seed of the random numbers.
        method: "auto" is our search. "exchange" sets the departments in random bays and exchanges
            pairs, as the classic program CRAFT does, and keeps the best of many starts.
        candidates: How many layouts to return. No two are mirror images or one swap apart.
        effort: About how many million moves the search makes. Unlike a time limit, it gives the
            same answer however fast the machine is. By default the search decides when to stop.
        workers: The number of threads, of which at most 4 help. The answer does not depend on it.

    Returns:
        The `layouts`, with the best first. `to_record` turns the result into what `check` and the
        plots take.

    Raises:
        InputError: The departments cannot fit, or the search found no feasible layout.
    """
    method = validation.word("method", method, METHODS)
    validation.count("candidates", candidates, low=1)
    if effort is not None:
        validation.number("effort", effort)
    if workers is not None:
        validation.count("workers", workers)
    if misfit := first_misfit(problem):
        raise InputError(misfit.cause)
    budget = budget or Budget()
    scaled = on_own_scale(problem)
    if method == "exchange" and scaled.is_fixed.any():
        raise InputError("method: exchange cannot keep a department fixed; use the method auto")
    with budget.paused():
        compile_kernels(scaled)

    def hand_in(boxes: np.ndarray) -> None:
        budget.found(in_original_units(problem, scaled, boxes))

    search = BlockSearch(scaled, seed, workers)
    search.on_gain = hand_in
    if not scaled.is_fixed.all():
        search.improve(budget.part(MAIN_SHARE) if candidates > 1 else budget, method, effort)
        if candidates > 1:
            search.add_variety(budget, method, candidates)
    if not search.feasible:
        raise InputError(_why_none(problem, search, budget))

    picked = pick_different(scaled, search.feasible, candidates)
    layouts = [in_original_units(problem, scaled, _in_corner(scaled, boxes)) for boxes in picked]
    return Result(tuple(layouts), candidates, METHODS[method])


def _in_corner(scaled: ScaledProblem, boxes: np.ndarray) -> np.ndarray:
    """The layout, shifted to the floor's lower-left corner unless a department is fixed."""
    shifted = boxes.copy()
    if not scaled.is_fixed.any():
        shifted[:, :2] -= (boxes[:, :2] - boxes[:, 2:] / 2).min(axis=0)
    return shifted


def _why_none(problem: Problem, search: BlockSearch, budget: Budget) -> str:
    """What to tell a user for whom the search found no feasible layout."""
    scaled = search.problem
    message = "found no feasible layout" + (" in the time given" if budget.spent else "")
    message += f" on a floor with {max(spare_share(scaled), 0):.1%} of spare room"
    if scaled.is_fixed.any():
        return (
            f"{message}. Rectangles can seldom fill the floor around a fixed department exactly, "
            "so enlarge the floor, allow thinner shapes, or free a department"
        )
    if search.nearest and search.nearest.cells is not None:
        short_sides = search.nearest.cells[:, 2:].min(axis=1)
        shortfalls = (scaled.least_sides - short_sides) * scaled.length_unit
        too_narrow = [
            f"{name} by {shortfall:.3g}"
            for name, shortfall in zip(problem.names, shortfalls)
            if shortfall > 0
        ]
        message += f". In the nearest one, these are too narrow: {listed(too_narrow)}"
    return f"{message}. Enlarge the floor, or allow thinner shapes"
