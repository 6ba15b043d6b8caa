"""The pictures of the fuzzy report."""

import textwrap

import numpy as np
from matplotlib import pyplot
from matplotlib.figure import Figure

from layoutlab import fuzzy
from layoutlab.core import style
from layoutlab.fuzzy.solvers.comparison import ONE_RUN, PROPOSED
from layoutlab.review.ledger import Ledger
from layoutlab.review.papers.fuzzy.evidence import studies_of
from layoutlab.review.papers.fuzzy.savings import CONTROLS

ORDINALS = "1st", "2nd", "3rd", "4th", "5th"


@style.styled
def summary(ledger: Ledger) -> Figure:
    example = fuzzy.example()
    record = fuzzy.to_record(example, fuzzy.solve(example, method="paper"))
    figure, (left, right) = pyplot.subplots(1, 2, figsize=(9.5, 2.9), width_ratios=[1, 2.3])
    chart = fuzzy.closeness_chart(example)
    np.fill_diagonal(chart, np.nan)
    style.heatmap(left, chart, example.names, example.names, ".1f", vmin=1, vmax=6)
    left.set(title="Closeness, from 1 to 6", xlabel="to", ylabel="from")

    boxes = record["layout"]
    x, y = (min(box[axis] for box in boxes) for axis in "xy")
    length = max(box["x"] + box["length"] for box in boxes) - x
    width = max(box["y"] + box["width"] for box in boxes) - y
    dead_space = style.box(right, 0, 0, length, width, facecolor="#DDDDDD", label="dead space")
    for box in boxes:
        corner = box["x"] - x, box["y"] - y
        size = box["length"], box["width"]
        patch = style.box(right, *corner, *size, facecolor=style.tint(style.SKY, 0.45))
        ordinal = ORDINALS[record["order"].index(box["name"])]
        right.text(
            *patch.get_center(), f"{box['name']}\n{ordinal}", ha="center", va="center", size=9
        )
    right.autoscale_view()
    right.set(aspect="equal", title="The layout", xlabel="metres", yticks=[0, width])
    style.legend_below(right, [dead_space])
    return figure


@style.styled
def savings(ledger: Ledger) -> Figure:
    """The saving against Karray's method in total cost, on each kind of plant."""
    studies = studies_of(ledger)
    figure, panels = pyplot.subplots(
        1, 2, figsize=(9.5, 1.7 + 0.55 * len(studies)), sharex=True, sharey=True
    )
    titles = {ONE_RUN: "One attempt", PROPOSED: "The best of several attempts"}
    for ax, (method, control) in zip(panels, CONTROLS.items()):
        labels = {method: "order from the fuzzy chart", control: "random order (control)"}
        for k, (source, label) in enumerate(labels.items()):
            values = [one["savings"]["total"][source]["Karray"] for one in studies.values()]
            mean, low, high = np.array(values).T
            rows = np.arange(len(studies)) + 0.24 * (k - 0.5)
            errors = [mean - low, high - mean]
            ax.errorbar(mean, rows, xerr=errors, fmt=style.MARKERS[k], capsize=3, label=label)
        ax.axvline(0, color=style.INK, lw=0.8)
        ax.set(title=titles[method], xlabel="saving in total cost (%)")
    panels[0].set_yticks(range(len(studies)), [textwrap.fill(name, 20) for name in studies])
    panels[0].set_ylim(len(studies) - 0.5, -0.5)
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
    return figure
