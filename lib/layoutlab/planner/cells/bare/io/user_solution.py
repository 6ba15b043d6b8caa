"""Reads, evaluates and draws a user's own grouping, for `layoutlab check`.

The one table, `cells`, has the columns `cell`, `name` and optionally `kind`.
`api.protocols.UserSolutions` says what this module must offer.
"""

from typing import Any

from layoutlab.core.audit import Audit
from layoutlab.core.files import Record
from layoutlab.papers.cells.solution import CellLabel
from layoutlab.planner.cells.bare.checker import price
from layoutlab.planner.cells.bare.io.members import read_members
from layoutlab.planner.cells.bare.io.records import to_measures
from layoutlab.planner.cells.bare.problem import Problem
from layoutlab.planner.tables import Book
from layoutlab.planner.tables.notes import Notes

TABLE = "cells"
SHAPE = {"machine_cell": {str: CellLabel}, "part_cell": {str: CellLabel}, "efficacy?": float}


def from_book(problem: Problem, book: Book) -> Record:
    """The cell of each machine and part, from a user's table."""
    return read_members(problem.machines, problem.parts, book)


def assess(problem: Problem, record: Record, audit: Audit, notes: Notes) -> tuple[Record, Record]:
    """The grouping with its measures, and those alone. Broken constraints go into the audit."""
    measures = price(problem, record, audit)
    return record | measures, measures


def rival(given: Record, best: Record) -> tuple[Record, Record]:
    """The grouping to compare with the user's, which is our best, and its measures."""
    return best, to_measures(best)


def plot(problem: Problem, record: Record, title: str, ax: Any) -> None:
    """Draw a grouping as a machine–part matrix, with its efficacy in the title."""
    from layoutlab.papers.cells.plots import plot_matrix

    plot_matrix(problem, record, f"{title}: grouping efficacy {record['efficacy']:.4f}", ax)
