"""Plans, their two objectives, and the front of those that nothing beats.

A plan is an array [period, department] of locations. It is padded with idle departments, so
that every period is a permutation.
"""

from dataclasses import dataclass

import numpy as np

from ..scale import levels
from .problem import Problem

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
