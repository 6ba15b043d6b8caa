"""The whole Pareto front of a small problem, by dynamic programming over all layouts.

`dynamic_programme.py` does the work. This module gives it every possible layout, and a fast step
from one period to the next. With n locations, comparing all pairs of layouts would take (n!)²
steps. But the shifting cost depends only on which departments move, and not on where they come
from. So the step pays for a department, forgets where that department was, and goes on with the
much smaller table of the others.

A placement gives locations to only some of the departments. The placements of one size are
numbered in lexicographic order, and those numbers are the rows of a table.
"""

import math
from functools import lru_cache
from itertools import permutations
from typing import NamedTuple

import numpy as np

from layoutlab.core.budget import Budget
from layoutlab.core.jit import compiled
from layoutlab.core.units import tolerance
from layoutlab.papers.dynamic.front import PLAN, Result, as_front, padded, pair_sums
from layoutlab.papers.dynamic.problem import Problem
from layoutlab.planner.dynamic.solvers.dynamic_programme import best_plans, next_levels

MAX_LOCATIONS = 9
MAX_STATES = 70_000_000  # a state is (period, layout, closeness so far), and takes 8 bytes
MAX_SCORE = 1e16  # of one layout, so that the sum over all periods fits in 64 bits

# A table is shifted in blocks of columns, which bounds the working memory.
MIN_BLOCK_COLUMNS = 16
BLOCK_STATES = MIN_BLOCK_COLUMNS * math.factorial(8)


class _Placements(NamedTuple):
    """All layouts for one number of locations, and how the smaller placements are linked."""

    layouts: np.ndarray  # [layout, department]
    # `without[size, index]` has an entry for each placement of that size: the number of the
    # placement that is left when the department at that index is forgotten.
    without: dict[tuple[int, int], np.ndarray]


def exact_front(problem: Problem, budget: Budget | None = None) -> Result | None:
    """The Pareto front, or None if the budget ends first. `count_states` must be finite."""
    problem = padded(problem)
    clock = budget or Budget()
    shift_costs = tuple(problem.shift_costs)

    def shift(_period: int, table: np.ndarray) -> np.ndarray:
        arrival_costs = table.copy()
        width = max(MIN_BLOCK_COLUMNS, BLOCK_STATES // len(table))
        for start in range(0, table.shape[1], width):
            if clock.spent:
                break
            columns = slice(start, start + width)
            block = table[:, columns].copy()
            arrival_costs[:, columns] = _arrival_costs(block, shift_costs, 0, problem.locations)
        return arrival_costs

    pools = [_placements(problem.locations).layouts] * problem.periods
    scores = [_whole_scores(problem)] * problem.periods
    plans = best_plans(problem, pools, scores, shift, clock)
    if plans is None or clock.spent:  # the last shift may have been cut short
        return None
    return as_front(problem, plans, exact=True, method="dynamic programming")


def count_states(problem: Problem) -> float:
    """The number of entries in the exact method's tables, or infinity if it is past the limit."""
    if problem.locations > MAX_LOCATIONS:
        return math.inf
    layouts = math.factorial(problem.locations)
    if layouts * problem.periods > MAX_STATES:
        return math.inf

    problem = padded(problem)
    score_bound = np.abs(np.asarray(problem.chart)).sum() * np.max(np.asarray(problem.adjacency))
    if score_bound > MAX_SCORE:
        return math.inf

    scores = np.unique(_whole_scores(problem))
    levels = np.zeros(1, dtype=np.int64)
    total = 0
    for _ in range(problem.periods):
        # Give up early if possible, because listing the next levels can itself take much memory.
        fewest_next_levels = max(len(levels), len(scores))
        if total + fewest_next_levels * layouts > MAX_STATES:
            return math.inf
        levels = next_levels(levels, scores)
        total += len(levels) * layouts
    return total if total <= MAX_STATES else math.inf


def _whole_scores(problem: Problem) -> np.ndarray:
    """The closeness of every layout of a padded problem, as a whole number."""
    layouts = _placements(problem.locations).layouts
    scores = pair_sums(layouts, problem.chart, problem.adjacency)
    if not np.array_equal(scores, scores.round()):
        # Fractions are counted in tiny steps, which are still larger than rounding errors.
        scores = scores / tolerance(np.abs(scores).max())
    return np.rint(scores).astype(np.int64)


@lru_cache(maxsize=2)
def _placements(locations: int) -> _Placements:
    layouts = np.array(list(permutations(range(locations))), dtype=PLAN)

    def of_size(size: int) -> np.ndarray:
        """All placements of that size. Layouts that begin alike follow each other."""
        completions = math.factorial(locations - size)
        return layouts[::completions, :size]

    def sort_keys(placements: np.ndarray) -> np.ndarray:
        """Each placement read as the digits of one number, which keeps their order."""
        digit_values = locations ** np.arange(placements.shape[1])[::-1]
        return placements @ digit_values

    without = {}
    for size in range(1, locations + 1):
        smaller_keys = sort_keys(of_size(size - 1))
        for index in range(size):
            remainders = np.delete(of_size(size), index, axis=1)
            without[size, index] = np.searchsorted(smaller_keys, sort_keys(remainders))
    return _Placements(layouts, without)


def _arrival_costs(
    table: np.ndarray, shift_costs: tuple[float, ...], first_movable: int, locations: int
) -> np.ndarray:
    """The least cost of arriving at each placement, if the departments that move are paid for.

    `table` is [placement, level], and `shift_costs` are those of the departments that it places.
    Only those from the index `first_movable` on may move, so that the recursion visits each set of
    moving departments once.
    """
    size = len(shift_costs)
    every_row = np.arange(len(table))
    least = table.copy()  # if nothing moves
    for index in range(first_movable, size):
        smaller_rows = _placements(locations).without[size, index]

        # Pay for this department, and forget where it was.
        smaller = np.full((math.perm(locations, size - 1), table.shape[1]), np.inf)
        _keep_cheaper(smaller, smaller_rows, table, every_row, shift_costs[index])

        # Let later departments move too. Then this one may take any location that is free.
        other_costs = shift_costs[:index] + shift_costs[index + 1 :]
        smaller = _arrival_costs(smaller, other_costs, index, locations)
        _keep_cheaper(least, every_row, smaller, smaller_rows, 0.0)
    return least


@compiled
def _keep_cheaper(
    target: np.ndarray,
    target_rows: np.ndarray,
    source: np.ndarray,
    source_rows: np.ndarray,
    extra_cost: float,
) -> None:
    """Lower each target row to its source row plus the extra cost, wherever that is less."""
    for pair in range(len(target_rows)):
        target_row = target_rows[pair]
        source_row = source_rows[pair]
        for level in range(target.shape[1]):
            old_cost = target[target_row, level]
            new_cost = source[source_row, level] + extra_cost
            target[target_row, level] = new_cost if new_cost < old_cost else old_cost
