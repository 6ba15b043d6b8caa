"""The recorded study "compromises": does the method find a good compromise on other plants?

The outcome may depend on how we invent the plants, so we do it in three ways.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import TypedDict

import numpy as np

from layoutlab.core.progress import steps
from layoutlab.papers import cells
from layoutlab.papers.cells.problem import Problem
from layoutlab.planner import cells as planner
from layoutlab.replications.cells.optima import COST
from layoutlab.review.trials import PassMark, Trial
from layoutlab.review.worksheet import Worksheet

PLANTS = 20  # for each way of inventing them
# The cheapest design alone would be no control: it sets another goal's worst value, so it gets 0.
ONE_GOAL = "the best design for a single goal"

IS_A_COMPROMISE = PassMark(
    "on the median plant, a satisfaction of at least 0.5. Each of the three goals is then at least "
    "halfway from its worst value to its best",
    is_reached_by=lambda levels: np.median(levels) >= 0.5,
    describe=lambda levels: f"{np.median(levels):.2f}",
)


# Each plant's satisfaction at its compromise, at its cheapest design, and at the best of the three
# designs that optimise one goal.
SatisfactionLevels = TypedDict(
    "SatisfactionLevels",
    {"compromise": list[float], "cheapest": list[float], "one goal": list[float]},
)


def _shuffled_example(seed: int) -> Problem:
    rng = np.random.default_rng(seed)
    example = cells.example()
    demand = rng.permutation(example.demand)
    time = rng.permutation(example.time)
    return replace(example, demand=demand, time=time)


def _with_families(seed: int) -> Problem:
    return cells.stand_in(machines=9, parts=10, cells=3, seed=seed)


def _without_families(seed: int) -> Problem:
    """Each part keeps its number of operations, but visits machines at random."""
    rng = np.random.default_rng(seed)
    example = cells.example()
    machine = example.machine.copy()
    for part in range(len(example.parts)):
        is_for_part = example.part == part  # for each operation
        operations = is_for_part.sum()
        machine[is_for_part] = rng.choice(len(example.machines), size=operations, replace=False)
    return replace(example, machine=machine)


WAYS: dict[str, Callable[[int], Problem]] = {
    "the paper's example with demands and times shuffled (the closest to the paper)": (
        _shuffled_example
    ),
    "parts that fall into clear families": _with_families,
    "parts that visit machines at random": _without_families,
}


def compromises(sheet: Worksheet) -> dict[str, SatisfactionLevels]:
    """Run the study. The result has an entry for each way of inventing plants."""
    study: dict[str, SatisfactionLevels] = {}
    for way, invent in steps(WAYS.items(), len(WAYS), "kinds of plant"):
        at_compromise = []
        at_cheapest = []
        at_one_goal = []
        for seed in range(PLANTS):
            plant = invent(seed)
            result = planner.solve(plant)
            cells.check(plant, cells.to_record(plant, result))
            at_compromise.append(round(result.satisfaction, 4))

            ratings = [cells.memberships(one.objectives, result.bounds) for one in result.payoff]
            levels = np.min(ratings, axis=1)
            at_cheapest.append(round(float(levels[COST]), 4))
            at_one_goal.append(round(float(max(levels)), 4))
        # No test uses "cheapest", but users of `Ledger.study` may.
        study[way] = {"compromise": at_compromise, "cheapest": at_cheapest, "one goal": at_one_goal}
    return study


def trials(study: dict[str, SatisfactionLevels]) -> list[Trial]:
    """For each way of inventing plants, test that the compromise serves all three goals."""
    return [
        IS_A_COMPROMISE.trial(
            "lambda/optimum",
            f"{len(levels['compromise'])} invented plants: {way}",
            method=("the compromise", levels["compromise"]),
            control=(ONE_GOAL, levels["one goal"]),
        )
        for way, levels in study.items()
    ]
