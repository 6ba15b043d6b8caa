"""A workshop layout whose numbers are rounded.

This module follows `RoundedSolutions` in planner/api/protocols.py.
"""

from itertools import combinations

import numpy as np

from layoutlab.floor.rectangle import Rectangle
from layoutlab.papers.workshop.checker import length_tolerance
from layoutlab.papers.workshop.problem import Problem
from layoutlab.planner.rounding.handling import Estimate, Handling
from layoutlab.planner.rounding.layout import RoundedLayout
from layoutlab.planner.rounding.pieces import Piece, rounding_of_layout
from layoutlab.planner.tables import Book
from layoutlab.planner.tables.digits import Rounding
from layoutlab.planner.workshop.io.user_solution import TABLE, GivenSolution, completed_boxes


def rounding_in(book: Book, record: GivenSolution) -> Rounding:
    return rounding_of_layout(book.tables_read[TABLE], record["layout"])


def _pieces_of(problem: Problem, record: GivenSolution, rounding: Rounding) -> dict[int, Piece]:
    """A piece for each item that has a place, by the item's index."""
    boxes = {box["name"]: box for box in completed_boxes(problem, record["layout"])}
    slack = length_tolerance(problem)
    pieces = {}
    for index, item in enumerate(problem.items):
        if item.name in boxes:
            piece = Piece.of(boxes[item.name], rounding, slack)
            if item.corner:
                piece.fix_at(Rectangle(*item.corner, item.length, item.width))
            piece.give_size((item.length, item.width))
            pieces[index] = piece
    return pieces


def rules_of(problem: Problem, record: GivenSolution, rounding: Rounding) -> RoundedLayout:
    pieces = _pieces_of(problem, record, rounding)
    layout = RoundedLayout(pieces.values(), length_tolerance(problem))
    floor = Piece.exact("floor", Rectangle(0, 0, *problem.floor))
    parent_of = [item.parent for item in problem.items]
    for index, piece in pieces.items():
        layout.keep_inside("walls", piece, floor)
        if parent_of[index] in pieces:
            layout.keep_inside("department", piece, pieces[parent_of[index]])
    for one, other in combinations(pieces, 2):
        if parent_of[one] != other and parent_of[other] != one:
            layout.keep_apart(pieces[one], pieces[other], problem.gaps[one, other])
    return layout


def handling_of(problem: Problem, record: GivenSolution, rounding: Rounding) -> Handling:
    pieces = list(_pieces_of(problem, record, rounding).values())
    return Handling.between_centres(pieces, np.triu(problem.weight_matrix))


def estimates(problem: Problem, record: GivenSolution, rounding: Rounding) -> dict[str, Estimate]:
    return {"cost": handling_of(problem, record, rounding).cost()}
