"""The pictures of the fuzzy report."""

import textwrap

import numpy as np
from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from layoutlab.core import style
from layoutlab.floor.drawing import FloorDrawing
from layoutlab.floor.rectangle import Rectangle
from layoutlab.papers import fuzzy
from layoutlab.papers.fuzzy.plots.layout import draw_dead_space
from layoutlab.papers.fuzzy.problem import Problem
from layoutlab.papers.fuzzy.solution import Solution
from layoutlab.planner import fuzzy as planner
from layoutlab.replications.fuzzy.comparison import ONE_RUN, PROPOSED
from layoutlab.replications.fuzzy.evidence import studies_of
from layoutlab.replications.fuzzy.savings import CONTROLS, SavingsSummary
from layoutlab.replications.fuzzy.supplied import METHODS, SIZES, name_of, row_of
from layoutlab.review.ledger import Ledger

ORDINALS = "1st", "2nd", "3rd", "4th", "5th"
PANEL_TITLES = {ONE_RUN: "One attempt", PROPOSED: "The best of several attempts"}
ROW_OFFSETS = -0.12, 0.12  # a method is drawn just above its row, and its control just below


@style.styled
def summary(ledger: Ledger) -> Figure:
    """The closeness chart of the worked example, beside the layout that it leads to."""
    example = fuzzy.example()
    record = planner.to_record(example, planner.solve(example, method="paper"))
    figure, (left, right) = pyplot.subplots(1, 2, figsize=(9.5, 2.9), width_ratios=[1, 2.3])
    _draw_chart(left, example)
    _draw_layout(right, record)
    return figure


def _draw_chart(ax: Axes, problem: Problem) -> None:
    chart = fuzzy.closeness_chart(problem)
    np.fill_diagonal(chart, np.nan)
    style.heatmap(ax, chart, problem.names, problem.names, ".1f", vmin=1, vmax=6)
    ax.set(title="Closeness, from 1 to 6", xlabel="to", ylabel="from")


def _draw_layout(ax: Axes, record: Solution) -> None:
    """Draw the machines, each with its place in the order of placement."""
    drawing = FloorDrawing(ax, unit="m")
    places = [Rectangle.of(box) for box in record["layout"]]
    draw_dead_space(drawing, places)
    for box, place in zip(record["layout"], places):
        ordinal = ORDINALS[record["order"].index(box["name"])]
        drawing.item(place, f"{box['name']} ({ordinal})", style.SKY)
    drawing.finish("The layout")


@style.styled
def savings(ledger: Ledger) -> Figure:
    """The saving against Karray's method in total cost, on each kind of plant."""
    studies = studies_of(ledger)
    height = 1.7 + 0.55 * len(studies)
    figure, (left, right) = pyplot.subplots(1, 2, figsize=(9.5, height), sharex=True, sharey=True)
    _draw_savings(left, studies, ONE_RUN)
    _draw_savings(right, studies, PROPOSED)

    row_labels = [textwrap.fill(name, 20) for name in studies]
    left.set_yticks(range(len(studies)), row_labels)
    left.set_ylim(len(studies) - 0.5, -0.5)  # the first row is at the top
    handles, labels = left.get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside lower center", ncols=2)
    return figure


def _draw_savings(ax: Axes, studies: dict[str, SavingsSummary], method: str) -> None:
    """Draw the mean savings of a method and of its control, with their 95 % intervals."""
    labels = {method: "order from the fuzzy chart", CONTROLS[method]: "random order (control)"}
    for series, (source, label) in enumerate(labels.items()):
        by_study = [study["savings"]["total"][source]["Karray"] for study in studies.values()]
        mean, low, high = np.array(by_study).T
        rows = np.arange(len(studies)) + ROW_OFFSETS[series]
        errors = [mean - low, high - mean]
        ax.errorbar(mean, rows, xerr=errors, fmt=style.MARKERS[series], capsize=3, label=label)
    ax.axvline(0, color=style.INK, lw=0.8)
    ax.set(title=PANEL_TITLES[method], xlabel="saving in total cost (%)")


@style.styled
def supplied(ledger: Ledger) -> Figure:
    """The paper's Figure 11: each method's total cost on each supplied plant, printed and ours."""
    sizes = [size for size in SIZES if name_of(size) in ledger.supplied]
    figure, panels = pyplot.subplots(len(sizes), figsize=(7, 0.9 + 1.5 * len(sizes)), squeeze=False)
    rows = np.arange(len(METHODS))
    for ax, size in zip(panels.flat, sizes):
        claims = [f"{row_of(size, method)}/total" for method in METHODS]
        printed = [ledger.printed(claim).item() for claim in claims]
        computed = [ledger.values[claim].value for claim in claims]
        ax.barh(rows - 0.2, printed, height=0.4, color=style.GREY, label="printed")
        ax.barh(rows + 0.2, computed, height=0.4, label="computed from the supplied plant")
        ax.set_yticks(rows, ["Karray", "Dweiri and Meier", "the paper's method"])
        ax.invert_yaxis()
        ax.set_title(f"{size} machines")
    ax.set_xlabel("total cost (less is better)")
    figure.legend(*ax.get_legend_handles_labels(), loc="outside lower center", ncols=2)
    return figure
