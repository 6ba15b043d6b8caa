"""Recomputes a machine layout's feasibility and costs, with none of the solvers' code."""

from itertools import combinations

from ..errors import require, require_value
from ..files import Record
from .problem import Problem

SLACK = 1e-5


def _is_a_turn(problem: Problem, i: int, box: Record) -> bool:
    """Whether one rotation, and no mirror, explains the box's size and both of its points."""
    size = complex(*problem.sizes[i])
    centre = complex(box["x"] + box["length"] / 2, box["y"] + box["width"] / 2)
    for turn in (1, 1j, -1, -1j):
        turned = size * turn
        errors = [abs(turned.real) - box["length"], abs(turned.imag) - box["width"]]
        for key, points in (("pickup", problem.pickups), ("dropoff", problem.dropoffs)):
            errors.append(centre + (complex(*points[i]) - size / 2) * turn - complex(*box[key]))
        if max(map(abs, errors)) <= SLACK:
            return True
    return False


def check(problem: Problem, record: Record) -> dict[str, float]:
    names = [box["name"] for box in record["layout"]]
    require(sorted(names) == sorted(problem.names), "not every machine is placed once")
    boxes = [record["layout"][names.index(name)] for name in problem.names]
    for i, box in enumerate(boxes):
        require(_is_a_turn(problem, i, box), f"{box['name']} is resized or mirrored")
    axes = (("x", "length"), ("y", "width"))
    for one, two in combinations(boxes, 2):
        shared = [
            min(one[at] + one[side], two[at] + two[side]) - max(one[at], two[at])
            for at, side in axes
        ]
        require(min(shared) <= SLACK, f"{one['name']} overlaps {two['name']}")
    flow = problem.flow
    flow_cost = sum(
        flow[i, j] * abs(source["pickup"][axis] - target["dropoff"][axis])
        for i, source in enumerate(boxes)
        for j, target in enumerate(boxes)
        for axis in range(2)
    )
    length, width = (
        max(b[at] + b[side] for b in boxes) - min(b[at] for b in boxes) for at, side in axes
    )
    dead_space = length * width - sum(box["length"] * box["width"] for box in boxes)
    total = problem.flow_weight * flow_cost + problem.space_weight * dead_space
    values = {"flow_cost": float(flow_cost), "dead_space": dead_space, "total": float(total)}
    for name, value in values.items():
        require_value(name, record[name], value)
    return values
