"""The pictures of the cells report."""

import numpy as np
from matplotlib import pyplot
from matplotlib.figure import Figure

from layoutlab.core import style
from layoutlab.papers import cells
from layoutlab.replications.cells.optima import plants_at
from layoutlab.review.ledger import Ledger


@style.styled
def summary(ledger: Ledger) -> Figure:
    """The matrix of machines and parts, before and after the paper sorts it into cells."""
    example = cells.example()
    displayed = cells.design_record(example, cells.printed_design(example))
    figure, (left, right) = pyplot.subplots(1, 2, figsize=(9.5, 3.7))
    cells.plot_matrix(example, None, "Which part needs which machine", left)
    cells.plot_matrix(example, displayed, "The same, sorted into three cells", right)
    return figure


@style.styled
def two_groupings(ledger: Ledger) -> Figure:
    """The grouping that the paper displays, beside the optimum of its model."""
    (problem,) = plants_at(ledger.paper, ledger.parameters["mu"])
    displayed = cells.design_record(problem, cells.printed_design(problem))
    optimum = ledger.solutions["max-min"]["solution"]
    figure, (left, right) = pyplot.subplots(1, 2, figsize=(9.5, 3.9))
    cells.plot_matrix(problem, displayed, "The displayed grouping", left)
    cells.plot_matrix(problem, optimum, "The model's optimum", right)
    return figure


@style.styled
def supplied(ledger: Ledger) -> Figure:
    """The supplied times, in the middle of their ranges."""
    (problem,) = plants_at(ledger.paper, 0.5)
    times = np.full((len(problem.machines), len(problem.parts)), np.nan)
    times[problem.machine, problem.part] = problem.time
    figure, ax = pyplot.subplots(figsize=(7, 4))
    style.heatmap(ax, times, problem.machines, problem.parts, ".2f", vmin=0)
    ax.set(title="The supplied minutes for one unit, in the middle of each range", xlabel="part")
    ax.set_ylabel("machine")
    return figure
