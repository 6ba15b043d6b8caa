"""PROMETHEE II, which ranks alternatives by comparing them in pairs: equations 7 to 12.

On each criterion, the lead of one alternative over another becomes a preference from 0 to 1. An
alternative's positive flow is its mean weighted preference over its rivals, and its negative flow
is theirs over it. The net flow is the difference, and gives the ranking.

`preference` and `preference_matrix` follow the definitions, pair by pair. `solve` gets the same
flows without forming all pairs, so that it can rank long tables. It sorts each column. Then the
rivals that an alternative beats fully, and those that it beats partly, are two consecutive ranges,
which binary search finds. Only the Gaussian function needs all pairs of distinct values.

A merit is a value whose sign is chosen so that more is better.

Source: Brans and Vincke, "A preference ranking organisation method" (1985).
"""

from bisect import bisect_left
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import NamedTuple

import numpy as np

from layoutlab.core.budget import Budget
from layoutlab.core.errors import InputError
from layoutlab.core.units import typical
from layoutlab.rank.problem import Criterion, Problem
from layoutlab.rank.psi_weights import psi

TIE = 1e-12  # flows closer than this are equal
HUGE = 1e6  # a weight is huge if it is more than this many times the typical one
QUICK_VALUES = 1000  # a Gaussian column with no more distinct values is always finished
GAUSSIAN_BLOCK = 32  # values compared with all lower ones at a time, which bounds the memory
THREADS = 2


@dataclass(frozen=True, eq=False)
class Result:
    """The flows of all alternatives, in the order of the table. Flows have no unit.

    Attributes:
        weights: [criterion], the weights that were used, scaled to add up to 1.
        plus_by_criterion: [alternative, criterion], the positive flows before weighting.
        minus_by_criterion: [alternative, criterion], the negative flows before weighting.
    """

    weights: np.ndarray
    plus_by_criterion: np.ndarray
    minus_by_criterion: np.ndarray

    @property
    def plus(self) -> np.ndarray:
        """Each alternative's positive flow (equation 10), from 0 to 1. More is better."""
        return self.plus_by_criterion @ self.weights

    @property
    def minus(self) -> np.ndarray:
        """Each alternative's negative flow (equation 11), from 0 to 1. Less is better."""
        return self.minus_by_criterion @ self.weights

    @property
    def net(self) -> np.ndarray:
        """Each alternative's net flow (equation 12), from -1 to 1. More is better."""
        return self.plus - self.minus

    @property
    def profiles(self) -> np.ndarray:
        """The net flows as [alternative, criterion]. `net` is their weighted sum."""
        return self.plus_by_criterion - self.minus_by_criterion

    @property
    def ranks(self) -> np.ndarray:
        """Each alternative's rank. 1 is best, and tied alternatives share a rank."""
        is_huge = self.weights > HUGE * typical(self.weights)
        if is_huge.any():
            return _ranks_with_huge_weights(self.profiles, self.weights, is_huge)
        negated = -self.net  # so that sorting puts the best first
        clearly_better = np.searchsorted(np.sort(negated), negated - TIE)
        return 1 + clearly_better

    @property
    def order(self) -> np.ndarray:
        """The alternatives' rows from the best to the worst. Ties keep the order of the table."""
        return self.ranks.argsort(stable=True)


class _Thresholds(NamedTuple):
    """A lead up to `lower` gives no preference, and a lead above `upper` gives a full one."""

    lower: float
    upper: float


class _Flows(NamedTuple):
    """The positive and the negative flow of each alternative on one criterion."""

    plus: np.ndarray
    minus: np.ndarray


def preference(criterion: Criterion, better: np.ndarray, worse: np.ndarray) -> np.ndarray:
    """How strongly one value is preferred to another on one criterion: equations 7 and 8.

    Args:
        criterion: It gives the preference function and the thresholds.
        better: Values for which more is better, as in `Problem.merits`. So negate a cost.
        worse: The values to compare them with. The two arrays are broadcast together.

    Returns:
        Preferences from 0 to 1. They are 0 wherever `better` does not exceed `worse`.
    """
    lead = np.subtract(better, worse)  # equation 8
    if criterion.function == "gaussian":
        return -np.expm1(-0.5 * (lead.clip(0) / criterion.s) ** 2)

    lower, upper = _thresholds(criterion)
    if criterion.function == "level" or upper == lower:
        in_between = 0.5
    else:
        in_between = (lead - lower) / (upper - lower)
    unless_full = np.where(lead > _with_margin(lower, better), in_between, 0.0)
    return np.where(lead > _with_margin(upper, better), 1.0, unless_full)


def preference_matrix(problem: Problem, weights: np.ndarray) -> np.ndarray:
    """The weighted preference of every alternative over every other: equation 9.

    It takes memory for all pairs, so it is only for small tables. `solve` does not need it.

    Args:
        problem: The decision table.
        weights: [criterion]. They are used as they are, and not scaled to add up to 1.

    Returns:
        An array [alternative, rival].
    """
    weighted = []
    for weight, criterion, merits in zip(weights, problem.criteria, problem.merits.T):
        weighted.append(weight * preference(criterion, merits[:, None], merits))
    return np.sum(weighted, axis=0)


def solve(
    problem: Problem, budget: Budget | None = None, seed: int = 0, method: str = "auto"
) -> Result:
    """Rank the alternatives by PROMETHEE II. The result is exact.

    Args:
        problem: The decision table. If it has no weights, PSI computes them.
        budget: A time limit, such as `Budget(60)` for a minute. Only a Gaussian criterion with
            very many distinct values can take long enough to reach it.
        seed: Not used, because nothing here is random. Every kind's `solve` takes it.
        method: Not used, because there is only one method.

    Returns:
        A `Result`. Its arrays `plus`, `minus`, `net` and `ranks` have an entry for each
        alternative. `order` lists the rows from the best to the worst, and `weights` add up to 1.

    Raises:
        InputError: The weights cannot be used or computed, or the time ran out.
    """
    weights = problem.weights
    if weights is None:
        weights = psi(problem).weights
    if weights.min() < 0 or not weights.any():
        raise InputError("weights must be 0 or more, and not all 0")

    columns = problem.merits.T.copy()  # the copy makes each column contiguous, for speed
    flows_on = partial(_criterion_flows, budget=budget or Budget())
    with ThreadPoolExecutor(THREADS) as pool:
        by_criterion = list(pool.map(flows_on, problem.criteria, columns))
    plus = np.stack([flows.plus for flows in by_criterion])
    minus = np.stack([flows.minus for flows in by_criterion])
    return Result(weights / weights.sum(), plus.T, minus.T)


def _ranks_with_huge_weights(
    profiles: np.ndarray, weights: np.ndarray, is_huge: np.ndarray
) -> np.ndarray:
    """The ranks, such that the other criteria still decide where the huge weights give a tie."""
    from_huge = profiles[:, is_huge] @ weights[is_huge]
    from_others = profiles[:, ~is_huge] @ weights[~is_huge]

    # Flows that differ only by rounding are all replaced by the lowest of them.
    rising = np.sort(from_huge)
    from_huge = rising[np.searchsorted(rising, from_huge - TIE)]

    # As fractions, the two parts add up without the smaller one being rounded away.
    negated = [-Fraction(large) - Fraction(small) for large, small in zip(from_huge, from_others)]
    best_first = sorted(negated)
    tie = Fraction(TIE * weights[~is_huge].sum())
    return np.array([1 + bisect_left(best_first, flow - tie) for flow in negated])


def _thresholds(criterion: Criterion) -> _Thresholds:
    """Every function but the Gaussian is a "level" or "linear" one with suitable thresholds."""
    match criterion.function:
        case "usual":
            return _Thresholds(0, 0)
        case "u-shape":
            return _Thresholds(criterion.q, criterion.q)
        case "v-shape":
            return _Thresholds(0, criterion.p)
    return _Thresholds(criterion.q, criterion.p)


def _with_margin(threshold: float, merits: np.ndarray) -> np.ndarray:
    """A threshold, raised a little so that binary rounding does not make 0.4 − 0.1 exceed 0.3."""
    last_digits = 4 if threshold > 0 else 0  # equal values differ by exactly 0, and need no margin
    return threshold + last_digits * np.spacing(np.abs(merits) + threshold)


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

    lower, upper = _thresholds(criterion)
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
    return np.searchsorted(merits, merits - _with_margin(threshold, merits))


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
