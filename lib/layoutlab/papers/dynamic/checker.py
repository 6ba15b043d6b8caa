"""Checks a front by recomputing it from its plans, with none of the solvers' code."""

from itertools import pairwise

import numpy as np

from layoutlab.core.audit import Audit, rejects_missing_keys
from layoutlab.core.units import MAX_WHOLE, is_whole, tolerance
from layoutlab.papers.dynamic.problem import Problem
from layoutlab.papers.dynamic.solution import FrontPoint, Plan, Solution

METHOD_IS_EXACT = {
    "dynamic programming": True,
    "dynamic programming with rounded sums": False,
    "search": False,
    "the paper's algorithm": False,
}


@rejects_missing_keys()
def check(problem: Problem, record: Solution) -> dict[str, float]:
    """Check that every plan is feasible and rightly priced, and that none dominates another.

    It does not check that no better plan exists.

    Args:
        problem: The problem that was solved.
        record: The result as a dict, from `to_record`.

    Returns:
        The least `cost`, the highest `closeness`, and the number of `points` on the front.

    Raises:
        CheckError: Something is wrong. The message lists the faults.
    """
    audit = Audit()
    front = record["front"]
    priced_plans(problem, record, audit)
    for point, following in pairwise(front):
        both_rise = (
            point["cost"] < following["cost"] and point["closeness"] < following["closeness"]
        )
        audit.claim(both_rise, "a point of the front is dominated or out of order")
    if "method" in record:
        _check_description(problem, record, audit)
    audit.close()
    return {"cost": front[0]["cost"], "closeness": front[-1]["closeness"], "points": len(front)}


def objectives(problem: Problem, plan: Plan) -> tuple[float, float]:
    """Compute the cost and the closeness of one plan.

    Args:
        problem: The problem.
        plan: A list for each period, with the name of the department at each location, or None
            where a location is empty. On a grid, locations go row by row.

    Returns:
        The cost of handling and shifting, in money, and the closeness, in points.

    Raises:
        CheckError: The plan is not feasible.
    """
    audit = Audit()
    locations = _locations(problem, plan, audit, "a plan")
    audit.close()
    return _cost_and_closeness(problem, np.asarray(locations))


def priced_plans(problem: Problem, record: Solution, audit: Audit) -> list[FrontPoint]:
    """Each plan that can be priced, with its recomputed objectives. Faults go to the audit."""
    noise = _closeness_noise(problem)
    audit.require("plans", record["front"], "there is no plan")
    priced: list[FrontPoint] = []
    for number, point in enumerate(record["front"], start=1):
        locations = _locations(problem, point["plan"], audit, f"plan {number}")
        if locations is None:
            continue
        cost, closeness = _cost_and_closeness(problem, locations)
        audit.value(f"the cost of plan {number}", point.get("cost"), cost)
        audit.value(f"the closeness of plan {number}", point.get("closeness"), closeness, noise)
        priced.append({"cost": cost, "closeness": closeness, "plan": point["plan"]})
    return priced


def _closeness_noise(problem: Problem) -> float:
    """The rounding error that a plan's closeness may have."""
    if problem.chart is None or problem.adjacency is None:
        return 0
    # Ratings of both signs can cancel out, so the rounding error does not scale with their sum.
    largest = np.abs(problem.chart).sum() * problem.adjacency.max() * problem.periods
    if is_whole(problem.chart) and is_whole(problem.adjacency) and largest < MAX_WHOLE:
        return 0
    return tolerance(largest)


def _check_description(problem: Problem, record: Solution, audit: Audit) -> None:
    """Check what a solver's record says about its method and about the floor."""
    is_exact = METHOD_IS_EXACT.get(record["method"])
    audit.claim(is_exact is record["exact"], "the method and `exact` disagree")
    stated_grid = tuple(record["grid"] or ())
    audit.claim(stated_grid == (problem.grid or ()), "the grid is not the problem's")
    stated_places = tuple(record.get("locations", ()))
    audit.claim(stated_places == problem.places, "the locations are not the problem's")


def _locations(problem: Problem, plan: Plan, audit: Audit, label: str) -> np.ndarray | None:
    """The plan as [period, department] of locations, or None if it is too broken to price."""
    can_price = audit.require(
        "periods",
        len(plan) == problem.periods,
        f"{label} has {len(plan)} periods, not {problem.periods}",
    )
    known_names = set(problem.names)
    locations = []
    for period, layout in enumerate(plan, start=1):
        where = f"{label}, period {period}"
        can_price &= audit.require(
            "locations",
            len(layout) == problem.locations,
            f"{where} has {len(layout)} locations, not {problem.locations}",
        )

        # Equations 5 and 6. This quick test spares a large front the slower `each_once`.
        location_of = {name: place for place, name in enumerate(layout) if name is not None}
        has_repeats = len(location_of) + layout.count(None) != len(layout)
        if location_of.keys() != known_names or has_repeats:
            present = [name for name in layout if name is not None]
            can_price &= audit.each_once(f"each department once in {where}", present, problem.names)
        elif can_price:
            locations.append([location_of[name] for name in problem.names])
            for department, place in problem.fixed:
                name = problem.names[department]
                is_in_place = location_of[name] == place
                audit.require("fixed place", is_in_place, f"{name} has moved in {where}")
    return np.array(locations) if can_price else None


def _cost_and_closeness(problem: Problem, locations: np.ndarray) -> tuple[float, float]:
    """Equation 1 and equation 2, for a plan given as [period, department] of locations."""
    moved = locations[1:] != locations[:-1]
    cost = float((moved @ problem.shift_costs).sum())
    closeness = 0.0
    for period, (flow, layout) in enumerate(zip(problem.flows, locations)):
        # An unchanged layout keeps the distances and the score of the period before.
        if period == 0 or moved[period - 1].any():
            distance = _between_departments(problem.distance, layout)
            score = 0.0
            if problem.chart is not None and problem.adjacency is not None:
                score = np.vdot(problem.chart, _between_departments(problem.adjacency, layout))
        cost += np.vdot(flow, distance)
        closeness += score
    return float(cost), float(closeness)


def _between_departments(between_locations: np.ndarray, layout: np.ndarray) -> np.ndarray:
    """Turn a matrix [location, location] into one [department, department]."""
    return between_locations.take(layout, axis=0).take(layout, axis=1)
