"""Reads, prices and draws a user's own workshop layout, for `layoutlab check`.

This module follows `UserSolutions` in `api/protocols.py`.
"""

from typing import Any

from layoutlab.core.audit import Audit
from layoutlab.core.files import Record
from layoutlab.core.phrases import listed
from layoutlab.core.units import tidy
from layoutlab.papers.workshop.checker import price
from layoutlab.papers.workshop.problem import Problem
from layoutlab.planner.tables import Book
from layoutlab.planner.tables.layout_table import read_layout
from layoutlab.planner.tables.notes import Notes

TABLE = "layout"

# The keys and types of a layout in JSON. A question mark means that the key is optional.
BOX = {"name": str, "x": float, "y": float, "length?": float, "width?": float}
SHAPE = {"layout": [BOX], "cost?": float}


def from_book(problem: Problem, book: Book) -> Record:
    """The layout in a user's table, which gives each item's name and lower-left corner."""
    sizes = {item.name: (item.length, item.width) for item in problem.items}
    return {"layout": read_layout(book, TABLE, sizes)}


def assess(problem: Problem, record: Record, audit: Audit, notes: Notes) -> tuple[Record, Record]:
    """Complete a user's layout and price it. Broken constraints go into the audit.

    The user may leave out sizes and fixed facilities. They are then taken from the problem, and
    `notes` says so. Returns the completed solution, and its objectives.
    """
    given_boxes = record["layout"]
    without_sizes = [box["name"] for box in given_boxes if len(box) < len(BOX)]
    if without_sizes:
        notes.defaults.append(f"the problem's sizes, not turned, for {listed(without_sizes)}")
    fixed_boxes = _missing_fixed_boxes(problem, given_boxes)
    if fixed_boxes:
        names = [box["name"] for box in fixed_boxes]
        notes.defaults.append(f"the fixed places of {listed(names)}")

    layout = _with_sizes(problem, given_boxes + fixed_boxes)
    objectives = price(problem, record | {"layout": layout}, audit)
    objectives = {name: tidy(value) for name, value in objectives.items()}
    return {"layout": layout} | objectives, objectives


def _missing_fixed_boxes(problem: Problem, boxes: list[Record]) -> list[Record]:
    """The name and corner of each fixed facility that is not among the boxes."""
    present = {box["name"] for box in boxes}
    missing = []
    for item in problem.items:
        if item.corner and item.name not in present:
            x, y = item.corner
            missing.append({"name": item.name, "x": x, "y": y})
    return missing


def _with_sizes(problem: Problem, boxes: list[Record]) -> list[Record]:
    """Copies of the boxes, with the problem's length and width where they lack their own."""
    items = {item.name: item for item in problem.items}
    copies = [dict(box) for box in boxes]
    for box in copies:
        item = items.get(box["name"])
        if item:
            box.setdefault("length", item.length)
            box.setdefault("width", item.width)
    return copies


def rival(given: Record, best: Record) -> tuple[Record, Record]:
    """Our layout to compare with the user's, and its objectives. It is always our best one."""
    solution = {"layout": best["layout"], "cost": best["cost"]}
    return solution, {"cost": best["cost"]}


def plot(problem: Problem, record: Record, title: str, ax: Any) -> None:
    """Draw a completed layout as a floor plan."""
    from layoutlab.papers.workshop.plots import plot_layout  # matplotlib is slow to import

    plot_layout(problem, record, title, ax)
