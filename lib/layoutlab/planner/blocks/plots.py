"""Block layouts as floor plans, drawn to scale."""

import math
from itertools import cycle

import numpy as np
from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from layoutlab.core import style
from layoutlab.floor.drawing import FloorDrawing, Flow
from layoutlab.floor.rectangle import Rectangle
from layoutlab.planner.blocks.problem import Problem
from layoutlab.planner.blocks.solution import BlockLayout, Solution

PANELS_ACROSS = 4
LINES_PER_DEPARTMENT = 2  # more lines of traffic would hide the plan


@style.styled
def plot_layout(
    problem: Problem, record: BlockLayout, title: str | None = None, ax: Axes | None = None
) -> Axes:
    """Draw a layout as a floor plan, with a line for each of the largest flows.

    Args:
        problem: The problem that was solved.
        record: The solution as `to_record` gives it, an answer's `json`, or one of its candidates.
        title: What the title says before the scores. By default it says "Block layout".
        ax: The axes to draw on. By default a new figure is made.

    Returns:
        The axes.
    """
    length, width = problem.floor
    ax = style.axes(ax, (8, min(9, 1.7 + 7.2 * width / length)))
    drawing = _draw_plan(ax, problem, record)
    _draw_traffic(drawing, problem, record)
    return drawing.finish(f"{title or 'Block layout'}: {_main_score(problem, record)}")


@style.styled
def draw(problem: Problem, record: Solution) -> Figure:
    """Draw a layout, or all candidates side by side if the record has several.

    Args:
        problem: The problem that was solved.
        record: The solution, as `to_record` gives it or as an answer's `json`.

    Returns:
        A new figure.
    """
    candidates = record.get("candidates", [])
    if len(candidates) < 2:
        figure = plot_layout(problem, record).get_figure(root=True)
        assert figure is not None
        return figure

    columns = min(len(candidates), PANELS_ACROSS)
    rows = math.ceil(len(candidates) / columns)
    length, width = problem.floor
    panel_height = 0.6 + min(2.7 * width / length, 4)
    inches = (2.8 * columns, 0.3 + rows * panel_height)
    figure, panels = pyplot.subplots(rows, columns, figsize=inches, squeeze=False)
    for ax in panels.flat:
        ax.set_axis_off()
    for ax, candidate in zip(panels.flat, candidates):
        _draw_plan(ax, problem, candidate)
        scores = f"shape {candidate['shape']:.2f}"
        if problem.flows.any():
            scores = f"adjacency {_plain(candidate['adjacency'])}, {scores}"
        ax.set_title(f"{candidate['name']}: {_main_score(problem, candidate)}\n{scores}", size=10)
    unit = problem.input_notes().get("length_unit", "")
    figure.suptitle(f"Candidate layouts on a floor of {length:g} × {width:g} {unit}".strip())
    return figure


def _plain(number: float) -> str:
    """A number without an exponent, unless it is tiny."""
    return f"{number:,.0f}" if abs(number) >= 1000 else f"{number:.4g}"


def _main_score(problem: Problem, record: BlockLayout) -> str:
    if problem.flows.any():
        return f"handling cost {_plain(record['cost'])}"
    return f"adjacency {_plain(record['adjacency'])}"


def _draw_plan(ax: Axes, problem: Problem, record: BlockLayout) -> FloorDrawing:
    """The walls and the departments. A department has the same colour in every plan."""
    drawing = FloorDrawing(ax, problem.input_notes().get("length_unit", ""))
    drawing.walls(*problem.floor)
    place_of = {box["name"]: Rectangle.of(box) for box in record["layout"]}
    for department, colour in zip(problem.departments, cycle(style.COLOURS)):
        is_fixed = department.fixed is not None
        name = department.name
        drawing.item(place_of[name], name, style.GREY if is_fixed else colour, is_fixed)
    return drawing


def _draw_traffic(drawing: FloorDrawing, problem: Problem, record: BlockLayout) -> None:
    """A line between the centres for each of the largest flows."""
    centre_of = {box["name"]: Rectangle.of(box).centre for box in record["layout"]}
    centres = [centre_of[name] for name in problem.names]
    traffic = np.triu(problem.traffic, 1)
    flows = [
        Flow(centres[one], centres[other], traffic[one, other])
        for one, other in np.argwhere(traffic)
    ]
    flows.sort(key=lambda flow: -flow.amount)
    shown = flows[: LINES_PER_DEPARTMENT * len(centres)]
    what = "traffic" if shown == flows else f"the {len(shown)} busiest of {len(flows):,} pairs"
    drawing.flows(shown, f"{what} (thicker is more)")
