"""Reads, prices and draws a user's own layout of a plant, for `layoutlab check`.

This module follows `UserSolutions` in `api/protocols.py`.
"""

from typing import Any

import numpy as np

from layoutlab.core.audit import Audit
from layoutlab.core.files import Record
from layoutlab.core.phrases import listed
from layoutlab.planner.plant.checker import SIDES, price
from layoutlab.planner.plant.io.records import plan_record
from layoutlab.planner.plant.problem import FloorPlan, Problem
from layoutlab.planner.plant.solvers.routes import find_routes
from layoutlab.planner.tables import Book
from layoutlab.planner.tables.layout_table import read_layout
from layoutlab.planner.tables.notes import Notes

TABLE = "layout"

# The keys and types of a layout in JSON. A question mark means that the key is optional.
BOX = {"name": str, "x": float, "y": float, "length?": float, "width?": float}
SHAPE = {"layout": [BOX], "handling_cost?": float, "move_cost?": float}
OBJECTIVES = ("handling_cost", "move_cost")


def from_book(problem: Problem, book: Book) -> Record:
    """The layout in a user's table, which gives machines' names and lower-left corners."""
    sizes = {machine.name: (machine.length, machine.width) for machine in problem.machines}
    return {"layout": read_layout(book, TABLE, sizes)}


def assess(problem: Problem, record: Record, audit: Audit, notes: Notes) -> tuple[Record, Record]:
    """Complete a user's layout, find its routes and price it. Violations go into the audit.

    A machine that the user leaves out stays where it stands today, and `notes` says so. Only the
    user's own aisles must stay clear. Returns the completed plan, and its two costs.
    """
    boxes = _completed(problem, record["layout"], notes)
    by_name = {box["name"]: box for box in boxes}
    plan: Record = {"layout": boxes}
    if sorted(box["name"] for box in boxes) == sorted(problem.names):
        layout = np.array(
            [[by_name[name][side] for side in SIDES] for name in problem.names], float
        )
        routes = find_routes(problem, layout, problem.aisles)
        plan = plan_record(problem, FloorPlan("given", "", layout, problem.aisles, routes))

    stated = {name: record.get(name) for name in OBJECTIVES}
    is_priced = price(problem, plan | stated, audit)
    return plan, {name: plan[name] for name in OBJECTIVES if is_priced}


def _completed(problem: Problem, given: list[Record], notes: Notes) -> list[Record]:
    machines = dict(zip(problem.names, problem.machines))
    boxes = []
    for box in given:
        machine = machines.get(box["name"])
        sides = {"length": machine.length, "width": machine.width} if machine else {}
        boxes.append(sides | box)
    if without_sizes := [box["name"] for box in given if len(box) < len(BOX)]:
        notes.defaults.append(f"the plant's sizes, not turned, for {listed(without_sizes)}")

    present = {box["name"] for box in given}
    absent = [one for one in problem.machines if one.corner and one.name not in present]
    for machine, row in zip(problem.machines, problem.today.tolist()):
        if machine in absent:
            boxes.append({"name": machine.name} | dict(zip(SIDES, row)))
    if absent:
        notes.defaults.append(f"today's places for {listed(one.name for one in absent)}")
    return boxes


def rival(given: Record, best: Record) -> tuple[Record, Record]:
    """Our plan to compare with the user's, and its costs. It is always the recommended one."""
    plan = best["candidates"][0]
    return plan, {name: plan[name] for name in OBJECTIVES}


def plot(problem: Problem, record: Record, title: str, ax: Any) -> None:
    """Draw a completed plan, with its routes."""
    from layoutlab.planner.plant.plots import plot_plan  # matplotlib is slow to import

    plot_plan(problem, record, title, ax=ax)
