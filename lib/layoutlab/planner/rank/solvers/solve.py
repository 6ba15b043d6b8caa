"""The flows of PROMETHEE II without forming all pairs, so that long tables can be ranked.

It sorts each column. Then the rivals that an alternative beats fully, and those that it beats
partly, are two consecutive ranges, which binary search finds. Only the Gaussian function needs all
pairs of distinct values. papers/rank/promethee.py gets the same flows from the definitions.
"""

from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import NamedTuple

import numpy as np

from layoutlab.core.budget import Budget
from layoutlab.core.errors import InputError
from layoutlab.papers.rank.problem import Criterion, Problem
from layoutlab.papers.rank.promethee import (
    Result,
    preference,
    thresholds_of,
    weights_of,
    with_margin,
)

QUICK_VALUES = 1000  # a Gaussian column with no more distinct values is always finished
GAUSSIAN_BLOCK = 32  # values compared with all lower ones at a time, which bounds the memory
THREADS = 2


class _Flows(NamedTuple):
    """The positive and the negative flow of each alternative on one criterion."""

    plus: np.ndarray
    minus: np.ndarray


def solve(
    problem: Problem, budget: Budget | None = None, seed: int = 0, method: str = "auto"
) -> Result:
    """Rank the alternatives by PROMETHEE II. The result is exact.

    Args:
        problem: The decision table. If it has no weights, PSI computes them.
        budget: A time limit, such as `Budget(60)` for a minute. Only a Gaussian criterion with
            very many distinct values can take long enough to reach it.
        seed: Not used, because nothing here is random. Every kind's `solve` takes it.
        method: "auto" or "paper". It changes nothing, because both give the same flows.

    Returns:
        A `Result`. Its arrays `plus`, `minus`, `net` and `ranks` have an entry for each
        alternative. `order` lists the rows from the best to the worst, and `weights` add up to 1.

    Raises:
        InputError: The method is unknown, PSI cannot compute weights, or the time ran out.
    """
    weights = weights_of(problem)

    columns = problem.merits.T.copy()  # the copy makes each column contiguous, for speed
    flows_on = partial(_criterion_flows, budget=budget or Budget())
    with ThreadPoolExecutor(THREADS) as pool:
        by_criterion = list(pool.map(flows_on, problem.criteria, columns))
    plus = np.stack([flows.plus for flows in by_criterion])
    minus = np.stack([flows.minus for flows in by_criterion])
    return Result(weights, plus.T, minus.T)


def _criterion_flows(criterion: Criterion, merits: np.ndarray, budget: Budget) -> _Flows:
    """Equation 10 and equation 11 for one criterion, before weighting."""
    rising = merits.argsort()
    wins = np.empty(len(merits))
    wins[rising] = _preference_sums(criterion, merits[rising], budget)

    # An alternative's losses are its wins when all merits are negated.
    falling = rising[::-1]
    losses = np.empty(len(merits))
    losses[falling] = _preference_sums(criterion, -merits[falling], budget)

    rivals = len(merits) - 1
    return _Flows(wins / rivals, losses / rivals)


def _preference_sums(criterion: Criterion, merits: np.ndarray, budget: Budget) -> np.ndarray:
    """For each of the merits, which must be rising, the sum of its preferences over all others."""
    if criterion.function == "gaussian":
        return _gaussian_sums(criterion, merits, budget)

    lower, upper = thresholds_of(criterion)
    fully_beaten = _count_beaten(merits, upper)
    beaten = fully_beaten if lower == upper else _count_beaten(merits, lower)
    if criterion.function == "level" or lower == upper:
        return (fully_beaten + beaten) / 2

    # The partly beaten rivals are those at the positions from `fully_beaten` up to `beaten`. Each
    # adds (own merit − rival's merit − lower) / (upper − lower). Prefix sums total their merits.
    heights = _heights_in_clusters(merits, gap=2 * upper)
    prefix_sums = np.r_[0, np.cumsum(heights, dtype=np.longdouble)]
    rivals_total = (prefix_sums[beaten] - prefix_sums[fully_beaten]).astype(float)
    partly_beaten = beaten - fully_beaten
    total_lead = partly_beaten * (heights - lower) - rivals_total
    return fully_beaten + total_lead / (upper - lower)


def _count_beaten(merits: np.ndarray, threshold: float) -> np.ndarray:
    """For each of the rising merits, how many others it leads by more than the threshold."""
    return np.searchsorted(merits, merits - with_margin(threshold, merits))


def _heights_in_clusters(merits: np.ndarray, gap: float) -> np.ndarray:
    """How far each of the rising merits lies above the lowest merit of its cluster.

    A step of more than `gap` starts a new cluster. Only differences within a cluster are needed,
    and this keeps a far outlier out of the prefix sums, where it would cost precision.
    """
    starts_cluster = np.r_[True, np.diff(merits) > gap]
    start_positions = np.where(starts_cluster, np.arange(len(merits)), 0)
    own_start = np.maximum.accumulate(start_positions)
    return merits - merits[own_start]


def _gaussian_sums(criterion: Criterion, merits: np.ndarray, budget: Budget) -> np.ndarray:
    """The sums of preferences, by comparing each distinct value with all lower ones."""
    values, value_of_merit, counts = np.unique(merits, return_inverse=True, return_counts=True)
    sums = []
    for start in range(0, len(values), GAUSSIAN_BLOCK):
        if budget.spent and len(values) > QUICK_VALUES:
            raise InputError(f"{criterion.name!r}: time ran out, and half a ranking is of no use")
        end = start + GAUSSIAN_BLOCK
        preferences = preference(criterion, values[start:end, None], values[:end])
        sums.append(preferences @ counts[:end])
    return np.concatenate(sums)[value_of_merit]
