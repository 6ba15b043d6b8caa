"""Block layouts as floor plans, drawn to scale."""

import math

import numpy as np
from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from layoutlab.blocks.problem import Problem
from layoutlab.core import style
from layoutlab.core.files import Record

PANELS_ACROSS = 4
LINES_PER_DEPARTMENT = 2  # more lines of traffic would hide the plan
TRAFFIC_STYLE: dict = {"color": style.INK, "alpha": 0.3, "solid_capstyle": "round"}
FIXED_STYLE: dict = {"facecolor": style.tint(style.GREY, 0.4), "hatch": "//", "hatchcolor": "white"}


@style.styled
def plot_layout(
    problem: Problem, record: Record, title: str | None = None, ax: Axes | None = None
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
    _draw_plan(ax, problem, record)
    legend: list[Patch | Line2D] = [*_draw_traffic(ax, problem, record)]
    if any(department.fixed for department in problem.departments):
        legend.append(Patch(label="fixed", edgecolor=style.INK, **FIXED_STYLE))
    unit = problem.input_notes().get("length_unit")
    ax.set_xlabel(f"x ({unit})" if unit else "x")
    ax.set_ylabel(f"y ({unit})" if unit else "y")
    ax.ticklabel_format(style="plain", useOffset=False)
    ax.set_title(f"{title or 'Block layout'}: {_main_score(problem, record)}")
    if legend:
        style.legend_below(ax, legend)
    return ax


@style.styled
def draw(problem: Problem, record: Record) -> Figure:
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


def _main_score(problem: Problem, record: Record) -> str:
    if problem.flows.any():
        return f"handling cost {_plain(record['cost'])}"
    return f"adjacency {_plain(record['adjacency'])}"


def _draw_plan(ax: Axes, problem: Problem, record: Record) -> None:
    """The walls and the departments. A department has the same colour in every plan."""
    style.box(ax, 0, 0, *problem.floor, fill=False, linewidth=1.5, zorder=3)
    boxes = {box["name"]: box for box in record["layout"]}
    for index, department in enumerate(problem.departments):
        box = boxes[department.name]
        colour = style.COLOURS[index % len(style.COLOURS)]
        look = FIXED_STYLE if department.fixed else {"facecolor": style.tint(colour, 0.35)}
        style.box(ax, box["x"], box["y"], box["length"], box["width"], department.name, **look)
    ax.set_aspect("equal")
    ax.margins(0.02)
    ax.autoscale_view()


def _draw_traffic(ax: Axes, problem: Problem, record: Record) -> list[Line2D]:
    """A line between the centres for each of the largest flows. Returns the legend's entry."""
    centres = {}
    for box in record["layout"]:
        centres[box["name"]] = (box["x"] + box["length"] / 2, box["y"] + box["width"] / 2)
    traffic = np.triu(problem.traffic, 1)
    pairs = sorted(zip(*np.nonzero(traffic)), key=lambda pair: -traffic[pair])
    shown = pairs[: LINES_PER_DEPARTMENT * len(centres)]
    for one, other in shown:
        x, y = zip(centres[problem.names[one]], centres[problem.names[other]])
        ax.plot(x, y, linewidth=0.5 + 4 * traffic[one, other] / traffic.max(), **TRAFFIC_STYLE)
    what = "traffic" if shown == pairs else f"the {len(shown)} busiest of {len(pairs):,} pairs"
    entry = Line2D([], [], linewidth=3, label=f"{what} (thicker is more)", **TRAFFIC_STYLE)
    return [entry] if shown else []
