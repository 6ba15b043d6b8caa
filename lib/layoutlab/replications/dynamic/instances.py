"""The test instances under one reading, and the best plans that our own solvers find for them."""

from dataclasses import replace

import numpy as np

from layoutlab.core.paper import MissingData, Paper
from layoutlab.papers import dynamic
from layoutlab.papers.dynamic.examples import SHAPES
from layoutlab.papers.dynamic.problem import Problem, grid_distance
from layoutlab.papers.dynamic.solution import Plan, Solution
from layoutlab.planner import dynamic as planner
from layoutlab.replications.dynamic.supplied import name_of
from layoutlab.review.studies import third_party
from layoutlab.review.worksheet import remembered

P17_FILE = "dynamic/P17.txt"
# Public instances that the paper does not use. Each has six departments, like P1.
EXTRA_FILES = {
    "Rosenblatt": "dynamic/rosenblatt.txt",
    "P5": "dynamic/P05.txt",
    "P7": "dynamic/P07.txt",
}
SEARCH_ROUNDS = 8
LONG_SEARCH_ROUNDS = 32  # before we say that we do not reach a printed cost


def problem_as_read(paper: Paper, instance: str, flows: bool = True) -> Problem:
    """An instance by its name. With `flows` off it has only its closeness chart, and needs no file.

    Raises:
        MissingData: The flows are in a third-party file that is not here, or not identified.
    """
    if instance in EXTRA_FILES:  # these have no chart of their own, so they take P1's
        extra = planner.read_file(third_party(EXTRA_FILES[instance]))
        return replace(planner.example(), flows=extra.flows, shift_costs=extra.shift_costs)
    if instance == "P17" and flows and not paper.applies("p17-file"):
        raise MissingData("a file that is known to be P17")

    problem = paper.supplied.get(name_of(instance)) if flows else None
    problem = problem or planner.example(instance, flows)
    if paper.answers["grid"] == "row":
        distance = grid_distance(1, problem.locations)
        are_neighbours = distance == 1
        problem = replace(problem, distance=distance, adjacency=are_neighbours.astype(float))
    elif paper.answers["grid"] == "straight":
        rows, columns, _ = SHAPES[instance]
        problem = replace(problem, distance=_straight_line_distances(rows, columns))
    if not paper.applies("neighbours"):  # equation 2 as printed counts each pair twice
        problem = replace(problem, chart=2 * np.asarray(problem.chart))
    if not paper.applies("shifts"):
        # Equation 7 as printed charges a department for staying. That is the same as a refund for
        # each move, plus a constant, which `charge_if_nothing_moves` gives.
        problem = replace(problem, shift_costs=-problem.shift_costs)
    return problem


def charge_if_nothing_moves(problem: Problem) -> float:
    """The constant to add to each plan's cost if staying is charged for. Otherwise it is zero."""
    refunds = -problem.shift_costs.clip(max=0).sum()
    return refunds * (problem.periods - 1)


def _straight_line_distances(rows: int, columns: int) -> np.ndarray:
    """The distance between each two locations of a grid, to three decimals."""
    row, column = np.divmod(np.arange(rows * columns), columns)
    rows_apart = row[:, None] - row
    columns_apart = column[:, None] - column
    return np.hypot(rows_apart, columns_apart).round(3)


def best_front(problem: Problem) -> Solution:
    """The exact Pareto front of a small problem.

    The exact method cannot price a charge for staying, so under that reading `solve` searches.
    """
    seed = 0
    return _solved(problem, seed, SEARCH_ROUNDS)


def cheapest_plan(problem: Problem, seed: int, rounds: int = SEARCH_ROUNDS) -> Solution:
    """The cheapest plan that our search finds, as a front of one point."""
    cost_only = replace(problem, chart=None, adjacency=None)
    record = _solved(cost_only, seed, rounds)
    plan = record["front"][0]["plan"]
    return _with_one_plan(problem, record, plan)


def closest_plan(problem: Problem) -> Solution:
    """The plan with the highest closeness that we find, as a front of one point.

    The chart is the same in every period, so we solve one period and repeat its best layout.
    """
    one_period = replace(problem, flows=problem.flows[:1])
    seed = 0
    record = _solved(one_period, seed, SEARCH_ROUNDS)
    (layout,) = record["front"][-1]["plan"]
    return _with_one_plan(problem, record, [layout] * problem.periods)


@remembered
def _solved(problem: Problem, seed: int, rounds: int) -> Solution:
    result = planner.solve(problem, seed=seed, iterations=rounds)
    return dynamic.to_record(problem, result)


def _with_one_plan(problem: Problem, record: Solution, plan: Plan) -> Solution:
    """The record with this plan as its whole front, scored on both objectives of `problem`."""
    cost, closeness = dynamic.objectives(problem, plan)
    return record | {"front": [{"cost": cost, "closeness": closeness, "plan": plan}]}
