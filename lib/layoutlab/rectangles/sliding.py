"""Exact sliding: the cheapest positions in which neighbours stay on their sides of each other.

Along one axis every cost and every limit is a hinge, price · max(0, x[v] − x[u] − free). The least
sum of hinges is the dual of a minimum-cost flow, with the coordinates as its potentials.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from layoutlab.core.jit import borrowing, inlined
from layoutlab.rectangles.problem import FREE, FloorProblem

TOUCH = 1e-9  # on a plant's own scale, an overlap this thin is rounding
ROUNDS, GAIN = 8, 1e-6  # of sliding along x and then y; and the least that earns another


class Network(NamedTuple):
    """Hinges as pairs of arcs: arc 2k adds to the pull of hinge k, and arc 2k + 1 takes from it.

    A hinge pulls with its whole price when it is stretched, and with none when it is slack. At the
    optimum, the pulls on each node cancel.
    """

    x: np.ndarray  # by node
    excess: np.ndarray  # by node: what its pulls fail to cancel by
    length: np.ndarray  # by arc
    room: np.ndarray  # by arc
    earlier: np.ndarray  # by arc: the one before it between the same two nodes, or -1
    latest: np.ndarray  # [from, to]: the last such arc
    shortest: np.ndarray  # [from, to]: the length of the shortest with room
    chosen: np.ndarray  # [from, to]: which that is


@inlined
def _choose(net: Network, u: int, v: int) -> None:
    net.shortest[u, v], arc = np.inf, net.latest[u, v]
    while arc >= 0:
        if net.room[arc] > 0 and net.length[arc] < net.shortest[u, v]:
            net.shortest[u, v], net.chosen[u, v] = net.length[arc], arc
        arc = net.earlier[arc]


@borrowing
def _hinge(net: Network, arc: int, u: int, v: int, free: float, price: float) -> int:
    """Add price · max(0, x[v] − x[u] − free) from this arc on, and return the next."""
    if not price:
        return arc
    pull = price if net.x[v] - net.x[u] > free + TOUCH / 100 else 0.0
    net.excess[u], net.excess[v] = net.excess[u] - pull, net.excess[v] + pull
    for new, start, end, length, room in (
        (arc, u, v, free, price - pull),
        (arc + 1, v, u, -free, pull),
    ):
        net.length[new], net.room[new] = length, room
        net.earlier[new], net.latest[start, end] = net.latest[start, end], new
        if room > 0 and length < net.shortest[start, end]:
            net.shortest[start, end], net.chosen[start, end] = length, new
    return arc + 2


@inlined
def _nearest_lack(net: Network, source: int, noise: float, paths: tuple) -> int:
    """Dijkstra's method, as far as a node that lacks pull. Returns it, or -1."""
    (distance, before, closed), x, node = paths, net.x, source
    for k in range(len(x)):
        distance[k], closed[k] = np.inf, 0.0
    distance[source] = 0.0
    while node >= 0 and net.excess[node] >= -noise:
        closed[node], so_far, here = np.inf, distance[node], x[node]
        for k in range(len(x)):
            slack = net.shortest[node, k] + here - x[k]
            reach = so_far + (slack if slack > 0 else 0.0)
            before[k] = node if reach < distance[k] else before[k]
            distance[k] = reach if reach < distance[k] else distance[k]
        node, least = -1, np.inf
        for k in range(len(x)):
            if distance[k] + closed[k] < least:
                node, least = k, distance[k]
    return node


@borrowing
def _relax(net: Network, noise: float, paths: tuple, stop: np.ndarray) -> None:
    """Move x to the least sum of hinges, by successive shortest paths."""
    (distance, before, _), x, excess = paths, net.x, net.excess
    for source in range(len(x)):
        while excess[source] > noise and not stop[0]:
            sink = _nearest_lack(net, source, noise / len(x), paths)
            if sink < 0:  # what is left is rounding
                break
            for k in range(len(x)):
                x[k] += min(distance[k], distance[sink]) - distance[sink]
            amount, v = min(excess[source], -excess[sink]), sink
            while v != source:
                amount, v = min(amount, net.room[net.chosen[before[v], v]]), before[v]
            excess[source], excess[sink], v = excess[source] - amount, excess[sink] + amount, sink
            while v != source:
                u, arc = before[v], net.chosen[before[v], v]
                net.room[arc], net.room[arc ^ 1] = (
                    net.room[arc] - amount,
                    net.room[arc ^ 1] + amount,
                )
                _choose(net, u, v)
                _choose(net, v, u)
                v = u


def workspace(plant: FloorProblem) -> tuple[Network, tuple]:
    """The arrays that `slide` works in. The last two nodes are the walls."""
    nodes = len(plant.sizes) + 1
    arcs, pairs = 8 * nodes**2, (nodes, nodes)
    floats, whole = partial(np.empty, dtype=float), partial(np.empty, dtype=np.int64)
    by_arc = floats(arcs), floats(arcs), whole(arcs)
    network = Network(
        floats(nodes), floats(nodes), *by_arc, whole(pairs), floats(pairs), whole(pairs)
    )
    return network, (floats(nodes), whole(nodes), floats(nodes))


@inlined
def _gap(centres: np.ndarray, shapes: np.ndarray, i: int, j: int, axis: int) -> float:
    return abs(centres[i, axis] - centres[j, axis]) - shapes[0, i, axis] - shapes[0, j, axis]


@borrowing
def _along(
    plant: FloorProblem,
    shapes: np.ndarray,
    centres: np.ndarray,
    sides: np.ndarray,
    axis: int,
    lax: bool,
    work: tuple,
) -> None:
    """Slide along one axis. `sides` has the centres from which to read who is on which side.

    With `lax`, only pairs that would collide are kept apart.
    """
    floor, half = len(centres) - 1, shapes[0, :, axis]
    (net, paths, stop), x, other = work, work[0].x, 1 - axis
    for u in range(len(x)):
        net.excess[u] = 0.0
        for v in range(len(x)):
            net.latest[u, v], net.shortest[u, v] = -1, np.inf
    for i in range(floor):
        x[i] = centres[i, axis]
    x[floor], x[floor + 1] = centres[floor, axis] - half[floor], centres[floor, axis] + half[floor]
    rent, firm = plant.rent * 2 * shapes[0, floor, other], 1.0
    for i in range(floor):
        for j in range(floor):
            firm += plant.pull[i, j] + 2 * plant.flow[i, j] + plant.push[i, j]
    firm += 2 * rent  # more than all costs together can pull, so a limit with this price holds

    span = 2 * half[floor] if plant.walled else 0.0
    n = _hinge(net, np.int64(0), floor, floor + 1, span, firm if plant.walled else rent)
    for i in range(floor):
        parent = plant.parents[i]
        inset = half[i] - (0.0 if parent == floor else half[parent])
        n = _hinge(net, n, i, parent, -inset, firm)
        n = _hinge(net, n, parent + (parent == floor), i, -inset, firm)
        if not np.isnan(plant.fixed[i, axis]):
            n = _hinge(net, n, floor, i, plant.fixed[i, axis], firm)
            n = _hinge(net, n, i, floor, -plant.fixed[i, axis], firm)
        for j in range(floor):
            offset = shapes[1, i, axis] - shapes[2, j, axis]
            n = _hinge(net, n, i, j, offset, plant.flow[i, j])
            n = _hinge(net, n, j, i, -offset, plant.flow[i, j])
            n = _hinge(net, n, i, j, 0.0, plant.pull[i, j])
            if (sides[i, axis], i) > (sides[j, axis], j) and plant.gaps[i, j] > FREE:
                across = _gap(sides, shapes, i, j, other)
                widest = (_gap(sides, shapes, i, j, axis), axis) > (across, other)
                if across < plant.gaps[i, j] - TOUCH if lax else widest:
                    n = _hinge(net, n, i, j, -half[i] - half[j] - plant.gaps[i, j], firm)
                if widest:
                    n = _hinge(net, n, i, j, -half[i] - half[j] - plant.reach, plant.push[i, j])
    _relax(net, 1e-13 * firm, paths, stop)

    low, high = np.inf, -np.inf
    for i in range(floor):
        low, high = min(low, x[i] - half[i]), max(high, x[i] + half[i])
    if not plant.walled:
        x[floor], half[floor], centres[floor, axis] = low, (high - low) / 2, (high - low) / 2
    for i in range(floor):
        centres[i, axis] = x[i] - x[floor]


@borrowing
def _price(plant: FloorProblem, shapes: np.ndarray, centres: np.ndarray) -> float:
    """The cost, which is infinite if a limit is broken."""
    floor = len(centres) - 1
    cost = plant.rent * 4 * shapes[0, floor, 0] * shapes[0, floor, 1]
    for i in range(floor):
        cost -= plant.rent * 4 * shapes[0, i, 0] * shapes[0, i, 1]
        for axis in range(2):
            inside = _gap(centres, shapes, i, plant.parents[i], axis) + 2 * shapes[0, i, axis]
            if inside > TOUCH or abs(centres[i, axis] - plant.fixed[i, axis]) > TOUCH:
                return np.inf
        for j in range(floor):
            gap = max(_gap(centres, shapes, i, j, 0), _gap(centres, shapes, i, j, 1))
            if gap < plant.gaps[i, j] - 2 * TOUCH:
                return np.inf
            cost += plant.push[i, j] / 2 * max(0.0, plant.reach - gap)
            for axis in range(2):
                way = centres[i, axis] - centres[j, axis]
                cost += plant.pull[i, j] / 2 * abs(way)
                cost += plant.flow[i, j] * abs(way + shapes[1, i, axis] - shapes[2, j, axis])
    return cost


@borrowing
def slide(
    plant: FloorProblem,
    shapes: np.ndarray,
    centres: np.ndarray,
    sides: np.ndarray,
    cutoff: float,
    work: tuple,
) -> float:
    """Remove the overlaps of a plan and slide it to rest, in place. Returns its cost.

    `shapes` has half the size, the pickup and the dropoff of each item, as it is turned. The first
    round reads from `sides` who is on which side, and a plan dearer than `cutoff` gets no second.
    `work` is a workspace and a flag that asks to stop.
    """
    cost = np.inf
    for done in range(ROUNDS):
        for axis in range(2):
            _along(plant, shapes, centres, centres if done else sides, axis, done > 0, work)
        earlier, cost = cost, _price(plant, shapes, centres)
        if cost >= earlier * (1 - GAIN) or cost > cutoff or work[2][0]:
            break
    return cost
