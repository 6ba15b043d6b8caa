"""Every printed result of the dynamic layout paper, recomputed under one reading."""

from dataclasses import replace
from decimal import ROUND_DOWN, Context
from math import factorial

import numpy as np

from layoutlab import dynamic
from layoutlab.core.files import Record
from layoutlab.core.paper import MissingData, Paper
from layoutlab.dynamic.examples import SHAPES
from layoutlab.dynamic.problem import Problem, grid_distance
from layoutlab.review.papers.dynamic import experiment
from layoutlab.review.studies import Study, load, third_party
from layoutlab.review.worksheet import Worksheet, remembered

ALGORITHM_QUESTIONS = "grid", "shifts", "tabu", "swaps", "remoteness", "tied-plans"
FILES = ("dynamic/P17.txt",)
OTHERS = {"Rosenblatt": "dynamic/rosenblatt.txt", "P5": "dynamic/P05.txt", "P7": "dynamic/P07.txt"}


def _problem(paper: Paper, instance: str, flows: bool = True) -> Problem:
    if instance in OTHERS:  # six departments, like P1, so they take its chart
        found = dynamic.read_file(third_party(OTHERS[instance]))
        return replace(dynamic.example(), flows=found.flows, shift_costs=found.shift_costs)
    if instance == "P17" and flows and not paper.applies("p17-file"):
        raise MissingData("a file that is known to be P17")
    problem = dynamic.example(instance, flows)
    if paper.answers["grid"] == "row":
        distance = grid_distance(1, problem.locations)
        problem = replace(problem, distance=distance, adjacency=1.0 * (distance == 1))
    if paper.answers["grid"] == "straight":
        places = np.indices(SHAPES[instance][:2]).reshape(2, -1).T
        problem = replace(problem, distance=np.hypot(*(places[:, None] - places).T).round(3))
    if not paper.applies("neighbours"):
        problem = replace(problem, chart=2 * np.asarray(problem.chart))
    if not paper.applies("shifts"):  # a charge for staying is a constant, less one for moving
        problem = replace(problem, shift_costs=-problem.shift_costs)
    return problem


def check(paper: Paper, record: Record, instance: str, flows: bool = True) -> dict[str, float]:
    return dynamic.check(_problem(paper, instance, flows), record)


@remembered
def best_front(problem: Problem) -> Record:
    """Exact, unless staying is charged for, which that method cannot price."""
    method = "exact" if problem.shift_costs.min() >= 0 else "search"
    return dynamic.to_record(problem, dynamic.solve(problem, method=method, iterations=8))


def _as_front(problem: Problem, record: Record, plan: list) -> Record:
    cost, closeness = dynamic.objectives(problem, plan)
    return record | {"front": [{"cost": cost, "closeness": closeness, "plan": plan}]}


@remembered
def _one_objective(problem: Problem, seed: int) -> Record:
    return dynamic.to_record(problem, dynamic.solve(problem, seed=seed, iterations=8))


def _cheapest(problem: Problem, seed: int) -> Record:
    record = _one_objective(replace(problem, chart=None, adjacency=None), seed)
    return _as_front(problem, record, record["front"][0]["plan"])


def _closest(chart: Problem) -> Record:
    """The best layout of one period, kept for all."""
    record = _one_objective(replace(chart, flows=chart.flows[:1]), 0)
    return _as_front(chart, record, record["front"][-1]["plan"] * chart.periods)


def replicate(sheet: Worksheet) -> Problem:
    paper, given = sheet.paper, sheet.parameters
    digits = Context(2, ROUND_DOWN) if paper.applies("truncation") else Context()
    counts = {
        n: factorial(rows * columns) ** periods for n, (rows, columns, periods) in SHAPES.items()
    }
    sizes = {name: float(digits.create_decimal(count)) for name, count in counts.items()}
    sheet.put("size", sizes)
    sheet.put("plans", sizes["P17"])
    base = 1 if paper.applies("logarithm") else np.log(10)
    sheet.put("acceptance", {cr: dynamic.acceptance(float(cr)) / base for cr in (0, 0.5)})
    sheet.put("figure", lacking="Figures 4 to 7, which our copy lost")
    sheet.put("conclusion/first", lacking="a survey of the literature, which we have not made")
    sheet.put("seconds", lacking="the authors' MATLAB code and computer")

    for name in SHAPES:
        closest = _closest(_problem(paper, name, flows=False))
        kept = sheet.keep(f"closest-{name}", closest, instance=name, flows=False)
        sheet.put(f"closeness/{name}", kept["closeness"])
    for name in dict.fromkeys(["P1", *given["instances"].split(",")]):
        try:
            _instance(sheet, name, _problem(paper, name))
        except MissingData as lacking:
            sheet.put(f"cost/{name}", lacking=str(lacking))
            sheet.put(f"points/{name}", lacking=str(lacking))
    return _problem(paper, "P1")


def _instance(sheet: Worksheet, name: str, problem: Problem) -> None:
    given, small = sheet.parameters, problem.locations == 6
    record = best_front(problem) if small else _cheapest(problem, given["seed"])
    cost = sheet.keep(name if small else f"cheapest-{name}", record, instance=name)["cost"]
    staying = -problem.shift_costs.clip(max=0).sum() * (problem.periods - 1)
    # A search that falls short of a printed cost refutes nothing.
    short = not small and cost + staying > sheet.printed(f"cost/{name}").item()
    sheet.put(
        f"cost/{name}", cost + staying if staying else cost, lacking="a plan as cheap" * short
    )
    if small:
        measures = experiment.measure(
            sheet.paper, problem, record, given["iterations"], given["seed"]
        )
        _points(sheet, name, [measures["fewest points"], measures["most points"]])
        if name == "P1":
            for trial in experiment.trials("P1, with 6 departments", measures):
                sheet.decide(trial)
    elif name == "P17" and all(map(sheet.paper.applies, ALGORITHM_QUESTIONS)):
        recorded = load("dynamic", "instances")["result"][name]
        _points(sheet, name, [recorded["fewest points"], recorded["most points"]])
    else:
        sheet.put(f"points/{name}", lacking="a recorded study of the paper's algorithm on it")


def _points(sheet: Worksheet, name: str, counts: list[int]) -> None:
    """The print is one run's count, so it agrees if it lies among those of our runs."""
    sheet.put(f"points/{name}", (min(counts) + max(counts)) / 2, slack=np.ptp(counts) / 2)


def other_instances(sheet: Worksheet) -> Record:
    """The paper's algorithm, 30 times, against the exact front or for P17 our search's."""
    rows = {}
    for name in (*OTHERS, "P17"):
        problem = _problem(sheet.paper, name)
        best = p17_front() if name == "P17" else best_front(problem)
        first_run = dynamic.solve(problem, method="paper")
        sheet.keep(name, best, instance=name)
        sheet.keep(f"{name}-paper", dynamic.to_record(problem, first_run), instance=name)
        rows[name] = experiment.measure(sheet.paper, problem, best, iterations=1000, seed=0)
    return rows


def p17_front(seed: int = 0) -> Record:
    problem = dynamic.example("P17")
    return dynamic.to_record(problem, dynamic.solve(problem, seed=seed, iterations=24))


STUDIES = {"instances": Study(other_instances, (*OTHERS.values(), *FILES))}
