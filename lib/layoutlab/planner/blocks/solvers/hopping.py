"""Basin hopping, in which the departments move and change shape freely.

The best layouts on a floor with spare room are not slicing layouts. So here each department is a
soft rectangle. Flows pull the rectangles together, and where two overlap, they push back like a
spring. The sum of the handling cost and of the springs' energy is a continuous function, and
L-BFGS finds its nearest minimum. We call that **settling**.

One **hop** disturbs the layout, for example by swapping two departments, and lets it settle: first
with soft springs, so that the rectangles can slide past each other, and then with stiffer ones. The
hop is kept or undone by the rule of simulated annealing. A settled layout still overlaps a little,
which finishing.py removes.

A **state** has three rows and a column for each department: the x and y of its centre, and its
**stretch**, which is (length − width) / 2. Any stretch gives exactly the department's area.

Sources: Wales and Doye, "Global optimization by basin-hopping" (1997); and Nocedal, "Updating
quasi-Newton matrices with limited storage" (1980).
"""

import math
from typing import NamedTuple

import numpy as np

from layoutlab.core.jit import borrowing, kernel_only
from layoutlab.planner.blocks.solvers.scaling import ScaledProblem

STRETCH = 2  # the row of a state. Rows 0 and 1 are the axes.
MEMORY = 4  # the steps that L-BFGS remembers
SKIN = 0.4  # pairs with a smaller gap are listed, and only they are tested for overlap
EUCLIDEAN_ROUNDING = 1e-3  # keeps a distance of 0 from having no slope

REVIEW = 10  # a descent reviews its progress after so many steps
LEAST_GAIN = 0.02  # and ends if those steps have gained less
HOPE = 2.5  # or if even this many times their gain would not get the hop accepted
MOST_BACKTRACKS = 12

# The shares of the disturbances. The rest reflect all departments in a window.
SWAPS = 0.18
RELOCATIONS = 0.31
INTO_HOLES = 0.3
RESHAPINGS = 0.04
MOST_HOLES = 20  # the most places that a department tries in search of a hole
SAME_PLACE = 0.3  # a place this near to the old one is no change
MOST_DRAWS = 8  # a department's partner is the nearest of up to so many random ones
WINDOW_MARGIN = 1.3  # a window reaches at most this far past the two departments that define it


class Stage(NamedTuple):
    """One stage of settling.

    Attributes:
        stiffness: The force of a spring for each unit of overlap.
        rounding: Within this offset, the corner of the rectilinear distance is rounded off.
        steps: The most steps of L-BFGS.
    """

    stiffness: float
    rounding: float
    steps: int


SOFT = Stage(stiffness=30.0, rounding=0.04, steps=14)
FIRM = Stage(stiffness=180.0, rounding=0.02, steps=50)
HARD = Stage(stiffness=1200.0, rounding=0.005, steps=60)
RIGID = Stage(stiffness=30000.0, rounding=0.002, steps=200)  # shows whether a layout is jammed
SOFT_SPREAD = 2.5  # each hop multiplies or divides the soft stiffness by up to this much


class SettlingArrays(NamedTuple):
    """The arrays that settling works in. The first six have the shape of a state.

    Attributes:
        gradient: The gradient at the current state.
        trial, trial_gradient: A state along the direction, and the gradient there.
        direction: Where L-BFGS goes next.
        steps, changes: The last steps, and how each changed the gradient. They have one more axis.
        curvatures: Each step times its change.
        shares: The factors of L-BFGS's first loop.
        halves: [axis, department]: half of each side.
        side_forces: [axis, department]: how hard the springs squeeze each side.
        near_pairs: The pairs that may overlap. Only the first `near_count[0]` rows count.
        listed_at: The centres and the halves at the time when those pairs were listed.
        evaluations: In its one entry, how often the energy has been computed.
    """

    gradient: np.ndarray
    trial: np.ndarray
    trial_gradient: np.ndarray
    direction: np.ndarray
    steps: np.ndarray
    changes: np.ndarray
    curvatures: np.ndarray
    shares: np.ndarray
    halves: np.ndarray
    side_forces: np.ndarray
    near_pairs: np.ndarray
    near_count: np.ndarray
    listed_at: np.ndarray
    evaluations: np.ndarray


def settling_arrays(count: int) -> SettlingArrays:
    """The arrays for so many departments."""
    return SettlingArrays(
        halves=np.zeros((2, count)),
        side_forces=np.zeros((2, count)),
        gradient=np.zeros((3, count)),
        trial=np.zeros((3, count)),
        trial_gradient=np.zeros((3, count)),
        direction=np.zeros((3, count)),
        steps=np.zeros((MEMORY, 3, count)),
        changes=np.zeros((MEMORY, 3, count)),
        curvatures=np.zeros(MEMORY),
        shares=np.zeros(MEMORY),
        listed_at=np.full((4, count), np.inf),
        near_pairs=np.zeros((count * count // 2, 2), np.uint32),
        near_count=np.zeros(1, np.int64),
        evaluations=np.zeros(1, np.int64),
    )


def to_state(boxes: np.ndarray) -> np.ndarray:
    """A layout as a state."""
    return np.array([boxes[:, 0], boxes[:, 1], (boxes[:, 2] - boxes[:, 3]) / 2])


def to_boxes(problem: ScaledProblem, state: np.ndarray) -> np.ndarray:
    """A state as a layout."""
    mean_side = np.sqrt(state[STRETCH] ** 2 + problem.areas)
    return np.column_stack([*state[:2], mean_side + state[STRETCH], mean_side - state[STRETCH]])


@kernel_only
def _max_stretch(problem: ScaledProblem, department: int) -> float:
    """The stretch of a department in its thinnest allowed shape."""
    short_side = problem.least_sides[department]
    return (problem.areas[department] / short_side - short_side) / 2


@kernel_only
def _list_near_pairs(state: np.ndarray, work: SettlingArrays) -> None:
    """List the near pairs afresh, if an edge has moved so far that another pair may overlap."""
    count = state.shape[1]
    halves = work.halves
    drift = 0.0
    for department in range(count):
        for axis in range(2):
            moved = abs(state[axis, department] - work.listed_at[axis, department])
            grown = abs(halves[axis, department] - work.listed_at[axis + 2, department])
            drift = max(drift, moved + grown)
    if drift < SKIN / 2:
        return
    listed = 0
    for one in range(count):
        for axis in range(2):
            work.listed_at[axis, one] = state[axis, one]
            work.listed_at[axis + 2, one] = halves[axis, one]
        for other in range(one):
            gap_x = abs(state[0, one] - state[0, other]) - halves[0, one] - halves[0, other]
            gap_y = abs(state[1, one] - state[1, other]) - halves[1, one] - halves[1, other]
            work.near_pairs[listed, 0] = one
            work.near_pairs[listed, 1] = other
            listed += int(max(gap_x, gap_y) < SKIN)  # faster than an `if`, which is hard to predict
    work.near_count[0] = listed


@kernel_only
def _own_springs(
    problem: ScaledProblem,
    state: np.ndarray,
    stiffness: float,
    work: SettlingArrays,
    gradient: np.ndarray,
) -> float:
    """The energy of passing the walls and the limits on shape. Sets the halves and the forces."""
    squares = 0.0
    for department in range(state.shape[1]):
        stretch = state[STRETCH, department]
        mean_side = math.sqrt(stretch**2 + problem.areas[department])
        work.halves[0, department] = (mean_side + stretch) / 2
        work.halves[1, department] = (mean_side - stretch) / 2
        excess = max(abs(stretch) - _max_stretch(problem, department), 0.0)
        squares += excess**2
        gradient[STRETCH, department] = math.copysign(stiffness * excess, stretch)
        for axis in range(2):
            centre = state[axis, department]
            half = work.halves[axis, department]
            below = max(half - centre, 0.0)
            above = max(centre + half - problem.floor[axis], 0.0)
            squares += below**2 + above**2
            gradient[axis, department] = stiffness * (above - below)
            work.side_forces[axis, department] = stiffness * (above + below)
    return stiffness * squares / 2


@kernel_only
def _overlap_springs(
    state: np.ndarray, stiffness: float, work: SettlingArrays, gradient: np.ndarray
) -> float:
    """The energy of the overlaps. A pair is pushed apart along the axis of its lesser overlap."""
    _list_near_pairs(state, work)
    squares = 0.0
    for pair in range(work.near_count[0]):
        one = work.near_pairs[pair, 0]
        other = work.near_pairs[pair, 1]
        offset_x = state[0, one] - state[0, other]
        offset_y = state[1, one] - state[1, other]
        depth_x = work.halves[0, one] + work.halves[0, other] - abs(offset_x)
        depth_y = work.halves[1, one] + work.halves[1, other] - abs(offset_y)
        depth = min(depth_x, depth_y)
        if depth <= 0:
            continue
        axis = 0 if depth_x < depth_y else 1
        force = stiffness * depth
        push = math.copysign(force, offset_x if axis == 0 else offset_y)
        squares += depth**2
        gradient[axis, one] -= push
        gradient[axis, other] += push
        work.side_forces[axis, one] += force
        work.side_forces[axis, other] += force
    return stiffness * squares / 2


@kernel_only
def _handling_cost(
    problem: ScaledProblem, state: np.ndarray, rounding: float, gradient: np.ndarray
) -> float:
    """The sum of pull × distance, with the corner of the distance rounded into a parabola."""
    cost = 0.0
    sharpness = 1 / rounding
    for link in range(len(problem.pulls)):
        one = problem.firsts[link]
        other = problem.seconds[link]
        offset_x = state[0, one] - state[0, other]
        offset_y = state[1, one] - state[1, other]
        if problem.is_euclidean:
            distance = math.sqrt(offset_x**2 + offset_y**2 + EUCLIDEAN_ROUNDING**2)
            slope_x = offset_x / distance
            slope_y = offset_y / distance
        else:
            slope_x = min(max(offset_x * sharpness, -1.0), 1.0)
            slope_y = min(max(offset_y * sharpness, -1.0), 1.0)
            along_x = slope_x * offset_x + (1 - slope_x**2) * rounding / 2
            along_y = slope_y * offset_y + (1 - slope_y**2) * rounding / 2
            distance = along_x + along_y
        pull = problem.pulls[link]
        cost += pull * distance
        gradient[0, one] += pull * slope_x
        gradient[0, other] -= pull * slope_x
        gradient[1, one] += pull * slope_y
        gradient[1, other] -= pull * slope_y
    return cost


@borrowing
def energy(
    problem: ScaledProblem,
    state: np.ndarray,
    stage: Stage,
    work: SettlingArrays,
    gradient: np.ndarray,
) -> tuple[float, float]:
    """The handling cost and the springs' energy. Their sum's gradient is written to `gradient`."""
    work.evaluations[0] += 1
    springs = _own_springs(problem, state, stage.stiffness, work, gradient)
    springs += _overlap_springs(state, stage.stiffness, work, gradient)
    cost = _handling_cost(problem, state, stage.rounding, gradient)

    for department in range(state.shape[1]):
        # More stretch makes the length longer and the width shorter, each in proportion to itself.
        half_length = work.halves[0, department]
        half_width = work.halves[1, department]
        along = work.side_forces[0, department] * half_length
        across = work.side_forces[1, department] * half_width
        gradient[STRETCH, department] += (along - across) / (half_length + half_width)
        if problem.is_fixed[department]:
            for row in range(3):
                gradient[row, department] = 0.0
    return cost, springs


@kernel_only
def _dot(one: np.ndarray, other: np.ndarray) -> float:
    # With a sum for each row, no addition has to wait for the one before.
    sum_x = 0.0
    sum_y = 0.0
    sum_stretch = 0.0
    for column in range(one.shape[1]):
        sum_x += one[0, column] * other[0, column]
        sum_y += one[1, column] * other[1, column]
        sum_stretch += one[2, column] * other[2, column]
    return sum_x + sum_y + sum_stretch


@kernel_only
def _add(target: np.ndarray, factor: float, added: np.ndarray) -> None:
    """target += factor × added, without the new array that NumPy would make."""
    for row in range(3):
        for column in range(target.shape[1]):
            target[row, column] += factor * added[row, column]


@kernel_only
def _assign(target: np.ndarray, factor: float, source: np.ndarray) -> None:
    """target = factor × source."""
    for row in range(3):
        for column in range(target.shape[1]):
            target[row, column] = factor * source[row, column]


@kernel_only
def _find_direction(work: SettlingArrays, stored: int, scale: float) -> None:
    """The two loops of L-BFGS: from the gradient and the last steps to the next direction."""
    direction = work.direction
    _assign(direction, -1.0, work.gradient)
    oldest = max(stored - MEMORY, 0)
    for step in range(stored - 1, oldest - 1, -1):
        slot = step % MEMORY
        work.shares[slot] = _dot(work.steps[slot], direction) / work.curvatures[slot]
        _add(direction, -work.shares[slot], work.changes[slot])
    _assign(direction, scale, direction)
    for step in range(oldest, stored):
        slot = step % MEMORY
        correction = _dot(work.changes[slot], direction) / work.curvatures[slot]
        _add(direction, work.shares[slot] - correction, work.steps[slot])


@borrowing
def _descend(
    problem: ScaledProblem, state: np.ndarray, stage: Stage, wanted: float, work: SettlingArrays
) -> float:
    """Move the state downhill. It gives up early if it will clearly not get below `wanted`.

    Returns an estimate of the cost without overlaps. Removing them would cost about twice the
    springs' energy, because a spring's energy is half of its force times its overlap.
    """
    cost, springs = energy(problem, state, stage, work, work.gradient)
    stored = 0
    scale = 0.3 / stage.stiffness  # how far to go for a unit of gradient
    at_last_review = cost + springs
    for step in range(1, stage.steps + 1):
        _find_direction(work, stored, scale)
        slope = _dot(work.gradient, work.direction)
        if slope > -1e-12:
            break

        # The step is at most 1 long. It shrinks to the minimum of a parabola until it descends.
        reach = min(1.0, 1 / math.sqrt(_dot(work.direction, work.direction)))
        for _ in range(MOST_BACKTRACKS):
            _assign(work.trial, 1.0, state)
            _add(work.trial, reach, work.direction)
            new_cost, new_springs = energy(problem, work.trial, stage, work, work.trial_gradient)
            rise = new_cost + new_springs - cost - springs
            if rise <= 1e-4 * reach * slope:
                break
            reach *= max(0.1, 0.5 * reach * slope / (reach * slope - rise))
        else:
            break

        slot = stored % MEMORY
        _assign(work.steps[slot], reach, work.direction)
        _assign(work.changes[slot], 1.0, work.trial_gradient)
        _add(work.changes[slot], -1.0, work.gradient)
        curvature = _dot(work.steps[slot], work.changes[slot])
        if curvature > 1e-14:
            work.curvatures[slot] = curvature
            scale = curvature / _dot(work.changes[slot], work.changes[slot])
            stored += 1
        else:  # the energy is flat or concave here, so forget the steps and go further
            stored = 0
            scale *= 2
        _assign(state, 1.0, work.trial)
        _assign(work.gradient, 1.0, work.trial_gradient)
        cost = new_cost
        springs = new_springs

        if step % REVIEW == 0:
            gain = at_last_review - cost - springs
            at_last_review = cost + springs
            if gain < LEAST_GAIN or cost + 1.5 * springs - HOPE * gain > wanted:
                break
    return cost + 2 * springs


@kernel_only
def _pick(rng: np.random.Generator, count: int) -> int:
    return int(rng.random() * count)


@kernel_only
def _random_stretch(problem: ScaledProblem, department: int, rng: np.random.Generator) -> float:
    """A random shape. One draw in three is the thinnest, as good layouts have many of those."""
    most = min(_max_stretch(problem, department), 1.5 * math.sqrt(problem.areas[department]))
    return most * min(max(3 * rng.random() - 1.5, -1.0), 1.0)


@kernel_only
def _side(problem: ScaledProblem, state: np.ndarray, department: int, axis: int) -> float:
    """A department's length (axis 0) or width (axis 1)."""
    stretch = state[STRETCH, department]
    return math.sqrt(stretch**2 + problem.areas[department]) + (1 - 2 * axis) * stretch


@kernel_only
def _stretch_like(
    problem: ScaledProblem, state: np.ndarray, department: int, model: int, axis: int
) -> float:
    """The allowed stretch that comes closest to giving a department the model's side on an axis."""
    side = _side(problem, state, model, axis)
    stretch = (1 - 2 * axis) * (side - problem.areas[department] / side) / 2
    most = _max_stretch(problem, department)
    return min(max(stretch, -most), most)


@kernel_only
def _reshape_beside(
    problem: ScaledProblem, state: np.ndarray, moved: int, host: int, rng: np.random.Generator
) -> None:
    """Give a department a side of its new neighbour's, or else a random shape."""
    if rng.random() < 0.5:
        state[STRETCH, moved] = _stretch_like(problem, state, moved, host, _pick(rng, 2))
    else:
        state[STRETCH, moved] = _random_stretch(problem, moved, rng)


@kernel_only
def _distance(state: np.ndarray, one: int, other: int) -> float:
    return max(abs(state[0, one] - state[0, other]), abs(state[1, one] - state[1, other]))


@kernel_only
def _swap(problem: ScaledProblem, state: np.ndarray, one: int, other: int, axis: int) -> None:
    """Exchange two departments. Each takes the other's side along one axis, so that it fits in."""
    for row in range(2):
        state[row, one], state[row, other] = state[row, other], state[row, one]
    stretch = _stretch_like(problem, state, one, other, axis)
    state[STRETCH, other] = _stretch_like(problem, state, other, one, axis)
    state[STRETCH, one] = stretch


@kernel_only
def _relocate(
    problem: ScaledProblem, state: np.ndarray, moved: int, host: int, rng: np.random.Generator
) -> None:
    """Drop a department near another, and most often near one that it is linked to."""
    if len(problem.pulls) and rng.random() < 0.7:
        link = _pick(rng, len(problem.pulls))
        moved = int(problem.firsts[link])
        host = int(problem.seconds[link])
        if rng.random() < 0.5:
            moved, host = host, moved
    reach = 0.8 * (math.sqrt(problem.areas[moved]) + math.sqrt(problem.areas[host]))
    axis = _pick(rng, 2)
    along = reach * (2 * rng.random() - 1)
    across = reach * (2 * rng.random() - 1) * rng.random()
    state[axis, moved] = state[axis, host] + along
    state[1 - axis, moved] = state[1 - axis, host] + across
    _reshape_beside(problem, state, moved, host, rng)


@kernel_only
def _move_into_hole(
    problem: ScaledProblem, state: np.ndarray, moved: int, rng: np.random.Generator
) -> None:
    """Try a department beside several others, and leave it where it overlaps least."""
    count = state.shape[1]
    best = (state[0, moved], state[1, moved], state[STRETCH, moved])
    old_x, old_y, _ = best
    least_overlap = np.inf
    for _ in range(1 + _pick(rng, MOST_HOLES)):
        host = (moved + 1 + _pick(rng, count - 1)) % count
        _reshape_beside(problem, state, moved, host, rng)
        touching_axis = _pick(rng, 2)
        for axis in range(2):
            own_half = _side(problem, state, moved, axis) / 2
            host_half = _side(problem, state, host, axis) / 2
            # Along the other axis, the two are flush at one end.
            offset = host_half + own_half if axis == touching_axis else host_half - own_half
            centre = state[axis, host] + offset * (1 - 2 * _pick(rng, 2))
            state[axis, moved] = min(max(centre, own_half), problem.floor[axis] - own_half)
        if abs(state[0, moved] - old_x) + abs(state[1, moved] - old_y) < SAME_PLACE:
            continue
        overlap = _overlap_area(problem, state, moved)
        if overlap < least_overlap:
            least_overlap = overlap
            best = (state[0, moved], state[1, moved], state[STRETCH, moved])
    for row in range(3):
        state[row, moved] = best[row]


@kernel_only
def _overlap_area(problem: ScaledProblem, state: np.ndarray, one: int) -> float:
    """The area that a department shares with all others."""
    total = 0.0
    for other in range(state.shape[1]):
        shared = 1.0
        for axis in range(2):
            own_side = _side(problem, state, one, axis)
            other_side = _side(problem, state, other, axis)
            depth = (own_side + other_side) / 2 - abs(state[axis, one] - state[axis, other])
            shared *= max(min(depth, own_side, other_side), 0.0)
        if other != one:
            total += shared
    return total


@kernel_only
def _reflect_window(state: np.ndarray, one: int, other: int, rng: np.random.Generator) -> None:
    """Mirror or turn all departments in a window around two of them."""
    middle_x = (state[0, one] + state[0, other]) / 2
    middle_y = (state[1, one] + state[1, other]) / 2
    reach_x = abs(state[0, one] - middle_x) + WINDOW_MARGIN * rng.random()
    reach_y = abs(state[1, one] - middle_y) + WINDOW_MARGIN * rng.random()
    sign_x = 1 - 2 * _pick(rng, 2)
    sign_y = 1 - 2 * _pick(rng, 2)
    swaps_axes = sign_x == sign_y == 1 or rng.random() < 0.5
    for department in range(state.shape[1]):
        x = sign_x * (state[0, department] - middle_x)
        y = sign_y * (state[1, department] - middle_y)
        if abs(x) <= reach_x and abs(y) <= reach_y:
            if swaps_axes:
                x, y = y, x
                state[STRETCH, department] *= -1
            state[0, department] = middle_x + x
            state[1, department] = middle_y + y


@borrowing
def _disturb(problem: ScaledProblem, state: np.ndarray, rng: np.random.Generator) -> None:
    """Make one random change. The fixed departments then return to their places."""
    count = state.shape[1]
    one = _pick(rng, count)
    other = (one + 1 + _pick(rng, count - 1)) % count
    for _ in range(_pick(rng, MOST_DRAWS)):
        rival = (one + 1 + _pick(rng, count - 1)) % count
        if _distance(state, one, rival) < _distance(state, one, other):
            other = rival

    move = rng.random()
    if move < SWAPS:
        _swap(problem, state, one, other, _pick(rng, 2))
    elif move < SWAPS + RELOCATIONS:
        _relocate(problem, state, one, other, rng)
    elif move < SWAPS + RELOCATIONS + INTO_HOLES:
        _move_into_hole(problem, state, one, rng)
    elif move < SWAPS + RELOCATIONS + INTO_HOLES + RESHAPINGS:
        state[STRETCH, one] = _random_stretch(problem, one, rng)
    else:
        _reflect_window(state, one, other, rng)

    boxes = problem.fixed_boxes
    for department in range(count):
        if problem.is_fixed[department]:
            state[0, department] = boxes[department, 0]
            state[1, department] = boxes[department, 1]
            state[STRETCH, department] = (boxes[department, 2] - boxes[department, 3]) / 2


@borrowing
def hop(
    problem: ScaledProblem,
    evaluations: int,
    hottest: float,
    coldest: float,
    state: np.ndarray,
    trial: np.ndarray,
    best: np.ndarray,
    work: SettlingArrays,
    rng: np.random.Generator,
    stop: np.ndarray,
) -> float:
    """Hop from the state while the temperature falls, and leave the best state in `best`.

    The run ends after so many evaluations of the energy, or once `stop[0]` is set. Returns the
    estimated cost of the best state.
    """
    _descend(problem, state, Stage(FIRM.stiffness, FIRM.rounding, RIGID.steps), np.inf, work)
    cost = _descend(problem, state, HARD, np.inf, work)
    _assign(best, 1.0, state)
    best_cost = _descend(problem, best, RIGID, np.inf, work)
    cost_to_beat = cost  # that of the best state, before its rigid stage

    while work.evaluations[0] < evaluations and not stop[0]:
        temperature = hottest * (coldest / hottest) ** (work.evaluations[0] / evaluations)
        limit = cost - temperature * math.log(1 - rng.random())
        _assign(trial, 1.0, state)
        _disturb(problem, trial, rng)
        stiffness = SOFT.stiffness * SOFT_SPREAD ** (2 * rng.random() - 1)
        _descend(problem, trial, Stage(stiffness, SOFT.rounding, SOFT.steps), limit, work)
        # A stiffer stage seldom lowers the estimate by much.
        if _descend(problem, trial, FIRM, limit, work) > limit + 1:
            continue
        new_cost = _descend(problem, trial, HARD, limit, work)
        if new_cost > limit:
            continue
        cost = new_cost
        _assign(state, 1.0, trial)
        if cost < cost_to_beat:
            rigid_cost = _descend(problem, trial, RIGID, best_cost, work)
            if rigid_cost < best_cost:
                best_cost = rigid_cost
                cost_to_beat = cost
                _assign(best, 1.0, trial)
    return best_cost
