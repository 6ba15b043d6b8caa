"""Reads, prices and draws a user's own layout of a plant, for `layoutlab check`.

This module follows `UserSolutions` in planner/api/protocols.py.
"""

import math
from typing import Any, NotRequired, TypedDict, cast

import numpy as np

from layoutlab.core.audit import Audit
from layoutlab.core.phrases import listed
from layoutlab.floor.rectangle import Box, GivenBox, Rectangle
from layoutlab.planner.plant.checker import audit_layout, price
from layoutlab.planner.plant.io.records import plan_record
from layoutlab.planner.plant.problem import FloorPlan, Problem
from layoutlab.planner.plant.solution import PlantPlan, Solution
from layoutlab.planner.plant.solvers.routes import find_routes
from layoutlab.planner.tables import Book
from layoutlab.planner.tables.layout_table import has_both_sides, read_layout
from layoutlab.planner.tables.notes import Notes

TABLE = "layout"


class GivenSolution(TypedDict):
    """A user's layout, and any costs that it states."""

    layout: list[GivenBox]
    handling_cost: NotRequired[float]
    move_cost: NotRequired[float]
    installation_cost: NotRequired[float]


def from_book(problem: Problem, book: Book) -> GivenSolution:
    """The layout in a user's table, which gives machines' names and lower-left corners."""
    sizes = {machine.name: (machine.length, machine.width) for machine in problem.machines}
    return {"layout": read_layout(book, TABLE, sizes)}


def assess(
    problem: Problem, record: GivenSolution, audit: Audit, notes: Notes
) -> tuple[PlantPlan | dict[str, list[Box]], dict[str, float]]:
    """Complete a user's layout, find its routes and price it. Violations go into the audit.

    A machine that the user leaves out stays where it stands today, and `notes` says so. Only the
    user's own aisles must stay clear. Returns the completed plan and its two costs, or the bare
    layout and no costs unless every machine is placed once.
    """
    boxes = completed_boxes(problem, record["layout"], notes)
    if sorted(box["name"] for box in boxes) != sorted(problem.names):
        audit_layout(problem, boxes, [], audit)
        return {"layout": boxes}, {}

    place_of = {box["name"]: Rectangle.of(box) for box in boxes}
    layout = np.array([place_of[name] for name in problem.names], float)
    routes = find_routes(problem, layout, problem.aisles)
    plan = plan_record(problem, FloorPlan("given", "", layout, problem.aisles, routes))
    stated = _with_installing(record, plan, notes)
    is_priced = price(problem, {**plan, **stated, "layout": plan["layout"]}, audit)
    return plan, _costs(plan) if is_priced else {}


def _with_installing(record: GivenSolution, plan: PlantPlan, notes: Notes) -> GivenSolution:
    """The record, with the new machines' price added if it states that of the moves alone.

    The results of an earlier release do so.
    """
    installing = plan["installation_cost"]
    if not installing or "move_cost" not in record or "installation_cost" in record:
        return record
    if not math.isclose(record["move_cost"] + installing, plan["move_cost"]):
        return record
    notes.defaults.append(
        f"{installing:,.10g} more than its move_cost, to install the new machines"
    )
    return {**record, "move_cost": plan["move_cost"]}


def _costs(plan: PlantPlan) -> dict[str, float]:
    return {"handling_cost": plan["handling_cost"], "move_cost": plan["move_cost"]}


def completed_boxes(problem: Problem, given: list[GivenBox], notes: Notes) -> list[Box]:
    machines = dict(zip(problem.names, problem.machines))
    boxes = []
    for box in given:
        machine = machines.get(box["name"])
        sides = {"length": machine.length, "width": machine.width} if machine else {}
        boxes.append(cast(Box, {**sides, **box}))  # of an unknown machine, only the name is read
    if without_sizes := [box["name"] for box in given if not has_both_sides(box)]:
        notes.defaults.append(f"the plant's sizes, not turned, for {listed(without_sizes)}")

    present = {box["name"] for box in given}
    absent = [one for one in problem.machines if one.corner and one.name not in present]
    for machine, row in zip(problem.machines, problem.today.tolist()):
        if machine in absent:
            boxes.append(Rectangle(*row).named(machine.name))
    if absent:
        notes.defaults.append(f"today's places for {listed(one.name for one in absent)}")
    return boxes


def rival(given: object, best: Solution) -> tuple[PlantPlan, dict[str, float]]:
    """Our plan to compare with the user's, and its costs. It is always the recommended one."""
    plan = best["candidates"][0]
    return plan, _costs(plan)


def plot(problem: Problem, record: PlantPlan, title: str, ax: Any) -> None:
    """Draw a completed plan, with its routes."""
    from layoutlab.planner.plant.plots import plot_plan  # matplotlib is slow to import

    plot_plan(problem, record, title, ax=ax)
