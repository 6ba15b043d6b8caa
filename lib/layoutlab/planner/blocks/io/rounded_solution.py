"""A block layout whose numbers are rounded.

This module follows `RoundedSolutions` in planner/api/protocols.py.
"""

import math
from itertools import combinations
from statistics import fmean

import numpy as np

from layoutlab.floor.gaps import shared_extents
from layoutlab.floor.rectangle import Rectangle
from layoutlab.planner.blocks.checker import length_tolerance, shortest_wall
from layoutlab.planner.blocks.io.user_solution import TABLE, GivenSolution, with_both_sides
from layoutlab.planner.blocks.problem import Problem
from layoutlab.planner.rounding.handling import Estimate, Handling
from layoutlab.planner.rounding.layout import RoundedLayout
from layoutlab.planner.rounding.pieces import Piece, rounding_of_layout
from layoutlab.planner.tables import Book
from layoutlab.planner.tables.digits import Rounding


def rounding_in(book: Book, record: GivenSolution) -> Rounding:
    return rounding_of_layout(book.tables_read[TABLE], record["layout"])


def pieces_of(problem: Problem, record: GivenSolution, rounding: Rounding) -> list[Piece]:
    """A piece for each department that has a place, in the problem's order."""
    given = {box["name"]: box for box in record["layout"]}
    pieces = []
    for department in problem.departments:
        name = department.name
        if name not in given:
            if department.fixed:
                pieces.append(Piece.exact(name, Rectangle(*department.fixed)))
            continue
        piece = Piece.of(with_both_sides(problem, given[name]), rounding, length_tolerance(problem))
        piece.give_area(department.area, given[name])
        if department.fixed:
            piece.fix_at(Rectangle(*department.fixed))
        else:
            piece.limit_shape("min_side", department.min_side, department.area)
            least_side = math.sqrt(department.area / department.max_aspect)
            piece.limit_shape("max_aspect", least_side, department.area)
        pieces.append(piece)
    return pieces


def rules_of(problem: Problem, record: GivenSolution, rounding: Rounding) -> RoundedLayout:
    pieces = pieces_of(problem, record, rounding)
    layout = RoundedLayout(pieces, length_tolerance(problem))
    floor = Piece.exact("floor", Rectangle(0, 0, *problem.floor))
    for piece in pieces:
        layout.keep_inside("walls", piece, floor)
    for one, other in combinations(pieces, 2):
        layout.keep_apart(one, other, 0)
    return layout


def handling_of(problem: Problem, record: GivenSolution, rounding: Rounding) -> Handling:
    pieces = pieces_of(problem, record, rounding)
    return Handling.between_centres(pieces, problem.flows, problem.metric)


def estimates(problem: Problem, record: GivenSolution, rounding: Rounding) -> dict[str, Estimate]:
    pieces = pieces_of(problem, record, rounding)
    return {
        "cost": handling_of(problem, record, rounding).cost(),
        "adjacency": _adjacency(problem, pieces),
        "shape": Estimate(*map(fmean, zip(*map(_aspect, pieces)))),
    }


def _adjacency(problem: Problem, pieces: list[Piece]) -> Estimate:
    """Sides that are no further apart than their rounding touch. A short wall may count or not."""
    slack = length_tolerance(problem)
    shortest = shortest_wall(problem)
    wall_scores = problem.wall_scores
    reach = np.array([piece.margins.far_corner for piece in pieces])  # of any side, by axis
    total = Estimate.around(0)
    for one, other in combinations(range(len(pieces)), 2):
        shared = np.array(shared_extents(pieces[one].printed, pieces[other].printed))
        doubt = reach[one] + reach[other]
        if (shared + doubt).min() < -slack or (shared + doubt).max() < shortest:
            continue
        score = float(wall_scores[one, other])
        if (shared - doubt).max() >= shortest:
            total = total.plus(Estimate.around(score))
        else:
            total = total.plus(Estimate(0, min(score, 0), max(score, 0)))
    return total


def _aspect(piece: Piece) -> Estimate:
    _, _, length, width = piece.spans
    printed = max(piece.printed.size) / min(piece.printed.size)
    low = max(1, length.low / width.high, width.low / length.high)
    high = max(length.high / width.low, width.high / length.low)
    return Estimate(printed, min(low, printed), max(high, printed))
