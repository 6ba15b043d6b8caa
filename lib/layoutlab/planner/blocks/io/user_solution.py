"""Reads, prices and draws a user's own block layout, for `layoutlab check`.

This module follows `UserSolutions` in `api/protocols.py`.
"""

from typing import Any

from layoutlab.core.audit import Audit
from layoutlab.core.errors import InputError
from layoutlab.core.files import Record
from layoutlab.core.phrases import listed
from layoutlab.planner.blocks.checker import price
from layoutlab.planner.blocks.io.records import BOX_KEYS, to_measures, without_noise
from layoutlab.planner.blocks.problem import Problem
from layoutlab.planner.tables import Book
from layoutlab.planner.tables.notes import Notes

TABLE = "layout"

# The keys and types of a layout in JSON. A question mark means that the key is optional.
BOX = {"name": str, "x": float, "y": float, "length?": float, "width?": float}
SHAPE = {"layout": [BOX], "cost?": float, "adjacency?": float, "shape?": float}


def from_book(problem: Problem, book: Book) -> Record:
    """The layout in a user's table, which gives each department's corner and one or both sides."""
    table = book.table(TABLE, ["name", "x", "y"], ["length", "width"])
    return {"layout": table.records(problem.names, ["x", "y"], ["length", "width"])}


def assess(problem: Problem, record: Record, audit: Audit, notes: Notes) -> tuple[Record, Record]:
    """Complete a user's layout and price it. Broken constraints go into the audit.

    The user may leave out fixed departments, and one side of any other. `notes` then says so.
    Returns the completed solution, and its scores.
    """
    layout = [_with_both_sides(problem, box) for box in record["layout"]]
    completed = [box["name"] for box, given in zip(layout, record["layout"]) if box != given]
    if completed:
        notes.defaults.append(f"the missing side of {listed(completed)}, from the area")

    present = {box["name"] for box in layout}
    absent = []
    for department in problem.departments:
        if department.fixed and department.name not in present:
            absent.append(department.name)
            layout.append({"name": department.name} | dict(zip(BOX_KEYS, department.fixed)))
    if absent:
        notes.defaults.append(f"the fixed places of {listed(absent)}")

    scores = price(problem, record | {"layout": layout}, audit)
    scores = {name: without_noise(score) for name, score in scores.items()}
    return {"layout": layout} | scores, scores


def _with_both_sides(problem: Problem, box: Record) -> Record:
    if box["name"] not in problem.names or ("length" in box and "width" in box):
        return box
    department = problem.departments[problem.names.index(box["name"])]
    for given, missing in (("length", "width"), ("width", "length")):
        if given in box:
            return box | {missing: department.area / box[given] if box[given] else 0}
    if department.fixed is None:
        raise InputError(f"the layout gives {department.name} neither a length nor a width")
    return box | {"length": department.fixed[2], "width": department.fixed[3]}


def rival(given: Record, best: Record) -> tuple[Record, Record]:
    """Our layout to compare with the user's, and its scores. It is always our best one."""
    scores = to_measures(best)
    return {"layout": best["layout"]} | scores, scores


def plot(problem: Problem, record: Record, title: str, ax: Any) -> None:
    """Draw a completed layout as a floor plan."""
    from layoutlab.planner.blocks.plots import plot_layout  # matplotlib is slow to import

    plot_layout(problem, record, title, ax)
