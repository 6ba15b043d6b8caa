"""Annealing of soft rectangles, which may overlap at a price that rises as they cool.

A move changes a few items, and pricing one item is one vectorised pass over the others. Terms are
added as integers, so the sum, and with it the whole run, is the same on every processor.
"""

from typing import Any, NamedTuple

import numpy as np

from layoutlab.core.jit import borrowing, inlined

# Rows of a state, which has a column an item. Each but the last has y in the row after it.
CENTRE, HALF, PICKUP, DROPOFF, TURN = 0, 2, 4, 6, 8
GAP, PULL, OUT, IN, PUSH = range(5)  # of `Soft.pairs`
# A stage has a temperature, a stiffness, the sizes of a short and a long nudge, and then the
# percentiles up to which a move is a nudge, a turn, a jump or a swap. The rest are reorderings.
HEAT, STIFFNESS, STEP, STRIDE, NUDGES, TURNS, JUMPS, SWAPS = range(8)
ZERO, CAP = np.float32(0), np.float32(2**30)  # the limits of a term
CORNER = np.float32(
    0.1
)  # added to an overlap's length, or that of two corners would be nearly free
BURST = 6  # moves tried in a row for one item, which share the price of where it stands
CHOICES = 64  # friends, and peers, of each item
LUCK = -np.log((np.arange(4096) + 0.5) / 4096).round(9)  # how many temperatures a move may lose


class Soft(NamedTuple):
    """A plant in single precision. The floor is item `floor`, and padding follows it."""

    shapes: np.ndarray  # [item, turn, row of a state], with the centre at 0
    pairs: np.ndarray  # [item, GAP/PULL/OUT/IN/PUSH, item]
    firmness: np.ndarray  # by item: the price of overlapping it, at a stiffness of 1
    warmth: np.ndarray  # by item: its share of the temperature
    parents: np.ndarray
    holds: np.ndarray  # by item: whether anything lies within it
    movable: np.ndarray
    friends: np.ndarray  # [item, choice]: others, each as often as it is worth standing next to
    peers: np.ndarray  # [item, choice]: others to trade places with
    floor: int
    reach: np.float32
    rent: float
    has_flow: bool
    has_push: bool


class Course(NamedTuple):
    stages: np.ndarray
    sweeps: int  # visits to every item, spread over the stages
    kicked: int  # an item that first makes one move at the stage `kick`, or -1
    kick: np.ndarray


@inlined
def _below(rng: np.ndarray, count: int) -> int:
    """A random whole number, from a 64-bit linear congruential generator."""
    rng[0] = rng[0] * 6364136223846793005 + 1442695040888963407
    return ((rng[0] >> 32) & 0xFFFFFFFF) * count >> 32


@inlined
def _draw(rng: np.ndarray) -> float:
    """Uniform between −1 and 1."""
    return _below(rng, 2**24) * 2.0**-23 - 1


@inlined
def _least(a: float, b: float) -> float:
    return a if a < b else b  # min() would look for NaN, which is slower


@inlined
def _most(a: float, b: float) -> float:
    return a if a > b else b


@inlined
def _energy(soft: Soft, s: np.ndarray, firm: np.ndarray, i: int, spot: tuple) -> float:
    """What item i costs at a spot (x, y, turn): its flows, its overlaps and what sticks out."""
    (x, y, turn), pairs, shapes = spot, soft.pairs, soft.shapes
    total: Any = 0
    half_x, half_y, own = shapes[i, turn, HALF], shapes[i, turn, HALF + 1], firm[i]
    for j in range(len(firm)):
        dx, dy = abs(x - s[0, j]), abs(y - s[1, j])
        over_x = half_x + s[HALF, j] + pairs[i, GAP, j] - dx
        over_y = half_y + s[HALF + 1, j] + pairs[i, GAP, j] - dy
        overlap = _most(ZERO, _least(over_x, over_y)) * (CORNER + _most(over_x, over_y))
        total += np.int32(_least(CAP, pairs[i, PULL, j] * (dx + dy) + (own + firm[j]) * overlap))
    if soft.has_flow:
        out_x, out_y = x + shapes[i, turn, PICKUP], y + shapes[i, turn, PICKUP + 1]
        in_x, in_y = x + shapes[i, turn, DROPOFF], y + shapes[i, turn, DROPOFF + 1]
        for j in range(len(firm)):
            out = abs(out_x - s[DROPOFF, j]) + abs(out_y - s[DROPOFF + 1, j])
            back = abs(in_x - s[PICKUP, j]) + abs(in_y - s[PICKUP + 1, j])
            total += np.int32(_least(CAP, pairs[i, OUT, j] * out + pairs[i, IN, j] * back))
    for j in range(len(firm) if soft.has_push else 0):
        gap = _most(
            abs(x - s[0, j]) - half_x - s[HALF, j], abs(y - s[1, j]) - half_y - s[HALF + 1, j]
        )
        total += np.int32(_least(CAP, pairs[i, PUSH, j] * _most(ZERO, soft.reach - gap)))
    parent = soft.parents[i]
    room = s[0, parent], s[1, parent], s[HALF, parent], s[HALF + 1, parent]
    beyond = firm[parent] * _protrusion((x, y, half_x, half_y), room)
    if soft.holds[i]:
        beyond += own * _spill(soft, s, i, (x, y, half_x, half_y))
    return total + np.float64(beyond)


@inlined
def _protrusion(box: tuple, room: tuple) -> float:
    """About the area of a box (x, y, half length, half width) that lies outside another."""
    out_x = _most(ZERO, abs(box[0] - room[0]) + box[2] - room[2])
    out_y = _most(ZERO, abs(box[1] - room[1]) + box[3] - room[3])
    return out_x * (CORNER + box[3] + box[3]) + out_y * (CORNER + box[2] + box[2])


@inlined
def _spill(soft: Soft, s: np.ndarray, i: int, room: tuple) -> Any:
    """What would stick out of a department, or the floor, if it were this box."""
    total = ZERO
    for k in range(soft.floor):
        if soft.parents[k] == i:
            total += _protrusion((s[0, k], s[1, k], s[HALF, k], s[HALF + 1, k]), room)
    return total


@inlined
def _spot(s: np.ndarray, i: int) -> tuple:
    return s[0, i], s[1, i], int(s[TURN, i])


@inlined
def _stand(soft: Soft, s: np.ndarray, i: int, spot: tuple) -> None:
    x, y, turn = spot
    for row in (CENTRE, PICKUP, DROPOFF):
        s[row, i], s[row + 1, i] = x + soft.shapes[i, turn, row], y + soft.shapes[i, turn, row + 1]
    s[HALF, i], s[HALF + 1, i] = soft.shapes[i, turn, HALF], soft.shapes[i, turn, HALF + 1]
    s[TURN, i] = turn


@inlined
def _within(
    soft: Soft, s: np.ndarray, i: int, a: int, along: float, across: float, turn: int
) -> tuple:
    """The spot at these coordinates along axis a and across it, kept inside item i's walls."""
    (x, y), parent = (across, along) if a else (along, across), soft.parents[i]
    if parent != soft.floor or not soft.movable[parent]:
        play_x = s[HALF, parent] - soft.shapes[i, turn, HALF]
        play_y = s[HALF + 1, parent] - soft.shapes[i, turn, HALF + 1]
        x = s[0, parent] + _most(-play_x, _least(play_x, x - s[0, parent]))
        y = s[1, parent] + _most(-play_y, _least(play_y, y - s[1, parent]))
    return np.float32(x), np.float32(y), turn


@inlined
def _flush(soft: Soft, s: np.ndarray, i: int, turn: int, j: int, a: int, rng: np.ndarray) -> float:
    """Where along an axis item i shares its middle, or one of its ends, with item j."""
    return s[a, j] + (_below(rng, 3) - 1) * (soft.shapes[i, turn, HALF + a] - s[HALF + a, j])


@inlined
def _propose(soft: Soft, s: np.ndarray, i: int, stage: np.ndarray, rng: np.ndarray) -> tuple:
    """A new spot for item i, and an item j, if it is not i, with a new spot of its own."""
    kind, a, turn, j = _below(rng, 100), _below(rng, 2), int(s[TURN, i]), i
    b, way = 1 - a, 2 * _below(rng, 2) - 1
    along, across, its_along, its_across, its_turn = s[a, i] + 0.0, s[b, i] + 0.0, 0.0, 0.0, 0
    if kind < stage[NUDGES]:  # a nudge
        size = _draw(rng)
        along += _draw(rng) * (stage[STEP] + size * size * size * size * stage[STRIDE])
    elif kind < stage[TURNS]:  # a turn about a corner, a side's middle or the centre
        turn = (turn + 1 + _below(rng, 3)) % 4
        along, across = _flush(soft, s, i, turn, i, a, rng), _flush(soft, s, i, turn, i, b, rng)
    elif kind < stage[JUMPS]:  # a jump to a friend's side
        friend, turn = soft.friends[i, _below(rng, CHOICES)], _below(rng, 4)
        apart = soft.shapes[i, turn, HALF + a] + s[HALF + a, friend]
        along = s[a, friend] + way * (apart + _most(ZERO, soft.pairs[i, GAP, friend]))
        across = _flush(soft, s, i, turn, friend, b, rng)
    elif kind < stage[SWAPS]:  # a swap, after which each lies the way that the other did
        j = soft.peers[i, _below(rng, CHOICES)]
        crossed = (s[HALF, i] > s[HALF + 1, i]) != (s[HALF, j] > s[HALF + 1, j])
        turn, its_turn = (turn + crossed + way + 1) % 4, (int(s[TURN, j]) + crossed + 2 * a) % 4
        along, across = _flush(soft, s, i, turn, j, a, rng), _flush(soft, s, i, turn, j, b, rng)
        its_along = _flush(soft, s, j, its_turn, i, a, rng)
        its_across = _flush(soft, s, j, its_turn, i, b, rng)
    else:  # a change of order with the neighbour on one side
        ahead = np.float32(along + way * (s[HALF + a, i] + 0.2))
        beside, nearest = np.float32(across + _draw(rng) * s[HALF + b, i]), 2**62
        for k in range(s.shape[1]):
            off = _most(
                abs(ahead - s[a, k]) - s[HALF + a, k], abs(beside - s[b, k]) - s[HALF + b, k]
            )
            if soft.pairs[i, GAP, k] >= 0 and soft.parents[k] == soft.parents[i]:
                nearest = min(nearest, int(off * 1024) * 1024 + k)
        j = nearest % 1024 if nearest < 2**62 and soft.movable[nearest % 1024] else i
        mirror = along - way * s[HALF + a, i] + s[a, j] + way * s[HALF + a, j]
        along, its_along, its_across = mirror - along, mirror - s[a, j], s[b, j] + 0.0
        turn, its_turn = (turn + 2 * _below(rng, 2)) % 4, (int(s[TURN, j]) + 2 * _below(rng, 2)) % 4
    theirs = _within(soft, s, j, a, its_along, its_across, its_turn)
    return _within(soft, s, i, a, along, across, turn), j, theirs


@inlined
def _members(
    soft: Soft, s: np.ndarray, i: int, spot: tuple, trial: np.ndarray, count: int, rng: np.ndarray
) -> int:
    """Add a department's members to a move. They may be mirrored if it turns or jumps."""
    x, y, turn = spot
    crossed = (turn - int(s[TURN, i])) % 2
    is_nudged = turn == s[TURN, i] and (x == s[0, i] or y == s[1, i])
    way_x, way_y = (1, 1) if is_nudged else (2 * _below(rng, 2) - 1, 2 * _below(rng, 2) - 1)
    for k in range(soft.floor if soft.holds[i] else 0):
        if soft.parents[k] == i and soft.movable[k]:
            trial[count, 0] = x + way_x * (s[crossed, k] - s[crossed, i])
            trial[count, 1] = y + way_y * (s[1 - crossed, k] - s[1 - crossed, i])
            trial[count, 2], trial[count, 3], count = (s[TURN, k] + crossed) % 4, k, count + 1
    return count


@inlined
def _enclose(soft: Soft, s: np.ndarray) -> None:
    """Fit the floor around the items. Wall by wall, a block would never become a row."""
    for a in range(2):
        low, high = np.inf, -np.inf
        for k in range(soft.floor):
            low, high = _least(low, s[a, k] - s[HALF + a, k]), _most(high, s[a, k] + s[HALF + a, k])
        s[a, soft.floor], s[HALF + a, soft.floor] = (low + high) / 2, (high - low) / 2


@inlined
def _move_wall(
    soft: Soft, s: np.ndarray, firm: np.ndarray, stage: np.ndarray, rng: np.ndarray
) -> None:
    """The floor of a plant without walls pays rent, and is pushed out by what sticks out."""
    i, a, shift = soft.floor, _below(rng, 2), _draw(rng) * stage[STEP] / 2
    centre, half, change = s[a, i], s[HALF + a, i], 0.0
    for sign in (-1, 1):
        room = s[0, i], s[1, i], s[HALF, i], s[HALF + 1, i]
        change += sign * (4 * soft.rent * room[2] * room[3] + firm[i] * _spill(soft, s, i, room))
        if sign < 0:
            s[a, i], s[HALF + a, i] = centre + shift, abs(half + shift * (2 * _below(rng, 2) - 1))
    if change > stage[HEAT] * LUCK[_below(rng, len(LUCK))]:
        s[a, i], s[HALF + a, i] = centre, half


@inlined
def _visit(
    soft: Soft,
    s: np.ndarray,
    firm: np.ndarray,
    i: int,
    tries: int,
    stage: np.ndarray,
    trial: np.ndarray,
    rng: np.ndarray,
) -> None:
    temperature, before = stage[HEAT] * soft.warmth[i], np.nan
    for _ in range(tries):
        if np.isnan(before):
            before = _energy(soft, s, firm, i, _spot(s, i))
        spot, j, theirs = _propose(soft, s, i, stage, rng)
        after, allowed = _energy(soft, s, firm, i, spot), temperature * LUCK[_below(rng, len(LUCK))]
        if j == i and not soft.holds[i]:
            if after - before <= allowed:
                _stand(soft, s, i, spot)
                before = after
            continue
        trial[0, 0], trial[0, 1], trial[0, 2], trial[0, 3] = theirs[0], theirs[1], theirs[2], j
        count, old, change = int(j != i), _spot(s, i), after - before
        if soft.holds[i] or soft.holds[j]:
            count = _members(soft, s, i, spot, trial, count, rng)
            count = _members(soft, s, j, theirs, trial, count, rng) if j != i else count
        _stand(soft, s, i, spot)
        for k in range(count):  # each row of the trial trades its spot for the item's old one
            item = int(trial[k, 3])
            here, there = _spot(s, item), (trial[k, 0], trial[k, 1], int(trial[k, 2]))
            change += _energy(soft, s, firm, item, there) - _energy(soft, s, firm, item, here)
            _stand(soft, s, item, there)
            trial[k, 0], trial[k, 1], trial[k, 2] = here
        if change <= allowed:
            before = np.nan
            continue
        _stand(soft, s, i, old)
        for k in range(count):
            _stand(soft, s, int(trial[k, 3]), (trial[k, 0], trial[k, 1], int(trial[k, 2])))


@borrowing
def anneal(soft: Soft, s: np.ndarray, course: Course, scratch: tuple, stop: np.ndarray) -> None:
    """Take a state, of which the centres and turns are filled in, through a course."""
    (firm, trial, rng), stages = scratch, course.stages
    for i in range(soft.floor):
        _stand(soft, s, i, _spot(s, i))
    for done in range(-1, course.sweeps):
        if stop[0]:
            break
        stage = stages[done * len(stages) // course.sweeps] if done >= 0 else course.kick
        for i in range(len(firm)):
            firm[i] = soft.firmness[i] * stage[STIFFNESS]
        for _ in range(BURST if soft.rent and done >= 0 else 0):
            _move_wall(soft, s, firm, stage, rng)
        for i in range(soft.floor):
            tries = BURST if done >= 0 else i == course.kicked
            _visit(soft, s, firm, i, tries * soft.movable[i], stage, trial, rng)
        if done < 0 and course.kicked >= 0 and soft.rent:
            _enclose(soft, s)
