"""Floor plans of workshop layouts, drawn to scale."""

from typing import NamedTuple

import numpy as np
from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from layoutlab.core import style
from layoutlab.core.files import Record
from layoutlab.rectangles.gap_plots import draw_gaps
from layoutlab.workshop.problem import FLOOR, Item, Problem

TRAFFIC_STYLE: dict = {"color": style.INK, "alpha": 0.3, "solid_capstyle": "round"}
LABEL_ROOM = 0.4  # a traffic line starts this share of a box's extent away from its centre

# The order of drawing. The shaded clearances lie between the first two.
DEPARTMENT_LAYER = 0.8
OUTLINE_LAYER = 0.95
TRAFFIC_LAYER = 2
POINT_LAYER = 6

LegendEntry = Patch | Line2D


class _DrawnItem(NamedTuple):
    """A placed item: its lower-left corner, and its extents along x and y."""

    x: float
    y: float
    length: float
    width: float

    @property
    def size(self) -> np.ndarray:
        """The extents along x and y."""
        return np.array([self.length, self.width], float)

    @property
    def centre(self) -> np.ndarray:
        """The x and y of the centre."""
        return np.array([self.x, self.y], float) + self.size / 2


@style.styled
def plot_layout(
    problem: Problem, record: Record, title: str | None = None, ax: Axes | None = None
) -> Axes:
    """Draw a layout as a floor plan.

    Departments have dashed outlines, fixed facilities are hatched, and points such as doors are
    red. A line joins each pair that has a weight, and is thicker for a greater weight.

    Args:
        problem: The problem that was solved.
        record: The solution, as `to_record` gives it or as an answer's `json`.
        title: What the title says before the cost. By default it says "Floor plan", and also
            gives the status.
        ax: The axes to draw on. By default a new figure is made.

    Returns:
        The axes.
    """
    ax = style.axes(ax, (8, 6.2))
    entry_by_name = {entry["name"]: entry for entry in record["layout"]}
    entries = [entry_by_name[item.name] for item in problem.items]
    boxes = [
        _DrawnItem(entry["x"], entry["y"], entry["length"], entry["width"]) for entry in entries
    ]
    colours = _department_colours(problem)

    style.box(ax, 0, 0, *problem.floor, fill=False, linewidth=1.5)
    legend: list[LegendEntry] = []
    for index, colour in colours.items():
        name = problem.items[index].name
        legend.append(_draw_department(ax, name, boxes[index], colour, problem.clearance))
    for item, box in zip(problem.items, boxes):
        if box.length * box.width == 0:
            marker = style.MARKERS[len(legend) % len(style.MARKERS)]
            legend += _draw_point_or_line(ax, item.name, box, marker)
        elif not item.is_department:
            colour = style.GREY if item.parent == FLOOR else colours[item.parent]
            _draw_facility(ax, item, box, colour)
    legend.append(_draw_traffic(ax, problem, boxes))
    facilities = [index for index, item in enumerate(problem.items) if not item.is_department]
    legend += draw_gaps(ax, entries, facilities, problem.clearance, problem.apart)

    cost = f"weighted distance {record['cost']:,.6g}"
    ax.set(aspect="equal", xlabel="x (length units)", ylabel="y (length units)")
    if title:
        ax.set_title(f"{title}: {cost}")
    else:
        ax.set_title(f"Floor plan, {cost} ({record['status']})")
    ax.margins(0.03)
    is_wide = ax.get_position().width > 0.5  # as a share of the figure
    style.legend_below(ax, legend, columns=4 if is_wide else 2)
    return ax


@style.styled
def draw(problem: Problem, record: Record) -> Figure:
    """Draw a layout as a floor plan, in a new figure whose shape suits the floor.

    Args:
        problem: The problem that was solved.
        record: The solution, as `to_record` gives it or as an answer's `json`.

    Returns:
        The figure.
    """
    length, width = problem.floor
    plan_inches = 7.3 * width / length
    title_and_legend_inches = 1.6
    height = min(9, title_and_legend_inches + plan_inches)
    figure, ax = pyplot.subplots(figsize=(8, height))
    plot_layout(problem, record, ax=ax)
    return figure


def _department_colours(problem: Problem) -> dict[int, str]:
    """A colour for the index of each department."""
    colours: dict[int, str] = {}
    for index, item in enumerate(problem.items):
        if item.is_department:
            colours[index] = style.COLOURS[len(colours) % len(style.COLOURS)]
    return colours


def _draw_department(ax: Axes, name: str, box: _DrawnItem, colour: str, clearance: float) -> Patch:
    """A tinted area with a dashed outline. Returns its legend entry."""
    look: dict = {
        "facecolor": style.tint(colour, 0.1),
        "edgecolor": colour,
        "linestyle": "--",
        "linewidth": 1.5,
    }
    area = style.box(ax, *box, label=style.short(name), zorder=DEPARTMENT_LAYER, **look)
    if clearance:  # the shaded clearances would hide the outline, so it is drawn again over them
        style.box(ax, *box, fill=False, zorder=OUTLINE_LAYER, **look)
    return area


def _draw_facility(ax: Axes, item: Item, box: _DrawnItem, colour: str) -> None:
    """A box with the facility's name, hatched if the facility is fixed."""
    look: dict = {"facecolor": style.tint(colour, 0.35)}
    if item.corner:
        look |= {"hatch": "//", "hatchcolor": "white"}
    style.box(ax, *box, item.name, **look)


def _draw_point_or_line(ax: Axes, name: str, box: _DrawnItem, marker: str) -> list[Line2D]:
    """An item without area, such as a door. Returns its legend entry in a list."""
    is_point = box.length + box.width == 0
    return ax.plot(
        [box.x, box.x + box.length],
        [box.y, box.y + box.width],
        linestyle="" if is_point else "-",
        color=style.RED,
        marker=marker,
        zorder=POINT_LAYER,
        label=style.short(name),
    )


def _draw_traffic(ax: Axes, problem: Problem, boxes: list[_DrawnItem]) -> Line2D:
    """A line for each pair that has a weight. Returns one legend entry for them all."""
    heaviest = max(problem.weights.values(), default=1)
    for (one, other), weight in problem.weights.items():
        x, y = _traffic_line(boxes[one], boxes[other]).T
        thickness = 0.6 + 3 * weight / heaviest
        ax.plot(x, y, linewidth=thickness, zorder=TRAFFIC_LAYER, **TRAFFIC_STYLE)
    return Line2D([], [], linewidth=3, label="traffic (thicker is more)", **TRAFFIC_STYLE)


def _traffic_line(box: _DrawnItem, other_box: _DrawnItem) -> np.ndarray:
    """[end, axis]: the line between two centres, shortened so that it does not cover the names."""
    offset = other_box.centre - box.centre
    start = box.centre + _share_to_trim(box, offset) * offset
    end = other_box.centre - _share_to_trim(other_box, offset) * offset
    return np.array([start, end])


def _share_to_trim(box: _DrawnItem, offset: np.ndarray) -> float:
    """The share of a line from the box's centre to leave out, so that it starts near the edge."""
    distances = np.abs(offset)
    moves_along = distances > 0
    extent_shares = box.size[moves_along] / distances[moves_along]
    return min(extent_shares, default=0) * LABEL_ROOM
