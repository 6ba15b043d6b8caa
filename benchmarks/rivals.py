"""General solvers on a sound model of the floor: exact turns, gaps, ports and dead space."""

from itertools import combinations

import numpy as np
from ortools.sat.python import cp_model

from layoutlab import fuzzy, workshop
from layoutlab.core import milp
from layoutlab.core.budget import Budget
from layoutlab.core.units import step
from layoutlab.papers.workshop.problem import FLOOR, lengths
from layoutlab.planner.workshop.solvers.strong_model import StrongModel, least_distance

Trace = list[tuple[float, float]]  # seconds, and the cost reached by then


class _Tracing(cp_model.CpSolverSolutionCallback):
    def __init__(self) -> None:
        super().__init__()
        self.trace: Trace = []

    def on_solution_callback(self) -> None:
        self.trace.append((self.wall_time, self.objective_value))


def _run(model: cp_model.CpModel, seconds: float, workers: int) -> tuple[Trace, float]:
    solver, tracing = cp_model.CpSolver(), _Tracing()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, workers
    solver.solve(model, tracing)
    return tracing.trace, solver.best_objective_bound


def _distance(model: cp_model.CpModel, one: list, other: list, most: int) -> cp_model.LinearExpr:
    parts = [model.new_int_var(0, most, "") for _ in one]
    for part, a, b in zip(parts, one, other):
        model.add(part >= a - b)
        model.add(part >= b - a)
    return sum(parts)


def _box(model: cp_model.CpModel, sides: list, turned: object, room: list[int]) -> list:
    """An interval along each axis."""
    spans = []
    for axis in range(2):
        start, end = (model.new_int_var(0, room[axis], "") for _ in range(2))
        size = sides[axis] + (sides[1 - axis] - sides[axis]) * turned
        spans.append(model.new_interval_var(start, size, end, ""))
    return spans


def workshop_on_cp_sat(problem: workshop.Problem, seconds: float, workers: int = 8) -> Trace:
    """On half steps, where an optimum lies. Eight workers bring in its neighbourhood searches."""
    model, grid = cp_model.CpModel(), 2 / step(lengths(problem))
    room, boxes, centres = [round(side * grid) for side in problem.floor], [], []
    for item in problem.items:
        sides = [round(item.length * grid), round(item.width * grid)]
        turned = model.new_int_var(0, int(item.turns), "")
        boxes.append(_box(model, sides, turned, room))
        halves = [(sides[a] // 2, (sides[1 - a] - sides[a]) // 2) for a in range(2)]
        centres.append([s.start_expr() + h + d * turned for s, (h, d) in zip(boxes[-1], halves)])
        for span, at in zip(boxes[-1], item.corner or ()):
            model.add(span.start_expr() == round(at * grid))
    for i, item in enumerate(problem.items):
        for inner, outer in zip(boxes[i], boxes[item.parent] if item.parent != FLOOR else ()):
            model.add(inner.start_expr() >= outer.start_expr())
            model.add(inner.end_expr() <= outer.end_expr())
    for parent in {item.parent for item in problem.items}:
        model.add_no_overlap_2d(*zip(*(boxes[i] for i in problem.members(parent))))
    cost = 0
    for (i, j), weight in problem.weights.items():
        distance = _distance(model, centres[i], centres[j], max(room))
        model.add(distance >= round(least_distance(problem, i, j) * grid))
        cost += round(weight) * distance
    model.minimize(cost)
    return [(at, value / grid) for at, value in _run(model, seconds, workers)[0]]


def workshop_on_highs(problem: workshop.Problem, seconds: float) -> Trace:
    """The strong formulation, with HiGHS's own heuristics and cuts on."""
    model, trace = StrongModel(problem).highs, []
    model.resetOptions()
    model.silent()
    model.cbMipImprovingSolution.subscribe(
        lambda e: trace.append((e.data_out.running_time, e.data_out.objective_function_value))
    )
    milp.highs(model, Budget(seconds))
    return trace


def fuzzy_on_cp_sat(
    problem: fuzzy.Problem, seconds: float, workers: int = 8, at_most: float = np.inf
) -> tuple[Trace, float]:
    """The trace and the bound, for whole flows and both weights 1.

    With the sides and either axis fixed, the other is a linear programme with its corners on the
    data's common step. So an optimum over all positions lies on that grid.
    """
    p, model = problem, cp_model.CpModel()
    unit = step(np.r_[np.ravel([p.sizes, p.pickups, p.dropoffs]), p.gaps.ravel()])
    sizes, gaps, *ports = (
        np.rint(v / unit).astype(int) for v in (p.sizes, p.gaps, p.pickups, p.dropoffs)
    )
    most = int(sizes.max(axis=1).sum() + gaps.max() * len(sizes))
    extent, boxes, points = [model.new_int_var(0, most, "") for _ in range(2)], [], []
    for i, (length, width) in enumerate(sizes.tolist()):
        turns = [model.new_bool_var("") for _ in range(4)]
        model.add_exactly_one(turns[: 4 if i else 1])  # the first machine need not turn
        model.add_exactly_one(turns)
        across = model.new_bool_var("")
        model.add(across == turns[1] + turns[3])
        boxes.append(_box(model, [length, width], across, [most, most]))
        points.append([])
        for x, y in (port[i].tolist() for port in ports):
            places = zip((x, y), (width - y, x), (length - x, width - y), (y, length - x))
            offsets = (sum(at * turn for at, turn in zip(axis, turns)) for axis in places)
            points[i].append([span.start_expr() + o for span, o in zip(boxes[i], offsets)])
        for span, end in zip(boxes[i], extent):
            model.add(span.end_expr() <= end)
    for i, j in combinations(range(len(sizes)), 2):
        ways = [(boxes[m][axis], boxes[n][axis]) for m, n in ((i, j), (j, i)) for axis in range(2)]
        model.add_bool_or(chosen := [model.new_bool_var("") for _ in ways])
        for (before, after), holds in zip(ways, chosen):
            model.add(before.end_expr() + int(gaps[i, j]) <= after.start_expr()).only_enforce_if(
                holds
            )
    model.add_no_overlap_2d(*zip(*boxes))
    filled = int(sizes.prod(axis=1).sum())
    model.add_multiplication_equality(area := model.new_int_var(filled, most**2, ""), extent)
    cost = round(unit**2) * (area - filled) + sum(
        round(flow * unit) * _distance(model, points[i][0], points[j][1], most)
        for (i, j), flow in np.ndenumerate(p.flow)
        if flow
    )
    model.minimize(cost)
    if at_most < np.inf:
        model.add(cost <= round(at_most))
    return _run(model, seconds, workers)
