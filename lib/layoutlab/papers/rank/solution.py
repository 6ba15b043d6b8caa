"""The keys of a solution in JSON."""

from typing import NotRequired, TypedDict

from layoutlab.core.problems import InputNotes


class AlternativeFlows(TypedDict, total=False):
    """How one alternative fares against its rivals. A user's own ranking may lack any key."""

    plus: float  # its wins, from 0 to 1
    minus: float  # its losses, from 0 to 1
    net: float  # plus less minus
    rank: int  # 1 is best, and tied alternatives share a rank


class RelatedPair(TypedDict):
    """Two alternatives by name. If one of them is preferred, it is the first."""

    first: str
    relation: str  # "preferred", "indifferent" or "incomparable"
    second: str


class PartialOrder(TypedDict):
    """The relations of PROMETHEE I, which compares the two flows separately."""

    incomparable_with_winner: list[str]  # from the best to the worst
    max_alternatives: int
    pairs: list[RelatedPair] | None  # None if there are more alternatives than that


class Solution(TypedDict):
    """A ranking. A user's own needs only `ranking`, and earlier releases gave no partial order."""

    weights: NotRequired[dict[str, float]]  # by criterion; they add up to 1
    weighting: NotRequired[str]  # where they come from: "PSI" or "given"
    flows: NotRequired[dict[str, AlternativeFlows]]  # by alternative
    ranking: list[str]  # the names, from the best to the worst
    # By criterion, the lowest and the highest weight at which the winner stays first.
    winner_keeps: NotRequired[dict[str, list[float]]]
    partial_order: NotRequired[PartialOrder]
    input: NotRequired[InputNotes]
