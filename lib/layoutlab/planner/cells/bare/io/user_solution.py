"""Reads, evaluates and draws a user's own grouping, for `layoutlab check`.

The one table, `cells`, has the columns `cell`, `name` and optionally `kind`.
`api.protocols.UserSolutions` says what this module must offer.
"""

from typing import Any, NotRequired

from layoutlab.core.audit import Audit
from layoutlab.papers.cells.solution import Membership
from layoutlab.planner.cells.bare.checker import price
from layoutlab.planner.cells.bare.io.members import read_members
from layoutlab.planner.cells.bare.problem import Problem
from layoutlab.planner.cells.bare.solution import Solution, measures_of
from layoutlab.planner.tables import Book
from layoutlab.planner.tables.notes import Notes

TABLE = "cells"


class GivenSolution(Membership):
    """What is read from a user's solution in JSON."""

    efficacy: NotRequired[float]


def from_book(problem: Problem, book: Book) -> Membership:
    return read_members(problem.machines, problem.parts, book)


def assess(
    problem: Problem, record: Solution, audit: Audit, notes: Notes
) -> tuple[Solution, dict[str, float]]:
    """The grouping with its measures, and those alone. Broken constraints go into the audit."""
    measures = price(problem, record, audit)
    return {**record, **measures}, measures_of(measures)


def rival(given: Solution, best: Solution) -> tuple[Solution, dict[str, float]]:
    """The grouping to compare with the user's, which is our best, and its measures."""
    return best, measures_of(best)


def plot(problem: Problem, record: Solution, title: str, ax: Any) -> None:
    """Draw a grouping as a machine–part matrix, with its efficacy in the title."""
    from layoutlab.papers.cells.plots import plot_matrix

    plot_matrix(problem, record, f"{title}: grouping efficacy {record['efficacy']:.4f}", ax)
