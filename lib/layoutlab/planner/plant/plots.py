"""Floor plans of a plant, drawn to scale in metres."""

import math
import textwrap
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from matplotlib import pyplot
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from layoutlab.core import style
from layoutlab.floor.drawing import OUTLINE, ROUTES, FloorDrawing, Flow, Layer
from layoutlab.floor.rectangle import Rectangle
from layoutlab.planner.plant.problem import Door, Problem
from layoutlab.planner.plant.solution import MachineCell, PlantPlan, Solution

AISLE: dict = {"facecolor": style.tint(style.YELLOW, 0.45), "linewidth": 0}
OBSTACLE: dict = {"facecolor": style.tint(style.GREY, 0.75), "zorder": Layer.ITEM}
MOVED: dict = {"linewidth": 2.2}
CELL_COLOURS = tuple(colour for colour in style.COLOURS if colour != style.YELLOW)
DOOR_MARKS = {"receiving": "in", "shipping": "out", "both": "in and out"}

# Sizes on paper, in points.
SMALLEST_NAME = 5.5  # a machine whose name would be smaller shows its number
LETTER_WIDTH = 0.62  # as a share of the font size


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
    plans = {f"Recommended: {plan['name']}": plan}
    if record["today"] and plan["name"] != "today":
        plans = {"Before: today": record["today"], f"After: {plan['name']}": plan}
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
    plans = {plan["name"].capitalize(): plan for plan in record["candidates"]}
    return _figure_of(problem, plans, record["cells"])


@style.styled
def plot_for_print(problem: Problem, plan: PlantPlan, title: str, record: Solution) -> Figure:
    """One floor as wide as a page. Its routes are on one scale with today's."""
    others = [record["today"], record["candidates"][0]]
    return _figure_of(problem, {title: plan}, record["cells"], [one for one in others if one])


def _title(lead: str, plan: PlantPlan) -> str:
    cost = plan["handling_cost"]
    handling = f"{cost:,.0f}" if cost >= 100 else f"{cost:.2f}"
    return f"{lead}, handling {handling} a year"


def _busiest(plans: Sequence[PlantPlan]) -> float:
    return max((stretch.amount for plan in plans for stretch in stretches_of(plan)), default=1)


def _figure_of(
    problem: Problem,
    plans: dict[str, PlantPlan],
    cells: Sequence[MachineCell],
    others: Sequence[PlantPlan] = (),
) -> Figure:
    """A panel for each plan, all on one scale, with one legend."""
    length, width = problem.floor
    is_large = len(problem.machines) > 25
    columns = 1 if len(plans) == 1 or length > 2.2 * width or is_large else 2
    rows = math.ceil(len(plans) / columns)
    panel_length = 5.6 if columns == 2 else (10.5 if is_large else 8.5)
    inches_per_metre = min(panel_length / length, 7.5 / width)
    numbered = _numbered(problem, list(plans.values()), inches_per_metre)
    figure_length = max(columns * (inches_per_metre * length + 1.1), 7.5)
    key = _key(numbered, figure_length)
    figure_height = rows * (inches_per_metre * width + 1.15) + 0.6 + 0.16 * len(key.splitlines())

    figure, panels = pyplot.subplots(
        rows, columns, figsize=(figure_length, figure_height), squeeze=False
    )
    busiest = _busiest([*plans.values(), *others])
    for ax in panels.flat[len(plans) :]:
        ax.set_axis_off()
    keys: dict[str, Artist] = {}
    for ax, (title, plan) in zip(panels.flat, plans.items()):
        keys |= _draw_floor(ax, problem, plan, cells, busiest, inches_per_metre, numbered).keys
        ax.set_title(_title(title, plan))
    legend = figure.legend(
        handles=list(keys.values()),
        loc="outside lower center",
        ncols=int(figure_length / 1.9),
        title=key or None,
    )
    legend.get_title().set_fontsize(8)
    return figure


def _numbered(problem: Problem, plans: list[PlantPlan], inches_per_metre: float) -> dict[str, int]:
    """The machines that are too small on paper for their names, with their numbers in the table."""
    numbers = {}
    for plan in plans:
        for box in plan["layout"]:
            sides = 72 * inches_per_metre * np.array([box["length"], box["width"]])
            index = problem.names.index(box["name"])
            if problem.needs_access[index] and not _has_room_for(box["name"], sides):
                numbers[box["name"]] = index + 1
    return dict(sorted(numbers.items(), key=lambda entry: entry[1]))


def _has_room_for(name: str, sides: np.ndarray) -> bool:
    """Whether a name is legible on one line or two, in a rectangle with these sides in points."""
    along, across = sorted(style.LABEL_FILL * sides, reverse=True)
    wrapped = textwrap.wrap(name, len(name) // 2 + 2, break_long_words=False)
    sizes = []
    for lines in ([name], wrapped or [name]):
        by_length = along / (LETTER_WIDTH * max(map(len, lines)))
        sizes.append(min(by_length, across / (style.LINE_HEIGHT * len(lines))))
    return max(sizes) >= SMALLEST_NAME and len(name) <= 40


def _key(numbered: dict[str, int], figure_length: float) -> str:
    """The names of the numbered machines. A line never breaks within a name."""
    no_break = "\N{NO-BREAK SPACE}"
    entries = [f"{number} {style.short(name, 40)}" for name, number in numbered.items()]
    text = ",  ".join(entry.replace(" ", no_break) for entry in entries)
    return textwrap.fill(text, int(14 * figure_length), break_on_hyphens=False)


def _colours(cells: Sequence[MachineCell]) -> dict[str, str]:
    """The colour of each machine that is in a cell, by the machine's name."""
    colours: dict[str, str] = {}
    for index, cell in enumerate(cells):
        colours |= dict.fromkeys(cell["machines"], CELL_COLOURS[index % len(CELL_COLOURS)])
    return colours


def _draw_floor(
    ax: Axes,
    problem: Problem,
    plan: PlantPlan,
    cells: Sequence[MachineCell],
    busiest: float,
    inches_per_metre: float,
    numbered: dict[str, int] | None = None,
) -> FloorDrawing:
    def if_legible(name: str, place: Rectangle) -> str:
        return name if _has_room_for(name, 72 * inches_per_metre * np.array(place.size)) else ""

    drawing = FloorDrawing(ax, unit="m")
    drawing.walls(*problem.floor)
    drawing.flows(stretches_of(plan), f"{busiest:,.0f} loads a year", ROUTES, busiest)
    _draw_doors(drawing, problem, inches_per_metre)
    for aisle in plan["aisles"]:
        drawing.area(Rectangle.of(aisle), "aisle", **AISLE)
    for obstacle in problem.obstacles:
        place = obstacle.place
        drawing.area(place, "obstacle", if_legible(obstacle.name, place), **OBSTACLE)

    if numbered is None:
        numbered = _numbered(problem, [plan], inches_per_metre)
    colours = _colours(cells)
    moved = {move["name"] for move in plan["moves"]}
    for machine, box in zip(problem.machines, plan["layout"]):
        place = Rectangle.of(box)
        name = str(numbered.get(machine.name, if_legible(machine.name, place)))
        look = MOVED if machine.name in moved else {}
        drawing.item(place, name, colours.get(machine.name, style.GREY), machine.is_fixed, **look)
    if moved:
        drawing.key("moved machine", facecolor="white", edgecolor=style.INK, **MOVED)

    first_machine = {cell["name"]: cell["machines"][0] for cell in cells}
    for outline in plan.get("outlines", []):
        colour = colours.get(first_machine.get(outline["name"], ""), style.INK)
        drawing.outline(Rectangle.of(outline).grown(problem.passage / 4), colour)
        drawing.key("outline of a cell", **OUTLINE)
    if cells:
        blue = style.tint(CELL_COLOURS[0], 0.35)
        drawing.key("a colour for each cell", facecolor=blue, edgecolor=style.INK)

    room = 0.24 / inches_per_metre  # for the doors' labels
    ax.set(xlim=(-room, problem.floor[0] + room), ylim=(-room, problem.floor[1] + room))
    return drawing


def _draw_doors(drawing: FloorDrawing, problem: Problem, inches_per_metre: float) -> None:
    """A mark for each door. Its label stands outside the wall, unless another door is too near."""
    for door in problem.doors:
        point = door.place.corner
        drawing.marks([point], "door", marker="s", color=style.RED, markersize=7)
        others = [math.dist(point, other.place.corner) for other in problem.doors if other != door]
        letters = 72 * inches_per_metre * min(others, default=1e3) / (8 * LETTER_WIDTH)
        labels = [f"{style.short(door.name)} ({DOOR_MARKS[door.use]})", DOOR_MARKS[door.use]]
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
