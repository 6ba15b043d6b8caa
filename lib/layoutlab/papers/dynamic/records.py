"""A front of plans as plain values, which the checker and the plots take and JSON can hold."""

import numpy as np

from layoutlab.core.units import tidy
from layoutlab.papers.dynamic.front import Result
from layoutlab.papers.dynamic.problem import Problem
from layoutlab.papers.dynamic.solution import FrontPoint, Solution


def to_record(problem: Problem, result: Result) -> Solution:
    """Turn what `solve` returned into a dict that can be written as JSON.

    Args:
        problem: The problem that was solved.
        result: What `solve` returned.

    Returns:
        A dict with `exact`, whether the front is proven; the `method` that found it; the `grid`
        as rows and columns, or None; the names of the `locations`, if they have any; and the
        `front`. That lists points from the cheapest to the closest, each with its `cost`,
        `closeness` and `plan`. A plan has a list for each period, of the department at each
        location, with None for an empty location. If a huge input value has prevented a proof,
        `why_unproven` says so.
    """
    # The solvers fill spare locations with dummy departments, which come after the real ones.
    dummies = [None] * (problem.locations - len(problem.names))
    names = np.array([*problem.names, *dummies], dtype=object)
    front = []
    for cost, closeness, location_of in zip(result.costs, result.closeness, result.plans):
        department_at = location_of.argsort(axis=1)
        point: FrontPoint = {
            "cost": tidy(cost),
            "closeness": tidy(closeness, np.abs(result.closeness).max()),
            "plan": names[department_at].tolist(),
        }
        front.append(point)

    record: Solution = {
        "exact": result.exact,
        "method": result.method,
        "grid": problem.grid,
        "locations": list(problem.places),
        "front": front,
    }
    if not problem.places:
        del record["locations"]
    if result.doubt:
        record["why_unproven"] = result.doubt
    return record
