"""Pictures that the fuzzy notebooks of earlier releases show."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from layoutlab.core import style
from layoutlab.floor.drawing import FloorDrawing
from layoutlab.floor.rectangle import Rectangle
from layoutlab.papers.fuzzy.memberships import value_terms, weight_terms
from layoutlab.papers.fuzzy.placement import Layout, Placer
from layoutlab.papers.fuzzy.plots.chart import LINE_STYLES
from layoutlab.papers.fuzzy.plots.layout import draw_dead_space, draw_points
from layoutlab.papers.fuzzy.problem import SCALE, Problem
from layoutlab.papers.fuzzy.rules import TERMS

HATCHES = ("", "//", "..", "xx", "\\\\")  # they tell the bars apart without colour
# How wide a group of bars, or of markers, is. The groups stand 1 apart.
BAR_GROUP_WIDTH = 0.8
MARKER_GROUP_WIDTH = 0.6


@style.styled
def plot_totals(totals: pd.DataFrame, title: str, ax: Axes | None = None) -> Axes:
    """Draw the methods' total costs as groups of bars, like the paper's Figure 11.

    Args:
        totals: Total costs, with a row for each number of machines and a column for each method.
            The first five methods are drawn, in thousands.
        title: The title of the chart.
        ax: The axes to draw on. By default a new figure is made.

    Returns:
        The axes that were drawn on.
    """
    ax = style.axes(ax)
    group_centres = np.arange(len(totals))
    bar_width = BAR_GROUP_WIDTH / len(totals.columns)
    for index, (method, hatch) in enumerate(zip(totals.columns, HATCHES)):
        x = group_centres + (index + 0.5) * bar_width - BAR_GROUP_WIDTH / 2
        ax.bar(x, totals[method] / 1000, bar_width, label=method, hatch=hatch, edgecolor="white")
    ax.set_xticks(range(len(totals)), list(totals.index))
    ax.set(title=title, xlabel="machines", ylabel="flow cost + dead space (thousands)")
    ax.legend(loc="upper left")
    return ax


@style.styled
def plot_advantage(
    advantage: pd.DataFrame,
    ax: Axes | None = None,
    title: str = "Stand-in instances: means with 95 % intervals",
    against: str = "the best fuzzy setting",
) -> Axes:
    """Draw how much more each method costs than a reference method, in per cent.

    Args:
        advantage: A table from the function `advantage`.
        ax: The axes to draw on. By default a new figure is made.
        title: The title of the chart.
        against: What to call the reference method in the label of the y axis.

    Returns:
        The axes that were drawn on.
    """
    ax = style.axes(ax, (7.5, 4.4))
    groups = advantage.index.unique("machines")
    by_method = advantage.reset_index().groupby("method", sort=False)
    for index, (method, rows) in enumerate(by_method):
        share_of_group = (index + 0.5) / len(by_method)
        offset = MARKER_GROUP_WIDTH * (share_of_group - 0.5)
        x = groups.get_indexer(rows["machines"]) + offset
        below = rows["percent"] - rows["low"]
        above = rows["high"] - rows["percent"]
        marker = style.MARKERS[index]
        ax.errorbar(x, rows["percent"], [below, above], fmt=marker, capsize=3, label=method)
    ax.axhline(0, color=style.INK, lw=0.8)
    ax.set_xticks(range(len(groups)), [str(group) for group in groups])
    ax.set(title=title, xlabel="plant, or number of machines", ylabel=f"cost above {against} (%)")
    style.legend_below(ax)
    return ax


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

    drawing = FloorDrawing(ax, unit="m")
    places = [Rectangle(*row) for row in np.hstack([layout.corners, geometry.sizes])]
    draw_dead_space(drawing, places)
    for machine, place in zip(layout.order, places):
        drawing.item(place, names[machine], style.ORANGE if machine == newest else style.SKY)
    draw_points(drawing, geometry.pickups, geometry.dropoffs, marker_size=5)

    costs = f"flow {layout.flow_cost:,.6g} + dead space {layout.dead_space:,.6g}"
    ax.set_xlabel("")  # the lowest panel has it for all
    ax.set_title(f"Add {style.short(names[newest])}: {costs}", size=10)


@style.styled
def plot_memberships() -> Figure:
    """Draw the membership functions of the five terms.

    Returns:
        A figure with three panels: for a flow, for any other factor, and for a factor's weight.
    """
    figure, panels = pyplot.subplots(1, 3, figsize=(10, 2.9), sharey=True)
    flow_ax, link_ax, weight_ax = panels
    values = np.linspace(0, SCALE, 101)
    weights = np.linspace(0, 1, 101)
    _draw_terms(flow_ax, values, value_terms("material_flow", values), "a flow (0 to 10)")
    _draw_terms(link_ax, values, value_terms("supervision", values), "a link (0 to 10)")
    _draw_terms(weight_ax, weights, weight_terms(weights), "a factor's weight (share of 1)")

    flow_ax.set_ylabel("membership")
    handles, labels = flow_ax.get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside lower center", ncols=len(TERMS))
    figure.suptitle("Membership functions, inferred from the worked example and Figure 7")
    return figure


def _draw_terms(ax: Axes, x: np.ndarray, memberships: np.ndarray, xlabel: str) -> None:
    """One curve for each term, from memberships that are indexed [x, term]."""
    for term, line_style, curve in zip(TERMS, LINE_STYLES, memberships.T):
        ax.plot(x, curve, line_style, label=term)
    ax.set_xlabel(xlabel)
