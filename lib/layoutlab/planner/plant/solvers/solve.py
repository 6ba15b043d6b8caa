"""Plans a plant, stage by stage: cells, closeness chart, candidate floors, and seasons."""

import numpy as np

from layoutlab.core import validation
from layoutlab.core.budget import Budget
from layoutlab.core.errors import InputError
from layoutlab.planner.plant.problem import SAME_PLACE, TODAY, FloorPlan, Problem, Result
from layoutlab.planner.plant.solvers import goals
from layoutlab.planner.plant.solvers.advice import advice
from layoutlab.planner.plant.solvers.barriers import why_cut_off
from layoutlab.planner.plant.solvers.faults import at_fault, misplaced_machines
from layoutlab.planner.plant.solvers.geometry import has_moved, is_fixed
from layoutlab.planner.plant.solvers.goals import Goal
from layoutlab.planner.plant.solvers.grouping import NoCells, closeness_chart, group_into_cells
from layoutlab.planner.plant.solvers.measures import yearly_cost_of
from layoutlab.planner.plant.solvers.misfits import first_misfit
from layoutlab.planner.plant.solvers.routes import find_routes, stranded_flow, yearly_travel
from layoutlab.planner.plant.solvers.searches import FloorSearches, FoundFloor, NoFloor
from layoutlab.planner.plant.solvers.seasons import seasonal_saving

MOVES = 90_000  # by default, for the open floor, times the square of the number of movable machines
MOST_MOVES = 40_000_000
SEARCH_SHARE = 0.9  # of the time limit; the rest is for the routes and the seasons


def solve(
    problem: Problem,
    budget: Budget | None = None,
    seed: int = 0,
    method: str = "auto",
    effort: float | None = None,
) -> Result:
    """Make the candidate floors for a plant. `to_record` then ranks them, and adds the money.

    Args:
        problem: The plant.
        budget: A time limit, such as `Budget(60)` for a minute. The default is no limit.
        seed: The seed of the random numbers.
        method: There is only "auto".
        effort: About how many million moves the longest search for a floor makes. Unlike a time
            limit, it does not depend on the machine's speed. The default grows with the plant.

    Returns:
        The `candidates`, and why any others were `left_out`.

    Raises:
        InputError: The plant is impossible, or no feasible floor was found.
    """
    validation.word("method", method, ["auto"])
    if effort not in (None, np.inf):  # an endless search is left to the time limit
        validation.number("effort", effort)
    if misfit := first_misfit(problem):
        raise InputError(misfit.cause)
    budget = budget or Budget()
    cut_off = why_cut_off(problem)
    if cut_off and not _has_narrow_machine(problem):
        raise InputError(cut_off)
    movable_count = int(np.count_nonzero(~is_fixed(problem)))
    moves = 1e6 * effort if effort else min(MOVES * movable_count**2, MOST_MOVES)
    searches = FloorSearches(problem, moves, seed)
    with budget.paused():
        searches.compile()

    left_out = {}
    budget.report("grouping the machines into cells")
    try:
        cell_of = group_into_cells(problem, budget.part(0.1).silent(), seed)
    except NoCells as cause:
        cell_of = np.full(len(problem.machines), -1)
        left_out = dict.fromkeys([goals.CELLS, goals.CELLS_BY_CHART], str(cause))
    chart = closeness_chart(problem, cell_of)

    today = None
    why_no_today = None
    try:
        today = None if problem.is_new else _today(problem, searches, budget)
    except NoFloor as cause:
        slips = [misplaced.cause for misplaced in misplaced_machines(problem)]
        why_no_today = "; ".join([*slips, str(cause)])
    candidates = []
    if today and not at_fault(problem).any() and yearly_travel(problem, today.layout) < np.inf:
        candidates.append(today)

    waiting = _goals(problem, cell_of, chart) if movable_count else []
    search_budget = budget.part(SEARCH_SHARE)
    while waiting:
        share = waiting[0].effort / sum(goal.effort for goal in waiting)
        goal = waiting.pop(0)
        try:
            floor = _floor_plan(problem, goal, searches.find(goal, search_budget, share))
        except NoFloor as cause:
            left_out[goal.name] = str(cause)
            continue
        if reason := _why_needless(problem, floor, candidates):
            left_out[goal.name] = reason
        else:
            candidates.append(floor)
    if not candidates:
        raise InputError(cut_off or advice(problem, left_out))

    budget.report("testing moves between the seasons")
    cheapest = min(candidates, key=lambda floor: yearly_cost_of(problem, floor))
    saving = seasonal_saving(problem, cheapest.layout, budget.silent(), seed)
    budget.report("all candidates are made")
    return Result(today, tuple(candidates), left_out, cell_of, chart, saving, why_no_today)


def _has_narrow_machine(problem: Problem) -> bool:
    """Whether a movable machine would fit into a gap that is too narrow for a load."""
    return bool((problem.today[~is_fixed(problem), 2:] < problem.passage).any())


def _today(problem: Problem, searches: FloorSearches, budget: Budget) -> FloorPlan:
    """Today's floor, with any new machines added where they suit best. Raises NoFloor."""
    layout = problem.today
    description = "Leaves every machine where it stands."
    if np.isnan(layout).any():
        layout = searches.add_new_machines(budget)
        description = "Leaves every machine where it stands, and adds the new ones."
    routes = find_routes(problem, layout, problem.aisles)
    if routes.trips is None:
        source, target = stranded_flow(problem, layout)
        raise NoFloor(f"no load can get from {source} to {target}")
    return FloorPlan(TODAY, description, layout, problem.aisles, routes)


def _goals(problem: Problem, cell_of: np.ndarray, chart: np.ndarray) -> list[Goal]:
    found = []
    if not problem.is_new:
        forced = int(at_fault(problem).sum())
        few = goals.few_moves(problem, problem.max_moves + forced)
        if forced:
            first_part = few.description.removesuffix(".")
            few = few._replace(description=f"{first_part} or that break a constraint.")
        found.append(few)
    found.append(goals.open_floor(problem))
    if (cell_of >= 0).any():
        found += [goals.by_cells(problem, cell_of), goals.by_chart(problem, cell_of, chart)]
    return found


def _floor_plan(problem: Problem, goal: Goal, found: FoundFloor) -> FloorPlan:
    routes = find_routes(problem, found.layout, found.aisles)
    keeps_cells = bool((goal.cell_of >= 0).any())
    return FloorPlan(goal.name, goal.description, found.layout, found.aisles, routes, keeps_cells)


def _why_no_move(problem: Problem) -> str:
    if not problem.has_prices:
        return "no move was found that saves enough handling to be worth making"
    years = "1 year" if problem.payback_years == 1 else f"{problem.payback_years:g} years"
    return f"no move was found that pays for itself in {years}"


def _why_needless(problem: Problem, new: FloorPlan, earlier: list[FloorPlan]) -> str | None:
    """Why a floor adds nothing to the earlier candidates, if that is so."""
    has_today = any(floor.name == TODAY for floor in earlier)
    if new.name == goals.FEW_MOVES and has_today:
        cost = yearly_cost_of(problem, new)
        if not has_moved(problem, new.layout).any() or cost >= yearly_cost_of(problem, earlier[0]):
            return _why_no_move(problem)
    for floor in earlier:
        if np.abs(floor.layout - new.layout).max() <= SAME_PLACE:
            return f"it came out the same as '{floor.name}'"
    return None
