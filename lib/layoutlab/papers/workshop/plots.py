"""Floor plans of workshop layouts, drawn to scale."""

from itertools import cycle

from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from layoutlab.core import style
from layoutlab.floor.drawing import FloorDrawing, Flow
from layoutlab.floor.gap_marks import mark_apart, mark_clearance
from layoutlab.floor.rectangle import Rectangle
from layoutlab.papers.workshop.problem import FLOOR, Problem
from layoutlab.papers.workshop.solution import Solution


@style.styled
def plot_layout(
    problem: Problem, record: Solution, title: str | None = None, ax: Axes | None = None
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
    drawing = FloorDrawing(style.axes(ax, (8, 6.2)), unit="length units")
    place_of = {box["name"]: Rectangle.of(box) for box in record["layout"]}
    places = [place_of[item.name] for item in problem.items]
    drawing.walls(*problem.floor)

    colours = {FLOOR: style.GREY}
    departments = [index for index, item in enumerate(problem.items) if item.is_department]
    for index, colour in zip(departments, cycle(style.COLOURS)):
        colours[index] = colour
        _draw_department(drawing, places[index], problem.items[index].name, colour)
    markers = cycle(style.MARKERS)
    for item, place in zip(problem.items, places):
        if place.area == 0:  # a point such as a door, or a line
            ends = [place.corner, place.far_corner]
            look: dict = {"marker": next(markers), "linestyle": "-" if any(place.size) else ""}
            drawing.marks(ends, style.short(item.name), color=style.RED, **look)
        elif not item.is_department:
            drawing.item(place, item.name, colours[item.parent], is_fixed=bool(item.corner))

    traffic = [
        Flow(places[one].centre, places[other].centre, weight)
        for (one, other), weight in problem.weights.items()
    ]
    drawing.flows(traffic, "traffic (thicker is more)")
    facilities = [place for index, place in enumerate(places) if index not in departments]
    mark_clearance(drawing, facilities, problem.clearance)
    mark_apart(drawing, places, problem.apart, items=facilities)

    cost = f"weighted distance {record['cost']:,.6g}"
    if title:
        return drawing.finish(f"{title}: {cost}")
    return drawing.finish(f"Floor plan, {cost} ({record['status']})")


@style.styled
def draw(problem: Problem, record: Solution) -> Figure:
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


def _draw_department(drawing: FloorDrawing, place: Rectangle, name: str, colour: str) -> None:
    tint = style.tint(colour, 0.1)
    drawing.area(place, facecolor=tint, linewidth=0)
    drawing.outline(place, colour)
    drawing.key(style.short(name), facecolor=tint, edgecolor=colour, linestyle="--", linewidth=1.5)
