"""What the floor search places, and a plan of where everything stands."""

from typing import NamedTuple

import numpy as np

FREE = -1e9  # as a least gap: the two items may overlap, like a department and its member


class FloorProblem(NamedTuple):
    """Rectangles, of which the last is the floor, and what a plan of them costs.

    The cost is the sum of four parts: pull, flow, push and rent. All distances are rectilinear. The
    gap between two items is the larger of their gaps along x and along y.
    """

    sizes: np.ndarray  # [item, axis], before any turn
    parents: np.ndarray  # [item]: the department or floor that it lies within; -1 for the floor
    fixed: np.ndarray  # [item, axis]: its centre if it may neither move nor turn, or else NaN
    gaps: np.ndarray  # [item, item]: the least gap, or FREE
    pull: np.ndarray  # [item, item], symmetric: the price of distance between centres
    ports: np.ndarray  # [pickup/dropoff, item, axis], from the centre, before any turn
    flow: np.ndarray  # [from, to]: the price of distance from pickup to dropoff
    push: np.ndarray  # [item, item], symmetric: the price of a gap's shortfall from `reach`
    reach: float  # the gap beyond which two items no longer push each other
    walled: bool  # if not, the floor is the least rectangle around the other items
    rent: float  # the price of such a floor's empty area


class Plan(NamedTuple):
    """Where each item stands, with the floor last. The floor's corner is at the origin."""

    cost: float  # infinite if the plan is infeasible
    centres: np.ndarray  # [item, axis]
    turns: np.ndarray  # [item]: quarter turns, anticlockwise

    def placed(self, sizes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The centres and the turned sizes of the items. Like `sizes`, they leave out the floor."""
        is_crosswise = self.turns[:-1, None] % 2 == 1
        turned_sizes = np.where(is_crosswise, sizes[:, ::-1], sizes)
        return self.centres[:-1], turned_sizes


def shapes(plant: FloorProblem) -> np.ndarray:
    """Each item in each of its four turns, as [item, turn, half size/pickup/dropoff, axis]."""
    pickups, dropoffs = plant.ports
    shape = np.stack([plant.sizes / 2, pickups, dropoffs], axis=1)
    # A quarter turn takes a size (x, y) to (y, x), and a port (x, y) to (−y, x).
    signs = [(1, 1), (-1, 1), (-1, 1)]
    by_turn = [shape]
    for _ in range(3):
        shape = shape[..., ::-1] * signs
        by_turn.append(shape)
    return np.stack(by_turn, axis=1)


def floor_problem(
    sizes: np.ndarray,
    gaps: np.ndarray,
    floor: tuple[float, float] | None = None,
    *,
    parents: np.ndarray | None = None,
    fixed: np.ndarray | None = None,
    pull: np.ndarray | None = None,
    ports: np.ndarray | None = None,
    flow: np.ndarray | None = None,
    push: np.ndarray | None = None,
    reach: float = 0,
    rent: float = 0,
) -> FloorProblem:
    """Make a `FloorProblem` by adding the floor to a description of the other items.

    `floor` is the length and width within the walls, or None if there are no walls. The other
    arguments are the fields of `FloorProblem`, without the floor. A parent of -1 is the floor.
    By default, every item is movable, lies directly on the floor and costs nothing.
    """
    count = len(sizes)
    if parents is None:
        parents = np.full(count, -1)
    if fixed is None:
        fixed = np.full((count, 2), np.nan)
    if ports is None:
        ports = np.zeros((2, count, 2))

    floor_size = floor or (0, 0)
    floor_centre = np.divide(floor, 2) if floor else np.full(2, np.nan)
    parent_indices = np.where(parents == -1, count, parents)
    all_gaps = np.full((count + 1, count + 1), FREE)
    all_gaps[:count, :count] = gaps
    np.fill_diagonal(all_gaps, FREE)
    all_ports = np.zeros((2, count + 1, 2))
    all_ports[:, :count] = ports
    return FloorProblem(
        sizes=np.vstack([sizes, floor_size]).astype(float),
        parents=np.append(parent_indices, -1).astype(np.int64),
        fixed=np.vstack([fixed, floor_centre]),
        gaps=all_gaps,
        pull=_prices_with_floor(pull, count),
        ports=all_ports,
        flow=_prices_with_floor(flow, count),
        push=_prices_with_floor(push, count),
        reach=float(reach),
        walled=floor is not None,
        rent=float(rent),
    )


def _prices_with_floor(prices: np.ndarray | None, count: int) -> np.ndarray:
    """The prices between `count` items, with a row and a column of zeros for the floor."""
    padded = np.zeros((count + 1, count + 1))
    if prices is not None:
        padded[:count, :count] = prices
    return padded
