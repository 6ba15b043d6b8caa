"""Recomputes a layout's feasibility and costs from its record, with none of the solvers' code.

The record's closeness chart is checked in chart_checker.py.
"""

import math
import statistics
from itertools import combinations
from typing import NamedTuple

import numpy as np

from layoutlab.core.audit import Audit, rejects_missing_keys
from layoutlab.core.units import finest, tolerance
from layoutlab.floor.gaps import gap_between, require_gap
from layoutlab.floor.rectangle import Point, Rectangle, around
from layoutlab.papers.fuzzy.chart_checker import check_chart, stated_closeness
from layoutlab.papers.fuzzy.problem import HAZARDOUS, Problem
from layoutlab.papers.fuzzy.solution import MachineBox, Objective, Solution

# The last method is found only in records that release 0.1.0 wrote.
METHODS = ("the paper's heuristic", "annealing and sliding", "beam search and improvement")
FIT_TOLERANCE = 1e-5
SAME_CLOSENESS = 1e-6


class _Cost(NamedTuple):
    """One recomputed part of the total cost."""

    value: float
    tolerance: float  # how far a stated value may be from it
    price: float


class _Pair(NamedTuple):
    """Two placed machines."""

    closeness: float  # the mean of both directions
    distance: float  # between the centres, along x plus along y
    gap: float  # between the edges


@rejects_missing_keys()
def check(problem: Problem, record: Solution) -> dict[str, float]:
    """Check that a layout is feasible, and that its record states the right costs and chart.

    Args:
        problem: The problem that was solved.
        record: The solution, as from `to_record` or `layoutlab.solve(...).json`.

    Returns:
        The recomputed `flow_cost`, `dead_space` and `total`. If the record has a closeness chart,
        there is also `chart_cost`, and `chart_fit` where that is defined.

    Raises:
        CheckError: The layout is infeasible, or the record states something wrongly.
    """
    audit = Audit()
    values = price(problem, record, audit)
    audit.claim({"flow_cost", "dead_space", "total"} <= set(record), "a cost is not stated")
    if "closeness" in record:
        audit.claim(record["method"] in METHODS, "the method is unknown")
        check_chart(problem, record, audit)
    audit.close()
    return values


def price(problem: Problem, record: Solution, audit: Audit) -> dict[str, float]:
    """Recompute a layout's costs. Broken constraints and wrongly stated values go into the audit.

    The result is empty unless every machine is placed exactly once.
    """
    placed_names = [box["name"] for box in record["layout"]]
    is_complete = audit.each_once("every machine is placed once", placed_names, problem.names)
    box_by_machine = {}
    for machine, name in enumerate(problem.names):
        if name in placed_names:
            box_by_machine[machine] = record["layout"][placed_names.index(name)]
    _check_feasibility(problem, box_by_machine, audit)
    if not is_complete:
        return {}

    boxes = list(box_by_machine.values())
    values = _check_costs(problem, record, boxes, audit)
    audit.claim(record.get("chart_fit") is None or "chart_fit" in values, "there is no chart_fit")
    if "hazards" in record:
        touching = touching_hazards(problem, boxes)
        audit.claim(record["hazards"] == touching, "the hazards are not those listed")
    return values


def length_tolerance(problem: Problem) -> float:
    """How far apart two coordinates may be, and still count as the same."""
    return tolerance(problem.sizes.sum(), finest(problem.sizes))


def touching_hazards(problem: Problem, boxes: list[MachineBox]) -> list[list[str]]:
    """The names of the hazardous pairs that touch. The boxes are in the problem's order."""
    slack = length_tolerance(problem)
    hazard = problem.hazard
    pairs = []
    for first, second in combinations(range(len(boxes)), 2):
        is_hazardous = max(hazard[first, second], hazard[second, first]) >= HAZARDOUS
        gap = gap_between(Rectangle.of(boxes[first]), Rectangle.of(boxes[second]))
        if is_hazardous and gap <= slack:
            pairs.append([boxes[first]["name"], boxes[second]["name"]])
    return pairs


def _check_feasibility(
    problem: Problem, box_by_machine: dict[int, MachineBox], audit: Audit
) -> None:
    """Every machine must keep its shape, and every two must keep their gap."""
    slack = length_tolerance(problem)
    for machine, box in box_by_machine.items():
        detail = f"{box['name']} is resized or mirrored, or its points have not moved with it"
        audit.limit("shape", _shape_error(problem, machine, box), slack, detail, box["name"])
    for first, second in combinations(box_by_machine, 2):
        apart = problem.apart.get((first, second), 0)
        require_gap(
            audit, box_by_machine[first], box_by_machine[second], problem.clearance, apart, slack
        )


def turned_box(problem: Problem, machine: int, corner: Point, quarter_turns: int) -> MachineBox:
    """A machine that is turned anticlockwise, and then has its lower-left corner at this point."""
    turn = 1j**quarter_turns  # a point (x, y) is x + iy, so multiplying by i is a quarter turn
    size = complex(*problem.sizes[machine])
    turned_size = size * turn
    place = Rectangle(*corner, abs(turned_size.real), abs(turned_size.imag))

    def on_floor(point: np.ndarray) -> list[float]:
        from_centre = complex(*point) - size / 2
        placed = complex(*place.centre) + from_centre * turn
        return [placed.real, placed.imag]

    return {
        **place.named(problem.names[machine]),
        "pickup": on_floor(problem.pickups[machine]),
        "dropoff": on_floor(problem.dropoffs[machine]),
    }


def _shape_error(problem: Problem, machine: int, box: MachineBox) -> float:
    """How far the box's size or points are from those of the nearest turn, with no mirroring."""
    least_error = math.inf
    for quarter_turns in range(4):
        turned = turned_box(problem, machine, (box["x"], box["y"]), quarter_turns)
        errors = [
            abs(turned["length"] - box["length"]),
            abs(turned["width"] - box["width"]),
            math.dist(turned["pickup"], box["pickup"]),
            math.dist(turned["dropoff"], box["dropoff"]),
        ]
        least_error = min(least_error, max(errors))
    return least_error


def _check_costs(
    problem: Problem, record: Solution, boxes: list[MachineBox], audit: Audit
) -> dict[str, float]:
    """Recompute the costs of a complete layout, and compare them with those that are stated."""
    values: dict[str, float] = {}

    def compare(name: Objective, value: float, allowed_error: float) -> None:
        values[name] = value
        audit.value(name, record.get(name), value, allowed_error)

    flow_cost = _flow_cost(problem, boxes)
    dead_space = _dead_space(problem, boxes)
    parts = [flow_cost, dead_space]
    has_chart = "closeness" in record
    if has_chart:
        pairs = _pairs(record, boxes)
        chart_cost = _chart_cost(problem, pairs)
        parts.append(chart_cost)
    total = sum(part.price * part.value for part in parts)
    total_tolerance = sum(part.price * part.tolerance for part in parts)

    compare("flow_cost", flow_cost.value, flow_cost.tolerance)
    compare("dead_space", dead_space.value, dead_space.tolerance)
    compare("total", total, total_tolerance)
    if has_chart:
        compare("chart_cost", chart_cost.value, chart_cost.tolerance)
        fit = _chart_fit(problem, pairs)
        if fit is not None:
            compare("chart_fit", fit, FIT_TOLERANCE)
    return values


def _flow_cost(problem: Problem, boxes: list[MachineBox]) -> _Cost:
    """The sum of each flow times the distance from its pickup point to its dropoff point."""
    pickups = np.array([box["pickup"] for box in boxes])
    dropoffs = np.array([box["dropoff"] for box in boxes])
    distances = np.abs(pickups[:, None] - dropoffs).sum(axis=2)  # [from, to]
    value = float((problem.flow * distances).sum())
    length, width = around(map(Rectangle.of, boxes)).size
    return _Cost(value, tolerance(length + width) * problem.flow.sum(), problem.flow_weight)


def _dead_space(problem: Problem, boxes: list[MachineBox]) -> _Cost:
    """The empty area in the smallest rectangle around the boxes."""
    length, width = around(map(Rectangle.of, boxes)).size
    covered = sum(Rectangle.of(box).area for box in boxes)
    value = length * width - covered
    return _Cost(value, tolerance(length + width) * (length + width), problem.space_weight)


def _pairs(record: Solution, boxes: list[MachineBox]) -> list[_Pair]:
    """Every two boxes, with the closeness that the record states for them."""
    closeness = stated_closeness(record)
    pairs = []
    for one, other in combinations(boxes, 2):
        forth = closeness.get((one["name"], other["name"]), 0)
        back = closeness.get((other["name"], one["name"]), 0)
        place = Rectangle.of(one)
        other_place = Rectangle.of(other)
        distance = place.distance_to(other_place)
        pairs.append(_Pair((forth + back) / 2, distance, gap_between(place, other_place)))
    return pairs


def _chart_cost(problem: Problem, pairs: list[_Pair]) -> _Cost:
    """Pairs above the median closeness pay for their distance, and the rest for too small a gap."""
    median = statistics.median(pair.closeness for pair in pairs)
    wanted_gap = statistics.fmean(max(size) for size in problem.sizes)
    costs = []
    for pair in pairs:
        if pair.closeness > median:
            costs.append((pair.closeness - median) * pair.distance)
        else:
            shortfall = max(0, wanted_gap - pair.gap)
            costs.append((median - pair.closeness) * shortfall)
    allowed_error = length_tolerance(problem) * len(problem.names) ** 2
    return _Cost(sum(costs), allowed_error, problem.closeness_weight)


def _chart_fit(problem: Problem, pairs: list[_Pair]) -> float | None:
    """The correlation between closeness and nearness, or None if one of them does not vary."""
    closeness = [pair.closeness for pair in pairs]
    distances = [pair.distance for pair in pairs]
    if max(closeness) - min(closeness) <= SAME_CLOSENESS:
        return None
    if max(distances) - min(distances) <= length_tolerance(problem):
        return None
    return -statistics.correlation(closeness, distances)
