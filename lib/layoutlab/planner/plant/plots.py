"""Floor plans of a plant, drawn to scale in metres."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import cast

import numpy as np
from matplotlib import pyplot
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from layoutlab.core import style
from layoutlab.core.bidi import isolated
from layoutlab.floor.drawing import ITEM_TINT, OUTLINE, ROUTES, FloorDrawing, Flow, Layer
from layoutlab.floor.rectangle import Rectangle
from layoutlab.planner.plant.labels import (
    SMALLEST_TEXT,
    cell_colours,
    is_legible,
    key_lines,
    numbered_machines,
)
from layoutlab.planner.plant.problem import TODAY, Door, Problem
from layoutlab.planner.plant.solution import MachineCell, PlantPlan, Solution, relocations

AISLE: dict = {"facecolor": style.tint(style.YELLOW, 0.45), "linewidth": 0}
OBSTACLE: dict = {"facecolor": style.tint(style.GREY, 0.75), "zorder": Layer.ITEM}
MOVED: dict = {"linewidth": 2.2}
NEW: dict = {"marker": "*", "markersize": 12, "color": style.INK, "markeredgecolor": "white"}
DOOR_MARKS = {"receiving": "in", "shipping": "out", "both": "in and out"}

LETTER_WIDTH = 0.62  # as a share of the font size

# Sizes on paper, in inches.
AROUND_PANEL = (1.2, 1.15)  # for the axes' labels, the title and the doors' labels
LEGEND_HEIGHT = 0.6
KEY_LINE_HEIGHT = 0.16
PAGE_LENGTH = 7.08  # A4 without its margins
AROUND_PRINTED_PANEL = 1.1
PRINTED_LEGEND_HEIGHT = 0.5
HALF_PAGE_PANEL = 3.5  # the height of a floor if two fit on a page
WHOLE_PAGE_PANEL = 7.0
MANY_MACHINES = 25  # a plant with more gets larger pictures


def stretches_of(plan: PlantPlan) -> list[Flow]:
    """The routes cut into pieces, so that the loads of routes that run together are added."""
    changes: dict[tuple[int, float], dict[float, float]] = defaultdict(lambda: defaultdict(float))
    for route in plan["routes"] or []:
        for start, end in pairwise(np.round(route["path"], 5).tolist()):
            axis = int(abs(end[1] - start[1]) > abs(end[0] - start[0]))
            line = changes[axis, start[1 - axis]]
            line[min(start[axis], end[axis])] += route["loads"]
            line[max(start[axis], end[axis])] -= route["loads"]

    stretches = []
    for (axis, across), line in changes.items():
        loads = 0.0
        for low, high in pairwise(sorted(line)):
            loads += line[low]
            if loads > 1e-6 and axis == 0:
                stretches.append(Flow((low, across), (high, across), loads))
            elif loads > 1e-6:
                stretches.append(Flow((across, low), (across, high), loads))
    return stretches


@style.styled
def plot_plan(
    problem: Problem,
    plan: PlantPlan,
    title: str,
    cells: Sequence[MachineCell] = (),
    ax: Axes | None = None,
) -> Axes:
    """Draw one floor, with its building and the routes of its loads.

    Args:
        problem: The plant.
        plan: One of a result's `candidates`, or its `today`.
        title: What the title says before the handling cost.
        cells: The result's `cells`, which give the machines their colours.
        ax: The axes to draw on. By default a new figure is made, with a legend.

    Returns:
        The axes.
    """
    if ax is None:
        return _figure_of(problem, {title: plan}, cells).axes[0]
    figure = ax.get_figure(root=True)
    assert figure is not None
    inches = ax.get_position().size * figure.get_size_inches()
    _draw_floor(ax, problem, plan, cells, _busiest([plan]), np.divide(inches, problem.floor).min())
    ax.set_title(_title(title, plan))
    return ax


@style.styled
def draw(problem: Problem, record: Solution) -> Figure:
    """Draw today's floor and the recommended plan, or only the plan if there is nothing to compare.

    Args:
        problem: The plant.
        record: The result, as `to_record` gives it or as an answer's `json`.

    Returns:
        A new figure.
    """
    plan = record["candidates"][0]
    plans = {f"Recommended: {_name_of(plan, record)}": plan}
    if before := floor_before(problem, record):
        plans = {"Before: today": before, f"After: {_name_of(plan, record)}": plan}
    return _figure_of(problem, plans, record["cells"])


@style.styled
def plot_candidates(problem: Problem, record: Solution) -> Figure:
    """Draw all candidates, with the recommended one first.

    Args:
        problem: The plant.
        record: The result, as `to_record` gives it or as an answer's `json`.

    Returns:
        A new figure.
    """
    plans = {_name_of(plan, record).capitalize(): plan for plan in record["candidates"]}
    return _figure_of(problem, plans, record["cells"])


def _name_of(plan: PlantPlan, record: Solution) -> str:
    return "today plus new" if plan["name"] == TODAY and record["new"] else plan["name"]


def floor_before(problem: Problem, record: Solution) -> PlantPlan | None:
    """The floor as it really is today. None if it is empty, or if the plan leaves it as it is.

    It lacks the new machines, and so it has no routes if there are any.
    """
    standing = [machine for machine in problem.machines if machine.corner]
    if not standing or not (record["moves"] or record["new"]):
        return None
    layout = []
    for machine, place in zip(problem.machines, problem.today.tolist()):
        if machine.corner:
            layout.append(Rectangle(*place).named(machine.name))
    before: dict[str, object] = {
        "layout": layout,
        "aisles": [aisle.place.named(aisle.name) for aisle in problem.aisles],
        "moves": [],
        "routes": None,
    }
    today = record["today"]
    if today and not record["new"]:
        before |= {"routes": today["routes"], "handling_cost": today["handling_cost"]}
    return cast(PlantPlan, before)  # it has all that a picture needs


def _scale_in_print(problem: Problem) -> float:
    """In inches for a metre. Two floors share a page, unless that costs a machine its name."""
    length, width = problem.floor
    widest = (PAGE_LENGTH - AROUND_PRINTED_PANEL) / length
    small = min(widest, HALF_PAGE_PANEL / width)
    large = min(widest, WHOLE_PAGE_PANEL / width)
    loses_nothing = numbered_machines(problem, small) == numbered_machines(problem, large)
    return small if loses_nothing and len(problem.machines) <= MANY_MACHINES else large


@style.styled
def numbered_in_print(problem: Problem) -> dict[str, int]:
    """The machines that `plot_for_print` shows by their numbers. Its pictures have no key."""
    return numbered_machines(problem, _scale_in_print(problem))


@style.styled
def plot_for_print(
    problem: Problem, plan: PlantPlan, title: str, record: Solution, has_legend: bool = True
) -> Figure:
    """One floor as wide as a page. Its routes are on one scale with today's."""
    inches_per_metre = _scale_in_print(problem)
    height = inches_per_metre * problem.floor[1] + AROUND_PRINTED_PANEL
    if has_legend:
        height += PRINTED_LEGEND_HEIGHT
    figure, ax = pyplot.subplots(figsize=(PAGE_LENGTH, height))
    others = [one for one in (record["today"], record["candidates"][0]) if one]
    busiest = _busiest([plan, *others])
    drawing = _draw_floor(ax, problem, plan, record["cells"], busiest, inches_per_metre)
    ax.set(title=_title(title, plan), xlabel="", ylabel="")
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_formatter("{x:g} m")
    ax.tick_params(labelsize=8)
    if has_legend and drawing.keys:
        handles = list(drawing.keys.values())
        figure.legend(handles=handles, loc="outside lower center", ncols=4, fontsize=8)
    return figure


def _title(lead: str, plan: PlantPlan) -> str:
    if plan["routes"] is None:
        return lead
    cost = plan["handling_cost"]
    handling = f"{cost:,.0f}" if cost >= 100 else f"{cost:.2f}"
    return f"{lead}, handling {handling} a year"


def _busiest(plans: Sequence[PlantPlan]) -> float:
    return max((stretch.amount for plan in plans for stretch in stretches_of(plan)), default=1)


def _figure_of(
    problem: Problem, plans: dict[str, PlantPlan], cells: Sequence[MachineCell]
) -> Figure:
    """A panel for each plan, all on one scale, with one legend."""
    length, width = problem.floor
    is_large = len(problem.machines) > MANY_MACHINES
    columns = 1 if len(plans) == 1 or length > 2.2 * width or is_large else 2
    rows = math.ceil(len(plans) / columns)
    panel_length = 5.6 if columns == 2 else (10.5 if is_large else 8.5)
    inches_per_metre = min(panel_length / length, 7.5 / width)
    panel_size = inches_per_metre * np.array(problem.floor) + AROUND_PANEL
    figure_length = max(columns * panel_size[0], 7.5)
    key = key_lines(numbered_machines(problem, inches_per_metre), figure_length)
    figure_height = rows * panel_size[1] + LEGEND_HEIGHT + KEY_LINE_HEIGHT * len(key)

    figure, panels = pyplot.subplots(
        rows, columns, figsize=(figure_length, figure_height), squeeze=False
    )
    busiest = _busiest(list(plans.values()))
    for ax in panels.flat[len(plans) :]:
        ax.set_axis_off()
    keys: dict[str, Artist] = {}
    for ax, (title, plan) in zip(panels.flat, plans.items()):
        keys |= _draw_floor(ax, problem, plan, cells, busiest, inches_per_metre).keys
        ax.set_title(_title(title, plan))
    legend = figure.legend(
        handles=list(keys.values()),
        loc="outside lower center",
        ncols=int(figure_length / 1.9),
        title="\n".join(key) or None,
    )
    legend.get_title().set_fontsize(8)
    return figure


def _draw_floor(
    ax: Axes,
    problem: Problem,
    plan: PlantPlan,
    cells: Sequence[MachineCell],
    busiest: float,
    inches_per_metre: float,
) -> FloorDrawing:
    drawing = FloorDrawing(ax, unit="m")
    drawing.walls(*problem.floor)
    drawing.flows(stretches_of(plan), f"{busiest:,.0f} loads a year", ROUTES, busiest)
    _draw_doors(drawing, problem, inches_per_metre)
    for aisle in plan["aisles"]:
        drawing.area(Rectangle.of(aisle), "aisle" if problem.aisles else "proposed aisle", **AISLE)
    for obstacle in problem.obstacles:
        has_room = is_legible(obstacle.name, obstacle.place.size, inches_per_metre)
        drawing.area(obstacle.place, "obstacle", obstacle.name if has_room else "", **OBSTACLE)
    _draw_machines(drawing, problem, plan, cells, inches_per_metre)

    colours = cell_colours(cells)
    for outline in plan.get("outlines", []):
        colour = colours.get(outline["name"], style.INK)
        drawing.outline(Rectangle.of(outline).grown(problem.passage / 4), colour)
        drawing.key("outline of a cell", **OUTLINE)
    if colours:
        blue = style.tint(style.BLUE, ITEM_TINT)
        drawing.key("a colour for each cell", facecolor=blue, edgecolor=style.INK)

    room = 0.24 / inches_per_metre  # for the doors' labels
    ax.set(xlim=(-room, problem.floor[0] + room), ylim=(-room, problem.floor[1] + room))
    return drawing


def _draw_machines(
    drawing: FloorDrawing,
    problem: Problem,
    plan: PlantPlan,
    cells: Sequence[MachineCell],
    inches_per_metre: float,
) -> None:
    numbered = numbered_machines(problem, inches_per_metre)
    colours = cell_colours(cells)
    cell_of = {name: cell["name"] for cell in cells for name in cell["machines"]}
    moved = {move["name"] for move in relocations(plan)}
    machines = dict(zip(problem.names, problem.machines))
    corners_of_new = []
    for box in plan["layout"]:
        name = box["name"]
        place = Rectangle.of(box)
        colour = colours.get(cell_of.get(name, ""), style.GREY)
        label = name if is_legible(name, place.size, inches_per_metre) else ""
        look = MOVED if name in moved else {}
        drawing.item(place, label, colour, machines[name].is_fixed, **look)
        if name in numbered:
            _write_number(drawing.ax, numbered[name], place, inches_per_metre)
        if machines[name].corner is None:
            corners_of_new.append(place.far_corner)
    if moved:
        drawing.key("moved machine", facecolor="white", edgecolor=style.INK, **MOVED)
    if len(corners_of_new) < len(machines):  # in a new plant, the marks would tell nothing
        drawing.marks(corners_of_new, "new machine", **NEW)


def _write_number(ax: Axes, number: int, place: Rectangle, inches_per_metre: float) -> None:
    """A number stays legible, even if it is then larger than its machine."""
    side = 72 * inches_per_metre * min(place.size)
    size = max(style.label_size(str(number), side, side), SMALLEST_TEXT)
    look: dict = {"ha": "center", "va": "center_baseline", "clip_on": True, "in_layout": False}
    ax.text(*place.centre, str(number), size=size, color=style.INK, zorder=5, **look)


def _draw_doors(drawing: FloorDrawing, problem: Problem, inches_per_metre: float) -> None:
    """A mark for each door. Its label stands outside the wall, unless another door is too near."""
    for door in problem.doors:
        point = door.place.corner
        drawing.marks([point], "door", marker="s", color=style.RED, markersize=7)
        others = [math.dist(point, other.place.corner) for other in problem.doors if other != door]
        letters = 72 * inches_per_metre * min(others, default=1e3) / (8 * LETTER_WIDTH)
        name = isolated(style.short(door.name))
        labels = [f"{name} ({DOOR_MARKS[door.use]})", DOOR_MARKS[door.use]]
        label = next((text for text in labels if len(text) < letters), "")
        _label_outside(drawing.ax, problem, door, label)


def _label_outside(ax: Axes, problem: Problem, door: Door, label: str) -> None:
    outwards, distance = door.nearest_wall(problem.floor)
    if distance > problem.passage:  # such as a lift in the middle of the floor
        return
    ax.annotate(
        label,
        (door.x, door.y),
        (10 * outwards[0], 10 * outwards[1]),
        textcoords="offset points",
        ha="center",
        va="center",
        rotation=90 if outwards[0] else 0,
        size=8,
        color=style.RED,
        in_layout=False,
    )
