"""Plans a plant, stage by stage: cells, closeness chart, candidate floors, and seasons."""

import numpy as np

from layoutlab.core import validation
from layoutlab.core.budget import Budget
from layoutlab.core.errors import InputError
from layoutlab.core.phrases import counted, in_a_row
from layoutlab.planner.plant.problem import SAME_PLACE, FloorPlan, Problem, Result
from layoutlab.planner.plant.solvers import goals
from layoutlab.planner.plant.solvers.aisle import aisles_for
from layoutlab.planner.plant.solvers.geometry import (
    gaps_between,
    has_moved,
    is_fixed,
    is_off_floor,
    rectangles_of,
    required_gaps,
)
from layoutlab.planner.plant.solvers.goals import Goal
from layoutlab.planner.plant.solvers.grouping import NoCells, closeness_chart, group_into_cells
from layoutlab.planner.plant.solvers.measures import yearly_cost_of
from layoutlab.planner.plant.solvers.misfits import first_misfit
from layoutlab.planner.plant.solvers.routes import find_routes, yearly_travel
from layoutlab.planner.plant.solvers.search import GoalSearch
from layoutlab.planner.plant.solvers.seasons import seasonal_saving

TODAY = "today"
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
    rng = np.random.default_rng(seed)
    movable_count = int(np.count_nonzero(~is_fixed(problem)))
    moves = 1e6 * effort if effort else min(MOVES * movable_count**2, MOST_MOVES)
    with budget.paused():
        GoalSearch(problem, goals.open_floor(problem), rng).compile()

    left_out = {}
    budget.report("grouping the machines into cells")
    try:
        cell_of = group_into_cells(problem, budget.part(0.1).silent(), seed)
    except NoCells as cause:
        cell_of = np.full(len(problem.machines), -1)
        left_out = dict.fromkeys([goals.CELLS, goals.CELLS_BY_CHART], str(cause))
    chart = closeness_chart(problem, cell_of)

    today = _today(problem, moves, rng, budget.part(0.1))
    candidates = []
    if today and not _at_fault(problem).any() and yearly_travel(problem, today.layout) < np.inf:
        candidates.append(today)

    waiting = _goals(problem, cell_of, chart) if movable_count else []
    search_budget = budget.part(SEARCH_SHARE)
    while waiting:
        share = waiting[0].effort / sum(goal.effort for goal in waiting)
        goal = waiting.pop(0)
        own_budget = search_budget.part(share)
        layout = GoalSearch(problem, goal, rng).find(goal.effort * moves, own_budget)
        if layout is None:
            left_out[goal.name] = _why_none(problem, goal, own_budget)
            continue
        floor = _floor_plan(problem, goal, layout)
        if reason := _why_needless(problem, floor, candidates):
            left_out[goal.name] = reason
        else:
            candidates.append(floor)
    if not candidates:
        raise InputError(_advice(problem, left_out))

    budget.report("testing moves between the seasons")
    cheapest = min(candidates, key=lambda floor: yearly_cost_of(problem, floor))
    saving = seasonal_saving(problem, cheapest.layout, budget.silent(), seed)
    budget.report("all candidates are made")
    return Result(today, tuple(candidates), left_out, cell_of, chart, saving)


def _at_fault(problem: Problem) -> np.ndarray:
    """For each machine, whether it may move and breaks a constraint where it stands today."""
    today = problem.today
    too_near = gaps_between(today, today) < required_gaps(problem) - SAME_PLACE
    np.fill_diagonal(too_near, False)
    kept_free = rectangles_of([*problem.obstacles, *problem.aisles, *problem.doors])
    covers = gaps_between(today, kept_free) < -SAME_PLACE
    return (too_near.any(axis=1) | covers.any(axis=1) | is_off_floor(problem)) & ~is_fixed(problem)


def _today(
    problem: Problem, moves: float, rng: np.random.Generator, budget: Budget
) -> FloorPlan | None:
    """Today's floor, with any new machines added where they suit best."""
    if problem.is_new:
        return None
    layout: np.ndarray | None = problem.today
    description = "Leaves every machine where it stands."
    if np.isnan(problem.today).any():
        goal = goals.few_moves(problem, max_moves=0)
        layout = GoalSearch(problem, goal, rng).find(goal.effort * moves / 4, budget)
        description = "Leaves every machine where it stands, and adds the new ones."
    if layout is None or has_moved(problem, layout).any():
        return None
    aisles = aisles_for(problem, keeps_today=True)
    routes = find_routes(problem, layout, aisles)
    return None if routes.trips is None else FloorPlan(TODAY, description, layout, aisles, routes)


def _goals(problem: Problem, cell_of: np.ndarray, chart: np.ndarray) -> list[Goal]:
    found = []
    if not problem.is_new:
        forced = int(_at_fault(problem).sum())
        few = goals.few_moves(problem, problem.max_moves + forced)
        if forced:
            first_part = few.description.removesuffix(".")
            few = few._replace(description=f"{first_part} or that break a constraint.")
        found.append(few)
    found.append(goals.open_floor(problem))
    if (cell_of >= 0).any():
        found += [goals.by_cells(problem, cell_of), goals.by_chart(problem, cell_of, chart)]
    return found


def _floor_plan(problem: Problem, goal: Goal, layout: np.ndarray) -> FloorPlan:
    routes = find_routes(problem, layout, goal.aisles)
    keeps_cells = bool((goal.cell_of >= 0).any())
    return FloorPlan(goal.name, goal.description, layout, goal.aisles, routes, keeps_cells)


def _why_none(problem: Problem, goal: Goal, budget: Budget) -> str:
    if budget.spent:
        return "the time ran out before a feasible floor was found"
    if goal.max_moves is not None:
        return f"no feasible floor was found within {counted(goal.max_moves, 'move')}"
    wishes = ["all gaps", "the aisles clear" if problem.aisles else "the doors free"]
    if goal.aisles and not problem.aisles:
        wishes[-1] = f"a main aisle of {problem.aisle_width:g} m"
    if (goal.cell_of >= 0).any():
        wishes.append("an area for each cell")
    return f"no floor was found that keeps {in_a_row(wishes)}"


def _why_needless(problem: Problem, new: FloorPlan, earlier: list[FloorPlan]) -> str | None:
    """Why a floor adds nothing to the earlier candidates, if that is so."""
    has_today = any(floor.name == TODAY for floor in earlier)
    if new.name == goals.FEW_MOVES and has_today:
        cost = yearly_cost_of(problem, new)
        if not has_moved(problem, new.layout).any() or cost >= yearly_cost_of(problem, earlier[0]):
            return f"no move was found that pays for itself in {problem.payback_years:g} years"
    for floor in earlier:
        if np.abs(floor.layout - new.layout).max() <= SAME_PLACE:
            return f"it came out the same as '{floor.name}'"
    return None


def _advice(problem: Problem, left_out: dict[str, str]) -> str:
    """What to tell a user for whom there is no candidate."""
    if goals.OPEN_FLOOR not in left_out:
        return "no machine may move, and a load cannot reach all of them; lower the clearance"
    covered = (problem.today[:, 2:] + problem.passage).prod(axis=1).sum() / np.prod(problem.floor)
    remedies = "enlarge the floor, or lower the clearance"
    if problem.aisle_width and not problem.aisles:
        remedies = "enlarge the floor, or lower the clearance or the aisle_width"
    return (
        f"{left_out[goals.OPEN_FLOOR]}. With their clearance, the machines cover {covered:.0%} of "
        f"the floor; {remedies}"
    )
