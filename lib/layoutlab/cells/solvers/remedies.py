"""Exact remedies for given cells, and the trade-off between the objectives."""

import numpy as np

from layoutlab.cells.compromise import ONLY
from layoutlab.cells.model import Bounds, CellModel
from layoutlab.cells.problem import SIGNS, Design, Problem, design, on_own_scale
from layoutlab.cells.solvers.tight_model import TightModel
from layoutlab.core import milp
from layoutlab.core.budget import Budget


def cheapest_remedies(
    problem: Problem, cells: Design, model: CellModel | None = None, budget: Budget | None = None
) -> Design:
    """The same cells with the best mix of buying, transferring and subcontracting."""
    if model is None:
        scaled, units = on_own_scale(problem)
        try:
            model = TightModel(scaled, budget)
        except milp.OutOfTime:
            return cells
        plain = design(scaled, cells.machine_cell, cells.part_cell)
        found = cheapest_remedies(scaled, plain, model, budget)
        return cells if found is plain else restored(problem, found, units)
    model.fix(cells)
    return model.minimise(model.weighted(ONLY[0]), budget)[0] or cells


def restored(problem: Problem, found: Design, units: np.ndarray) -> Design:
    remedies = found.transferred * units[2], found.subcontracted * units[2], found.bought
    return design(problem, found.machine_cell, found.part_cell, remedies)


def trade_off(problem: Problem, bounds: Bounds, steps: int = 4) -> list[Design]:
    """Efficient designs: the cheapest for each of a grid of demands on the other two objectives."""
    best, worst = np.array(bounds)
    found: list[tuple[np.ndarray, Design | None]] = []
    for shares in np.ndindex(steps, steps):
        levels = (worst + np.array([0, *shares]) / (steps - 1) * (best - worst))[1:] * SIGNS[1:]
        looser = (d for held, d in found if (held >= levels).all())
        if any(d is None or ((d.objectives * SIGNS)[1:] <= levels + 1e-3).all() for d in looser):
            continue  # a looser demand had no answer, or one that meets this demand too
        model = TightModel(problem)
        model.hold(dict(zip((1, 2), levels * SIGNS[1:])))
        found.append((levels, model.minimise(model.weighted([1, 1e-4, 1e-4]))[0]))
    return sorted((d for _, d in found if d), key=lambda d: d.objectives)
