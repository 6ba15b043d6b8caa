"""A machine layout that someone hands in."""

from typing import Any

import numpy as np

from layoutlab.core.audit import Audit
from layoutlab.core.files import Record
from layoutlab.core.units import finest, tidy, tolerance
from layoutlab.fuzzy.checker import hazards, price
from layoutlab.fuzzy.inference import Setting, closeness_chart
from layoutlab.fuzzy.io.records import closeness_links, doubts, to_measures
from layoutlab.fuzzy.problem import Problem
from layoutlab.tables import Book
from layoutlab.tables.notes import Notes, listed

TABLE = "layout"
COSTS, POINTS = ("flow_cost", "dead_space", "total"), ("pickup", "dropoff")
BOX = {"name": str, "x": float, "y": float, "length?": float, "width?": float, "rotation?": float}
SHAPE = {
    "layout": [BOX | {f"{point}?": (float, float) for point in POINTS}],
    **{f"{cost}?": float for cost in COSTS},
    "setting?": {"operator": str, "r": float, "defuzzifier": str},
}


def from_book(problem: Problem, book: Book) -> Record:
    optional = ["length", "width", "rotation", *(f"{p}_{axis}" for p in POINTS for axis in "xy")]
    table = book.table(TABLE, ["name", "x", "y"], optional)
    layout = table.records(problem.names, ["x", "y"], optional)
    for row, box in enumerate(layout):
        for point in POINTS:
            at = [box.pop(f"{point}_{axis}") for axis in "xy" if f"{point}_{axis}" in box]
            if len(at) == 1:
                table.fail(row, f"{point}_x", "a point needs both x and y")
            box |= {point: at} if at else {}
    return {"layout": layout}


def _turned(problem: Problem, box: Record, quarters: int) -> Record:
    i, turn = problem.names.index(box["name"]), 1j**quarters
    size = complex(*problem.sizes[i])
    length, width = abs((size * turn).real), abs((size * turn).imag)
    centre, whole = complex(box["x"] + length / 2, box["y"] + width / 2), {}
    for key, points in zip(POINTS, (problem.pickups, problem.dropoffs)):
        point = centre + (complex(*points[i]) - size / 2) * turn
        whole[key] = [point.real, point.imag]
    return {"length": length, "width": width, "rotation": 90 * quarters} | whole


def assess(problem: Problem, record: Record, audit: Audit, notes: Notes) -> tuple[Record, Record]:
    """What a box leaves out follows from the least turn that fits what it gives."""
    layout, guessed, slack = [], [], tolerance(problem.sizes.sum(), finest(problem.sizes))
    for box in record["layout"]:
        if box["name"] not in problem.names:
            layout.append(box)
            continue
        box = box | ({"rotation": box["rotation"] % 360} if "rotation" in box else {})
        turns = [_turned(problem, box, quarters) for quarters in range(4)]
        fits = [
            t for t in turns if all(np.allclose(box.get(k, v), v, 0, slack) for k, v in t.items())
        ]
        if "rotation" in box:
            detail = f"{box['name']} cannot have the rotation {box['rotation']:g} as it is given"
            audit.require("shape", fits, detail, box["name"])
        elif len(fits) > 1 and not set(POINTS) <= set(box):
            guessed.append(f"{box['name']} {fits[0]['rotation']}°")
        layout.append(box | (fits or turns)[0] | box)
    if guessed:
        notes.defaults.append(f"the rotations {listed(guessed)}")
    chart = closeness_links(problem, closeness_chart(problem, Setting(**record.get("setting", {}))))
    values = price(problem, record | {"layout": layout, "closeness": chart}, audit)
    area = float(problem.sizes.prod(axis=1).sum())
    largest = {"dead_space": 100 * area, "chart_cost": 1e4 * problem.sizes.sum(), "chart_fit": 1e4}
    values = {name: tidy(value, largest.get(name, 0)) for name, value in values.items()}
    layout.sort(key=lambda box: problem.names.index(box["name"]) if values else 0)
    touching = {"hazards": hazards(problem, layout)} if values else {}
    for doubt in doubts(touching):
        notes.warn(doubt)
    return {"layout": layout} | touching | values, values


def rival(given: Record, best: Record) -> tuple[Record, Record]:
    values = {name: value for name, value in to_measures(best).items() if value is not None}
    return {key: best[key] for key in ("layout", "hazards")} | values, values


def plot(problem: Problem, record: Record, title: str, ax: Any) -> None:
    from layoutlab.fuzzy.plots import plot_layout

    plot_layout(problem, record, title, ax)
