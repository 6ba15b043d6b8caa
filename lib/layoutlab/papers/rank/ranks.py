"""From net flows to ranks, such that rounding neither breaks a tie nor makes one."""

from bisect import bisect_left
from fractions import Fraction

import numpy as np

from layoutlab.core.units import typical

TIE = 1e-12  # flows closer than this are equal
HUGE = 1e6  # a weight is huge if it is more than this many times the typical one


def ranks_by(net: np.ndarray, profiles: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Each alternative's rank. `net` is `profiles` [alternative, criterion] times the weights."""
    is_huge = weights > HUGE * typical(weights)
    if is_huge.any():
        return _ranks_with_huge_weights(profiles, weights, is_huge)
    negated = -net  # so that sorting puts the best first
    clearly_better = np.searchsorted(np.sort(negated), negated - TIE)
    return 1 + clearly_better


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
