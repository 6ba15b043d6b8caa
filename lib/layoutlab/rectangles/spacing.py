"""The setting `clearance` and the table `apart`: reading them, checking them and drawing them.

The gap between two rectangles is the larger of their gaps along x and along y.
"""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from ..audit import Audit
from ..files import Record
from ..tables import Book

Pair = tuple[int, int]
Apart = Mapping[Pair, float]  # for i < j
AXES = (("x", "length"), ("y", "width"))


def read_apart(book: Book, names: Sequence[str]) -> dict[Pair, float]:
    """A pair that is listed both ways gets the larger distance."""
    if "apart" not in book:
        book.lacks("apart")
        return {}
    table = book.pairs("apart", ("a", "b"), ["distance"], names)
    first, second = (table.indices(end, names).tolist() for end in "ab")
    table.distinct(zip(first, second), "b", "pair")
    apart: dict[Pair, float] = {}
    for row, (a, b, gap) in enumerate(
        zip(first, second, table.numbers("distance", low=0).tolist())
    ):
        if gap and a == b:
            table.fail(row, "b", "nothing can be kept apart from itself")
        if gap > apart.get((min(a, b), max(a, b)), 0):
            apart[min(a, b), max(a, b)] = gap
    return dict(sorted(apart.items()))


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


def draw_gaps(
    ax: Any, boxes: Sequence[Record], cleared: Collection[int], clearance: float, apart: Apart
) -> list:
    """Half the clearance around each box, and a measure between pairs kept apart. Returns keys."""
    from matplotlib.patches import Patch

    from .. import style

    keys: list = []
    measures: list = []
    if clearance:
        look: dict = {"facecolor": style.tint(style.COLOURS[-1], 0.3), "linewidth": 0}
        keys.append(Patch(label=f"clearance {clearance:g}", **look))
        for x, y, length, width in (_shape(boxes[i]) for i in cleared):
            grown = x - clearance / 2, y - clearance / 2, length + clearance, width + clearance
            style.box(ax, *grown, zorder=0.9, **look)
    for (i, j), least in apart.items():
        if gap_between(boxes[i], boxes[j]) > 1.3 * least:  # it is not what holds them apart
            continue
        ends = nearest_points(boxes[i], boxes[j])
        line = ax.plot(*ends, ".--", color=style.RED, lw=1.3, zorder=4, label="kept apart")
        measures += line
        shares = 0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8
        spots = ([start + share * (end - start) for start, end in ends] for share in shares)
        middle = max(spots, key=lambda spot: min(0.1 * least, _room_at(spot, boxes, cleared)))
        backing = {"facecolor": "white", "linewidth": 0, "pad": 2}
        look = {"ha": "center", "va": "center", "size": 8, "zorder": 4.5, "bbox": backing}
        if len(measures) <= 12:
            ax.text(*middle, f"≥ {least:g}", color=style.RED, **look)
    return keys + measures[:1]


def _room_at(spot: list[float], boxes: Sequence[Record], solid: Collection[int]) -> float:
    point = {"x": spot[0], "y": spot[1], "length": 0, "width": 0}
    return min(gap_between(point, boxes[i]) for i in solid)


def _shape(box: Record) -> list[float]:
    return [box[key] for key in ("x", "y", "length", "width")]


def nearest_points(one: Record, two: Record) -> list[tuple[float, float]]:
    """Of two boxes: their two x, and their two y."""
    ends = []
    for at, side in AXES:
        low, high = max(one[at], two[at]), min(one[at] + one[side], two[at] + two[side])
        middle = (low + high) / 2
        first, second = (min(max(middle, box[at]), box[at] + box[side]) for box in (one, two))
        ends.append((first, second))
    return ends
