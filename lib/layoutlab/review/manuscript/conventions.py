"""The ways in which authors compute a value differently than we do, without making an error.

A **convention** is one such way, such as counting each pair's flow only once. As for our own
papers, a *reading* is a set of choices: here, up to two conventions. The empty reading is ours.
Each kind's appraiser says which conventions apply, and what they do.
"""

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple


class Convention(NamedTuple):
    """One way to compute or to print.

    Attributes:
        topic: What it is a choice about. A reading has one convention on a topic at most.
        words: What it says, so that it can follow "if".
        detail: What it is about, such as the name of a criterion.
        is_harmless: Whether a value that needs it still counts as reproduced.
        is_loose: Whether it only widens the range of a value, and so would fit many wrong ones.
        rereads: Whether it takes the printed solution for another one, which may be feasible.
        is_last_resort: Whether it is tried only on a solution that is infeasible as printed.
    """

    topic: str
    words: str
    detail: str = ""
    is_harmless: bool = False
    is_loose: bool = False
    rereads: bool = False
    is_last_resort: bool = False


Reading = tuple[Convention, ...]
OURS: Reading = ()

ONCE = Convention("flows", "each pair's flow is counted once, which gives half of the sum")
TWICE = Convention("flows", "each flow is counted in both directions, which gives twice the sum")
ABOVE_DIAGONAL = Convention("flows", "only the flows above the chart's diagonal are counted")
BELOW_DIAGONAL = Convention("flows", "only the flows below the chart's diagonal are counted")
EUCLIDEAN = Convention("metric", "distances are Euclidean (straight lines)", "euclidean")
METRICS = (
    Convention("metric", "distances are rectilinear (along the two axes)", "rectilinear"),
    EUCLIDEAN,
    Convention("metric", "distances are the squares of straight lines", "squared"),
    Convention("metric", "a distance is the longer of its two parts (Chebyshev)", "chebyshev"),
)
ROUNDED_INPUTS = Convention(
    "inputs",
    "the problem's own numbers are rounded in the manuscript",
    is_harmless=True,
    is_loose=True,
)
ROUNDED_STEPS = Convention("steps", "intermediate results were rounded", is_loose=True)
STEP_MARGIN = 0.005  # of an intermediate result, such as a distance of 1.41


def readings_from(conventions: Sequence[Convention]) -> list[Reading]:
    """Each convention alone, and then each two that are about different topics."""
    pairs = [pair for pair in combinations(conventions, 2) if pair[0].topic != pair[1].topic]
    return [*((convention,) for convention in conventions), *pairs]


def in_words(reading: Reading) -> str:
    """A reading as a clause that can follow "if"."""
    return ", and ".join(convention.words for convention in reading)


def detail_on(topic: str, reading: Reading) -> str:
    """The detail of a reading's convention on a topic, or "" if it has none."""
    return next((convention.detail for convention in reading if convention.topic == topic), "")


def is_harmless(reading: Reading) -> bool:
    return all(convention.is_harmless for convention in reading)


def is_loose(reading: Reading) -> bool:
    return any(convention.is_loose for convention in reading)
