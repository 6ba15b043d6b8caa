"""The data of a block layout problem, and of its solution."""

import math
from dataclasses import dataclass

import numpy as np

from layoutlab.core import validation
from layoutlab.core.errors import InputError
from layoutlab.core.problems import ProblemBase
from layoutlab.core.units import SLACK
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
        validation.number(f"area of {self.name}", self.area, positive=True)
        validation.number(f"min_side of {self.name}", self.min_side)
        if self.max_aspect != math.inf:
            field = f"max_aspect of {self.name}"
            if self.fixed is None:
                validation.number(field, self.max_aspect, low=1)
            else:
                validation.number(field, self.max_aspect, positive=True)
        if self.fixed is not None:
            self._validate_fixed_place()

    def _validate_fixed_place(self) -> None:
        field = f"fixed of {self.name}"
        place = Rectangle(*plain_array(field, self.fixed, (4,)).tolist())
        if not isinstance(self.fixed, tuple | list):
            validation.store(self, "fixed", tuple(place))
        error = abs(place.area / self.area - 1)
        complaint = f"length × width is {place.area:g}, and the area is {self.area:g}"
        validation.that(error <= SLACK, field, complaint)
        if error > AREA_PRECISION:  # the area was rounded, and the solvers need the exact one
            validation.store(self, "area", place.area)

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
        plain_array("floor", self.floor, (2,), positive=True)
        validation.store(self, "floor", tuple(self.floor))
        are_departments = all(isinstance(one, Department) for one in self.departments)
        validation.that(are_departments, "departments", "each must be a Department")
        validation.names("departments", self.names, least=2)
        count = len(self.departments)
        validation.store(self, "flows", plain_array("flows", self.flows, (count, count)))
        metric = validation.word("metric", self.metric, [*METRICS, *METRIC_SYNONYMS])
        validation.store(self, "metric", METRIC_SYNONYMS.get(metric, metric))
        validation.number("closeness_weight", self.closeness_weight, low=-math.inf)
        if self.closeness is not None:
            validation.store(self, "closeness", _chart(self.closeness, count))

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


def plain_array(
    field: str,
    values: object,
    shape: tuple[int | None, ...],
    low: float = 0,
    positive: bool = False,
) -> np.ndarray:
    """As `validation.array`. True and False become numbers, as True + True is not 2 in an array."""
    complaint = "the labels of a pandas table would be ignored; give an array in the right order"
    validation.that(not hasattr(values, "loc"), field, complaint)
    found = validation.array(field, values, shape, low, positive)
    return found.astype(float) if found.dtype == bool else found


def _chart(closeness: np.ndarray, count: int) -> np.ndarray:
    """The checked chart. Only its upper triangle is read, so the lower may not contradict it."""
    is_square = isinstance(closeness, np.ndarray) and closeness.shape == (count, count)
    if is_square and closeness.dtype.kind == "f" and np.isnan(closeness.diagonal()).any():
        closeness = np.where(np.eye(count), 0, closeness)  # nothing is rated against itself
    chart = plain_array("closeness", closeness, (count, count), low=-math.inf)
    for one, other in np.argwhere((np.tril(chart, -1) != 0) & ~np.isclose(chart, chart.T, atol=0)):
        raise InputError(
            f"closeness: must be symmetric, but [{one}, {other}] is {chart[one, other]:g} and "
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
