"""The paper's way to settle the conflict between the three objectives.

1. Optimise each objective alone. The three designs form the payoff table (the paper's Table 4).
2. Rate each objective from 0 at its worst value in that table to 1 at its best. This rating is
   called its membership.
3. Find the design whose lowest membership is highest (equation 17). That membership is called the
   satisfaction, λ.

The method goes back to Zimmermann, "Fuzzy programming and linear programming with several
objective functions".
"""

from collections.abc import Sequence
from typing import Protocol

import numpy as np

from layoutlab.core import validation
from layoutlab.papers.cells.model import Bounds, CellModel, is_tie
from layoutlab.papers.cells.problem import OBJECTIVES, SIGNS, Design, Objectives, check_objective


class HasObjectives(Protocol):
    """A design, with or without its remedies."""

    @property
    def objectives(self) -> Objectives:
        """The design's cost, utilisation and outside operations."""


def weights_for(objective: int) -> np.ndarray:
    """The weights that ask for this objective alone: 1 for it, and 0 for the other two."""
    weights = np.zeros(len(OBJECTIVES))
    weights[objective] = 1
    return weights


def optimum(
    model: CellModel, objective: int, held: dict[int, float] | None = None, worst: bool = False
) -> Design:
    """Find the best design for one objective, which is one row of the payoff table.

    Args:
        model: A `PublishedModel` or a `TightModel`.
        objective: 0 for the cost (equation 1), 1 for the utilisation (equation 2), or 2 for the
            outside operations (equation 3).
        held: Values that other objectives must at least reach, by the same numbers. These
            constraints stay in the model.
        worst: Whether to find the worst design instead.

    Returns:
        An optimal design. If several are optimal, it is any one of them.

    Raises:
        ValueError: No design reaches the values in `held`.
    """
    check_objective(objective)
    validation.flag("worst", worst)
    model.hold(held or {})
    weights = weights_for(objective)
    if worst:
        weights = -weights
    found, _ = model.minimise(model.weighted(weights))
    if found is None:
        raise ValueError("no design meets those values")
    return found


def payoff_bounds(payoff: Sequence[HasObjectives]) -> Bounds:
    """The best value of each objective in a payoff table, and the worst value of each."""
    signed = np.array([row.objectives for row in payoff]) * SIGNS
    best = signed.min(axis=0) * SIGNS
    worst = signed.max(axis=0) * SIGNS
    return best.tolist(), worst.tolist()


def memberships(objectives: Sequence[float], bounds: Bounds) -> np.ndarray:
    """Rate each objective on a straight line from 0 at its worst value to 1 at its best.

    If an objective's best and worst values are the same, it is rated 1 where it reaches that value,
    and 0 where it does not.

    Args:
        objectives: A design's cost, utilisation and outside operations.
        bounds: The best value of each objective, and the worst value of each.

    Returns:
        The three memberships, each from 0 to 1. The lowest is the design's satisfaction.
    """
    best, worst = np.array(bounds)
    from_worst = np.array(objectives) - worst
    has_no_range = is_tie(best, worst)
    on_the_line = from_worst / np.where(has_no_range, 1, best - worst)
    reaches_worst = (SIGNS * from_worst <= 0) | is_tie(objectives, worst)
    return np.where(has_no_range, reaches_worst, on_the_line).clip(0, 1)


def max_min(model: CellModel, bounds: Bounds) -> Design:
    """Find the paper's compromise, equation 17: the design whose lowest membership is highest.

    Args:
        model: A `PublishedModel` or a `TightModel`. The constraints on λ stay in it.
        bounds: The best value of each objective, and the worst value of each.

    Returns:
        A design with the highest satisfaction. If there are several, it is any one of them.

    Raises:
        ValueError: No design is feasible with these bounds.
    """
    found, _ = model.minimise(-1 * model.satisfaction(bounds))
    if found is None:
        raise ValueError("no design meets those bounds")
    return found
