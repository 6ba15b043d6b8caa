"""Do departments make the paper's model quicker to solve? Two recorded studies ask that.

The study "effort" solves small invented plants, with three patterns of traffic. The study "example"
solves the paper's own workshop.
"""

from dataclasses import replace
from itertools import product
from time import perf_counter
from typing import Literal, NamedTuple, TypedDict

import numpy as np

from layoutlab.core.budget import Budget
from layoutlab.core.progress import steps
from layoutlab.papers import workshop
from layoutlab.papers.workshop.problem import Problem, placed
from layoutlab.papers.workshop.solution import Solution
from layoutlab.review.trials import PassMark, Trial
from layoutlab.review.worksheet import Worksheet

FACILITIES = 6  # without departments, a larger plant can take minutes to prove
DEPARTMENTS = 2
PLANTS = 8  # for each pattern of traffic
TRAFFIC = {
    "inside": "traffic inside departments only (the pattern in the paper's workshop)",
    "mostly inside": "traffic mostly inside departments",
    "anywhere": "traffic that ignores the departments",
}
SECONDS = 120  # the time limit on the paper's own workshop


class Variant(NamedTuple):
    """One of the ways in which each invented plant is solved."""

    has_departments: bool
    solver_seed: int


VARIANTS = {
    "with": Variant(has_departments=True, solver_seed=0),
    "without": Variant(has_departments=False, solver_seed=0),
    # Another seed shows how much the solver's work varies by chance.
    "control": Variant(has_departments=False, solver_seed=1),
}


class Solved(NamedTuple):
    """A layout that is proved best, and the work that the proof took."""

    record: Solution
    nodes: int  # of the branch-and-bound tree
    seconds: float


class ProofEffort(TypedDict):
    """One solve of the study "effort", as it is stored."""

    nodes: int
    seconds: float
    cost: float


ProofsByVariant = dict[str, ProofEffort]  # of one plant
EffortStudy = TypedDict(
    "EffortStudy",
    {
        # The plants with traffic mostly inside departments again, as released notebooks read them.
        "runs": list[dict[str, float]],
        "by traffic": dict[str, list[ProofsByVariant]],  # in the order of the plants' seeds
    },
)


class TimedSolve(TypedDict):
    """One solve of the study "example", as it is stored."""

    proved: bool
    seconds: int
    size: dict[str, int]  # the model's counts, which are the same on every machine


HALVES_THE_WORK = PassMark(
    "on the median plant, the solver explores at most half as many branches as it does without "
    "departments",
    is_reached_by=lambda ratios: np.median(ratios) <= 0.5,
    describe=lambda ratios: f"{np.median(ratios):.2f} times as many",
)
PROVES_IN_TIME = PassMark(
    f"the solver proves its layout to be the best within {SECONDS} seconds",
    is_reached_by=lambda solve: solve["proved"],
    describe=lambda solve: f"{solve['seconds']} seconds" if solve["proved"] else "no proof",
)


def plant(seed: int, departments: bool, traffic: str = "mostly inside") -> Problem:
    """An invented plant, with or without its departments. `traffic` is a key of `TRAFFIC`."""
    problem = workshop.stand_in(FACILITIES, DEPARTMENTS, seed)
    if traffic == "inside":
        problem = _without_traffic_between_departments(problem)
    elif traffic == "anywhere":
        problem = _with_shuffled_traffic(problem, seed)
    return problem if departments else problem.without_departments()


def _without_traffic_between_departments(problem: Problem) -> Problem:
    weights = {}
    for (first, second), weight in problem.weights.items():
        if problem.items[first].parent == problem.items[second].parent:
            weights[first, second] = weight
    return replace(problem, weights=weights)


def _with_shuffled_traffic(problem: Problem, seed: int) -> Problem:
    """The same network of traffic, with the facilities given random places in it."""
    new_number = np.random.default_rng(seed).permutation(FACILITIES).tolist()
    weights = {}
    for (first, second), weight in problem.weights.items():
        lower, higher = sorted([new_number[first], new_number[second]])
        weights[lower, higher] = weight
    return replace(problem, weights=weights)


def effort(sheet: Worksheet) -> EffortStudy:
    """Run the study "effort", and keep each layout on the sheet."""
    by_traffic: dict[str, list[ProofsByVariant]] = {traffic: [] for traffic in TRAFFIC}
    plants = list(product(TRAFFIC, range(PLANTS)))
    for traffic, seed in steps(plants, len(plants), "plants"):
        by_traffic[traffic].append(_solve_each_variant(sheet, traffic, seed))

    runs = []
    for seed, solves in enumerate(by_traffic["mostly inside"]):
        for name in ("with", "without"):
            runs.append(
                {
                    "plant": seed,
                    "departments": VARIANTS[name].has_departments,
                    "cost": solves[name]["cost"],
                    "nodes": solves[name]["nodes"],
                }
            )
    return {"runs": runs, "by traffic": by_traffic}


def _solve_each_variant(sheet: Worksheet, traffic: str, seed: int) -> ProofsByVariant:
    """For one invented plant: the nodes, seconds and checked cost of each variant."""
    solves: ProofsByVariant = {}
    for name, variant in VARIANTS.items():
        problem = plant(seed, variant.has_departments, traffic)
        solved = _solve_to_a_proof(problem, variant.solver_seed)
        checked = sheet.keep(
            f"{traffic} {seed} {name}",
            solved.record,
            stand_in=seed,
            departments=variant.has_departments,
            traffic=traffic,
        )
        solves[name] = {
            "nodes": solved.nodes,
            "seconds": round(solved.seconds, 2),
            "cost": round(checked["cost"], 3),
        }
    return solves


def _solve_to_a_proof(problem: Problem, solver_seed: int) -> Solved:
    """Solve the paper's model on HiGHS, with no time limit."""
    from layoutlab.core import milp

    model = workshop.published_model(problem)
    model.highs.setOptionValue("random_seed", solver_seed)
    started = perf_counter()
    outcome = milp.highs(model.highs, Budget())
    seconds = perf_counter() - started
    nodes = model.highs.getInfo().mip_node_count
    result = placed(problem, outcome[model.centres], outcome[model.sizes], outcome.bound)
    return Solved(workshop.to_record(problem, result), nodes, seconds)


def ratios(
    plants: list[ProofsByVariant], variant: str, measure: Literal["nodes", "seconds", "cost"]
) -> list[float]:
    """For each plant, a measure of one variant divided by that of the model without departments."""
    return [solves[variant][measure] / solves["without"][measure] for solves in plants]


def trials(study: EffortStudy) -> list[Trial]:
    """For each pattern of traffic in the study "effort", test that departments halve the work."""
    return [
        HALVES_THE_WORK.trial(
            "faster",
            f"{len(plants)} invented plants of {FACILITIES} facilities: {TRAFFIC[traffic]}",
            method=("with two departments", ratios(plants, "with", "nodes")),
            control=("no departments, solved again", ratios(plants, "control", "nodes")),
        )
        for traffic, plants in study["by traffic"].items()
    ]


def the_workshop_itself(sheet: Worksheet) -> dict[str, TimedSolve]:
    """Run the study "example": solve the paper's workshop once with departments, and once without.

    The nine facilities and their traffic are the paper's. Their sizes are our assumption.
    """
    names = steps(("with", "without"), 2, "solves")
    return {name: solve_the_workshop(VARIANTS[name].has_departments) for name in names}


def solve_the_workshop(has_departments: bool) -> TimedSolve:
    """Whether the paper's model is solved to a proof in time, and how long that takes."""
    from layoutlab.core import milp

    model = workshop.published_model(workshop.example(has_departments))
    started = perf_counter()
    outcome = milp.highs(model.highs, Budget(SECONDS))
    return {
        "proved": outcome.optimal,
        "seconds": round(perf_counter() - started),
        "size": workshop.count(model),
    }


def trial_on_the_workshop(study: dict[str, TimedSolve]) -> Trial:
    """From the study "example", test that the solver finishes in time only with departments."""
    return PROVES_IN_TIME.trial(
        "faster",
        "the paper's workshop of 9 facilities, with sizes that we assumed",
        method=("with departments", study["with"]),
        control=("without departments", study["without"]),
    )
