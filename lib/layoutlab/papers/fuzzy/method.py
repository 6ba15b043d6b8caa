"""The paper's method from start to end: the chart, the order of placement, and the layout."""

from dataclasses import dataclass

import numpy as np

from layoutlab.papers.fuzzy.chart import closeness_chart, selection_order
from layoutlab.papers.fuzzy.inference import Setting
from layoutlab.papers.fuzzy.placement import Layout, place
from layoutlab.papers.fuzzy.problem import Problem

HEURISTIC = "the paper's heuristic"


@dataclass(frozen=True, eq=False)
class Result:
    """A closeness chart and a layout.

    Attributes:
        chart: The closeness of each link, indexed [from, to].
        order: The machines' indices, in the order of placement that the chart gives.
        layout: Where the machines stand, with the `flow_cost`, the `dead_space` and their weighted
            `total`. That total leaves out the chart cost, which `to_record` adds.
        method: What made the layout: "the paper's heuristic" or "annealing and sliding".
        setting: The setting with which the chart was made, if it is known.
    """

    chart: np.ndarray
    order: tuple[int, ...]
    layout: Layout
    method: str
    setting: Setting | None = None


def solve_published(problem: Problem, setting: Setting | None = None) -> Result:
    """Rate the closeness of every link (FDARC), and place the machines greedily (FLAYOUT)."""
    setting = setting or Setting()
    chart = closeness_chart(problem, setting)
    order = selection_order(chart)
    return Result(chart, order, place(problem, order), HEURISTIC, setting)
