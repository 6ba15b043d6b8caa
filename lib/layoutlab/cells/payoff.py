"""The paper's payoff table and max–min compromise, and our way to break ties in them."""

from collections.abc import Sequence
from typing import TypeVar

import numpy as np

from .enumeration import Found
from .model import Bounds, Model, is_tie
from .problem import SIGNS, Design

ONLY = np.eye(3)  # weights that ask for one objective

Candidate = TypeVar("Candidate", Design, Found)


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
    model: Model, objective: int, held: dict[int, float] | None = None, worst: bool = False
) -> Design:
    """The best (or worst) design for one objective, with others held at least at given values."""
    model.hold(held or {})
    found, _ = model.minimise(model.weighted(ONLY[objective] * (-1 if worst else 1)))
    if found is None:
        raise ValueError("no design meets those values")
    return found


def max_min(model: Model, bounds: Bounds) -> Design:
    """The paper's compromise, equation 17."""
    found, _ = model.minimise(-1 * model.satisfaction(bounds))
    if found is None:
        raise ValueError("no design meets those bounds")
    return found


def priorities(first: int) -> list[int]:
    return [first, *(k for k in range(3) if k != first)]


def _cells(design: Design | Found) -> list[int]:
    return [*design.machine_cell, *design.part_cell]


def best_for(designs: Sequence[Candidate], first: int) -> Candidate:
    """The best design for one objective. The others break ties, and then the cell numbers."""
    for k in priorities(first):
        best = SIGNS[k] * min(SIGNS[k] * d.objectives[k] for d in designs)
        designs = [d for d in designs if is_tie(d.objectives[k], best)]
    return min(designs, key=_cells)


def fairest(designs: Sequence[Candidate], bounds: Bounds) -> Candidate:
    """The design with the highest least membership, and then the highest sum of them."""

    def merit(design: Candidate) -> tuple:
        levels = memberships(design.objectives, bounds)
        return -round(levels.min(), 7), -round(levels.sum(), 7), _cells(design)

    return min(designs, key=merit)
