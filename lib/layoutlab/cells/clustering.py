"""Good cells quickly, as a start for the solver and a fallback when time runs out."""

import numpy as np
from scipy.optimize import linear_sum_assignment

from ..budget import Budget
from .problem import Design, Problem, design

RESTARTS = 30


def _assign(gain: np.ndarray, fewest: int, most: int) -> np.ndarray:
    """The best cell for each row, with `fewest` to `most` rows a cell."""
    seats = np.tile(np.arange(gain.shape[1]), min(most, len(gain)))
    required = (np.arange(len(seats)) < fewest * gain.shape[1]) * (2 * gain.sum() + 1)
    return seats[linear_sum_assignment(gain[:, seats] + required, maximize=True)[1]]


def cluster(
    problem: Problem, worth: np.ndarray, rng: np.random.Generator, budget: Budget
) -> Design:
    """Cells that keep the most `worth` inside: parts follow machines, and machines follow parts."""
    p, one_hot = problem, np.eye(problem.cells)
    weight = np.zeros((len(p.machines), len(p.parts)))
    weight[p.machine, p.part] = worth
    found: list = []
    while not found or (len(found) < RESTARTS and not budget.spent):
        machines, inside = rng.permutation(len(p.machines)) % p.cells, -1.0
        while True:
            parts = _assign(weight.T @ one_hot[machines], p.min_parts, len(p.parts))
            machines = _assign(weight @ one_hot[parts], p.min_machines, p.max_machines)
            earlier, inside = inside, weight[machines[:, None] == parts].sum()
            if inside <= earlier or budget.spent:
                break
        found.append((inside, machines, parts))
    return design(p, *max(found, key=lambda option: option[0])[1:])
