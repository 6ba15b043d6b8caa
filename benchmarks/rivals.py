"""CP-SAT on a sound model of the fuzzy floor: exact turns, gaps, ports and dead space."""

from itertools import combinations

import numpy as np
from ortools.sat.python import cp_model

from layoutlab import fuzzy
from layoutlab.core.units import step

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
