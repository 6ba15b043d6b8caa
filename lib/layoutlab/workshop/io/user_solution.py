"""A workshop layout that someone hands in."""

from typing import Any

from layoutlab.core.audit import Audit
from layoutlab.core.files import Record
from layoutlab.core.units import tidy
from layoutlab.tables import Book
from layoutlab.tables.notes import Notes, listed
from layoutlab.workshop.checker import price
from layoutlab.workshop.problem import Problem

TABLE = "layout"
BOX = {"name": str, "x": float, "y": float, "length?": float, "width?": float}
SHAPE = {"layout": [BOX], "cost?": float}


def from_book(problem: Problem, book: Book) -> Record:
    table = book.table(TABLE, ["name", "x", "y"], ["length", "width", "turned"])
    items = {item.name: item for item in problem.items}
    layout = table.records(list(items), ["x", "y"], ["length", "width"])
    for box, turned in zip(layout, table.keywords("turned", ("yes", "no"), "no")):
        item = items.get(box["name"])
        if item and turned == "yes":
            given = box.get("length", item.length), box.get("width", item.width)
            if given == (item.length, item.width):
                box |= {"length": item.width, "width": item.length}
    return {"layout": layout}


def assess(problem: Problem, record: Record, audit: Audit, notes: Notes) -> tuple[Record, Record]:
    """Sizes and fixed facilities may be left out."""
    sizes = {item.name: {"length": item.length, "width": item.width} for item in problem.items}
    present = {box["name"] for box in record["layout"]}
    fixed = [
        {"name": item.name, "x": item.corner[0], "y": item.corner[1]}
        for item in problem.items
        if item.corner and item.name not in present
    ]
    if unsized := [box["name"] for box in record["layout"] if len(box) < len(BOX)]:
        notes.defaults.append(f"the problem's sizes, not turned, for {listed(unsized)}")
    if fixed:
        notes.defaults.append(f"the fixed places of {listed(box['name'] for box in fixed)}")
    layout = [box | sizes.get(box["name"], {}) | box for box in record["layout"] + fixed]
    values = price(problem, record | {"layout": layout}, audit)
    values = {name: tidy(value) for name, value in values.items()}
    return {"layout": layout} | values, values


def rival(given: Record, best: Record) -> tuple[Record, Record]:
    return {key: best[key] for key in ("layout", "cost")}, {"cost": best["cost"]}


def plot(problem: Problem, record: Record, title: str, ax: Any) -> None:
    from layoutlab.workshop.plots import plot_layout

    plot_layout(problem, record, title, ax)
