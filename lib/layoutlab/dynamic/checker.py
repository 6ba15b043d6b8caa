"""Recomputes a front from its plans, with none of the solvers' code."""

from itertools import pairwise

import numpy as np

from layoutlab.core.audit import Audit
from layoutlab.core.files import Record
from layoutlab.core.units import tolerance
from layoutlab.dynamic.problem import Problem

Plan = list[list[str | None]]  # for each period, the department at each location
METHODS = {"dynamic programming": True, "search": False, "the paper's algorithm": False}  # exact?


def _places(problem: Problem, plan: Plan, audit: Audit, label: str) -> np.ndarray | None:
    """[period, department] of locations, or None if the plan is too broken to price."""
    whole = audit.require(
        "periods",
        len(plan) == problem.periods,
        f"{label} has {len(plan)} periods, not {problem.periods}",
    )
    places, known = [], set(problem.names)
    for period, layout in enumerate(plan, start=1):
        where = f"{label}, period {period}"
        location = {name: place for place, name in enumerate(layout) if name is not None}
        whole &= audit.require(
            "locations",
            len(layout) == problem.locations,
            f"{where} has {len(layout)} locations, not {problem.locations}",
        )
        if location.keys() != known or len(location) + layout.count(None) != len(layout):
            present = [name for name in layout if name is not None]
            whole &= audit.each_once(f"each department once in {where}", present, problem.names)
        elif whole:
            places.append([location[name] for name in problem.names])
            for i, place in problem.fixed:
                audit.require(
                    "fixed place",
                    places[-1][i] == place,
                    f"{problem.names[i]} has moved in {where}",
                )
    return np.array(places) if whole else None


def _objectives(problem: Problem, places: np.ndarray) -> tuple[float, float]:
    cost, closeness = float(((places[1:] != places[:-1]) @ problem.shift_costs).sum()), 0.0
    for period, (flow, where) in enumerate(zip(problem.flows, places)):
        if not period or (where != places[period - 1]).any():
            distance, score = problem.distance.take(where, 0).take(where, 1), 0.0
            if problem.chart is not None and problem.adjacency is not None:
                score = np.vdot(problem.chart, problem.adjacency.take(where, 0).take(where, 1))
        cost, closeness = cost + np.vdot(flow, distance), closeness + score
    return float(cost), float(closeness)


def objectives(problem: Problem, plan: Plan) -> tuple[float, float]:
    """Cost and closeness of a plan: for each period, the department at each location."""
    audit = Audit()
    places = _places(problem, plan, audit, "a plan")
    audit.close()
    return _objectives(problem, np.asarray(places))


def priced_plans(problem: Problem, record: Record, audit: Audit) -> list[Record]:
    """The plans that can be priced, each with its own cost and closeness."""
    priced, noise = [], 0.0
    if problem.chart is not None and problem.adjacency is not None:
        noise = tolerance(np.abs(problem.chart).sum() * problem.adjacency.max() * problem.periods)
    audit.require("plans", record["front"], "there is no plan")
    for number, point in enumerate(record["front"], start=1):
        places = _places(problem, point["plan"], audit, f"plan {number}")
        if places is not None:
            cost, closeness = _objectives(problem, places)
            audit.value(f"the cost of plan {number}", point.get("cost"), cost)
            audit.value(f"the closeness of plan {number}", point.get("closeness"), closeness, noise)
            priced.append({"cost": cost, "closeness": closeness, "plan": point["plan"]})
    return priced


def price(problem: Problem, record: Record, audit: Audit) -> dict[str, float]:
    """The least cost and the highest closeness among the plans."""
    priced = priced_plans(problem, record, audit)
    if not priced:
        return {}
    best = min(p["cost"] for p in priced), max(p["closeness"] for p in priced)
    return {"cost": best[0], "closeness": best[1], "points": len(priced)}


def check(problem: Problem, record: Record) -> dict[str, float]:
    audit, front = Audit(), record["front"]
    price(problem, record, audit)
    for one, two in pairwise(front):
        rising = one["cost"] < two["cost"] and one["closeness"] < two["closeness"]
        audit.claim(rising, "a point of the front is dominated or out of order")
    if "method" in record:
        audit.claim(
            METHODS.get(record["method"]) is record["exact"], "the method and `exact` disagree"
        )
        audit.claim(
            tuple(record["grid"] or ()) == (problem.grid or ()), "the grid is not the problem's"
        )
        audit.claim(
            tuple(record.get("locations", ())) == problem.places,
            "the locations are not the problem's",
        )
    audit.close()
    return {"cost": front[0]["cost"], "closeness": front[-1]["closeness"], "points": len(front)}
