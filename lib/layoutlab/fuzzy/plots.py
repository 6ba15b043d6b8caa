"""Memberships, fired rules, the closeness chart, floor plans and the experiment."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from layoutlab.core import style
from layoutlab.core.files import Record
from layoutlab.fuzzy import inference
from layoutlab.fuzzy.inference import CENTRES, Setting
from layoutlab.fuzzy.placement import Layout, Placer
from layoutlab.fuzzy.problem import Problem
from layoutlab.fuzzy.rules import RATINGS, TERMS
from layoutlab.rectangles.gap_plots import draw_gaps, nearest_points

LINES: tuple = ("-", "--", "-.", ":", "-")
MOST_ARROWS = 40


@style.styled
def plot_memberships() -> Figure:
    figure, panels = pyplot.subplots(1, 3, figsize=(10, 2.9), sharey=True)
    scale, weights = np.linspace(0, 10, 101), np.linspace(0, 1, 101)
    curves = {
        "a flow (0 to 10)": (scale, inference.value_terms("material_flow", scale)),
        "a link (0 to 10)": (scale, inference.value_terms("supervision", scale)),
        "a factor's weight (share of 1)": (weights, inference.weight_terms(weights)),
    }
    for ax, (label, (x, terms)) in zip(panels, curves.items()):
        for term, line, curve in zip(TERMS, LINES, terms.T):
            ax.plot(x, curve, line, label=term)
        ax.set_xlabel(label)
    panels[0].set_ylabel("membership")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=5)
    figure.suptitle("Membership functions, inferred from the worked example and Figure 7")
    return figure


@style.styled
def plot_rules(
    rules: np.ndarray, strengths: np.ndarray, title: str, ax: Axes | None = None
) -> Axes:
    """A rule base, shaded by how strongly each rule fires."""
    ax = style.axes(ax, (4.5, 3.6))
    ax.imshow(strengths, cmap="Blues", vmin=0, vmax=1.8, origin="lower", aspect="auto")
    for (value, weight), rating in np.ndenumerate(rules):
        fires = strengths[value, weight]
        text = f"{RATINGS[rating]}\n{fires:.2f}" if fires else RATINGS[rating]
        ax.text(
            weight,
            value,
            text,
            ha="center",
            va="center",
            size=9,
            color=style.INK if fires else style.GREY,
        )
    ax.set_xticks(range(5), [term.replace(" ", "\n") for term in TERMS], size=9)
    ax.set_yticks(range(5), TERMS, size=9)
    ax.set(title=title, xlabel="weight", ylabel="value")
    return ax


@style.styled
def plot_inference(
    problem: Problem,
    setting: Setting,
    link: tuple[int, int],
    factor: str,
    panels: Sequence[Axes] = (),
) -> None:
    """One link and factor, from the rules that fire to the crisp rating."""
    left, right = panels or pyplot.subplots(1, 2, figsize=(9.5, 3.6))[1]
    at = (*link, problem.factors.index(factor))
    strengths = inference.firing(
        inference.value_terms(factor, problem.links[at]),
        inference.weight_terms(problem.weights[at]),
        setting,
    )
    source, target = (style.short(problem.names[k], 10) for k in link)
    plot_rules(
        problem.rules[factor], strengths, f"Rules that fire: {factor}, {source} to {target}", left
    )
    heights = inference.aggregate(strengths, problem.rules[factor], setting)
    ratings = np.linspace(0, 7, 141)
    right.fill_between(
        ratings, inference.output_curve(heights, ratings), color=style.tint(style.SKY, 0.6)
    )
    for method, colour, line in zip(
        inference.DEFUZZIFIERS, (style.RED, style.BLUE, style.GREEN, style.INK), LINES
    ):
        value = float(inference.defuzzify(heights, method))
        right.vlines(value, 0, 1, colour, line, label=f"{method} {value:.3f}")
    right.set_xticks(
        CENTRES, [f"{letter} = {centre:g}" for letter, centre in zip(RATINGS, CENTRES)], size=9
    )
    right.set(
        xlim=(0, 7),
        ylim=(0, 1.35),
        yticks=[0, 0.5, 1],
        xlabel="closeness rating",
        ylabel="membership",
        title="The fuzzy rating, made crisp",
    )
    right.legend(ncols=2, loc="upper center")


@style.styled
def plot_chart(problem: Problem, record: Record, ax: Axes | None = None) -> Axes:
    ax, names = style.axes(ax, (5, 4)), list(problem.names)
    chart = pd.DataFrame(record["closeness"]).pivot(index="from", columns="to", values="value")
    image = style.heatmap(
        ax,
        chart.loc[names, names].to_numpy(),
        names,
        names,
        ".2f" if len(names) < 8 else ".1f",
        vmin=1,
        vmax=6,
    )
    ax.figure.colorbar(image, label="rating, from 1 (X) to 6 (A)")
    ax.set(title="Closeness chart", xlabel="to", ylabel="from")
    return ax


@style.styled
def plot_layout(
    problem: Problem, record: Record, title: str = "Layout", ax: Axes | None = None
) -> Axes:
    ax, boxes, flow = style.axes(ax, (7, 5)), record["layout"], problem.flow
    table = pd.DataFrame(boxes)
    x, y = table["x"].min(), table["y"].min()
    extent = (table["x"] + table["length"]).max() - x, (table["y"] + table["width"]).max() - y
    style.box(ax, x, y, *extent, facecolor="#EEEEEE", edgecolor=style.GREY, zorder=0.8)
    for box in boxes:
        style.box(
            ax,
            box["x"],
            box["y"],
            box["length"],
            box["width"],
            box["name"],
            facecolor=style.tint(style.SKY, 0.45),
        )
    for source, target in zip(
        *np.unravel_index((-flow).argsort(axis=None, stable=True)[:MOST_ARROWS], flow.shape)
    ):
        if flow[source, target]:
            ends = np.array([boxes[source]["pickup"], boxes[target]["dropoff"]])
            ax.plot(
                *ends.T,
                color=style.INK,
                alpha=0.2,
                lw=0.5 + 2.5 * flow[source, target] / flow.max(),
            )
    size = 6 if len(boxes) < 30 else 3
    keys: list = ax.plot(
        *np.array(table["dropoff"].tolist()).T,
        "s",
        ms=size + 2,
        mfc="white",
        color=style.BLUE,
        label="dropoff",
    )
    keys += ax.plot(
        *np.array(table["pickup"].tolist()).T, "o", ms=size - 1, color=style.RED, label="pickup"
    )
    which = (
        f"{MOST_ARROWS} heaviest flows" if np.count_nonzero(flow) > MOST_ARROWS else "material flow"
    )
    keys += [
        Line2D([], [], color=style.INK, alpha=0.2, lw=2, label=which),
        Patch(fc="#EEEEEE", ec=style.GREY, label="dead space"),
    ]
    keys += draw_gaps(ax, boxes, range(len(boxes)), problem.clearance, problem.apart)
    touching = [[boxes[problem.names.index(n)] for n in pair] for pair in record.get("hazards", ())]
    if touching:
        spots = np.array([np.mean(nearest_points(*pair), axis=1) for pair in touching])
        look: dict = {"ms": size + 7, "color": style.ORANGE, "mec": style.INK, "zorder": 1.9}
        keys += ax.plot(*spots.T, "^", label="a hazardous pair touches", **look)
    ax.set(aspect="equal", xlabel="x (m)", ylabel="y (m)")
    ax.set_title(
        f"{title}\nflow cost {record['flow_cost']:,.8g}, dead space {record['dead_space']:,.8g} m²"
    )
    style.legend_below(ax, keys, columns=3 if len(keys) > 4 else 4)
    return ax


@style.styled
def plot_steps(problem: Problem, layouts: Sequence[Layout]) -> Figure:
    """Partial layouts one below the other, each with its newest machine marked."""
    placer = Placer(problem)
    figure, panels = pyplot.subplots(
        len(layouts), figsize=(8, 1 + 1.3 * len(layouts)), sharex=True, sharey=True, squeeze=False
    )
    for ax, layout in zip(panels[:, 0], layouts):
        sizes, pickups, dropoffs = placer.geometry(layout)
        low, high = layout.corners.min(axis=0), (layout.corners + sizes).max(axis=0)
        style.box(ax, *low, *(high - low), facecolor="#EEEEEE", edgecolor=style.GREY)
        for machine, (x, y), (length, width) in zip(layout.order, layout.corners, sizes):
            colour = style.tint(style.ORANGE if machine == layout.order[-1] else style.SKY, 0.45)
            style.box(ax, x, y, length, width, problem.names[machine], facecolor=colour)
        ax.plot(*dropoffs.T, "s", ms=7, mfc="white", color=style.BLUE, label="dropoff")
        ax.plot(*pickups.T, "o", ms=4, color=style.RED, label="pickup")
        costs = f"flow {layout.flow_cost:,.6g} + dead space {layout.dead_space:,.6g}"
        ax.set(aspect="equal", ylabel="y (m)")
        ax.set_title(f"Add {style.short(problem.names[layout.order[-1]])}: {costs}", size=10)
    ax.set_xlabel("x (m)")
    figure.legend(*ax.get_legend_handles_labels(), loc="outside lower center", ncols=2)
    figure.suptitle("The greedy placement, one machine at a time")
    return figure


@style.styled
def plot_totals(totals: pd.DataFrame, title: str, ax: Axes | None = None) -> Axes:
    """Bars as in the paper's Figure 11, from a table of sizes by methods."""
    ax, width = style.axes(ax), 0.8 / len(totals.columns)
    for k, (method, hatch) in enumerate(zip(totals, ("", "//", "..", "xx", "\\\\"))):
        places = np.arange(len(totals)) + (k + 0.5) * width - 0.4
        ax.bar(places, totals[method] / 1000, width, label=method, hatch=hatch, edgecolor="white")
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
    ax, groups = style.axes(ax, (7.5, 4.4)), advantage.index.unique("machines")
    methods = advantage.reset_index().groupby("method", sort=False)
    for k, (method, rows) in enumerate(methods):
        places = groups.get_indexer(rows["machines"]) + 0.6 * ((k + 0.5) / len(methods) - 0.5)
        errors = [rows["percent"] - rows["low"], rows["high"] - rows["percent"]]
        ax.errorbar(places, rows["percent"], errors, fmt=style.MARKERS[k], capsize=3, label=method)
    ax.axhline(0, color=style.INK, lw=0.8)
    ax.set_xticks(range(len(groups)), list(map(str, groups)))
    ax.set(title=title, xlabel="plant, or number of machines", ylabel=f"cost above {against} (%)")
    style.legend_below(ax)
    return ax


@style.styled
def draw(problem: Problem, record: Record) -> Figure:
    figure, (left, right) = pyplot.subplots(1, 2, figsize=(12, 5), width_ratios=[1, 1.7])
    plot_chart(problem, record, left)
    plot_layout(problem, record, f"Layout by {record['method']}", right)
    return figure
