"""Dynamic programming that picks one layout for each period, in every non-dominated way.

Each period has a pool of layouts to choose from. If the pools hold all possible layouts, the
result is the exact front. If they hold the layouts that a search has found, it recombines them.

Closeness is counted in whole numbers, and a level is a total of closeness over the periods so far.
The forward pass fills a table [layout, level] for each period. An entry is the least cost of a
plan that ends with that layout and has that level. The last table gives the points of the front,
and the backward pass finds the plan of each point.

Source: Rosenblatt, "The dynamics of plant layout" (1986), for cost alone. The levels are ours.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from layoutlab.core.budget import Budget
from layoutlab.core.jit import compiled
from layoutlab.papers.dynamic.front import PLAN, nondominated, pair_sums
from layoutlab.papers.dynamic.problem import Problem

# The step into a period. It takes that period's number and the table of the period before. It
# returns a table with a row for each layout of the new period: the least cost of arriving there,
# shifting included, at each of the old levels.
Shift = Callable[[int, np.ndarray], np.ndarray]


class _Stage(NamedTuple):
    """The forward pass's result for one period."""

    levels: np.ndarray  # the totals of closeness that can be reached, rising
    table: np.ndarray  # [layout, level]: the least cost, or infinity


def best_plans(
    problem: Problem,
    pools: Sequence[np.ndarray],
    scores: Sequence[np.ndarray],
    shift: Shift,
    budget: Budget,
) -> np.ndarray | None:
    """The non-dominated plans of a padded problem, or None if the budget ends first.

    For each period, `pools` has an array [layout, department] of locations, and `scores` has the
    closeness of each of those layouts as a whole number.
    """
    stages: list[_Stage] = []
    levels = np.zeros(1, dtype=np.int64)
    costs = np.zeros((len(pools[0]), 1))
    for period, pool in enumerate(pools):
        if budget.spent:
            return None
        if period > 0:
            levels = stages[-1].levels
            costs = shift(period, stages[-1].table)
        handling_costs = pair_sums(pool, problem.flows[period], problem.distance)
        costs += handling_costs[:, None]
        for department, location in problem.fixed:
            costs[pool[:, department] != location] = np.inf
        stages.append(_add_closeness(costs, levels, scores[period]))
        budget.report()
    return _trace_back(problem, pools, scores, stages)


def next_levels(levels: np.ndarray, scores: np.ndarray) -> np.ndarray:
    """Every sum of a level and a score, rising and without repeats."""
    return np.unique(np.add.outer(levels, np.unique(scores)))


@compiled
def shift_pairwise(
    table: np.ndarray, before: np.ndarray, after: np.ndarray, shift_costs: np.ndarray
) -> np.ndarray:
    """A `Shift` that compares every layout of the pool `before` with every one of `after`."""
    arrival_costs = np.full((len(after), table.shape[1]), np.inf)
    for later in range(len(after)):
        least = arrival_costs[later]
        for earlier in range(len(before)):
            shifting_cost = _shifting_cost(before[earlier], after[later], shift_costs)
            costs_so_far = table[earlier]
            for level in range(len(least)):
                cost = costs_so_far[level] + shifting_cost
                # Unlike an `if` statement, this form compiles to vector instructions.
                least[level] = cost if cost < least[level] else least[level]
    return arrival_costs


@compiled
def _shifting_cost(before: np.ndarray, after: np.ndarray, shift_costs: np.ndarray) -> float:
    """The cost of changing from one layout to another."""
    total = 0.0
    for department in range(len(before)):
        moves = before[department] != after[department]
        total += shift_costs[department] * moves  # faster than a branch
    return total


def _add_closeness(costs: np.ndarray, levels: np.ndarray, scores: np.ndarray) -> _Stage:
    """Move each layout's costs from the old levels to those levels plus the layout's score."""
    new_levels = next_levels(levels, scores)
    table = np.full((len(costs), len(new_levels)), np.inf)
    for score in np.unique(scores):
        rows = np.flatnonzero(scores == score)
        columns = np.searchsorted(new_levels, levels + score)
        table[rows[:, None], columns] = costs[rows]
    return _Stage(new_levels, table)


def _trace_back(
    problem: Problem,
    pools: Sequence[np.ndarray],
    scores: Sequence[np.ndarray],
    stages: Sequence[_Stage],
) -> np.ndarray:
    """The backward pass. It follows all points of the front at once, each by its row and column."""
    final = stages[-1]
    least_costs = final.table.min(axis=0)
    reached = np.flatnonzero(np.isfinite(least_costs))
    columns = reached[nondominated(least_costs[reached], final.levels[reached])]
    rows = np.array([final.table[:, column].argmin() for column in columns])

    plans = np.empty((len(columns), len(pools), problem.locations), PLAN)
    for period in reversed(range(len(pools))):
        layouts = pools[period][rows]
        plans[:, period] = layouts
        if period > 0:
            earlier = stages[period - 1]
            earlier_levels = stages[period].levels[columns] - scores[period][rows]
            columns = np.searchsorted(earlier.levels, earlier_levels)
            rows = _predecessors(
                earlier.table, columns, pools[period - 1], layouts, problem.shift_costs
            )
    return plans


@compiled
def _predecessors(
    table: np.ndarray,
    columns: np.ndarray,
    before: np.ndarray,
    after: np.ndarray,
    shift_costs: np.ndarray,
) -> np.ndarray:
    """For each layout of `after`, the first of `before` that reaches it most cheaply.

    `table` is that of the pool `before`, and each layout of `after` looks only at its own column.
    """
    chosen = np.zeros(len(after), np.int64)
    least = np.full(len(after), np.inf)
    for earlier in range(len(before)):
        for later in range(len(after)):
            cost = table[earlier, columns[later]]
            if cost < least[later]:  # otherwise there is no need to price the shifting
                cost += _shifting_cost(before[earlier], after[later], shift_costs)
                if cost < least[later]:
                    chosen[later] = earlier
                    least[later] = cost
    return chosen
