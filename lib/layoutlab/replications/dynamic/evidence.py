"""The numbers that the dynamic report quotes besides its claims, and the tests on other data."""

from dataclasses import replace
from itertools import permutations

import numpy as np

from layoutlab.papers import dynamic
from layoutlab.papers.dynamic.examples import SHAPES
from layoutlab.papers.dynamic.problem import Problem
from layoutlab.papers.dynamic.solution import Solution
from layoutlab.planner import dynamic as planner
from layoutlab.replications.dynamic import experiment, instances
from layoutlab.replications.dynamic.other_instances import StudiedInstance
from layoutlab.replications.dynamic.supplied import name_of
from layoutlab.review.ledger import Ledger

DESCRIPTIONS = {
    "Rosenblatt": "Rosenblatt's problem, with 6 departments",
    "P5": "P5, with 6 departments",
    "P7": "P7, with 6 departments",
    "P17": "P17, with 15 departments",
}


def examine(ledger: Ledger) -> dict[str, object]:
    """Add the tests on other instances to the ledger, and return the numbers for the report."""
    study: dict[str, StudiedInstance] = ledger.study("instances")
    for name, description in DESCRIPTIONS.items():
        for trial in experiment.trials(f"{description} (stored run)", study[name]):
            ledger.add_trial(trial)

    p1 = planner.example()
    exact_front = instances.best_front(p1)
    iterations = ledger.parameters["iterations"]
    seed = ledger.parameters["seed"]
    return {
        "P1": experiment.measure(ledger.paper, p1, exact_front, iterations, seed),
        "P17": {**study["P17"], **_what_the_runs_on_p17_reach(study["P17"])},
        "P9": _what_the_size_of_p9s_front_implies(ledger, p1, exact_front) | _supplied_p9(ledger),
        "best closeness a period": planner.best_closeness(planner.example("P17", flows=False)),
    }


def _what_the_runs_on_p17_reach(measures: StudiedInstance) -> dict[str, object]:
    """How often the rebuilt algorithm finds the least cost, and the range of its best closeness."""
    costs, closeness = zip(*measures["ends by run"])
    return {
        "runs at the least cost": costs.count(measures["least cost"]),
        "lowest closeness": min(closeness),
        "highest closeness": max(closeness),
    }


def _supplied_p9(ledger: Ledger) -> dict[str, object]:
    """The measures of the paper's algorithm on P9, if its flows are supplied."""
    if name_of("P9") not in ledger.supplied:
        return {}
    p9 = instances.problem_as_read(ledger.paper, "P9")
    iterations = ledger.parameters["iterations"]
    seed = ledger.parameters["seed"]
    return dict(experiment.measure(ledger.paper, p9, instances.best_front(p9), iterations, seed))


def _what_the_size_of_p9s_front_implies(
    ledger: Ledger, p1: Problem, p1_front: Solution
) -> dict[str, object]:
    """How badly P9's cheapest plan must score, if its front has as many points as are printed.

    Closeness is a whole number, and no two points of a front share a value. The cheapest plan has
    the lowest. This argument needs P9's chart, which is P1's, and none of its flows.
    """
    scores = _closeness_of_every_layout(p1)
    worst, second_worst = np.unique(scores)[:2]
    _, _, periods = SHAPES["P9"]
    lowest_total = periods * worst
    highest_total = periods * scores.max()

    printed_points = ledger.printed("points/P9").item()
    cheapest_at_most = highest_total - (printed_points - 1)
    # Each period that avoids the worst layouts adds at least this step to the lowest total.
    least_step = second_worst - worst
    most_better_periods = (cheapest_at_most - lowest_total) // least_step

    p1_cheapest = p1_front["front"][0]
    return {
        "layouts": len(scores),
        "worst layouts": int((scores == worst).sum()),
        "worst": float(worst),
        "mean": float(scores.mean()),
        "best": float(scores.max()),
        "cheapest at most": float(cheapest_at_most),
        "periods at the worst": int(periods - most_better_periods),
        "P1's cheapest, a period": p1_cheapest["closeness"] / p1.periods,
    }


def _closeness_of_every_layout(problem: Problem) -> np.ndarray:
    """The closeness score of each possible layout of a single period."""
    one_period = replace(problem, flows=problem.flows[:1])
    scores = []
    for layout in permutations(problem.names):
        _, closeness = dynamic.objectives(one_period, [list(layout)])
        scores.append(closeness)
    return np.array(scores)
