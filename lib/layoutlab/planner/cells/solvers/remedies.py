"""The cheapest remedies for given cells. HiGHS minimises the cost while the cells are fixed."""

from layoutlab.core import milp
from layoutlab.core.budget import Budget
from layoutlab.papers.cells.compromise import weights_for
from layoutlab.papers.cells.model import CellModel
from layoutlab.papers.cells.problem import COST, Design, Problem, design
from layoutlab.planner.cells.solvers.exact_remedies import exact_remedies
from layoutlab.planner.cells.solvers.huge_values import capped, has_huge_values
from layoutlab.planner.cells.solvers.scaling import scale_problem, unscale_design
from layoutlab.planner.cells.solvers.tight_model import TightModel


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
