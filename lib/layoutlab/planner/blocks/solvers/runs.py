"""The kinds of run that the search makes. Each is one job for one core, and gives one layout.

The length of a run is counted in **moves**. One move is one trial of a slicing tree, and other
work is converted to that unit. So a run gives the same layout however fast the machine is.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from layoutlab.core.budget import Budget
from layoutlab.planner.blocks.solvers import hopping, slicing
from layoutlab.planner.blocks.solvers.finishing import finish, with_exact_areas
from layoutlab.planner.blocks.solvers.scaling import ScaledProblem, objective, spare_share

MOVES_PER_EVALUATION = 4  # computing the energy of soft rectangles takes about so many moves
START_SHARE = 0.1  # of a hopping run, which goes into the slicing layout that it starts from
MOST_INFLATION = 1.2  # a slicing layout's region is at most this many times the departments' area
TIGHT = 0.02  # with a smaller share of spare floor, hopping has too little room to do much
TWISTS = 0.5  # of the draws on a tight floor. Few cuts can be twisted, so most are drawn again.
MOST_FOR_TWISTS = 40  # departments
NO_ROOM = 1e-5  # with a smaller share of spare floor, a slicing layout cannot be improved

# The first and the last temperature of each kind of run.
SLICING_TEMPERATURES = (0.5, 0.1)
REHEATED_TEMPERATURES = (0.3, 0.1)
HOPPING_TEMPERATURES = (0.15, 0.02)
USUAL_LINKS = 10  # with more links for each department, the temperatures are lowered


class Tree(NamedTuple):
    """A slicing tree, and the length and width of the region that it divides."""

    tokens: np.ndarray
    region: np.ndarray


class FoundLayout(NamedTuple):
    """What a run found.

    Attributes:
        value: The objective. It is infinite if the boxes are not feasible.
        boxes: The layout.
        tree: The slicing tree that the layout came from, or None after basin hopping.
        violation: By how much that tree's cells miss the limits.
        cells: Those cells.
    """

    value: float
    boxes: np.ndarray
    tree: Tree | None = None
    violation: float = math.inf
    cells: np.ndarray | None = None


class BlockRun(NamedTuple):
    """What a run is given. `stop[0]` is set when the compiled code should end early."""

    problem: ScaledProblem
    moves: int
    rng: np.random.Generator
    budget: Budget
    stop: np.ndarray


def slice_afresh(run: BlockRun) -> FoundLayout:
    """Anneal a random slicing tree."""
    return _finished(run, _annealed_afresh(run, run.moves))


def slice_again(run: BlockRun, parent: FoundLayout) -> FoundLayout:
    """Anneal a good tree again, from a lower temperature."""
    assert parent.tree is not None
    hottest, coldest = np.multiply(REHEATED_TEMPERATURES, _temperature_factor(run.problem))
    cooling = slicing.Cooling(run.moves, hottest, coldest, _twists(run.problem))
    return _finished(run, _annealed(run, parent.tree, cooling))


def hop_afresh(run: BlockRun) -> FoundLayout:
    """Anneal a random slicing tree briefly, and then let its departments move freely."""
    start = _annealed_afresh(run, int(START_SHARE * run.moves) + 1)
    return min(start, hop_again(run, start), key=lambda found: found.value)


def hop_again(run: BlockRun, parent: FoundLayout) -> FoundLayout:
    """Let the departments of a layout move freely."""
    problem = run.problem
    state = hopping.to_state(parent.boxes)
    trial = state.copy()
    best = state.copy()
    work = hopping.settling_arrays(len(problem.areas))
    evaluations = run.moves // MOVES_PER_EVALUATION
    hottest, coldest = np.multiply(HOPPING_TEMPERATURES, _temperature_factor(problem))
    hopping.hop(problem, evaluations, hottest, coldest, state, trial, best, work, run.rng, run.stop)
    boxes = finish(problem, hopping.to_boxes(problem, best), run.budget)
    return FoundLayout(objective(problem, boxes), boxes)


def exchange_afresh(run: BlockRun) -> FoundLayout:
    """Set the departments in random bays and exchange pairs, again and again. Keep the best."""
    problem = run.problem
    count = len(problem.areas)
    outcomes: list[tuple[float, float, slicing.TreeArrays, np.ndarray]] = []
    moves = 0
    while not outcomes or (moves < run.moves and not run.stop[0]):
        bay_count = run.rng.integers(1, min(2 * math.isqrt(count), count) + 1)
        ends = np.sort(run.rng.choice(np.arange(1, count), bay_count - 1, replace=False))
        inner_cut, outer_cut = run.rng.permutation([slicing.SIDE_BY_SIDE, slicing.STACKED])
        bays = np.split(run.rng.permutation(count), ends)
        bay_trees = [_joined([[department] for department in bay], inner_cut) for bay in bays]
        work = slicing.tree_arrays(np.array(_joined(bay_trees, outer_cut)))
        region = _random_region(run)
        cost, violation, tried = slicing.exchange(problem, region, work, run.stop)
        moves += tried + 1
        outcomes.append((violation, cost, work, region))
    violation, _, work, region = min(outcomes, key=lambda outcome: outcome[:2])
    return _found(problem, work, region, violation)


def _joined(subtrees: Sequence[list[int]], cut: int) -> list[int]:
    """The tokens of a tree that sets these subtrees in a line."""
    tokens = []
    for subtree in subtrees[:-1]:
        tokens += [cut, *subtree]
    return tokens + subtrees[-1]


def _random_tree(run: BlockRun) -> Tree:
    def tokens_for(departments: np.ndarray) -> list[int]:
        if len(departments) == 1:
            return [departments[0]]
        halves = [tokens_for(half) for half in np.array_split(departments, 2)]
        return _joined(halves, run.rng.choice([slicing.SIDE_BY_SIDE, slicing.STACKED]))

    order = run.rng.permutation(len(run.problem.areas))
    return Tree(np.array(tokens_for(order)), _random_region(run))


def _random_region(run: BlockRun) -> np.ndarray:
    """The part of the floor for a slicing layout: roughly square, with a little room to spare.

    Cells that are larger than their departments allow more shapes. But they share no walls, so a
    problem with rewards mostly gets a region without spare room.
    """
    problem = run.problem
    inflation = run.rng.uniform(1, MOST_INFLATION)
    if run.rng.random() < (0.8 if problem.has_rewards else 0.3):
        inflation = 1
    area = inflation * problem.areas.sum()
    if problem.is_fixed.any() or area >= problem.floor.prod() * (1 - NO_ROOM):
        return problem.floor
    length = math.sqrt(area) * run.rng.lognormal(0, 0.15)
    length = min(max(length, area / problem.floor[1]), problem.floor[0])
    return np.array([length, area / length])


def _temperature_factor(problem: ScaledProblem) -> float:
    """Where a department has many links, a move changes the cost by less."""
    links_of_each = 2 * len(problem.pulls) / len(problem.areas)
    return USUAL_LINKS / max(links_of_each, USUAL_LINKS)


def _twists(problem: ScaledProblem) -> float:
    if spare_share(problem) >= TIGHT:  # there hopping finds the layouts that are not slicing ones
        return 0.0
    if len(problem.areas) > MOST_FOR_TWISTS:  # so large a search gains more from quicker moves
        return 0.0
    return TWISTS


def _annealed_afresh(run: BlockRun, moves: int) -> FoundLayout:
    # The start stays hot, as it must overcome the limits on shape, however small the costs are.
    hottest, coldest = SLICING_TEMPERATURES
    coldest *= _temperature_factor(run.problem)
    cooling = slicing.Cooling(moves, hottest, coldest, _twists(run.problem))
    return _annealed(run, _random_tree(run), cooling)


def _annealed(run: BlockRun, start: Tree, cooling: slicing.Cooling) -> FoundLayout:
    tree, trial, best = (slicing.tree_arrays(start.tokens) for _ in range(3))
    _, violation = slicing.anneal(
        run.problem, start.region, cooling, tree, trial, best, run.rng, run.stop
    )
    return _found(run.problem, best, start.region, violation)


def _found(
    problem: ScaledProblem, work: slicing.TreeArrays, region: np.ndarray, violation: float
) -> FoundLayout:
    boxes = with_exact_areas(problem, work.cells)
    return FoundLayout(
        objective(problem, boxes), boxes, Tree(work.tokens, region), violation, work.cells
    )


def _finished(run: BlockRun, found: FoundLayout) -> FoundLayout:
    if spare_share(run.problem) < NO_ROOM:
        return found
    boxes = finish(run.problem, found.boxes, run.budget)
    return found._replace(value=objective(run.problem, boxes), boxes=boxes)


def compile_kernels(problem: ScaledProblem) -> None:
    """Call each kernel once, with its flag for stopping set, so that numba compiles or loads it."""
    run = BlockRun(problem, 1, np.random.default_rng(0), Budget(0), stop=np.ones(1, bool))
    hop_afresh(run)
    exchange_afresh(run)
