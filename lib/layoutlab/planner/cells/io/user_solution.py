"""Reads, evaluates and draws a user's own cell design, for `layoutlab check`.

    table        columns
    cells        cell, name, [kind]
    [remedies]   machine, part, transferred, subcontracted, [on_bought_machines]
    [purchases]  machine, cell, count

Brackets mark what is optional. `api.protocols.UserSolutions` says what this module must offer.
"""

from dataclasses import replace
from typing import Any, NotRequired, cast

from layoutlab.core.audit import Audit
from layoutlab.core.budget import Budget
from layoutlab.core.units import tidy
from layoutlab.papers.cells.checker import price
from layoutlab.papers.cells.problem import Problem, design
from layoutlab.papers.cells.solution import (
    DesignRecord,
    Membership,
    Purchase,
    Remedy,
    Solution,
    cell_arrays,
    cell_labels,
    with_objectives,
)
from layoutlab.planner.cells.bare.io.members import read_label, read_members
from layoutlab.planner.tables import Book
from layoutlab.planner.tables.notes import Notes

TABLE = "cells"

REMEDIES_TIME_LIMIT = 30  # seconds; finding the cheapest remedies usually takes well under one


class GivenSolution(Membership):
    """What is read from a user's solution in JSON."""

    remedies: NotRequired[list[Remedy]]
    purchases: NotRequired[list[Purchase]]
    compromise: NotRequired[dict[str, float]]


def from_book(problem: Problem, book: Book) -> DesignRecord:
    """The design in a user's tables, with its remedies and purchases if they are given."""
    record: DesignRecord = {**read_members(problem.machines, problem.parts, book)}
    if "remedies" in book:
        record["remedies"] = _read_remedies(problem, book)
    if "purchases" in book:
        record["purchases"] = _read_purchases(problem, book)
    return record


def _read_remedies(problem: Problem, book: Book) -> list[Remedy]:
    amounts = ["transferred", "subcontracted"]
    optional = ["on_bought_machines"]
    table = book.table("remedies", ["machine", "part", *amounts], optional)
    remedies = table.records(problem.machines, amounts, optional, key="machine")
    for remedy, part in zip(remedies, table.mentions("part", problem.parts)):
        remedy["part"] = part
    return cast(list[Remedy], remedies)


def _read_purchases(problem: Problem, book: Book) -> list[Purchase]:
    table = book.table("purchases", ["machine", "cell", "count"])
    purchases = table.records(problem.machines, ["count"], [], key="machine")
    for purchase, text in zip(purchases, table.texts("cell")):
        purchase["cell"] = read_label(text)
    return cast(list[Purchase], purchases)


def assess(
    problem: Problem, record: DesignRecord, audit: Audit, notes: Notes
) -> tuple[DesignRecord, dict[str, float]]:
    """The completed design and its objectives. Broken constraints go into the audit.

    A design that has neither remedies nor purchases is given the cheapest ones.
    """
    stated_objectives = record.pop("compromise", {})
    has_own_remedies = "remedies" in record or "purchases" in record
    record = {"remedies": [], "purchases": [], **record}
    if not has_own_remedies and _can_be_priced(problem, record):
        notes.defaults.append("the cheapest remedies and purchases for these cells")
        record["remedies"], record["purchases"] = _cheapest_remedies(problem, record)

    values = price(problem, with_objectives(record, stated_objectives), audit)
    objectives = {name: tidy(value) for name, value in values.items()}
    broken_rules = {violation.rule for violation in audit.violations}
    if has_own_remedies and broken_rules & {"remedies", "bought machines"}:
        notes.warnings.append("leave out the remedies and purchases to have the cheapest found")
    return with_objectives(record, objectives), objectives


def _can_be_priced(problem: Problem, record: DesignRecord) -> bool:
    """Whether every machine and part has a cell, and there are not too many cells."""
    return bool(price(problem, record, Audit()))


def _cheapest_remedies(
    problem: Problem, record: DesignRecord
) -> tuple[list[Remedy], list[Purchase]]:
    """The remedies and purchases that cost least for these cells, whatever their sizes."""
    # Imported here, so that checking a complete design loads no solver.
    from layoutlab.papers.cells.records import design_record
    from layoutlab.planner.cells.solvers.remedies import cheapest_remedies

    any_size = replace(problem, min_machines=0, max_machines=len(problem.machines), min_parts=0)
    machine_cell, part_cell = cell_arrays(record, problem.machines, problem.parts)
    start = design(any_size, machine_cell, part_cell)
    cheapest = cheapest_remedies(any_size, start, budget=Budget(REMEDIES_TIME_LIMIT))
    found = design_record(any_size, cheapest)

    # A design numbers its own cells, so the purchases need the user's labels back.
    label_of = {found["part_cell"][name]: record["part_cell"][name] for name in problem.parts}
    first_label = cell_labels(record)[0]
    for purchase in found["purchases"]:
        purchase["cell"] = label_of.get(purchase["cell"], first_label)
    return found["remedies"], found["purchases"]


def rival(given: DesignRecord, best: Solution) -> tuple[DesignRecord, dict[str, float]]:
    """The design to compare with the user's, which is our compromise, and its objectives."""
    objectives = best["compromise"]
    cells: DesignRecord = {"machine_cell": best["machine_cell"], "part_cell": best["part_cell"]}
    return with_objectives(cells, objectives), objectives


def plot(problem: Problem, record: DesignRecord, title: str, ax: Any) -> None:
    """Draw a design as a machine–part matrix, with its objectives in the title."""
    from layoutlab.papers.cells.plots import plot_matrix

    full_title = (
        f"{title}: cost {record['cost']:,.7g}, utilisation {record['utilisation']:,.7g},\n"
        f"{record['outside_operations']:,.7g} outside operations"
    )
    plot_matrix(problem, record, full_title, ax)
