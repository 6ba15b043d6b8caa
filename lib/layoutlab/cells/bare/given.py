"""A grouping that someone hands in."""

from typing import Any

from ...audit import Audit
from ...files import Record
from ...tables import Book
from ...tables.notes import Notes
from ..given import read_members
from .checker import price
from .output import to_measures
from .problem import Problem

TABLE = "cells"
SHAPE = {"machine_cell": {str: float}, "part_cell": {str: float}, "efficacy?": float}


def from_book(problem: Problem, book: Book) -> Record:
    return read_members(problem.machines, problem.parts, book)[0]


def assess(problem: Problem, record: Record, audit: Audit, notes: Notes) -> tuple[Record, Record]:
    values = price(problem, record, audit)
    return record | values, values


def rival(given: Record, best: Record) -> tuple[Record, Record]:
    return best, to_measures(best)


def plot(problem: Problem, record: Record, title: str, ax: Any) -> None:
    from ..plots import plot_matrix

    plot_matrix(problem, record, f"{title}: grouping efficacy {record['efficacy']:.4f}", ax)
