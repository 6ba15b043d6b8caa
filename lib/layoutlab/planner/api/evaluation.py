"""`evaluator`: a quick way for a user's own algorithm to price its solutions."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from layoutlab.core.errors import InputError
from layoutlab.papers.fuzzy.checker import turned_box
from layoutlab.planner.api import evaluation_kernels as kernels
from layoutlab.planner.api.checking import check
from layoutlab.planner.api.goals import Goals, goals_of
from layoutlab.planner.api.kinds import KINDS, Kind


@dataclass(frozen=True)
class Evaluator:
    """A function from a solution to the values of its goals. It does not test feasibility.

    Attributes:
        goals: The names of the values. With one name, the function returns a number and no tuple.
        function: The function that a call of the evaluator runs.
        kernel: The compiled function behind it, which your own numba code can call as
            `kernel(solution, *data)`. It does not check the solution's shape. For dynamic it needs
            a row for each period, and always gives the cost and the closeness. For cells it takes
            the two arrays as two arguments. It is None where the goals need a search of their own,
            and the evaluator then takes milliseconds.
        data: The kernel's other arguments.
    """

    goals: tuple[str, ...]
    function: Callable[[Any], Any]
    kernel: Any = None
    data: tuple[Any, ...] = ()

    def __call__(self, solution: Any) -> Any:
        return self.function(solution)


def evaluator(problem: Any) -> Evaluator:
    """Make a fast function that gives a solution's objectives, as `check` would.

    The function takes one solution as an array, in the problem's order:

        dynamic: [period, department] of locations, counted from 0, or one layout for all periods.
            It gives the cost, or the pair of cost and closeness if the problem has a chart.
        blocks, workshop, plant: a row of x, y, length and width for each item. It gives the cost.
        fuzzy: a row of x, y and the number of quarter turns for each machine. It gives the total.
        cells: a pair, of the cell of each machine and the cell of each part. It gives the efficacy,
            or with costs the cost, the utilisation and the outside operations.

    Args:
        problem: A problem of any kind but rank, as `read` returns it and `compare` passes it on.

    Returns:
        An `Evaluator`, which you call with a solution.

    Raises:
        InputError: It is no such problem.

    Example:
        >>> problem = layoutlab.read("dynamic", layoutlab.example("dynamic"))
        >>> cost, closeness = layoutlab.evaluator(problem)([0, 1, 2, 3, 4, 5])
    """
    kind = next((kind for kind in KINDS.values() if _is_of(kind, problem)), None)
    if kind is None or kind.name == "rank":
        raise InputError("problem: expected a problem from `read`, of any kind but rank")
    goals = goals_of(kind, problem)
    if kind.name == "dynamic":
        return _for_plans(problem, goals)
    if kind.name == "workshop":
        return _for_rectangles(np.triu(problem.weight_matrix), is_euclidean=False)
    if kind.name == "blocks" and goals.prices is None:
        return _for_rectangles(np.triu(problem.traffic, 1), problem.metric == "euclidean")
    if kind.name == "fuzzy" and not problem.closeness_weight:
        return _for_machines(problem)
    if goals.names == ("efficacy",):
        return _for_groupings(problem)
    return Evaluator(goals.names, partial(_by_checker, kind, problem, goals))


def _is_of(kind: Kind, problem: Any) -> bool:
    """The module's name is tested first, so that no other kind is imported."""
    return f".{kind.name}." in type(problem).__module__ and kind.is_problem(problem)


def _floats(values: Any) -> np.ndarray:
    return np.ascontiguousarray(values, float)


def _shaped(solution: Any, shape: tuple[int, ...], dtype: type) -> np.ndarray:
    array: np.ndarray = np.ascontiguousarray(solution, dtype)
    if array.shape != shape:
        raise InputError(f"the solution: expected the shape {shape}, and not {array.shape}")
    return array


def _for_plans(problem: Any, goals: Goals) -> Evaluator:
    nothing = np.zeros((0, 0))
    has_chart = problem.chart is not None
    chart_data = (problem.chart, problem.adjacency) if has_chart else (nothing, nothing)
    data = tuple(map(_floats, (problem.flows, problem.shift_costs, problem.distance, *chart_data)))
    shape = (problem.periods, len(problem.names))

    def evaluate(solution: Any) -> Any:
        plan = np.ascontiguousarray(solution, np.int64)
        if plan.shape != shape:
            if plan.shape[-1] == problem.locations:  # spare locations may hold dummies
                plan = plan[..., : shape[1]]
            plan = _shaped(
                np.tile(plan, (shape[0], 1)) if plan.size == shape[1] else plan, shape, int
            )
        cost, closeness = kernels.plan_goals(plan, *data)
        if math.isnan(cost):
            raise InputError(
                f"the solution: locations are counted from 0 to {problem.locations - 1}"
            )
        return (cost, closeness) if has_chart else cost

    return Evaluator(goals.names, evaluate, kernels.plan_goals, data)


def _with_kernel(
    goal: str, kernel: Any, data: tuple[Any, ...], shape: tuple[int, int]
) -> Evaluator:
    return Evaluator((goal,), lambda rows: kernel(_shaped(rows, shape, float), *data), kernel, data)


def _pairs_with_flow(flows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    return np.ascontiguousarray(np.argwhere(flows)), _floats(flows[flows != 0])


def _for_rectangles(flows: np.ndarray, is_euclidean: bool) -> Evaluator:
    data = (*_pairs_with_flow(flows), is_euclidean)
    return _with_kernel("cost", kernels.floor_cost, data, (len(flows), 4))


def _for_machines(problem: Any) -> Evaluator:
    count = len(problem.names)
    shapes = np.empty((count, 4, 3, 2))
    for machine, turns in np.ndindex(count, 4):
        box = turned_box(problem, machine, (0, 0), turns)
        shapes[machine, turns] = [(box["length"], box["width"]), box["pickup"], box["dropoff"]]
    flows = problem.flow_weight * problem.flow
    data = (shapes, *_pairs_with_flow(flows), float(problem.space_weight))
    return _with_kernel("total", kernels.machines_total, data, (count, 3))


def _for_groupings(problem: Any) -> Evaluator:
    data = tuple(np.ascontiguousarray(ends, np.int64) for ends in (problem.machine, problem.part))

    def evaluate(solution: Any) -> float:
        machine_cell, part_cell = solution
        machine_cell = _shaped(machine_cell, (len(problem.machines),), np.int64)
        part_cell = _shaped(part_cell, (len(problem.parts),), np.int64)
        return kernels.efficacy(machine_cell, part_cell, *data)

    return Evaluator(("efficacy",), evaluate, kernels.efficacy, data)


def _by_checker(kind: Kind, problem: Any, goals: Goals, solution: Any) -> Any:
    """A solution that cannot be priced, such as one with a blocked route, is infinitely bad."""
    objectives = check(kind.name, problem, solution).objectives
    values = [sense * math.inf for sense in goals.senses]
    if objectives:
        values = [goals.completed(objectives)[name] for name in goals.names]
    return tuple(values) if goals.are_several else values[0]
