"""Plans, their cost and closeness, and the Pareto front of the plans that no other dominates.

A layout is an array [department] of locations, and a plan is an array [period, department].
Solvers work on a padded problem, which has a dummy department for each spare location. Then every
layout is a permutation, and moving to a spare location is a swap like any other.
"""

from dataclasses import dataclass

import numpy as np

from layoutlab.core.jit import compiled
from layoutlab.core.units import levels
from layoutlab.papers.dynamic.problem import Problem

PLAN = np.int16  # the type of a location's number in a plan


@dataclass(frozen=True, eq=False)
class Result:
    """A Pareto front, from its cheapest plan to the plan with the highest closeness.

    Attributes:
        costs: [plan], handling plus shifting, in money.
        closeness: [plan], in points.
        plans: [plan, period, department] of locations. Dummy departments on the spare locations
            come after the real ones.
        exact: Whether this is proven to be the true front.
        method: "dynamic programming", "search" or "the paper's algorithm". If a huge value
            spoils the proof, it is "dynamic programming with rounded sums".
        doubt: Why the front is not exact, if a huge value is the reason. Otherwise it is empty.
    """

    costs: np.ndarray
    closeness: np.ndarray
    plans: np.ndarray
    exact: bool
    method: str
    doubt: str = ""

    def __len__(self) -> int:
        return len(self.costs)

    @property
    def points(self) -> np.ndarray:
        """A row (cost, closeness) for each plan."""
        return np.column_stack([self.costs, self.closeness])


def padded(problem: Problem) -> Problem:
    """The same problem with a dummy department on every spare location, and always with a chart.

    Dummies have no flows, ratings or shifting costs. A missing chart becomes one of zeros.
    Multiplying by 1.0 turns arrays of integers into the floats that the kernels take.
    """
    spare = problem.locations - len(problem.names)
    zeros = np.zeros((problem.locations, problem.locations))
    chart = zeros
    if problem.chart is not None:
        chart = np.pad(problem.chart * 1.0, (0, spare))
    adjacency = zeros
    if problem.adjacency is not None:
        adjacency = np.ascontiguousarray(problem.adjacency * 1.0)
    longest_name = max(map(str, problem.names), key=len)  # so that no dummy has a real name
    dummies = tuple(f"{longest_name} dummy {number}" for number in range(spare))
    return Problem(
        names=problem.names + dummies,
        flows=np.pad(problem.flows * 1.0, ((0, 0), (0, spare), (0, spare))),
        shift_costs=np.pad(problem.shift_costs * 1.0, (0, spare)),
        distance=np.ascontiguousarray(problem.distance * 1.0),
        chart=chart,
        adjacency=adjacency,
        fixed=problem.fixed,
    )


def movable(problem: Problem) -> np.ndarray:
    """The departments of a padded problem that are not fixed."""
    fixed_departments = [department for department, _ in problem.fixed]
    return np.setdiff1d(range(problem.locations), fixed_departments)


def nondominated(costs: np.ndarray, closeness: np.ndarray) -> np.ndarray:
    """The indices of the points on the front, by rising cost. Of equal points the first is kept."""
    # Ranks take the place of the values, so that values which differ only by rounding are equal.
    cost_ranks = levels(costs, terms_cancel=False)
    closeness_ranks = levels(closeness)
    order = np.lexsort((-closeness_ranks, cost_ranks))  # by cost, and then by falling closeness

    # In that order, a point is on the front if it has more closeness than all before it.
    in_order = closeness_ranks[order]
    best_before = np.maximum.accumulate(np.r_[-np.inf, in_order])[:-1]
    return order[in_order > best_before]


def hypervolume(points: np.ndarray, reference: tuple[float, float]) -> float:
    """Measure a front by the area that its points dominate. More is better.

    Args:
        points: A row (cost, closeness) for each plan.
        reference: The corner (cost, closeness) at which the area ends. It should cost more than
            every point, and have less closeness. Use the same corner for fronts that you compare.

    Returns:
        The area, in money × points of closeness.
    """
    import moocore

    return float(moocore.hypervolume(points, ref=reference, maximise=[False, True]))


@compiled
def pair_sums(layouts: np.ndarray, flow: np.ndarray, distance: np.ndarray) -> np.ndarray:
    """For each layout, the sum of flow × distance over all ordered pairs of departments.

    That is its handling cost. With a chart and an adjacency as arguments, it is its closeness.
    """
    sums = np.zeros(len(layouts))
    for index, layout in enumerate(layouts):
        total = 0.0
        for one in range(len(layout)):
            for other in range(len(layout)):
                total += flow[one, other] * distance[layout[one], layout[other]]
        sums[index] = total
    return sums


def evaluate(problem: Problem, plans: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The cost (equation 1) and the closeness (equation 2) of each plan of a padded problem."""
    costs = np.zeros(len(plans))
    closeness = np.zeros(len(plans))
    layout_scores = np.zeros(len(plans))
    for period, flow in enumerate(problem.flows):
        layouts = np.ascontiguousarray(plans[:, period])
        costs += pair_sums(layouts, flow, problem.distance)
        moved = layouts != plans[:, max(period - 1, 0)]
        costs += moved @ problem.shift_costs

        # A layout that has not changed keeps its score from the period before.
        is_new = moved.any(axis=1) | (period == 0)
        layout_scores[is_new] = pair_sums(layouts[is_new], problem.chart, problem.adjacency)
        closeness += layout_scores
    return costs, closeness


def as_front(problem: Problem, plans: np.ndarray, exact: bool, method: str) -> Result:
    """Price the plans of a padded problem, and keep those that are not dominated."""
    costs, closeness = evaluate(problem, plans)
    keep = nondominated(costs, closeness)
    return Result(costs[keep], closeness[keep], plans[keep], exact, method)


def random_plan(problem: Problem, rng: np.random.Generator) -> np.ndarray:
    """A plan that has one random layout in all periods, with the fixed departments in place."""
    layout = rng.permutation(problem.locations).astype(PLAN)
    for department, location in problem.fixed:
        is_occupant = layout == location
        layout[is_occupant] = layout[department]
        layout[department] = location
    return np.tile(layout, (problem.periods, 1))
