"""Plans, their two objectives, and the front of those that nothing beats.

A plan is an array [period, department] of locations. It is padded with idle departments, so
that every period is a permutation.
"""

from dataclasses import dataclass

import numpy as np

from layoutlab.core.jit import compiled
from layoutlab.core.units import levels
from layoutlab.dynamic.problem import Problem

PLAN = np.int16


@dataclass(frozen=True, eq=False)
class Result:
    """A front, from its cheapest plan to its closest."""

    costs: np.ndarray
    closeness: np.ndarray
    plans: np.ndarray
    exact: bool
    method: str

    def __len__(self) -> int:
        return len(self.costs)

    @property
    def points(self) -> np.ndarray:
        return np.column_stack([self.costs, self.closeness])


def padded(problem: Problem) -> Problem:
    """The same problem with a chart, and with an idle department on every spare location."""
    spare, count = problem.locations - len(problem.names), problem.locations
    blank = np.zeros((count, count))
    return Problem(
        problem.names + ("",) * spare,
        np.pad(problem.flows * 1.0, ((0, 0), (0, spare), (0, spare))),
        np.pad(problem.shift_costs * 1.0, (0, spare)),
        np.ascontiguousarray(problem.distance * 1.0),
        blank if problem.chart is None else np.pad(problem.chart * 1.0, (0, spare)),
        blank if problem.adjacency is None else np.ascontiguousarray(problem.adjacency * 1.0),
        problem.fixed,
    )


def movable(problem: Problem) -> np.ndarray:
    """The departments of a padded problem that are not fixed."""
    return np.setdiff1d(range(problem.locations), [i for i, _ in problem.fixed])


def nondominated(costs: np.ndarray, closeness: np.ndarray) -> np.ndarray:
    """Indices of the front by rising cost. Of equal points the first is kept."""
    costs, closeness = levels(costs), levels(closeness)
    order = np.lexsort((-closeness, costs))
    best_before = np.maximum.accumulate(np.r_[-np.inf, closeness[order]])[:-1]
    return order[closeness[order] > best_before]


def hypervolume(points: np.ndarray, reference: tuple[float, float]) -> float:
    """The area that (cost, closeness) points dominate, up to the `reference` corner."""
    import moocore

    return float(moocore.hypervolume(points, ref=reference, maximise=[False, True]))


@compiled
def pair_sums(layouts: np.ndarray, flow: np.ndarray, distance: np.ndarray) -> np.ndarray:
    sums = np.zeros(len(layouts))
    for k, where in enumerate(layouts):
        total = 0.0
        for i in range(len(where)):
            for j in range(len(where)):
                total += flow[i, j] * distance[where[i], where[j]]
        sums[k] = total
    return sums


def evaluate(problem: Problem, plans: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Cost and closeness of each plan of a padded problem."""
    costs, closeness, scores = np.zeros((3, len(plans)))
    for period, flow in enumerate(problem.flows):
        layouts = np.ascontiguousarray(plans[:, period])
        costs += pair_sums(layouts, flow, problem.distance)
        moved = layouts != plans[:, max(period - 1, 0)]
        costs += moved @ problem.shift_costs
        new = moved.any(axis=1) | (period == 0)
        scores[new] = pair_sums(layouts[new], problem.chart, problem.adjacency)
        closeness += scores
    return costs, closeness


def as_front(problem: Problem, plans: np.ndarray, exact: bool, method: str) -> Result:
    costs, closeness = evaluate(problem, plans)
    keep = nondominated(costs, closeness)
    return Result(costs[keep], closeness[keep], plans[keep], exact, method)


def random_plan(problem: Problem, rng: np.random.Generator) -> np.ndarray:
    layout = rng.permutation(problem.locations).astype(PLAN)
    for department, location in problem.fixed:
        layout[layout == location], layout[department] = layout[department], location
    return np.tile(layout, (problem.periods, 1))
