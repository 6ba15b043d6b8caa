"""Improves the paper's layout by simulated annealing.

The search starts from the paper's greedy layout, and may move and turn any machine freely. It keeps
the best layout that it has seen, so the result is never worse than the paper's. It is the search of
planner/rectangles, and it can also price the chart: see chart_cost.py. It works on the problem's
own scale: see papers/fuzzy/scaling.py.
"""

import numpy as np

from layoutlab.core import validation
from layoutlab.core.budget import Budget
from layoutlab.core.units import with_huge_values_shrunk
from layoutlab.papers.fuzzy.chart import closeness_chart, selection_order
from layoutlab.papers.fuzzy.inference import Setting
from layoutlab.papers.fuzzy.method import HEURISTIC, Result, solve_published
from layoutlab.papers.fuzzy.placement import Layout, Placer, ScaledPlacer
from layoutlab.papers.fuzzy.problem import Problem
from layoutlab.planner.fuzzy.solvers.chart_cost import excess_closeness, wanted_gap
from layoutlab.planner.rectangles.problem import FloorProblem, floor_problem
from layoutlab.planner.rectangles.search import Search

HUGE = 1e7  # a flow is huge if it is more than this many times the typical one


def solve(
    problem: Problem,
    budget: Budget | None = None,
    seed: int = 0,
    method: str = "auto",
    operator: str = "minmax",
    r: float = 1,
    defuzzifier: str = "coa",
    effort: float | None = None,
) -> Result:
    """Make the closeness chart, and find a cheap layout.

    Args:
        problem: The machines, their links and the prices.
        budget: A time limit, such as `Budget(10)` for ten seconds. The default is no limit. The
            paper's method always runs to its end.
        seed: The seed of the search's random numbers.
        method: "paper" stops after the paper's greedy placement. "auto" goes on to improve that
            layout by simulated annealing.
        operator: What "and" and "or" mean in the rules: "minmax", "werners" or "yager".
        r: The parameter of "werners" (0 to 1) or of "yager" (1 to 100).
        defuzzifier: How a fuzzy rating becomes a number: "coa", "fom", "lom" or "centroid".
        effort: About how many million moves the search may make. Unlike a time limit, it gives
            the same answer on every machine. By default the search decides when to stop.

    Returns:
        The `chart`, its `order` of placement, and the best `layout` found, which is not proven
        optimal. `to_record` turns the result into what `check` and the plots take.
    """
    method = validation.word("method", method, ("auto", "paper"))
    budget = budget or Budget()
    setting = Setting(operator, r, defuzzifier)
    placer = ScaledPlacer(problem)
    with budget.paused():  # the first placement may have to compile, which is not solving time
        placer.greedy([0, 1])
    if method == "paper":
        return solve_published(problem, setting)

    chart = closeness_chart(problem, setting)
    order = selection_order(chart)
    layout = placer.greedy(order)
    made_by = HEURISTIC
    if not budget.spent:
        layout = _improve(placer, chart, layout, budget, seed, effort)
        made_by = "annealing and sliding"
    return Result(chart, order, placer.in_original_units(layout), made_by, setting)


def _improve(
    placer: Placer,
    chart: np.ndarray,
    start: Layout,
    budget: Budget,
    seed: int,
    effort: float | None,
) -> Layout:
    """The best layout that simulated annealing finds from a start."""
    problem = placer.problem
    machine_count = len(problem.names)
    search = Search(_as_floor_problem(problem, chart), budget, seed, effort)

    # The search lists the machines in the problem's order, and holds their centres.
    in_problem_order = np.argsort(start.order)
    start_centres = start.corners + placer.geometry(start).sizes / 2
    start_turns = np.array(start.turns)
    search.offer(start_centres[in_problem_order], start_turns[in_problem_order])

    plan = search.improve(budget)
    if plan.cost == np.inf:  # time ran out, and rounding made the start look infeasible
        return start
    centres, sizes = plan.placed(problem.sizes)
    turns = plan.turns[:machine_count].tolist()  # the search's last rectangle is the floor
    return placer.priced(range(machine_count), centres - sizes / 2, turns)


def _as_floor_problem(problem: Problem, chart: np.ndarray) -> FloorProblem:
    """The machines and all three costs, in the terms of the search for rectangles."""
    points_from_centres = np.stack([problem.pickups, problem.dropoffs]) - problem.sizes / 2
    flows = with_huge_values_shrunk(problem.flow, HUGE)
    # The search's tolerances expect the heaviest flow to keep its price, so all prices rise.
    price_factor = problem.flow.max() / flows.max() if flows.any() else 1
    priced_excess = price_factor * problem.closeness_weight * excess_closeness(chart)
    return floor_problem(
        problem.sizes,
        problem.gaps,
        ports=points_from_centres,
        flow=price_factor * problem.flow_weight * flows,
        pull=priced_excess.clip(min=0),
        push=(-priced_excess).clip(min=0),
        reach=wanted_gap(problem),
        # The enclosing area is the dead space plus a constant.
        rent=price_factor * problem.space_weight,
    )
