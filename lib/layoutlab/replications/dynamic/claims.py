"""Every printed result of the dynamic layout paper, recomputed under one reading."""

from contextlib import nullcontext
from decimal import ROUND_DOWN, Context
from math import factorial

import numpy as np

from layoutlab.core.paper import MissingData, Paper
from layoutlab.core.progress import announced
from layoutlab.papers import dynamic
from layoutlab.papers.dynamic.examples import SHAPES
from layoutlab.papers.dynamic.problem import Problem
from layoutlab.papers.dynamic.solution import Solution
from layoutlab.planner import dynamic as planner
from layoutlab.planner.dynamic.instances import external_files as external_files
from layoutlab.replications.dynamic import PAPER, experiment, instances, other_instances
from layoutlab.replications.dynamic.supplied import name_of
from layoutlab.review.studies import StaleStudy, Study, load
from layoutlab.review.verdicts import CheckedValue
from layoutlab.review.worksheet import Worksheet

STUDIES = {"instances": Study(other_instances.measure_all, other_instances.FILES, (experiment,))}
# What the study of all readings needs: third-party files, and modules with settings.
FILES = (instances.P17_FILE,)
SETTINGS_IN = (experiment,)

SMALL = 6  # an instance with this many locations can be solved exactly
# The recorded runs on P17 hold only while a reading gives our answers to these questions.
ALGORITHM_QUESTIONS = "grid", "shifts", "tabu", "swaps", "remoteness", "tied-plans"
COST_QUESTIONS = "grid", "shifts"


def replicate(sheet: Worksheet) -> Problem:
    """Put a value for every claim on the sheet. Returns instance P1 as this run reads it."""
    _put_numbers_of_plans(sheet)
    _put_chances_of_acceptance(sheet)
    sheet.put("figure", lacking="Figures 4 to 7, which our copy lost")
    sheet.put("conclusion/first", lacking="a survey of the literature, which we have not made")
    sheet.put("seconds", lacking="the authors' MATLAB code and computer")

    for name in SHAPES:
        _put_best_closeness(sheet, name)

    requested = sheet.parameters["instances"].split(",")
    for name in dict.fromkeys(["P1", *requested]):  # each once, in this order
        try:
            _put_cost_and_front_size(sheet, name)
        except MissingData as lacking:
            sheet.put(f"cost/{name}", lacking=str(lacking))
            sheet.put(f"points/{name}", lacking=str(lacking))
    return instances.problem_as_read(sheet.paper, "P1")


def check(paper: Paper, record: Solution, instance: str, flows: bool = True) -> dict[str, float]:
    """Check a kept front of the named instance, and return its measures."""
    return dynamic.check(instances.problem_as_read(paper, instance, flows), record)


def _put_numbers_of_plans(sheet: Worksheet) -> None:
    if sheet.paper.applies("truncation"):  # the paper cuts each number off after two digits
        precision = Context(prec=2, rounding=ROUND_DOWN)
    else:
        precision = Context()
    plans = {}
    for name, (rows, columns, periods) in SHAPES.items():
        layouts = factorial(rows * columns)
        plans[name] = float(precision.create_decimal(layouts**periods))
    sheet.put("size", plans)
    sheet.put("plans", plans["P17"])


def _put_chances_of_acceptance(sheet: Worksheet) -> None:
    """Put the chance of accepting a plan at two distances from the ideal point (the paper's CR)."""
    # Dividing by ln 10 turns the rule's natural logarithm into one to base 10.
    divisor = 1 if sheet.paper.applies("logarithm") else np.log(10)
    chances = {}
    for remoteness in (0, 0.5):
        chances[remoteness] = dynamic.acceptance(float(remoteness)) / divisor
    sheet.put("acceptance", chances)


def _put_best_closeness(sheet: Worksheet, name: str) -> None:
    """Put an instance's highest closeness, which needs its printed chart and none of its flows."""
    problem = instances.problem_as_read(sheet.paper, name, flows=False)
    closest = instances.closest_plan(problem)
    checked = sheet.keep(f"closest-{name}", closest, instance=name, flows=False)
    sheet.put(f"closeness/{name}", checked["closeness"])


def _put_cost_and_front_size(sheet: Worksheet, name: str) -> None:
    """Put an instance's least cost, and the number of plans that the paper's algorithm finds."""
    if name_of(name) in sheet.supplied:
        _put_supplied_instance(sheet, name)
    elif name == "P1":
        _put_p1(sheet)
    elif name == "P17":
        _put_public_p17(sheet)
    else:
        raise MissingData(f"the flows of {name}, which the parameter `supplied` can give")


def _put_p1(sheet: Worksheet) -> None:
    """Find the whole front, and run the paper's algorithm against it."""
    iterations = sheet.parameters["iterations"]
    is_longer_than_usual = iterations > PAPER.parameters["iterations"].default
    reason = f"Running the paper's algorithm and a control on P1, for {iterations:,} iterations."
    with announced(reason) if is_longer_than_usual else nullcontext():
        measures = _put_small_instance(sheet, "P1")
    for trial in experiment.trials("P1, with 6 departments", measures):
        sheet.decide(trial)


def _put_small_instance(sheet: Worksheet, name: str) -> experiment.AlgorithmMeasures:
    """Put the claims on an instance that has an exact front. Returns the algorithm's measures."""
    problem = instances.problem_as_read(sheet.paper, name)
    front = instances.best_front(problem)
    checked = sheet.keep(name, front, instance=name)
    sheet.put(f"cost/{name}", _with_any_constant(problem, checked["cost"]))

    parameters = sheet.parameters
    measures = experiment.measure(
        sheet.paper, problem, front, parameters["iterations"], parameters["seed"]
    )
    _put_front_size(sheet, name, measures)
    return measures


def _put_public_p17(sheet: Worksheet) -> None:
    """Take both results from the recorded study, since most machines do not have P17's file.

    Only another seed, or another reading of the costs, needs the file and a new search.
    """
    if not sheet.paper.applies("p17-file"):
        raise MissingData("a file that is known to be P17")
    try:
        study = load("dynamic", "instances")
    except StaleStudy:
        raise MissingData("a new study of P17, from third-party files (run `make data`)") from None
    stored: other_instances.StudiedInstance = study["result"]["P17"]
    has_our_costs = all(sheet.paper.applies(question) for question in COST_QUESTIONS)
    if has_our_costs and sheet.parameters["seed"] == 0:
        sheet.solutions["cheapest-P17"] = study["solutions"]["cheapest-P17"]
        cost: float = CheckedValue.of(stored["least cost"], "cheapest-P17:cost")
    else:
        cost = _least_cost_found(sheet, "P17", instances.SEARCH_ROUNDS)
    # We only search, and a search that misses a printed cost refutes nothing.
    falls_short = cost > sheet.printed("cost/P17").item()
    sheet.put("cost/P17", cost, lacking="a plan as cheap" if falls_short else "")

    if all(sheet.paper.applies(question) for question in ALGORITHM_QUESTIONS):
        _put_front_size(sheet, "P17", stored)
    else:
        sheet.put("points/P17", lacking="a recorded study of the paper's algorithm on it")


def _put_supplied_instance(sheet: Worksheet, name: str) -> None:
    """No study was recorded for supplied flows, so everything is computed now."""
    problem = instances.problem_as_read(sheet.paper, name)
    iterations = sheet.parameters["iterations"]
    seed = sheet.parameters["seed"]
    is_small = problem.locations == SMALL
    if not is_small:
        _put_cost_by_search(sheet, name)

    reason = f"Running the paper's algorithm {experiment.RUNS} times on the supplied {name}."
    measures: experiment.PlanCounts
    with announced(reason):
        if is_small:
            measures = _put_small_instance(sheet, name)
            for trial in experiment.trials(f"the supplied {name}, with 6 departments", measures):
                sheet.add_trial(trial)
        else:
            measures = experiment.count_plans(sheet.paper, problem, iterations, seed)
            _put_front_size(sheet, name, measures)
    counts = f"{measures['fewest points']} to {measures['most points']}"
    sheet.remark(
        f"points/{name}", f"Our {experiment.RUNS} runs of the algorithm find {counts} plans."
    )

    one_run = planner.solve(problem, method="paper", iterations=iterations, seed=seed)
    sheet.keep(f"{name}-paper", dynamic.to_record(problem, one_run), instance=name)


def _put_cost_by_search(sheet: Worksheet, name: str) -> None:
    """Put the least cost that our search finds. It searches longer before it gives up."""
    claim = f"cost/{name}"
    printed = sheet.printed(claim).item()
    with announced(f"Searching for the cheapest plan of the supplied {name}."):
        cost = _least_cost_found(sheet, name, instances.SEARCH_ROUNDS)
    if cost > printed:
        with announced(f"Searching {name} for longer, because we have not reached {printed:,.0f}."):
            cost = _least_cost_found(sheet, name, instances.LONG_SEARCH_ROUNDS)
    sheet.put(claim, cost)
    if cost > printed:
        sheet.remark(claim, "Our search proves nothing, so a cheaper plan may exist.")


def _least_cost_found(sheet: Worksheet, name: str, rounds: int) -> float:
    """Search for the cheapest plan, keep it, and return its cost as the checker gives it."""
    problem = instances.problem_as_read(sheet.paper, name)
    cheapest = instances.cheapest_plan(problem, sheet.parameters["seed"], rounds)
    checked = sheet.keep(f"cheapest-{name}", cheapest, instance=name)
    return _with_any_constant(problem, checked["cost"])


def _with_any_constant(problem: Problem, cost: float) -> float:
    """A plan's cost under a reading that charges departments for staying."""
    constant = instances.charge_if_nothing_moves(problem)
    # The checker's value names its solution as evidence. Even adding zero would lose that name.
    return cost + constant if constant != 0 else cost


def _put_front_size(sheet: Worksheet, name: str, measures: experiment.PlanCounts) -> None:
    """Put our median count. The paper prints one run's, which agrees if it lies among ours.

    So the tolerance reaches to our largest count if the printed one is above our median, and
    otherwise to our smallest.
    """
    claim = f"points/{name}"
    median = measures["median points"]
    is_printed_above = float(sheet.paper.claims.at[claim, "printed"]) >= median
    farthest = measures["most points"] if is_printed_above else measures["fewest points"]
    sheet.put(claim, median, slack=abs(farthest - median))
