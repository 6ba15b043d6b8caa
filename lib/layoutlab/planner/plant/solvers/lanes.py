"""The lines on which a load can travel, as a graph.

A load keeps half of its width away from every machine, obstacle and wall. So we grow each machine
and obstacle by that margin, and draw lines along all their edges and through all centres. A
shortest way always exists on those lines.

Each crossing of two lines is two nodes, one for each direction of travel. That lets a bend have a
tiny price, so that among equally short ways we get a plain one.

Source of the lines: Hanan, "On Steiner's problem with rectilinear distance" (1966).
"""

from itertools import product
from typing import NamedTuple

import numpy as np

from layoutlab.planner.plant.problem import SAME_PLACE

Prices = list[np.ndarray | float]  # of a metre along each axis, shaped like `Lanes.is_open`


class Links(NamedTuple):
    """The edges of a graph: for each, the node at its start and at its end, and its cost."""

    starts: np.ndarray
    ends: np.ndarray
    costs: np.ndarray


class Lanes:
    """The lines on which a load of some width can travel, as a graph.

    Args:
        floor: The floor's length and width.
        blocks: The rectangles that are in the way.
        width: The width of a load.
        points: More points that lines should pass through.

    Attributes:
        lines: For each axis, the coordinates of the lines across it.
        margin: Half of the width.
        is_open: For each axis, [x, y]: whether one can go from a crossing to the next along it.
        is_free: [x, y]: whether a load can stand at a crossing.
    """

    def __init__(
        self, floor: tuple[float, float], blocks: np.ndarray, width: float, points: np.ndarray
    ) -> None:
        self.margin = width / 2
        self._grown = grown = blocks + np.array([-self.margin, -self.margin, width, width])
        self.lines = []
        for axis in range(2):
            edges = [grown[:, axis], grown[:, axis] + grown[:, axis + 2], points[:, axis]]
            coordinates = np.concatenate([*edges, [0, floor[axis]]])
            coordinates = np.sort(coordinates.clip(self.margin, floor[axis] - self.margin))
            self.lines.append(coordinates[np.diff(coordinates, prepend=-np.inf) > SAME_PLACE / 4])
        self.shape = (len(self.lines[0]), len(self.lines[1]))
        self.is_open = [~self.steps_within(grown, axis, strictly=True) for axis in range(2)]
        self.is_free = np.ones(self.shape, bool)
        for rectangle in grown:
            self.is_free[self._span(rectangle, 0, True), self._span(rectangle, 1, True)] = False

    def _span(self, rectangle: np.ndarray, axis: int, strictly: bool) -> slice:
        """The lines across an axis that pass through a rectangle, or also along its edges."""
        inset = SAME_PLACE if strictly else -SAME_PLACE
        ends = [rectangle[axis] + inset, rectangle[axis] + rectangle[axis + 2] - inset]
        return slice(*np.searchsorted(self.lines[axis], ends))

    def steps_within(self, rectangles: np.ndarray, axis: int, strictly: bool) -> np.ndarray:
        """[x, y]: whether the step from a crossing to the next along an axis is in a rectangle."""
        within = np.zeros((self.shape[0] - (axis == 0), self.shape[1] - (axis == 1)), bool)
        for rectangle in rectangles:
            lines = self._span(rectangle, axis, strictly=False)
            along = slice(lines.start, max(lines.stop - 1, 0))
            across = self._span(rectangle, 1 - axis, strictly)
            within[(along, across) if axis == 0 else (across, along)] = True
        return within

    def crossing_at(self, x: float, y: float) -> int | None:
        """The number of the free crossing at this point, if there is one."""
        indices = []
        for lines, coordinate in zip(self.lines, (x, y)):
            index = min(int(np.searchsorted(lines, coordinate - SAME_PLACE)), len(lines) - 1)
            if abs(lines[index] - coordinate) > SAME_PLACE:
                return None
            indices.append(index)
        column, row = indices
        return column * self.shape[1] + row if self.is_free[column, row] else None

    def gates_of(self, machine: np.ndarray) -> list[np.ndarray]:
        """The points in front of the middle of a machine's sides, from which a load enters it."""
        centre = machine[:2] + machine[2:] / 2
        offsets = np.diag(machine[2:] / 2 + self.margin)
        return [*(centre - offsets), *(centre + offsets)]

    def nearest_point(self, x: float, y: float) -> tuple[float, float]:
        """The nearest point that is far enough from the walls."""
        xs, ys = self.lines
        return min(max(x, xs[0]), xs[-1]), min(max(y, ys[0]), ys[-1])

    def points_of(self, nodes: np.ndarray) -> np.ndarray:
        """The x and y of some nodes or crossings."""
        columns, rows = np.divmod(nodes % self.is_free.size, self.shape[1])
        return np.column_stack([self.lines[0][columns], self.lines[1][rows]])

    def path_through(self, nodes: np.ndarray) -> np.ndarray:
        """The points of a way over some nodes, with the elbow of each leap between them."""
        points = self.points_of(nodes)
        starts = points[:-1]
        ends = points[1:]
        sets_out_along_x = nodes[:-1] < self.is_free.size
        path = np.repeat(points, 2, axis=0)[:-1]
        path[1::2, 0] = np.where(sets_out_along_x, ends[:, 0], starts[:, 0])
        path[1::2, 1] = np.where(sets_out_along_x, starts[:, 1], ends[:, 1])
        return path

    def around(self, block: int) -> tuple[slice, slice]:
        """The crossings at which a load touches a block, or is in it, as an index of `is_free`."""
        rectangle = self._grown[block]
        return self._span(rectangle, 0, strictly=False), self._span(rectangle, 1, strictly=False)

    def links(self, prices: Prices, bend: float | None) -> Links:
        """All steps from a crossing to the next, in both directions.

        A crossing has one node if `bend` is None. Else its node for travel along y comes after all
        nodes for x.
        """
        crossings = np.arange(self.is_free.size).reshape(self.shape)
        starts = []
        ends = []
        costs = []
        for axis in range(2):
            nodes = crossings if bend is None else crossings + axis * crossings.size
            metres = np.expand_dims(np.diff(self.lines[axis]), 1 - axis)
            is_open = self.is_open[axis]
            starts.append(np.delete(nodes, -1, axis)[is_open])
            ends.append(np.delete(nodes, 0, axis)[is_open])
            costs.append(np.broadcast_to(metres * prices[axis], is_open.shape)[is_open])
        if bend is not None:
            free = crossings[self.is_free]
            starts.append(free)
            ends.append(free + crossings.size)
            costs.append(np.full(len(free), bend))
        return Links(
            np.concatenate(starts + ends),
            np.concatenate(ends + starts),
            np.concatenate(costs * 2),
        )

    def leaps(self, wanted: np.ndarray, prices: Prices, bend: float | None) -> Links:
        """Links that give the same distances between the `wanted` crossings, with far fewer nodes.

        A shortest way can be pulled tight around the corners of the blocks, and it then bends at
        most once from one corner to the next. So a **leap** joins two corners or wanted crossings
        wherever such an L is free. The nodes have the same numbers as in `links`.
        """
        crossings = np.union1d(wanted, self._free_corners())
        costs = self._costs_along_x_then_y(crossings, prices)
        if bend is None:
            costs = np.minimum(costs, costs.T)
            np.fill_diagonal(costs, np.inf)
            return _finite_links(crossings, crossings, costs)

        along_x = crossings
        along_y = crossings + self.is_free.size
        columns, rows = np.divmod(crossings, self.shape[1])
        straight = costs.copy()
        np.fill_diagonal(straight, np.inf)
        parts = [
            _finite_links(along_x, along_y, costs + bend),
            _finite_links(along_y, along_x, costs.T + bend),
            _finite_links(along_x, along_x, np.where(rows[:, None] == rows, straight, np.inf)),
            _finite_links(
                along_y, along_y, np.where(columns[:, None] == columns, straight, np.inf)
            ),
        ]
        return Links(*map(np.concatenate, zip(*parts)))

    def _free_corners(self) -> np.ndarray:
        """The crossings at the blocks' corners at which a load can stand."""
        corners = []
        for x, y, length, width in self._grown:
            for corner in product((x, x + length), (y, y + width)):
                corners.append(self.crossing_at(*corner))
        return np.array([corner for corner in corners if corner is not None], int)

    def _costs_along_x_then_y(self, crossings: np.ndarray, prices: Prices) -> np.ndarray:
        """[from, to]: the cost of the way with one bend. It is infinite if that way is blocked."""
        columns, rows = np.divmod(crossings, self.shape[1])
        start = (columns[:, None], rows[:, None])
        elbow = (columns[None, :], rows[:, None])
        end = (columns[None, :], rows[None, :])
        costs = np.zeros((len(crossings), len(crossings)))
        for axis, (one, other) in enumerate([(start, elbow), (elbow, end)]):
            # With sums that run from the wall, the sum over any stretch is a difference.
            is_open = self.is_open[axis]
            metres = np.expand_dims(np.diff(self.lines[axis]), 1 - axis)
            step_costs = np.broadcast_to(metres * prices[axis], is_open.shape)
            cost_so_far = np.insert(step_costs.cumsum(axis), 0, 0, axis)
            closed_so_far = np.insert((~is_open).cumsum(axis), 0, 0, axis)
            costs += np.abs(cost_so_far[one] - cost_so_far[other])
            costs[closed_so_far[one] != closed_so_far[other]] = np.inf
        return costs


def _finite_links(starts: np.ndarray, ends: np.ndarray, costs: np.ndarray) -> Links:
    """A link for each finite entry of a matrix of costs, which is indexed [start, end]."""
    rows, columns = np.nonzero(costs < np.inf)
    return Links(starts[rows], ends[columns], costs[rows, columns])


def corners_of(points: np.ndarray) -> np.ndarray:
    """A path without repeated points, and without those at which it goes straight on."""
    points = points[np.append(True, np.abs(np.diff(points, axis=0)).max(axis=1) > SAME_PLACE)]
    if len(points) < 3:
        return points
    steps = np.diff(points, axis=0)
    directions = np.sign(steps) * (np.abs(steps) > SAME_PLACE)
    is_bend = (directions[1:] != directions[:-1]).any(axis=1)
    return points[np.concatenate([[True], is_bend, [True]])]
