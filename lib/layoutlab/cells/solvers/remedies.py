"""The cheapest remedies for given cells, and the cheapest designs for given levels of quality.

Both minimise the cost on HiGHS. The first fixes the cells. The second holds the other two
objectives at each point of a grid, which is known as the ε-constraint method.
"""

from typing import NamedTuple

import numpy as np

from layoutlab.cells.compromise import weights_for
from layoutlab.cells.model import Bounds, CellModel
from layoutlab.cells.problem import (
    COST,
    OUTSIDE_OPERATIONS,
    SIGNS,
    UTILISATION,
    Design,
    Problem,
    design,
)
from layoutlab.cells.solvers.exact_remedies import exact_remedies
from layoutlab.cells.solvers.huge_values import capped, has_huge_values
from layoutlab.cells.solvers.scaling import scale_problem, unscale_design
from layoutlab.cells.solvers.tight_model import TightModel
from layoutlab.core import milp
from layoutlab.core.budget import Budget

HELD = [UTILISATION, OUTSIDE_OPERATIONS]  # the objectives that `trade_off` holds at given levels
MOSTLY_COST = [1, 1e-4, 1e-4]  # weights, in which the other two objectives only break ties
LEVEL_SLACK = 1e-3  # a design that misses a level by less than this still meets it


def cheapest_remedies(
    problem: Problem, cells: Design, model: CellModel | None = None, budget: Budget | None = None
) -> Design:
    """Find the cheapest mix of buying, transferring and subcontracting for given cells.

    Args:
        problem: The plant.
        cells: A design, such as one from `design`, whose cells are kept.
        model: A model of the same plant, such as a `PublishedModel` with another reading. The cells
            stay fixed in it. By default, a new `TightModel` is used.
        budget: The time limit. By default there is none.

    Returns:
        The design with the cheapest remedies. If the cells are infeasible, or time runs out before
        any remedies are found, it is `cells` itself.
    """
    if model is not None:
        return _cheapest_in(model, cells, budget) or cells
    if not has_huge_values(problem):
        return _cheapest_on_highs(problem, cells, budget) or cells

    start = _cheapest_on_highs(capped(problem), cells, budget)
    if start is None:
        return cells
    return exact_remedies(problem, start, budget or Budget())


def _cheapest_on_highs(problem: Problem, cells: Design, budget: Budget | None) -> Design | None:
    """Minimise the cost for these cells in the tight model of the scaled problem."""
    scaled, scale = scale_problem(problem)
    try:
        model = TightModel(scaled, budget)
    except milp.OutOfTime:
        return None
    scaled_cells = design(scaled, cells.machine_cell, cells.part_cell)
    found = _cheapest_in(model, scaled_cells, budget)
    if found is None:
        return None
    return unscale_design(problem, found, scale)


def _cheapest_in(model: CellModel, cells: Design, budget: Budget | None) -> Design | None:
    """Fix the cells in the model, and minimise the cost."""
    model.fix(cells)
    found, _ = model.minimise(model.weighted(weights_for(COST)), budget)
    return found


class _GridPoint(NamedTuple):
    """A point of the grid that has been solved."""

    limits: np.ndarray  # upper limits on the signed objectives in `HELD`
    cheapest: Design | None  # None if no design meets the limits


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


def _settles(point: _GridPoint, limits: np.ndarray) -> bool:
    """Whether a solved point with looser limits already gives the answer for these limits."""
    is_looser = (point.limits >= limits).all()
    if not is_looser:
        return False
    if point.cheapest is None:  # tighter limits are infeasible too
        return True
    signed = np.array(point.cheapest.objectives) * SIGNS
    return bool((signed[HELD] <= limits + LEVEL_SLACK).all())
