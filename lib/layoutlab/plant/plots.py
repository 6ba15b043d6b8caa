"""Floor plans of a plant, drawn to scale in metres."""

import math
import textwrap
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from layoutlab.core import style
from layoutlab.core.files import Record
from layoutlab.plant.checker import SIDES
from layoutlab.plant.problem import Door, Problem

AISLE: dict = {"facecolor": style.tint(style.YELLOW, 0.45), "linewidth": 0}
OBSTACLE: dict = {"facecolor": style.tint(style.GREY, 0.75), "edgecolor": style.INK}
FIXED: dict = {"hatch": "///", "hatchcolor": style.GREY}
MOVED: dict = {"linewidth": 2.2}
OUTLINE: dict = {"fill": False, "linestyle": "--", "linewidth": 1.3}
ROUTE_COLOUR = "#7A7A7A"
CELL_COLOURS = tuple(colour for colour in style.COLOURS if colour != style.YELLOW)
DOOR_MARKS = {"receiving": "in", "shipping": "out", "both": "in and out"}

# Sizes on paper, in points.
THICKEST_ROUTE = 5
SMALLEST_NAME = 5.5  # a machine whose name would be smaller shows its number
LETTER_WIDTH = 0.62  # as a share of the font size

# The order of drawing.
AISLE_LAYER, ROUTE_LAYER, OUTLINE_LAYER, MACHINE_LAYER, WALL_LAYER, DOOR_LAYER = range(1, 7)


class Stretch(NamedTuple):
    """A straight piece of the routes, and the loads a year that travel on it."""

    start: tuple[float, float]
    end: tuple[float, float]
    loads: float


def stretches_of(plan: Record) -> list[Stretch]:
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
                stretches.append(Stretch((low, across), (high, across), loads))
            elif loads > 1e-6:
                stretches.append(Stretch((across, low), (across, high), loads))
    return stretches


@style.styled
def plot_plan(
    problem: Problem,
    plan: Record,
    title: str,
    cells: Sequence[Record] = (),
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
def draw(problem: Problem, record: Record) -> Figure:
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
def plot_candidates(problem: Problem, record: Record) -> Figure:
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
def plot_for_print(problem: Problem, plan: Record, title: str, record: Record) -> Figure:
    """One floor as wide as a page. Its routes are on one scale with today's."""
    others = [record["today"], record["candidates"][0]]
    return _figure_of(problem, {title: plan}, record["cells"], [one for one in others if one])


def _title(lead: str, plan: Record) -> str:
    cost = plan["handling_cost"]
    handling = f"{cost:,.0f}" if cost >= 100 else f"{cost:.2f}"
    return f"{lead}, handling {handling} a year"


def _busiest(plans: Sequence[Record]) -> float:
    return max((stretch.loads for plan in plans for stretch in stretches_of(plan)), default=1)


def _figure_of(
    problem: Problem,
    plans: dict[str, Record],
    cells: Sequence[Record],
    others: Sequence[Record] = (),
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
    for ax, (title, plan) in zip(panels.flat, plans.items()):
        _draw_floor(ax, problem, plan, cells, busiest, inches_per_metre, numbered)
        ax.set_title(_title(title, plan))
    entries = _legend_entries(problem, list(plans.values()), cells, busiest)
    legend = figure.legend(
        handles=entries,
        loc="outside lower center",
        ncols=int(figure_length / 1.9),
        title=key or None,
    )
    legend.get_title().set_fontsize(8)
    return figure


def _numbered(problem: Problem, plans: list[Record], inches_per_metre: float) -> dict[str, int]:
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


def _colours(cells: Sequence[Record]) -> dict[str, str]:
    """The colour of each machine that is in a cell, by the machine's name."""
    colours: dict[str, str] = {}
    for index, cell in enumerate(cells):
        colours |= dict.fromkeys(cell["machines"], CELL_COLOURS[index % len(CELL_COLOURS)])
    return colours


def _draw_floor(
    ax: Axes,
    problem: Problem,
    plan: Record,
    cells: Sequence[Record],
    busiest: float,
    inches_per_metre: float,
    numbered: dict[str, int] | None = None,
) -> None:
    style.box(ax, 0, 0, *problem.floor, fill=False, linewidth=2, zorder=WALL_LAYER)
    for aisle in plan["aisles"]:
        style.box(ax, *_sides(aisle), zorder=AISLE_LAYER, **AISLE)
    for obstacle in problem.obstacles:
        is_named = _has_room_for(obstacle.name, 72 * inches_per_metre * np.array(obstacle[3:]))
        name = obstacle.name if is_named else ""
        style.box(ax, *obstacle[1:], name, zorder=MACHINE_LAYER, **OBSTACLE)

    stretches = stretches_of(plan)
    lines = [(stretch.start, stretch.end) for stretch in stretches]
    thicknesses = [0.4 + THICKEST_ROUTE * stretch.loads / busiest for stretch in stretches]
    look: dict[str, Any] = {"color": ROUTE_COLOUR, "capstyle": "projecting", "zorder": ROUTE_LAYER}
    ax.add_collection(LineCollection(lines, linewidths=thicknesses, **look), autolim=False)

    colours = _colours(cells)
    first_machine = {cell["name"]: cell["machines"][0] for cell in cells}
    for outline in plan.get("outlines", []):
        colour = colours.get(first_machine.get(outline["name"], ""), style.INK)
        x, y, length, width = _sides(outline)
        pad = problem.passage / 4
        padded = (x - pad, y - pad, length + 2 * pad, width + 2 * pad)
        style.box(ax, *padded, edgecolor=colour, zorder=OUTLINE_LAYER, **OUTLINE)

    if numbered is None:
        numbered = _numbered(problem, [plan], inches_per_metre)
    moved = {move["name"] for move in plan["moves"]}
    for machine, box in zip(problem.machines, plan["layout"]):
        look = {"facecolor": style.tint(colours.get(machine.name, style.GREY), 0.35)}
        if machine.is_fixed:
            look |= FIXED
        if machine.name in moved:
            look |= MOVED
        sides = 72 * inches_per_metre * np.array([box["length"], box["width"]])
        name = machine.name if _has_room_for(machine.name, sides) else ""  # as for a small column
        label = str(numbered.get(machine.name, name))
        style.box(ax, *_sides(box), label, zorder=MACHINE_LAYER, **look)
    _draw_doors(ax, problem, inches_per_metre)

    room = 0.24 / inches_per_metre  # for the doors' labels
    ax.set(xlim=(-room, problem.floor[0] + room), ylim=(-room, problem.floor[1] + room))
    ax.set(aspect="equal", xlabel="x (m)", ylabel="y (m)")
    ax.ticklabel_format(style="plain", useOffset=False)


def _sides(box: Record) -> tuple[float, float, float, float]:
    x, y, length, width = (box[side] for side in SIDES)
    return x, y, length, width


def _draw_doors(ax: Axes, problem: Problem, inches_per_metre: float) -> None:
    """A mark for each door. Its label stands outside the wall, unless another door is too near."""
    for door in problem.doors:
        ax.plot(door.x, door.y, "s", color=style.RED, markersize=7, zorder=DOOR_LAYER)
        others = [math.dist(door[1:3], other[1:3]) for other in problem.doors if other != door]
        letters = 72 * inches_per_metre * min(others, default=1e3) / (8 * LETTER_WIDTH)
        labels = [f"{style.short(door.name)} ({DOOR_MARKS[door.use]})", DOOR_MARKS[door.use]]
        label = next((text for text in labels if len(text) < letters), "")
        _label_outside(ax, problem, door, label)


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


def _legend_entries(
    problem: Problem, plans: list[Record], cells: Sequence[Record], busiest: float
) -> list[Patch | Line2D]:
    """An entry for each mark that the plans use."""
    loads = f"{busiest:,.0f} loads a year"
    entries: list[Patch | Line2D] = [
        Line2D([], [], color=ROUTE_COLOUR, linewidth=0.4 + THICKEST_ROUTE, label=loads)
    ]
    if problem.doors:
        entries.append(Line2D([], [], color=style.RED, marker="s", linestyle="", label="door"))
    grey = {"facecolor": style.tint(style.GREY, 0.35), "edgecolor": style.INK}
    white = {"facecolor": "white", "edgecolor": style.INK}
    for label, is_used, look in (
        ("aisle", any(plan["aisles"] for plan in plans), AISLE),
        ("obstacle", problem.obstacles, OBSTACLE),
        ("fixed machine", any(machine.is_fixed for machine in problem.machines), grey | FIXED),
        ("moved machine", any(plan["moves"] for plan in plans), white | MOVED),
        ("outline of a cell", any(plan.get("outlines") for plan in plans), OUTLINE),
    ):
        if is_used:
            entries.append(Patch(label=label, **look))
    if cells:
        blue = style.tint(CELL_COLOURS[0], 0.35)
        entries.append(Patch(label="a colour for each cell", facecolor=blue, edgecolor=style.INK))
    return entries
