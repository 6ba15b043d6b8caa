"""Recomputes a block layout's feasibility and scores, with none of the solvers' code."""

import math
from itertools import combinations, pairwise, product
from statistics import fmean

from layoutlab.core.audit import Audit, rejects_missing_keys
from layoutlab.core.units import SLACK, tolerance
from layoutlab.floor.gaps import shared_extents
from layoutlab.floor.rectangle import Rectangle, largest_difference
from layoutlab.planner.blocks.problem import Department, Problem
from layoutlab.planner.blocks.solution import BlockLayout, Solution

SHORTEST_WALL = 1e-3  # that makes two departments adjacent, as a share of the mean one's side


@rejects_missing_keys()
def check(problem: Problem, record: Solution) -> dict[str, float]:
    """Check that a layout and all its candidates are feasible, and that their scores are right.

    Args:
        problem: The problem that was solved.
        record: The solution as `to_record` gives it.

    Returns:
        The layout's recomputed `cost`, `adjacency` and `shape`.

    Raises:
        CheckError: A layout breaks a constraint, or the record misstates something.
    """
    audit = Audit()
    scores = price(problem, record, audit)
    candidates = record.get("candidates", [])
    for candidate in candidates:
        price(problem, candidate, audit)
    audit.close()  # the remaining checks need complete layouts

    floor = record["floor"]
    audit.claim((floor["length"], floor["width"]) == problem.floor, "the floor is misstated")
    audit.claim(record["metric"] == problem.metric, "the metric is misstated")
    unwanted = [
        [problem.names[one], problem.names[other]]
        for one, other in _neighbours(problem, _places(problem, record))
        if problem.wall_scores[one, other] < 0
    ]
    audit.claim(record["unwanted_neighbours"] == unwanted, "the unwanted neighbours are misstated")
    if candidates:
        costs = [candidate["cost"] for candidate in candidates]
        is_sorted = all(cost <= next_cost for cost, next_cost in pairwise(costs))
        audit.claim(is_sorted, "the candidates are not in the order of their costs")
        layouts = [candidate["layout"] for candidate in candidates]
        audit.claim(record["layout"] in layouts, "the best layout is not among the candidates")
    audit.close()
    return scores


def price(problem: Problem, record: BlockLayout, audit: Audit) -> dict[str, float]:
    """Recompute a layout's scores, and note in the audit each constraint that the layout breaks.

    Returns an empty dict unless every department is placed once, with sides above 0.
    """
    names = [box["name"] for box in record["layout"]]
    is_complete = audit.each_once("every department is placed once", names, problem.names)
    places = _places(problem, record)
    name_of = problem.names
    for index, place in places.items():
        name = name_of[index]
        is_complete &= audit.require("area", min(place.size) > 0, f"{name} has no area", name)

    slack = length_tolerance(problem)
    floor = Rectangle(0, 0, *problem.floor)
    for index, place in places.items():
        name = name_of[index]
        _audit_shape(problem.departments[index], place, audit, slack)
        for axis, excess in zip("xy", place.overhangs(floor)):
            detail = f"{name} is {excess:.4g} past the wall along {axis}"
            audit.limit("walls", excess, slack, detail, name)
    for one, other in combinations(places, 2):
        length, width = shared_extents(places[one], places[other])
        detail = f"{name_of[one]} and {name_of[other]} share {length:.4g} × {width:.4g}"
        audit.limit("overlap", min(length, width), slack, detail, name_of[one], name_of[other])
    if not is_complete:
        return {}

    wall_scores = problem.wall_scores
    scores = {
        "cost": _cost(problem, places),
        "adjacency": math.fsum(wall_scores[pair] for pair in _neighbours(problem, places)),
        "shape": fmean(_aspect(place) for place in places.values()),
    }
    for key in ("cost", "adjacency", "shape"):
        if key in record:
            audit.value(f"the {key}", record[key], scores[key])
    return scores


def _places(problem: Problem, record: BlockLayout) -> dict[int, Rectangle]:
    """The place of each department that has one, by the department's index."""
    by_name = {box["name"]: box for box in record["layout"]}
    placed = [(index, name) for index, name in enumerate(problem.names) if name in by_name]
    return {index: Rectangle.of(by_name[name]) for index, name in placed}


def length_tolerance(problem: Problem) -> float:
    """Lengths that differ by less than this are equal."""
    smallest_area = min(department.area for department in problem.departments)
    return tolerance(max(problem.floor), math.sqrt(smallest_area))


def _audit_shape(department: Department, place: Rectangle, audit: Audit, slack: float) -> None:
    """A department has its area, and either its fixed place or an allowed shape."""
    name = department.name
    detail = f"{name} has an area of {place.area:.8g}, and needs {department.area:.8g}"
    audit.limit("area", abs(place.area - department.area), SLACK * department.area, detail, name)

    if department.fixed is not None:
        shift = largest_difference(place, department.fixed)
        audit.limit("fixed place", shift, slack, f"{name} has moved", name)
        return
    short_side = min(place.size)
    if short_side <= 0:
        return
    aspect = _aspect(place)
    detail = f"{name} is {aspect:.6g} times as long as wide, and may be {department.max_aspect:g}"
    excess = aspect - department.max_aspect
    audit.limit("max_aspect", excess, SLACK * department.max_aspect, detail, name)
    detail = f"{name} has a side of {short_side:.6g}, and needs {department.min_side:g}"
    audit.limit("min_side", department.min_side - short_side, slack, detail, name)


def _aspect(place: Rectangle) -> float:
    return max(place.size) / min(place.size)


def shortest_wall(problem: Problem) -> float:
    """The least length of wall that two adjacent departments share."""
    mean_side = math.sqrt(fmean(department.area for department in problem.departments))
    return SHORTEST_WALL * mean_side


def _neighbours(problem: Problem, places: dict[int, Rectangle]) -> list[tuple[int, int]]:
    """The pairs that share a piece of wall. A common corner is not enough."""
    shortest = shortest_wall(problem)
    slack = length_tolerance(problem)
    pairs = []
    for one, other in combinations(places, 2):
        overlaps = shared_extents(places[one], places[other])
        if min(overlaps) >= -slack and max(overlaps) >= shortest:
            pairs.append((one, other))
    return pairs


def _cost(problem: Problem, places: dict[int, Rectangle]) -> float:
    """The sum of each flow times the distance between the two centres."""
    terms = []
    for source, target in product(places, repeat=2):
        if problem.metric == "euclidean":
            distance = math.dist(places[source].centre, places[target].centre)
        else:
            distance = places[source].distance_to(places[target])
        terms.append(problem.flows[source, target] * distance)
    return math.fsum(terms)
