"""Every printed result of the cells paper, recomputed under one reading.

The paper calls its three objectives Z1 (cost), Z2 (work inside cells) and Z3 (outside operations).
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from layoutlab.core.errors import CheckError
from layoutlab.core.paper import Paper
from layoutlab.papers import cells
from layoutlab.papers.cells.checker import check_design
from layoutlab.papers.cells.problem import Design, Objectives, Problem
from layoutlab.papers.cells.solution import DesignRecord
from layoutlab.replications.cells import comparison, invented_plants, machine_time
from layoutlab.replications.cells.groupings import (
    MACHINE_IN_CELL,
    CellAssignment,
    cell_of_machine,
    grouping_of,
    members,
)
from layoutlab.replications.cells.optima import (
    COST,
    OBJECTIVES,
    WORK_INSIDE,
    Bounds,
    Optima,
    find_optima,
    model_readings,
    plans_differ,
    plants_at,
    printed_bounds,
    satisfaction,
)
from layoutlab.review.studies import Study
from layoutlab.review.trials import PassMark
from layoutlab.review.worksheet import Worksheet

STUDIES = {"compromises": Study(invented_plants.compromises)}

IS_FEASIBLE = PassMark(
    "an independent check finds that every operation outside a cell is provided for",
    is_reached_by=bool,
    describe=lambda accepted: "accepted" if accepted else "rejected",
)
PLANS_DIFFER = PassMark(
    "the two plans differ in what they buy, transfer or subcontract",
    is_reached_by=bool,
    describe=lambda differ: "different plans" if differ else "the same plan",
)


def replicate(sheet: Worksheet) -> Problem:
    """Put a value for every claim on the sheet. Returns the example as this run reads it."""
    paper = sheet.paper
    readings = model_readings(paper)
    (problem,) = plants_at(paper, sheet.parameters["mu"])
    bounds = printed_bounds(sheet)
    optima = find_optima(problem, readings, bounds)
    compromise = optima.compromise

    checked_best = [
        _check_and_keep(sheet, name, problem, design)
        for name, design in zip(("best-z1", "best-z2", "best-z3"), optima.best)
    ]
    checked_compromise = _check_and_keep(sheet, "max-min", problem, compromise)
    _test_feasibility(sheet, problem, bounds)

    _put_table4(sheet, optima, checked_best)
    _put_equation17(sheet, bounds)
    _put_table5(sheet, bounds, checked_compromise)
    owned = machine_time.machines_owned(problem, compromise, readings)
    sheet.put("owned", dict(zip(problem.machines, owned)))
    _test_precision(sheet, readings, grouping_of(compromise))
    _put_table6(sheet, problem, grouping_of(compromise))
    sheet.cite("max-min", "lambda/optimum", "objectives", "owned", "table6")

    displayed = cells.printed_design(problem)
    _put_displayed_design(sheet, problem, displayed, readings)
    comparison.put_table7(sheet, problem, grouping_of(displayed), grouping_of(compromise))

    sheet.put("effort", lacking="the solver LINGO 8 on the authors' computer")
    sheet.put("sensitivity", lacking="its results, as our copy has results for one setting only")
    sheet.put("second-way", lacking="its results, as our copy has those of the first way only")
    sheet.put("conclusion/two-phase", lacking="a comparison with another method of solving")
    sheet.put("conclusion/practice", lacking="a real plant, as the example is from the literature")
    return problem


def check(paper: Paper, record: DesignRecord, mu: float) -> dict[str, float]:
    """Check a kept design of the example at the level `mu`, and return its three objectives."""
    (problem,) = plants_at(paper, mu)
    return check_design(problem, record, model_readings(paper))


def _check_and_keep(sheet: Worksheet, name: str, problem: Problem, design: Design) -> Objectives:
    """A design's objectives. If the checker accepts it, they are the checker's, and it is kept."""
    record = cells.design_record(problem, design)
    values = sheet.accepted(name, record, mu=sheet.parameters["mu"])
    return Objectives(**values) if values else design.objectives


def _test_feasibility(sheet: Worksheet, problem: Problem, bounds: Bounds) -> None:
    """Decide whether the model's solutions are feasible. The control has cells but no remedies.

    No factory can put one machine in two cells. So here each cell always buys its own machines.
    """
    paper = replace(sheet.paper, reading=f"{sheet.paper.reading},u-v=printed")
    readings = model_readings(paper)
    optima = find_optima(problem, readings, bounds)

    def is_accepted(design: Design) -> bool:
        try:
            check_design(problem, cells.design_record(problem, design), readings)
        except CheckError:
            return False
        return True

    no_transfers = np.zeros(len(problem.time))
    no_subcontracts = np.zeros(len(problem.time))
    no_purchases = np.zeros((len(problem.machines), problem.cells))
    no_remedies = no_transfers, no_subcontracts, no_purchases
    cells_alone = cells.design(problem, *grouping_of(optima.compromise), no_remedies)

    solutions = [*optima.best, optima.compromise]
    sheet.decide(
        IS_FEASIBLE.trial(
            "conclusion/together",
            "the paper's example, where each cell buys its own machines",
            method=("the model's solutions", all(map(is_accepted, solutions))),
            control=("the cells alone, with no remedies", is_accepted(cells_alone)),
        )
    )


def _put_table4(sheet: Worksheet, optima: Optima, checked_best: list[Objectives]) -> None:
    """Put the payoff table. Each column optimises one objective, and notes the other two."""
    for optimised, optimised_name in enumerate(OBJECTIVES):
        best = checked_best[optimised]
        column = list(best)
        if sheet.paper.answers["ties"] == "worst":
            worst_of_the_ties = optima.ties[optimised][-1]
            column = list(worst_of_the_ties.objectives)
            column[optimised] = best[optimised]  # the same number, but from the checker
        heading = f"best {optimised_name}"
        sheet.put("table4", {row: {heading: value} for row, value in zip(OBJECTIVES, column)})

    least_cost = min(design.objectives.cost for design in optima.ties[WORK_INSIDE])
    sheet.put(
        "table4/Z1/best Z2",
        f"{least_cost:.0f} or more",
        lacking="the solver's choice of remedies, as cost is free in this solve",
    )
    sheet.put("least-cost", checked_best[COST].cost)


def _put_equation17(sheet: Worksheet, bounds: Bounds) -> None:
    """Put the bounds that equation 17 copies from Table 4, and the λ that Table 5 implies."""
    table4 = sheet.printed("table4")
    if sheet.paper.applies("best-cost"):
        table4["Z1/best Z1"] = float(sheet.paper.repairs.at["best-cost", "used"])
    best = table4[["Z1/best Z1", "Z2/best Z2", "Z3/best Z3"]].to_numpy()
    worst = table4[["Z1/best Z2", "Z2/best Z3", "Z3/best Z1"]].to_numpy()
    columns = {"best": best, "worst": worst, "range": abs(best - worst)}
    sheet.put("memberships", pd.DataFrame(columns, index=OBJECTIVES))

    implied = satisfaction(sheet.printed("objectives").tolist(), bounds)
    sheet.put("lambda", {"arithmetic": implied, "percent": 100 * implied})


def _put_table5(sheet: Worksheet, bounds: Bounds, objectives: Objectives) -> None:
    """Put the satisfaction λ and the three objectives of the compromise."""
    level = satisfaction(objectives, bounds)
    sheet.put("lambda/optimum", level)

    # Equation 17 lets the cost rise until its membership falls to λ, and a solver may stop there.
    cost_range = bounds.worst[COST] - bounds.best[COST]
    highest_cost = bounds.worst[COST] - level * cost_range
    sheet.put(
        "objectives",
        {
            "Z1": max(highest_cost, objectives.cost),
            "Z2": objectives.utilisation,
            "Z3": objectives.outside_operations,
        },
    )


def _test_precision(sheet: Worksheet, readings: list[str], grouping: CellAssignment) -> None:
    """Decide whether the level `mu` changes the plan. The control solves one level twice."""
    at_the_ends = plants_at(sheet.paper, 0, 1)
    in_the_middle_twice = plants_at(sheet.paper, 0.5, 0.5)
    ends_differ = plans_differ(at_the_ends, readings, grouping)
    middles_differ = plans_differ(in_the_middle_twice, readings, grouping)
    sheet.decide(
        PLANS_DIFFER.trial(
            "conclusion/precision",
            "the paper's example",
            method=("the two ends of the ranges", ends_differ),
            control=("their middle, solved twice", middles_differ),
        )
    )


def _put_table6(sheet: Worksheet, problem: Problem, compromise: CellAssignment) -> None:
    for number, machine in MACHINE_IN_CELL.items():
        cell = cell_of_machine(problem, compromise, machine)
        sheet.put(f"table6/{number}", members(problem, compromise, cell))


def _put_displayed_design(
    sheet: Worksheet, problem: Problem, displayed: Design, readings: list[str]
) -> None:
    """Put the objectives of Table 6's cells with Table 5's plan, and whether that plan fits."""
    sheet.put("design", dict(zip(OBJECTIVES, displayed.objectives)))
    sheet.put("plan", lacking="the solver's choice among the many plans that are equally good")
    if not sheet.paper.applies("operations"):
        sheet.put("fits/M4 P8", lacking="an operation that this reading leaves out")
    sheet.put("fits", machine_time.operations_that_fit(problem, displayed, readings))
