"""Reserves a main aisle, for a user who has drawn none.

The aisle joins each door to a hub near the middle of the floor. It is the route of a load that is
as wide as the aisle, with a high price for each bend. It goes around whatever is fixed, and it
prefers floor that is free today. The hub is the point with the least sum of its distance from the
middle and of half the mean cost of getting there. So the aisle stops short rather than wind.
"""

from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from layoutlab.core.budget import Budget
from layoutlab.core.milp import OutOfTime
from layoutlab.planner.plant.problem import SAME_PLACE, Problem, Zone
from layoutlab.planner.plant.solvers.geometry import (
    gaps_between,
    is_fixed,
    outline_of,
    rectangles_of,
)
from layoutlab.planner.plant.solvers.lanes import Lanes, corners_of

BEND = 2  # a bend costs as much as this many widths of aisle
OVER_MACHINE = 0.4  # the extra price of a metre where a machine stands today
OFF_CENTRE = 8  # the price of each metre by which the aisle misses the middle of its door
NAME = "main aisle"


def aisles_for(
    problem: Problem, keeps_today: bool, budget: Budget | None = None
) -> tuple[Zone, ...]:
    """The user's aisles, or else the straight pieces of a reserved one.

    With `keeps_today`, the reserved aisle also goes around all machines as they stand today. It is
    then as long as they allow, and a door that they crowd gets none.
    Raises OutOfTime if the budget ends first.
    """
    width = problem.aisle_width
    if problem.aisles or not problem.doors or not 0 < width < min(problem.floor):
        return problem.aisles

    has_place = ~np.isnan(problem.today[:, 0])
    stays = has_place if keeps_today else is_fixed(problem)
    blocks = np.vstack([problem.today[stays], rectangles_of(problem.obstacles)])
    avoided = problem.today[has_place & ~stays] + [-width / 2, -width / 2, width, width]
    doors = rectangles_of(problem.doors)[:, :2]
    middle = np.divide(problem.floor, 2)
    points = np.vstack([doors, middle, avoided[:, :2], avoided[:, :2] + avoided[:, 2:]])
    lanes = Lanes(problem.floor, blocks, width, points)

    prices = [1 + OVER_MACHINE * lanes.steps_within(avoided, axis, True) for axis in range(2)]
    starts, ends, costs = lanes.links(prices, BEND * width)
    node_count = 2 * lanes.is_free.size
    entries = [found for door in doors if len((found := _entries(lanes, door))[0])]
    if not entries:
        return ()
    door_nodes = node_count + np.arange(len(entries))
    for door_node, (nodes, shifts) in zip(door_nodes, entries):
        starts = np.append(starts, np.full(len(nodes), door_node))
        ends = np.append(ends, nodes)
        costs = np.append(costs, 1 + OFF_CENTRE * shifts)
    graph = csr_array((costs, (starts, ends)), shape=(door_nodes[-1] + 1,) * 2)
    to_nodes = np.empty((len(door_nodes), node_count))
    previous = np.empty((len(door_nodes), graph.shape[0]), np.int32)
    for row, door_node in enumerate(door_nodes):  # one by one, as all may take seconds
        if budget and budget.spent:
            raise OutOfTime
        to_all, previous[row] = dijkstra(graph, indices=door_node, return_predecessors=True)
        to_nodes[row] = to_all[:node_count]
    off_middle = np.abs(lanes.points_of(np.arange(node_count)) - middle).sum(axis=1)

    # Doors that the aisle cannot join to each other get a hub each.
    hub_scores = off_middle + to_nodes.mean(axis=0) / 2
    pieces = []
    for door in range(len(entries)):
        scores = hub_scores if hub_scores.min() < np.inf else off_middle + to_nodes[door] / 2
        way = [scores.round(6).argmin()]
        while previous[door, way[-1]] != door_nodes[door]:
            way.append(previous[door, way[-1]])
        path = corners_of(lanes.points_of(np.array(way[::-1])))
        for start, end in pairwise(path) if len(path) > 1 else [(path[0], path[0])]:
            pieces.append([*(np.minimum(start, end) - width / 2), *(np.abs(end - start) + width)])
    joined = _joined(np.array(pieces)).round(9)
    return tuple(Zone(NAME, *piece) for piece in joined.tolist())


def _entries(lanes: Lanes, door: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The nodes at which the aisle may start from a door, and how far off centre each is.

    The aisle heads away from the wall. It may shift sideways for as long as it holds the door.
    """
    inside = np.array(lanes.nearest_point(*door))
    heading = int(np.abs(inside - door).argmax())
    nodes = []
    shifts = []
    for coordinate in lanes.lines[1 - heading]:
        inside[1 - heading] = coordinate
        shift = abs(coordinate - door[1 - heading])
        if shift <= lanes.margin + SAME_PLACE and (node := lanes.crossing_at(*inside)) is not None:
            nodes.append(node + heading * lanes.is_free.size)
            shifts.append(shift)
    return np.array(nodes, int), np.array(shifts)


def _joined(pieces: np.ndarray) -> np.ndarray:
    """Replace two pieces by their outline, wherever they lie in one line and meet."""
    for one, other in np.argwhere(np.triu(gaps_between(pieces, pieces) <= 0, 1)):
        outline = outline_of(pieces[[one, other]])
        is_in_line = np.isclose(pieces[[one, other], 2:], outline[2:]).all(axis=0).any()
        is_within = np.isclose(pieces[[one, other]], outline).all(axis=1).any()
        if is_in_line or is_within:
            return _joined(np.vstack([np.delete(pieces, [one, other], axis=0), outline]))
    return pieces
