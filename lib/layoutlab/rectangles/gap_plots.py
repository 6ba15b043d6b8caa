"""Draws the clearance and the gaps from the table `apart` on a floor plan."""

from collections.abc import Collection, Sequence
from typing import Any

from layoutlab.core.files import Record
from layoutlab.rectangles.gaps import AXES, Apart, gap_between

Ends = list[tuple[float, float]]  # of a line: its two x, and its two y

# A pair that is farther apart than so many times its least gap is not held there by that gap.
BINDING_RATIO = 1.3
MOST_LABELS = 12
LABEL_SHARES = (0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8)  # places along a line, with the best first


def draw_gaps(
    ax: Any, boxes: Sequence[Record], cleared: Collection[int], clearance: float, apart: Apart
) -> list:
    """Draw half the clearance around some boxes, and a line between each pair that is kept apart.

    `cleared` has the indices of the boxes that need the clearance. Returns handles for a legend.
    """
    from layoutlab.core import style  # it loads matplotlib, which is slow

    cleared_boxes = [boxes[index] for index in cleared]
    handles = []
    if clearance:
        handles.append(_draw_clearance(ax, cleared_boxes, clearance))

    lines: list = []
    for (first, second), least_gap in apart.items():
        if gap_between(boxes[first], boxes[second]) > BINDING_RATIO * least_gap:
            continue
        ends = nearest_points(boxes[first], boxes[second])
        lines += ax.plot(*ends, ".--", color=style.RED, lw=1.3, zorder=4, label="kept apart")
        if len(lines) <= MOST_LABELS:
            x, y = _place_for_label(ends, cleared_boxes, enough_room=0.1 * least_gap)
            backing = {"facecolor": "white", "linewidth": 0, "pad": 2}
            look = {"ha": "center", "va": "center", "size": 8, "zorder": 4.5, "bbox": backing}
            ax.text(x, y, f"≥ {least_gap:g}", color=style.RED, **look)
    return handles + lines[:1]


def _draw_clearance(ax: Any, boxes: Sequence[Record], clearance: float) -> Any:
    """Draw a margin of half the clearance behind each box, and return a handle for a legend."""
    from matplotlib.patches import Patch

    from layoutlab.core import style

    look: dict = {"facecolor": style.tint(style.YELLOW, 0.3), "linewidth": 0}
    for box in boxes:
        x, y = box["x"] - clearance / 2, box["y"] - clearance / 2
        length, width = box["length"] + clearance, box["width"] + clearance
        style.box(ax, x, y, length, width, zorder=0.9, **look)
    return Patch(label=f"clearance {clearance:g}", **look)


def _place_for_label(
    ends: Ends, obstacles: Sequence[Record], enough_room: float
) -> tuple[float, float]:
    """The point of a line nearest its middle that has enough room, or else the one with most."""
    (start_x, end_x), (start_y, end_y) = ends
    points = []
    for share in LABEL_SHARES:
        x = start_x + share * (end_x - start_x)
        y = start_y + share * (end_y - start_y)
        points.append({"x": x, "y": y, "length": 0, "width": 0})

    def useful_room(point: Record) -> float:
        room = min(gap_between(point, box) for box in obstacles)
        return min(enough_room, room)

    best = max(points, key=useful_room)
    return best["x"], best["y"]


def nearest_points(one: Record, two: Record) -> Ends:
    """The ends of the shortest line between two boxes, as its two x and its two y."""
    ends = []
    for start, side in AXES:
        later_start = max(one[start], two[start])
        earlier_end = min(one[start] + one[side], two[start] + two[side])
        middle = (later_start + earlier_end) / 2  # of their gap, or of the stretch that they share
        on_one = min(max(middle, one[start]), one[start] + one[side])
        on_two = min(max(middle, two[start]), two[start] + two[side])
        ends.append((on_one, on_two))
    return ends
