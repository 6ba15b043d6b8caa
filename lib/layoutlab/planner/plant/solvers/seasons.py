"""Would it pay to move machines between the seasons? The dynamic layout model answers that.

Its locations are the machines' places on one floor, and machines may swap those places. The model
ignores their sizes, which makes moving look easier than it is. So an answer of "no" can be trusted
more than a "yes".
"""

import numpy as np

from layoutlab.core.budget import Budget
from layoutlab.papers import dynamic
from layoutlab.papers.dynamic.front import Result as Front
from layoutlab.planner import dynamic as dynamic_planner
from layoutlab.planner.plant.problem import Problem
from layoutlab.planner.plant.solvers.geometry import is_fixed
from layoutlab.planner.plant.solvers.routes import RouteNetwork, loads_by_season

ITERATIONS = 2
MOST_SEASONS = 24


def seasonal_saving(
    problem: Problem, layout: np.ndarray, budget: Budget, seed: int
) -> float | None:
    """About how much a year such swaps would save after their cost. None means not tested."""
    shift_costs = np.array([machine.shift_cost for machine in problem.machines])
    may_swap = (shift_costs > 0) & ~is_fixed(problem)
    may_swap[[machine for pair in problem.apart for machine in pair]] = False
    if not 1 < len(problem.flows) <= MOST_SEASONS or may_swap.sum() < 2 or budget.spent:
        return None

    distances = RouteNetwork(problem, layout, problem.passage).distances
    flows = problem.cost_per_metre * loads_by_season(problem, distances)
    distances[np.isinf(distances)] = 10 * sum(problem.floor)
    staying = [*np.flatnonzero(~may_swap).tolist(), *range(len(may_swap), len(problem.stops))]
    fixed = tuple((stop, stop) for stop in staying)
    all_shift_costs = np.append(shift_costs, np.zeros(len(problem.doors)))

    def cheapest(seasons: np.ndarray) -> Front:
        model = dynamic.Problem(problem.stops, seasons, all_shift_costs, distances, fixed=fixed)
        return dynamic_planner.solve(model, budget, seed, "search", ITERATIONS)

    with_swaps = cheapest(flows)
    plan = with_swaps.plans[0]
    if (plan == plan[0]).all():
        return 0
    # The model starts afresh, but a real year begins where the last one ended.
    return_cost = all_shift_costs[plan[0] != plan[-1]].sum()
    without_swaps = cheapest(flows.sum(axis=0, keepdims=True))
    return max(float(without_swaps.costs[0] - with_swaps.costs[0] - return_cost), 0)
