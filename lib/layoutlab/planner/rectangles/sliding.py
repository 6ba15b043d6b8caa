"""Sliding: the cheapest positions at which each item stays on its side of its neighbours.

Algorithm. Once it is settled which item lies on which side of which, the best coordinates along
one axis are a linear programme. Each of its costs and constraints can be written as a hinge,

    price · max(0, position[head] − position[tail] − allowance).

A distance is two opposite hinges. A constraint is a hinge with a price so high that it holds
whenever it can. The least sum of hinges is the dual of a minimum-cost flow, with the positions as
the node potentials. We find that flow by successive shortest paths. `slide` does this along x and
along y in turn, until the cost stops falling.

Think of a hinge as a cord between two nodes. It pulls with its whole price while it is stretched
beyond its allowance, and not at all while it is slack. At exactly its allowance, it may pull with
anything in between. That pull is the flow, and at the optimum the pulls on each node cancel.

Data layout. Node i is the centre of item i. The last two nodes are the floor's low and high edge.
Nearly all pairs of nodes are joined, so the network is kept in matrices and needs no heap.
"""

from typing import NamedTuple

import numpy as np

from layoutlab.core.jit import borrowing, kernel_only
from layoutlab.planner.rectangles.problem import FREE, FloorProblem

TOUCH = 1e-9  # on a plant's own scale, an overlap this thin is rounding
FLOW_NOISE = 1e-13  # an excess below this share of a constraint's price is rounding
MOST_ROUNDS = 8  # of sliding along x and then along y
LEAST_GAIN = 1e-6  # the share of the cost that a round must save to earn another
NONE = -1  # in place of an arc or a node


class Geometry(NamedTuple):
    """The items as they are turned. The last one is the floor."""

    half_size: np.ndarray  # [item, axis]
    pickup: np.ndarray  # [item, axis], from the centre
    dropoff: np.ndarray  # [item, axis], from the centre


class Network(NamedTuple):
    """The residual network. Arc 2k adds to the pull of hinge k, and arc 2k + 1 takes from it."""

    position: np.ndarray  # [node]: its coordinate, which is its potential
    excess: np.ndarray  # [node]: by how much the pulls on it fail to cancel
    arc_count: np.ndarray  # one entry: how many arcs are in use
    length: np.ndarray  # [arc]
    capacity: np.ndarray  # [arc]: how much more flow it can take
    # The arcs from one node to another form a linked list.
    last_arc: np.ndarray  # [tail, head]: the start of the list, or NONE
    previous_arc: np.ndarray  # [arc]: the next in the list, or NONE
    # Of each list, only the shortest arc with capacity can lie on a shortest path.
    best_arc: np.ndarray  # [tail, head]
    best_length: np.ndarray  # [tail, head]: infinite if there is no such arc


class Paths(NamedTuple):
    """The labels of Dijkstra's method, by node."""

    distance: np.ndarray
    predecessor: np.ndarray
    settled: np.ndarray  # infinite for a settled node and else 0, so that adding it saves a branch


class Workspace(NamedTuple):
    """What the kernels need besides the plan. They may not allocate."""

    network: Network
    paths: Paths
    kept_apart: np.ndarray  # [item, item]: whether the two may not overlap
    stop: np.ndarray  # another thread sets its one entry to end the work early


def slide(
    plant: FloorProblem,
    geometry: Geometry,
    centres: np.ndarray,
    sides: np.ndarray,
    cutoff: float,
    stop: np.ndarray,
) -> float:
    """Remove the overlaps of a plan, and move its items to their cheapest positions.

    Args:
        plant: The problem.
        geometry: The turned items. A floor without walls gets its new size here.
        centres: [item, axis]. They are moved in place.
        sides: The centres from which the first round reads who is on which side of whom.
        cutoff: A plan that costs more than this after a round gets no further round.
        stop: Another thread sets its one entry to end the work early.

    Returns:
        The cost of the plan, which is infinite if the plan is infeasible.
    """
    nodes = len(plant.sizes) + 1
    most_arcs = 8 * nodes**2  # an ordered pair of nodes has at most four hinges, on average
    network = Network(
        position=np.empty(nodes),
        excess=np.empty(nodes),
        arc_count=np.empty(1, np.int64),
        length=np.empty(most_arcs),
        capacity=np.empty(most_arcs),
        last_arc=np.empty((nodes, nodes), np.int64),
        previous_arc=np.empty(most_arcs, np.int64),
        best_arc=np.empty((nodes, nodes), np.int64),
        best_length=np.empty((nodes, nodes)),
    )
    paths = Paths(
        distance=np.empty(nodes), predecessor=np.empty(nodes, np.int64), settled=np.empty(nodes)
    )
    work = Workspace(network, paths, kept_apart=plant.gaps > FREE, stop=stop)
    return _slide_in_rounds(plant, geometry, centres, sides, cutoff, work)


# The least sum of hinges, as a minimum-cost flow


@kernel_only
def _remove_all_hinges(network: Network) -> None:
    network.arc_count[0] = 0
    for tail in range(len(network.position)):
        network.excess[tail] = 0.0
        for head in range(len(network.position)):
            network.last_arc[tail, head] = NONE
            network.best_length[tail, head] = np.inf


@kernel_only
def _add_arc(network: Network, tail: int, head: int, length: float, capacity: float) -> None:
    arc = network.arc_count[0]
    network.arc_count[0] = arc + 1
    network.length[arc] = length
    network.capacity[arc] = capacity
    network.previous_arc[arc] = network.last_arc[tail, head]
    network.last_arc[tail, head] = arc
    if capacity > 0 and length < network.best_length[tail, head]:
        network.best_length[tail, head] = length
        network.best_arc[tail, head] = arc


@borrowing
def _add_hinge(network: Network, tail: int, head: int, allowance: float, price: float) -> None:
    """Add the term price · max(0, position[head] − position[tail] − allowance)."""
    if not price:
        return
    is_stretched = network.position[head] - network.position[tail] > allowance + TOUCH / 100
    pull = price if is_stretched else 0.0
    network.excess[tail] -= pull
    network.excess[head] += pull
    _add_arc(network, tail, head, allowance, price - pull)
    _add_arc(network, head, tail, -allowance, pull)


@kernel_only
def _update_best_arc(network: Network, tail: int, head: int) -> None:
    network.best_length[tail, head] = np.inf
    arc = network.last_arc[tail, head]
    while arc != NONE:
        if network.capacity[arc] > 0 and network.length[arc] < network.best_length[tail, head]:
            network.best_length[tail, head] = network.length[arc]
            network.best_arc[tail, head] = arc
        arc = network.previous_arc[arc]


@kernel_only
def _nearest_deficit(network: Network, paths: Paths, source: int, noise: float) -> int:
    """The node with a negative excess that is nearest to the source, or NONE.

    This is Dijkstra's method on the reduced lengths. It leaves its labels in `paths`.
    """
    distance, predecessor, settled = paths
    position = network.position
    nodes = len(position)
    for other in range(nodes):
        distance[other] = np.inf
        settled[other] = 0.0
    distance[source] = 0.0

    node = source
    while node != NONE and network.excess[node] >= -noise:
        settled[node] = np.inf
        node_distance = distance[node]
        node_position = position[node]
        for other in range(nodes):
            reduced_length = network.best_length[node, other] + node_position - position[other]
            via_node = node_distance + (reduced_length if reduced_length > 0 else 0.0)
            # Without an `if` statement, this loop is vectorised.
            is_shorter = via_node < distance[other]
            predecessor[other] = node if is_shorter else predecessor[other]
            distance[other] = via_node if is_shorter else distance[other]

        node = NONE
        least_distance = np.inf
        for other in range(nodes):
            if distance[other] + settled[other] < least_distance:
                node = other
                least_distance = distance[other]
    return node


@kernel_only
def _augment(network: Network, predecessor: np.ndarray, source: int, sink: int) -> None:
    """Send as much flow along the path as the source has, the sink lacks and the arcs take."""
    amount = min(network.excess[source], -network.excess[sink])
    head = sink
    while head != source:
        tail = predecessor[head]
        amount = min(amount, network.capacity[network.best_arc[tail, head]])
        head = tail

    network.excess[source] -= amount
    network.excess[sink] += amount
    head = sink
    while head != source:
        tail = predecessor[head]
        arc = network.best_arc[tail, head]
        opposite_arc = arc ^ 1  # 2k for 2k + 1, and 2k + 1 for 2k
        network.capacity[arc] -= amount
        network.capacity[opposite_arc] += amount
        _update_best_arc(network, tail, head)
        _update_best_arc(network, head, tail)
        head = tail


@borrowing
def _minimise_hinges(network: Network, paths: Paths, noise: float, stop: np.ndarray) -> None:
    """Move the positions to the least sum of hinges, by successive shortest paths."""
    nodes = len(network.position)
    distance = paths.distance
    for source in range(nodes):
        while network.excess[source] > noise and not stop[0]:
            sink = _nearest_deficit(network, paths, source, noise / nodes)
            if sink == NONE:  # what is left is rounding
                break
            # The nodes that are nearer than the sink move, until the path to it has no slack.
            for node in range(nodes):
                network.position[node] += min(distance[node], distance[sink]) - distance[sink]
            _augment(network, paths.predecessor, source, sink)


# A plan along one axis, as hinges


@kernel_only
def _gap(centres: np.ndarray, half_size: np.ndarray, item: int, other: int, axis: int) -> float:
    """The gap between two items along an axis. It is negative where their shadows overlap."""
    distance = abs(centres[item, axis] - centres[other, axis])
    return distance - half_size[item, axis] - half_size[other, axis]


@kernel_only
def _constraint_price(plant: FloorProblem, rent_per_length: float) -> float:
    """More than all costs together can pull, so that a hinge with this price holds."""
    items = len(plant.sizes) - 1
    price = 1.0
    for item in range(items):
        for other in range(items):
            price += plant.pull[item, other] + 2 * plant.flow[item, other] + plant.push[item, other]
    return price + 2 * rent_per_length


@kernel_only
def _confine(
    network: Network, plant: FloorProblem, half_size: np.ndarray, item: int, axis: int, price: float
) -> None:
    """Add the constraints that keep an item within its parent, and a fixed item in its place."""
    floor = len(plant.sizes) - 1
    low_edge = floor
    high_edge = floor + 1
    parent = plant.parents[item]
    if parent == floor:
        _add_hinge(network, item, low_edge, -half_size[item, axis], price)
        _add_hinge(network, high_edge, item, -half_size[item, axis], price)
    else:
        play = half_size[parent, axis] - half_size[item, axis]
        _add_hinge(network, item, parent, play, price)
        _add_hinge(network, parent, item, play, price)

    fixed_centre = plant.fixed[item, axis]
    if not np.isnan(fixed_centre):
        _add_hinge(network, low_edge, item, fixed_centre, price)
        _add_hinge(network, item, low_edge, -fixed_centre, price)


@kernel_only
def _add_distance_costs(
    network: Network, plant: FloorProblem, geometry: Geometry, item: int, other: int, axis: int
) -> None:
    """Add the flow from one item to another, and one of the two hinges of their pull."""
    port_offset = geometry.pickup[item, axis] - geometry.dropoff[other, axis]
    _add_hinge(network, item, other, port_offset, plant.flow[item, other])
    _add_hinge(network, other, item, -port_offset, plant.flow[item, other])
    _add_hinge(network, item, other, 0.0, plant.pull[item, other])


@kernel_only
def _separate(
    network: Network,
    plant: FloorProblem,
    half_size: np.ndarray,
    sides: np.ndarray,
    upper: int,
    lower: int,
    axis: int,
    is_first_round: bool,
    price: float,
) -> None:
    """Keep item `upper` beyond item `lower` along an axis, if it is this axis that parts them.

    The first round parts each pair along the axis of its wider gap, which removes the overlaps.
    Later rounds part only the pairs that would collide, so that the others can pass each other.
    """
    least_gap = plant.gaps[upper, lower]
    gap_along = _gap(sides, half_size, upper, lower, axis)
    gap_across = _gap(sides, half_size, upper, lower, 1 - axis)
    is_wider_gap = gap_along > gap_across or (gap_along == gap_across and axis == 1)
    would_collide = gap_across < least_gap - TOUCH
    must_part = is_wider_gap if is_first_round else would_collide

    touching = half_size[upper, axis] + half_size[lower, axis]
    if must_part:
        _add_hinge(network, upper, lower, -touching - least_gap, price)
    if is_wider_gap:
        _add_hinge(network, upper, lower, -touching - plant.reach, plant.push[upper, lower])


@kernel_only
def _read_positions(
    position: np.ndarray, walled: bool, half_size: np.ndarray, centres: np.ndarray, axis: int
) -> None:
    """Copy the positions to the centres, with the floor's low edge at 0."""
    floor = len(centres) - 1
    origin = position[floor]
    if not walled:  # the floor shrinks to the least rectangle around the items
        low = np.inf
        high = -np.inf
        for item in range(floor):
            low = min(low, position[item] - half_size[item, axis])
            high = max(high, position[item] + half_size[item, axis])
        half_size[floor, axis] = (high - low) / 2
        centres[floor, axis] = (high - low) / 2
        origin = low
    for item in range(floor):
        centres[item, axis] = position[item] - origin


@borrowing
def _slide_along(
    plant: FloorProblem,
    geometry: Geometry,
    centres: np.ndarray,
    sides: np.ndarray,
    axis: int,
    is_first_round: bool,
    work: Workspace,
) -> None:
    """Move the centres to their best along one axis. `sides` says who is on which side of whom."""
    network = work.network
    half_size = geometry.half_size
    floor = len(centres) - 1
    low_edge = floor
    high_edge = floor + 1

    _remove_all_hinges(network)
    for item in range(floor):
        network.position[item] = centres[item, axis]
    network.position[low_edge] = centres[floor, axis] - half_size[floor, axis]
    network.position[high_edge] = centres[floor, axis] + half_size[floor, axis]

    rent_per_length = plant.rent * 2 * half_size[floor, 1 - axis]
    price = _constraint_price(plant, rent_per_length)
    if plant.walled:
        _add_hinge(network, low_edge, high_edge, 2 * half_size[floor, axis], price)
    else:
        _add_hinge(network, low_edge, high_edge, 0.0, rent_per_length)

    for item in range(floor):
        _confine(network, plant, half_size, item, axis, price)
        for other in range(floor):
            _add_distance_costs(network, plant, geometry, item, other, axis)
            is_upper = (sides[item, axis], item) > (sides[other, axis], other)  # ties go by index
            if is_upper and work.kept_apart[item, other]:
                _separate(
                    network, plant, half_size, sides, item, other, axis, is_first_round, price
                )

    _minimise_hinges(network, work.paths, FLOW_NOISE * price, work.stop)
    _read_positions(network.position, plant.walled, half_size, centres, axis)


# A plan along both axes


@kernel_only
def _is_misplaced(
    plant: FloorProblem, half_size: np.ndarray, centres: np.ndarray, item: int
) -> bool:
    """Whether an item sticks out of its parent, or has left the place at which it is fixed."""
    parent = plant.parents[item]
    for axis in range(2):
        protrusion = _gap(centres, half_size, item, parent, axis) + 2 * half_size[item, axis]
        displacement = abs(centres[item, axis] - plant.fixed[item, axis])  # NaN if it is movable
        if protrusion > TOUCH or displacement > TOUCH:
            return True
    return False


@borrowing
def _cost(plant: FloorProblem, geometry: Geometry, centres: np.ndarray) -> float:
    """The cost of a plan, which is infinite if the plan is infeasible."""
    half_size, pickup, dropoff = geometry
    floor = len(centres) - 1
    cost = plant.rent * 4 * half_size[floor, 0] * half_size[floor, 1]
    for item in range(floor):
        if _is_misplaced(plant, half_size, centres, item):
            return np.inf
        cost -= plant.rent * 4 * half_size[item, 0] * half_size[item, 1]  # only empty floor pays
        for other in range(floor):
            gap_x = _gap(centres, half_size, item, other, 0)
            gap_y = _gap(centres, half_size, item, other, 1)
            gap = max(gap_x, gap_y)
            if gap < plant.gaps[item, other] - 2 * TOUCH:
                return np.inf
            # Push and pull are halved, because each pair comes up twice.
            cost += plant.push[item, other] / 2 * max(0.0, plant.reach - gap)
            for axis in range(2):
                between_centres = centres[item, axis] - centres[other, axis]
                between_ports = between_centres + pickup[item, axis] - dropoff[other, axis]
                cost += plant.pull[item, other] / 2 * abs(between_centres)
                cost += plant.flow[item, other] * abs(between_ports)
    return cost


@borrowing
def _slide_in_rounds(
    plant: FloorProblem,
    geometry: Geometry,
    centres: np.ndarray,
    sides: np.ndarray,
    cutoff: float,
    work: Workspace,
) -> float:
    """Slide along x and along y until the cost stops falling, and return the cost."""
    cost = np.inf
    for rounds_done in range(MOST_ROUNDS):
        is_first_round = rounds_done == 0
        current_sides = sides if is_first_round else centres
        for axis in range(2):
            _slide_along(plant, geometry, centres, current_sides, axis, is_first_round, work)
        previous_cost = cost
        cost = _cost(plant, geometry, centres)
        if cost >= previous_cost * (1 - LEAST_GAIN) or cost > cutoff or work.stop[0]:
            break
    return cost
