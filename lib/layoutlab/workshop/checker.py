"""Recomputes a workshop layout's feasibility and cost, with none of the solvers' code."""

from collections.abc import Sequence
from itertools import combinations

from ..errors import require, require_value
from ..files import Record
from .problem import FLOOR, Problem

SLACK = 1e-5
AXES = (("x", "length"), ("y", "width"))


def _inside(inner: Record, outer: Record) -> bool:
    return all(
        outer[at] - SLACK <= inner[at]
        and inner[at] + inner[side] <= outer[at] + outer[side] + SLACK
        for at, side in AXES
    )


def _apart(one: Record, two: Record) -> bool:
    return any(
        one[at] + one[side] <= two[at] + SLACK or two[at] + two[side] <= one[at] + SLACK
        for at, side in AXES
    )


def _same(these: Sequence[float], those: Sequence[float]) -> bool:
    return all(abs(a - b) <= SLACK for a, b in zip(these, those))


def check(problem: Problem, record: Record) -> dict[str, float]:
    names = [box["name"] for box in record["layout"]]
    require(
        sorted(names) == sorted(item.name for item in problem.items),
        "not every item is placed once",
    )
    boxes = [record["layout"][names.index(item.name)] for item in problem.items]
    floor = {"x": 0, "y": 0, "length": problem.floor[0], "width": problem.floor[1]}
    for item, box in zip(problem.items, boxes):
        given, size = (item.length, item.width), (box["length"], box["width"])
        require(_same(sorted(given), sorted(size)), f"{item.name} has the wrong size")
        if item.corner:
            require(
                _same((*item.corner, *given), (box["x"], box["y"], *size)), f"{item.name} has moved"
            )
        require(_inside(box, floor), f"{item.name} is off the floor")
        if item.parent != FLOOR:
            require(_inside(box, boxes[item.parent]), f"{item.name} is outside its department")
    for (i, one), (j, two) in combinations(enumerate(problem.items), 2):
        if one.parent != j and two.parent != i:
            require(_apart(boxes[i], boxes[j]), f"{one.name} overlaps {two.name}")
    cost = sum(
        weight * abs(boxes[i][at] + boxes[i][side] / 2 - boxes[j][at] - boxes[j][side] / 2)
        for (i, j), weight in problem.weights.items()
        for at, side in AXES
    )
    require_value("the cost", record["cost"], cost)
    require(record["bound"] <= record["cost"] + SLACK, "the bound exceeds the cost")
    closed = record["cost"] - record["bound"] <= SLACK * max(1, cost)
    require(closed or record["status"] != "optimal", "called optimal with an open gap")
    return {"cost": cost}
