"""Marks the clearance and the gaps from the table `apart` on a drawing of a floor."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from layoutlab.core import style
from layoutlab.floor.drawing import FloorDrawing, Layer
from layoutlab.floor.gaps import Apart, gap_between
from layoutlab.floor.rectangle import Point, Rectangle

# A pair that is farther apart than so many times its least gap is not held there by that gap.
BINDING_RATIO = 1.3
MOST_LABELS = 12
LABEL_SHARES = (0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8)  # places along a line, with the best first
LABEL_LOOK: dict[str, Any] = {
    "color": style.RED,
    "zorder": Layer.MARK,
    "ha": "center",
    "va": "center",
    "size": 8,
    "bbox": {"facecolor": "white", "linewidth": 0, "pad": 2},
}


def mark_clearance(drawing: FloorDrawing, places: Sequence[Rectangle], clearance: float) -> None:
    """Shade half the clearance around each place, so that two margins may touch but not overlap."""
    if not clearance:
        return
    look: dict = {"facecolor": style.tint(style.YELLOW), "linewidth": 0, "zorder": Layer.CLEARANCE}
    for place in places:
        drawing.area(place.grown(clearance / 2), f"clearance {clearance:g}", **look)


def mark_apart(
    drawing: FloorDrawing, places: Sequence[Rectangle], apart: Apart, items: Sequence[Rectangle]
) -> None:
    """Join each pair of places that its least gap holds apart. Labels keep off the `items`."""
    look: dict = {"color": style.RED, "zorder": Layer.GAP}
    drawn = 0
    for (first, second), least_gap in apart.items():
        if gap_between(places[first], places[second]) > BINDING_RATIO * least_gap:
            continue
        ends = nearest_points(places[first], places[second])
        drawing.marks(ends, "kept apart", marker=".", linestyle="--", linewidth=1.3, **look)
        drawn += 1
        if drawn <= MOST_LABELS:
            x, y = _place_for_label(ends, items, enough_room=0.1 * least_gap)
            drawing.ax.text(x, y, f"≥ {least_gap:g}", **LABEL_LOOK)


def nearest_points(one: Rectangle, other: Rectangle) -> np.ndarray:
    """The ends of the shortest line between two rectangles, indexed [end, axis]."""
    later_start = np.maximum(one.corner, other.corner)
    earlier_end = np.minimum(one.far_corner, other.far_corner)
    middle = (later_start + earlier_end) / 2  # of their gap, or of the stretch that they share
    return np.array([middle.clip(place.corner, place.far_corner) for place in (one, other)])


def _place_for_label(ends: np.ndarray, items: Sequence[Rectangle], enough_room: float) -> Point:
    """The point of a line nearest its middle that has enough room, or else the one with most."""
    start, end = ends
    points = [tuple(start + share * (end - start)) for share in LABEL_SHARES]

    def useful_room(point: Point) -> float:
        room = min(gap_between(Rectangle(*point, 0, 0), item) for item in items)
        return min(enough_room, room)

    return max(points, key=useful_room)
