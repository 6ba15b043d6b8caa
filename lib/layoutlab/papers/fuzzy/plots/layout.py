"""Floor plans of machines, with their flows and their dead space."""

import numpy as np
from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from layoutlab.core import style
from layoutlab.floor.drawing import FloorDrawing, Flow, Layer
from layoutlab.floor.gap_marks import mark_apart, mark_clearance, nearest_points
from layoutlab.floor.rectangle import Rectangle, around
from layoutlab.papers.fuzzy.plots.chart import plot_chart
from layoutlab.papers.fuzzy.problem import Problem
from layoutlab.papers.fuzzy.solution import Solution

MOST_FLOWS_DRAWN = 40
MANY_MACHINES = 30  # from this number on, the markers are smaller


@style.styled
def draw(problem: Problem, record: Solution) -> Figure:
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
    problem: Problem, record: Solution, title: str = "Layout", ax: Axes | None = None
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
    drawing = FloorDrawing(style.axes(ax, (7, 5)), unit="m")
    boxes = record["layout"]
    places = [Rectangle.of(box) for box in boxes]
    pickups = np.array([box["pickup"] for box in boxes])
    dropoffs = np.array([box["dropoff"] for box in boxes])
    marker_size = 6 if len(boxes) < MANY_MACHINES else 3

    draw_points(drawing, pickups, dropoffs, marker_size)
    _draw_flows(drawing, problem.flow, pickups, dropoffs)
    draw_dead_space(drawing, places)
    for box, place in zip(boxes, places):
        drawing.item(place, box["name"], style.SKY)
    mark_clearance(drawing, places, problem.clearance)
    mark_apart(drawing, places, problem.apart, items=places)

    place_of = dict(zip(problem.names, places))
    contacts = [
        nearest_points(place_of[first], place_of[second]).mean(axis=0)
        for first, second in record.get("hazards", ())
    ]
    look: dict = {"ms": marker_size + 7, "color": style.ORANGE, "mec": style.INK}
    drawing.marks(contacts, "a hazardous pair touches", marker="^", zorder=Layer.GAP, **look)

    costs = f"flow cost {record['flow_cost']:,.8g}, dead space {record['dead_space']:,.8g} m²"
    return drawing.finish(f"{title}\n{costs}")


def draw_dead_space(drawing: FloorDrawing, places: list[Rectangle]) -> None:
    """Draw the smallest rectangle around the machines. What shows of it is dead space."""
    drawing.area(around(places), "dead space", facecolor="#EEEEEE", edgecolor=style.GREY)


def draw_points(
    drawing: FloorDrawing, pickups: np.ndarray, dropoffs: np.ndarray, marker_size: int
) -> None:
    """Squares for dropoffs and smaller dots for pickups, so that both show where they coincide."""
    drawing.marks(dropoffs, "dropoff", marker="s", ms=marker_size + 2, mfc="w", color=style.BLUE)
    drawing.marks(pickups, "pickup", marker="o", ms=marker_size - 1, color=style.RED)


def _draw_flows(
    drawing: FloorDrawing, amounts: np.ndarray, pickups: np.ndarray, dropoffs: np.ndarray
) -> None:
    """A line from pickup to dropoff for each of the heaviest flows."""
    flows = [
        Flow(pickups[source], dropoffs[target], amounts[source, target])
        for source, target in np.argwhere(amounts)
    ]
    flows.sort(key=lambda flow: -flow.amount)
    label = "material flow"
    if len(flows) > MOST_FLOWS_DRAWN:
        label = f"{MOST_FLOWS_DRAWN} heaviest flows"
    drawing.flows(flows[:MOST_FLOWS_DRAWN], label)
