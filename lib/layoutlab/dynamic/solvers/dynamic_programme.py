"""Dynamic programming over (layout, closeness so far).

Given a pool of layouts for each period, it finds every efficient way to pick one a period.
With all layouts in the pools that is the exact front; with a search's layouts it recombines them.
"""

from collections.abc import Callable, Sequence

import numpy as np

from layoutlab.core.budget import Budget
from layoutlab.core.jit import compiled
from layoutlab.dynamic.front import PLAN, nondominated, pair_sums
from layoutlab.dynamic.problem import Problem

# (period, cheapest cost by earlier layout and level) -> the same by next layout, moves paid
Shift = Callable[[int, np.ndarray], np.ndarray]


@compiled
def _moves(before: np.ndarray, after: np.ndarray, shift_costs: np.ndarray) -> float:
    total = 0.0
    for i in range(len(before)):
        total += shift_costs[i] * (before[i] != after[i])
    return total


@compiled
def shift_pairwise(
    table: np.ndarray, before: np.ndarray, after: np.ndarray, shift_costs: np.ndarray
) -> np.ndarray:
    arrived = np.full((len(after), table.shape[1]), np.inf)
    for k in range(len(after)):
        row = arrived[k]
        for m in range(len(before)):
            price, source = _moves(before[m], after[k], shift_costs), table[m]
            for level in range(len(row)):
                cost = source[level] + price
                row[level] = cost if cost < row[level] else row[level]
    return arrived


@compiled
def _predecessors(
    table: np.ndarray,
    levels: np.ndarray,
    before: np.ndarray,
    after: np.ndarray,
    shift_costs: np.ndarray,
) -> np.ndarray:
    """For each later layout, the first earlier one that reaches it most cheaply at its level."""
    chosen, best = np.zeros(len(after), np.int64), np.full(len(after), np.inf)
    for m in range(len(before)):
        for k in range(len(after)):
            if table[m, levels[k]] < best[k]:
                cost = table[m, levels[k]] + _moves(before[m], after[k], shift_costs)
                if cost < best[k]:
                    chosen[k], best[k] = m, cost
    return chosen


def add_scores(levels: np.ndarray, scores: np.ndarray) -> np.ndarray:
    return np.unique(np.add.outer(levels, np.unique(scores)))


def best_plans(
    problem: Problem,
    pools: Sequence[np.ndarray],
    scores: Sequence[np.ndarray],
    shift: Shift,
    budget: Budget,
) -> np.ndarray | None:
    """The efficient plans, or None if the budget ends first. `scores` are whole numbers."""
    levels = [np.zeros(1, dtype=np.int64)]
    tables: list[np.ndarray] = []
    arrived = np.zeros((len(pools[0]), 1))
    for period, (pool, score) in enumerate(zip(pools, scores)):
        if budget.spent:
            return None
        if period:
            arrived = shift(period, tables[-1])
        arrived += pair_sums(pool, problem.flows[period], problem.distance)[:, None]
        for department, location in problem.fixed:
            arrived[pool[:, department] != location] = np.inf
        levels.append(add_scores(levels[-1], score))
        table = np.full((len(pool), len(levels[-1])), np.inf)
        for value in np.unique(score):
            rows = np.flatnonzero(score == value)
            table[rows[:, None], np.searchsorted(levels[-1], levels[-2] + value)] = arrived[rows]
        tables.append(table)
        budget.report()

    least = tables[-1].min(axis=0)
    reached = np.flatnonzero(np.isfinite(least))
    level = reached[nondominated(least[reached], levels[-1][reached])]
    chosen = np.array([tables[-1][:, column].argmin() for column in level])
    plans = np.empty((len(level), len(pools), problem.locations), PLAN)
    for period in reversed(range(len(pools))):
        plans[:, period] = layouts = pools[period][chosen]
        if period:
            before = levels[period + 1][level] - scores[period][chosen]
            level = np.searchsorted(levels[period], before)
            earlier = tables[period - 1], level, pools[period - 1]
            chosen = _predecessors(*earlier, layouts, problem.shift_costs)
    return plans
