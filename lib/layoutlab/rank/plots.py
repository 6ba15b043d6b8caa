"""Flows, the outranking graph, the GAIA plane and the sensitivity of the weights."""

import networkx as nx
import numpy as np
import pandas as pd
from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from layoutlab.core import style
from layoutlab.core.files import Record
from layoutlab.rank.problem import Criterion, Problem
from layoutlab.rank.promethee import Result, preference
from layoutlab.rank.solvers.sensitivity import gaia, outranking

MOST_BARS = 25


@style.styled
def plot_profiles(problem: Problem, ax: Axes | None = None) -> Axes:
    """The decision table, each column shaded from its worst value to its best."""
    ax, merits = style.axes(ax, (7, 4.4)), problem.merits
    shade = (merits - merits.min(axis=0)) / np.where(
        np.ptp(merits, axis=0), np.ptp(merits, axis=0), 1
    )
    image = style.heatmap(ax, shade, problem.names, problem.labels, "g", written=problem.values)
    ax.figure.colorbar(image, ticks=[0, 1], format=lambda share, _: "best" if share else "worst")
    ax.set(title="The decision table", ylabel="layout")
    return ax


@style.styled
def plot_preference_functions(q: float = 1, p: float = 3, s: float = 1.5) -> Figure:
    figure, panels = pyplot.subplots(2, 3, figsize=(8, 4), sharex=True, sharey=True)
    lead = np.linspace(-1, p + 2, 241)
    for ax, function in zip(
        panels.flat, ("usual", "u-shape", "v-shape", "level", "linear", "gaussian")
    ):
        ax.plot(lead, preference(Criterion("", True, function, q, p, s), lead, 0 * lead))
        ax.set_title(function)
    figure.suptitle(f"The six preference functions, with q = {q:g}, p = {p:g} and s = {s:g}")
    figure.supxlabel("lead of a over b, in the criterion's unit", size=10)
    figure.supylabel("preference for a", size=10)
    return figure


@style.styled
def plot_outranking(problem: Problem, result: Result, ax: Axes | None = None) -> Axes:
    ax, graph = style.axes(ax, (8, 3)), outranking(result)
    place = {
        node: (depth, (len(layer) - 1) / 2 - k)
        for depth, layer in enumerate(nx.topological_generations(graph))
        for k, node in enumerate(sorted(layer))
    }
    nx.draw_networkx_edges(
        graph, place, sorted(graph.edges), ax=ax, node_size=1100, arrowsize=14, edge_color=style.INK
    )
    for node, point in place.items():
        frame = {"boxstyle": "round,pad=0.5", "fc": style.tint(style.SKY), "ec": style.BLUE}
        ax.text(*point, style.short(problem.names[node], 12), ha="center", va="center", bbox=frame)
    ax.margins(0.02, 0.15)
    ax.set_axis_off()
    ax.set_title("PROMETHEE I: an arrow means at least as good on both flows")
    return ax


@style.styled
def plot_gaia(problem: Problem, result: Result, ax: Axes | None = None) -> Axes:
    ax, plane = style.axes(ax, (7.5, 6)), gaia(result)
    ax.plot(*plane.alternatives.T, "o", color=style.INK, label="alternative")
    for name, point in zip(problem.names[:MOST_BARS], plane.alternatives):
        outward: dict = (
            {"xytext": (6, 0), "ha": "left"} if point[0] > 0 else {"xytext": (-6, 0), "ha": "right"}
        )
        ax.annotate(style.short(name), point, textcoords="offset points", va="center", **outward)
    for j, (name, (x, y)) in enumerate(zip(problem.labels, plane.criteria)):
        ax.plot(
            [0, x], [0, y], marker=style.MARKERS[1 + j % 6], markevery=[1], label=style.short(name)
        )
    ax.plot(*np.c_[[0, 0], plane.decision_axis], color=style.INK, lw=3, label="decision axis")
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
    ax, rows = style.axes(ax, (7, 3.5)), np.arange(len(winner))
    ax.barh(
        rows,
        winner["to"] - winner["from"],
        0.6,
        winner["from"],
        color=style.tint(style.SKY, 0.6),
        label="same winner",
    )
    ax.barh(
        rows,
        ranking["to"] - ranking["from"],
        0.3,
        ranking["from"],
        color=style.BLUE,
        label="same ranking",
    )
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
    ax = style.axes(ax, (6.5, 4))
    image = style.heatmap(
        ax,
        100 * shares.to_numpy(),
        list(shares.index),
        list(map(str, shares.columns)),
        ".0f",
        vmin=0,
        vmax=100,
    )
    ax.figure.colorbar(image, label="% of sampled weightings")
    ax.set(
        title="Rank acceptability: how often each layout takes each place",
        xlabel="place",
        ylabel="layout",
    )
    return ax


@style.styled
def draw(problem: Problem, record: Record) -> Figure:
    figure, ax = pyplot.subplots(figsize=(7, 1.8 + 0.28 * min(len(problem.names), MOST_BARS)))
    plot_ranking(record, "PROMETHEE II ranking", ax)
    return figure


@style.styled
def plot_ranking(record: Record, title: str, ax: Axes) -> None:
    shown, count = record["ranking"][:MOST_BARS], len(record["ranking"])
    flows, rows = pd.DataFrame([record["flows"][name] for name in shown]), np.arange(len(shown))
    ax.barh(rows, flows["plus"], color=style.BLUE, label="positive flow Φ⁺")
    ax.barh(rows, -flows["minus"], color=style.ORANGE, label="negative flow, as −Φ⁻")
    ax.plot(flows["net"], rows, "D", color="white", mec=style.INK, label="net flow Φ")
    ax.set_yticks(rows, [style.short(name) for name in shown])
    part = f", first {MOST_BARS} of {count:,}" * (count > MOST_BARS)
    ax.set(
        xlim=(-1, 1),
        ylim=(len(shown) - 0.4, -0.6),
        xlabel="flow (mean preference)",
        title=title + part,
    )
    style.legend_below(ax)
