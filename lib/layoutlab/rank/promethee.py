"""PROMETHEE flows (Brans and Vincke), without building the matrix of all pairs."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from layoutlab.core.budget import Budget
from layoutlab.core.errors import InputError
from layoutlab.rank.problem import Criterion, Problem
from layoutlab.rank.psi_weights import psi

TIE = 1e-12  # flows closer than this are equal
QUICK_VALUES = 1000  # a Gaussian column with no more distinct values is always finished


@dataclass(frozen=True, eq=False)
class Result:
    weights: np.ndarray
    plus_by_criterion: np.ndarray  # [alternative, criterion], before weighting
    minus_by_criterion: np.ndarray

    @property
    def plus(self) -> np.ndarray:
        return self.plus_by_criterion @ self.weights

    @property
    def minus(self) -> np.ndarray:
        return self.minus_by_criterion @ self.weights

    @property
    def net(self) -> np.ndarray:
        return self.plus - self.minus

    @property
    def profiles(self) -> np.ndarray:
        """Net flows by criterion. The net flow is their weighted sum."""
        return self.plus_by_criterion - self.minus_by_criterion

    @property
    def ranks(self) -> np.ndarray:
        """1 is best, and tied alternatives share a rank."""
        return 1 + np.searchsorted(np.sort(-self.net), -self.net - TIE)

    @property
    def order(self) -> np.ndarray:
        return self.ranks.argsort(stable=True)


def _past(threshold: float, value: np.ndarray) -> np.ndarray:
    """A threshold, nudged so that 0.4 − 0.1 does not exceed 0.3 merely by binary rounding."""
    return threshold + 4 * np.spacing(np.abs(value) + threshold) * (threshold > 0)


def preference(criterion: Criterion, better: np.ndarray, worse: np.ndarray) -> np.ndarray:
    """How much one merit is preferred to another, from 0 to 1: the definition itself."""
    lead, (q, p) = np.subtract(better, worse), _thresholds(criterion)
    if criterion.function == "gaussian":
        return -np.expm1(-0.5 * (lead.clip(0) / criterion.s) ** 2)
    partial = 0.5 if criterion.function == "level" or p == q else (lead - q) / (p - q)
    return np.where(lead > _past(p, better), 1.0, np.where(lead > _past(q, better), partial, 0.0))


def _thresholds(criterion: Criterion) -> tuple[float, float]:
    q, p = criterion.q, criterion.p
    return {"usual": (0, 0), "u-shape": (q, q), "v-shape": (0, p)}.get(criterion.function, (q, p))


def _preference_sums(criterion: Criterion, merits: np.ndarray, budget: Budget) -> np.ndarray:
    """For each a, Σ_b preference(a, b). As the merits rise, it is two ranks and a prefix sum."""
    if criterion.function == "gaussian":
        values, inverse, counts = np.unique(merits, return_inverse=True, return_counts=True)
        ends = range(32, len(values) + 32, 32)
        blocks = []
        for end in ends:
            if budget.spent and len(values) > QUICK_VALUES:
                raise InputError(
                    f"{criterion.name!r}: time ran out, and half a ranking is of no use"
                )
            blocks.append(
                preference(criterion, values[end - 32 : end, None], values[:end]) @ counts[:end]
            )
        return np.concatenate(blocks)[inverse]
    q, p = _thresholds(criterion)
    ranks = {limit: np.searchsorted(merits, merits - _past(limit, merits)) for limit in {p, q}}
    beaten, noticed = ranks[p], ranks[q]
    if criterion.function == "level" or p == q:
        return (beaten + noticed) / 2
    # Measured from the start of each cluster, so that a far outlier costs no precision.
    starts = np.r_[True, np.diff(merits) > 2 * p]
    own = merits - merits[np.maximum.accumulate(np.arange(len(merits)) * starts)]
    running = np.r_[0, np.cumsum(own, dtype=np.longdouble)]
    ramp = (noticed - beaten) * (own - q) - (running[noticed] - running[beaten]).astype(float)
    return beaten + ramp / (p - q)


def preference_matrix(problem: Problem, weights: np.ndarray) -> np.ndarray:
    """π(a, b) for every pair: equation 9. For small tables only, as it takes m² numbers."""
    columns = zip(weights, problem.criteria, problem.merits.T)
    return np.sum(
        [w * preference(criterion, merit[:, None], merit) for w, criterion, merit in columns],
        axis=0,
    )


def solve(
    problem: Problem, budget: Budget | None = None, seed: int = 0, method: str = "auto"
) -> Result:
    """PROMETHEE II. It is exact, and only a long Gaussian column can outlast the budget."""
    weights = psi(problem).weights if problem.weights is None else problem.weights
    if weights.min() < 0 or not weights.any():
        raise InputError("weights must be 0 or more, and not all 0")

    def flows(criterion: Criterion, merits: np.ndarray) -> np.ndarray:
        order, both = merits.argsort(), np.empty((2, len(merits)))
        both[0, order] = _preference_sums(criterion, merits[order], budget or Budget())
        both[1, order[::-1]] = _preference_sums(criterion, -merits[order[::-1]], budget or Budget())
        return both / (len(merits) - 1)

    with ThreadPoolExecutor(2) as pool:
        plus, minus = np.stack([*pool.map(flows, problem.criteria, problem.merits.T.copy())], 1)
    return Result(weights / weights.sum(), plus.T, minus.T)
