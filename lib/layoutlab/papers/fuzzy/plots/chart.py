"""Pictures of how the closeness chart is made, and of the chart itself."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib import pyplot
from matplotlib.axes import Axes

from layoutlab.core import style, validation
from layoutlab.papers.fuzzy.inference import (
    RATING_PEAKS,
    Setting,
    aggregate,
    defuzzify,
    firing,
    output_curve,
)
from layoutlab.papers.fuzzy.memberships import value_terms, weight_terms
from layoutlab.papers.fuzzy.operators import DEFUZZIFIERS
from layoutlab.papers.fuzzy.problem import Problem
from layoutlab.papers.fuzzy.rules import RATINGS, TERMS
from layoutlab.papers.fuzzy.solution import Solution

LINE_STYLES: tuple = ("-", "--", "-.", ":", "-")
RATING_AXIS = (0, 7)  # from the left foot of the first rating's triangle to the right of the last


@style.styled
def plot_inference(
    problem: Problem,
    setting: Setting,
    link: tuple[int, int],
    factor: str,
    panels: Sequence[Axes] | np.ndarray = (),
) -> None:
    """Follow one factor of one link through the rules, in two panels.

    The first panel shows the rules that fire. The second shows the fuzzy result, with the number
    that each of the four defuzzifiers makes of it.

    Args:
        problem: The machines and their links.
        setting: Its operator says what "and" and "or" mean.
        link: The indices of the machines from which and to which the link runs.
        factor: The name of one of the problem's factors.
        panels: Two axes to draw on. By default a new figure is made.
    """
    source, target = validation.indices("link", link, (2,), below=len(problem.names))
    factor = validation.word("factor", factor, problem.factors)
    if panels is None or len(panels) == 0:
        _, panels = pyplot.subplots(1, 2, figsize=(9.5, 3.6))
    rules_ax, result_ax = panels

    factor_index = problem.factors.index(factor)
    value = problem.links[source, target, factor_index]
    weight = problem.weights[source, target, factor_index]
    strengths = firing(value_terms(factor, value), weight_terms(weight), setting)
    rules = problem.rules[factor]

    source_name = style.short(problem.names[source], 10)
    target_name = style.short(problem.names[target], 10)
    title = f"Rules that fire: {factor}, {source_name} to {target_name}"
    _draw_rules(rules_ax, rules, strengths, title)
    _draw_fuzzy_result(result_ax, aggregate(strengths, rules, setting))


def _draw_rules(ax: Axes, rules: np.ndarray, strengths: np.ndarray, title: str) -> None:
    """A table of rules, shaded by their strengths."""
    ax = style.axes(ax, (4.5, 3.6))
    # The scale runs past the greatest strength of 1, so that dark text stays readable on it.
    ax.imshow(strengths, cmap="Blues", vmin=0, vmax=1.8, origin="lower", aspect="auto")
    for (row, column), rating in np.ndenumerate(rules):
        strength = strengths[row, column]
        if strength:
            text = f"{RATINGS[rating]}\n{strength:.2f}"
            colour = style.INK
        else:
            text = RATINGS[rating]
            colour = style.GREY
        ax.text(column, row, text, ha="center", va="center", size=9, color=colour)
    ax.set_xticks(range(len(TERMS)), [term.replace(" ", "\n") for term in TERMS], size=9)
    ax.set_yticks(range(len(TERMS)), TERMS, size=9)
    ax.set(title=title, xlabel="weight", ylabel="value")


def _draw_fuzzy_result(ax: Axes, heights: np.ndarray) -> None:
    """The cut-off triangles, and a vertical line for each defuzzifier."""
    ratings = np.linspace(*RATING_AXIS, 141)
    ax.fill_between(ratings, output_curve(heights, ratings), color=style.tint(style.SKY, 0.6))

    colours = (style.RED, style.BLUE, style.GREEN, style.INK)
    for method, colour, line_style in zip(DEFUZZIFIERS, colours, LINE_STYLES):
        rating = float(defuzzify(heights, method))
        ax.vlines(rating, 0, 1, colour, line_style, label=f"{method} {rating:.3f}")

    tick_labels = [f"{letter} = {peak:g}" for letter, peak in zip(RATINGS, RATING_PEAKS)]
    ax.set_xticks(RATING_PEAKS, tick_labels, size=9)
    ax.set(
        xlim=RATING_AXIS,
        ylim=(0, 1.35),  # with room for the legend
        yticks=[0, 0.5, 1],
        xlabel="closeness rating",
        ylabel="membership",
        title="The fuzzy rating, made crisp",
    )
    ax.legend(ncols=2, loc="upper center")


@style.styled
def plot_chart(problem: Problem, record: Solution, ax: Axes | None = None) -> Axes:
    """Draw a solution's closeness chart as a heat map.

    Args:
        problem: The problem that was solved.
        record: Its solution, as from `to_record`.
        ax: The axes to draw on. By default a new figure is made.

    Returns:
        The axes that were drawn on.
    """
    ax = style.axes(ax, (5, 4))
    names = list(problem.names)
    links = pd.DataFrame(record["closeness"])
    chart = links.pivot(index="from", columns="to", values="value")
    values = chart.loc[names, names].to_numpy()
    number_format = ".2f" if len(names) < 8 else ".1f"
    image = style.heatmap(ax, values, names, names, number_format, vmin=1, vmax=6)
    ax.figure.colorbar(image, label="rating, from 1 (X) to 6 (A)")
    ax.set(title="Closeness chart", xlabel="to", ylabel="from")
    return ax
