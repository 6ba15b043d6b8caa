"""The least gaps between rectangles that a user may ask for, and how a checker tests them.

The setting `clearance` applies to every pair, and the table `apart` to the pairs that it names. The
gap between two rectangles is the larger of their gaps along x and along y. A box is a record with
the lower left corner `x`, `y` and the sides `length`, `width`.
"""

from collections.abc import Mapping

from layoutlab.core.audit import Audit
from layoutlab.core.files import Record

Pair = tuple[int, int]
Apart = Mapping[Pair, float]  # the least gap of each pair of indices, with the smaller index first
AXES = (("x", "length"), ("y", "width"))  # a box's keys for its start and its side along each axis


def gap_between(one: Record, two: Record) -> float:
    """The gap between two boxes. It is negative if they overlap."""
    gaps = []
    for start, side in AXES:
        one_after_two = one[start] - two[start] - two[side]
        two_after_one = two[start] - one[start] - one[side]
        gaps.append(max(one_after_two, two_after_one))
    return max(gaps)


def require_gap(
    audit: Audit, one: Record, two: Record, clearance: float, apart: float, slack: float
) -> None:
    """Record a violation if two named boxes overlap, or else if their gap is too small.

    The least gap is the larger of `clearance` and `apart`. A shortfall within `slack` is allowed.
    """
    gap = gap_between(one, two)
    names = (one["name"], two["name"])
    if not audit.require("overlap", gap >= -slack, " overlaps ".join(names), *names):
        return
    rule = "apart" if apart > clearance else "clearance"
    least_gap = max(clearance, apart)
    detail = f"the gap between {' and '.join(names)} is {max(gap, 0):.6g}, not {least_gap:.6g}"
    audit.require(rule, gap >= least_gap - slack, detail, *names)
