"""Pictures of the partial order, and of how far a ranking depends on the weights."""

from typing import Any

import networkx as nx
import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from layoutlab.core import style
from layoutlab.papers.rank.plots import MAX_NAMED
from layoutlab.papers.rank.problem import Problem
from layoutlab.papers.rank.promethee import Result
from layoutlab.planner.rank.solvers.sensitivity import gaia, outranking


@style.styled
def plot_outranking(problem: Problem, result: Result, ax: Axes | None = None) -> Axes:
    """Draw the graph from `outranking`, with the best alternatives on the left.

    Args:
        problem: The problem that was solved.
        result: Its result, from `solve`.
        ax: The axes to draw on. Default: those of a new figure.

    Returns:
        The axes.
    """
    ax = style.axes(ax, (8, 3))
    graph = outranking(result)
    positions = {}
    for column, nodes in enumerate(nx.topological_generations(graph)):
        top = (len(nodes) - 1) / 2  # centres the column
        for row, node in enumerate(sorted(nodes)):
            positions[node] = (column, top - row)

    edges = sorted(graph.edges)
    nx.draw_networkx_edges(
        graph, positions, edges, ax=ax, node_size=1100, arrowsize=14, edge_color=style.INK
    )
    frame = {"boxstyle": "round,pad=0.5", "fc": style.tint(style.SKY), "ec": style.BLUE}
    for node, (x, y) in positions.items():
        ax.text(x, y, style.short(problem.names[node], 12), ha="center", va="center", bbox=frame)
    ax.margins(0.02, 0.15)
    ax.set_axis_off()
    ax.set_title("PROMETHEE I: an arrow means at least as good on both flows")
    return ax


@style.styled
def plot_gaia(problem: Problem, result: Result, ax: Axes | None = None) -> Axes:
    """Draw the plane from `gaia`. Each criterion points to the alternatives that are good on it.

    Args:
        problem: The problem that was solved.
        result: Its result, from `solve`.
        ax: The axes to draw on. Default: those of a new figure.

    Returns:
        The axes.
    """
    ax = style.axes(ax, (7.5, 6))
    plane = gaia(result)
    ax.plot(*plane.alternatives.T, "o", color=style.INK, label="alternative")
    for name, (x, y) in zip(problem.names[:MAX_NAMED], plane.alternatives):
        is_on_right = x > 0  # each label goes on the side away from the centre
        ax.annotate(
            style.short(name),
            (x, y),
            xytext=(6, 0) if is_on_right else (-6, 0),
            textcoords="offset points",
            ha="left" if is_on_right else "right",
            va="center",
        )

    for index, (name, (x, y)) in enumerate(zip(problem.labels, plane.criteria)):
        marker = style.MARKERS[1 + index % 6]  # the first marker is the alternatives' circle
        ax.plot([0, x], [0, y], marker=marker, markevery=[1], label=style.short(name))
    x, y = plane.decision_axis
    ax.plot([0, x], [0, y], color=style.INK, lw=3, label="decision axis")

    ax.set_aspect("equal", adjustable="datalim")  # shrinking the box would push the title out
    ax.set(
        xlabel="first principal component (net flow)",
        ylabel="second principal component (net flow)",
    )
    ax.set_title(f"The GAIA plane, which keeps {plane.quality:.0%} of the variation")
    ax.margins(0.1)
    style.legend_below(ax, columns=4)
    return ax


@style.styled
def plot_stability(winner: pd.DataFrame, ranking: pd.DataFrame, ax: Axes | None = None) -> Axes:
    """Draw how far each weight can move before the winner changes, and before any place does.

    Args:
        winner: The table from `stability_intervals` with `top=1`.
        ranking: The same table with `top` set to the number of alternatives.
        ax: The axes to draw on. Default: those of a new figure.

    Returns:
        The axes.
    """
    ax = style.axes(ax, (7, 3.5))
    rows = np.arange(len(winner))

    def draw_ranges(table: pd.DataFrame, height: float, colour: Any, label: str) -> None:
        widths = table["to"] - table["from"]
        ax.barh(rows, widths, height=height, left=table["from"], color=colour, label=label)

    draw_ranges(winner, 0.6, style.tint(style.SKY, 0.6), "same winner")
    draw_ranges(ranking, 0.3, style.BLUE, "same ranking")
    ax.plot(winner["weight"], rows, "D", color=style.ORANGE, mec=style.INK, label="weight used")
    ax.set_yticks(rows, [style.short(name) for name in winner.index])
    ax.set(
        xlim=(0, 1),
        ylim=(len(rows) - 0.5, -0.5),
        xlabel="weight (share of 1)",
        title="How far one weight can move",
    )
    style.legend_below(ax)
    return ax


@style.styled
def plot_acceptability(shares: pd.DataFrame, ax: Axes | None = None) -> Axes:
    """Draw how often each alternative takes each place under random weights, in per cent.

    Args:
        shares: The table from `acceptability`.
        ax: The axes to draw on. Default: those of a new figure.

    Returns:
        The axes.
    """
    ax = style.axes(ax, (6.5, 4))
    percentages = 100 * shares.to_numpy()
    places = [str(place) for place in shares.columns]
    image = style.heatmap(ax, percentages, list(shares.index), places, ".0f", vmin=0, vmax=100)
    ax.figure.colorbar(image, label="% of sampled weightings")
    ax.set(
        title="Rank acceptability: how often each layout takes each place",
        xlabel="place",
        ylabel="layout",
    )
    return ax
