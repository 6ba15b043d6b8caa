"""How good a run is: its gap to the best known value, or the hypervolume and IGD of its front."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import moocore
import numpy as np

from layoutlab.planner.api.goals import Goals

REFERENCE = 1.1  # the hypervolume's corner on each scaled goal, a little beyond the worst value


class InstanceFacts(NamedTuple):
    """An instance's goals, and the best known value of the first of them."""

    goals: Goals
    best_known: float | None

    @property
    def measure(self) -> str:
        """The column by which its runs are ranked."""
        return "hypervolume" if self.goals.are_several else self.goals.names[0]

    @property
    def sense(self) -> int:
        """1 if less of that measure is better, and -1 if more is."""
        return -1 if self.goals.are_several else self.goals.senses[0]

    def gap(self, value: float) -> float:
        """By how many per cent a value of the first goal is worse than the best known one."""
        if not self.best_known:
            return math.nan
        return 100 * self.goals.senses[0] * (value - self.best_known) / abs(self.best_known) + 0.0


def front_of(goals: Goals, values: np.ndarray) -> np.ndarray:
    """Those of some rows of values that no other row dominates."""
    if len(values) == 0:
        return values
    return values[moocore.is_nondominated(goals.losses(values))]


class FrontScale:
    """Measures the fronts of one instance, against the joint front of all its runs.

    Each goal is scaled from 0 at the best value in any run's front to 1 at the worst. So the
    measures depend on which methods are compared.

    Attributes:
        best, worst: Those two values of each goal.
        joint_front: The points that no run has beaten.
    """

    def __init__(self, goals: Goals, fronts: Sequence[np.ndarray]) -> None:
        self._goals = goals
        points = np.vstack(fronts)
        self.best = goals.losses(goals.losses(points).min(axis=0))
        self.worst = goals.losses(goals.losses(points).max(axis=0))
        self.joint_front = front_of(goals, points)
        self._joint_volume = self._volume(self.joint_front)

    def _scaled(self, points: np.ndarray) -> np.ndarray:
        spans = np.abs(self.worst - self.best)
        return self._goals.losses(points - self.best) / np.where(spans > 0, spans, 1)

    def _volume(self, points: np.ndarray) -> float:
        corner = np.full(points.shape[1], REFERENCE)
        return float(moocore.hypervolume(self._scaled(points), ref=corner))

    def hypervolume(self, points: np.ndarray) -> float:
        """The volume that the points dominate, in per cent of that of the joint front."""
        return 100 * self._volume(points) / self._joint_volume

    def igd(self, points: np.ndarray) -> float:
        """The mean scaled distance from a point of the joint front to the nearest of these."""
        return float(moocore.igd(self._scaled(points), ref=self._scaled(self.joint_front)))
