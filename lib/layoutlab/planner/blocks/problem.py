"""The data of a block layout problem, and of its solution."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from layoutlab.core import validation
from layoutlab.core.errors import InputError
from layoutlab.core.problems import ProblemBase
from layoutlab.core.units import SLACK
from layoutlab.core.validation import ANY_SIGN, Fields
from layoutlab.floor.rectangle import Rectangle

METRICS = ("rectilinear", "euclidean")
METRIC_SYNONYMS = {"manhattan": "rectilinear", "straight": "euclidean"}
MAX_DEPARTMENTS = 150
AREA_PRECISION = 1e-8  # relative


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

    def __post_init__(self) -> None:
        fields = Fields(self, self.name)
        fields.check(validation.number, "area", positive=True)
        fields.check(validation.number, "min_side")
        if self.max_aspect != math.inf:
            is_free = self.fixed is None  # the limit does not apply to a fixed department
            fields.check(validation.number, "max_aspect", low=1 if is_free else 0, positive=True)
        if self.fixed is None:
            return
        place = Rectangle(*fields.check(validation.numbers, "fixed", 4))
        error = abs(place.area / self.area - 1)
        complaint = f"length × width is {place.area:g}, and the area is {self.area:g}"
        validation.that(error <= SLACK, f"fixed of {self.name!r}", complaint)
        if error > AREA_PRECISION:  # the area was rounded, and the solvers need the exact one
            fields.store("area", place.area)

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
        closeness: What each pair scores if it shares a wall, as a symmetric matrix or its upper
            triangle. Without it, a pair scores its flows.
        closeness_weight: How much handling cost one point of the adjacency score is worth.
    """

    floor: tuple[float, float]
    departments: tuple[Department, ...]
    flows: np.ndarray
    metric: str = "rectilinear"
    closeness: np.ndarray | None = None
    closeness_weight: float = 0

    def __post_init__(self) -> None:
        fields = Fields(self)
        fields.store("floor", tuple(validation.numbers("floor", self.floor, 2, positive=True)))
        fields.check(validation.parts, "departments", Department)
        names = validation.names("departments", self.names, least=2)
        flows = fields.check(validation.array, "flows", (names, names))
        if flows.dtype == bool:  # in an array, True + True is not 2
            fields.store("flows", flows.astype(float))

        metric = fields.check(validation.word, "metric", [*METRICS, *METRIC_SYNONYMS])
        fields.store("metric", METRIC_SYNONYMS.get(metric, metric))
        fields.check(validation.number, "closeness_weight", ANY_SIGN)
        if self.closeness is not None:
            fields.check(_checked_chart, "closeness", names)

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


def _checked_chart(field: str, closeness: np.ndarray, names: tuple[str, ...]) -> np.ndarray:
    """Only the chart's upper triangle is read, so the lower may not contradict it."""
    chart = validation.shaped(field, closeness, (names, names))
    if chart.dtype == bool or pd.isna(chart.diagonal()).any():  # nothing is rated against itself
        chart = np.where(np.eye(len(names)), 0.0, chart)
    validation.array(field, chart, (names, names), ANY_SIGN)
    for one, other in np.argwhere((np.tril(chart, -1) != 0) & ~np.isclose(chart, chart.T, atol=0)):
        raise InputError(
            f"{field}: must be symmetric, but [{one}, {other}] is {chart[one, other]:g} and "
            f"[{other}, {one}] is {chart[other, one]:g}"
        )
    return chart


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
