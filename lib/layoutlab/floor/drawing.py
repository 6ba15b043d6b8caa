"""The one way to draw a floor to scale: its walls, what stands on it, and what moves across it."""

from collections.abc import Sequence
from enum import Enum
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from layoutlab.core import style
from layoutlab.floor.rectangle import Point, Rectangle

FIXED: dict[str, Any] = {"hatch": "///", "hatchcolor": style.GREY}
OUTLINE: dict[str, Any] = {"fill": False, "linestyle": "--", "linewidth": 1.5}
THINNEST_FLOW = 0.5  # points
ITEM_TINT = 0.35  # the strength of an item's colour


class Layer(float, Enum):
    """The order of drawing, from the bottom up. The items' names lie at 5."""

    AREA = 0.7
    CLEARANCE = 0.8
    ROUTE = 0.9
    OUTLINE = 0.95
    ITEM = 1
    TRAFFIC = 2
    WALL = 3
    GAP = 4
    MARK = 6


class Flow(NamedTuple):
    """A straight line, and how much travels along it."""

    start: Point
    end: Point
    amount: float


class FlowLook(NamedTuple):
    """How flows are drawn. The heaviest is thicker than the thinnest by `thickness` points."""

    thickness: float
    line: dict[str, Any]


# Traffic goes as the crow flies, across the items. A route goes around them, on the floor.
TRAFFIC = FlowLook(3, {"color": style.INK, "alpha": 0.25, "zorder": Layer.TRAFFIC})
ROUTES = FlowLook(5, {"color": "#7A7A7A", "zorder": Layer.ROUTE})


class FloorDrawing:
    """A floor on a pair of axes. Whatever is drawn with a `label` gets a key in the legend.

    Args:
        ax: The axes to draw on.
        unit: The unit of length that the axes name, if it is known.

    Attributes:
        keys: The legend's keys so far, by their labels.
    """

    def __init__(self, ax: Axes, unit: str = "") -> None:
        self.ax = ax
        self.keys: dict[str, Artist] = {}
        in_unit = f" ({unit})" if unit else ""
        ax.set(aspect="equal", xlabel=f"x{in_unit}", ylabel=f"y{in_unit}")
        ax.ticklabel_format(style="plain", useOffset=False)
        ax.margins(0.03)

    def walls(self, length: float, width: float) -> None:
        """Draw the outer walls, from the origin."""
        self.area(Rectangle(0, 0, length, width), fill=False, linewidth=1.8, zorder=Layer.WALL)

    def area(self, place: Rectangle, label: str = "", name: str = "", **look: Any) -> None:
        """Draw a stretch of floor, such as an aisle. `look` has options of matplotlib's patches."""
        look = {"zorder": Layer.AREA, "edgecolor": style.INK, **look}
        style.box(self.ax, *place, name, **look)
        self.ax.autoscale_view()
        if label:
            self.key(label, **look)

    def outline(self, place: Rectangle, colour: str) -> None:
        """Draw a dashed line around a group of items."""
        self.area(place, edgecolor=colour, zorder=Layer.OUTLINE, **OUTLINE)

    def item(
        self, place: Rectangle, name: str, colour: str, is_fixed: bool = False, **look: Any
    ) -> None:
        """Draw a machine or a department, with its name inside. A fixed one is hatched."""
        look = {"facecolor": style.tint(colour, ITEM_TINT), "zorder": Layer.ITEM, **look}
        if is_fixed:
            look |= FIXED
            self.key("fixed", facecolor="white", edgecolor=style.INK, **FIXED)
        self.area(place, name=name, **look)

    def flows(
        self, flows: Sequence[Flow], label: str, look: FlowLook = TRAFFIC, heaviest: float = 0
    ) -> None:
        """Draw lines that are thicker for a heavier flow. `heaviest` sets a scale to share."""
        if not flows:
            return
        heaviest = heaviest or max(flow.amount for flow in flows) or 1
        lines = [(flow.start, flow.end) for flow in flows]
        widths = [THINNEST_FLOW + look.thickness * flow.amount / heaviest for flow in flows]
        collection = LineCollection(lines, linewidths=widths, capstyle="round", **look.line)
        self.ax.add_collection(collection, autolim=False)
        thickest = THINNEST_FLOW + look.thickness
        self.keys[label] = Line2D([], [], linewidth=thickest, label=label, **look.line)

    def marks(self, points: Sequence[Point] | np.ndarray, label: str, **look: Any) -> None:
        """Mark some points, such as doors. `look` has options of matplotlib's `plot`."""
        if len(points):
            x, y = np.transpose(points)
            look = {"linestyle": "", "zorder": Layer.MARK, **look}
            (self.keys[label],) = self.ax.plot(x, y, label=label, **look)

    def key(self, label: str, **look: Any) -> None:
        """Add a patch to the legend."""
        self.keys[label] = Patch(label=label, **look)

    def finish(self, title: str) -> Axes:
        """Set the title, and put the legend below the axes."""
        self.ax.set_title(title)
        if self.keys:
            is_wide = self.ax.get_position().width > 0.5  # as a share of the figure
            style.legend_below(self.ax, list(self.keys.values()), columns=3 if is_wide else 2)
        return self.ax
