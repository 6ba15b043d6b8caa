"""The entry to our solvers: it scales the problem, and chooses between enumeration and HiGHS.

Both follow the paper's method, which papers/cells/compromise.py describes. Unlike the paper, they
break every tie in favour of the other objectives, so that each design in the result is efficient.
"""

from collections.abc import Sequence
from pathlib import Path

from layoutlab.core import milp, validation
from layoutlab.core.budget import Budget
from layoutlab.core.units import NOISE, TIE
from layoutlab.papers.cells.compromise import payoff_bounds
from layoutlab.papers.cells.method import Result, proven_result
from layoutlab.papers.cells.model import PublishedModel
from layoutlab.papers.cells.problem import COST, Design, Objectives, Problem, design
from layoutlab.planner.cells.solvers.enumeration import Enumeration, Found, is_small
from layoutlab.planner.cells.solvers.huge_values import capped, has_huge_values
from layoutlab.planner.cells.solvers.milp_search import solve_on_highs
from layoutlab.planner.cells.solvers.precision import from_capped, is_same_cost, unless_rounded_away
from layoutlab.planner.cells.solvers.remedies import cheapest_remedies
from layoutlab.planner.cells.solvers.scaling import Scale, scale_problem, unscale_design
from layoutlab.planner.cells.solvers.tie_breaks import fairest, payoff_table
from layoutlab.planner.cells.solvers.tight_model import TightModel

METHODS = ("auto", "tight", "paper")
ENUMERATION_SHARE = 0.5  # of the time. If that is not enough, HiGHS gets the rest.
MAX_ENUMERATED_LOAD = 1e6  # machines. Beside a larger load, the spare time is lost in rounding.


def solve(
    problem: Problem, budget: Budget | None = None, seed: int = 0, method: str = "auto"
) -> Result:
    """Find the payoff table and the max–min compromise.

    Args:
        problem: The plant.
        budget: The time limit. When it ends, the best designs so far are returned. By default there
            is none.
        seed: The seed of the annealing that gives HiGHS its starts.
        method: "auto" enumerates a small plant, and gives a larger one to HiGHS. "tight" always
            gives our formulation to HiGHS, and "paper" gives it the paper's.

    Returns:
        A `Result`, with the three `payoff` designs and their `bounds`, the `compromise` and its
        `satisfaction`, and whether all these are proven `optimal`. If a huge input value prevents
        the proof, `doubt` says so.
    """
    method = validation.word("method", method, METHODS)
    budget = budget or Budget()
    if not has_huge_values(problem):
        return _solve_scaled(problem, budget, seed, method)

    if method == "auto" and problem.load.max() <= MAX_ENUMERATED_LOAD and is_small(problem):
        result = _enumerate_with_huge_values(problem, budget)
        if result:
            return unless_rounded_away(problem, result)
    relaxation = capped(problem)
    relaxed = _solve_scaled(relaxation, budget, seed, method)
    return from_capped(problem, relaxation, relaxed, budget)


def _enumerate_with_huge_values(problem: Problem, budget: Budget) -> Result | None:
    """Enumerate the plant as it is. None if time runs out, or if its costs are not precise."""
    front = Enumeration(problem).front(budget.part(ENUMERATION_SHARE))
    if not front:
        return None
    result = _result_from_front(problem, front, tie=NOISE)
    cost_by_cells = {}
    for found in front:
        cost_by_cells[*found.machine_cell, *found.part_cell] = found.objectives.cost
    for chosen in (*result.payoff, result.compromise):
        tabulated_cost = cost_by_cells[*chosen.machine_cell, *chosen.part_cell]
        if not is_same_cost(chosen.objectives.cost, tabulated_cost):
            return None
    return result


def _solve_scaled(problem: Problem, budget: Budget, seed: int, method: str) -> Result:
    """Solve a plant without huge values, in units that suit a solver."""
    scaled, scale = scale_problem(problem)
    front = None
    if method == "auto" and is_small(scaled):
        front = Enumeration(scaled).front(budget.part(ENUMERATION_SHARE))
    if front:
        result = _result_from_front(scaled, front)
    else:
        result = solve_on_highs(scaled, budget, seed, method)
    return _unscale_result(problem, result, scale)


def _result_from_front(problem: Problem, front: Sequence[Found], tie: float = TIE) -> Result:
    """Pick the payoff table and the compromise from the complete list of efficient designs."""

    def with_remedies(found: Found) -> Design:
        return cheapest_remedies(problem, design(problem, found.machine_cell, found.part_cell))

    rows = payoff_table(front, tie)
    payoff = tuple(with_remedies(row) for row in rows)
    compromise = with_remedies(fairest(front, payoff_bounds(rows)))
    return proven_result(payoff, compromise)


def _unscale_result(problem: Problem, scaled: Result, scale: Scale) -> Result:
    """A result of the scaled problem, in the units of the original `problem`."""
    payoff = tuple(unscale_design(problem, row, scale) for row in scaled.payoff)
    compromise = unscale_design(problem, scaled.compromise, scale)
    if scaled.optimal:
        best, _ = payoff_bounds(payoff)
        ideal_bound = Objectives(*best)
    else:
        ideal_bound = Objectives._make(scale.of_objectives * scaled.ideal_bound)
    return Result(payoff, compromise, ideal_bound, scaled.satisfaction_bound, scaled.optimal)


def export(problem: Problem, path: Path, method: str = "auto") -> None:
    """Write the mixed-integer model that minimises the cost to a file that other solvers read.

    Args:
        problem: The plant.
        path: The file to write. Its name ends in .lp or .mps.
        method: "paper" writes the paper's formulation. Any other method writes our tighter one.

    Raises:
        InputError: The method is unknown, the name has another ending, or writing fails.
    """
    model = PublishedModel(problem) if method.casefold() == "paper" else TightModel(problem)
    model.highs.setObjective(model.objectives[COST])
    machines = {f"machine {number}": name for number, name in enumerate(problem.machines, start=1)}
    parts = {f"part {number}": name for number, name in enumerate(problem.parts, start=1)}
    milp.export(model.highs, path, machines | parts)
