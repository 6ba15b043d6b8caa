"""Floor plans, to scale."""

import numpy as np
from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from layoutlab.core import style
from layoutlab.core.files import Record
from layoutlab.rectangles.gap_plots import draw_gaps
from layoutlab.workshop.problem import FLOOR, Problem

FLOW: dict = {"color": style.INK, "alpha": 0.3, "solid_capstyle": "round"}


def _clear_of_labels(one: np.ndarray, two: np.ndarray) -> np.ndarray:
    """The line between two boxes' centres, from just inside one box to just inside the other."""
    start, end = (box[:2] + box[2:] / 2 for box in (one, two))
    way = np.abs(end - start)
    shares = [min(box[2:][way > 0] / way[way > 0], default=0) * 0.4 for box in (one, two)]
    return np.array([start + shares[0] * (end - start), end - shares[1] * (end - start)])


@style.styled
def plot_layout(
    problem: Problem, record: Record, title: str | None = None, ax: Axes | None = None
) -> Axes:
    ax = style.axes(ax, (8, 6.2))
    boxes = {box["name"]: box for box in record["layout"]}
    shapes = [
        [boxes[item.name][key] for key in ("x", "y", "length", "width")] for item in problem.items
    ]
    departments = [k for k, item in enumerate(problem.items) if item.is_department]
    colours = {k: style.COLOURS[n % len(style.COLOURS)] for n, k in enumerate(departments)}
    keys: list[Patch | Line2D] = []
    style.box(ax, 0, 0, *problem.floor, fill=False, linewidth=1.5)
    for k, colour in colours.items():
        look: dict = {
            "facecolor": style.tint(colour, 0.1),
            "edgecolor": colour,
            "linestyle": "--",
            "linewidth": 1.5,
            "zorder": 0.8,
        }
        x, y, length, width = shapes[k]
        label = style.short(problem.items[k].name)
        keys.append(style.box(ax, x, y, length, width, label=label, **look))
        if problem.clearance:  # its outline again, over the clearances
            look |= {"fill": False, "zorder": 0.95}
            style.box(ax, x, y, length, width, **look)
    for item, (x, y, length, width) in zip(problem.items, shapes):
        if length * width == 0:
            marker = style.MARKERS[len(keys) % len(style.MARKERS)]
            look = {
                "color": style.RED,
                "marker": marker,
                "zorder": 6,
                "label": style.short(item.name),
            }
            keys += ax.plot(
                [x, x + length], [y, y + width], ls="-" if length + width else "", **look
            )
        elif not item.is_department:
            colour = style.GREY if item.parent == FLOOR else colours[item.parent]
            hatch = {"hatch": "//", "hatchcolor": "white"} if item.corner else {}
            style.box(
                ax, x, y, length, width, item.name, facecolor=style.tint(colour, 0.35), **hatch
            )
    heaviest = max(problem.weights.values(), default=1)
    for pair, weight in problem.weights.items():
        ends = _clear_of_labels(*(np.array(shapes[i], float) for i in pair))
        ax.plot(*ends.T, lw=0.6 + 3 * weight / heaviest, zorder=2, **FLOW)
    keys.append(Line2D([], [], lw=3, label="traffic (thicker is more)", **FLOW))
    facilities = [k for k, item in enumerate(problem.items) if not item.is_department]
    listed = [boxes[item.name] for item in problem.items]
    keys += draw_gaps(ax, listed, facilities, problem.clearance, problem.apart)
    heading = f"weighted distance {record['cost']:,.6g}"
    ax.set(aspect="equal", xlabel="x (length units)", ylabel="y (length units)")
    ax.set_title(f"{title}: {heading}" if title else f"Floor plan, {heading} ({record['status']})")
    ax.margins(0.03)
    style.legend_below(ax, keys, columns=4 if ax.get_position().width > 0.5 else 2)
    return ax


@style.styled
def draw(problem: Problem, record: Record) -> Figure:
    height = min(9, 1.6 + 7.3 * problem.floor[1] / problem.floor[0])
    figure, ax = pyplot.subplots(figsize=(8, height))
    plot_layout(problem, record, ax=ax)
    return figure
