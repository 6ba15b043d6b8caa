"""The search's front between iterations, and its hand-over to and from the kernels."""

from dataclasses import dataclass

import numpy as np

from layoutlab.dynamic.front import PLAN, evaluate, nondominated
from layoutlab.dynamic.problem import Problem
from layoutlab.dynamic.solvers import search_kernels

MAX_POINTS = 2000
MAX_PLACEMENTS = 2_000_000  # points × periods × locations, which is the size of the result


def most_points(plan: np.ndarray) -> int:
    return min(MAX_POINTS, MAX_PLACEMENTS // plan.size)


@dataclass(frozen=True)
class Front:
    """Plans with their cost and penalty, and whether their neighbours were tried."""

    points: np.ndarray
    plans: np.ndarray
    status: np.ndarray

    @staticmethod
    def of(problem: Problem, plans: np.ndarray) -> "Front":
        costs, closeness = evaluate(problem, plans)
        return Front(
            np.c_[costs, -closeness], plans, np.full(len(plans), search_kernels.UNEXPLORED)
        )

    @staticmethod
    def merged(*fronts: "Front") -> "Front":
        points, plans, status = map(np.concatenate, zip(*(vars(f).values() for f in fronts)))
        keep = nondominated(points[:, 0], -points[:, 1])
        most = most_points(plans[0])
        if len(keep) > most:
            keep = keep[np.linspace(0, len(keep) - 1, most).round().astype(int)]
        return Front(points[keep], plans[keep], status[keep])

    def archive(self, carried: np.ndarray) -> search_kernels.Archive:
        """A job's private archive: all the points, but only the `carried` plans."""
        size, capacity = len(self.points), 2 * len(self.points) + 200
        points, status = np.zeros((capacity, 2)), np.full(capacity, search_kernels.INHERITED)
        plans = np.zeros((capacity, *self.plans.shape[1:]), PLAN)
        points[:size] = self.points
        plans[carried] = self.plans[carried]
        status[carried] = search_kernels.UNEXPLORED
        return search_kernels.Archive(points, np.arange(capacity), plans, status, np.array([size]))

    @staticmethod
    def found_in(archive: search_kernels.Archive) -> "Front":
        slots = archive.slots[: archive.size[0]]
        new = np.flatnonzero(archive.status[slots] != search_kernels.INHERITED)
        return Front(archive.points[new], archive.plans[slots[new]], archive.status[slots[new]])
