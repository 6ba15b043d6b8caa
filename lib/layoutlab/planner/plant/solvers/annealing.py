"""Simulated annealing of machines in a building, where they may overlap at a penalty.

The **items** are the machines, and after them the things that never move: obstacles, aisles and
doors. The energy is the sum of four parts:

- handling, with distances measured from centre to centre, plus the detour around a long obstacle,
  and around a machine whose side such an obstacle closes;
- a charge for each machine that is not at **home**, which is its place today;
- a penalty for each gap that is too small;
- a penalty where the outlines of two cells overlap. An outline follows the cell's machines.

The penalties' price rises as the temperature falls. compaction.py removes what overlap is left.

Source: Kirkpatrick, Gelatt and Vecchi, "Optimization by simulated annealing" (1983).
"""

import math
from typing import NamedTuple

import numpy as np

from layoutlab.core.jit import borrowing, kernel_only

FREE = -1e9  # as a least gap: the two items may overlap
STAGES = 100  # the temperature falls in so many steps

# The shares of the moves. The rest send a machine home.
NUDGES = 0.3
ABUTMENTS = 0.35
SWAPS = 0.2
TURNS = 0.05
LEAPS = 0.03


class Hall(NamedTuple):
    """What annealing knows of a plant and of one candidate's goal.

    Attributes:
        floor: The floor's length and width.
        movable: The indices of the machines that may move.
        homes: [item]: the centre's x and y, the half length and the half width today. A new machine
            has no centre.
        gaps: [machine, item]: the least gap, or FREE.
        home_gaps: The same, for when both are at home.
        pulls: [machine, item]: the yearly cost of a metre between the two.
        door_pulls: [machine, group]: the yearly cost of a metre to the nearest door of a group.
        door_groups: [group, door]: the items of a group's doors, padded with -1.
        barriers: [barrier]: the lowest x and y, the highest x and y, and the centre's x and y of a
            long obstacle. An end that no load can get around lies far outside the floor.
        charges: [machine]: the yearly cost of not being at home.
        firmness: [item]: how dear its overlaps are. A busy machine is pulled harder, so it is more.
        cell_of: [machine]: the cell whose outline holds it, or -1.
        max_moves: The most machines that may be away from home.
        reach: A typical machine's side.
        to_lane: How far from a machine's side the middle of a load passes.
    """

    floor: np.ndarray
    movable: np.ndarray
    homes: np.ndarray
    gaps: np.ndarray
    home_gaps: np.ndarray
    pulls: np.ndarray
    door_pulls: np.ndarray
    door_groups: np.ndarray
    barriers: np.ndarray
    charges: np.ndarray
    firmness: np.ndarray
    cell_of: np.ndarray
    max_moves: int
    reach: float
    to_lane: float


class HallState(NamedTuple):
    """Where everything stands. Annealing changes it in place.

    Attributes:
        boxes: [item]: the centre's x and y, the half length and the half width.
        at_home: [item]: whether it is at home.
        outlines: [cell]: the lowest x and y and the highest x and y of its machines.
    """

    boxes: np.ndarray
    at_home: np.ndarray
    outlines: np.ndarray


class Placement(NamedTuple):
    """One machine's row of `boxes`, and whether it is at home there."""

    x: float
    y: float
    half_length: float
    half_width: float
    at_home: bool


class Heat(NamedTuple):
    """One run: its moves, and the first and last value of the temperature and of the price."""

    moves: int
    hottest: float
    coldest: float
    first_price: float
    last_price: float


@kernel_only
def _pick(rng: np.random.Generator, count: int) -> int:
    return int(rng.random() * count)


@kernel_only
def _placement_of(state: HallState, machine: int) -> Placement:
    box = state.boxes[machine]
    return Placement(box[0], box[1], box[2], box[3], state.at_home[machine])


@kernel_only
def _home_of(hall: Hall, machine: int) -> Placement:
    box = hall.homes[machine]
    return Placement(box[0], box[1], box[2], box[3], True)


@kernel_only
def _inside(hall: Hall, x: float, y: float, half_length: float, half_width: float) -> Placement:
    """The nearest placement within the walls. A machine turns if it fits only the other way."""
    if 2 * half_length > hall.floor[0] or 2 * half_width > hall.floor[1]:
        half_length, half_width = half_width, half_length
    x = min(max(x, half_length), hall.floor[0] - half_length)
    y = min(max(y, half_width), hall.floor[1] - half_width)
    return Placement(x, y, half_length, half_width, False)


@kernel_only
def _trace_outline(hall: Hall, state: HallState, cell: int) -> None:
    for axis in range(2):
        lowest = np.inf
        highest = -np.inf
        for machine in hall.movable:
            if hall.cell_of[machine] == cell:
                lowest = min(lowest, state.boxes[machine, axis] - state.boxes[machine, axis + 2])
                highest = max(highest, state.boxes[machine, axis] + state.boxes[machine, axis + 2])
        state.outlines[cell, axis] = lowest
        state.outlines[cell, axis + 2] = highest


@kernel_only
def _put(hall: Hall, state: HallState, machine: int, place: Placement) -> None:
    state.boxes[machine, 0] = place.x
    state.boxes[machine, 1] = place.y
    state.boxes[machine, 2] = place.half_length
    state.boxes[machine, 3] = place.half_width
    state.at_home[machine] = place.at_home
    if hall.cell_of[machine] >= 0:
        _trace_outline(hall, state, hall.cell_of[machine])


@kernel_only
def _detour(hall: Hall, boxes: np.ndarray, one: int, other: int) -> float:
    """How much longer the way between two items is, because of the worst barrier between them."""
    longest = 0.0
    for row in range(len(hall.barriers)):
        for axis in range(2):
            middle = hall.barriers[row, axis + 4]
            if (boxes[one, axis] < middle) != (boxes[other, axis] < middle):
                across = 1 - axis
                below = min(boxes[one, across], boxes[other, across]) - hall.barriers[row, across]
                above = hall.barriers[row, across + 2] - max(
                    boxes[one, across], boxes[other, across]
                )
                longest = max(longest, 2 * min(below, above))
    return longest


@kernel_only
def _is_in_barrier(hall: Hall, x: float, y: float) -> bool:
    for barrier in hall.barriers:
        if barrier[0] < x < barrier[2] and barrier[1] < y < barrier[3]:
            return True
    return False


@kernel_only
def _way_round(hall: Hall, boxes: np.ndarray, machine: int, other: int) -> float:
    """How much longer the way from a machine to an item is, if a barrier closes the near side.

    A load leaves through the middle of a side. From another side, it may have to come back.
    """
    least_overshoot = np.inf
    for axis in range(2):
        half_side = boxes[machine, axis + 2]
        offset = boxes[other, axis] - boxes[machine, axis]
        for sign in (-1.0, 1.0):
            overshoot = max(half_side - sign * offset, 0.0)
            to_lane = sign * (half_side + hall.to_lane)
            lane_x, lane_y = boxes[machine, 0], boxes[machine, 1]
            if axis == 0:
                lane_x += to_lane
            else:
                lane_y += to_lane
            if overshoot < least_overshoot and not _is_in_barrier(hall, lane_x, lane_y):
                least_overshoot = overshoot
    return 2 * least_overshoot if least_overshoot < np.inf else 0.0


@kernel_only
def _longer_by(hall: Hall, boxes: np.ndarray, machine: int, item: int) -> float:
    """How much the barriers add to the way between a machine and another machine or a door."""
    if len(hall.barriers) == 0:
        return 0.0
    longer = _detour(hall, boxes, machine, item) + _way_round(hall, boxes, machine, item)
    is_machine = item < len(hall.pulls)
    return longer + _way_round(hall, boxes, item, machine) if is_machine else longer


@borrowing
def _energy_of(hall: Hall, state: HallState, machine: int, price: float) -> float:
    """The part of the energy that depends on where this machine stands."""
    boxes = state.boxes
    x, y, half_length, half_width, at_home = _placement_of(state, machine)
    cost = 0.0 if at_home else hall.charges[machine]
    overlap = 0.0
    for item in range(len(boxes)):
        along_x = abs(x - boxes[item, 0])
        along_y = abs(y - boxes[item, 1])
        cost += hall.pulls[machine, item] * (along_x + along_y)
        gap = max(along_x - half_length - boxes[item, 2], along_y - half_width - boxes[item, 3])
        if at_home and state.at_home[item]:
            shortfall = hall.home_gaps[machine, item] - gap
        else:
            shortfall = hall.gaps[machine, item] - gap
        overlap += max(shortfall, 0.0) * (hall.firmness[machine] + hall.firmness[item])

    for item in range(len(boxes) if len(hall.barriers) else 0):
        if hall.pulls[machine, item] > 0:
            cost += hall.pulls[machine, item] * _longer_by(hall, boxes, machine, item)

    for group in range(len(hall.door_groups)):
        if hall.door_pulls[machine, group] > 0:
            nearest = np.inf
            for door in hall.door_groups[group]:
                if door >= 0:
                    straight = abs(x - boxes[door, 0]) + abs(y - boxes[door, 1])
                    nearest = min(nearest, straight + _longer_by(hall, boxes, machine, door))
            cost += hall.door_pulls[machine, group] * nearest

    cell = hall.cell_of[machine]
    outlines = state.outlines
    for other in range(len(outlines) if cell >= 0 else 0):
        if other != cell:
            depth = np.inf
            for axis in range(2):
                depth = min(depth, outlines[cell, axis + 2] - outlines[other, axis])
                depth = min(depth, outlines[other, axis + 2] - outlines[cell, axis])
            overlap += 2 * max(depth, 0.0)
    return cost + price * overlap


@kernel_only
def _shift(hall: Hall, state: HallState, machine: int, place: Placement, price: float) -> float:
    """Put a machine in a new place. Returns by how much the energy rises."""
    before = _energy_of(hall, state, machine, price)
    _put(hall, state, machine, place)
    return _energy_of(hall, state, machine, price) - before


@kernel_only
def _beside(
    hall: Hall,
    state: HallState,
    machine: int,
    half_sides: tuple[float, float],
    rng: np.random.Generator,
) -> Placement:
    """A place at the least gap from another item, which is most often one with much traffic."""
    host = _pick(rng, len(state.boxes))
    for _ in range(_pick(rng, 6)):
        rival = _pick(rng, len(state.boxes))
        if hall.pulls[machine, rival] > hall.pulls[machine, host]:
            host = rival
    axis = _pick(rng, 2)
    box = state.boxes[host]
    distance = box[axis + 2] + half_sides[axis] + max(hall.gaps[machine, host], 0.0)
    along = box[axis] + distance * (1 - 2 * _pick(rng, 2))

    # Across that axis, it is centred on the host, flush with one end, or where it was.
    alignment = _pick(rng, 4)
    across = state.boxes[machine, 1 - axis]
    if alignment < 3:
        across = box[1 - axis] + (alignment - 1) * (box[3 - axis] - half_sides[1 - axis])
    x, y = (along, across) if axis == 0 else (across, along)
    return _inside(hall, x, y, half_sides[0], half_sides[1])


@kernel_only
def _in_place_of(
    hall: Hall, mover: Placement, leaver: Placement, rng: np.random.Generator
) -> Placement:
    """The mover where the leaver stood, turned at random, and centred or flush along each axis."""
    half_length, half_width = mover.half_length, mover.half_width
    if rng.random() < 0.5:
        half_length, half_width = half_width, half_length
    x = leaver.x + (_pick(rng, 3) - 1) * (leaver.half_length - half_length)
    y = leaver.y + (_pick(rng, 3) - 1) * (leaver.half_width - half_width)
    return _inside(hall, x, y, half_length, half_width)


@kernel_only
def _new_place(
    hall: Hall, state: HallState, machine: int, move: float, rng: np.random.Generator
) -> Placement:
    """A place for one machine. `move` is a random number that chooses the kind of move."""
    x, y, half_length, half_width, _ = _placement_of(state, machine)
    if move < NUDGES:
        step = hall.reach * (2 * rng.random() - 1) * rng.random() ** 2
        if rng.random() < 0.5:
            return _inside(hall, x + step, y, half_length, half_width)
        return _inside(hall, x, y + step, half_length, half_width)
    if move < NUDGES + ABUTMENTS:
        if rng.random() < 0.4:
            half_length, half_width = half_width, half_length
        return _beside(hall, state, machine, (half_length, half_width), rng)
    if move < NUDGES + ABUTMENTS + TURNS:
        return _inside(hall, x, y, half_width, half_length)
    if move < NUDGES + ABUTMENTS + TURNS + LEAPS or math.isnan(hall.homes[machine, 0]):
        x, y = hall.floor[0] * rng.random(), hall.floor[1] * rng.random()
        return _inside(hall, x, y, half_length, half_width)
    return _home_of(hall, machine)


@kernel_only
def _is_away(hall: Hall, machine: int, place: Placement) -> int:
    """1 if the machine counts as moved there, and else 0. A new machine never counts."""
    return 0 if place.at_home or math.isnan(hall.homes[machine, 0]) else 1


@borrowing
def anneal(
    hall: Hall, state: HallState, heat: Heat, rng: np.random.Generator, stop: np.ndarray
) -> None:
    """Anneal the arrangement in place. The run ends early once `stop[0]` is set."""
    for cell in range(len(state.outlines)):
        _trace_outline(hall, state, cell)
    away = 0
    for machine in hall.movable:
        away += _is_away(hall, machine, _placement_of(state, machine))

    for stage in range(STAGES):
        if stop[0]:
            return
        progress = stage / (STAGES - 1)
        temperature = heat.hottest * (heat.coldest / heat.hottest) ** progress
        price = heat.first_price * (heat.last_price / heat.first_price) ** progress
        for _ in range(heat.moves // STAGES + 1):
            one = hall.movable[_pick(rng, len(hall.movable))]
            other = hall.movable[_pick(rng, len(hall.movable))]
            old = _placement_of(state, one)
            other_old = _placement_of(state, other)
            other_new = other_old
            move = rng.random()
            moves_both = move > 1 - SWAPS and one != other
            if moves_both:
                new = _in_place_of(hall, old, other_old, rng)
                other_new = _in_place_of(hall, other_old, old, rng)
            else:
                new = _new_place(hall, state, one, move, rng)
            new_away = away + _is_away(hall, one, new) - _is_away(hall, one, old)

            # If one machine too many is now away, the other makes up for it by going home.
            is_one_too_many = new_away > hall.max_moves and not moves_both
            if is_one_too_many and one != other and _is_away(hall, other, other_old):
                other_new = _home_of(hall, other)
                moves_both = True
            new_away += _is_away(hall, other, other_new) - _is_away(hall, other, other_old)
            if new_away > hall.max_moves:
                continue

            rise = _shift(hall, state, one, new, price)
            if moves_both:
                rise += _shift(hall, state, other, other_new, price)
            if rise <= 0 or rng.random() < math.exp(-rise / temperature):
                away = new_away
                continue
            _put(hall, state, one, old)
            if moves_both:
                _put(hall, state, other, other_old)
