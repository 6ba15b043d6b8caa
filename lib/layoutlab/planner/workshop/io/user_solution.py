"""Reads, prices and draws a user's own workshop layout, for `layoutlab check`.

This module follows `UserSolutions` in planner/api/protocols.py.
"""

from typing import Any, NotRequired, TypedDict, cast

from layoutlab.core.audit import Audit
from layoutlab.core.phrases import listed
from layoutlab.core.units import tidy
from layoutlab.floor.rectangle import Box, GivenBox
from layoutlab.papers.workshop.checker import price
from layoutlab.papers.workshop.problem import Problem
from layoutlab.papers.workshop.solution import Solution
from layoutlab.planner.tables import Book
from layoutlab.planner.tables.layout_table import has_both_sides, read_layout
from layoutlab.planner.tables.notes import Notes

TABLE = "layout"


class GivenSolution(TypedDict):
    """A user's own solution, before `assess` completes it."""

    layout: list[GivenBox]
    cost: NotRequired[float]


def from_book(problem: Problem, book: Book) -> GivenSolution:
    """The layout in a user's table, which gives each item's name and lower-left corner."""
    sizes = {item.name: (item.length, item.width) for item in problem.items}
    return {"layout": read_layout(book, TABLE, sizes)}


def assess(
    problem: Problem, record: GivenSolution, audit: Audit, notes: Notes
) -> tuple[Solution, dict[str, float]]:
    """Complete a user's layout and price it. Broken constraints go into the audit.

    The user may leave out sizes and fixed facilities. They are then taken from the problem, and
    `notes` says so. Returns the completed solution, and its objectives.
    """
    given_boxes = record["layout"]
    without_sizes = [box["name"] for box in given_boxes if not has_both_sides(box)]
    if without_sizes:
        notes.defaults.append(f"the problem's sizes, not turned, for {listed(without_sizes)}")
    fixed_boxes = _missing_fixed_boxes(problem, given_boxes)
    if fixed_boxes:
        names = [box["name"] for box in fixed_boxes]
        notes.defaults.append(f"the fixed places of {listed(names)}")

    layout = completed_boxes(problem, given_boxes)
    objectives = price(problem, {**record, "layout": layout}, audit)
    if not objectives:  # an item is unknown, missing or repeated
        return {"layout": layout}, {}
    cost = tidy(objectives["cost"])
    return {"layout": layout, "cost": cost}, {"cost": cost}


def _missing_fixed_boxes(problem: Problem, boxes: list[GivenBox]) -> list[GivenBox]:
    """The name and corner of each fixed facility that is not among the boxes."""
    present = {box["name"] for box in boxes}
    missing: list[GivenBox] = []
    for item in problem.items:
        if item.corner and item.name not in present:
            x, y = item.corner
            missing.append({"name": item.name, "x": x, "y": y})
    return missing


def completed_boxes(problem: Problem, boxes: list[GivenBox]) -> list[Box]:
    """Copies of the boxes, with the fixed facilities and the sizes that they leave out."""
    items = {item.name: item for item in problem.items}
    copies = [box.copy() for box in boxes + _missing_fixed_boxes(problem, boxes)]
    for box in copies:
        item = items.get(box["name"])
        if item:
            box.setdefault("length", item.length)
            box.setdefault("width", item.width)
    return cast(list[Box], copies)  # only a box with an unknown name can still lack its sides


def rival(given: Solution, best: Solution) -> tuple[Solution, dict[str, float]]:
    """Our layout to compare with the user's, and its objectives. It is always our best one."""
    return {"layout": best["layout"], "cost": best["cost"]}, {"cost": best["cost"]}


def plot(problem: Problem, record: Solution, title: str, ax: Any) -> None:
    from layoutlab.papers.workshop.plots import plot_layout  # matplotlib is slow to import

    plot_layout(problem, record, title, ax)
