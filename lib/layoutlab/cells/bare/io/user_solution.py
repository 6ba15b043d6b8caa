"""A grouping that someone hands in."""

from typing import Any

from layoutlab.cells.bare.checker import price
from layoutlab.cells.bare.io.records import to_measures
from layoutlab.cells.bare.problem import Problem
from layoutlab.cells.io.user_solution import read_members
from layoutlab.core.audit import Audit
from layoutlab.core.files import Record
from layoutlab.tables import Book
from layoutlab.tables.notes import Notes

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
    from layoutlab.cells.plots import plot_matrix

    plot_matrix(problem, record, f"{title}: grouping efficacy {record['efficacy']:.4f}", ax)
