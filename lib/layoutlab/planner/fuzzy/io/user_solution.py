"""Reads, completes and prices a user's own layout, for `layoutlab check`.

Each machine needs only a name and its lower-left corner. Its size as placed, its rotation and its
two points are optional. planner/api/protocols.py says what this module must offer.
"""

from typing import Annotated, Any, NotRequired, TypedDict, cast

import numpy as np

from layoutlab.core.audit import Audit
from layoutlab.core.phrases import listed
from layoutlab.core.units import tidy
from layoutlab.floor.rectangle import GivenBox, Rectangle
from layoutlab.papers.fuzzy.chart import closeness_chart
from layoutlab.papers.fuzzy.checker import length_tolerance, price, touching_hazards, turned_box
from layoutlab.papers.fuzzy.inference import Setting
from layoutlab.papers.fuzzy.problem import Problem
from layoutlab.papers.fuzzy.records import closeness_links
from layoutlab.papers.fuzzy.solution import MachineBox, Solution, StatedSetting
from layoutlab.planner.fuzzy.io.records import MEASURES, doubts, to_measures
from layoutlab.planner.tables import Book
from layoutlab.planner.tables.notes import Notes

TABLE = "layout"
OPTIONAL_COLUMNS = ("length", "width", "rotation", "pickup_x", "pickup_y", "dropoff_x", "dropoff_y")


class GivenMachine(GivenBox):
    """A machine as a user places it."""

    rotation: NotRequired[float]
    pickup: NotRequired[Annotated[list[float], 2]]
    dropoff: NotRequired[Annotated[list[float], 2]]


class GivenSolution(TypedDict):
    """A user's own solution, before `assess` completes it. Any costs in it are only compared."""

    layout: list[GivenMachine]
    flow_cost: NotRequired[float]
    dead_space: NotRequired[float]
    total: NotRequired[float]
    setting: NotRequired[StatedSetting]


def from_book(problem: Problem, book: Book) -> GivenSolution:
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
    return cast(GivenSolution, {"layout": boxes})


def assess(
    problem: Problem, record: GivenSolution, audit: Audit, notes: Notes
) -> tuple[Solution, dict[str, float]]:
    """The completed solution and its costs. Broken constraints go into the audit."""
    boxes = _complete_boxes(problem, record["layout"], audit, notes)
    setting = Setting(**record["setting"]) if "setting" in record else Setting()
    closeness = closeness_links(problem, closeness_chart(problem, setting))
    values = price(problem, {**record, "layout": boxes, "closeness": closeness}, audit)
    if not values:  # a machine is unknown, missing or repeated, so there are no costs
        return {"layout": boxes}, {}

    values = _tidied(problem, values)
    boxes.sort(key=lambda box: problem.names.index(box["name"]))
    solution = _priced(boxes, touching_hazards(problem, boxes), values)
    for doubt in doubts(solution):
        notes.warn(doubt)
    return solution, values


def _priced(boxes: list[MachineBox], hazards: list[list[str]], costs: dict[str, float]) -> Solution:
    solution: Solution = {"layout": boxes, "hazards": hazards}
    for name in MEASURES:
        if name in costs:
            solution[name] = costs[name]
    return solution


def _complete_boxes(
    problem: Problem, given: list[GivenMachine], audit: Audit, notes: Notes
) -> list[MachineBox]:
    """Fill in what each box leaves out, from the smallest rotation that fits what it gives."""
    slack = length_tolerance(problem)
    completed = []
    guesses = []
    for given_box in given:
        name = given_box["name"]
        if name not in problem.names:  # `price` reports it
            completed.append(given_box)
            continue
        box = given_box.copy()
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
        if "rotation" not in box and len(fitting) != 1 and not has_both_points:
            notes.assumed.add("rotation")  # none fits exactly if the sides are rounded

        chosen = fitting[0] if fitting else rotations[0]
        completed.append(
            {**box, **chosen, **box}
        )  # the user's keys keep their order and their values

    if guesses:
        notes.defaults.append(f"the rotations {listed(guesses)}")
    return cast(list[MachineBox], completed)  # only a box with an unknown name is incomplete


def _rotated(problem: Problem, box: GivenMachine, quarter_turns: int) -> GivenMachine:
    """The values that a box would have, with its machine turned anticlockwise."""
    machine = problem.names.index(box["name"])
    turned = turned_box(problem, machine, (box["x"], box["y"]), quarter_turns)
    return {
        **Rectangle.of(turned).named(box["name"]),
        "rotation": 90 * quarter_turns,
        "pickup": turned["pickup"],
        "dropoff": turned["dropoff"],
    }


def _agrees(box: GivenMachine, rotated: GivenMachine, slack: float) -> bool:
    """Whether every optional value that the box gives is the one that a rotation implies."""
    for key in ("length", "width", "rotation", "pickup", "dropoff"):
        if key in box and not np.allclose(box[key], rotated[key], rtol=0, atol=slack):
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


def rival(given: Solution, best: Solution) -> tuple[Solution, dict[str, float]]:
    """Our own solution and its costs, in the form that `assess` gives to the user's."""
    values = {name: value for name, value in to_measures(best).items() if value is not None}
    return _priced(best["layout"], best["hazards"], values), values


def plot(problem: Problem, record: Solution, title: str, ax: Any) -> None:
    from layoutlab.papers.fuzzy.plots.layout import plot_layout  # matplotlib is slow to import

    plot_layout(problem, record, title, ax)
