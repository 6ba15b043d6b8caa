"""The gap between two rectangles, and how a checker tests the least gaps that a user asks for.

The gap is the larger of the gaps along x and along y. The setting `clearance` applies to every
pair, and the table `apart` to the pairs that it names.
"""

from collections.abc import Mapping

from layoutlab.core.audit import Audit
from layoutlab.floor.rectangle import Box, Rectangle

Pair = tuple[int, int]
Apart = Mapping[Pair, float]  # the least gap of each pair of indices, with the smaller index first


def gaps_along_axes(one: Rectangle, other: Rectangle) -> tuple[float, float]:
    """The gap along x and the gap along y. Each is negative where the two extents overlap."""
    along_x = max(one.x - other.x - other.length, other.x - one.x - one.length)
    along_y = max(one.y - other.y - other.width, other.y - one.y - one.width)
    return along_x, along_y


def gap_between(one: Rectangle, other: Rectangle) -> float:
    """The gap between two rectangles. It is negative if they overlap."""
    return max(gaps_along_axes(one, other))


def shared_extents(one: Rectangle, other: Rectangle) -> tuple[float, float]:
    """The length and the width that two rectangles have in common. A gap is a negative extent."""
    gap_x, gap_y = gaps_along_axes(one, other)
    return min(-gap_x, one.length, other.length), min(-gap_y, one.width, other.width)


def require_gap(
    audit: Audit, one: Box, two: Box, clearance: float, apart: float, slack: float
) -> None:
    """Record a violation if two named boxes overlap, or else if their gap is too small.

    The least gap is the larger of `clearance` and `apart`. A shortfall within `slack` is allowed.
    """
    gap = gap_between(Rectangle.of(one), Rectangle.of(two))
    names = (one["name"], two["name"])
    if not audit.limit("overlap", -gap, slack, " overlaps ".join(names), *names):
        return
    rule = "apart" if apart > clearance else "clearance"
    least_gap = max(clearance, apart)
    detail = f"the gap between {' and '.join(names)} is {max(gap, 0):.6g}, not {least_gap:.6g}"
    audit.limit(rule, least_gap - gap, slack, detail, *names)
