"""Recomputes a workshop layout's feasibility and cost, with none of the solvers' code."""

from collections.abc import Sequence
from itertools import combinations

from layoutlab.core.audit import Audit
from layoutlab.core.files import Record
from layoutlab.core.units import finest, tolerance
from layoutlab.rectangles.gaps import AXES, require_gap
from layoutlab.workshop.problem import Problem


def _inside(inner: Record, outer: Record, slack: float) -> bool:
    return all(
        outer[at] - slack <= inner[at]
        and inner[at] + inner[side] <= outer[at] + outer[side] + slack
        for at, side in AXES
    )


def _same(these: Sequence[float], those: Sequence[float], slack: float) -> bool:
    return all(abs(a - b) <= slack for a, b in zip(these, those))


def _least_side(problem: Problem) -> float:
    return finest([problem.floor, *((item.length, item.width) for item in problem.items)])


def price(problem: Problem, record: Record, audit: Audit) -> dict[str, float]:
    names, items = [box["name"] for box in record["layout"]], problem.items
    slack = tolerance(max(problem.floor), _least_side(problem))
    whole = audit.each_once("every item is placed once", names, [item.name for item in items])
    boxes = {
        i: record["layout"][names.index(x.name)] for i, x in enumerate(items) if x.name in names
    }
    floor = {"x": 0, "y": 0, "length": problem.floor[0], "width": problem.floor[1]}
    for i, box in boxes.items():
        item, name = items[i], box["name"]
        given, size = (item.length, item.width), (box["length"], box["width"])
        sized = _same(sorted(given), sorted(size), slack)
        audit.require("size", sized, f"{name} has the wrong size", name)
        if item.corner:
            stays = _same((*item.corner, *given), (box["x"], box["y"], *size), slack)
            audit.require("fixed place", stays, f"{name} has moved", name)
        audit.require("walls", _inside(box, floor, slack), f"{name} is off the floor", name)
        if item.parent in boxes:
            inside = _inside(box, boxes[item.parent], slack)
            audit.require("department", inside, f"{name} is outside its department", name)
    for i, j in combinations(boxes, 2):
        if items[i].parent != j and items[j].parent != i:
            two = items[i], items[j]
            exempt = any(x.is_department for x in two) or all(x.corner for x in two)
            least = 0 if exempt else problem.clearance, problem.apart.get((i, j), 0)
            require_gap(audit, boxes[i], boxes[j], *least, slack)
    if not whole:
        return {}
    cost = sum(
        weight * abs(boxes[i][at] + boxes[i][side] / 2 - boxes[j][at] - boxes[j][side] / 2)
        for (i, j), weight in problem.weights.items()
        for at, side in AXES
    )
    noise = tolerance(sum(problem.weights.values()) * max(problem.floor))
    audit.value("the cost", record.get("cost"), cost, noise)
    return {"cost": cost}


def check(problem: Problem, record: Record) -> dict[str, float]:
    audit, cost, bound = Audit(), record["cost"], record["bound"]
    values = price(problem, record, audit)
    slack = tolerance(cost, finest([*problem.weights.values()]) * _least_side(problem))
    audit.claim(0 <= bound <= cost, "the bound is negative or exceeds the cost")
    audit.claim(record["status"] in ("optimal", "feasible"), "the status is unknown")
    audit.claim(
        cost - bound <= 2 * slack or record["status"] != "optimal",
        "called optimal with an open gap",
    )
    audit.close()
    return values
