"""Reads, completes and prices a user's own layout, for `layoutlab check`.

Each machine needs only a name and its lower-left corner. Its size as placed, its rotation and its
two points are optional. `api/protocols.py` says what this module must offer.
"""

from typing import Any

import numpy as np

from layoutlab.core.audit import Audit
from layoutlab.core.files import Record
from layoutlab.core.phrases import listed
from layoutlab.core.units import tidy
from layoutlab.papers.fuzzy.chart import closeness_chart
from layoutlab.papers.fuzzy.checker import length_tolerance, price, touching_hazards
from layoutlab.papers.fuzzy.inference import Setting
from layoutlab.papers.fuzzy.problem import Problem
from layoutlab.papers.fuzzy.records import closeness_links
from layoutlab.planner.fuzzy.io.records import doubts, to_measures
from layoutlab.planner.tables import Book
from layoutlab.planner.tables.notes import Notes

TABLE = "layout"
OPTIONAL_COLUMNS = ("length", "width", "rotation", "pickup_x", "pickup_y", "dropoff_x", "dropoff_y")

# A solution in JSON. A key that ends in "?" is optional.
BOX_SHAPE = {
    "name": str,
    "x": float,
    "y": float,
    "length?": float,
    "width?": float,
    "rotation?": float,
    "pickup?": (float, float),
    "dropoff?": (float, float),
}
SHAPE = {
    "layout": [BOX_SHAPE],
    "flow_cost?": float,
    "dead_space?": float,
    "total?": float,
    "setting?": {"operator": str, "r": float, "defuzzifier": str},
}


def from_book(problem: Problem, book: Book) -> Record:
    """The layout in a user's table, with each point's two columns joined into a pair."""
    optional = list(OPTIONAL_COLUMNS)
    table = book.table(TABLE, ["name", "x", "y"], optional)
    boxes = table.records(problem.names, ["x", "y"], optional)
    for row, box in enumerate(boxes):
        for point in ("pickup", "dropoff"):
            x = box.pop(f"{point}_x", None)
            y = box.pop(f"{point}_y", None)
            if x is None and y is None:
                continue
            if x is None or y is None:
                table.fail(row, f"{point}_x", "a point needs both x and y")
            box[point] = [x, y]
    return {"layout": boxes}


def assess(problem: Problem, record: Record, audit: Audit, notes: Notes) -> tuple[Record, Record]:
    """The completed solution and its costs. Broken constraints go into the audit."""
    boxes = _complete_boxes(problem, record["layout"], audit, notes)
    setting = Setting(**record.get("setting", {}))
    closeness = closeness_links(problem, closeness_chart(problem, setting))
    values = price(problem, record | {"layout": boxes, "closeness": closeness}, audit)
    if not values:  # a machine is unknown, missing or repeated, so there are no costs
        return {"layout": boxes}, {}

    values = _tidied(problem, values)
    boxes.sort(key=lambda box: problem.names.index(box["name"]))
    solution = {"layout": boxes, "hazards": touching_hazards(problem, boxes)}
    for doubt in doubts(solution):
        notes.warn(doubt)
    return solution | values, values


def _complete_boxes(
    problem: Problem, given: list[Record], audit: Audit, notes: Notes
) -> list[Record]:
    """Fill in what each box leaves out, from the smallest rotation that fits what it gives."""
    slack = length_tolerance(problem)
    completed = []
    guesses = []
    for given_box in given:
        name = given_box["name"]
        if name not in problem.names:  # `price` reports it
            completed.append(given_box)
            continue
        box = dict(given_box)
        if "rotation" in box:
            box["rotation"] %= 360

        rotations = [_rotated(problem, box, quarter_turns) for quarter_turns in range(4)]
        fitting = [rotated for rotated in rotations if _agrees(box, rotated, slack)]
        has_both_points = "pickup" in box and "dropoff" in box
        if "rotation" in box:
            detail = f"{name} cannot have the rotation {box['rotation']:g} as it is given"
            audit.require("shape", fitting, detail, name)
        elif len(fitting) > 1 and not has_both_points:
            guesses.append(f"{name} {fitting[0]['rotation']}°")

        chosen = fitting[0] if fitting else rotations[0]
        for key, value in chosen.items():
            box.setdefault(key, value)
        completed.append(box)

    if guesses:
        notes.defaults.append(f"the rotations {listed(guesses)}")
    return completed


def _rotated(problem: Problem, box: Record, quarter_turns: int) -> Record:
    """The optional values that a box would have, with its machine turned anticlockwise."""
    machine = problem.names.index(box["name"])
    turn = 1j**quarter_turns  # a point (x, y) is x + iy, so multiplying by i is a quarter turn
    size = complex(*problem.sizes[machine])
    turned_size = size * turn
    length, width = abs(turned_size.real), abs(turned_size.imag)
    centre = complex(box["x"] + length / 2, box["y"] + width / 2)

    def on_floor(point: np.ndarray) -> list[float]:
        from_centre = complex(*point) - size / 2
        placed = centre + from_centre * turn
        return [placed.real, placed.imag]

    return {
        "length": length,
        "width": width,
        "rotation": 90 * quarter_turns,
        "pickup": on_floor(problem.pickups[machine]),
        "dropoff": on_floor(problem.dropoffs[machine]),
    }


def _agrees(box: Record, rotated: Record, slack: float) -> bool:
    """Whether every optional value that the box gives is the one that a rotation implies."""
    for key, implied in rotated.items():
        if key in box and not np.allclose(box[key], implied, rtol=0, atol=slack):
            return False
    return True


def _tidied(problem: Problem, values: dict[str, float]) -> dict[str, float]:
    """The costs without the noise of arithmetic, which depends on the largest number in each."""
    machine_area = float(problem.sizes.prod(axis=1).sum())
    largest = {
        "dead_space": 100 * machine_area,
        "chart_cost": 1e4 * problem.sizes.sum(),
        "chart_fit": 1e4,
    }
    return {name: tidy(value, largest.get(name, 0)) for name, value in values.items()}


def rival(given: Record, best: Record) -> tuple[Record, Record]:
    """Our own solution and its costs, in the form that `assess` gives to the user's."""
    values = {name: value for name, value in to_measures(best).items() if value is not None}
    solution = {"layout": best["layout"], "hazards": best["hazards"]}
    return solution | values, values


def plot(problem: Problem, record: Record, title: str, ax: Any) -> None:
    """Draw a completed solution."""
    from layoutlab.papers.fuzzy.plots.layout import plot_layout  # matplotlib is slow to import

    plot_layout(problem, record, title, ax)
