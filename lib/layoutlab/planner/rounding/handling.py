"""Flow times distance between points that are known only to within a margin."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from layoutlab.planner.rounding.pieces import Piece

# Each turns an array [from, to, axis] of offsets into distances.
METRICS: dict[str, Callable[[np.ndarray], np.ndarray]] = {
    "rectilinear": lambda offsets: np.abs(offsets).sum(axis=2),
    "euclidean": lambda offsets: np.linalg.norm(offsets, axis=2),
    "squared": lambda offsets: (offsets**2).sum(axis=2),
    "chebyshev": lambda offsets: np.abs(offsets).max(axis=2),
}


class Estimate(NamedTuple):
    """A value by the printed numbers, and the least and the most that the true one can be."""

    value: float
    low: float
    high: float

    @classmethod
    def around(cls, value: float, margin: float = 0) -> "Estimate":
        return cls(value, value - margin, value + margin)

    def times(self, factor: float) -> "Estimate":
        low, high = sorted([self.low * factor, self.high * factor])
        return Estimate(self.value * factor, low, high)

    def plus(self, other: "Estimate") -> "Estimate":
        return Estimate(self.value + other.value, self.low + other.low, self.high + other.high)


class Handling(NamedTuple):
    """The traffic between the items of a layout.

    Attributes:
        names: The items.
        flows: [from, to], the cost of a unit of distance. None is negative.
        starts: [item, axis], where loads leave each item.
        ends: [item, axis], where they arrive.
        margins: [item, axis], how far both points may truly lie from there.
        metric: One of `METRICS`.
    """

    names: Sequence[str]
    flows: np.ndarray
    starts: np.ndarray
    ends: np.ndarray
    margins: np.ndarray
    metric: str = "rectilinear"

    @classmethod
    def between_centres(
        cls, pieces: Sequence[Piece], flows: np.ndarray, metric: str = "rectilinear"
    ) -> "Handling":
        centres = np.array([piece.printed.centre for piece in pieces], float)
        margins = np.array([piece.centre_margins for piece in pieces], float)
        return cls([piece.name for piece in pieces], flows, centres, centres, margins, metric)

    @property
    def offsets(self) -> np.ndarray:
        """[from, to, axis], the start less the end of each trip."""
        return self.starts[:, None] - self.ends

    @property
    def distances(self) -> np.ndarray:
        """[from, to], by the printed numbers."""
        return METRICS[self.metric](self.offsets)

    def cost(self) -> Estimate:
        """The sum of flow times distance, with bounds that hold wherever the true points lie.

        A distance is convex. So the cost is never below its tangent at the printed points, and it
        exceeds that tangent by no more than the sum of what each distance can bend.
        """
        offsets = self.offsets
        distances = self.distances
        shifts = self.margins[:, None] + self.margins  # the most that each offset can change
        value = math.fsum((self.flows * distances).ravel())
        if self.metric in ("squared", "chebyshev"):  # these are rare, so each trip is bounded alone
            shortest = METRICS[self.metric]((np.abs(offsets) - shifts).clip(min=0))
            longest = METRICS[self.metric](np.abs(offsets) + shifts)
            return Estimate(value, (self.flows * shortest).sum(), (self.flows * longest).sum())
        if self.metric == "euclidean":
            longest_shift = np.linalg.norm(shifts, axis=2)
            safe_distances = np.where(distances > 0, distances, np.inf)
            slopes = offsets / safe_distances[:, :, None]
            bends = np.where(distances > 0, longest_shift**2 / (2 * safe_distances), longest_shift)
            bends = np.minimum(bends, 2 * longest_shift)
        else:
            slopes = np.sign(offsets)
            past_the_kink = (shifts - np.abs(offsets)).clip(min=0)
            bends = (past_the_kink * (1 + np.abs(slopes))).sum(axis=2)

        pulls = self.flows[:, :, None] * slopes
        gradient = pulls.sum(axis=1) - pulls.sum(axis=0)  # [item, axis]
        along_tangent = float((np.abs(gradient) * self.margins).sum())
        highest = value + along_tangent + float((self.flows * bends).sum())
        return Estimate(value, max(value - along_tangent, 0), highest)
