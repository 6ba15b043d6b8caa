"""The whole Pareto front of a small problem."""

import math
from functools import lru_cache
from itertools import permutations

import numpy as np

from layoutlab.core.budget import Budget
from layoutlab.core.jit import compiled
from layoutlab.core.units import tolerance
from layoutlab.dynamic.front import PLAN, Result, as_front, padded, pair_sums
from layoutlab.dynamic.problem import Problem
from layoutlab.dynamic.solvers.dynamic_programme import add_scores, best_plans

MAX_LOCATIONS = 9
MAX_STATES = 70_000_000  # (period, layout, closeness so far), 8 bytes each
BLOCK = 16 * math.factorial(8)  # states shifted at a time, which bounds the working memory


@lru_cache(maxsize=2)
def _lattice(count: int) -> tuple[np.ndarray, dict[tuple[int, int], np.ndarray]]:
    """All layouts, and `forget[k, i]`: where a placement of k departments goes without its i-th."""
    layouts = np.array(list(permutations(range(count))), dtype=PLAN)
    placements = [layouts[:: math.factorial(count - k), :k] for k in range(count + 1)]

    def code(rows: np.ndarray) -> np.ndarray:
        return rows @ count ** np.arange(rows.shape[1])[::-1]

    forget = {
        (k, i): np.searchsorted(code(placements[k - 1]), code(np.delete(placements[k], i, axis=1)))
        for k in range(1, count + 1)
        for i in range(k)
    }
    return layouts, forget


@compiled
def _lower(
    target: np.ndarray, to: np.ndarray, source: np.ndarray, of: np.ndarray, price: float
) -> None:
    for k in range(len(to)):
        i, j = to[k], of[k]
        for level in range(target.shape[1]):
            cost = source[j, level] + price
            target[i, level] = cost if cost < target[i, level] else target[i, level]


def _shift(table: np.ndarray, prices: tuple[float, ...], first: int, count: int) -> np.ndarray:
    """The cheapest way to arrive at each placement, paying for the departments that move.

    Comparing all pairs of layouts takes (n!)² steps. Instead pay for one department, forget
    where it was, and recurse, so that each set of moved departments is visited once.
    """
    arrived, every = table.copy(), np.arange(len(table))
    for i in range(first, len(prices)):
        forget = _lattice(count)[1][len(prices), i]
        freed = np.full((math.perm(count, len(prices) - 1), table.shape[1]), np.inf)
        _lower(freed, forget, table, every, prices[i])
        _lower(arrived, every, _shift(freed, prices[:i] + prices[i + 1 :], i, count), forget, 0.0)
    return arrived


def _scores(problem: Problem) -> np.ndarray:
    layouts = _lattice(problem.locations)[0]
    scores = pair_sums(layouts, problem.chart, problem.adjacency)
    if not np.array_equal(scores, scores.round()):  # count them in steps that noise cannot cross
        scores = scores / tolerance(np.abs(scores).max())
    return np.rint(scores).astype(np.int64)


def states(problem: Problem) -> float:
    """The size of the exact method's tables; infinite if they are past its limit."""
    layouts = math.factorial(min(problem.locations, MAX_LOCATIONS + 1))
    if problem.locations > MAX_LOCATIONS or layouts * problem.periods > MAX_STATES:
        return math.inf
    problem = padded(problem)
    # Scores are whole numbers, and their sums must fit in 64 bits.
    if np.abs(np.asarray(problem.chart)).sum() * np.max(np.asarray(problem.adjacency)) > 1e16:
        return math.inf
    scores, levels, total = np.unique(_scores(problem)), np.zeros(1, dtype=np.int64), 0
    for _ in range(problem.periods):
        if total + max(len(levels), len(scores)) * layouts > MAX_STATES:
            return math.inf
        levels = add_scores(levels, scores)
        total += len(levels) * layouts
    return total if total <= MAX_STATES else math.inf


def exact_front(problem: Problem, budget: Budget | None = None) -> Result | None:
    """The Pareto front of a problem with finite `states`, or None if the budget ends first."""
    problem, count, clock = padded(problem), problem.locations, budget or Budget()

    def shift(_: int, table: np.ndarray) -> np.ndarray:
        arrived, levels = table.copy(), max(16, BLOCK // len(table))
        for start in range(0, table.shape[1], levels):
            if not clock.spent:
                block = np.s_[:, start : start + levels]
                arrived[block] = _shift(table[block].copy(), tuple(problem.shift_costs), 0, count)
        return arrived

    pools, scores = [_lattice(count)[0]] * problem.periods, [_scores(problem)] * problem.periods
    plans = best_plans(problem, pools, scores, shift, clock)
    if plans is None or clock.spent:  # a shift may have been cut short
        return None
    return as_front(problem, plans, exact=True, method="dynamic programming")
