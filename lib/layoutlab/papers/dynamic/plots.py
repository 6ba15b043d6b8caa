"""Pictures of Pareto fronts, and of plans as one floor plan for each period."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from layoutlab.core import style, validation
from layoutlab.core.errors import InputError
from layoutlab.papers.dynamic.problem import Problem
from layoutlab.papers.dynamic.solution import FrontPoint, Solution

STAYED_COLOUR = style.tint(style.SKY)
MOVED_COLOUR = style.tint(style.ORANGE, 0.6)
STAYED_LINE = 0.5
MOVED_LINE = 1.8

FIGURE_WIDTH = 9  # inches
MAX_PERIODS_SHOWN = 10
MAX_FLOORS_ACROSS = 5
MAX_LOCATIONS_ACROSS = 27

# The space between the floor plans of two periods. A location is a square of side 1.
GAP_ACROSS = 0.5
GAP_DOWN = 1.2


def points_of(record: Solution) -> np.ndarray:
    """Take the points of a front from a record.

    Args:
        record: A result as a dict, from `to_record`.

    Returns:
        An array with a row (cost, closeness) for each plan.
    """
    return np.array([(point["cost"], point["closeness"]) for point in record["front"]])


@style.styled
def plot_fronts(fronts: Mapping[str, Solution], title: str, ax: Axes | None = None) -> Axes:
    """Draw one or more fronts as staircases of closeness against cost.

    Args:
        fronts: Records from `to_record`, by their labels for the legend. The first has small solid
            markers and the others have large hollow ones, so that shared points stay visible.
        title: The title.
        ax: The axes to draw on. Default: those of a new figure.

    Returns:
        The axes.
    """
    ax = style.axes(ax)
    for index, (label, record) in enumerate(fronts.items()):
        costs, closeness = points_of(record).T
        noun = "points" if len(costs) > 1 else "point"
        is_first = index == 0
        ax.step(
            costs,
            closeness,
            where="post",
            linewidth=0.7,
            color=style.COLOURS[index],
            marker=style.MARKERS[index],
            markersize=4 if is_first else 7,
            markerfacecolor=None if is_first else "none",
            label=f"{label} ({len(costs)} {noun})",
        )
    ax.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
    ax.xaxis.set_major_formatter("{x:,.10g}")
    ax.set(title=title, xlabel="handling and shifting cost (money; less is better)")
    ax.set_ylabel("closeness (points; more is better)")
    ax.legend(loc="lower right")
    return ax


@style.styled
def plot_plan(problem: Problem, point: FrontPoint, ax: Axes | None = None) -> Axes:
    """Draw a floor plan for each of the first ten periods, and mark the departments that move.

    Args:
        problem: The problem. If it has no grid, its locations are drawn in rows, in their order.
        point: One entry of a record's `front`, with the keys `plan`, `cost` and `closeness`.
        ax: The axes to draw on. Default: those of a new figure.

    Returns:
        The axes.
    """
    plan = point["plan"][:MAX_PERIODS_SHOWN]
    if problem.grid:
        _, columns = problem.grid
    else:
        columns = math.ceil(problem.locations**0.5)
    rows = math.ceil(problem.locations / columns)

    floors_that_fit = max(1, MAX_LOCATIONS_ACROSS // columns)
    floors_across = min(len(plan), floors_that_fit, MAX_FLOORS_ACROSS)
    floors_down = math.ceil(len(plan) / floors_across)
    total_width = floors_across * (columns + GAP_ACROSS)
    figure_height = 1 + FIGURE_WIDTH * floors_down * (rows + 1) / total_width
    ax = style.axes(ax, (FIGURE_WIDTH, figure_height))

    for period, layout in enumerate(plan):
        down, across = divmod(period, floors_across)
        left = across * (columns + GAP_ACROSS)
        top = -down * (rows + GAP_DOWN)
        ax.text(left + columns / 2, top + 0.1, f"period {period + 1}", ha="center", va="bottom")
        layout_before = plan[max(period - 1, 0)]
        for location, name in enumerate(layout):
            row, column = divmod(location, columns)
            x, y = left + column, top - row - 1
            _draw_location(ax, x, y, name, layout_before[location])
            if problem.places:
                label = style.short(problem.places[location], 12)
                ax.text(x + 0.04, y + 0.04, label, size=7, color=style.INK)

    ax.update_datalim([(0, 0.7)])  # room for the headings of the top row
    ax.margins(0.01)
    ax.autoscale_view()
    ax.set(aspect="equal", title=_plan_title(problem, point))
    ax.set_axis_off()
    keys = [
        Patch(fc=STAYED_COLOUR, ec=style.INK, lw=STAYED_LINE, label="stays"),
        Patch(fc=MOVED_COLOUR, ec=style.INK, lw=MOVED_LINE, label="has moved"),
    ]
    ax.legend(handles=keys, loc="upper center", bbox_to_anchor=(0.5, 0), ncols=2)
    return ax


def _draw_location(ax: Axes, x: float, y: float, name: str | None, name_before: str | None) -> None:
    """A square whose look says whether it is empty, or its department has stayed or moved."""
    if name is None:
        style.box(ax, x, y, 1, 1, facecolor="white", linewidth=STAYED_LINE)
    elif name == name_before:
        style.box(ax, x, y, 1, 1, name, facecolor=STAYED_COLOUR, linewidth=STAYED_LINE)
    else:
        style.box(ax, x, y, 1, 1, name, facecolor=MOVED_COLOUR, linewidth=MOVED_LINE)


def _plan_title(problem: Problem, point: FrontPoint) -> str:
    title = f"A plan with cost {point['cost']:,}"
    if problem.chart is not None:
        title += f" and closeness {point['closeness']:,}"
    if problem.periods > MAX_PERIODS_SHOWN:
        title += f", first {MAX_PERIODS_SHOWN} periods"
    if problem.grid is None:
        title += " (locations in file order)"
    return title


@style.styled
def plot_neighbours(problem: Problem, layout: Sequence[str], ax: Axes | None = None) -> Axes:
    """Draw one layout, with the rating of each pair of neighbours on the wall between them.

    Args:
        problem: A problem with a grid and a chart, and without spare locations.
        layout: The name of the department at each location, row by row.
        ax: The axes to draw on. Default: those of a new figure.

    Returns:
        The axes.

    Raises:
        InputError: The problem has no grid or no chart, or the layout does not fit it.
    """
    if problem.grid is None or problem.chart is None:
        raise InputError("needs a grid and a relationship chart")
    is_complete = len(layout) == problem.locations and Counter(layout) == Counter(problem.names)
    validation.that(is_complete, "layout", "must hold each department once, and fill the grid")
    ax = style.axes(ax, (7, 4.4))
    rows, columns = problem.grid
    chart = problem.chart + problem.chart.T
    departments = [problem.names.index(name) for name in layout]
    floor = np.array(departments).reshape(rows, columns)

    total = 0
    for (row, column), department in np.ndenumerate(floor):
        style.box(ax, column, -row - 1, 1, 1, problem.names[department], facecolor=STAYED_COLOUR)
        if column + 1 < columns:
            with_right = chart[department, floor[row, column + 1]]
            _draw_rating(ax, column + 1, -row - 0.5, with_right)
            total += with_right
        if row + 1 < rows:
            with_below = chart[department, floor[row + 1, column]]
            _draw_rating(ax, column + 0.5, -row - 1, with_below)
            total += with_below

    ax.autoscale_view()
    title = f"A layout with closeness {total:g} a period\n(circles: each pair's score)"
    ax.set(aspect="equal", title=title)
    ax.set_axis_off()
    return ax


def _draw_rating(ax: Axes, x: float, y: float, rating: float) -> None:
    circle = {"boxstyle": "circle", "fc": MOVED_COLOUR, "lw": 0.5}
    ax.text(x, y, f"{rating:g}", ha="center", va="center", bbox=circle)


@style.styled
def draw(problem: Problem, record: Solution, point: int = 0) -> Figure:
    """Draw the front, and below it one of its plans. A front of one plan shows only that plan.

    Args:
        problem: The problem that was solved.
        record: The result as a dict, from `to_record`.
        point: Which plan to draw. 0 is the cheapest, and -1 has the highest closeness.

    Returns:
        A new figure.
    """
    front = record["front"]
    if len(front) == 1:
        figure, ax = pyplot.subplots(figsize=(FIGURE_WIDTH, 4.5))
        plot_plan(problem, front[0], ax)
        return figure

    fits_in_one_row = problem.periods <= MAX_FLOORS_ACROSS and problem.locations <= 25
    plan_height = 2.2 if fits_in_one_row else 4
    figure, (above, below) = pyplot.subplots(
        2, figsize=(FIGURE_WIDTH, 3.8 + plan_height), height_ratios=[3.3, plan_height]
    )
    plot_fronts({record["method"]: record}, "The front: what more closeness costs", above)
    shown = front[point]
    x, y = shown["cost"], shown["closeness"]
    above.plot(x, y, "*", markersize=15, color=style.RED, label="the plan drawn below")
    above.legend(loc="lower right")
    plot_plan(problem, shown, below)
    return figure
