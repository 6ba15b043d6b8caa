"""Simulated annealing of rectangles that may overlap, at a penalty that rises as they cool.

Algorithm. A sweep visits each movable item and tries a few random moves for it. A move is a nudge,
a turn, a jump to the side of another item, a swap, or a change of order with a neighbour. A
department takes its members along. The Metropolis rule decides whether a move is kept. What it
compares is the energy: the plan's cost, plus penalties for overlapping and for sticking out of a
department or the floor. Small overlaps remain at the end, and sliding.py removes them.

Data layout. `SoftPlant` holds the problem, and `State` holds where the items stand. Both are in
single precision, with the item as the last index, so that the energy of one item is one vectorised
pass over all the others. The terms of such a pass are added as integers. The order of addition
then does not matter, and a run is the same on every processor.

The file goes from the parts to the whole: types, random numbers, the energy, proposing a move,
accepting a move, and at last `anneal`. They share a file because a kernel may call only its own
file's functions (see core/jit.py).
"""

from typing import Any, NamedTuple

import numpy as np

from layoutlab.core.jit import borrowing, kernel_only

X, Y = range(2)  # the axes
NO_ITEM = -1

# The columns of `SoftPlant.shapes`. Each is for x, and has y in the column after it.
HALF_SIZE, PICKUP, DROPOFF = range(0, 6, 2)
# The rows of `SoftPlant.pairs[item]`: the least gap to each other item, and four prices.
PAIR_ROWS = GAP, PULL, FLOW_OUT, FLOW_IN, PUSH = range(5)
# The columns of a stage, which is one row of a cooling schedule.
TEMPERATURE = 0
STIFFNESS = 1  # multiplies the penalties
SHORT_NUDGE = 2  # the length of most nudges
LONG_NUDGE = 3  # the most that a rare nudge adds to it
# A random percentile picks the kind of move. From the last of these limits on, it is a reordering.
NUDGE_BELOW, TURN_BELOW, JUMP_BELOW, SWAP_BELOW = range(4, 8)
# The columns of `Scratch.followers`.
FOLLOWER_COLUMNS = FOLLOWER_X, FOLLOWER_Y, FOLLOWER_TURN, FOLLOWER_ITEM = range(4)

TRIES_PER_VISIT = 6  # they share one computation of the item's present energy
CANDIDATES = 64  # the length of an item's lists of jump targets and of swap partners
LOOK_AHEAD = 0.2  # how far beyond its own side an item looks for a neighbour
ZERO = np.float32(0)  # a plain 0 would turn the arithmetic into double precision
LARGEST_TERM = np.float32(2**30)  # so that a term of the energy fits a 32-bit integer
# Added to the length of an overlap. Without it, two corners could overlap almost for free.
EXTRA_LENGTH = np.float32(0.1)
# These are unsigned because the generator overflows. The compiler assumes that signed numbers never
# do, and would simplify the draws wrongly.
RNG_MULTIPLIER = np.uint64(6364136223846793005)
RNG_INCREMENT = np.uint64(1442695040888963407)
# Quantiles of the exponential distribution, rounded so that every processor has the same table.
EXPONENTIAL = -np.log((np.arange(4096) + 0.5) / 4096).round(9)


class SoftPlant(NamedTuple):
    """A `FloorProblem` whose rectangles may overlap. annealing_input.py makes it.

    Lengths are in sides of an average item. The real items come first, and then the floor. Dummy
    items that cost nothing fill the arrays up to a multiple of the processor's vector length.
    """

    shapes: np.ndarray  # [item, turn, HALF_SIZE/PICKUP/DROPOFF + axis]; ports from the centre
    pairs: np.ndarray  # [item, GAP/PULL/FLOW_OUT/FLOW_IN/PUSH, other item]
    base_penalty: np.ndarray  # [item]: the price of overlapping it, at a stiffness of 1
    temperature_share: np.ndarray  # [item]: below 1 for an item with weak flows
    parents: np.ndarray  # [item]: the department, or the floor, that it lies within
    has_members: np.ndarray  # [item]: whether anything lies within it
    movable: np.ndarray  # [item]; the floor is movable if it has no walls
    jump_targets: np.ndarray  # [item, CANDIDATES]: others, repeated in proportion to their odds
    swap_partners: np.ndarray  # [item, CANDIDATES]: likewise
    floor: int  # the floor's index, which is also the number of real items
    reach: np.float32  # the gap beyond which two items no longer push each other
    rent: float  # the price of the area of a floor without walls
    has_flow: bool
    has_push: bool


class State(NamedTuple):
    """Where the items stand. `anneal` derives the items' sizes and ports from their turns."""

    centre: np.ndarray  # [axis, item]
    half_size: np.ndarray  # [axis, item]
    pickup: np.ndarray  # [axis, item]
    dropoff: np.ndarray  # [axis, item]
    turn: np.ndarray  # [item]: quarter turns, anticlockwise


class Schedule(NamedTuple):
    """How one run cools. It may begin with a kick, which is one forced move of one item."""

    stages: np.ndarray  # [stage, TEMPERATURE/STIFFNESS/…], from hot to cold
    sweeps: int  # spread evenly over the stages
    kicked_item: int  # or NO_ITEM
    kick_stage: np.ndarray  # the stage at which the kick is made


class Scratch(NamedTuple):
    """The arrays that `anneal` works in, since a kernel may not allocate."""

    penalty: np.ndarray  # [item]: the price of overlapping it, at the present stage
    followers: np.ndarray  # [row, FOLLOWER_X/…]: the other items that a move takes along
    rng: np.ndarray  # its first entry is the state of the random number generator


class Spot(NamedTuple):
    """A centre, in single precision, and a number of quarter turns."""

    x: Any
    y: Any
    turn: Any


class Target(NamedTuple):
    """A proposed spot, with its centre given along the move's axis and across it."""

    along: float
    across: float
    turn: int


class Move(NamedTuple):
    """A new spot for an item, and one for its partner. An item that moves alone is its partner."""

    spot: Spot
    partner: int
    partner_spot: Spot


class Axes(NamedTuple):
    """The axis along which a move goes, and the other one."""

    along: int
    across: int


class Footprint(NamedTuple):
    """A rectangle, by its centre and half its size."""

    x: float
    y: float
    half_x: float
    half_y: float


def empty_state(plant: SoftPlant) -> State:
    """A state of zeros. It is one block of memory, so that two threads' states do not mingle."""
    block = np.zeros((9, len(plant.base_penalty)), np.float32)
    return State(
        centre=block[0:2],
        half_size=block[2:4],
        pickup=block[4:6],
        dropoff=block[6:8],
        turn=block[8].view(np.int32),
    )


def new_scratch(plant: SoftPlant, rng: np.random.Generator) -> Scratch:
    """The working arrays of one run, with a random number generator seeded from `rng`."""
    return Scratch(
        penalty=np.empty_like(plant.base_penalty),
        followers=np.empty((plant.floor + 1, len(FOLLOWER_COLUMNS)), np.float32),
        # It fills a cache line, so that no other thread shares that line.
        rng=rng.integers(2**63, size=16).astype(np.uint64),
    )


# Random numbers


@kernel_only
def _random_below(rng: np.ndarray, count: int) -> int:
    """A whole number from 0 to count − 1, from a 64-bit linear congruential generator."""
    rng[0] = rng[0] * RNG_MULTIPLIER + RNG_INCREMENT
    high_bits: Any = np.int64(rng[0] >> np.uint64(32))  # the low bits of such a generator are poor
    return (high_bits * count) >> 32


@kernel_only
def _random_sign(rng: np.ndarray) -> int:
    return 2 * _random_below(rng, 2) - 1


@kernel_only
def _random_signed_fraction(rng: np.ndarray) -> float:
    """Uniform between −1 and 1."""
    return _random_below(rng, 2**24) * 2.0**-23 - 1


@kernel_only
def _allowed_rise(temperature: float, rng: np.ndarray) -> float:
    """The Metropolis rule: a rise in energy is below this with the odds exp(−rise/temperature)."""
    return temperature * EXPONENTIAL[_random_below(rng, len(EXPONENTIAL))]


# Reading and writing the state


@kernel_only
def _spot_of(state: State, item: int) -> Spot:
    return Spot(state.centre[X, item], state.centre[Y, item], np.int64(state.turn[item]))


@kernel_only
def _box_of(state: State, item: int) -> Footprint:
    centre = state.centre
    half_size = state.half_size
    return Footprint(centre[X, item], centre[Y, item], half_size[X, item], half_size[Y, item])


@kernel_only
def _place(plant: SoftPlant, state: State, item: int, spot: Spot) -> None:
    """Put an item at a spot, with its size and its ports turned to match."""
    x, y, turn = spot
    state.turn[item] = turn
    state.centre[X, item] = x
    state.centre[Y, item] = y
    state.half_size[X, item] = plant.shapes[item, turn, HALF_SIZE + X]
    state.half_size[Y, item] = plant.shapes[item, turn, HALF_SIZE + Y]
    state.pickup[X, item] = x + plant.shapes[item, turn, PICKUP + X]
    state.pickup[Y, item] = y + plant.shapes[item, turn, PICKUP + Y]
    state.dropoff[X, item] = x + plant.shapes[item, turn, DROPOFF + X]
    state.dropoff[Y, item] = y + plant.shapes[item, turn, DROPOFF + Y]


# The energy


@kernel_only
def _min(first: float, second: float) -> float:
    return first if first < second else second  # min() would look for NaN, which is slower


@kernel_only
def _max(first: float, second: float) -> float:
    return first if first > second else second


@kernel_only
def _as_integer(term: float) -> Any:
    return np.int32(_min(LARGEST_TERM, term))


@kernel_only
def _protrusion(box: Footprint, container: Footprint) -> float:
    """About the area of a box that lies outside its container."""
    beyond_x = _max(ZERO, abs(box.x - container.x) + box.half_x - container.half_x)
    beyond_y = _max(ZERO, abs(box.y - container.y) + box.half_y - container.half_y)
    length = EXTRA_LENGTH + box.half_x + box.half_x
    width = EXTRA_LENGTH + box.half_y + box.half_y
    return beyond_x * width + beyond_y * length


@kernel_only
def _protrusion_of_members(plant: SoftPlant, state: State, parent: int, box: Footprint) -> Any:
    """What would stick out of a department, or out of the floor, if it were this box."""
    total = ZERO
    for item in range(plant.floor):
        if plant.parents[item] == parent:
            total += _protrusion(_box_of(state, item), box)
    return total


@kernel_only
def _pull_and_overlap_energy(
    pairs: np.ndarray, state: State, penalty: np.ndarray, item: int, box: Footprint
) -> int:
    """The priced distances from an item's centre to all others, and the penalties for overlaps."""
    own_penalty = penalty[item]
    total = 0
    for other in range(len(penalty)):
        distance_x = abs(box.x - state.centre[X, other])
        distance_y = abs(box.y - state.centre[Y, other])
        pull = pairs[item, PULL, other] * (distance_x + distance_y)

        # Two items overlap if they are too close along both axes.
        gap = pairs[item, GAP, other]
        overlap_x = box.half_x + state.half_size[X, other] + gap - distance_x
        overlap_y = box.half_y + state.half_size[Y, other] + gap - distance_y
        depth = _max(ZERO, _min(overlap_x, overlap_y))
        length = EXTRA_LENGTH + _max(overlap_x, overlap_y)
        total += _as_integer(pull + (own_penalty + penalty[other]) * (depth * length))
    return total


@kernel_only
def _flow_energy(pairs: np.ndarray, shapes: np.ndarray, state: State, item: int, spot: Spot) -> int:
    """The priced distances from an item's pickup to all dropoffs, and from all pickups back."""
    pickup_x = spot.x + shapes[item, spot.turn, PICKUP + X]
    pickup_y = spot.y + shapes[item, spot.turn, PICKUP + Y]
    dropoff_x = spot.x + shapes[item, spot.turn, DROPOFF + X]
    dropoff_y = spot.y + shapes[item, spot.turn, DROPOFF + Y]
    total = 0
    for other in range(len(state.turn)):
        way_out = abs(pickup_x - state.dropoff[X, other]) + abs(pickup_y - state.dropoff[Y, other])
        way_in = abs(dropoff_x - state.pickup[X, other]) + abs(dropoff_y - state.pickup[Y, other])
        cost_out = pairs[item, FLOW_OUT, other] * way_out
        cost_in = pairs[item, FLOW_IN, other] * way_in
        total += _as_integer(cost_out + cost_in)
    return total


@kernel_only
def _push_energy(pairs: np.ndarray, reach: float, state: State, item: int, box: Footprint) -> int:
    """The price of standing within `reach` of the items that this one should stay away from."""
    total = 0
    for other in range(len(state.turn)):
        gap_x = abs(box.x - state.centre[X, other]) - box.half_x - state.half_size[X, other]
        gap_y = abs(box.y - state.centre[Y, other]) - box.half_y - state.half_size[Y, other]
        shortfall = _max(ZERO, reach - _max(gap_x, gap_y))
        total += _as_integer(pairs[item, PUSH, other] * shortfall)
    return total


@kernel_only
def _energy(plant: SoftPlant, state: State, penalty: np.ndarray, item: int, spot: Spot) -> float:
    """All the terms that involve an item, if it stood at a spot and the others stayed."""
    half_x = plant.shapes[item, spot.turn, HALF_SIZE + X]
    half_y = plant.shapes[item, spot.turn, HALF_SIZE + Y]
    box = Footprint(spot.x, spot.y, half_x, half_y)

    between_items = _pull_and_overlap_energy(plant.pairs, state, penalty, item, box)
    if plant.has_flow:
        between_items += _flow_energy(plant.pairs, plant.shapes, state, item, spot)
    if plant.has_push:
        between_items += _push_energy(plant.pairs, plant.reach, state, item, box)

    parent = plant.parents[item]
    sticking_out = penalty[parent] * _protrusion(box, _box_of(state, parent))
    if plant.has_members[item]:
        sticking_out += penalty[item] * _protrusion_of_members(plant, state, item, box)
    return between_items + np.float64(sticking_out)


# Proposing a move. Each has a random axis, and a random direction (−1 or 1) along that axis.


@kernel_only
def _lining_up(
    shapes: np.ndarray, state: State, item: int, turn: int, other: int, axis: int, rng: np.ndarray
) -> float:
    """The offset from another item at which a turned item shares its middle, or one end."""
    end = _random_below(rng, 3) - 1  # 0 stands for the middle
    size_difference = shapes[item, turn, HALF_SIZE + axis] - state.half_size[axis, other]
    return end * size_difference


@kernel_only
def _in_place_of(
    shapes: np.ndarray, state: State, item: int, turn: int, other: int, axes: Axes, rng: np.ndarray
) -> Target:
    """Where a turned item shares a corner, the middle of a side or its centre with another."""
    offset_along = _lining_up(shapes, state, item, turn, other, axes.along, rng)
    offset_across = _lining_up(shapes, state, item, turn, other, axes.across, rng)
    along = state.centre[axes.along, other] + offset_along
    across = state.centre[axes.across, other] + offset_across
    return Target(along, across, turn)


@kernel_only
def _nudge(state: State, item: int, axes: Axes, stage: np.ndarray, rng: np.ndarray) -> Target:
    """Shift an item along the axis, mostly by a short way."""
    draw = _random_signed_fraction(rng)
    long_share = draw * draw * draw * draw  # mostly near 0
    longest = stage[SHORT_NUDGE] + long_share * stage[LONG_NUDGE]
    along = state.centre[axes.along, item] + _random_signed_fraction(rng) * longest
    across = np.float64(state.centre[axes.across, item])
    return Target(along, across, _spot_of(state, item).turn)


@kernel_only
def _turn(shapes: np.ndarray, state: State, item: int, axes: Axes, rng: np.ndarray) -> Target:
    """Turn an item where it stands, by one, two or three quarters."""
    turn = (state.turn[item] + 1 + _random_below(rng, 3)) % 4
    return _in_place_of(shapes, state, item, turn, item, axes, rng)


@kernel_only
def _jump(
    plant: SoftPlant, state: State, item: int, axes: Axes, direction: int, rng: np.ndarray
) -> Target:
    """Put an item, turned at random, against one side of another."""
    other = plant.jump_targets[item, _random_below(rng, CANDIDATES)]
    turn = _random_below(rng, 4)
    touching = plant.shapes[item, turn, HALF_SIZE + axes.along] + state.half_size[axes.along, other]
    gap = _max(ZERO, plant.pairs[item, GAP, other])
    along = state.centre[axes.along, other] + direction * (touching + gap)
    offset_across = _lining_up(plant.shapes, state, item, turn, other, axes.across, rng)
    across = state.centre[axes.across, other] + offset_across
    return Target(along, across, turn)


@kernel_only
def _swap(
    shapes: np.ndarray,
    state: State,
    item: int,
    partner: int,
    axes: Axes,
    direction: int,
    rng: np.ndarray,
) -> tuple[Target, Target]:
    """Let two items trade places. Each then has its long side the way that the other had."""
    item_lies_along_x = state.half_size[X, item] > state.half_size[Y, item]
    partner_lies_along_x = state.half_size[X, partner] > state.half_size[Y, partner]
    quarter_turn = 1 if item_lies_along_x != partner_lies_along_x else 0
    # Each may also make a half turn. The direction and the axis serve as the two coin tosses.
    half_turn = direction + 1
    partner_half_turn = 2 * axes.along
    turn = (state.turn[item] + quarter_turn + half_turn) % 4
    partner_turn = (state.turn[partner] + quarter_turn + partner_half_turn) % 4
    target = _in_place_of(shapes, state, item, turn, partner, axes, rng)
    partner_target = _in_place_of(shapes, state, partner, partner_turn, item, axes, rng)
    return target, partner_target


@kernel_only
def _neighbour(
    plant: SoftPlant, state: State, item: int, axes: Axes, direction: int, rng: np.ndarray
) -> int:
    """The sibling nearest to a random point just beyond one side of an item.

    If there is none, or if that sibling is fixed, the item itself is returned.
    """
    centre = state.centre
    half_size = state.half_size
    ahead = direction * (half_size[axes.along, item] + LOOK_AHEAD)
    sideways = _random_signed_fraction(rng) * half_size[axes.across, item]
    point_along = np.float32(centre[axes.along, item] + ahead)
    point_across = np.float32(centre[axes.across, item] + sideways)

    nearest = item
    nearest_distance = 2**62
    for other in range(len(state.turn)):
        gap_along = abs(point_along - centre[axes.along, other]) - half_size[axes.along, other]
        gap_across = abs(point_across - centre[axes.across, other]) - half_size[axes.across, other]
        distance = int(_max(gap_along, gap_across) * 1024)  # finer differences count as ties
        is_obstacle = plant.pairs[item, GAP, other] >= 0
        is_sibling = plant.parents[other] == plant.parents[item]
        if distance < nearest_distance and is_obstacle and is_sibling:
            nearest = other
            nearest_distance = distance
    return nearest if plant.movable[nearest] else item


@kernel_only
def _reorder(
    state: State, item: int, partner: int, axes: Axes, direction: int, rng: np.ndarray
) -> tuple[Target, Target]:
    """Let two neighbours change their order along the axis, within the stretch that they cover."""
    centre = state.centre
    rear_end = centre[axes.along, item] - direction * state.half_size[axes.along, item]
    sum_of_ends = (
        rear_end + centre[axes.along, partner] + direction * state.half_size[axes.along, partner]
    )
    # Each centre is mirrored in the middle of the stretch, and each item may make a half turn.
    target = Target(
        along=sum_of_ends - centre[axes.along, item],
        across=np.float64(centre[axes.across, item]),
        turn=(state.turn[item] + 2 * _random_below(rng, 2)) % 4,
    )
    partner_target = Target(
        along=sum_of_ends - centre[axes.along, partner],
        across=np.float64(centre[axes.across, partner]),
        turn=(state.turn[partner] + 2 * _random_below(rng, 2)) % 4,
    )
    return target, partner_target


@kernel_only
def _kept_inside(plant: SoftPlant, state: State, item: int, axes: Axes, target: Target) -> Spot:
    """The spot nearest to a target at which an item lies within its department or the walls."""
    if axes.along == X:
        x, y = target.along, target.across
    else:
        x, y = target.across, target.along
    parent = plant.parents[item]
    on_open_floor = parent == plant.floor and plant.movable[parent]
    if not on_open_floor:
        container = _box_of(state, parent)
        play_x = container.half_x - plant.shapes[item, target.turn, HALF_SIZE + X]
        play_y = container.half_y - plant.shapes[item, target.turn, HALF_SIZE + Y]
        x = container.x + _max(-play_x, _min(play_x, x - container.x))
        y = container.y + _max(-play_y, _min(play_y, y - container.y))
    return Spot(np.float32(x), np.float32(y), target.turn)


@kernel_only
def _propose(plant: SoftPlant, state: State, item: int, stage: np.ndarray, rng: np.ndarray) -> Move:
    """A random move for an item, of a kind that is drawn with the stage's odds."""
    percentile = _random_below(rng, 100)
    along = _random_below(rng, 2)
    axes = Axes(along, across=1 - along)
    direction = _random_sign(rng)

    partner = item
    partner_target = Target(0.0, 0.0, 0)  # unused while the item is its own partner
    if percentile < stage[NUDGE_BELOW]:
        target = _nudge(state, item, axes, stage, rng)
    elif percentile < stage[TURN_BELOW]:
        target = _turn(plant.shapes, state, item, axes, rng)
    elif percentile < stage[JUMP_BELOW]:
        target = _jump(plant, state, item, axes, direction, rng)
    elif percentile < stage[SWAP_BELOW]:
        partner = plant.swap_partners[item, _random_below(rng, CANDIDATES)]
        target, partner_target = _swap(plant.shapes, state, item, partner, axes, direction, rng)
    else:
        partner = _neighbour(plant, state, item, axes, direction, rng)
        target, partner_target = _reorder(state, item, partner, axes, direction, rng)

    spot = _kept_inside(plant, state, item, axes, target)
    partner_spot = _kept_inside(plant, state, partner, axes, partner_target)
    return Move(spot, partner, partner_spot)


# Accepting a move. The followers of a move are the partner and the members of moved departments.


@kernel_only
def _write_follower(followers: np.ndarray, row: int, item: int, spot: Spot) -> None:
    followers[row, FOLLOWER_ITEM] = item
    followers[row, FOLLOWER_X] = spot.x
    followers[row, FOLLOWER_Y] = spot.y
    followers[row, FOLLOWER_TURN] = spot.turn


@kernel_only
def _read_follower(followers: np.ndarray, row: int) -> tuple[int, Spot]:
    item = int(followers[row, FOLLOWER_ITEM])
    turn = int(followers[row, FOLLOWER_TURN])
    return item, Spot(followers[row, FOLLOWER_X], followers[row, FOLLOWER_Y], turn)


@kernel_only
def _add_members(
    plant: SoftPlant, state: State, scratch: Scratch, count: int, parent: int, new: Spot
) -> int:
    """Add a moved department's members to the `count` followers, and return the new count.

    The members keep their places within it. If it turns or jumps, they may be mirrored.
    """
    old = _spot_of(state, parent)
    quarter_turn = (new.turn - old.turn) % 2
    is_nudged = new.turn == old.turn and (new.x == old.x or new.y == old.y)
    mirror_x = 1 if is_nudged else _random_sign(scratch.rng)
    mirror_y = 1 if is_nudged else _random_sign(scratch.rng)
    if not plant.has_members[parent]:
        return count
    for item in range(plant.floor):
        if plant.parents[item] == parent and plant.movable[item]:
            offset_x = state.centre[X, item] - old.x
            offset_y = state.centre[Y, item] - old.y
            if quarter_turn:
                offset_x, offset_y = offset_y, offset_x
            x = np.float32(new.x + mirror_x * offset_x)
            y = np.float32(new.y + mirror_y * offset_y)
            turn = (state.turn[item] + quarter_turn) % 4
            _write_follower(scratch.followers, count, item, Spot(x, y, turn))
            count += 1
    return count


@kernel_only
def _list_followers(plant: SoftPlant, state: State, scratch: Scratch, item: int, move: Move) -> int:
    """Write the followers of a move, with their new spots, and return how many there are."""
    has_partner = move.partner != item
    _write_follower(scratch.followers, 0, move.partner, move.partner_spot)
    count = 1 if has_partner else 0
    if plant.has_members[item] or plant.has_members[move.partner]:
        count = _add_members(plant, state, scratch, count, item, move.spot)
        if has_partner:
            count = _add_members(plant, state, scratch, count, move.partner, move.partner_spot)
    return count


@kernel_only
def _try_with_followers(
    plant: SoftPlant,
    state: State,
    scratch: Scratch,
    item: int,
    move: Move,
    rise: float,
    allowed_rise: float,
) -> bool:
    """Make a move of several items, and undo it if the energy rises too much. True if it stays.

    `rise` is what moving `item` alone does to the energy. The followers then move one at a time.
    """
    count = _list_followers(plant, state, scratch, item, move)
    start = _spot_of(state, item)
    _place(plant, state, item, move.spot)
    for row in range(count):
        follower, new_spot = _read_follower(scratch.followers, row)
        old_spot = _spot_of(state, follower)
        new_energy = _energy(plant, state, scratch.penalty, follower, new_spot)
        old_energy = _energy(plant, state, scratch.penalty, follower, old_spot)
        rise += new_energy - old_energy
        _place(plant, state, follower, new_spot)
        _write_follower(scratch.followers, row, follower, old_spot)  # for undoing
    if rise <= allowed_rise:
        return True

    _place(plant, state, item, start)
    for row in range(count):
        follower, old_spot = _read_follower(scratch.followers, row)
        _place(plant, state, follower, old_spot)
    return False


@kernel_only
def _visit(
    plant: SoftPlant, state: State, scratch: Scratch, item: int, stage: np.ndarray, tries: int
) -> None:
    """Try some moves for one item, and keep those that the Metropolis rule accepts."""
    temperature = stage[TEMPERATURE] * plant.temperature_share[item]
    energy = np.nan  # of the item where it stands; NaN while it is not known
    for _ in range(tries):
        if np.isnan(energy):
            energy = _energy(plant, state, scratch.penalty, item, _spot_of(state, item))
        move = _propose(plant, state, item, stage, scratch.rng)
        new_energy = _energy(plant, state, scratch.penalty, item, move.spot)
        rise = new_energy - energy
        allowed_rise = _allowed_rise(temperature, scratch.rng)

        moves_alone = move.partner == item and not plant.has_members[item]
        if moves_alone:
            if rise <= allowed_rise:
                _place(plant, state, item, move.spot)
                energy = new_energy
        elif _try_with_followers(plant, state, scratch, item, move, rise, allowed_rise):
            energy = np.nan


# A floor without walls pays rent for its area, and is pushed out by the items that stick out.


@kernel_only
def _floor_energy(plant: SoftPlant, state: State, penalty: np.ndarray) -> float:
    box = _box_of(state, plant.floor)
    rent = 4 * plant.rent * box.half_x * box.half_y
    return rent + penalty[plant.floor] * _protrusion_of_members(plant, state, plant.floor, box)


@kernel_only
def _move_floor_edge(plant: SoftPlant, state: State, scratch: Scratch, stage: np.ndarray) -> None:
    """Shift one of the floor's four edges a little, if the Metropolis rule accepts it."""
    floor = plant.floor
    axis = _random_below(scratch.rng, 2)
    shift = _random_signed_fraction(scratch.rng) * stage[SHORT_NUDGE] / 2
    edge = _random_sign(scratch.rng)

    old_centre = state.centre[axis, floor]
    old_half_size = state.half_size[axis, floor]
    old_energy = _floor_energy(plant, state, scratch.penalty)
    state.centre[axis, floor] = old_centre + shift
    state.half_size[axis, floor] = abs(old_half_size + shift * edge)
    rise = _floor_energy(plant, state, scratch.penalty) - old_energy
    if rise > _allowed_rise(stage[TEMPERATURE], scratch.rng):
        state.centre[axis, floor] = old_centre
        state.half_size[axis, floor] = old_half_size


@kernel_only
def _fit_floor_around_items(state: State, floor: int) -> None:
    for axis in range(2):
        low = np.inf
        high = -np.inf
        for item in range(floor):
            low = _min(low, state.centre[axis, item] - state.half_size[axis, item])
            high = _max(high, state.centre[axis, item] + state.half_size[axis, item])
        state.centre[axis, floor] = (low + high) / 2
        state.half_size[axis, floor] = (high - low) / 2


# The whole run


@borrowing
def anneal(
    plant: SoftPlant, state: State, schedule: Schedule, scratch: Scratch, stop: np.ndarray
) -> None:
    """Take a state through a cooling schedule, in place.

    The state needs its centres, its turns and the floor's half size. The run ends early once
    another thread sets `stop[0]`.
    """
    for item in range(plant.floor):
        _place(plant, state, item, _spot_of(state, item))

    # The kick is sweep −1. As a step of its own, it would make numba compile `_visit` twice.
    for sweep in range(-1, schedule.sweeps):
        if stop[0]:
            break
        is_kick = sweep < 0
        if is_kick:
            stage = schedule.kick_stage
        else:
            stage = schedule.stages[sweep * len(schedule.stages) // schedule.sweeps]
        for item in range(len(scratch.penalty)):
            scratch.penalty[item] = plant.base_penalty[item] * stage[STIFFNESS]

        if plant.rent and not is_kick:
            for _ in range(TRIES_PER_VISIT):
                _move_floor_edge(plant, state, scratch, stage)

        tries = 1 if is_kick else TRIES_PER_VISIT
        for item in range(plant.floor):
            if plant.movable[item] and (not is_kick or item == schedule.kicked_item):
                _visit(plant, state, scratch, item, stage, tries)

        if plant.rent and is_kick and schedule.kicked_item != NO_ITEM:
            # Edge by edge, the floor would never get from a block of items to a row of them.
            _fit_floor_around_items(state, plant.floor)
