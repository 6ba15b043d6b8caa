"""Simulated annealing over slicing trees.

A **slicing layout** cuts a region in two, cuts each part in two again, and so on until every
department has a cell. A binary tree describes it: a leaf is a department, and an inner node is a
cut. Each cut divides its rectangle in proportion to the areas on its two sides. So every tree fills
the region without overlap, and only the cells' shapes can be wrong. A cell that is too narrow costs
a penalty, whose price rises while the walk stays infeasible and falls while it does not.

A tree is an array of **tokens** in prefix order: a cut, its first subtree, and then its second. A
token is a department's index or one of the two cuts. So a subtree is a slice of the array, and
every move is a copy of a few slices.

Straight cuts cannot make a **pinwheel**, in which four parts wind around a fifth. Yet on a full
floor that may be the best layout. So a cut may be **twisted**. If the three cuts around it lie as
on the left, where the twisted one parts E from D, then the five parts lie as on the right. So do
the mirror images. Anywhere else, a twisted cut turns back into a plain one.

    +-----+-----+      +-------+---+
    |  A  |  B  |      |   A   |   |
    +---+-+-----+      +---+---+ B |
    |   |   E   |      |   | E |   |
    | C +-------+      | C +---+---+
    |   |   D   |      |   |   D   |
    +---+-------+      +---+-------+

Source: Wong and Liu, "A new algorithm for floorplan design" (1986), anneal over slicing trees.
"""

import math
from typing import NamedTuple

import numpy as np

from layoutlab.core.jit import borrowing, kernel_only
from layoutlab.planner.blocks.solvers.scaling import ScaledProblem

SIDE_BY_SIDE = -1  # a cut whose first subtree lies to the left of the second
STACKED = -2  # a cut whose first subtree lies below the second
TWIST = -2  # is added to a cut's token
NO_POSITION = -1
IN_PINWHEEL = -1.0  # in place of the length of a cut's rectangle, if a pinwheel has replaced it

ROUNDING = 1e-10  # a cell that is too narrow by less than this is wide enough
WALL_LENGTH = 2e-3  # the least shared wall that earns a reward

STAGE = 256  # the moves between two changes of the temperature and of the penalty's price
QUENCH = 0.97  # after this share of a run, the temperature is 0
FIRST_PRICE = 3.0  # of a cell that is too narrow by one unit of length
PRICE_RANGE = (0.01, 1e4)

# The shares of the moves. The rest change one cut, or reflect a subtree.
SWAPS = 0.4
REGRAFTS = 0.45
LOCAL_SHARE = 0.5  # of the moves, which stay within a few positions of the array
LOCAL_REACH = 6

LEFT_TO_RIGHT, TOP_TO_BOTTOM, ACROSS_DIAGONAL = range(3)  # the ways to reflect


class TreeArrays(NamedTuple):
    """A tree, and the arrays that evaluating it fills.

    Attributes:
        tokens: The tree.
        spans: For each position, how many tokens its subtree has.
        areas: For each position, the area of its subtree's departments.
        rooms: For each position, the left, bottom, length and width of its subtree's rectangle.
        cells: For each department, its cell as a box.
    """

    tokens: np.ndarray
    spans: np.ndarray
    areas: np.ndarray
    rooms: np.ndarray
    cells: np.ndarray


class Cooling(NamedTuple):
    """One run: how many moves it tries, and its first and last temperature.

    `twists` is the share of the draws that try to twist a cut, or to make it plain again.
    """

    moves: int
    hottest: float
    coldest: float
    twists: float = 0.0


def tree_arrays(tokens: np.ndarray) -> TreeArrays:
    """The arrays for a copy of this tree."""
    count = len(tokens)
    return TreeArrays(
        tokens=tokens.astype(np.int32),
        spans=np.zeros(count, np.int32),
        areas=np.zeros(count),
        rooms=np.zeros((count, 4)),
        cells=np.zeros(((count + 1) // 2, 4)),
    )


@kernel_only
def _lay_out(problem: ScaledProblem, region: np.ndarray, tree: TreeArrays) -> float:
    """Compute the tree's cells. Returns by how much they miss the limits, or 0 if feasible."""
    tokens, spans, areas, rooms, cells = tree
    has_twist = False
    for position in range(len(tokens) - 1, -1, -1):
        token = tokens[position]
        if token >= 0:
            spans[position] = 1
            areas[position] = problem.areas[token]
        else:
            first, second = _children(tree, position)
            spans[position] = 1 + spans[first] + spans[second]
            areas[position] = areas[first] + areas[second]
            has_twist |= _is_twisted(token)

    violation = 0.0
    _set_room(rooms, 0, 0.0, 0.0, region[0], region[1])
    for position in range(len(tokens)):
        token = tokens[position]
        left, bottom = rooms[position, 0], rooms[position, 1]
        length, width = rooms[position, 2], rooms[position, 3]
        if token >= 0:
            _set_room(cells, token, left + length / 2, bottom + width / 2, length, width)
            violation += _shortfall(problem, cells, token)
            continue
        if has_twist:
            if length == IN_PINWHEEL:
                continue
            token = _plain(token)
            tokens[position] = token
            twisted = _twist_below(tree, position)
            if twisted != NO_POSITION:
                _lay_out_pinwheel(tree, position, twisted)
                continue
        first, second = _children(tree, position)
        share = areas[first] / areas[position]
        if token == SIDE_BY_SIDE:
            part = share * length
            _set_room(rooms, first, left, bottom, part, width)
            _set_room(rooms, second, left + part, bottom, length - part, width)
        else:
            part = share * width
            _set_room(rooms, first, left, bottom, length, part)
            _set_room(rooms, second, left, bottom + part, length, width - part)
    return violation


@kernel_only
def _set_room(rooms: np.ndarray, row: int, x: float, y: float, length: float, width: float) -> None:
    rooms[row, 0] = x
    rooms[row, 1] = y
    rooms[row, 2] = length
    rooms[row, 3] = width


@kernel_only
def _is_twisted(cut: int) -> bool:
    return cut < STACKED


@kernel_only
def _plain(cut: int) -> int:
    return cut - TWIST if _is_twisted(cut) else cut


@kernel_only
def _children(tree: TreeArrays, position: int, second_leads: bool = False) -> tuple[int, int]:
    first = position + 1
    second = first + tree.spans[first]
    return (second, first) if second_leads else (first, second)


@kernel_only
def _twist_below(tree: TreeArrays, top: int) -> int:
    """The position of a twisted cut that makes a pinwheel with the cut at `top`, if any."""
    cut = tree.tokens[top]
    first, second = _children(tree, top)
    crosswise = _other_cut(cut)
    if _plain(tree.tokens[first]) != crosswise or _plain(tree.tokens[second]) != crosswise:
        return NO_POSITION
    for grandchild in _children(tree, first) + _children(tree, second):
        if tree.tokens[grandchild] == cut + TWIST:
            return grandchild
    return NO_POSITION


@kernel_only
def _lay_out_pinwheel(tree: TreeArrays, top: int, twisted: int) -> None:
    """Give the five parts their rectangles. The letters are those of the picture above."""
    is_upside_down = twisted > _children(tree, top)[1]
    lower, upper = _children(tree, top, is_upside_down)
    is_mirrored = twisted == lower + 1
    part_a, part_b = _children(tree, upper, is_mirrored)
    part_c, _ = _children(tree, lower, is_mirrored)
    part_d, part_e = _children(tree, twisted, is_upside_down)
    for position in (lower, upper, twisted):
        tree.rooms[position, 2] = IN_PINWHEEL

    # In a unit square, the areas of A to D fix the four sides of E. Taking out three of the sides
    # leaves a quadratic equation for the fourth. Its smaller root would wind the other way.
    a = tree.areas[part_a] / tree.areas[top]
    b = tree.areas[part_b] / tree.areas[top]
    c = tree.areas[part_c] / tree.areas[top]
    d = tree.areas[part_d] / tree.areas[top]
    quadratic = 1 - b - d
    linear = (1 - a) * (1 - d) + c - b * (1 + c)
    constant = c * (1 - a - b)
    high = (linear + math.sqrt(max(linear**2 - 4 * quadratic * constant, 0.0))) / (2 * quadratic)
    left = c / high
    right = a / (1 - high)
    low = d / (1 - left)

    flips = (is_mirrored, is_upside_down)
    _set_part(tree, top, part_a, (0.0, right), (high, 1.0), flips)
    _set_part(tree, top, part_b, (right, 1.0), (low, 1.0), flips)
    _set_part(tree, top, part_c, (0.0, left), (0.0, high), flips)
    _set_part(tree, top, part_d, (left, 1.0), (0.0, low), flips)
    _set_part(tree, top, part_e, (left, right), (low, high), flips)


@kernel_only
def _set_part(
    tree: TreeArrays,
    top: int,
    part: int,
    across: tuple[float, float],
    upwards: tuple[float, float],
    flips: tuple[bool, bool],
) -> None:
    """Give a part of a pinwheel its rectangle, from its ends in the picture's unit square."""
    upward_axis = 1 if tree.tokens[top] == STACKED else 0
    for axis, (start, end), is_flipped in zip(
        (1 - upward_axis, upward_axis), (across, upwards), flips
    ):
        side = tree.rooms[top, axis + 2]
        tree.rooms[part, axis] = tree.rooms[top, axis] + side * (1 - end if is_flipped else start)
        tree.rooms[part, axis + 2] = side * (end - start)


@kernel_only
def _shortfall(problem: ScaledProblem, cells: np.ndarray, department: int) -> float:
    """How much too narrow a cell is, or how far a fixed department sticks out of its cell."""
    if not problem.is_fixed[department]:
        short_side = min(cells[department, 2], cells[department, 3])
        least_side = problem.least_sides[department]
        # The last factor makes a sliver dear. Else a department with much traffic would become one.
        return max(least_side - short_side - ROUNDING, 0.0) * least_side / short_side
    shortfall = 0.0
    for axis in range(2):
        offset = abs(problem.fixed_boxes[department, axis] - cells[department, axis])
        room = (cells[department, axis + 2] - problem.fixed_boxes[department, axis + 2]) / 2
        shortfall += max(offset - room - ROUNDING, 0.0)
    return shortfall


@kernel_only
def _cost(problem: ScaledProblem, cells: np.ndarray) -> float:
    """The handling cost of the cells, minus the rewards for shared walls."""
    cost = 0.0
    for link in range(len(problem.weights)):
        one = problem.firsts[link]
        other = problem.seconds[link]
        along_x = abs(cells[one, 0] - cells[other, 0])
        along_y = abs(cells[one, 1] - cells[other, 1])
        if problem.is_euclidean:
            cost += problem.weights[link] * math.sqrt(along_x**2 + along_y**2)
        else:
            cost += problem.weights[link] * (along_x + along_y)
        if problem.has_rewards:
            gap_x = along_x - (cells[one, 2] + cells[other, 2]) / 2
            gap_y = along_y - (cells[one, 3] + cells[other, 3]) / 2
            if max(gap_x, gap_y) < ROUNDING and min(gap_x, gap_y) < -WALL_LENGTH:
                cost -= problem.rewards[link]
    return cost


@kernel_only
def _pick(rng: np.random.Generator, count: int) -> int:
    return int(rng.random() * count)


@kernel_only
def _copy(source: np.ndarray, start: int, end: int, target: np.ndarray, at: int) -> int:
    """Copy a slice of tokens to a position of the target. Returns the position after them."""
    for position in range(start, end):
        target[at] = source[position]
        at += 1
    return at


@kernel_only
def _swap_subtrees(tree: TreeArrays, one: int, other: int, target: np.ndarray) -> bool:
    """Exchange two subtrees. Returns False if one holds the other."""
    early = min(one, other)
    late = max(one, other)
    early_end = early + tree.spans[early]
    late_end = late + tree.spans[late]
    if late < early_end:
        return False
    at = _copy(tree.tokens, late, late_end, target, early)
    at = _copy(tree.tokens, early_end, late, target, at)
    _copy(tree.tokens, early, early_end, target, at)
    return True


@kernel_only
def _regraft(
    tree: TreeArrays, moved: int, host: int, cut: int, goes_first: bool, target: np.ndarray
) -> bool:
    """Take out a subtree, and put it beside another with a new cut. Returns whether it can be."""
    moved_end = moved + tree.spans[moved]
    if moved == 0 or moved <= host < moved_end:
        return False
    parent = moved - 1
    while parent + tree.spans[parent] < moved_end:
        parent -= 1

    host_end = host + tree.spans[host]
    at = 0
    for position in range(len(target)):
        if position == host:
            target[at] = cut
            at += 1
            if goes_first:
                at = _copy(tree.tokens, moved, moved_end, target, at)
        if position != parent and not moved <= position < moved_end:
            target[at] = tree.tokens[position]
            at += 1
        if position == host_end - 1 and not goes_first:
            at = _copy(tree.tokens, moved, moved_end, target, at)
    return True


@kernel_only
def _reflect(tree: TreeArrays, top: int, way: int, trial: TreeArrays) -> None:
    """Write the subtree at `top` into the trial, reflected in one of the three ways."""
    new_position = trial.spans  # borrowed: evaluating the trial fills it afresh
    new_position[top] = top
    for position in range(top, top + tree.spans[top]):
        token = tree.tokens[position]
        at = new_position[position]
        trial.tokens[at] = token
        if token >= 0:
            continue
        reversing_way = LEFT_TO_RIGHT if _plain(token) == SIDE_BY_SIDE else TOP_TO_BOTTOM
        first, second = _children(tree, position, way == reversing_way)
        new_position[first] = at + 1
        new_position[second] = at + 1 + tree.spans[first]
        if way == ACROSS_DIAGONAL:
            trial.tokens[at] = _other_cut(token)


@kernel_only
def _other_cut(cut: int) -> int:
    """The cut at a right angle to this one. It is twisted if this one is."""
    return cut - 1 if _plain(cut) == SIDE_BY_SIDE else cut + 1


@kernel_only
def _twist(tree: TreeArrays, position: int, trial: TreeArrays) -> bool:
    """Twist a cut, or make it plain again. Returns False if that would change nothing."""
    token = tree.tokens[position]
    if token >= 0:
        return False
    if _is_twisted(token):
        trial.tokens[position] = _plain(token)
        return True
    trial.tokens[position] = token + TWIST
    twisted_tree = TreeArrays(trial.tokens, tree.spans, tree.areas, tree.rooms, tree.cells)
    for top in range(position):
        if tree.tokens[top] == token and _twist_below(twisted_tree, top) == position:
            return True
    return False


@kernel_only
def _propose(tree: TreeArrays, trial: TreeArrays, twists: float, rng: np.random.Generator) -> bool:
    """Write a random neighbour of the tree into the trial. Returns False if the draw gave none."""
    count = len(tree.tokens)
    _copy(tree.tokens, 0, count, trial.tokens, 0)
    one = _pick(rng, count)
    if twists and rng.random() < twists:
        return _twist(tree, one, trial)

    # Positions that are close in the array are close on the floor, and make gentler moves.
    if rng.random() < LOCAL_SHARE:
        other = one + _pick(rng, 2 * LOCAL_REACH + 1) - LOCAL_REACH
        if not 0 <= other < count:
            return False
    else:
        other = _pick(rng, count)

    move = rng.random()
    if move < SWAPS:
        return _swap_subtrees(tree, one, other, trial.tokens)
    if move < SWAPS + REGRAFTS:
        cut = SIDE_BY_SIDE if rng.random() < 0.5 else STACKED
        return _regraft(tree, one, other, cut, rng.random() < 0.5, trial.tokens)
    if tree.tokens[one] >= 0:
        return False
    if rng.random() < 0.25:
        trial.tokens[one] = _other_cut(tree.tokens[one])
    else:
        _reflect(tree, one, _pick(rng, 3), trial)
    return True


@borrowing
def anneal(
    problem: ScaledProblem,
    region: np.ndarray,
    cooling: Cooling,
    tree: TreeArrays,
    trial: TreeArrays,
    best: TreeArrays,
    rng: np.random.Generator,
    stop: np.ndarray,
) -> tuple[float, float]:
    """Anneal from the tree, and leave the best tree that was seen in `best`, with its cells.

    The best tree is the cheapest feasible one, or else the one that is nearest to feasible. The run
    ends early once `stop[0]` is set. Returns the best tree's cost and violation.
    """
    count = len(tree.tokens)
    violation = _lay_out(problem, region, tree)
    cost = _cost(problem, tree.cells)
    best_cost = cost
    best_violation = violation
    _copy(tree.tokens, 0, count, best.tokens, 0)

    stages = max(cooling.moves // STAGE, 1)
    price = FIRST_PRICE
    price_step = min(max(30 / stages, 0.005), 0.1)  # a short run must find its price sooner
    for stage in range(stages):
        if stop[0]:
            break
        progress = stage / stages
        temperature = cooling.hottest * (cooling.coldest / cooling.hottest) ** progress
        if progress > QUENCH:
            temperature = 0.0
        for _ in range(min(STAGE, cooling.moves)):
            while not _propose(tree, trial, cooling.twists, rng):
                pass
            limit = cost + price * violation - temperature * math.log(1 - rng.random())
            new_violation = _lay_out(problem, region, trial)
            # Most moves fail on shape alone. Skipping their cost loses only those rare ones that
            # would have cut it by a quarter.
            if price * new_violation > limit - cost + abs(cost) / 4:
                continue
            new_cost = _cost(problem, trial.cells)
            if (new_violation, new_cost) < (best_violation, best_cost):
                best_cost = new_cost
                best_violation = new_violation
                _copy(trial.tokens, 0, count, best.tokens, 0)
            if new_cost + price * new_violation <= limit:
                cost = new_cost
                violation = new_violation
                _copy(trial.tokens, 0, count, tree.tokens, 0)
                _copy(trial.spans, 0, count, tree.spans, 0)
        if violation > 0:
            price = min(price * (1 + price_step), PRICE_RANGE[1])
        else:
            price = max(price / (1 + 4 * price_step), PRICE_RANGE[0])

    _lay_out(problem, region, best)
    return best_cost, best_violation


@borrowing
def exchange(
    problem: ScaledProblem, region: np.ndarray, tree: TreeArrays, stop: np.ndarray
) -> tuple[float, float, int]:
    """Make the best exchange of two departments, until none helps. The cuts stay as they are.

    Feasibility counts first, and then cost. Returns the cost, the violation and the number of
    exchanges that were tried.
    """
    tokens = tree.tokens
    violation = _lay_out(problem, region, tree)
    cost = _cost(problem, tree.cells)
    tried = 0
    while not stop[0]:
        best_pair = (0, 0)
        for one in range(len(tokens)):
            for other in range(one):
                if tokens[one] < 0 or tokens[other] < 0:
                    continue
                tried += 1
                tokens[one], tokens[other] = tokens[other], tokens[one]
                new_violation = _lay_out(problem, region, tree)
                if new_violation <= violation:
                    new_cost = _cost(problem, tree.cells)
                    if (new_violation, new_cost) < (violation, cost):
                        violation = new_violation
                        cost = new_cost
                        best_pair = (one, other)
                tokens[one], tokens[other] = tokens[other], tokens[one]
        one, other = best_pair
        if one == other:
            break
        tokens[one], tokens[other] = tokens[other], tokens[one]
    _lay_out(problem, region, tree)
    return cost, violation, tried
