"""Every printed result of the dynamic layout paper, recomputed under one reading."""

from decimal import ROUND_DOWN, Context
from math import factorial

import numpy as np

from layoutlab import dynamic
from layoutlab.core.files import Record
from layoutlab.core.paper import MissingData, Paper
from layoutlab.dynamic.examples import SHAPES
from layoutlab.dynamic.problem import Problem
from layoutlab.review.papers.dynamic import experiment, instances, other_instances
from layoutlab.review.studies import Study, load
from layoutlab.review.worksheet import Worksheet

STUDIES = {"instances": Study(other_instances.measure_all, other_instances.FILES)}
FILES = (instances.P17_FILE,)  # the third-party files that the study of all readings needs

SMALL = 6  # an instance with this many locations can be solved exactly
# The recorded runs on P17 hold only while a reading gives our answers to these questions.
ALGORITHM_QUESTIONS = "grid", "shifts", "tabu", "swaps", "remoteness", "tied-plans"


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


def check(paper: Paper, record: Record, instance: str, flows: bool = True) -> dict[str, float]:
    """Check a kept front of the named instance, and return its measures."""
    return dynamic.check(instances.problem_as_read(paper, instance, flows), record)


def _put_numbers_of_plans(sheet: Worksheet) -> None:
    """Put the number of possible plans of each instance."""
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
    problem = instances.problem_as_read(sheet.paper, name)
    if problem.locations == SMALL:
        _put_small_instance(sheet, name, problem)
    else:
        _put_large_instance(sheet, name, problem)


def _put_small_instance(sheet: Worksheet, name: str, problem: Problem) -> None:
    """Find the whole front, and run the paper's algorithm against it."""
    front = instances.best_front(problem)
    checked = sheet.keep(name, front, instance=name)
    _put_cost(sheet, name, problem, checked["cost"])

    parameters = sheet.parameters
    measures = experiment.measure(
        sheet.paper, problem, front, parameters["iterations"], parameters["seed"]
    )
    _put_front_size(sheet, name, measures)
    if name == "P1":
        for trial in experiment.trials("P1, with 6 departments", measures):
            sheet.decide(trial)


def _put_large_instance(sheet: Worksheet, name: str, problem: Problem) -> None:
    """Search for the cheapest plan, and take the size of the front from the recorded study."""
    cheapest = instances.cheapest_plan(problem, sheet.parameters["seed"])
    checked = sheet.keep(f"cheapest-{name}", cheapest, instance=name)
    _put_cost(sheet, name, problem, checked["cost"])

    is_our_algorithm = all(sheet.paper.applies(question) for question in ALGORITHM_QUESTIONS)
    if name == "P17" and is_our_algorithm:
        study = load("dynamic", "instances")["result"]
        _put_front_size(sheet, name, study[name])
    else:
        sheet.put(f"points/{name}", lacking="a recorded study of the paper's algorithm on it")


def _put_cost(sheet: Worksheet, name: str, problem: Problem, cost: float) -> None:
    """Put the least cost that we found, as the checker gave it."""
    constant = instances.charge_if_nothing_moves(problem)
    # The checker's value names its solution as evidence. Even adding zero would lose that name.
    if constant != 0:
        cost = cost + constant
    # On a large instance we only search. A search that misses a printed cost refutes nothing.
    falls_short = problem.locations != SMALL and cost > sheet.printed(f"cost/{name}").item()
    sheet.put(f"cost/{name}", cost, lacking="a plan as cheap" if falls_short else "")


def _put_front_size(sheet: Worksheet, name: str, measures: Record) -> None:
    """The paper prints the count of one run, which agrees if it lies among those of our runs."""
    fewest = measures["fewest points"]
    most = measures["most points"]
    sheet.put(f"points/{name}", (fewest + most) / 2, slack=(most - fewest) / 2)
