"""The shortest ways for loads, around machines and obstacles.

A load travels parallel to the walls, from the centre of one machine to the centre of another. It
leaves and enters a machine through the middle of a side. In between, it keeps half of its width
away from every machine, obstacle and wall.

Dijkstra's algorithm finds those ways on the lines of lanes.py.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from layoutlab.planner.plant.problem import LoadRoute, Problem, Routes, Zone
from layoutlab.planner.plant.solvers.geometry import centres_of, rectangles_of
from layoutlab.planner.plant.solvers.lanes import Lanes, Prices, corners_of

BEND = 1e-5  # in metres. This price and the next only break ties.
OFF_AISLE = 1e-5  # for each metre
SQUEEZED_WIDTH = 0.01  # for measuring a floor on which some gap is too narrow

# With more crossings times stops, a search of every step takes too long, and loads leap instead.
# Their ways are just as short, but keep less well to the aisles.
MOST_STEPS = 1_500_000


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
        prices: Prices = [1, 1]
        if has_paths:
            on_aisle = [lanes.steps_within(aisle_rectangles, axis, False) for axis in range(2)]
            prices = [1 + OFF_AISLE * ~on for on in on_aisle]
        bend = BEND if has_paths else None
        gates = self._gates = self._find_gates(layout, has_paths)
        if lanes.is_free.size * len(self._centres) <= MOST_STEPS:
            starts, ends, costs = lanes.links(prices, bend)
        else:
            starts, ends, costs = lanes.leaps(gates.nodes % lanes.is_free.size, prices, bend)

        # The graph has a row only for each node in use, so that Dijkstra's tables stay small.
        is_used = np.zeros(2 * lanes.is_free.size, bool)
        is_used[starts] = is_used[gates.nodes] = True
        self._node_of_row = np.flatnonzero(is_used)
        row_of_node = is_used.cumsum() - 1
        self._gate_rows = row_of_node[gates.nodes]

        # Each stop gets a row that loads can leave but not enter, so no way leads through a stop.
        stop_rows = len(self._node_of_row) + np.arange(len(self._centres))
        starts = np.append(row_of_node[starts], stop_rows[gates.stops])
        ends = np.append(row_of_node[ends], self._gate_rows)
        costs = np.append(costs, gates.metres + 1e-12)  # a link of cost 0 would count as none
        graph = csr_array((costs, (starts, ends)), shape=(stop_rows[-1] + 1,) * 2)
        to_rows, self._previous = dijkstra(graph, indices=stop_rows, return_predecessors=True)
        self._through_gates = to_rows[:, self._gate_rows] + gates.metres
        self.distances = np.full((len(stop_rows),) * 2, np.inf)
        np.minimum.at(self.distances.T, gates.stops, self._through_gates.T)
        np.fill_diagonal(self.distances, 0)

    def _find_gates(self, layout: np.ndarray, has_two_directions: bool) -> _Gates:
        lanes = self._lanes
        gates = []
        for stop, centre in enumerate(self._centres):
            if stop < len(layout):
                points = lanes.gates_of(layout[stop])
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
        rows = [self._gate_rows[metres.argmin()]]
        while self._previous[source, rows[-1]] >= 0:
            rows.append(self._previous[source, rows[-1]])
        nodes = self._node_of_row[rows[-2::-1]]  # without the stop's own row
        on_lanes = self._lanes.path_through(nodes)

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


def stranded_flow(problem: Problem, layout: np.ndarray) -> tuple[str, str]:
    """The two stops of a flow that has no route even if loads squeeze. There must be one."""
    distances = RouteNetwork(problem, layout, SQUEEZED_WIDTH).distances
    loads = loads_by_season(problem, distances).sum(axis=0)
    source, target = np.argwhere((loads > 0) & np.isinf(distances))[0]
    return problem.stops[source], problem.stops[target]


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
