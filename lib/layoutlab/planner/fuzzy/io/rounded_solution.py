"""A layout of machines with pickup and dropoff points, whose numbers are rounded.

This module follows `RoundedSolutions` in planner/api/protocols.py.
"""

from itertools import combinations
from typing import Final, NamedTuple

import numpy as np

from layoutlab.floor.rectangle import around
from layoutlab.papers.fuzzy.checker import length_tolerance, turned_box
from layoutlab.papers.fuzzy.problem import Problem
from layoutlab.papers.fuzzy.solution import MachineBox
from layoutlab.planner.fuzzy.io.user_solution import TABLE, GivenMachine, GivenSolution
from layoutlab.planner.rounding.handling import Estimate, Handling
from layoutlab.planner.rounding.layout import RoundedLayout
from layoutlab.planner.rounding.pieces import COLUMN_GROUPS, Piece, Span
from layoutlab.planner.tables import Book
from layoutlab.planner.tables.digits import Rounding

SIDES: Final = ("length", "width")
POINTS: Final = ("pickup", "dropoff")
POINT_COLUMNS = ("pickup_x", "pickup_y", "dropoff_x", "dropoff_y")


class _TurnedMachine(NamedTuple):
    """A machine at its printed corner, with the true sides and points of its rotation."""

    piece: Piece
    box: MachineBox


def rounding_in(book: Book, record: GivenSolution) -> Rounding:
    names = [box["name"] for box in record["layout"]]
    return Rounding.of(book.tables_read[TABLE], names, [*COLUMN_GROUPS, POINT_COLUMNS])


def _placed(
    problem: Problem, record: GivenSolution, rounding: Rounding
) -> dict[int, _TurnedMachine]:
    """Each machine that has a place, by its index, in the smallest rotation that fits."""
    given = {box["name"]: box for box in record["layout"]}
    placed = {}
    for machine, name in enumerate(problem.names):
        if name in given:
            turns = [_turned(problem, machine, given[name], count, rounding) for count in range(4)]
            placed[machine] = min(turns, key=lambda turn: bool(turn.piece.broken))
    return placed


def pieces_of(problem: Problem, record: GivenSolution, rounding: Rounding) -> list[Piece]:
    return [piece for piece, _ in _placed(problem, record, rounding).values()]


def _turned(
    problem: Problem, machine: int, given: GivenMachine, quarter_turns: int, rounding: Rounding
) -> _TurnedMachine:
    name = given["name"]
    box = turned_box(problem, machine, (given["x"], given["y"]), quarter_turns)
    box["rotation"] = 90 * quarter_turns
    piece = Piece.of(box, rounding, length_tolerance(problem))
    piece.narrow(length=Span.around(box["length"]), width=Span.around(box["width"]))

    fits = given.get("rotation", box["rotation"]) % 360 == box["rotation"]
    for side in SIDES:
        if side in given:
            fits &= abs(given[side] - box[side]) <= rounding.margin(name, side) + piece.slack
    for point in POINTS:
        if point not in given:
            continue
        # A printed point tells where the corner is, just as the printed corner does.
        for axis, printed, true in zip(("x", "y"), given[point], box[point]):
            corner = getattr(piece.printed, axis) + printed - true
            margin = rounding.margin(name, f"{point}_{axis}")
            fits &= piece.narrow(**{axis: Span.around(corner, margin)})
    if not fits:
        piece.broken.add("shape")
    return _TurnedMachine(piece, box)


def rules_of(problem: Problem, record: GivenSolution, rounding: Rounding) -> RoundedLayout:
    placed = _placed(problem, record, rounding)
    layout = RoundedLayout([one.piece for one in placed.values()], length_tolerance(problem))
    layout.further_keys = {box["name"]: {"rotation": box["rotation"]} for _, box in placed.values()}
    gaps = problem.gaps
    for one, other in combinations(placed, 2):
        layout.keep_apart(placed[one].piece, placed[other].piece, gaps[one, other])
    return layout


def handling_of(problem: Problem, record: GivenSolution, rounding: Rounding) -> Handling:
    placed = _placed(problem, record, rounding).values()
    return Handling(
        names=problem.names,
        flows=problem.flow,
        starts=np.array([box["pickup"] for _, box in placed]),
        ends=np.array([box["dropoff"] for _, box in placed]),
        margins=np.array([piece.margins.corner for piece, _ in placed], float),
    )


def estimates(problem: Problem, record: GivenSolution, rounding: Rounding) -> dict[str, Estimate]:
    """The chart's cost has no estimate, so the total has none if that cost is a part of it."""
    flow_cost = handling_of(problem, record, rounding).cost()
    dead_space = _dead_space(pieces_of(problem, record, rounding))
    found = {"flow_cost": flow_cost, "dead_space": dead_space}
    if not problem.closeness_weight:
        for_flow = flow_cost.times(problem.flow_weight)
        found["total"] = for_flow.plus(dead_space.times(problem.space_weight))
    return found


def _dead_space(pieces: list[Piece]) -> Estimate:
    outline = around(piece.printed for piece in pieces)
    margin = max(max(piece.margins.corner) for piece in pieces)
    covered = sum(piece.printed.area for piece in pieces)
    least = max(outline.grown(-margin).area - covered, 0)
    dead_space = outline.area - covered
    return Estimate(dead_space, min(least, dead_space), outline.grown(margin).area - covered)
