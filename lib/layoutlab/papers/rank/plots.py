"""Pictures of the decision table and of the ranking."""

import numpy as np
import pandas as pd
from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from layoutlab.core import style
from layoutlab.papers.rank.problem import Problem
from layoutlab.papers.rank.solution import Solution

MAX_NAMED = 25  # at most this many alternatives get a bar or a label


@style.styled
def plot_profiles(problem: Problem, ax: Axes | None = None) -> Axes:
    """Draw the decision table, with each column shaded from its worst value to its best.

    Args:
        problem: The decision table.
        ax: The axes to draw on. Default: those of a new figure.

    Returns:
        The axes.
    """
    ax = style.axes(ax, (7, 4.4))
    merits = problem.merits
    spread = np.ptp(merits, axis=0)
    shade = (merits - merits.min(axis=0)) / np.where(spread == 0, 1, spread)
    image = style.heatmap(ax, shade, problem.names, problem.labels, "g", written=problem.values)
    ax.figure.colorbar(image, ticks=[0, 1], format=lambda share, _: "best" if share else "worst")
    ax.set(title="The decision table", ylabel="layout")
    return ax


@style.styled
def draw(problem: Problem, record: Solution) -> Figure:
    """Draw the ranking, with the positive, negative and net flow of the first 25 alternatives.

    Args:
        problem: The problem that was solved.
        record: The result as a dict, from `to_record`.

    Returns:
        A new figure.
    """
    bars = min(len(problem.names), MAX_NAMED)
    figure, ax = pyplot.subplots(figsize=(7, 1.8 + 0.28 * bars))
    plot_ranking(record, "PROMETHEE II ranking", ax)
    return figure


@style.styled
def plot_ranking(record: Solution, title: str, ax: Axes) -> None:
    """Draw the flows of the first alternatives of a record's ranking as bars, the winner on top."""
    count = len(record["ranking"])
    if count > MAX_NAMED:
        title += f", first {MAX_NAMED} of {count:,}"
    shown = record["ranking"][:MAX_NAMED]
    flows = pd.DataFrame([record["flows"][name] for name in shown])
    rows = np.arange(len(shown))

    ax.barh(rows, flows["plus"], color=style.BLUE, label="positive flow Φ⁺")
    ax.barh(rows, -flows["minus"], color=style.ORANGE, label="negative flow, as −Φ⁻")
    ax.plot(flows["net"], rows, "D", color="white", mec=style.INK, label="net flow Φ")
    ax.set_yticks(rows, [style.short(name) for name in shown])
    ax.set(
        xlim=(-1, 1),
        ylim=(len(shown) - 0.4, -0.6),
        xlabel="flow (mean preference)",
        title=title,
    )
    style.legend_below(ax)
