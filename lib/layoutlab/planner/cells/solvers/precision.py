"""Decides how much of a result is proven if the plant has huge values, and says why not all is."""

from dataclasses import replace

import numpy as np

from layoutlab.core.budget import Budget
from layoutlab.core.units import NOISE, SLACK
from layoutlab.papers.cells.compromise import payoff_bounds
from layoutlab.papers.cells.method import Result
from layoutlab.papers.cells.model import is_tie
from layoutlab.papers.cells.problem import (
    COST,
    SIGNS,
    UTILISATION,
    Design,
    Objectives,
    Problem,
    outside,
)
from layoutlab.planner.cells.solvers.exact_remedies import exact_remedies
from layoutlab.planner.cells.solvers.huge_values import largest_amounts, typical_amounts
from layoutlab.planner.cells.solvers.tie_breaks import fairest, payoff_table

MAX_OBJECTIVE = 1e9  # times its typical amount. Beyond this, rounding hides ordinary differences.
MAX_SPREAD = 1e5  # of the amounts that HiGHS can tell apart within one objective
SAME_COST = 1e-7  # the share by which exact remedies may differ from a solver's

HUGE_VALUE_COUNTS = (
    "not proven optimal, because a good design depends on a value that is over 1000 times the "
    "typical one, and the solver cannot weigh such values against each other"
)
HUGE_OBJECTIVE = (
    "not proven optimal, because the {} is so large that rounding hides the differences between "
    "designs; make the largest input value smaller"
)


def from_capped(problem: Problem, relaxation: Problem, relaxed: Result, budget: Budget) -> Result:
    """Turn the result for the capped plant, `relaxation`, into a result for the true plant."""
    found = [*relaxed.payoff, relaxed.compromise]
    designs = [exact_remedies(problem, design, budget) for design in found]
    is_unchanged = all(
        _is_same_in_both(problem, design, relaxation, relaxed_design)
        for design, relaxed_design in zip(designs, found)
    )
    is_reliable = _suits_a_solver(relaxation, relaxed)

    if is_unchanged:
        *payoff, compromise = designs
    else:
        payoff = payoff_table(designs, NOISE)
        compromise = fairest(designs, payoff_bounds(payoff))

    ideal_bound = np.array([0, _total_work(problem), 0])  # if no operation is outside
    if is_reliable:
        ideal_bound = np.array(relaxed.ideal_bound, float)
        least_work_outside = _total_work(relaxation) - ideal_bound[UTILISATION]
        ideal_bound[UTILISATION] = _total_work(problem) - least_work_outside
    best, _ = payoff_bounds(payoff)
    if is_unchanged and is_reliable and relaxed.optimal:
        ideal_bound = np.array(best)
    ideal_bound = np.minimum(ideal_bound * SIGNS, best * SIGNS) * SIGNS

    result = Result(
        payoff=tuple(payoff),
        compromise=compromise,
        ideal_bound=Objectives(*ideal_bound),
        satisfaction_bound=relaxed.satisfaction_bound,
        optimal=relaxed.optimal,
    )
    if is_unchanged and is_reliable:
        return unless_rounded_away(problem, result)
    return _unproven(result, HUGE_VALUE_COUNTS)


def unless_rounded_away(problem: Problem, result: Result) -> Result:
    """The result as it is, or without its proof if an objective is too large to compare."""
    best, worst = np.array(result.bounds)
    usual = np.array(typical_amounts(problem))
    is_too_large = np.maximum(best, worst) > MAX_OBJECTIVE * usual
    is_range_hidden = is_tie(best, worst) & (np.abs(best - worst) > SLACK * usual)
    for name, is_blurred in zip(Objectives._fields, is_too_large | is_range_hidden):
        if is_blurred:
            return _unproven(result, HUGE_OBJECTIVE.format(name.replace("_", " ")))
    return result


def _unproven(result: Result, doubt: str) -> Result:
    """The result with no claim about its compromise, and with the reason for that."""
    return replace(result, optimal=False, satisfaction_bound=1, doubt=doubt)


def is_same_cost(one: float, other: float) -> bool:
    """Whether two costs of one design agree, as far as a solver's remedies are precise."""
    return abs(one - other) <= SAME_COST * max(one, other)


def _is_same_in_both(
    problem: Problem, design: Design, relaxation: Problem, relaxed_design: Design
) -> bool:
    """Whether the caps make no difference to a design's cost and to its operations outside."""
    is_outside = outside(problem, design.machine_cell, design.part_cell)
    is_capped = (relaxation.time != problem.time) | (relaxation.units != problem.units)
    if (is_outside & is_capped).any():
        return False
    return is_same_cost(design.objectives.cost, relaxed_design.objectives.cost)


def _suits_a_solver(relaxation: Problem, relaxed: Result) -> bool:
    """Whether the caps have worked. They fail if most prices are huge, for example."""
    smallest_that_matters = np.array(typical_amounts(relaxation))
    least_cost = relaxed.payoff[COST].objectives.cost
    smallest_that_matters[COST] = max(smallest_that_matters[COST], least_cost)
    return bool((largest_amounts(relaxation) <= MAX_SPREAD * smallest_that_matters).all())


def _total_work(problem: Problem) -> float:
    return float(problem.time @ problem.units)
