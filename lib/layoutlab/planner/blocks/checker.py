"""Recomputes a block layout's feasibility and scores, with none of the solvers' code.

A box is one entry of a record's layout: a dict with a department's `name`, the `x` and `y` of its
lower-left corner, its `length` along x and its `width` along y.
"""

import math
from itertools import combinations, pairwise
from statistics import fmean

from layoutlab.core.audit import Audit, rejects_missing_keys
from layoutlab.core.files import Record
from layoutlab.core.units import SLACK, tolerance
from layoutlab.floor.gaps import AXES
from layoutlab.planner.blocks.problem import Department, Problem

SHORTEST_WALL = 1e-3  # that makes two departments adjacent, as a share of the mean one's side


@rejects_missing_keys()
def check(problem: Problem, record: Record) -> dict[str, float]:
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
        for one, other in _neighbours(problem, _boxes(problem, record))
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


def price(problem: Problem, record: Record, audit: Audit) -> dict[str, float]:
    """Recompute a layout's scores, and note in the audit each constraint that the layout breaks.

    Returns an empty dict unless every department is placed once, with sides above 0.
    """
    names = [box["name"] for box in record["layout"]]
    is_complete = audit.each_once("every department is placed once", names, problem.names)
    boxes = _boxes(problem, record)
    for box in boxes.values():
        has_size = min(box["length"], box["width"]) > 0
        is_complete &= audit.require("area", has_size, f"{box['name']} has no area", box["name"])

    slack = _slack(problem)
    for index, box in boxes.items():
        _audit_shape(problem.departments[index], box, audit, slack)
        _audit_walls(problem, box, audit, slack)
    for box, other_box in combinations(boxes.values(), 2):
        overlaps = _overlaps(box, other_box)
        detail = (
            f"{box['name']} and {other_box['name']} share {overlaps[0]:.4g} × {overlaps[1]:.4g}"
        )
        audit.require("overlap", min(overlaps) <= slack, detail, box["name"], other_box["name"])
    if not is_complete:
        return {}

    wall_scores = problem.wall_scores
    scores = {
        "cost": _cost(problem, boxes),
        "adjacency": math.fsum(wall_scores[pair] for pair in _neighbours(problem, boxes)),
        "shape": fmean(_aspect(box) for box in boxes.values()),
    }
    for name, score in scores.items():
        audit.value(f"the {name}", record.get(name), score)
    return scores


def _boxes(problem: Problem, record: Record) -> dict[int, Record]:
    """The box of each department that has one, by the department's index."""
    by_name = {box["name"]: box for box in record["layout"]}
    return {index: by_name[name] for index, name in enumerate(problem.names) if name in by_name}


def _slack(problem: Problem) -> float:
    """Lengths that differ by less than this are equal."""
    smallest_area = min(department.area for department in problem.departments)
    return tolerance(max(problem.floor), math.sqrt(smallest_area))


def _audit_shape(department: Department, box: Record, audit: Audit, slack: float) -> None:
    """A department has its area, and either its fixed place or an allowed shape."""
    name = department.name
    area = box["length"] * box["width"]
    has_its_area = abs(area - department.area) <= SLACK * department.area
    detail = f"{name} has an area of {area:.8g}, and needs {department.area:.8g}"
    audit.require("area", has_its_area, detail, name)

    if department.fixed is not None:
        place = (box["x"], box["y"], box["length"], box["width"])
        is_in_place = all(abs(a - b) <= slack for a, b in zip(place, department.fixed))
        audit.require("fixed place", is_in_place, f"{name} has moved", name)
        return
    short_side = min(box["length"], box["width"])
    if short_side <= 0:
        return
    aspect = _aspect(box)
    detail = f"{name} is {aspect:.6g} times as long as wide, and may be {department.max_aspect:g}"
    audit.require("max_aspect", aspect <= department.max_aspect * (1 + SLACK), detail, name)
    detail = f"{name} has a side of {short_side:.6g}, and needs {department.min_side:g}"
    audit.require("min_side", short_side >= department.min_side - slack, detail, name)


def _audit_walls(problem: Problem, box: Record, audit: Audit, slack: float) -> None:
    for (start, side), floor_side in zip(AXES, problem.floor):
        excess = max(-box[start], box[start] + box[side] - floor_side)
        detail = f"{box['name']} is {excess:.4g} past the wall along {start}"
        audit.require("walls", excess <= slack, detail, box["name"])


def _aspect(box: Record) -> float:
    return max(box["length"], box["width"]) / min(box["length"], box["width"])


def _overlaps(box: Record, other_box: Record) -> list[float]:
    """How much two boxes' extents share along x and along y. A gap is a negative share."""
    overlaps = []
    for start, side in AXES:
        earlier_end = min(box[start] + box[side], other_box[start] + other_box[side])
        later_start = max(box[start], other_box[start])
        overlaps.append(earlier_end - later_start)
    return overlaps


def _neighbours(problem: Problem, boxes: dict[int, Record]) -> list[tuple[int, int]]:
    """The pairs that share a piece of wall. A common corner is not enough."""
    mean_side = math.sqrt(fmean(department.area for department in problem.departments))
    slack = _slack(problem)
    pairs = []
    for one, other in combinations(boxes, 2):
        overlaps = _overlaps(boxes[one], boxes[other])
        if min(overlaps) >= -slack and max(overlaps) >= SHORTEST_WALL * mean_side:
            pairs.append((one, other))
    return pairs


def _cost(problem: Problem, boxes: dict[int, Record]) -> float:
    """The sum of each flow times the distance between the two centres."""
    centres = [[box[start] + box[side] / 2 for start, side in AXES] for box in boxes.values()]
    terms = []
    for source, (source_x, source_y) in enumerate(centres):
        for target, (target_x, target_y) in enumerate(centres):
            if problem.metric == "euclidean":
                distance = math.hypot(source_x - target_x, source_y - target_y)
            else:
                distance = abs(source_x - target_x) + abs(source_y - target_y)
            terms.append(problem.flows[source, target] * distance)
    return math.fsum(terms)
