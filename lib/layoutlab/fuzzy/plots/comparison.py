"""Charts that compare the costs of several methods."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from layoutlab.core import style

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
