"""The recorded study "instances": the paper's algorithm on P17 and on three small instances.

The small instances are judged against their exact fronts. P17 is too large for that, so it is
judged against the front that our own search finds. The study also holds P17's cheapest plan, so
that a run without P17's file gives the same report as one with it.
"""

from typing import TypedDict

from layoutlab.core.progress import steps
from layoutlab.papers import dynamic
from layoutlab.papers.dynamic.solution import Solution
from layoutlab.planner import dynamic as planner
from layoutlab.replications.dynamic import experiment, instances
from layoutlab.review.worksheet import Worksheet

FILES = (*instances.EXTRA_FILES.values(), instances.P17_FILE)
ITERATIONS = 1000  # of the paper's algorithm
FEWER_ITERATIONS = 300  # to see whether P17's count of plans says anything about the iterations
P17_SEARCH_ROUNDS = 48  # of our search for the whole front
# Of our search for the cheapest plan. It has a name here so that the study records it as a setting.
P17_COST_ROUNDS = instances.SEARCH_ROUNDS


_P17Extras = TypedDict(
    "_P17Extras", {"least cost": float, "with fewer iterations": dict[str, object]}, total=False
)


class StudiedInstance(experiment.AlgorithmMeasures, _P17Extras):
    """The study's result for one instance. Only that of P17 has the extra keys."""


def measure_all(sheet: Worksheet) -> dict[str, StudiedInstance]:
    """Run the study. The result has what `experiment.measure` gives, by instance.

    The sheet keeps each instance's best front, and the front of one run of the paper's algorithm.
    """
    study: dict[str, StudiedInstance] = {}
    names = [*instances.EXTRA_FILES, "P17"]
    for name in steps(names, len(names), "test problems"):
        problem = instances.problem_as_read(sheet.paper, name)
        best = p17_front() if name == "P17" else instances.best_front(problem)
        first_run = planner.solve(problem, method="paper", iterations=ITERATIONS)
        sheet.keep(name, best, instance=name)
        sheet.keep(f"{name}-paper", dynamic.to_record(problem, first_run), instance=name)
        study[name] = {**experiment.measure(sheet.paper, problem, best, ITERATIONS, seed=0)}

    p17 = instances.problem_as_read(sheet.paper, "P17")
    cheapest = instances.cheapest_plan(p17, seed=0, rounds=P17_COST_ROUNDS)
    study["P17"]["least cost"] = sheet.keep("cheapest-P17", cheapest, instance="P17")["cost"]
    counts = experiment.count_plans(sheet.paper, p17, FEWER_ITERATIONS, seed=0)
    study["P17"]["with fewer iterations"] = {"iterations": FEWER_ITERATIONS, **counts}
    return study


def p17_front(seed: int = 0) -> Solution:
    """The front of P17 that a long run of our own search finds."""
    problem = planner.example("P17")
    result = planner.solve(problem, seed=seed, iterations=P17_SEARCH_ROUNDS)
    return dynamic.to_record(problem, result)
