"""The numbers that the cells report quotes besides its claims, and the tests on other plants."""

import numpy as np
import pandas as pd

from layoutlab.core.paper import Paper, pairs
from layoutlab.papers import cells
from layoutlab.papers.cells.problem import Design, Problem, outside
from layoutlab.planner import cells as planner
from layoutlab.replications.cells import efficiency_evidence, invented_plants
from layoutlab.replications.cells.efficiency import LONGEST_LOST_TIME, at_upper_times, terms
from layoutlab.replications.cells.groupings import grouping_of
from layoutlab.replications.cells.optima import (
    OUTSIDE_OPERATIONS,
    Optima,
    find_optima,
    model_readings,
    plants_at,
    printed_bounds,
    satisfaction,
)
from layoutlab.review.ledger import Ledger
from layoutlab.review.trials import PassMark


def examine(ledger: Ledger) -> dict[str, object]:
    """Add the tests of the compromise to the ledger, and return the numbers for the report."""
    for trial in invented_plants.trials(ledger.study("compromises")):
        ledger.add_trial(trial)

    (problem,) = plants_at(ledger.paper, ledger.parameters["mu"])
    optima = find_optima(problem, model_readings(ledger.paper), printed_bounds(ledger))
    _test_satisfaction(ledger, optima)

    return {
        "satisfaction by equation 8": _satisfaction_by_equation8(ledger, problem),
        "optimum": _scores_of(problem, optima.compromise),
        "machines in several cells": _machines_in_several_cells(problem, optima.compromise),
        "least range of work inside": _least_range_of_work_inside(ledger),
        "displayed": _facts_about_the_displayed_design(ledger, problem),
        "efficiency": efficiency_evidence.gather(ledger),
    }


def _satisfaction_by_equation8(ledger: Ledger, problem: Problem) -> float:
    """The highest satisfaction if each cell must buy its own machines."""
    if not ledger.supplied:
        return ledger.readings.values.at["u-v=printed", "lambda/optimum"]
    bounds = printed_bounds(ledger)
    optima = find_optima(problem, model_readings(Paper("cells", reading="u-v=printed")), bounds)
    return float(satisfaction(optima.compromise.objectives, bounds))


def _test_satisfaction(ledger: Ledger, optima: Optima) -> None:
    """Test that the compromise reaches the printed λ. The control optimises one goal at a time."""
    printed = ledger.printed("lambda/optimum").item()
    reaches_the_printed_level = PassMark(
        f"a satisfaction of at least the printed {printed}",
        is_reached_by=lambda level: round(level, 4) >= printed,
        describe="{:.4f}".format,
    )
    bounds = printed_bounds(ledger)
    by_one_goal = max(satisfaction(design.objectives, bounds) for design in optima.best)
    ledger.add_trial(
        reaches_the_printed_level.trial(
            "lambda/optimum",
            "the paper's example",
            method=("the compromise", satisfaction(optima.compromise.objectives, bounds)),
            control=(invented_plants.ONE_GOAL, by_one_goal),
            on_papers_data=True,
        )
    )


def _machines_in_several_cells(problem: Problem, design: Design) -> list[str]:
    """The types of which a design buys fewer machines than there are cells that use them."""
    remedies = pd.DataFrame(cells.design_record(problem, design)["remedies"])
    on_bought = remedies[remedies["on_bought_machines"] > 0]
    cell_of_part = dict(zip(problem.parts, design.part_cell))
    cells_served = on_bought["part"].map(cell_of_part).groupby(on_bought["machine"]).nunique()
    bought = dict(zip(problem.machines, design.bought.sum(axis=1)))
    return [str(machine) for machine, count in cells_served.items() if count > bought[machine]]


def _least_range_of_work_inside(ledger: Ledger) -> float:
    """Best minus worst work inside cells in Table 4, at its least over the lost times we tried."""
    values = ledger.readings.values
    lost_times = set(ledger.paper.flagged("crossed")) & set(ledger.paper.flagged("range"))
    changes_only_times = [set(pairs(reading)) <= lost_times for reading in values.index]
    values = values.loc[changes_only_times]
    return float((values["table4/Z2/best Z2"] - values["table4/Z2/best Z3"]).min())


def _scores_of(problem: Problem, design: Design) -> dict[str, object]:
    """What Table 7 would say about a design."""
    grouping = grouping_of(design)
    return {
        "exceptional": int(outside(problem, *grouping).sum()),
        "efficiency": terms(problem, grouping).efficiency(),
        "efficiency at upper times": terms(at_upper_times(), grouping).efficiency(),
    }


def _facts_about_the_displayed_design(ledger: Ledger, problem: Problem) -> dict[str, object]:
    """Table 6 with Table 5's plan, under the assumptions that are kindest to the paper."""
    displayed = cells.printed_design(problem)
    with_longest_times = cells.with_lost_times(problem, LONGEST_LOST_TIME, LONGEST_LOST_TIME)
    most_work_inside = cells.printed_design(with_longest_times).objectives.utilisation
    reported_count = ledger.printed("objectives/Z3").item()
    return _costs_at_the_lowest_prices(problem, displayed) | {
        "outside": _outside_operations(problem, displayed),
        "longest lost time": LONGEST_LOST_TIME,
        "most work inside": most_work_inside,
        "groupings with the reported count": _count_groupings_with(problem, reported_count),
    }


def _costs_at_the_lowest_prices(problem: Problem, design: Design) -> dict[str, object]:
    """A design's purchases, its largest transfer and its whole cost, if every price is lowest."""
    lowest = cells.example(mu=0)  # every price at the low end of its range
    bought = design.bought.sum(axis=1)  # for each type of machine
    purchases = [
        {"machine": name, "count": int(count), "price": float(price)}
        for name, count, price in zip(problem.machines, bought, lowest.price)
        if count != 0
    ]

    operation = design.transferred.argmax()
    part = problem.part[operation]
    largest_transfer = {
        "part": problem.parts[part],
        "units": float(design.transferred[operation]),
        "price": float(lowest.transfer[part]),
    }

    purchase_cost = bought @ lowest.price
    transfer_cost = design.transferred @ lowest.transfer[problem.part]
    subcontract_cost = design.subcontracted @ lowest.subcontract[problem.part]
    running_cost = transfer_cost + subcontract_cost
    return {
        "purchases": purchases,
        "transfer": largest_transfer,
        "cost at the lowest prices": float(purchase_cost + running_cost),
    }


def _outside_operations(problem: Problem, design: Design) -> list[dict[str, object]]:
    """The machine, the part and the units of each operation outside its part's cell."""
    is_outside = outside(problem, design.machine_cell, design.part_cell)
    return [
        {
            "machine": problem.machines[problem.machine[operation]],
            "part": problem.parts[problem.part[operation]],
            "units": float(problem.units[operation]),
        }
        for operation in np.flatnonzero(is_outside)
    ]


def _count_groupings_with(problem: Problem, outside_operations: float) -> int:
    """How many groupings have exactly this value of Z3."""
    at_most_as_many = planner.Enumeration(problem).within({OUTSIDE_OPERATIONS: outside_operations})
    return sum(
        design.objectives.outside_operations == outside_operations for design in at_most_as_many
    )
