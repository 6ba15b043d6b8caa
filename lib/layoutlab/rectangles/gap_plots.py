"""Draws the clearance and the gaps from the table `apart` on a floor plan."""

from collections.abc import Collection, Sequence
from typing import Any

from layoutlab.core.files import Record
from layoutlab.rectangles.gaps import AXES, Apart, gap_between


def draw_gaps(
    ax: Any, boxes: Sequence[Record], cleared: Collection[int], clearance: float, apart: Apart
) -> list:
    """Half the clearance around each box, and a measure between pairs kept apart. Returns keys."""
    from matplotlib.patches import Patch

    from layoutlab.core import style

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
