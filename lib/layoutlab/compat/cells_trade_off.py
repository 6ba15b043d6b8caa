"""`cells.trade_off`, which the cells notebook of earlier releases calls."""

from typing import NamedTuple

import numpy as np

from layoutlab.core import validation
from layoutlab.papers.cells.model import Bounds
from layoutlab.papers.cells.problem import (
    OUTSIDE_OPERATIONS,
    SIGNS,
    UTILISATION,
    Design,
    Problem,
)
from layoutlab.planner.cells.solvers.tight_model import TightModel

HELD = [UTILISATION, OUTSIDE_OPERATIONS]  # the objectives that are held at given levels
MOSTLY_COST = [1, 1e-4, 1e-4]  # weights, in which the other two objectives only break ties
LEVEL_SLACK = 1e-3  # a design that misses a level by less than this still meets it


def trade_off(problem: Problem, bounds: Bounds, steps: int = 4) -> list[Design]:
    """Sample the efficient designs, for a plant of any size.

    A grid of levels is laid over the utilisation and the outside operations. For each point, HiGHS
    finds the cheapest design that reaches both levels. There is no time limit.

    Args:
        problem: The plant.
        bounds: The best value of each objective, and the worst value of each, such as the `bounds`
            of a result. The grid runs from the worst values to the best.
        steps: The number of levels for each of the two objectives, at least 2.

    Returns:
        The designs, by rising cost.
    """
    validation.count("steps", steps, low=2)
    best, worst = np.array(bounds)[:, HELD]
    solved: list[_GridPoint] = []
    for position in np.ndindex(steps, steps):
        levels = worst + np.array(position) / (steps - 1) * (best - worst)
        limits = levels * SIGNS[HELD]
        if any(_settles(point, limits) for point in solved):
            continue
        model = TightModel(problem)
        model.hold(dict(zip(HELD, levels)))
        cheapest, _ = model.minimise(model.weighted(MOSTLY_COST))
        solved.append(_GridPoint(limits, cheapest))
    designs = [point.cheapest for point in solved if point.cheapest]
    return sorted(designs, key=lambda found: found.objectives)


class _GridPoint(NamedTuple):
    """A point of the grid that has been solved."""

    limits: np.ndarray  # upper limits on the signed objectives in `HELD`
    cheapest: Design | None  # None if no design meets the limits


def _settles(point: _GridPoint, limits: np.ndarray) -> bool:
    """Whether a solved point with looser limits already gives the answer for these limits."""
    is_looser = (point.limits >= limits).all()
    if not is_looser:
        return False
    if point.cheapest is None:  # tighter limits are infeasible too
        return True
    signed = np.array(point.cheapest.objectives) * SIGNS
    return bool((signed[HELD] <= limits + LEVEL_SLACK).all())
