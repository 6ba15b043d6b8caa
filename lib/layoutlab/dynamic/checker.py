"""Recomputes a front from its plans, with none of the solvers' code."""

from itertools import pairwise

from ..errors import require, require_value
from ..files import Record
from .problem import Problem


def objectives(problem: Problem, plan: list[list[str | None]]) -> tuple[float, float]:
    """Cost and closeness of a plan: for each period, the department at each location."""
    require(len(plan) == problem.periods, f"a plan has {len(plan)} periods")
    places = []
    for layout in plan:
        present = sorted(name for name in layout if name is not None)
        require(len(layout) == problem.locations, f"a layout has {len(layout)} locations")
        require(present == sorted(problem.names), "a layout does not hold each department once")
        location = {name: place for place, name in enumerate(layout)}
        places.append([location[name] for name in problem.names])
    cost = closeness = 0.0
    for flow, where in zip(problem.flows, places):
        cost += (flow * problem.distance[where][:, where]).sum()
        if problem.chart is not None and problem.adjacency is not None:
            closeness += (problem.chart * problem.adjacency[where][:, where]).sum()
    for before, after in pairwise(places):
        cost += sum(
            price for price, old, new in zip(problem.shift_costs, before, after) if old != new
        )
    return float(cost), float(closeness)


def check(problem: Problem, record: Record) -> dict[str, float]:
    front = record["front"]
    require(front, "the front is empty")
    for point in front:
        cost, closeness = objectives(problem, point["plan"])
        require_value("a cost", point["cost"], cost)
        require_value("a closeness", point["closeness"], closeness)
    for one, two in pairwise(front):
        rising = one["cost"] < two["cost"] and one["closeness"] < two["closeness"]
        require(rising, "a point of the front is dominated or out of order")
    return {"cost": front[0]["cost"], "closeness": front[-1]["closeness"], "points": len(front)}
