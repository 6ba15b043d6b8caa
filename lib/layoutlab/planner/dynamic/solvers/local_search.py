"""The compiled Pareto local search, and the archive in which it keeps the non-dominated plans.

It tries every move from a plan: two departments swap their locations over a run of consecutive
periods. Unlike the tabu search, it follows both objectives at once, in the problem's own numbers.
So it finds the plans of the front that are not the best for any weighted sum.

Two objectives are minimised: the cost, and the penalty, which is minus the closeness.

Data layout:
    plan[period, department] is a location.
    table[objective, period, location, department], the placement table, is what the department
    would add to the objective from that location, if all others stayed where they are. With it,
    a swap is priced in constant time for each period.

Everything is in one file because numba's cache does not notice edits to another file.
"""

from typing import NamedTuple

import numpy as np

from layoutlab.core.jit import borrowing, compiled, inlined

# The objectives, as indices into the placement table and into the archive's points.
COST = 0
PENALTY = 1

# The status of a member of the archive.
INHERITED = 0  # only its point is here, to keep worse plans out; its plan is elsewhere
UNEXPLORED = 1  # the local search has yet to try its moves
EXPLORED = 2

DOMINATED = -1  # in place of a position in the archive
NO_MEMBER = -1

NOISE = 1e-7  # on the problem's own scale, smaller differences are rounding errors


class Layers(NamedTuple):
    """The problem as the kernels see it: each objective is a sum over layers.

    A layer adds half of flow × distance for every ordered pair of different departments. For the
    penalty, minus the chart takes the place of the flows, and the adjacency that of the distances.
    An objective has one layer if its distances are symmetric, and else one for each direction.
    """

    flows: np.ndarray  # [layer, period, department, department]
    distances: np.ndarray  # [layer, location, location]
    objective: np.ndarray  # [layer]: COST or PENALTY
    diagonal: np.ndarray  # the placement table for the flows from each department to itself
    shift_costs: np.ndarray  # [department]
    movable: np.ndarray  # the departments that are not fixed


class Archive(NamedTuple):
    """Plans of which none dominates another, by rising cost and so by falling penalty.

    Plans are large, so they stay in their slots when members change position. The member at a
    position has the point `points[position]` and the plan `plans[slots[position]]`.
    """

    points: np.ndarray  # [position, objective]
    slots: np.ndarray  # [position]; those past the last member are the free slots
    plans: np.ndarray  # [slot, period, department]
    status: np.ndarray  # [slot]
    size: np.ndarray  # the number of members, in an array of one so that a kernel can change it


class Point(NamedTuple):
    """The two objectives of a plan, or the change in them."""

    cost: float
    penalty: float


# The archive


@inlined
def _position_for(points: np.ndarray, size: int, cost: float, penalty: float) -> int:
    """Where a new point belongs in the archive, or DOMINATED if a member is at least as good."""
    # A binary search for the first member that costs more.
    low = 0
    high = size
    while low < high:
        middle = (low + high) >> 1
        if points[middle, COST] <= cost + NOISE:
            low = middle + 1
        else:
            high = middle
    if low == 0:
        return 0

    rival = low - 1  # of the members that cost no more, this one has the least penalty
    if points[rival, PENALTY] <= penalty + NOISE:
        return DOMINATED
    if points[rival, COST] >= cost - NOISE:  # the same cost, so the new point replaces it
        return rival
    return low


@inlined
def _exchange(points: np.ndarray, slots: np.ndarray, source: int, target: int) -> None:
    """Exchange two positions of the archive. Copying one over the other would lose a slot."""
    slots[source], slots[target] = slots[target], slots[source]
    for column in range(2):
        held = points[source, column]
        points[source, column] = points[target, column]
        points[target, column] = held


@borrowing
def _insert(archive: Archive, position: int, cost: float, penalty: float, plan: np.ndarray) -> int:
    """Put a plan into the archive, drop the members that it dominates, and return its slot."""
    points = archive.points
    slots = archive.slots
    size = archive.size[0]

    dropped = 0
    while position + dropped < size and points[position + dropped, PENALTY] >= penalty - NOISE:
        dropped += 1
    if dropped == 0 and size == len(slots):
        # The archive is full, so the plan replaces a neighbour. The choice of neighbour keeps
        # each end of the front, unless the plan is the new end.
        dropped = 1
        if position > 1:
            position -= 1

    if dropped == 0:  # open a gap
        for later in range(size, position, -1):
            _exchange(points, slots, later, later - 1)
    elif dropped > 1:  # close the gap, but for one position
        for later in range(position + dropped, size):
            _exchange(points, slots, later, later - dropped + 1)
    archive.size[0] = size + 1 - dropped

    slot = slots[position]
    points[position, COST] = cost
    points[position, PENALTY] = penalty
    archive.status[slot] = UNEXPLORED
    for period in range(plan.shape[0]):
        for department in range(plan.shape[1]):
            archive.plans[slot, period, department] = plan[period, department]
    return slot


@inlined
def _next_unexplored(archive: Archive, start: int) -> int:
    """The position of the first unexplored member from `start`, wrapping round, or NO_MEMBER."""
    size = archive.size[0]
    for offset in range(size):
        position = (start + offset) % size
        if archive.status[archive.slots[position]] == UNEXPLORED:
            return position
    return NO_MEMBER


# Pricing a move


@compiled
def _placement_table(layers: Layers, plan: np.ndarray) -> np.ndarray:
    """The placement table of a plan, computed from scratch."""
    table = layers.diagonal.copy()
    distances = layers.distances
    periods, count = plan.shape
    for layer in range(len(layers.objective)):
        for period in range(periods):
            entries = table[layers.objective[layer], period]
            flow = layers.flows[layer, period]
            for partner in range(count):
                for location in range(count):
                    distance = distances[layer, plan[period, partner], location]
                    if distance != 0:  # most adjacencies are 0
                        for department in range(count):
                            entries[location, department] += flow[partner, department] * distance
    return table


@inlined
def _swap_change(
    layers: Layers, table: np.ndarray, plan: np.ndarray, period: int, one: int, other: int
) -> Point:
    """What a swap in one period adds to the handling cost and to the penalty."""
    here = plan[period, one]
    there = plan[period, other]
    cost = table[COST, period, there, one] - table[COST, period, here, one]
    cost += table[COST, period, here, other]
    cost -= table[COST, period, there, other]
    penalty = 0.0
    if len(table) > PENALTY:  # a problem without a chart has no penalty
        penalty = table[PENALTY, period, there, one] - table[PENALTY, period, here, one]
        penalty += table[PENALTY, period, here, other] - table[PENALTY, period, there, other]

    # The table prices each of the two as if the other stayed, which would put both on one
    # location. That loses the flow between them, so it is added back.
    for layer in range(len(layers.objective)):
        round_trip = layers.distances[layer, here, there] + layers.distances[layer, there, here]
        between = layers.flows[layer, period, one, other] * round_trip
        if layers.objective[layer] == COST:
            cost += between
        else:
            penalty += between
    return Point(cost, penalty)


@inlined
def _shifting_within(
    plan: np.ndarray, shift_costs: np.ndarray, period: int, one: int, other: int
) -> float:
    """What a move adds to the shifting cost between `period` - 1 and `period`, if it covers both.

    Each department takes over the other's route, and so pays if the other paid before.
    """
    one_shifts = plan[period - 1, one] != plan[period, one]
    other_shifts = plan[period - 1, other] != plan[period, other]
    return (shift_costs[one] - shift_costs[other]) * (int(other_shifts) - int(one_shifts))


@inlined
def _shifting_at_end(
    plan: np.ndarray, shift_costs: np.ndarray, inside: int, outside: int, one: int, other: int
) -> float:
    """What a move adds to the shifting cost between a period inside its run and one outside."""
    if outside < 0 or outside == len(plan):
        return 0.0
    here = plan[inside, one]
    there = plan[inside, other]
    # Each is 1 for a new shift, -1 for a shift that is saved, and else 0.
    one_shifts = int(here == plan[outside, one]) - int(there == plan[outside, one])
    other_shifts = int(there == plan[outside, other]) - int(here == plan[outside, other])
    return shift_costs[one] * one_shifts + shift_costs[other] * other_shifts


# The search


@inlined
def _offer_all_runs(
    archive: Archive,
    plan: np.ndarray,
    point: Point,
    shift_costs: np.ndarray,
    changes: np.ndarray,
    one: int,
    other: int,
) -> None:
    """Offer the archive the swap of two departments over every run of periods.

    `point` is that of `plan`, and `changes[period, objective]` prices the swap in each period.
    """
    periods = len(plan)
    for first in range(periods):
        # The open cost lacks the shifting at the run's last period, so that the run can grow.
        open_cost = point.cost + _shifting_at_end(plan, shift_costs, first, first - 1, one, other)
        penalty = point.penalty
        for last in range(first, periods):
            open_cost += changes[last, COST]
            penalty += changes[last, PENALTY]
            if last > first:
                open_cost += _shifting_within(plan, shift_costs, last, one, other)
            cost = open_cost + _shifting_at_end(plan, shift_costs, last, last + 1, one, other)

            position = _position_for(archive.points, archive.size[0], cost, penalty)
            if position != DOMINATED:
                # Few moves get this far, so the move is only made in the archive's copy.
                slot = _insert(archive, position, cost, penalty, plan)
                for period in range(first, last + 1):
                    archive.plans[slot, period, one] = plan[period, other]
                    archive.plans[slot, period, other] = plan[period, one]


@compiled
def _offer_moves(
    layers: Layers, archive: Archive, plan: np.ndarray, point: Point, stop: np.ndarray
) -> None:
    """Offer the archive every move from a plan, whose point is `point`, until `stop[0]` is set."""
    table = _placement_table(layers, plan)
    changes = np.empty((len(plan), 2))
    for index, one in enumerate(layers.movable):
        if stop[0]:
            return
        for other in layers.movable[:index]:
            for period in range(len(plan)):
                change = _swap_change(layers, table, plan, period, one, other)
                changes[period, COST] = change.cost
                changes[period, PENALTY] = change.penalty
            _offer_all_runs(archive, plan, point, layers.shift_costs, changes, one, other)


@compiled
def explore_around(
    layers: Layers, archive: Archive, plans: np.ndarray, points: np.ndarray, stop: np.ndarray
) -> None:
    """Offer the archive some plans and all their moves, whether the plans are dominated or not."""
    for plan, (cost, penalty) in zip(plans, points):
        if stop[0]:
            return
        position = _position_for(archive.points, archive.size[0], cost, penalty)
        if position != DOMINATED:
            _insert(archive, position, cost, penalty, plan)
        _offer_moves(layers, archive, plan, Point(cost, penalty), stop)


@compiled
def explore(layers: Layers, archive: Archive, max_members: int, stop: np.ndarray) -> None:
    """Pareto local search: take an unexplored member, and offer the archive all its moves.

    It ends after `max_members` members, when none is unexplored, or when `stop[0]` is set.
    """
    position = 0
    for _ in range(max_members):
        position = _next_unexplored(archive, position)
        if position == NO_MEMBER or stop[0]:
            return
        slot = archive.slots[position]
        archive.status[slot] = EXPLORED
        plan = archive.plans[slot].copy()  # a better plan may take over the slot
        point = Point(archive.points[position, COST], archive.points[position, PENALTY])
        _offer_moves(layers, archive, plan, point, stop)
