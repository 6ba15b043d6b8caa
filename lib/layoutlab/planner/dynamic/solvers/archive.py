"""The best plans that the search has found, between one batch of jobs and the next.

A `Front` never changes, so all threads can read it. Each job copies it into an `Archive` of its
own, which the kernels do change. What the jobs have found is then merged into the next `Front`.
"""

from dataclasses import dataclass

import numpy as np

from layoutlab.papers.dynamic.front import PLAN, evaluate, nondominated
from layoutlab.papers.dynamic.problem import Problem
from layoutlab.planner.dynamic.solvers.local_search import (
    COST,
    INHERITED,
    PENALTY,
    UNEXPLORED,
    Archive,
)

MAX_POINTS = 2000
MAX_PLACEMENTS = 2_000_000  # points × periods × locations, which is the size of the result
SPARE_SLOTS = 200  # a job's archive has room for twice the front, and for this many more


def max_points(plan: np.ndarray) -> int:
    """How many plans of this size a front may hold."""
    return min(MAX_POINTS, MAX_PLACEMENTS // plan.size)


@dataclass(frozen=True)
class Front:
    """Plans with their cost and penalty, and whether the local search has tried their moves."""

    points: np.ndarray  # [plan, objective]
    plans: np.ndarray  # [plan, period, department]
    status: np.ndarray  # [plan]: UNEXPLORED or EXPLORED

    @staticmethod
    def from_plans(problem: Problem, plans: np.ndarray) -> "Front":
        """Price new plans of a padded problem. Dominated ones stay until they are merged."""
        costs, closeness = evaluate(problem, plans)
        points = np.column_stack([costs, -closeness])
        return Front(points, plans, np.full(len(plans), UNEXPLORED))

    @staticmethod
    def from_archive(archive: Archive) -> "Front":
        """The members of a job's archive whose plans it holds."""
        slots = archive.slots[: archive.size[0]]
        positions = np.flatnonzero(archive.status[slots] != INHERITED)
        held = slots[positions]
        return Front(archive.points[positions], archive.plans[held], archive.status[held])

    def to_archive(self, to_explore: np.ndarray) -> Archive:
        """A job's own archive. It has all points, but plans only at the positions `to_explore`."""
        size = len(self.points)
        capacity = 2 * size + SPARE_SLOTS
        points = np.zeros((capacity, 2))
        points[:size] = self.points
        plans = np.zeros((capacity, *self.plans.shape[1:]), PLAN)
        plans[to_explore] = self.plans[to_explore]
        status = np.full(capacity, INHERITED)
        status[to_explore] = UNEXPLORED
        return Archive(points, np.arange(capacity), plans, status, np.array([size]))


def merge(*fronts: Front) -> Front:
    """The non-dominated plans of several fronts, by rising cost.

    Of equal points the first is kept. If there are too many points, they are thinned out evenly.
    """
    points = np.concatenate([front.points for front in fronts])
    plans = np.concatenate([front.plans for front in fronts])
    status = np.concatenate([front.status for front in fronts])

    keep = nondominated(points[:, COST], -points[:, PENALTY])
    limit = max_points(plans[0])
    if len(keep) > limit:
        evenly_spaced = np.linspace(0, len(keep) - 1, limit).round().astype(int)
        keep = keep[evenly_spaced]
    return Front(points[keep], plans[keep], status[keep])
