"""The pictures of the rank report."""

import math
from dataclasses import replace

from matplotlib import pyplot
from matplotlib.figure import Figure

from layoutlab.core import style
from layoutlab.floor.drawing import FloorDrawing
from layoutlab.floor.rectangle import Rectangle
from layoutlab.papers import rank
from layoutlab.planner import rank as planner
from layoutlab.replications.rank.supplied import PLANS, name_of
from layoutlab.review.ledger import Ledger

PLANS_IN_A_ROW = 4


@style.styled
def summary(ledger: Ledger) -> Figure:
    """The scores of the eight layouts, beside the ranking that they lead to."""
    example = rank.example()
    result = planner.solve(example)
    figure, (left, right) = pyplot.subplots(1, 2, figsize=(9.5, 3.8), width_ratios=[1.5, 1])

    readable_criteria = tuple(
        replace(criterion, name=criterion.name.replace("_", " ")) for criterion in example.criteria
    )
    rank.plot_profiles(replace(example, criteria=readable_criteria), left)
    left.set_title("The scores")

    best_first = [example.names[layout] for layout in result.order]
    bars = right.barh(best_first, result.net[result.order])
    right.bar_label(bars, fmt="{:.2f}", padding=3, size=9)
    right.invert_yaxis()
    right.set(title="The ranking", xlabel="net score (more is better)", xlim=(-1, 1.1))
    return figure


@style.styled
def supplied(ledger: Ledger) -> Figure:
    """The supplied floor plans as we have read them, each with its handling cost."""
    plans = [plan for plan in PLANS if name_of(plan) in ledger.supplied]
    columns = min(len(plans), PLANS_IN_A_ROW)
    rows = math.ceil(len(plans) / columns)
    figure, panels = pyplot.subplots(
        rows, columns, figsize=(2.6 * columns, 2.4 * rows), squeeze=False
    )
    for ax in panels.flat:
        ax.set_axis_off()
    for ax, plan in zip(panels.flat, plans):
        factory = ledger.supplied.data[name_of(plan)]
        drawing = FloorDrawing(ax)
        for department, *place in factory.plans[plan].itertuples(index=False):
            colour = style.COLOURS[department % len(style.COLOURS)]
            drawing.item(Rectangle(*place), factory.problem.names[department], colour)
        drawing.finish(f"{plan}: cost {factory.handling_cost(plan):,.0f}")
    return figure
