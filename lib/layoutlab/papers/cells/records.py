"""A design as plain values, which the checker and the plots take and JSON can hold.

It refers to machines and parts by name, and numbers the cells from 1.
"""

from collections.abc import Sequence

import numpy as np

from layoutlab.core.units import tidy
from layoutlab.papers.cells.method import Result
from layoutlab.papers.cells.problem import Design, Objectives, Problem, outside
from layoutlab.papers.cells.solution import DesignRecord, Purchase, Remedy, Solution

OBJECTIVES = Objectives._fields
# A difference of a solver's values is noisy, so it keeps four digits fewer than other numbers.
SOLVER_NOISE_FACTOR = 1e4


def design_record(problem: Problem, design: Design) -> DesignRecord:
    """Describe one design by the names of its machines and parts.

    Args:
        problem: The problem that the design is for.
        design: The design.

    Returns:
        A dict with the objectives `cost`, `utilisation` and `outside_operations`, and with:
        `machine_cell` and `part_cell`, which map each name to its cell, numbered from 1;
        `remedies`, which lists how the units of each operation outside its part's cell are made;
        and `purchases`, which lists how many of each machine are bought for each cell.
    """
    is_outside = outside(problem, design.machine_cell, design.part_cell)
    remedies = [_remedy(problem, design, operation) for operation in np.flatnonzero(is_outside)]
    purchases: list[Purchase] = [
        {"machine": problem.machines[machine], "cell": cell + 1, "count": int(count)}
        for (machine, cell), count in np.ndenumerate(design.bought)
        if count
    ]
    return {
        "cost": tidy(design.objectives.cost),
        "utilisation": tidy(design.objectives.utilisation),
        "outside_operations": tidy(design.objectives.outside_operations),
        "machine_cell": dict(zip(problem.machines, (design.machine_cell + 1).tolist())),
        "part_cell": dict(zip(problem.parts, (design.part_cell + 1).tolist())),
        "remedies": remedies,
        "purchases": purchases,
    }


def _remedy(problem: Problem, design: Design, operation: int | np.integer) -> Remedy:
    units = problem.units[operation]
    transferred = design.transferred[operation]
    subcontracted = design.subcontracted[operation]
    on_bought_machines = units - transferred - subcontracted
    return {
        "machine": problem.machines[problem.machine[operation]],
        "part": problem.parts[problem.part[operation]],
        "transferred": tidy(transferred),
        "subcontracted": tidy(subcontracted),
        "on_bought_machines": tidy(on_bought_machines, SOLVER_NOISE_FACTOR * units),
    }


def _by_objective(values: Sequence[float]) -> dict[str, float]:
    return {name: tidy(value) for name, value in zip(OBJECTIVES, values)}


def to_record(problem: Problem, result: Result) -> Solution:
    """Turn what `solve` returned into a dict that can be written as JSON.

    Args:
        problem: The problem that was solved.
        result: What `solve` returned.

    Returns:
        A dict with `status` ("optimal" or "feasible"); the three objectives of the `ideal`, of
        the proven `ideal_bound` and of the `compromise`; the compromise's `satisfaction`, from 0
        to 1, and its upper `satisfaction_bound`; the compromise's cells, remedies and purchases,
        as in `design_record`; and `payoff`, the best design for each objective. If a huge input
        value has prevented a proof, `why_unproven` says so.
    """
    compromise = design_record(problem, result.compromise)
    ideal = result.bounds[0]
    if result.optimal:
        satisfaction_bound = result.satisfaction
    else:
        satisfaction_bound = max(result.satisfaction_bound, result.satisfaction)
    record: Solution = {
        "status": "optimal" if result.optimal else "feasible",
        "ideal": _by_objective(ideal),
        "ideal_bound": _by_objective(result.ideal_bound),
        "compromise": _by_objective(result.compromise.objectives),
        "satisfaction": tidy(result.satisfaction),
        "satisfaction_bound": tidy(satisfaction_bound),
        "machine_cell": compromise["machine_cell"],
        "part_cell": compromise["part_cell"],
        "remedies": compromise["remedies"],
        "purchases": compromise["purchases"],
        "payoff": [design_record(problem, design) for design in result.payoff],
    }
    if result.doubt:
        record["why_unproven"] = result.doubt
    return record
