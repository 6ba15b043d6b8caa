"""Reads, prices and draws a user's own block layout, for `layoutlab check`.

This module follows `UserSolutions` in planner/api/protocols.py.
"""

from typing import Any, NotRequired, TypedDict, cast

from layoutlab.core.audit import Audit
from layoutlab.core.errors import InputError
from layoutlab.core.phrases import listed
from layoutlab.floor.rectangle import Box, GivenBox, Rectangle
from layoutlab.planner.blocks.checker import price
from layoutlab.planner.blocks.io.records import to_measures, without_noise
from layoutlab.planner.blocks.problem import Problem
from layoutlab.planner.blocks.solution import BlockLayout, Solution
from layoutlab.planner.tables import Book
from layoutlab.planner.tables.layout_table import (
    gives_centres,
    has_both_sides,
    move_to_corner,
    open_layout,
)
from layoutlab.planner.tables.notes import Notes

TABLE = "layout"


class GivenSolution(TypedDict):
    """A user's layout, and any scores that it states."""

    layout: list[GivenBox]
    cost: NotRequired[float]
    adjacency: NotRequired[float]
    shape: NotRequired[float]


def from_book(problem: Problem, book: Book) -> GivenSolution:
    """The layout in a user's table, which gives each department's corner and one or both sides."""
    table = open_layout(book, TABLE, ["length", "width"])
    boxes = cast(list[GivenBox], table.records(problem.names, ["x", "y"], ["length", "width"]))
    for row, box in enumerate(boxes):
        try:
            sized = with_both_sides(problem, box)
        except InputError as error:
            table.fail(row, "length", str(error))
        if gives_centres(table):
            move_to_corner(box, sized.get("length", 0), sized.get("width", 0))
    return {"layout": boxes}


def assess(
    problem: Problem, record: GivenSolution, audit: Audit, notes: Notes
) -> tuple[BlockLayout, dict[str, float]]:
    """Complete a user's layout and price it. Broken constraints go into the audit.

    The user may leave out fixed departments, and one side of any other. `notes` then says so.
    Returns the completed solution, and its scores.
    """
    layout = [with_both_sides(problem, box) for box in record["layout"]]
    completed = [box["name"] for box, given in zip(layout, record["layout"]) if box != given]
    if completed:
        notes.defaults.append(f"the missing side of {listed(completed)}, from the area")

    present = {box["name"] for box in layout}
    absent = []
    for department in problem.departments:
        if department.fixed and department.name not in present:
            absent.append(department.name)
            layout.append(Rectangle(*department.fixed).named(department.name))
    if absent:
        notes.defaults.append(f"the fixed places of {listed(absent)}")

    scores = price(problem, {**record, "layout": layout}, audit)
    scores = {name: without_noise(score) for name, score in scores.items()}
    return _with_scores(layout, scores), scores


def _with_scores(layout: list[Box], scores: dict[str, float]) -> BlockLayout:
    scored: BlockLayout = {"layout": layout}
    for key in ("cost", "adjacency", "shape"):
        if key in scores:
            scored[key] = scores[key]
    return scored


def with_both_sides(problem: Problem, box: GivenBox) -> Box:
    if box["name"] not in problem.names or has_both_sides(box):
        return cast(Box, box)  # the checker reads only the name of an unknown department
    department = problem.departments[problem.names.index(box["name"])]
    if "length" in box:
        length = box["length"]
        width = department.area / length if length else 0
    elif "width" in box:
        width = box["width"]
        length = department.area / width if width else 0
    elif department.fixed is not None:
        length, width = Rectangle(*department.fixed).size
    else:
        raise InputError(f"the layout gives {department.name} neither a length nor a width")
    return {**box, "length": length, "width": width}


def rival(given: BlockLayout, best: Solution) -> tuple[BlockLayout, dict[str, float]]:
    """Our layout to compare with the user's, and its scores. It is always our best one."""
    scores = to_measures(best)
    return _with_scores(best["layout"], scores), scores


def plot(problem: Problem, record: BlockLayout, title: str, ax: Any) -> None:
    """Draw a completed layout as a floor plan."""
    from layoutlab.planner.blocks.plots import plot_layout  # matplotlib is slow to import

    plot_layout(problem, record, title, ax)
