"""A plant's plans as a record (a dict that can be saved as JSON)."""

from collections.abc import Iterable

import numpy as np

from layoutlab.core.audit import Audit
from layoutlab.core.units import tidy
from layoutlab.floor.rectangle import Box, Rectangle
from layoutlab.planner.plant.checker import price
from layoutlab.planner.plant.io.assumptions import assumptions
from layoutlab.planner.plant.io.moves import steps_to
from layoutlab.planner.plant.problem import SAME_PLACE, FloorPlan, LoadRoute, Problem, Result
from layoutlab.planner.plant.solution import (
    MachineCell,
    MachineMove,
    PlantPlan,
    Solution,
    Trip,
    relocations,
)
from layoutlab.planner.plant.solvers.decision import choose
from layoutlab.planner.plant.solvers.geometry import is_fixed, outline_of
from layoutlab.planner.plant.solvers.measures import (
    criteria_of,
    installation_cost_of,
    move_cost_of,
    travel_of,
)

DECIMALS = 8  # of a length in metres
DIGITS = 10  # the significant digits of a cost or a score


def to_record(problem: Problem, result: Result) -> Solution:
    """Rank the candidates, and convert everything to plain values.

    Args:
        problem: The plant that was planned.
        result: What `solve` returned.

    Returns:
        A dict with the `recommended` candidate's `layout`, its `handling_cost` a year, its `moves`
        and their `move_cost`, its `yearly_saving` and its `payback_years`. `candidates` has the
        same for every candidate, best first, and `today` for today's floor. `Solution` in
        planner/plant/solution.py explains all keys.
    """
    today = _baseline(problem, result.today) if result.today else None
    plans = {}
    for floor in result.candidates:
        plan = plans[floor.name] = plan_record(problem, floor)
        plan["yearly_saving"], plan["payback_years"] = _against_today(problem, plan, today)
        plan["outlines"] = _outlines(problem, floor, result.cell_of)
        scores = criteria_of(problem, floor, result.cell_of, result.chart)
        plan["scores"] = {name: _number(score) for name, score in scores.items()}
    to_compare = {name: _without_installing(problem, plan) for name, plan in plans.items()}
    decision = choose(to_compare, problem.weights)
    best = plans[decision["ranking"][0]]

    names = np.array(problem.names)
    cells: list[MachineCell] = [
        {"name": f"cell {cell + 1}", "machines": names[result.cell_of == cell].tolist()}
        for cell in range(result.cell_of.max() + 1)
    ]
    saving = result.seasonal_saving
    return {
        "recommended": best["name"],
        "layout": best["layout"],
        "handling_cost": best["handling_cost"],
        "moves": best["moves"],
        "move_cost": best["move_cost"],
        "installation_cost": best["installation_cost"],
        "yearly_saving": best["yearly_saving"],
        "payback_years": best["payback_years"],
        "candidates": [plans[name] for name in decision["ranking"]],
        "left_out": [{"name": name, "reason": reason} for name, reason in result.left_out.items()],
        "today": today,
        "why_no_today": result.why_no_today,
        "decision": decision,
        "cells": cells,
        "chart": result.chart.tolist(),
        "seasonal_saving": None if saving is None else _number(saving),
        "spread_over_years": tidy(problem.payback_years),
        "fixed": names[is_fixed(problem)].tolist(),
        "new": names[np.isnan(problem.today[:, 0])].tolist(),
        "assumptions": assumptions(problem, best),
    }


def _number(value: float) -> float:
    return tidy(float(f"{value:.{DIGITS}g}"))


def _metres(value: float) -> float:
    return tidy(round(float(value), DECIMALS))


def _box(name: str, sides: Iterable[float]) -> Box:
    return Rectangle(*map(_metres, sides)).named(name)


def plan_record(problem: Problem, floor: FloorPlan) -> PlantPlan:
    """One floor with its routes, its moves and its two costs."""

    def route_record(route: LoadRoute) -> Trip:
        return {
            "from": problem.stops[route.source],
            "to": problem.stops[route.target],
            "loads": float(route.loads),
            "path": [[_metres(x), _metres(y)] for x, y in route.path],
        }

    trips = floor.routes.trips
    travel = travel_of(floor.routes)
    return {
        "name": floor.name,
        "description": floor.description,
        "layout": [_box(name, row) for name, row in zip(problem.names, floor.layout)],
        "handling_cost": _number(problem.cost_per_metre * travel),
        "travel": _number(travel),
        "moves": _moves(problem, floor.layout),
        "move_cost": _number(move_cost_of(problem, floor.layout)),
        "installation_cost": _number(installation_cost_of(problem)),
        "aisles": [_box(aisle.name, aisle.place) for aisle in floor.aisles],
        "route_width": floor.routes.width,
        "routes": None if trips is None else [route_record(route) for route in trips],
        "access": [route_record(route) for route in floor.routes.access],
    }


def _baseline(problem: Problem, floor: FloorPlan) -> PlantPlan:
    """The floor to compare with. It is no plan to carry out, so it has no steps and no price."""
    today = plan_record(problem, floor)
    today["moves"] = []
    today["move_cost"] = 0
    del today["installation_cost"]
    audit = Audit()
    price(problem, today, audit)
    today["violations"] = [f"{rule}: {detail}" for rule, detail in audit.violations]
    return today


def _moves(problem: Problem, layout: np.ndarray) -> list[MachineMove]:
    moves: list[MachineMove] = []
    for index, set_aside in steps_to(problem, layout):
        machine = problem.machines[index]
        moves.append(
            {
                "name": machine.name,
                "cost": machine.shift_cost,
                "new": machine.corner is None,
                "from": [_metres(value) for value in machine.corner or ()],
                "to": [_metres(value) for value in layout[index, :2]],
                "turned": bool(abs(layout[index, 2] - machine.length) > SAME_PLACE),
                "set_aside": [problem.names[other] for other in set_aside],
            }
        )
    return moves


def _against_today(
    problem: Problem, plan: PlantPlan, today: PlantPlan | None
) -> tuple[float | None, float | None]:
    """The yearly saving, and the years until it has paid for the moves.

    The floor that we compare with has the new machines too, so their price is no part of this.
    """
    if today is None:
        return None, None
    saving = _number(today["handling_cost"] - plan["handling_cost"])
    pays_back = saving > 0 and problem.has_prices
    extra_cost = plan["move_cost"] - plan["installation_cost"]
    return saving, _number(extra_cost / saving) if pays_back else None


def _without_installing(problem: Problem, plan: PlantPlan) -> dict[str, float]:
    """The scores to rank by. A price that every plan pays would make their costs look alike."""
    cost = plan["scores"]["cost"] - plan["installation_cost"] / problem.payback_years
    return plan["scores"] | {"cost": _number(cost)}


def _outlines(problem: Problem, floor: FloorPlan, cell_of: np.ndarray) -> list[Box]:
    outlines = []
    for cell in range(cell_of.max() + 1 if floor.keeps_cells else 0):
        members = floor.layout[(cell_of == cell) & ~is_fixed(problem)]
        if len(members):
            outlines.append(_box(f"cell {cell + 1}", outline_of(members)))
    return outlines


def to_measures(record: Solution) -> dict[str, float | str | None]:
    """Pick the values that stand for a plan in a row of a sweep.

    Args:
        record: The result, as `to_record` gives it.

    Returns:
        The `recommended` candidate's name, its money, and under `moves` the number of machines
        that leave their places.
    """
    return {
        "recommended": record["recommended"],
        "handling_cost": record["handling_cost"],
        "move_cost": record["move_cost"],
        "yearly_saving": record["yearly_saving"],
        "payback_years": record["payback_years"],
        "moves": len(relocations(record)),
    }
