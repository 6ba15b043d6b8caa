"""The paper's four test problems, and invented stand-ins for those whose flows are missing.

The paper prints only the closeness charts. Its flows and shifting costs are from Balakrishnan and
Cheng, "Genetic search and the dynamic layout problem" (2000). Only those of P1 come with layoutlab.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from layoutlab.core import validation
from layoutlab.core.paper import Paper
from layoutlab.papers.dynamic.problem import Problem, on_grid, stand_in


class Shape(NamedTuple):
    """The size of a test problem."""

    rows: int
    columns: int
    periods: int


LETTER_SCORES = {"A": 4, "E": 3, "I": 2, "O": 1, "U": 0, "X": -1, "": 0}  # the diagonal is blank

SHAPES = {
    "P1": Shape(rows=2, columns=3, periods=5),
    "P9": Shape(rows=2, columns=3, periods=10),
    "P17": Shape(rows=3, columns=5, periods=5),
    "P28": Shape(rows=3, columns=5, periods=10),
}


def example_tables() -> dict[str, pd.DataFrame]:
    """The test problem P1 as tables, to edit or to use as a pattern for your own.

    Returns:
        The tables `departments`, `flows`, `closeness` and `settings`, by name.
    """
    return Paper("dynamic").tables("departments", "flows", "closeness", "settings")


def example() -> Problem:
    """The test problem P1, with 6 departments over 5 periods."""
    tables = example_tables()
    chart_only = without_flows("P1")
    index = chart_only.names.index
    flows = np.zeros_like(chart_only.flows)
    for period, source, target, flow in tables["flows"].to_numpy():
        flows[int(period) - 1, index(source), index(target)] = float(flow)
    shift_costs = tables["departments"]["shift_cost"].to_numpy(float)
    return replace(chart_only, flows=flows, shift_costs=shift_costs)


def without_flows(instance: str) -> Problem:
    """A test problem's grid and chart, which the paper prints. Flows and shifting costs are 0."""
    rows, columns, periods = SHAPES[instance]
    count = rows * columns
    no_flows = np.zeros((periods, count, count))
    return on_grid(rows, columns, no_flows, np.zeros(count), _printed_chart(instance))


def example_stand_in(instance: str, seed: int = 0) -> Problem:
    """A test problem with its real size and chart, but with invented flows.

    The flows for P9 are those of P1 twice over, with the departments shuffled in each period. That
    keeps the scale of the real benchmark.

    Args:
        instance: "P1", "P9", "P17" or "P28".
        seed: The seed of the random numbers.

    Returns:
        The problem. Its costs cannot be compared with the paper's.
    """
    instance = validation.word("instance", instance, SHAPES)
    if instance != "P9":
        rows, columns, periods = SHAPES[instance]
        return stand_in(rows, columns, periods, seed, _printed_chart(instance))

    p1 = example()
    rng = np.random.default_rng(seed)
    flows = []
    for flow in np.concatenate([p1.flows, p1.flows]):
        order = rng.permutation(len(p1.names))
        flows.append(flow[np.ix_(order, order)])
    return replace(p1, flows=np.array(flows))


def _printed_chart(instance: str) -> np.ndarray:
    """The paper has one closeness chart for 6 departments, and one for 15."""
    shape = SHAPES[instance]
    count = shape.rows * shape.columns
    table = Paper("dynamic").table("closeness" if count == 6 else "closeness15")
    letters = table.drop(columns="name").to_numpy()
    return np.array([[LETTER_SCORES[letter] for letter in row] for row in letters], float)
