"""PROMETHEE II, which ranks alternatives by comparing them in pairs: equations 7 to 12.

On each criterion, the lead of one alternative over another becomes a preference from 0 to 1. An
alternative's positive flow is its mean weighted preference over its rivals, and its negative flow
is theirs over it. The net flow is the difference, and gives the ranking.

A merit is a value whose sign is chosen so that more is better.

Source: Brans and Vincke, "A preference ranking organisation method" (1985).
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from layoutlab.core import validation
from layoutlab.papers.rank.problem import Criterion, Problem
from layoutlab.papers.rank.psi_weights import psi
from layoutlab.papers.rank.ranks import ranks_by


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
        return ranks_by(self.net, self.profiles, self.weights)

    @property
    def order(self) -> np.ndarray:
        """The alternatives' rows from the best to the worst. Ties keep the order of the table."""
        return self.ranks.argsort(stable=True)


class _Thresholds(NamedTuple):
    """A lead up to `lower` gives no preference, and a lead above `upper` gives a full one."""

    lower: float
    upper: float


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

    lower, upper = thresholds_of(criterion)
    if criterion.function == "level" or upper == lower:
        in_between = 0.5
    else:
        in_between = (lead - lower) / (upper - lower)
    unless_full = np.where(lead > with_margin(lower, better), in_between, 0.0)
    return np.where(lead > with_margin(upper, better), 1.0, unless_full)


def preference_matrix(problem: Problem, weights: np.ndarray) -> np.ndarray:
    """The weighted preference of every alternative over every other: equation 9.

    It takes memory for all pairs, so it is only for small tables. `solve` does not need it.

    Args:
        problem: The decision table.
        weights: [criterion], or by name. They are used as they are, and not scaled to add up to 1.

    Returns:
        An array [alternative, rival].
    """
    weights = validation.array("weights", weights, (problem.labels,), low=-np.inf)
    weighted = []
    for weight, criterion, merits in zip(weights, problem.criteria, problem.merits.T):
        weighted.append(weight * preference(criterion, merits[:, None], merits))
    return np.sum(weighted, axis=0)


def solve_published(problem: Problem) -> Result:
    """Rank the alternatives by the definitions, pair by pair. It takes memory for all pairs."""
    rivals = len(problem.names) - 1
    plus = np.empty(problem.values.shape)
    minus = np.empty(problem.values.shape)
    for column, (criterion, merits) in enumerate(zip(problem.criteria, problem.merits.T)):
        preferences = preference(criterion, merits[:, None], merits)  # [alternative, rival]
        plus[:, column] = preferences.sum(axis=1) / rivals  # equation 10, before weighting
        minus[:, column] = preferences.sum(axis=0) / rivals  # equation 11, before weighting
    return Result(weights_of(problem), plus, minus)


def weights_of(problem: Problem) -> np.ndarray:
    """The given weights, or else those of PSI, scaled to add up to 1."""
    weights = problem.weights
    if weights is None:
        weights = psi(problem).weights
    return weights / weights.sum()


def thresholds_of(criterion: Criterion) -> _Thresholds:
    """Every function but the Gaussian is a "level" or "linear" one with suitable thresholds."""
    match criterion.function:
        case "usual":
            return _Thresholds(0, 0)
        case "u-shape":
            return _Thresholds(criterion.q, criterion.q)
        case "v-shape":
            return _Thresholds(0, criterion.p)
    return _Thresholds(criterion.q, criterion.p)


def with_margin(threshold: float, merits: np.ndarray) -> np.ndarray:
    """A threshold, raised a little so that binary rounding does not make 0.4 − 0.1 exceed 0.3."""
    last_digits = 4 if threshold > 0 else 0  # equal values differ by exactly 0, and need no margin
    return threshold + last_digits * np.spacing(np.abs(merits) + threshold)
