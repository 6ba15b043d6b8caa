"""Do departments make the paper's model quicker to solve? We invent small plants in three ways."""

from dataclasses import replace
from itertools import product
from time import perf_counter

import numpy as np

from layoutlab import workshop
from layoutlab.core.budget import Budget
from layoutlab.core.files import Record
from layoutlab.review.trials import PassMark, Trial
from layoutlab.review.worksheet import Worksheet
from layoutlab.workshop.problem import Problem, placed

FACILITIES = 6  # without departments, a larger plant can take minutes to prove
PLANTS = 8  # for each way of inventing them
TRAFFIC = {
    "inside": "traffic inside departments only (the pattern in the paper's workshop)",
    "mostly inside": "traffic mostly inside departments",
    "anywhere": "traffic that ignores the departments",
}

HALVES_THE_WORK = PassMark(
    "on the median plant, the solver explores at most half as many branches as it does without "
    "departments",
    is_reached_by=lambda ratios: np.median(ratios) <= 0.5,
    describe=lambda ratios: f"{np.median(ratios):.2f} times as many",
)
SECONDS = 120
PROVES_IN_TIME = PassMark(
    f"the solver proves its layout to be the best within {SECONDS} seconds",
    is_reached_by=lambda solve: solve["proved"],
    describe=lambda solve: f"{solve['seconds']} seconds" if solve["proved"] else "no proof",
)


def plant(seed: int, departments: bool, traffic: str = "mostly inside") -> Problem:
    invented = workshop.stand_in(FACILITIES, 2, seed)
    weights, items = invented.weights, invented.items
    if traffic == "inside":
        weights = {(i, j): w for (i, j), w in weights.items() if items[i].parent == items[j].parent}
    if traffic == "anywhere":
        number = np.random.default_rng(seed).permutation(FACILITIES).tolist()
        ends = [sorted((number[i], number[j])) for i, j in weights]
        weights = {(i, j): w for (i, j), w in zip(ends, weights.values())}
    invented = replace(invented, weights=weights)
    return invented if departments else invented.without_departments()


def _solved(problem: Problem, solver_seed: int) -> tuple[Record, Record]:
    """The paper's model on HiGHS, to a proof: the layout, and the work that it took."""
    from layoutlab.core import milp

    model = workshop.published_model(problem)
    model.highs.setOptionValue("random_seed", solver_seed)
    started = perf_counter()
    outcome = milp.highs(model.highs, Budget())
    work = {"nodes": model.highs.getInfo().mip_node_count, "seconds": perf_counter() - started}
    result = placed(problem, outcome[model.centres], outcome[model.sizes], outcome.bound)
    return workshop.to_record(problem, result), work


def effort(sheet: Worksheet) -> Record:
    """Each plant is solved with departments, without, and without under another solver seed.

    The last is the control. It shows how much the solver's work varies by chance.
    """
    variants = {"with": (True, 0), "without": (False, 0), "control": (False, 1)}
    by_traffic: Record = {traffic: [] for traffic in TRAFFIC}
    for traffic, seed in product(TRAFFIC, range(PLANTS)):
        solves = {}
        for name, (departments, solver_seed) in variants.items():
            record, work = _solved(plant(seed, departments, traffic), solver_seed)
            example = {"stand_in": seed, "departments": departments, "traffic": traffic}
            cost = sheet.keep(f"{traffic} {seed} {name}", record, **example)["cost"]
            solves[name] = work | {"seconds": round(work["seconds"], 2), "cost": round(cost, 3)}
        by_traffic[traffic].append(solves)
    runs = [
        {"plant": seed, "departments": name == "with"}
        | {measure: solves[name][measure] for measure in ("cost", "nodes")}
        for seed, solves in enumerate(by_traffic["mostly inside"])
        for name in ("with", "without")
    ]
    return {"runs": runs, "by traffic": by_traffic}


def the_workshop_itself(sheet: Worksheet) -> Record:
    """The paper's nine facilities and its traffic, on our assumed sizes. One solve each."""
    from layoutlab.core import milp

    study = {}
    for name, departments in {"with": True, "without": False}.items():
        model = workshop.published_model(workshop.example(departments))
        started = perf_counter()
        outcome = milp.highs(model.highs, Budget(SECONDS))
        study[name] = {"proved": outcome.optimal, "seconds": round(perf_counter() - started)}
    return study


def trial_on_the_workshop(study: Record) -> Trial:
    return PROVES_IN_TIME.trial(
        "faster",
        "the paper's workshop of 9 facilities, with sizes that we assumed",
        method=("with departments", study["with"]),
        control=("without departments", study["without"]),
    )


def ratios(plants: list[Record], variant: str, measure: str) -> list[float]:
    """For each plant, a measure of one variant over that of the model without departments."""
    return [solves[variant][measure] / solves["without"][measure] for solves in plants]


def trials(study: Record) -> list[Trial]:
    return [
        HALVES_THE_WORK.trial(
            "faster",
            f"{len(plants)} invented plants of {FACILITIES} facilities: {TRAFFIC[traffic]}",
            method=("with two departments", ratios(plants, "with", "nodes")),
            control=("no departments, solved again", ratios(plants, "control", "nodes")),
        )
        for traffic, plants in study["by traffic"].items()
    ]
