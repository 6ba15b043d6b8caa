"""Recomputes a plan's feasibility and money, with none of the solvers' code.

The checker follows each route of a plan, and does not test that it is the shortest.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations, pairwise
from statistics import correlation, fmean

import numpy as np

from layoutlab.core.audit import Audit, rejects_missing_keys
from layoutlab.floor.gaps import gap_between
from layoutlab.floor.rectangle import Box, Point, Rectangle, around, largest_difference
from layoutlab.planner.plant.problem import Machine, Problem, Zone
from layoutlab.planner.plant.solution import MachineCell, MachineMove, PlantPlan, Solution, Trip

SLACK = 2e-6  # in metres
SCORE_ROUNDING = 1e-6  # relative

Places = dict[str, Rectangle]  # where each machine stands, by its name


class _Solids:
    """The machines and obstacles of one floor, in arrays, as a large plant has many routes."""

    def __init__(self, problem: Problem, places: Places) -> None:
        self.places = places
        self._names = [*places, *(zone.name for zone in problem.obstacles)]
        rectangles = [*places.values(), *(zone.place for zone in problem.obstacles)]
        self._corners = np.array([one.corner for one in rectangles], float)
        self._far_corners = np.array([one.far_corner for one in rectangles], float)

    def near(self, path: np.ndarray, least_gap: float) -> list[str]:
        """For each straight stretch of a path, the names of those that are too near to it."""
        lows = np.minimum(path[:-1], path[1:])[:, None]
        highs = np.maximum(path[:-1], path[1:])[:, None]
        gaps = np.maximum(lows - self._far_corners, self._corners - highs).max(axis=2)
        return [self._names[solid] for _, solid in np.argwhere(gaps < least_gap)]


@rejects_missing_keys()
def check(problem: Problem, record: Solution) -> dict[str, float]:
    """Check that all candidates are feasible, and that their money and scores are right.

    Args:
        problem: The plant that was planned.
        record: The result as `to_record` gives it.

    Returns:
        The recommended plan's `handling_cost` a year and its one-off `move_cost`, which includes
        installing the new machines.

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
            _audit_order(problem, plan, audit)
            _audit_payback(problem, plan, money, todays_cost, audit)
            _audit_outlines(problem, plan, record["cells"], audit)
            _audit_scores(problem, plan, record, audit)
    audit.close()  # the remaining checks need complete candidates

    ranking = record["decision"]["ranking"]
    audit.each_once("every candidate is ranked once", ranking, list(objectives))
    audit.claim(ranking[:1] == [record["recommended"]], "the recommended plan is not ranked first")
    for plan in record["candidates"]:
        if plan["name"] == record["recommended"]:
            repeats = [record.get(key, value) == value for key, value in plan.items()]
            audit.claim(all(repeats), "the recommended plan differs from that candidate")
            least = min(rival["scores"]["cost"] for rival in record["candidates"])
            is_cheapest = math.isclose(plan["scores"]["cost"], least, rel_tol=SCORE_ROUNDING)
            by_money = record["decision"]["weighting"] == "money"
            audit.claim(is_cheapest or not by_money, "a cheaper candidate is not recommended")
    audit.close()
    return objectives[record["recommended"]]


def price(problem: Problem, plan: PlantPlan, audit: Audit) -> dict[str, float]:
    """Recompute a plan's two costs, and note in the audit each constraint that it breaks.

    Returns an empty dict unless every machine is placed once and every flow has a route.
    """
    places = audit_layout(problem, plan["layout"], plan.get("aisles", []), audit)
    if places is None:
        return {}
    solids = _Solids(problem, places)
    _audit_access(problem, plan, solids, audit)
    routes = plan["routes"]
    audit.require("reach", routes is not None, "some load has no way to go")
    if routes is None:
        return {}
    width = plan["route_width"]
    detail = f"some load finds no way that is {problem.passage:g} m wide"
    audit.require("reach", width >= problem.passage, detail)
    _audit_loads(problem, routes, audit)
    metres = [_follow(problem, route, solids, width, audit) for route in routes]
    travel = math.fsum(route["loads"] * way for route, way in zip(routes, metres))

    # The new machines have no steps on the floor to compare with, or in an earlier release.
    counts_new = "installation_cost" in plan
    new = [machine for machine in problem.machines if machine.corner is None and counts_new]
    moved = [machine for machine in problem.machines if _has_moved(machine, places[machine.name])]
    if "moves" in plan:
        _audit_steps(plan["moves"], moved + new, places, audit)
    money = {
        "handling_cost": problem.cost_per_metre * travel,
        "move_cost": math.fsum(machine.shift_cost for machine in moved + new),
    }
    installing = math.fsum(machine.shift_cost for machine in new)
    values = money | {"travel": travel, "installation_cost": installing}
    for key in ("handling_cost", "move_cost", "installation_cost", "travel"):
        if key in plan:
            audit.value(f"the {key}", plan[key], values[key], SCORE_ROUNDING * values[key])
    return money


def audit_layout(
    problem: Problem, layout: list[Box], reserved: list[Box], audit: Audit
) -> Places | None:
    """Test where the machines stand. Returns their places, if each is placed once.

    The `reserved` aisles must stay clear, unless the plant has aisles of its own.
    """
    names = [box["name"] for box in layout]
    is_complete = audit.each_once("every machine is placed once", names, problem.names)
    places = {box["name"]: Rectangle.of(box) for box in layout if box["name"] in problem.names}
    placed = [index for index, name in enumerate(problem.names) if name in places]
    aisles = problem.aisles or [Zone(aisle["name"], *Rectangle.of(aisle)) for aisle in reserved]
    for index in placed:
        machine = problem.machines[index]
        _audit_machine(problem, machine, places[machine.name], aisles, audit)
    for pair in combinations(placed, 2):
        _audit_pair(problem, pair, places, audit)
    return places if is_complete else None


def _shift(machine: Machine, place: Rectangle) -> float:
    """How far a machine is from its place today. It is 0 for a new one."""
    if machine.corner is None:
        return 0
    return largest_difference(place, (*machine.corner, machine.length, machine.width))


def _has_moved(machine: Machine, place: Rectangle) -> bool:
    return _shift(machine, place) > SLACK / 2


def _audit_steps(
    moves: list[MachineMove], machines: list[Machine], places: Places, audit: Audit
) -> None:
    """Each of these machines has one step, with its price and its two places."""
    names = sorted(move["name"] for move in moves)
    if names != sorted(machine.name for machine in machines):
        audit.claim(False, "the list of moves is wrong")
        return
    step_of = {move["name"]: move for move in moves}
    for machine in machines:
        move = step_of[machine.name]
        place = places[machine.name]
        stated = [*move["from"], *move["to"]]
        right = [*(machine.corner or ()), *place.corner]
        is_right = (
            move["cost"] == machine.shift_cost
            and move.get("new", False) == (machine.corner is None)
            and len(stated) == len(right)
            and math.dist(stated, right) <= SLACK
        )
        audit.claim(is_right, f"the step of {machine.name} in the list of moves is wrong")


def _audit_order(problem: Problem, plan: PlantPlan, audit: Audit) -> None:
    """Play the steps through. Each machine's new place must be free when its step comes."""
    in_old_place = {
        machine.name: Rectangle(*machine.corner, machine.length, machine.width)
        for machine in problem.machines
        if machine.corner is not None
    }
    places = {box["name"]: Rectangle.of(box) for box in plan["layout"]}
    for move in plan["moves"]:
        name = move["name"]
        for leaver in (name, *move["set_aside"]):
            in_old_place.pop(leaver, None)
        for other, old_place in in_old_place.items():
            is_free = gap_between(places[name], old_place) >= -SLACK
            audit.claim(is_free, f"{other} is still in the way at the step of {name}")


def _audit_machine(
    problem: Problem, machine: Machine, place: Rectangle, aisles: Sequence[Zone], audit: Audit
) -> None:
    """A machine has its size, stays if it is fixed, and covers nothing that must stay free."""
    name = machine.name
    size_error = largest_difference(sorted(place.size), sorted([machine.length, machine.width]))
    audit.limit("size", size_error, SLACK, f"{name} has the wrong size", name)
    if machine.is_fixed:
        audit.limit("fixed place", _shift(machine, place), SLACK / 2, f"{name} has moved", name)
    for excess in place.overhangs(Rectangle(0, 0, *problem.floor)):
        audit.limit("walls", excess, SLACK, f"{name} is {excess:.4g} m past the wall", name)

    kept_free = (("obstacle", problem.obstacles), ("aisle", aisles), ("door", problem.doors))
    for rule, zones in kept_free:
        for zone in zones:
            overlap = -gap_between(place, zone.place)
            audit.limit(rule, overlap, SLACK, f"{name} stands on {zone.name}", name)


def _audit_pair(problem: Problem, pair: tuple[int, int], places: Places, audit: Audit) -> None:
    """Two machines do not overlap. They keep their gap too, unless both are fixed."""
    names = [problem.machines[machine].name for machine in pair]
    gap = gap_between(places[names[0]], places[names[1]])
    is_clear = audit.limit("overlap", -gap, SLACK, " overlaps ".join(names), *names)
    if not is_clear or all(problem.machines[machine].is_fixed for machine in pair):
        return
    least_gap = max(problem.clearance, problem.apart.get(pair, 0))
    rule = "apart" if least_gap > problem.clearance else "clearance"
    detail = f"{' and '.join(names)} are {max(gap, 0):.6g} m apart, and need {least_gap:g} m"
    audit.limit(rule, least_gap - gap, SLACK, detail, *names)


def _audit_access(problem: Problem, plan: PlantPlan, solids: _Solids, audit: Audit) -> None:
    """A load can get from a door to every machine. Without doors, it starts at the first one."""
    needy = [name for name, needs in zip(problem.names, problem.needs_access) if needs]
    entrances = [door.name for door in problem.doors] or needy[:1]
    reached = set(entrances)
    for route in plan["access"]:
        _follow(problem, route, solids, problem.passage, audit)
        if route["from"] in entrances:
            reached.add(route["to"])
    for name in needy:
        detail = f"no way that is {problem.passage:g} m wide leads to {name}"
        audit.require("reach", name in reached, detail, name)


def _audit_loads(problem: Problem, routes: list[Trip], audit: Audit) -> None:
    """The routes carry all flows, and the arrivals and departures through the right doors."""
    count = len(problem.machines)
    others = -problem.flows.sum(axis=0, dtype=float)
    for route in routes:
        source = problem.stops.index(route["from"])
        target = problem.stops.index(route["to"])
        others[source, target] += route["loads"]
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


def _follow(problem: Problem, route: Trip, solids: _Solids, width: float, audit: Audit) -> float:
    """Test that a route joins its two stops, and has room all the way. Returns its length."""
    path = np.array(route["path"], float)
    what = f"the route from {route['from']} to {route['to']}"
    steps = np.abs(np.diff(path, axis=0))
    audit.claim((steps.min(axis=1) <= SLACK).all(), f"{what} is not parallel to the walls")

    # A load needs its full room only once it has left its machine, or come through its door.
    outside = path
    for name in (route["from"], route["to"]):
        point, way_out = _way_out(problem, name, solids.places, outside, width / 2)
        audit.claim(math.dist(path[0], point) <= SLACK, f"{what} does not join them")
        outside = _without_start(outside, way_out)[::-1]
        path = path[::-1]

    for name in solids.near(outside, width / 2 - SLACK):
        audit.claim(False, f"{what} runs into {name}")
    to_walls = np.minimum(outside, problem.floor - outside)
    audit.claim((to_walls >= width / 2 - SLACK).all(), f"{what} runs into a wall")
    return float(steps.sum())


def _way_out(
    problem: Problem, stop: str, places: Places, path: np.ndarray, margin: float
) -> tuple[Point, float]:
    """Where a stop is, and how far a path from it runs until a load on it is clear of the stop."""
    if stop not in places:
        point = problem.doors[problem.stops.index(stop) - len(problem.machines)].place.corner
        to_walls = np.minimum(point, np.subtract(problem.floor, point))
        return point, float((margin - to_walls).clip(min=0).sum())
    place = places[stop]
    leaves_along_y = len(path) > 1 and abs(path[1, 1] - path[0, 1]) > SLACK
    return place.centre, (place.width if leaves_along_y else place.length) / 2 + margin


def _without_start(path: np.ndarray, metres: float) -> np.ndarray:
    """A path without its first so many metres."""
    for index, (start, end) in enumerate(pairwise(path)):
        length = np.abs(end - start).sum()
        if length > metres + SLACK:
            return np.vstack([start + (end - start) * max(metres, 0) / length, path[index + 1 :]])
        metres -= length
    return path[-1:]


def _audit_payback(
    problem: Problem,
    plan: PlantPlan,
    money: dict[str, float],
    todays_cost: float | None,
    audit: Audit,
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
        moving = money["move_cost"] - plan.get("installation_cost", 0)
        audit.value("the payback", paid_back, moving, 10 * slack * plan["payback_years"])


def _audit_outlines(
    problem: Problem, plan: PlantPlan, cells: list[MachineCell], audit: Audit
) -> None:
    """An outline holds its cell's machines, unless they are fixed, and overlaps no other."""
    movable = {machine.name for machine in problem.machines if not machine.is_fixed}
    members = defaultdict(set, {cell["name"]: set(cell["machines"]) & movable for cell in cells})
    for outline in plan["outlines"]:
        for box in plan["layout"]:
            if box["name"] in members[outline["name"]]:
                excesses = Rectangle.of(box).overhangs(Rectangle.of(outline))
                detail = f"{box['name']} is outside {outline['name']}"
                audit.require("cells", max(excesses) <= SLACK, detail)
    for one, other in combinations(plan["outlines"], 2):
        detail = f"{one['name']} overlaps {other['name']}"
        gap = gap_between(Rectangle.of(one), Rectangle.of(other))
        audit.require("cells", gap >= -SLACK, detail)


def _audit_scores(problem: Problem, plan: PlantPlan, record: Solution, audit: Audit) -> None:
    places = {box["name"]: Rectangle.of(box) for box in plan["layout"]}
    scores = {
        "cost": plan["handling_cost"] + plan["move_cost"] / problem.payback_years,
        "area": around(places.values()).area,
    }
    mates = [pair for cell in record["cells"] for pair in combinations(cell["machines"], 2)]
    if mates:
        scores["cell_spread"] = fmean(
            places[one].distance_to(places[other]) for one, other in mates
        )
    in_order = [places[name] for name in problem.names]
    pairs = list(combinations(range(len(places)), 2))
    ratings = [record["chart"][one][other] for one, other in pairs]
    distances = [in_order[one].distance_to(in_order[other]) for one, other in pairs]
    if len(set(ratings)) > 1:
        is_spread = max(distances) - min(distances) > 1e-6
        scores["chart_fit"] = (1 - correlation(ratings, distances)) / 2 if is_spread else 0.5
    if problem.apart:
        gaps = [gap_between(in_order[one], in_order[other]) for one, other in problem.apart]
        scores["hazard_gap"] = min(gaps)

    audit.claim(set(plan["scores"]) == set(scores), "the criteria are not the plant's")
    for name, score in scores.items():
        audit.value(
            f"the {name}", plan["scores"].get(name), score, SCORE_ROUNDING * (1 + abs(score))
        )
