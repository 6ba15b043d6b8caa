"""A plant's plans as a record (a dict that can be saved as JSON), and as tables."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from layoutlab.core.audit import Audit
from layoutlab.core.units import tidy
from layoutlab.floor.rectangle import Box, Rectangle
from layoutlab.planner.plant.checker import price
from layoutlab.planner.plant.io.sentences import CRITERION_NAMES, assumptions
from layoutlab.planner.plant.problem import SAME_PLACE, FloorPlan, LoadRoute, Problem, Result
from layoutlab.planner.plant.solution import (
    MachineCell,
    MachineMove,
    PlantPlan,
    Solution,
    Trip,
)
from layoutlab.planner.plant.solvers.decision import choose
from layoutlab.planner.plant.solvers.geometry import gaps_between, has_moved, is_fixed, outline_of
from layoutlab.planner.plant.solvers.measures import criteria_of, move_cost_of, travel_of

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
    today = None
    if result.today:
        today = plan_record(problem, result.today)
        audit = Audit()
        price(problem, today, audit)
        today["violations"] = [f"{rule}: {detail}" for rule, detail in audit.violations]

    plans = {}
    for floor in result.candidates:
        plan = plans[floor.name] = plan_record(problem, floor)
        plan["yearly_saving"], plan["payback_years"] = _against_today(problem, plan, today)
        plan["outlines"] = _outlines(problem, floor, result.cell_of)
        scores = criteria_of(problem, floor, result.cell_of, result.chart)
        plan["scores"] = {name: _number(score) for name, score in scores.items()}
    decision = choose({name: plan["scores"] for name, plan in plans.items()}, problem.weights)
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
        "yearly_saving": best["yearly_saving"],
        "payback_years": best["payback_years"],
        "candidates": [plans[name] for name in decision["ranking"]],
        "left_out": [{"name": name, "reason": reason} for name, reason in result.left_out.items()],
        "today": today,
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
        "aisles": [_box(aisle.name, aisle.place) for aisle in floor.aisles],
        "route_width": floor.routes.width,
        "routes": None if trips is None else [route_record(route) for route in trips],
        "access": [route_record(route) for route in floor.routes.access],
    }


def _moves(problem: Problem, layout: np.ndarray) -> list[MachineMove]:
    """The machines that move, in an order in which as few as possible have to wait for room."""
    today = problem.today
    takes_place_of = gaps_between(layout, today) < -SAME_PLACE
    np.fill_diagonal(takes_place_of, False)
    waiting = np.flatnonzero(has_moved(problem, layout)).tolist()
    parked: set[int] = set()
    moves: list[MachineMove] = []
    while waiting:
        # Where machines take each other's places in a circle, one must be set aside for a while.
        standing = [machine for machine in waiting if machine not in parked]
        machine = min(waiting, key=lambda one: takes_place_of[one, standing].sum())
        set_aside = [other for other in standing if takes_place_of[machine, other]]
        parked.update(set_aside)
        waiting.remove(machine)
        moves.append(
            {
                "name": problem.names[machine],
                "cost": problem.machines[machine].shift_cost,
                "from": [_metres(value) for value in today[machine, :2]],
                "to": [_metres(value) for value in layout[machine, :2]],
                "turned": bool(abs(layout[machine, 2] - today[machine, 2]) > SAME_PLACE),
                "set_aside": [problem.names[other] for other in set_aside],
            }
        )
    return moves


def _against_today(
    problem: Problem, plan: PlantPlan, today: PlantPlan | None
) -> tuple[float | None, float | None]:
    """The yearly saving, and the years until it has paid for the moves."""
    if today is None:
        return None, None
    saving = _number(today["handling_cost"] - plan["handling_cost"])
    pays_back = saving > 0 and problem.has_prices
    return saving, _number(plan["move_cost"] / saving) if pays_back else None


def _outlines(problem: Problem, floor: FloorPlan, cell_of: np.ndarray) -> list[Box]:
    outlines = []
    for cell in range(cell_of.max() + 1 if floor.keeps_cells else 0):
        members = floor.layout[(cell_of == cell) & ~is_fixed(problem)]
        if len(members):
            outlines.append(_box(f"cell {cell + 1}", outline_of(members)))
    return outlines


def to_tables(record: Solution) -> dict[str, pd.DataFrame]:
    """Show the plans as tables.

    Args:
        record: The result, as `to_record` gives it.

    Returns:
        `candidates`, with the money and the scores of each; `moves`, the recommended plan's moves
        in order; `layout`, its coordinates; and `candidate_layouts`, those of all candidates.
    """
    all_boxes = []
    for plan in record["candidates"]:
        all_boxes += [{"candidate": plan["name"], **box} for box in plan["layout"]]
    return {
        "candidates": _candidate_table(record),
        "moves": _move_table(record),
        "layout": _layout_table(record),
        "candidate_layouts": pd.DataFrame(all_boxes),
    }


def _candidate_table(record: Solution) -> pd.DataFrame:
    rows = []
    for plan in record["candidates"]:
        row: dict[str, float | str | None] = {
            "candidate": plan["name"],
            "handling a year": _money(plan["handling_cost"]),
        }
        if plan["yearly_saving"] is not None:
            row["saving a year"] = _money(plan["yearly_saving"])
        if len(record["fixed"]) + len(record["new"]) < len(plan["layout"]):
            row["moves"] = len(plan["moves"])
            row["cost of moves"] = _money(plan["move_cost"])
        if any(rival["payback_years"] is not None for rival in record["candidates"]):
            row["payback, years"] = plan["payback_years"] and round(plan["payback_years"], 2)
        for name, score in plan["scores"].items():
            row[CRITERION_NAMES[name]] = _money(score) if name == "cost" else round(score, 2)
        rows.append(row)
    return pd.DataFrame(rows)


def _money(amount: float) -> float:
    """Whole units of money, unless the amount is so small that its decimals matter."""
    return round(amount) if abs(amount) >= 100 or amount == 0 else round(amount, 2)


def _move_table(record: Solution) -> pd.DataFrame:
    columns = [
        "step",
        "name",
        "from x",
        "from y",
        "to x",
        "to y",
        "turned",
        "cost",
        "set aside first",
    ]
    rows = []
    for step, move in enumerate(record["moves"], start=1):
        turned = "yes" if move["turned"] else "no"
        place = [*move["from"], *move["to"], turned]
        rows.append([step, move["name"], *place, move["cost"], ", ".join(move["set_aside"])])
    return pd.DataFrame(rows, columns=columns)


def _layout_table(record: Solution) -> pd.DataFrame:
    statuses = dict.fromkeys([move["name"] for move in record["moves"]], "moves")
    statuses |= dict.fromkeys(record["fixed"], "fixed") | dict.fromkeys(record["new"], "new")
    cell_of = {name: cell["name"] for cell in record["cells"] for name in cell["machines"]}
    table = pd.DataFrame(record["layout"])
    table.insert(0, "no.", range(1, len(table) + 1))
    table["status"] = [statuses.get(name, "stays") for name in table["name"]]
    if cell_of:
        table["cell"] = [cell_of.get(name, "") for name in table["name"]]
    return table


def to_measures(record: Solution) -> dict[str, float | str | None]:
    """Pick the values that stand for a plan in a row of a sweep.

    Args:
        record: The result, as `to_record` gives it.

    Returns:
        The `recommended` candidate's name, its money and its number of `moves`.
    """
    return {
        "recommended": record["recommended"],
        "handling_cost": record["handling_cost"],
        "move_cost": record["move_cost"],
        "yearly_saving": record["yearly_saving"],
        "payback_years": record["payback_years"],
        "moves": len(record["moves"]),
    }
