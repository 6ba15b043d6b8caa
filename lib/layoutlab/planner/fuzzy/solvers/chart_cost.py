"""The chart cost: how far a layout goes against the closeness chart.

The paper uses the chart only to order the machines. We can also add it to the objective, at the
price `closeness_weight`. Each pair's closeness is compared with the median of all pairs:

- a pair above the median pays its excess times the distance between its centres;
- a pair below the median pays its deficit times the amount by which its gap is too small.
"""

from typing import NamedTuple

import numpy as np

from layoutlab.core.units import finest, tidy, tolerance
from layoutlab.floor.solver_gaps import gaps_by_axis
from layoutlab.papers.fuzzy.problem import HAZARDOUS, Problem
from layoutlab.papers.fuzzy.records import RECORD_DECIMALS

SAME_CLOSENESS = 1e-6


class ChartMeasures(NamedTuple):
    """How well a layout follows the chart. The fields are named as in a record."""

    chart_cost: float
    chart_fit: float | None  # the correlation of closeness with nearness, if both vary
    hazards: list[list[str]]  # the names of the hazardous pairs that touch


def excess_closeness(chart: np.ndarray) -> np.ndarray:
    """A symmetric matrix of each pair's closeness less the median. Below 0, they belong apart."""
    chart = chart.round(RECORD_DECIMALS)  # so that the checker starts from the same numbers
    mean_of_both_ways = (chart + chart.T) / 2
    pairs = np.triu_indices(len(chart), 1)
    median = np.median(mean_of_both_ways[pairs])
    off_diagonal = 1 - np.eye(len(chart))
    return (mean_of_both_ways - median) * off_diagonal


def wanted_gap(problem: Problem) -> float:
    """The gap from which a pair below the median pays nothing: the machines' mean longer side."""
    longer_sides = problem.sizes.max(axis=1)
    return float(longer_sides.mean())


def chart_measures(
    problem: Problem, chart: np.ndarray, centres: np.ndarray, sizes: np.ndarray
) -> ChartMeasures:
    """Measure a layout, given the centres and the sizes as placed in the problem's order."""
    # From here on, each array has one entry for each pair of machines.
    firsts, seconds = np.triu_indices(len(chart), 1)
    excess = excess_closeness(chart)[firsts, seconds]
    distances = np.abs(centres[firsts] - centres[seconds]).sum(axis=1)
    gaps = gaps_by_axis(centres, sizes, centres, sizes)[firsts, seconds].max(axis=1)

    shortfalls = (wanted_gap(problem) - gaps).clip(min=0)
    cost_of_distances = excess.clip(min=0) @ distances
    cost_of_shortfalls = (-excess).clip(min=0) @ shortfalls
    cost = tidy(cost_of_distances + cost_of_shortfalls, largest=1e4 * distances.sum())

    slack = tolerance(problem.sizes.sum(), finest(problem.sizes))
    fit = None
    if np.ptp(excess) > SAME_CLOSENESS and np.ptp(distances) > slack:
        correlation = np.corrcoef(excess, distances)[0, 1].item()
        fit = round(-correlation, RECORD_DECIMALS) + 0.0  # adding 0 turns −0 into 0

    danger = np.maximum(problem.hazard[firsts, seconds], problem.hazard[seconds, firsts])
    is_touching_hazard = (danger >= HAZARDOUS) & (gaps <= slack)
    hazards = [
        [problem.names[first], problem.names[second]]
        for first, second in zip(firsts[is_touching_hazard], seconds[is_touching_hazard])
    ]
    return ChartMeasures(cost, fit, hazards)
