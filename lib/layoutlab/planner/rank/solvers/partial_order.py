"""The partial order of PROMETHEE I, which compares the positive and the negative flows separately.

An alternative is better than a rival on the positive flow if its own is higher, and better on the
negative flow if its own is lower. Flows within `TIE` of each other are equal, as in the ranking.

    preferred      it is better on one flow, and no worse on the other
    indifferent    both flows are equal
    incomparable   it is better on one flow, and worse on the other

Source: Brans and Vincke, "A preference ranking organisation method" (1985).
"""

from itertools import combinations
from typing import NamedTuple

import numpy as np

from layoutlab.papers.rank.promethee import Result
from layoutlab.papers.rank.ranks import TIE
from layoutlab.papers.rank.solution import RelatedPair


class Standing(NamedTuple):
    """How one alternative stands against each rival. Both arrays are indexed [rival]."""

    better: np.ndarray  # whether it is better than the rival on at least one flow
    worse: np.ndarray  # whether it is worse than the rival on at least one flow

    @property
    def preferred(self) -> np.ndarray:
        return self.better & ~self.worse

    @property
    def incomparable(self) -> np.ndarray:
        return self.better & self.worse


def standing(result: Result, alternative: int) -> Standing:
    """Compare the alternative in one row of the table with all alternatives."""
    plus = result.plus
    minus = result.minus
    plus_lead = plus[alternative] - plus
    minus_lead = minus - minus[alternative]  # less is better
    better = (plus_lead > TIE) | (minus_lead > TIE)
    worse = (plus_lead < -TIE) | (minus_lead < -TIE)
    return Standing(better, worse)


def related_pairs(names: tuple[str, ...], result: Result) -> list[RelatedPair]:
    """Every pair of alternatives once, in the order of the ranking."""
    order = result.order.tolist()
    standings = {alternative: standing(result, alternative) for alternative in order}
    pairs: list[RelatedPair] = []
    for ahead, behind in combinations(order, 2):
        is_better = standings[ahead].better[behind]
        is_worse = standings[ahead].worse[behind]
        first, second = names[ahead], names[behind]
        if is_better and is_worse:
            pairs.append({"first": first, "relation": "incomparable", "second": second})
        elif is_better:
            pairs.append({"first": first, "relation": "preferred", "second": second})
        elif is_worse:  # possible only if the two net flows are tied
            pairs.append({"first": second, "relation": "preferred", "second": first})
        else:
            pairs.append({"first": first, "relation": "indifferent", "second": second})
    return pairs


def incomparable_with_winner(result: Result) -> list[int]:
    """The rows that are incomparable with the first of the ranking, from the best to the worst."""
    order = result.order
    is_incomparable = standing(result, order[0]).incomparable
    return order[is_incomparable[order]].tolist()
