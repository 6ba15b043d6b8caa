"""The data of a block layout problem, and of its solution."""

import math
from dataclasses import dataclass

import numpy as np

from layoutlab.core.problems import ProblemBase

METRICS = ("rectilinear", "euclidean")
MAX_DEPARTMENTS = 150


@dataclass(frozen=True)
class Department:
    """A department, which becomes one rectangle of exactly its area.

    Attributes:
        name: Its name.
        area: Its area, in the square of the floor's unit of length.
        max_aspect: Its long side may be at most this many times its short side.
        min_side: The least length of its short side.
        fixed: If it may not move: the x and y of its lower-left corner, its length along x and its
            width along y. The two limits on the shape then do not apply.
    """

    name: str
    area: float
    max_aspect: float = math.inf
    min_side: float = 0
    fixed: tuple[float, float, float, float] | None = None

    @property
    def least_side(self) -> float:
        """The shortest side that both limits on the shape allow."""
        return max(self.min_side, math.sqrt(self.area / self.max_aspect))


@dataclass(frozen=True, eq=False)
class Problem(ProblemBase):
    """Departments to place on a floor without overlap.

    The search minimises the handling cost, minus `closeness_weight` times the adjacency score.

    Attributes:
        floor: The floor's length along x and its width along y. It may have spare room.
        departments: The departments.
        flows: The traffic times its unit cost, indexed [from, to]. Both directions count.
        metric: How distance is measured: "rectilinear" (along the axes) or "euclidean" (straight).
        closeness: What each pair scores if it shares a wall, as a symmetric matrix. Without it,
            a pair scores its flows.
        closeness_weight: How much handling cost one point of the adjacency score is worth.
    """

    floor: tuple[float, float]
    departments: tuple[Department, ...]
    flows: np.ndarray
    metric: str = "rectilinear"
    closeness: np.ndarray | None = None
    closeness_weight: float = 0

    @property
    def names(self) -> tuple[str, ...]:
        """The departments' names, in order."""
        return tuple(department.name for department in self.departments)

    @property
    def traffic(self) -> np.ndarray:
        """The flows of both directions together, as a symmetric matrix."""
        return self.flows + self.flows.T

    @property
    def wall_scores(self) -> np.ndarray:
        """What each pair adds to the adjacency score if it shares a wall."""
        return self.traffic if self.closeness is None else self.closeness


@dataclass(frozen=True, eq=False)
class Result:
    """One or more feasible layouts.

    Attributes:
        layouts: The layouts, with the best first. Each has a row for each department: the x and y
            of its lower-left corner, its length along x and its width along y.
        wanted: How many layouts were asked for. There are fewer if no more really differ.
        method: What found them.
    """

    layouts: tuple[np.ndarray, ...]
    wanted: int = 1
    method: str = "annealing"
