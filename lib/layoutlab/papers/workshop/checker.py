"""Recomputes a workshop layout's feasibility and cost, with none of the solvers' code."""

from itertools import combinations

from layoutlab.core.audit import Audit, rejects_missing_keys
from layoutlab.core.units import finest, tolerance
from layoutlab.floor.gaps import require_gap
from layoutlab.floor.rectangle import Box, Rectangle, largest_difference
from layoutlab.papers.workshop.problem import Problem
from layoutlab.papers.workshop.solution import Solution


@rejects_missing_keys()
def check(problem: Problem, record: Solution) -> dict[str, float]:
    """Check that a layout is feasible, and that its cost, bound and status agree with it.

    The bound itself is not proven again.

    Args:
        problem: The problem that was solved.
        record: The solution as `to_record` gives it, with `layout`, `cost`, `bound` and `status`.

    Returns:
        The recomputed cost, under the key "cost".

    Raises:
        CheckError: The layout breaks a constraint, or the record misstates something.
    """
    cost = record["cost"]
    bound = record["bound"]
    audit = Audit()
    objectives = price(problem, record, audit)

    lightest_weight = finest(list(problem.weights.values()))
    slack = tolerance(cost, lightest_weight * _shortest_side(problem))
    audit.claim(0 <= bound <= cost, "the bound is negative or exceeds the cost")
    audit.claim(record["status"] in ("optimal", "feasible"), "the status is unknown")
    if record["status"] == "optimal":
        audit.claim(cost - bound <= 2 * slack, "called optimal with an open gap")
    audit.close()
    return objectives


def price(problem: Problem, record: Solution, audit: Audit) -> dict[str, float]:
    """Recompute a layout's cost, and note in the audit each constraint that the layout breaks.

    Returns the cost under the key "cost", or an empty dict unless every item is placed once.
    """
    placed_names = [box["name"] for box in record["layout"]]
    item_names = [item.name for item in problem.items]
    is_complete = audit.each_once("every item is placed once", placed_names, item_names)
    boxes = {}
    for index, name in enumerate(item_names):
        if name in placed_names:
            boxes[index] = record["layout"][placed_names.index(name)]

    slack = length_tolerance(problem)
    for index in boxes:
        _audit_item(problem, boxes, index, audit, slack)
    for one, other in combinations(boxes, 2):
        _audit_pair(problem, boxes, one, other, audit, slack)
    if not is_complete:
        return {}

    cost = sum(
        weight * Rectangle.of(boxes[one]).distance_to(Rectangle.of(boxes[other]))
        for (one, other), weight in problem.weights.items()
    )
    noise = tolerance(sum(problem.weights.values()) * max(problem.floor))
    audit.value("the cost", record.get("cost"), cost, noise)
    return {"cost": cost}


def _audit_item(
    problem: Problem, boxes: dict[int, Box], index: int, audit: Audit, slack: float
) -> None:
    """An item has its size, keeps its fixed place, and lies on the floor and in its department."""
    item = problem.items[index]
    name = item.name
    place = Rectangle.of(boxes[index])
    given_size = (item.length, item.width)

    size_error = largest_difference(sorted(given_size), sorted(place.size))
    audit.limit("size", size_error, slack, f"{name} has the wrong size", name)
    if item.corner:
        shift = largest_difference((*item.corner, *given_size), place)
        audit.limit("fixed place", shift, slack, f"{name} has moved", name)

    floor = Rectangle(0, 0, *problem.floor)
    audit.limit("walls", max(place.overhangs(floor)), slack, f"{name} is off the floor", name)
    if item.parent in boxes:
        overhang = max(place.overhangs(Rectangle.of(boxes[item.parent])))
        audit.limit("department", overhang, slack, f"{name} is outside its department", name)


def _audit_pair(
    problem: Problem, boxes: dict[int, Box], one: int, other: int, audit: Audit, slack: float
) -> None:
    """Two items do not overlap and keep their gap, unless one is the other's department."""
    item = problem.items[one]
    other_item = problem.items[other]
    if item.parent == other or other_item.parent == one:
        return
    has_department = item.is_department or other_item.is_department
    are_both_fixed = item.corner and other_item.corner
    clearance = 0 if has_department or are_both_fixed else problem.clearance
    apart = problem.apart.get((one, other), 0)
    require_gap(audit, boxes[one], boxes[other], clearance, apart, slack)


def length_tolerance(problem: Problem) -> float:
    """Lengths that differ by less than this are equal."""
    return tolerance(max(problem.floor), _shortest_side(problem))


def _shortest_side(problem: Problem) -> float:
    """The shortest side of the floor or of any item, leaving out sides of length 0."""
    sizes = [(item.length, item.width) for item in problem.items]
    return finest([problem.floor, *sizes])
