"""Recomputes flows pair by pair from the textbook definitions, with none of the solver's code."""

from itertools import pairwise

import numpy as np

from ..errors import require, require_value
from ..files import Record
from .problem import Criterion, Problem

SAMPLE = 200  # of a longer table, this many alternatives are recomputed, spread over the ranking


def _preference(c: Criterion, lead: np.ndarray, noise: np.ndarray) -> np.ndarray:
    def beyond(threshold: float) -> np.ndarray:
        return 1.0 * (lead > threshold + (4 * np.spacing(noise + threshold) if threshold else 0))

    match c.function:
        case "usual":
            return beyond(0)
        case "u-shape":
            return beyond(c.q)
        case "level":
            return (beyond(c.q) + beyond(c.p)) / 2
        case "gaussian":
            return beyond(0) * (1 - np.exp(-(lead**2) / (2 * c.s**2)))
    q = c.q if c.function == "linear" else 0
    return np.clip((lead - q) / (c.p - q), 0, 1) if c.p > q else beyond(q)


def check(problem: Problem, record: Record) -> dict[str, float]:
    ranking, flows, weights = record["ranking"], record["flows"], record["weights"]
    require(sorted(ranking) == sorted(problem.names), "not every alternative is ranked once")
    require_value("the sum of the weights", 1, sum(weights.values()))
    for ahead, behind in pairwise(ranking):
        require(flows[ahead]["net"] >= flows[behind]["net"] - 1e-9, f"{ahead} is ranked too high")
    for name in ranking[:: 1 + len(ranking) // SAMPLE]:
        row, plus, minus = problem.names.index(name), 0.0, 0.0
        for criterion, column in zip(problem.criteria, problem.values.T):
            lead = (column[row] - column) * (1 if criterion.maximise else -1)
            share = weights[criterion.name] / (len(ranking) - 1)
            plus += share * _preference(criterion, lead, abs(column[row])).sum()
            minus += share * _preference(criterion, -lead, abs(column[row])).sum()
        for kind, value in {"plus": plus, "minus": minus, "net": plus - minus}.items():
            require_value(f"the {kind} flow of {name}", flows[name][kind], value)
    return {"net": flows[ranking[0]]["net"]}
