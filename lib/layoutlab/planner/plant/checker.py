"""Recomputes a plan's feasibility and money, with none of the solvers' code.

A **plan** is a record with a `layout`, its `routes`, and an `access` route to each machine. The
checker follows each route, and does not test that it is the shortest. A box is a dict with a
`name`, the `x` and `y` of its lower-left corner, its `length` along x and its `width` along y.
"""

import math
from collections import defaultdict
from itertools import combinations, pairwise
from statistics import correlation, fmean

import numpy as np

from layoutlab.core.audit import Audit, rejects_missing_keys
from layoutlab.core.files import Record
from layoutlab.floor.gaps import AXES, gap_between
from layoutlab.floor.rectangle import Rectangle
from layoutlab.planner.plant.problem import Machine, Problem

SLACK = 2e-6  # in metres
SIDES = ("x", "y", "length", "width")
SCORE_ROUNDING = 1e-6  # relative


@rejects_missing_keys()
def check(problem: Problem, record: Record) -> dict[str, float]:
    """Check that all candidates are feasible, and that their money and scores are right.

    Args:
        problem: The plant that was planned.
        record: The result as `to_record` gives it.

    Returns:
        The recommended plan's `handling_cost` a year and its one-off `move_cost`.

    Raises:
        CheckError: A candidate breaks a constraint, or the record misstates something.
    """
    audit = Audit()
    today = record["today"]
    todays_cost = None
    if today:
        todays_audit = Audit()
        todays_cost = price(problem, today, todays_audit).get("handling_cost")
        audit.misstated += todays_audit.misstated
        violations = [f"{rule}: {detail}" for rule, detail in todays_audit.violations]
        audit.claim(today["violations"] == violations, "today's violations are misstated")

    objectives = {}
    for plan in record["candidates"]:
        money = objectives[plan["name"]] = price(problem, plan, audit)
        if money:
            _audit_payback(problem, plan, money, todays_cost, audit)
            _audit_outlines(problem, plan, record["cells"], audit)
            _audit_scores(problem, plan, record, audit)
    audit.close()  # the remaining checks need complete candidates

    ranking = record["decision"]["ranking"]
    audit.each_once("every candidate is ranked once", ranking, list(objectives))
    audit.claim(ranking[:1] == [record["recommended"]], "the recommended plan is not ranked first")
    for plan in record["candidates"]:
        if plan["name"] == record["recommended"]:
            repeats = [record[key] == plan[key] for key in plan if key in record]
            audit.claim(all(repeats), "the recommended plan differs from that candidate")
            least = min(rival["scores"]["cost"] for rival in record["candidates"])
            is_cheapest = math.isclose(plan["scores"]["cost"], least, rel_tol=SCORE_ROUNDING)
            by_money = record["decision"]["weighting"] == "money"
            audit.claim(is_cheapest or not by_money, "a cheaper candidate is not recommended")
    audit.close()
    return objectives[record["recommended"]]


def price(problem: Problem, plan: Record, audit: Audit) -> dict[str, float]:
    """Recompute a plan's two costs, and note in the audit each constraint that it breaks.

    Returns an empty dict unless every machine is placed once and every flow has a route.
    """
    names = [box["name"] for box in plan["layout"]]
    is_complete = audit.each_once("every machine is placed once", names, problem.names)
    boxes = {box["name"]: box for box in plan["layout"]}
    placed = [machine for machine in problem.machines if machine.name in boxes]
    for machine in placed:
        _audit_machine(problem, machine, boxes[machine.name], plan.get("aisles", []), audit)
    for one, other in combinations(placed, 2):
        pair = (problem.names.index(one.name), problem.names.index(other.name))
        _audit_pair(problem, pair, boxes[one.name], boxes[other.name], audit)
    if not is_complete:
        return {}

    _audit_access(problem, plan, boxes, audit)
    if not audit.require("reach", plan["routes"] is not None, "some load has no way to go"):
        return {}
    width = plan["route_width"]
    detail = f"some load finds no way that is {problem.passage:g} m wide"
    audit.require("reach", width >= problem.passage, detail)
    _audit_loads(problem, plan["routes"], audit)
    metres = [_follow(problem, route, boxes, width, audit) for route in plan["routes"]]
    travel = math.fsum(route["loads"] * way for route, way in zip(plan["routes"], metres))

    moved = [machine for machine in placed if _has_moved(machine, boxes[machine.name])]
    if "moves" in plan:
        stated = {move["name"]: move["cost"] for move in plan["moves"]}
        right = {machine.name: machine.shift_cost for machine in moved}
        audit.claim(stated == right, "the list of moves is wrong")
    money = {
        "handling_cost": problem.cost_per_metre * travel,
        "move_cost": math.fsum(machine.shift_cost for machine in moved),
    }
    for name, value in (money | {"travel": travel}).items():
        audit.value(f"the {name}", plan.get(name), value, SCORE_ROUNDING * value)
    return money


def _has_moved(machine: Machine, box: Record) -> bool:
    if machine.corner is None:
        return False
    today = (*machine.corner, machine.length, machine.width)
    return any(abs(box[side] - value) > SLACK / 2 for side, value in zip(SIDES, today))


def _audit_machine(
    problem: Problem, machine: Machine, box: Record, reserved: list[Record], audit: Audit
) -> None:
    """A machine has its size, stays if it is fixed, and covers nothing that must stay free."""
    name = machine.name
    sides = zip(sorted([box["length"], box["width"]]), sorted([machine.length, machine.width]))
    has_its_size = all(abs(side - right) <= SLACK for side, right in sides)
    audit.require("size", has_its_size, f"{name} has the wrong size", name)
    if machine.is_fixed:
        audit.require("fixed place", not _has_moved(machine, box), f"{name} has moved", name)
    for (start, side), floor_side in zip(AXES, problem.floor):
        excess = max(-box[start], box[start] + box[side] - floor_side)
        audit.require("walls", excess <= SLACK, f"{name} is {excess:.4g} m past the wall", name)

    doors = [door._asdict() | {"length": 0, "width": 0} for door in problem.doors]
    aisles = [aisle._asdict() for aisle in problem.aisles] or reserved
    obstacles = [obstacle._asdict() for obstacle in problem.obstacles]
    for rule, zones in (("obstacle", obstacles), ("aisle", aisles), ("door", doors)):
        for zone in zones:
            is_clear = gap_between(Rectangle.of(box), Rectangle.of(zone)) >= -SLACK
            audit.require(rule, is_clear, f"{name} stands on {zone['name']}", name)


def _audit_pair(
    problem: Problem, pair: tuple[int, int], box: Record, other_box: Record, audit: Audit
) -> None:
    """Two machines do not overlap. They keep their gap too, unless both are fixed."""
    names = (box["name"], other_box["name"])
    gap = gap_between(Rectangle.of(box), Rectangle.of(other_box))
    is_clear = audit.require("overlap", gap >= -SLACK, " overlaps ".join(names), *names)
    if not is_clear or all(problem.machines[machine].is_fixed for machine in pair):
        return
    least_gap = max(problem.clearance, problem.apart.get(pair, 0))
    rule = "apart" if least_gap > problem.clearance else "clearance"
    detail = f"{' and '.join(names)} are {max(gap, 0):.6g} m apart, and need {least_gap:g} m"
    audit.require(rule, gap >= least_gap - SLACK, detail, *names)


def _audit_access(problem: Problem, plan: Record, boxes: dict[str, Record], audit: Audit) -> None:
    """A load can get from a door to every machine. Without doors, it starts at the first one."""
    needy = [name for name, needs in zip(problem.names, problem.needs_access) if needs]
    entrances = [door.name for door in problem.doors] or needy[:1]
    reached = set(entrances)
    for route in plan["access"]:
        _follow(problem, route, boxes, problem.passage, audit)
        if route["from"] in entrances:
            reached.add(route["to"])
    for name in needy:
        detail = f"no way that is {problem.passage:g} m wide leads to {name}"
        audit.require("reach", name in reached, detail, name)


def _audit_loads(problem: Problem, routes: list[Record], audit: Audit) -> None:
    """The routes carry all flows, and the arrivals and departures through the right doors."""
    count = len(problem.machines)
    others = -problem.flows.sum(axis=0)
    for route in routes:
        others[problem.stops.index(route["from"]), problem.stops.index(route["to"])] += route[
            "loads"
        ]
    receiving = [count + row for row, door in enumerate(problem.doors) if door.use != "shipping"]
    shipping = [count + row for row, door in enumerate(problem.doors) if door.use != "receiving"]
    arrivals = others[receiving, :count].sum(axis=0)
    departures = others[:count, shipping].sum(axis=1)
    errors = [
        np.abs(arrivals - problem.arrivals.sum(axis=0)).sum(),
        np.abs(departures - problem.departures.sum(axis=0)).sum(),
        abs(np.abs(others).sum() - arrivals.sum() - departures.sum()),
    ]
    total = problem.flows.sum() + problem.arrivals.sum()
    audit.claim(max(errors) <= 1e-9 * total, "the routes do not carry the plant's loads")


def _follow(
    problem: Problem, route: Record, boxes: dict[str, Record], width: float, audit: Audit
) -> float:
    """Test that a route joins its two stops, and has room all the way. Returns its length."""
    path = np.array(route["path"], float)
    what = f"the route from {route['from']} to {route['to']}"
    steps = np.abs(np.diff(path, axis=0))
    audit.claim((steps.min(axis=1) <= SLACK).all(), f"{what} is not parallel to the walls")

    # A load needs its full room only once it has left its machine, or come through its door.
    outside = path
    for name in (route["from"], route["to"]):
        point, way_out = _way_out(problem, name, boxes, outside, width / 2)
        audit.claim(math.dist(path[0], point) <= SLACK, f"{what} does not join them")
        outside = _without_start(outside, way_out)[::-1]
        path = path[::-1]

    names = [*boxes, *(obstacle.name for obstacle in problem.obstacles)]
    rows = [[box[side] for side in SIDES] for box in boxes.values()]
    blocks = np.array(rows + [obstacle[1:] for obstacle in problem.obstacles], float)
    for start, end in pairwise(outside):
        before = blocks[:, :2] - np.maximum(start, end)
        after = np.minimum(start, end) - blocks[:, :2] - blocks[:, 2:]
        gaps = np.maximum(before, after).max(axis=1)
        for block in np.flatnonzero(gaps < width / 2 - SLACK):
            audit.claim(False, f"{what} runs into {names[block]}")
    to_walls = np.minimum(outside, problem.floor - outside)
    audit.claim((to_walls >= width / 2 - SLACK).all(), f"{what} runs into a wall")
    return float(steps.sum())


def _way_out(
    problem: Problem, stop: str, boxes: dict[str, Record], path: np.ndarray, margin: float
) -> tuple[tuple[float, float], float]:
    """Where a stop is, and how far a path from it runs until a load on it is clear of the stop."""
    if stop not in boxes:
        door = problem.doors[problem.stops.index(stop) - len(problem.machines)]
        to_walls = np.minimum((door.x, door.y), np.subtract(problem.floor, (door.x, door.y)))
        return (door.x, door.y), float((margin - to_walls).clip(min=0).sum())
    box = boxes[stop]
    x, y = (box[start] + box[side] / 2 for start, side in AXES)
    leaves_along_y = len(path) > 1 and abs(path[1, 1] - path[0, 1]) > SLACK
    return (x, y), box["width" if leaves_along_y else "length"] / 2 + margin


def _without_start(path: np.ndarray, metres: float) -> np.ndarray:
    """A path without its first so many metres."""
    for index, (start, end) in enumerate(pairwise(path)):
        length = np.abs(end - start).sum()
        if length > metres + SLACK:
            return np.vstack([start + (end - start) * max(metres, 0) / length, path[index + 1 :]])
        metres -= length
    return path[-1:]


def _audit_payback(
    problem: Problem, plan: Record, money: Record, todays_cost: float | None, audit: Audit
) -> None:
    if todays_cost is None:
        has_none = plan["yearly_saving"] is None and plan["payback_years"] is None
        audit.claim(has_none, "a saving is stated, without a floor to compare with")
        return
    saving = todays_cost - money["handling_cost"]
    slack = SCORE_ROUNDING * todays_cost
    audit.value("the yearly saving", plan["yearly_saving"], saving, slack)
    if plan["payback_years"] is not None:
        paid_back = plan["payback_years"] * saving
        audit.value(
            "the payback", paid_back, money["move_cost"], 10 * slack * plan["payback_years"]
        )


def _audit_outlines(problem: Problem, plan: Record, cells: list[Record], audit: Audit) -> None:
    """An outline holds its cell's machines, unless they are fixed, and overlaps no other."""
    movable = {machine.name for machine in problem.machines if not machine.is_fixed}
    members = defaultdict(set, {cell["name"]: set(cell["machines"]) & movable for cell in cells})
    for outline in plan["outlines"]:
        for box in plan["layout"]:
            if box["name"] in members[outline["name"]]:
                excesses = [outline[start] - box[start] for start, _ in AXES]
                excesses += [box[s] + box[side] - outline[s] - outline[side] for s, side in AXES]
                detail = f"{box['name']} is outside {outline['name']}"
                audit.require("cells", max(excesses) <= SLACK, detail)
    for one, other in combinations(plan["outlines"], 2):
        detail = f"{one['name']} overlaps {other['name']}"
        audit.require(
            "cells", gap_between(Rectangle.of(one), Rectangle.of(other)) >= -SLACK, detail
        )


def _audit_scores(problem: Problem, plan: Record, record: Record, audit: Audit) -> None:
    boxes = {box["name"]: box for box in plan["layout"]}

    def distance(one: str, other: str) -> float:
        centres = [[boxes[n][s] + boxes[n][side] / 2 for s, side in AXES] for n in (one, other)]
        return sum(abs(first - second) for first, second in zip(*centres))

    spans = []
    for start, side in AXES:
        far_end = max(box[start] + box[side] for box in boxes.values())
        spans.append(far_end - min(box[start] for box in boxes.values()))
    scores = {
        "cost": plan["handling_cost"] + plan["move_cost"] / problem.payback_years,
        "area": math.prod(spans),
    }
    mates = [pair for cell in record["cells"] for pair in combinations(cell["machines"], 2)]
    if mates:
        scores["cell_spread"] = fmean(distance(*pair) for pair in mates)
    pairs = list(combinations(range(len(boxes)), 2))
    ratings = [record["chart"][one][other] for one, other in pairs]
    distances = [distance(problem.names[one], problem.names[other]) for one, other in pairs]
    if len(set(ratings)) > 1:
        is_spread = max(distances) - min(distances) > 1e-6
        scores["chart_fit"] = (1 - correlation(ratings, distances)) / 2 if is_spread else 0.5
    if problem.apart:
        hazards = [[boxes[problem.names[machine]] for machine in pair] for pair in problem.apart]
        scores["hazard_gap"] = min(gap_between(*map(Rectangle.of, pair)) for pair in hazards)

    audit.claim(set(plan["scores"]) == set(scores), "the criteria are not the plant's")
    for name, score in scores.items():
        audit.value(
            f"the {name}", plan["scores"].get(name), score, SCORE_ROUNDING * (1 + abs(score))
        )
