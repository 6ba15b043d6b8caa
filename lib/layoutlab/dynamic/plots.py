"""Fronts, and plans as floor plans."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from layoutlab.core import style
from layoutlab.core.files import Record
from layoutlab.dynamic.problem import Problem

STAYED, MOVED = style.tint(style.SKY), style.tint(style.ORANGE, 0.6)
MOST_PERIODS = 10


def points_of(record: Record) -> np.ndarray:
    return np.array([(point["cost"], point["closeness"]) for point in record["front"]])


@style.styled
def plot_fronts(fronts: Mapping[str, Record], title: str, ax: Axes | None = None) -> Axes:
    ax = style.axes(ax)
    for k, (label, record) in enumerate(fronts.items()):
        costs, closeness = points_of(record).T
        look: dict = {
            "color": style.COLOURS[k],
            "marker": style.MARKERS[k],
            "markersize": 7 if k else 4,
        }
        label = f"{label} ({len(costs)} point{'s' * (len(costs) > 1)})"
        ax.step(
            costs, closeness, where="post", lw=0.7, mfc="none" if k else None, label=label, **look
        )
    ax.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
    ax.xaxis.set_major_formatter("{x:,.10g}")
    ax.set(title=title, xlabel="handling and shifting cost (money; less is better)")
    ax.set_ylabel("closeness (points; more is better)")
    ax.legend(loc="lower right")
    return ax


@style.styled
def plot_plan(problem: Problem, point: Record, ax: Axes | None = None) -> Axes:
    """A floor plan for each period. Departments that have just moved are marked."""
    columns = problem.grid[1] if problem.grid else math.ceil(problem.locations**0.5)
    rows, plan = math.ceil(problem.locations / columns), point["plan"][:MOST_PERIODS]
    across = min(len(plan), max(1, 27 // columns), 5)
    ax = style.axes(
        ax, (9, 1 + 9 * math.ceil(len(plan) / across) * (rows + 1) / (across * (columns + 0.5)))
    )
    for period, layout in enumerate(plan):
        left, top = period % across * (columns + 0.5), -(period // across) * (rows + 1.2)
        ax.text(left + columns / 2, top + 0.1, f"period {period + 1}", ha="center", va="bottom")
        for place, name in enumerate(layout):
            moved = name is not None and name != plan[max(period - 1, 0)][place]
            colour = "white" if name is None else MOVED if moved else STAYED
            corner = left + place % columns, top - place // columns - 1
            style.box(
                ax, *corner, 1, 1, name or "", facecolor=colour, linewidth=1.8 if moved else 0.5
            )
            if problem.places:
                label = style.short(problem.places[place], 12)
                ax.text(corner[0] + 0.04, corner[1] + 0.04, label, size=7, color=style.INK)
    ax.update_datalim([(0, 0.7)])
    ax.margins(0.01)
    ax.autoscale_view()
    title = f"A plan with cost {point['cost']:,}"
    title += f" and closeness {point['closeness']:,}" * (problem.chart is not None)
    title += f", first {MOST_PERIODS} periods" * (problem.periods > MOST_PERIODS)
    ax.set(aspect="equal", title=title + " (locations in file order)" * (problem.grid is None))
    ax.set_axis_off()
    keys = [
        Patch(fc=STAYED, ec=style.INK, lw=0.5, label="stays"),
        Patch(fc=MOVED, ec=style.INK, lw=1.8, label="has moved"),
    ]
    ax.legend(handles=keys, loc="upper center", bbox_to_anchor=(0.5, 0), ncols=2)
    return ax


@style.styled
def plot_neighbours(problem: Problem, layout: Sequence[str], ax: Axes | None = None) -> Axes:
    """One layout, with the score of each pair of neighbours on their shared wall."""
    if problem.grid is None or problem.chart is None:
        raise ValueError("needs a grid and a relationship chart")
    ax, chart = style.axes(ax, (7, 4.4)), problem.chart + problem.chart.T
    cells, total = np.array([problem.names.index(name) for name in layout]).reshape(problem.grid), 0
    for (row, column), one in np.ndenumerate(cells):
        style.box(ax, column, -row - 1, 1, 1, problem.names[one], facecolor=STAYED)
        for down, across in ((0, 1), (1, 0)):
            if row + down < len(cells) and column + across < cells.shape[1]:
                score = chart[one, cells[row + down, column + across]]
                total += score
                wall = column + 0.5 + across / 2, -row - 0.5 - down / 2
                ax.text(
                    *wall,
                    f"{score:g}",
                    ha="center",
                    va="center",
                    bbox={"boxstyle": "circle", "fc": MOVED, "lw": 0.5},
                )
    ax.autoscale_view()
    ax.set(
        aspect="equal",
        title=f"A layout with closeness {total:g} a period\n(circles: each pair's score)",
    )
    ax.set_axis_off()
    return ax


@style.styled
def draw(problem: Problem, record: Record, point: int = 0) -> Figure:
    """The front, and the floor plans of one of its points."""
    front = record["front"]
    if len(front) == 1:
        figure, ax = pyplot.subplots(figsize=(9, 4.5))
        plot_plan(problem, front[0], ax)
        return figure
    plans = 2.2 if problem.periods <= 5 and problem.locations <= 25 else 4
    figure, (above, below) = pyplot.subplots(
        2, figsize=(9, 3.8 + plans), height_ratios=[3.3, plans]
    )
    plot_fronts({record["method"]: record}, "The front: what more closeness costs", above)
    shown = front[point]["cost"], front[point]["closeness"]
    above.plot(*shown, "*", markersize=15, color=style.RED, label="the plan drawn below")
    above.legend(loc="lower right")
    plot_plan(problem, front[point], below)
    return figure
