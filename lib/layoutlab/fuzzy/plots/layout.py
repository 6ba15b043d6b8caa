"""Floor plans: a finished layout, and the steps of the greedy placement."""

from collections.abc import Sequence

import numpy as np
from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from layoutlab.core import style
from layoutlab.core.files import Record
from layoutlab.fuzzy.placement import Layout, Placer
from layoutlab.fuzzy.plots.chart import plot_chart
from layoutlab.fuzzy.problem import Problem
from layoutlab.rectangles.gap_plots import draw_gaps, nearest_points

MOST_FLOWS_DRAWN = 40
MANY_MACHINES = 30  # from this number on, the markers are smaller
DEAD_SPACE_COLOUR = "#EEEEEE"
FLOW_OPACITY = 0.2


@style.styled
def draw(problem: Problem, record: Record) -> Figure:
    """Draw a solution: its closeness chart on the left, and its floor plan on the right.

    Args:
        problem: The problem that was solved.
        record: Its solution, as from `to_record`.

    Returns:
        A new figure.
    """
    figure, (chart_ax, layout_ax) = pyplot.subplots(1, 2, figsize=(12, 5), width_ratios=[1, 1.7])
    plot_chart(problem, record, chart_ax)
    plot_layout(problem, record, f"Layout by {record['method']}", layout_ax)
    return figure


@style.styled
def plot_layout(
    problem: Problem, record: Record, title: str = "Layout", ax: Axes | None = None
) -> Axes:
    """Draw a floor plan, with its flows, its required gaps and the hazardous pairs that touch.

    Args:
        problem: The problem that was solved.
        record: Its solution, as from `to_record`.
        title: The first line of the title. The second line gives the costs.
        ax: The axes to draw on. By default a new figure is made.

    Returns:
        The axes that were drawn on.
    """
    ax = style.axes(ax, (7, 5))
    boxes = record["layout"]
    marker_size = 6 if len(boxes) < MANY_MACHINES else 3

    # Each of these returns its entries for the legend.
    floor_keys = _draw_machines(ax, boxes)
    flow_keys = _draw_flows(ax, boxes, problem.flow)
    pickups = np.array([box["pickup"] for box in boxes])
    dropoffs = np.array([box["dropoff"] for box in boxes])
    point_keys = _draw_points(ax, pickups, dropoffs, marker_size)
    gap_keys = draw_gaps(ax, boxes, range(len(boxes)), problem.clearance, problem.apart)
    hazard_keys = _draw_hazards(ax, problem, record, marker_size)

    ax.set(aspect="equal", xlabel="x (m)", ylabel="y (m)")
    costs = f"flow cost {record['flow_cost']:,.8g}, dead space {record['dead_space']:,.8g} m²"
    ax.set_title(f"{title}\n{costs}")
    keys = point_keys + flow_keys + floor_keys + gap_keys + hazard_keys
    style.legend_below(ax, keys, columns=3 if len(keys) > 4 else 4)
    return ax


def _draw_machines(ax: Axes, boxes: list[Record]) -> list:
    """The machines, on the smallest rectangle around them. What shows of that is dead space."""
    left = min(box["x"] for box in boxes)
    bottom = min(box["y"] for box in boxes)
    length = max(box["x"] + box["length"] for box in boxes) - left
    width = max(box["y"] + box["width"] for box in boxes) - bottom
    floor_look: dict = {"facecolor": DEAD_SPACE_COLOUR, "edgecolor": style.GREY}
    style.box(ax, left, bottom, length, width, zorder=0.8, **floor_look)

    colour = style.tint(style.SKY, 0.45)
    for box in boxes:
        style.box(
            ax, box["x"], box["y"], box["length"], box["width"], box["name"], facecolor=colour
        )
    return [Patch(label="dead space", **floor_look)]


def _draw_flows(ax: Axes, boxes: list[Record], flow: np.ndarray) -> list:
    """A line from pickup to dropoff for each of the heaviest flows. A heavier flow is wider."""
    heaviest_first = (-flow).argsort(axis=None, stable=True)
    sources, targets = np.unravel_index(heaviest_first[:MOST_FLOWS_DRAWN], flow.shape)
    for source, target in zip(sources, targets):
        if not flow[source, target]:
            continue
        x, y = np.transpose([boxes[source]["pickup"], boxes[target]["dropoff"]])
        line_width = 0.5 + 2.5 * flow[source, target] / flow.max()
        ax.plot(x, y, color=style.INK, alpha=FLOW_OPACITY, lw=line_width)

    if np.count_nonzero(flow) > MOST_FLOWS_DRAWN:
        label = f"{MOST_FLOWS_DRAWN} heaviest flows"
    else:
        label = "material flow"
    return [Line2D([], [], color=style.INK, alpha=FLOW_OPACITY, lw=2, label=label)]


def _draw_points(ax: Axes, pickups: np.ndarray, dropoffs: np.ndarray, marker_size: int) -> list:
    """Squares for dropoffs and smaller dots for pickups, so that both show where they coincide."""
    x, y = dropoffs.T
    squares = ax.plot(x, y, "s", ms=marker_size + 2, mfc="white", color=style.BLUE, label="dropoff")
    x, y = pickups.T
    dots = ax.plot(x, y, "o", ms=marker_size - 1, color=style.RED, label="pickup")
    return squares + dots


def _draw_hazards(ax: Axes, problem: Problem, record: Record, marker_size: int) -> list:
    """A triangle where the two machines of a hazardous pair touch."""
    box_by_name = dict(zip(problem.names, record["layout"]))
    contacts = []
    for first, second in record.get("hazards", ()):
        x_values, y_values = nearest_points(box_by_name[first], box_by_name[second])
        contacts.append((np.mean(x_values), np.mean(y_values)))
    if not contacts:
        return []
    x, y = np.transpose(contacts)
    look: dict = {"ms": marker_size + 7, "color": style.ORANGE, "mec": style.INK, "zorder": 1.9}
    return ax.plot(x, y, "^", label="a hazardous pair touches", **look)


@style.styled
def plot_steps(problem: Problem, layouts: Sequence[Layout]) -> Figure:
    """Draw partial layouts one below the other, each with its newest machine in orange.

    Args:
        problem: The problem whose machines are placed.
        layouts: The layouts, such as `place(problem, order[:count])` for a rising `count`.

    Returns:
        A new figure, with a panel for each layout.
    """
    placer = Placer(problem)
    height = 1 + 1.3 * len(layouts)
    figure, grid = pyplot.subplots(
        len(layouts), figsize=(8, height), sharex=True, sharey=True, squeeze=False
    )
    panels = grid[:, 0]
    for ax, layout in zip(panels, layouts):
        _draw_step(ax, placer, layout)

    lowest_panel = panels[-1]
    lowest_panel.set_xlabel("x (m)")
    handles, labels = lowest_panel.get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside lower center", ncols=2)
    figure.suptitle("The greedy placement, one machine at a time")
    return figure


def _draw_step(ax: Axes, placer: Placer, layout: Layout) -> None:
    """One partial layout, with its costs in the title."""
    names = placer.problem.names
    newest = layout.order[-1]
    geometry = placer.geometry(layout)

    left, bottom = layout.corners.min(axis=0)
    right, top = (layout.corners + geometry.sizes).max(axis=0)
    length, width = right - left, top - bottom
    style.box(ax, left, bottom, length, width, facecolor=DEAD_SPACE_COLOUR, edgecolor=style.GREY)

    for machine, (x, y), (length, width) in zip(layout.order, layout.corners, geometry.sizes):
        colour = style.ORANGE if machine == newest else style.SKY
        style.box(ax, x, y, length, width, names[machine], facecolor=style.tint(colour, 0.45))
    _draw_points(ax, geometry.pickups, geometry.dropoffs, marker_size=5)

    costs = f"flow {layout.flow_cost:,.6g} + dead space {layout.dead_space:,.6g}"
    ax.set(aspect="equal", ylabel="y (m)")
    ax.set_title(f"Add {style.short(names[newest])}: {costs}", size=10)
