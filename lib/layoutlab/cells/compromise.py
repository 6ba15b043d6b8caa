"""The paper's payoff table and max–min compromise, and our way to break ties in them."""

from collections.abc import Sequence

import numpy as np

from layoutlab.cells.model import Bounds, CellModel, is_tie
from layoutlab.cells.problem import SIGNS, Design
from layoutlab.cells.solvers.enumeration import Found

ONLY = np.eye(3)  # weights that ask for one objective


def payoff_bounds(payoff: Sequence[Design | Found]) -> Bounds:
    table = np.array([row.objectives for row in payoff]) * SIGNS
    return (table.min(axis=0) * SIGNS).tolist(), (table.max(axis=0) * SIGNS).tolist()


def memberships(objectives: Sequence[float], bounds: Bounds) -> np.ndarray:
    """1 at an objective's best value and 0 at its worst; 1 too if nothing conflicts with it."""
    best, worst = np.array(bounds)
    flat = is_tie(best, worst)
    linear = (np.array(objectives) - worst) / np.where(flat, 1, best - worst)
    no_worse = (SIGNS * (objectives - worst) <= 0) | is_tie(objectives, worst)
    return np.where(flat, no_worse, linear).clip(0, 1)


def optimum(
    model: CellModel, objective: int, held: dict[int, float] | None = None, worst: bool = False
) -> Design:
    """The best (or worst) design for one objective, with others held at least at given values."""
    model.hold(held or {})
    found, _ = model.minimise(model.weighted(ONLY[objective] * (-1 if worst else 1)))
    if found is None:
        raise ValueError("no design meets those values")
    return found


def max_min(model: CellModel, bounds: Bounds) -> Design:
    """The paper's compromise, equation 17."""
    found, _ = model.minimise(-1 * model.satisfaction(bounds))
    if found is None:
        raise ValueError("no design meets those bounds")
    return found
