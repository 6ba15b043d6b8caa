"""A cell formation result as a record (a dict ready for JSON), as tables and as a summary.

A record refers to machines and parts by name, and numbers the cells from 1.
"""

import numpy as np
import pandas as pd

from layoutlab.cells.bare.io.members import members_table
from layoutlab.cells.problem import Design, Objectives, Problem, outside
from layoutlab.cells.solvers.result import Result
from layoutlab.core.files import Record
from layoutlab.core.units import tidy

OBJECTIVES = Objectives._fields
REMEDY_COLUMNS = ["machine", "part", "transferred", "subcontracted", "on_bought_machines"]
PURCHASE_COLUMNS = ["machine", "cell", "count"]

# A difference of a solver's values is noisy, so it keeps four digits fewer than other numbers.
SOLVER_NOISE_FACTOR = 1e4
SATISFACTION_TOLERANCE = 1e-9  # a satisfaction this close to 0 or 1 counts as 0 or 1
BOUND_TOLERANCE = 1e-6  # a bound on the satisfaction this close to 0 counts as 0


def design_record(problem: Problem, design: Design) -> Record:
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
    purchases = [
        {"machine": problem.machines[machine], "cell": cell + 1, "count": int(count)}
        for (machine, cell), count in np.ndenumerate(design.bought)
        if count
    ]
    return {
        **_by_objective(design.objectives),
        "machine_cell": dict(zip(problem.machines, (design.machine_cell + 1).tolist())),
        "part_cell": dict(zip(problem.parts, (design.part_cell + 1).tolist())),
        "remedies": remedies,
        "purchases": purchases,
    }


def _remedy(problem: Problem, design: Design, operation: int | np.integer) -> Record:
    """How the units of one operation outside its part's cell are made."""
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


def _by_objective(values: object) -> Record:
    """Three values, each under the name of its objective."""
    return {name: tidy(value) for name, value in zip(OBJECTIVES, np.asarray(values))}


def to_record(problem: Problem, result: Result) -> Record:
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
    objectives = {name: compromise.pop(name) for name in OBJECTIVES}
    ideal = result.bounds[0]
    if result.optimal:
        satisfaction_bound = result.satisfaction
    else:
        satisfaction_bound = max(result.satisfaction_bound, result.satisfaction)
    record: Record = {
        "status": "optimal" if result.optimal else "feasible",
        "ideal": _by_objective(ideal),
        "ideal_bound": _by_objective(result.ideal_bound),
        "compromise": objectives,
        "satisfaction": tidy(result.satisfaction),
        "satisfaction_bound": tidy(satisfaction_bound),
        **compromise,
        "payoff": [design_record(problem, design) for design in result.payoff],
    }
    if result.doubt:
        record["why_unproven"] = result.doubt
    return record


def to_tables(record: Record) -> dict[str, pd.DataFrame]:
    """Lay a result out as tables.

    Args:
        record: A result, from `to_record`.

    Returns:
        The tables by name. `objectives` compares the best design for each objective with the
        compromise. `cells`, `remedies` and `purchases` describe the compromise.
    """
    rows = []
    for name, design in zip(OBJECTIVES, record["payoff"]):
        rows.append({"design": f"best {name}", **design})
    rows.append({"design": "compromise", **record["compromise"]})
    rows.append({"design": "proven bound", **record["ideal_bound"]})
    return {
        "objectives": pd.DataFrame(rows)[["design", *OBJECTIVES]],
        "cells": members_table(record),
        "remedies": pd.DataFrame(record["remedies"], columns=REMEDY_COLUMNS),
        "purchases": pd.DataFrame(record["purchases"], columns=PURCHASE_COLUMNS),
    }


def to_measures(record: Record) -> Record:
    """Pick the few values that stand for a result in a row of a sweep.

    Args:
        record: A result, from `to_record`.

    Returns:
        The `status`, the `satisfaction` and the three objectives of the compromise.
    """
    return {
        "status": record["status"],
        "satisfaction": record["satisfaction"],
        **record["compromise"],
    }


def summarise(record: Record) -> str:
    """Describe a result in a few sentences.

    Args:
        record: A result, from `to_record`.

    Returns:
        The compromise's satisfaction and objectives, and how much of the result is proven.
    """
    compromise = record["compromise"]
    satisfaction = record["satisfaction"]
    sentences = [
        f"A compromise with satisfaction {satisfaction:.4f}: cost {compromise['cost']:,.7g}, "
        f"utilisation {compromise['utilisation']:,.7g} "
        f"and {compromise['outside_operations']:,.7g} outside operations."
    ]
    if satisfaction > 1 - SATISFACTION_TOLERANCE:
        sentences.append(_explain_full_satisfaction(record))
    elif satisfaction <= SATISFACTION_TOLERANCE:
        sentences.append(_explain_zero_satisfaction(record))
    if record["status"] == "optimal":
        sentences.append("It is proven optimal and efficient.")
    else:
        sentences.append(_describe_gaps(record))
    return " ".join(sentences)


def _explain_full_satisfaction(record: Record) -> str:
    best = "the best" if record["status"] == "optimal" else "the best found"
    return f"The objectives do not conflict: this design is {best} for all three."


def _explain_zero_satisfaction(record: Record) -> str:
    payoff = pd.DataFrame(record["payoff"])
    spreads = []
    for name in OBJECTIVES:
        values = payoff[name]
        spread = np.ptp(values) / (values.max() or 1)
        spreads.append(f"{name.replace('_', ' ')} by {spread:.1%}")
    one_may_exist = record["satisfaction_bound"] > BOUND_TOLERANCE
    no_design = "no design found" if one_may_exist else "no design"
    return (
        f"The best designs for the three objectives differ in {', '.join(spreads)}, and "
        f"{no_design} lies between them on all three. "
        "So the choice is among the payoff table's rows."
    )


def _describe_gaps(record: Record) -> str:
    """How far a result that is not proven optimal may be from the optimum."""
    gaps = []
    for name, ideal in record["ideal"].items():
        gap = abs(ideal - record["ideal_bound"][name]) / (ideal or 1)
        gaps.append(f"{name.replace('_', ' ')} {gap:.1%}")
    return (
        f"Time ran out. Gaps of the ideal values: {', '.join(gaps)}. "
        f"On this payoff table the satisfaction is at most {record['satisfaction_bound']:.4f}."
    )
