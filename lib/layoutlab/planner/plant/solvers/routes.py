"""The shortest ways for loads, around machines and obstacles.

A load travels parallel to the walls, from the centre of one machine to the centre of another. It
leaves and enters a machine through the middle of a side. In between, it keeps half of its width
away from every machine, obstacle and wall.

So we grow each machine and obstacle by that margin, and draw lines along all their edges and
through all centres. A shortest way always exists on those lines, and Dijkstra's algorithm finds it.
Each crossing of two lines is two nodes, one for each direction of travel. That lets a bend have a
tiny price, so that among equally short ways we get a plain one.

Source of the lines: Hanan, "On Steiner's problem with rectilinear distance" (1966).
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from layoutlab.planner.plant.problem import SAME_PLACE, LoadRoute, Problem, Routes, Zone
from layoutlab.planner.plant.solvers.geometry import centres_of, rectangles_of

BEND = 1e-5  # in metres. This price and the next only break ties.
OFF_AISLE = 1e-5  # for each metre
SQUEEZED_WIDTH = 0.01  # for measuring a floor on which some gap is too narrow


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
        grown = blocks + np.array([-self.margin, -self.margin, width, width])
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

    def nearest_point(self, x: float, y: float) -> tuple[float, float]:
        """The nearest point that is far enough from the walls."""
        xs, ys = self.lines
        return min(max(x, xs[0]), xs[-1]), min(max(y, ys[0]), ys[-1])

    def points_of(self, nodes: np.ndarray) -> np.ndarray:
        """The x and y of some nodes or crossings."""
        columns, rows = np.divmod(nodes % self.is_free.size, self.shape[1])
        return np.column_stack([self.lines[0][columns], self.lines[1][rows]])

    def links(
        self, prices: list[np.ndarray | float], bend: float | None
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The starts, ends and costs of all steps in both directions.

        `prices` has the price of a metre for each axis, shaped like `is_open`. A crossing has one
        node if `bend` is None. Else its node for travel along y comes after all nodes for x.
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
        return (
            np.concatenate(starts + ends),
            np.concatenate(ends + starts),
            np.concatenate(costs * 2),
        )


def corners_of(points: np.ndarray) -> np.ndarray:
    """A path without repeated points, and without those at which it goes straight on."""
    points = points[np.append(True, np.abs(np.diff(points, axis=0)).max(axis=1) > SAME_PLACE)]
    if len(points) < 3:
        return points
    steps = np.diff(points, axis=0)
    directions = np.sign(steps) * (np.abs(steps) > SAME_PLACE)
    is_bend = (directions[1:] != directions[:-1]).any(axis=1)
    return points[np.concatenate([[True], is_bend, [True]])]


class _Gates(NamedTuple):
    """Where loads leave the lanes for the stops: for each gate, its stop, node and distance."""

    stops: np.ndarray
    nodes: np.ndarray
    metres: np.ndarray


class RouteNetwork:
    """The shortest ways between all stops of one layout.

    Args:
        problem: The plant.
        layout: Where its machines stand.
        width: The width of a load.
        aisles: If given, paths can be asked for, and ties go to plain ones on these aisles.

    Attributes:
        distances: [from, to] in metres. It is infinite where there is no way.
    """

    def __init__(
        self,
        problem: Problem,
        layout: np.ndarray,
        width: float,
        aisles: tuple[Zone, ...] | None = None,
    ) -> None:
        self._centres = centres_of(np.vstack([layout, rectangles_of(problem.doors)]))
        blocks = np.vstack([layout, rectangles_of(problem.obstacles)])
        aisle_rectangles = rectangles_of(aisles or ())
        points = np.vstack([self._centres, centres_of(aisle_rectangles)])
        self._lanes = lanes = Lanes(problem.floor, blocks, width, points)
        has_paths = aisles is not None
        if has_paths:
            on_aisle = [lanes.steps_within(aisle_rectangles, axis, False) for axis in range(2)]
            starts, ends, costs = lanes.links([1 + OFF_AISLE * ~on for on in on_aisle], BEND)
        else:
            starts, ends, costs = lanes.links([1, 1], bend=None)

        # Each stop gets a node that loads can leave but not enter, so no way leads through a stop.
        gates = self._gates = self._find_gates(layout, has_paths)
        first_stop = lanes.is_free.size * (2 if has_paths else 1)
        stop_nodes = first_stop + np.arange(len(self._centres))
        links = (np.append(starts, stop_nodes[gates.stops]), np.append(ends, gates.nodes))
        costs = np.append(costs, gates.metres + 1e-12)  # a link of cost 0 would count as none
        graph = csr_array((costs, links), shape=(stop_nodes[-1] + 1,) * 2)
        to_nodes, self._previous = dijkstra(graph, indices=stop_nodes, return_predecessors=True)
        self._through_gates = to_nodes[:, gates.nodes] + gates.metres
        self.distances = np.full((len(stop_nodes),) * 2, np.inf)
        np.minimum.at(self.distances.T, gates.stops, self._through_gates.T)
        np.fill_diagonal(self.distances, 0)

    def _find_gates(self, layout: np.ndarray, has_two_directions: bool) -> _Gates:
        lanes = self._lanes
        gates = []
        for stop, centre in enumerate(self._centres):
            if stop < len(layout):
                offsets = np.diag(layout[stop, 2:] / 2 + lanes.margin)
                points = [*(centre - offsets), *(centre + offsets)]
            else:
                points = [np.array(lanes.nearest_point(*centre))]
            for point in points:
                node = lanes.crossing_at(*point)
                if node is not None:
                    offset = np.abs(point - centre)
                    if has_two_directions and offset[1] > offset[0]:
                        node += lanes.is_free.size
                    gates.append((stop, node, offset.sum()))
        stops, nodes, metres = np.reshape(gates, (-1, 3)).T
        return _Gates(stops.astype(int), nodes.astype(int), metres)

    def path(self, source: int, target: int) -> np.ndarray:
        """The corners of the shortest way, from centre to centre. There must be a way."""
        metres = np.where(self._gates.stops == target, self._through_gates[source], np.inf)
        nodes = [self._gates.nodes[metres.argmin()]]
        while self._previous[source, nodes[-1]] >= 0:
            nodes.append(self._previous[source, nodes[-1]])
        on_lanes = self._lanes.points_of(np.array(nodes[-2::-1]))  # without the stop's own node

        # A door in a corner is off the lanes along both axes, so the path needs one more bend.
        start = self._centres[source]
        end = self._centres[target]
        first_bend = (on_lanes[0, 0], start[1])
        last_bend = (on_lanes[-1, 0], end[1])
        return corners_of(np.vstack([start, first_bend, on_lanes, last_bend, end]))


def loads_by_season(problem: Problem, distances: np.ndarray) -> np.ndarray:
    """[season, from, to]: all loads, if each arrival and departure takes the nearest door."""
    loads = problem.flows.astype(float)
    machines = np.arange(len(problem.machines))
    for other_use, amounts in (("shipping", problem.arrivals), ("receiving", problem.departures)):
        if not amounts.any():
            continue
        doors = len(machines) + np.flatnonzero([door.use != other_use for door in problem.doors])
        nearest = doors[distances[np.ix_(doors, machines)].round(3).argmin(axis=0)]
        if other_use == "shipping":
            loads[:, nearest, machines] += amounts
        else:
            loads[:, machines, nearest] += amounts
    return loads


def _entrances(problem: Problem, distances: np.ndarray) -> dict[int, int]:
    """For each machine that needs access, the nearest door. Without doors, any one machine."""
    needy = np.flatnonzero(problem.needs_access)
    entrances = np.arange(len(problem.machines), len(problem.stops)) if problem.doors else needy[:1]
    nearest = entrances[distances[np.ix_(entrances, needy)].round(3).argmin(axis=0)]
    return dict(zip(needy.tolist(), nearest.tolist()))


def yearly_travel(problem: Problem, layout: np.ndarray) -> float:
    """The metres that all loads travel in a year. It is infinite if a machine is out of reach."""
    distances = RouteNetwork(problem, layout, problem.passage).distances
    for machine, entrance in _entrances(problem, distances).items():
        if distances[entrance, machine] == np.inf:
            return np.inf
    loads = loads_by_season(problem, distances).sum(axis=0)
    return float((loads[loads > 0] * distances[loads > 0]).sum())


def find_routes(problem: Problem, layout: np.ndarray, aisles: tuple[Zone, ...]) -> Routes:
    """The route of every flow. If some flow has none, all may squeeze through narrower gaps."""
    network = RouteNetwork(problem, layout, problem.passage, aisles)
    access = []
    for machine, entrance in _entrances(problem, network.distances).items():
        if entrance != machine and network.distances[entrance, machine] < np.inf:
            access.append(LoadRoute(entrance, machine, 0, network.path(entrance, machine)))
    if (trips := _trips(problem, network)) is not None:
        return Routes(trips, access, problem.passage)
    squeezed = RouteNetwork(problem, layout, SQUEEZED_WIDTH, aisles)
    return Routes(_trips(problem, squeezed), access, SQUEEZED_WIDTH)


def _trips(problem: Problem, network: RouteNetwork) -> list[LoadRoute] | None:
    loads = loads_by_season(problem, network.distances).sum(axis=0)
    if np.isinf(network.distances[loads > 0]).any():
        return None
    pairs = np.argwhere(loads > 0).tolist()
    return [
        LoadRoute(one, other, loads[one, other], network.path(one, other)) for one, other in pairs
    ]
