"""The setting `clearance` and the table `apart`: reading them, checking them and drawing them.

The gap between two rectangles is the larger of their gaps along x and along y.
"""

from collections.abc import Mapping

from layoutlab.core.audit import Audit
from layoutlab.core.files import Record

Pair = tuple[int, int]
Apart = Mapping[Pair, float]  # for i < j
AXES = (("x", "length"), ("y", "width"))


def gap_between(one: Record, two: Record) -> float:
    """Negative if the two boxes overlap."""
    return max(
        max(one[at] - two[at] - two[side], two[at] - one[at] - one[side]) for at, side in AXES
    )


def require_gap(
    audit: Audit, one: Record, two: Record, clearance: float, apart: float, slack: float
) -> None:
    gap, pair = gap_between(one, two), (one["name"], two["name"])
    if audit.require("overlap", gap >= -slack, " overlaps ".join(pair), *pair):
        rule, least = ("apart", apart) if apart > clearance else ("clearance", clearance)
        detail = f"the gap between {' and '.join(pair)} is {max(gap, 0):.6g}, not {least:.6g}"
        audit.require(rule, gap >= least - slack, detail, *pair)
