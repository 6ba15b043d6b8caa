"""The modified grouping efficiency (MGE), by which the cells paper scores a grouping.

It is the share of all operation time that lies inside the cells, with a penalty for voids. A void
is a machine and a part that share a cell, but have no operation together.
"""

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from layoutlab.core.paper import Paper
from layoutlab.papers import cells
from layoutlab.papers.cells.problem import Problem, outside
from layoutlab.replications.cells.groupings import CellAssignment
from layoutlab.replications.cells.optima import plants_at
from layoutlab.replications.cells.supplied import OPERATIONS

# Upper times for the two operations that our copy lost. They were recalled from Shafer's data
# rather than fitted, and we have found no source for them.
RECALLED_TIMES = 2.70, 4.04
# What a lost time may be at all. This is about the range of the times in Table 1.
SHORTEST_LOST_TIME = 0.5
LONGEST_LOST_TIME = 5.5


class Terms(NamedTuple):
    """The terms of MGE = Σ inside / (total + Σ void_penalty), where the sums are over the cells."""

    total: float  # the time of all operations
    inside: np.ndarray  # for each cell, the time of the operations inside it
    void_penalty: np.ndarray  # for each cell, that time × its share of voids

    def efficiency(self, penalised: Collection[int] | None = None) -> float:
        """The MGE in per cent, with the voids of these cells penalised. The paper penalises all."""
        penalties = self.void_penalty if penalised is None else self.void_penalty[list(penalised)]
        return float(100 * self.inside.sum() / (self.total + penalties.sum()))


def terms(problem: Problem, grouping: CellAssignment) -> Terms:
    is_inside = ~outside(problem, *grouping)
    operation_cell = grouping.machine_cell[problem.machine]
    time_inside = np.bincount(
        operation_cell[is_inside], weights=problem.time[is_inside], minlength=problem.cells
    )
    counts = cells.grouping(problem, *grouping)
    void_share = np.array(counts.voids) / np.maximum(counts.sizes, 1)
    return Terms(float(problem.time.sum()), time_inside, time_inside * void_share)


def by_workload(problem: Problem) -> Problem:
    """The problem with each operation's time multiplied by its demand."""
    return replace(problem, time=problem.time * problem.units)


def at_upper_times(paper: Paper | None = None) -> Problem:
    """The paper's example with every time at the top of its range, supplied or else recalled."""
    if paper and OPERATIONS in paper.supplied:
        (problem,) = plants_at(paper, 1)
        return problem
    return cells.with_lost_times(cells.example(mu=1), *RECALLED_TIMES)
