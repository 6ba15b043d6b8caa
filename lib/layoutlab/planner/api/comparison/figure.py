"""Progress over time. Only `Comparison.figure` loads this, and with it pyplot."""

import math
import textwrap
from collections.abc import Mapping
from itertools import cycle

import numpy as np
import pandas as pd
from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from layoutlab.core import style
from layoutlab.core.bidi import isolated
from layoutlab.core.phrases import listed
from layoutlab.planner.api.comparison.indicators import InstanceFacts

PANELS_ACROSS = 3
MOMENTS = 200  # at which each curve is drawn
EARLIEST_SHARE = 1e-3  # of the time limit; the axis of time starts no earlier


@style.styled
def draw_progress(
    table: pd.DataFrame,
    progress: pd.DataFrame,
    facts: Mapping[str, InstanceFacts],
    time_limit: float,
) -> Figure:
    """A line is a method's median over the seeds, and a band reaches from its best to its worst."""
    columns = min(len(facts), PANELS_ACROSS)
    rows = math.ceil(len(facts) / columns)
    inches = (max(4.2 * columns, 6.5), 0.9 + 3 * rows)
    figure, panels = pyplot.subplots(rows, columns, figsize=inches, squeeze=False)
    methods = table["method"].unique()
    looks: list[dict] = [
        {"color": colour, "marker": marker}
        for _, colour, marker in zip(methods, cycle(style.COLOURS), cycle(style.MARKERS))
    ]
    earliest = max(progress["seconds"].min(), EARLIEST_SHARE * time_limit) if len(progress) else 0
    latest = max([time_limit, *progress["seconds"]])
    moments = np.geomspace(min(earliest or math.inf, latest / 10), latest, MOMENTS)

    seeds = table["seed"].unique()
    for ax, (name, own_facts) in zip(panels.flat, facts.items()):
        without_line = []
        for method, look in zip(methods, looks):
            runs = progress[(progress["instance"] == name) & (progress["method"] == method)]
            curves = [_curve(runs[runs["seed"] == seed], moments, own_facts) for seed in seeds]
            if not _draw_method(ax, moments, np.array(curves), own_facts, look):
                without_line.append(isolated(style.short(method)))
        _finish_panel(ax, str(name), own_facts, moments)
        if without_line:
            note = f"too many runs failed: {listed(without_line, 3)}"
            ax.set_title(f"{ax.get_title()}\n{textwrap.fill(note, 40)}")
    for ax in panels.flat[len(facts) :]:
        ax.set_axis_off()

    handles = [Line2D([], [], **look) for look in looks]
    labels = [isolated(style.short(method)) for method in methods]
    figure.legend(
        handles, labels, loc="outside lower center", ncols=min(len(methods), 2 * columns + 1)
    )
    if len(seeds) > 1:
        figure.suptitle(f"Progress over time: the median of {len(seeds)} runs, and their range")
    else:
        figure.suptitle("Progress over time")
    pyplot.close(figure)
    return figure


def _shows_gap(facts: InstanceFacts) -> bool:
    return bool(facts.best_known) and not facts.goals.are_several


def _curve(run: pd.DataFrame, moments: np.ndarray, facts: InstanceFacts) -> np.ndarray:
    """One run's value at each moment. It is NaN until the run has an answer."""
    values = [facts.gap(value) if _shows_gap(facts) else value for value in run["value"]]
    gains_so_far = np.searchsorted(run["seconds"].to_numpy(), moments * (1 + 1e-9), side="right")
    return np.array([np.nan, *values])[gains_so_far]


def _draw_method(
    ax: Axes, moments: np.ndarray, curves: np.ndarray, facts: InstanceFacts, look: dict
) -> bool:
    """The line starts when more than half of the runs have an answer, and the band when all do.

    Returns whether there is a line.
    """
    sense = 1 if _shows_gap(facts) else facts.sense
    losses = np.sort(np.where(np.isnan(curves), np.inf, sense * curves), axis=0)
    middle = losses[[(len(losses) - 1) // 2, len(losses) // 2]].mean(axis=0)
    median = np.where(np.isinf(middle), np.nan, sense * middle)
    if np.isnan(median).all():
        return False
    first = int(np.argmax(~np.isnan(median)))
    ax.plot(moments, median, drawstyle="steps-post", markevery=[first], clip_on=False, **look)
    lowest = curves.min(axis=0)
    highest = curves.max(axis=0)
    ax.fill_between(moments, lowest, highest, step="post", color=look["color"], alpha=0.18, lw=0)
    return True


def _finish_panel(ax: Axes, name: str, facts: InstanceFacts, moments: np.ndarray) -> None:
    label = "gap to the best known (%)" if _shows_gap(facts) else facts.measure
    if facts.goals.are_several:
        label = "hypervolume (% of the joint front's)"
    ax.set(xscale="log", xlim=(moments[0], moments[-1] * 1.1), xlabel="seconds", ylabel=label)
    ax.set_title(isolated(style.short(name, 36)))
    ax.xaxis.set_major_formatter("{x:g}")
    ax.xaxis.set_minor_formatter("")
    if _shows_gap(facts) and ax.get_ylim()[1] > 5:  # the last per cent matters most
        ax.set_yscale("symlog", linthresh=1, linscale=0.7)
        ax.yaxis.set_major_formatter("{x:g}")
        ax.set_ylim(bottom=min(ax.dataLim.ymin, 0) - 0.1)
