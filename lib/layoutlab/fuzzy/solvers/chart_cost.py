"""The chart as a part of the objective. The paper uses it only to order the machines."""

import numpy as np

from layoutlab.core.units import finest, tidy, tolerance
from layoutlab.fuzzy.problem import HAZARDOUS, Problem


def affinity(chart: np.ndarray) -> np.ndarray:
    """How much closer than the median pair each two machines should be. Below 0, further."""
    chart = chart.round(9)  # as a record states it
    mutual, pairs = (chart + chart.T) / 2, np.triu_indices(len(chart), 1)
    return (mutual - np.median(mutual[pairs])) * (1 - np.eye(len(chart)))


def reach(problem: Problem) -> float:
    """The gap beyond which a badly rated pair costs nothing: the machines' mean longer side."""
    return float(problem.sizes.max(axis=1).mean())


def measures(problem: Problem, chart: np.ndarray, centres: np.ndarray, sizes: np.ndarray) -> dict:
    """The chart's cost and fit for a layout, and the hazardous pairs that touch in it."""
    i, j = np.triu_indices(len(chart), 1)
    ways, liking = np.abs(centres[i] - centres[j]), affinity(chart)[i, j]
    distances, gaps = ways.sum(axis=1), (ways - (sizes[i] + sizes[j]) / 2).max(axis=1)
    cost = liking.clip(0) @ distances - liking.clip(max=0) @ (reach(problem) - gaps).clip(0)
    slack = tolerance(problem.sizes.sum(), finest(problem.sizes))
    varies = np.ptp(liking) > 1e-6 and np.ptp(distances) > slack
    hazard = np.maximum(problem.hazard[i, j], problem.hazard[j, i]) >= HAZARDOUS
    return {
        "chart_cost": tidy(cost, 1e4 * distances.sum()),
        "chart_fit": round(-np.corrcoef(liking, distances)[0, 1].item(), 9) + 0 if varies else None,
        "hazards": [
            [problem.names[i[k]], problem.names[j[k]]]
            for k in np.flatnonzero(hazard & (gaps <= slack))
        ],
    }
