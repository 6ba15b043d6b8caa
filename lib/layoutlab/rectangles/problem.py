"""What the search places, and a plan of where everything stands."""

from typing import NamedTuple

import numpy as np

FREE = -1e9  # as a gap: the two may overlap, like a department and its member


class FloorProblem(NamedTuple):
    """Rectangles, of which the last is the floor, and what a plan of them costs.

    All distances are rectilinear. A gap is the larger of the gaps along x and along y.
    """

    sizes: np.ndarray  # [item, axis], before any turn
    parents: np.ndarray  # what each item lies within
    fixed: np.ndarray  # [item, axis]: its centre if it may neither move nor turn, or else NaN
    gaps: np.ndarray  # [item, item]: the least gap
    pull: np.ndarray  # [item, item], symmetric: the price of distance between centres
    ports: np.ndarray  # [pickup/dropoff, item, axis], from the centre, before any turn
    flow: np.ndarray  # [from, to]: the price of distance from pickup to dropoff
    push: np.ndarray  # [item, item], symmetric: the price of a gap's shortfall from `reach`
    reach: float
    walled: bool  # if not, the floor is the least rectangle around the rest
    rent: float  # the price of such a floor's area


class Plan(NamedTuple):
    cost: float
    centres: np.ndarray
    turns: np.ndarray  # quarter turns, anticlockwise

    def placed(self, sizes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The centres and the turned sizes of the items, without the floor."""
        return self.centres[:-1], np.where(self.turns[:-1, None] % 2, sizes[:, ::-1], sizes)


def shapes(plant: FloorProblem) -> np.ndarray:
    """[item, turn, half size/pickup/dropoff, axis]"""
    turns = [np.stack([plant.sizes / 2, *plant.ports], axis=1)]
    for _ in range(3):
        turns.append(turns[-1][..., ::-1] * [(1, 1), (-1, 1), (-1, 1)])
    return np.stack(turns, axis=1)


def floor_problem(
    sizes: np.ndarray, gaps: np.ndarray, floor: tuple[float, float] | None = None, **given: object
) -> FloorProblem:
    """Adds the floor to a description of the items. A parent of -1 is the floor."""
    count = len(sizes)
    nothing = {name: np.zeros((count, count)) for name in ("pull", "flow", "push")}
    own: dict = nothing | {"ports": np.zeros((2, count, 2)), "parents": np.full(count, -1)}
    own |= {"fixed": np.full((count, 2), np.nan), "reach": 0, "rent": 0} | given
    least = np.pad(1.0 * gaps, (0, 1), constant_values=FREE)
    np.fill_diagonal(least, FREE)
    return FloorProblem(
        sizes=np.r_[sizes, [floor or (0, 0)]] * 1.0,
        parents=np.r_[own["parents"] % (count + 1), -1].astype(np.int64),
        fixed=np.r_[own["fixed"], [np.divide(floor, 2) if floor else (np.nan, np.nan)]],
        gaps=least,
        ports=np.pad(1.0 * own["ports"], ((0, 0), (0, 1), (0, 0))).copy(),
        reach=float(own["reach"]),
        walled=floor is not None,
        rent=float(own["rent"]),
        **{name: np.pad(1.0 * own[name], (0, 1)).copy() for name in nothing},
    )
