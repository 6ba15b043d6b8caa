"""A plant's layout whose numbers are rounded.

This module follows `RoundedSolutions` in planner/api/protocols.py.
"""

from itertools import combinations
from typing import cast

from layoutlab.core.audit import Audit
from layoutlab.floor.rectangle import Rectangle
from layoutlab.planner.plant.checker import SLACK
from layoutlab.planner.plant.io.user_solution import TABLE, GivenSolution, assess, completed_boxes
from layoutlab.planner.plant.problem import Problem
from layoutlab.planner.plant.solution import PlantPlan
from layoutlab.planner.rounding.handling import Estimate
from layoutlab.planner.rounding.layout import RoundedLayout
from layoutlab.planner.rounding.pieces import Piece, Span, rounding_of_layout
from layoutlab.planner.tables import Book
from layoutlab.planner.tables.digits import Rounding
from layoutlab.planner.tables.notes import Notes


def rounding_in(book: Book, record: GivenSolution) -> Rounding:
    return rounding_of_layout(book.tables_read[TABLE], record["layout"])


def _pieces_of(problem: Problem, record: GivenSolution, rounding: Rounding) -> dict[int, Piece]:
    """A piece for each machine that has a place, by the machine's index."""
    boxes = {box["name"]: box for box in completed_boxes(problem, record["layout"], Notes())}
    pieces = {}
    for index, machine in enumerate(problem.machines):
        if machine.name not in boxes:
            continue
        piece = Piece.of(boxes[machine.name], rounding, SLACK)
        if machine.corner is not None:
            today = Rectangle(*machine.corner, machine.length, machine.width)
            # A machine that is printed at today's place has not moved.
            has_stayed = piece.narrow(**dict(zip(today._fields, map(Span.around, today))))
            if machine.is_fixed and not has_stayed:
                piece.broken.add("fixed place")
        piece.give_size((machine.length, machine.width))
        pieces[index] = piece
    return pieces


def stops_of(problem: Problem, record: GivenSolution, rounding: Rounding) -> list[Piece]:
    """A piece for each machine, and then for each door."""
    doors = [Piece.exact(door.name, door.place) for door in problem.doors]
    return [*_pieces_of(problem, record, rounding).values(), *doors]


def rules_of(problem: Problem, record: GivenSolution, rounding: Rounding) -> RoundedLayout:
    pieces = _pieces_of(problem, record, rounding)
    layout = RoundedLayout(pieces.values(), SLACK)
    floor = Piece.exact("floor", Rectangle(0, 0, *problem.floor))
    kept_free = {
        "obstacle": [Piece.exact(zone.name, zone.place) for zone in problem.obstacles],
        "aisle": [Piece.exact(zone.name, zone.place) for zone in problem.aisles],
        "door": [Piece.exact(door.name, door.place) for door in problem.doors],
    }
    for piece in pieces.values():
        layout.keep_inside("walls", piece, floor)
        for rule, zones in kept_free.items():
            for zone in zones:
                layout.keep_off(rule, piece, zone)

    for one, other in combinations(pieces, 2):
        gap = max(problem.clearance, problem.apart.get((one, other), 0))
        if problem.machines[one].is_fixed and problem.machines[other].is_fixed:
            gap = 0
        layout.keep_apart(pieces[one], pieces[other], gap)
    layout.wish_for_passage(problem.passage, floor, kept_free["obstacle"])
    return layout


def estimates(problem: Problem, record: GivenSolution, rounding: Rounding) -> dict[str, Estimate]:
    """The range of the handling cost holds as long as every route keeps its course."""
    nearest = rules_of(problem, record, rounding).nearest()
    completed, costs = assess(problem, nearest or record, Audit(), Notes())
    if not costs:
        return {}
    pieces = _pieces_of(problem, record, rounding).values()
    margin = max(max(piece.margins.corner) for piece in pieces)
    # Each end of a straight stretch lies on a line of some machine. That line may truly be
    # anywhere within its span, and so up to two margins from where the nearest layout has it.
    routes = cast(PlantPlan, completed)["routes"] or []
    stretches = sum(route["loads"] * (len(route["path"]) - 1) for route in routes)
    doubt = problem.cost_per_metre * stretches * 4 * margin
    return {
        "handling_cost": Estimate.around(costs["handling_cost"], doubt),
        "move_cost": Estimate.around(costs["move_cost"]),
    }
