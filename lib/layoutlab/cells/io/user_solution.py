"""A cell design that someone hands in."""

from dataclasses import replace
from typing import Any

import numpy as np

from layoutlab.cells.checker import SENSE, price
from layoutlab.cells.problem import Problem, design
from layoutlab.core.audit import Audit
from layoutlab.core.budget import Budget
from layoutlab.core.files import Record
from layoutlab.core.units import tidy
from layoutlab.tables import Book
from layoutlab.tables.notes import Notes, listed
from layoutlab.tables.text import ascii_digits

TABLE = "cells"
SECONDS = 30  # for the cheapest remedies, which take a small part of one
SHAPE = {
    "machine_cell": {str: float},
    "part_cell": {str: float},
    "remedies?": [
        {"machine": str, "part": str, "transferred": float, "subcontracted": float}
        | {"on_bought_machines?": float}
    ],
    "purchases?": [{"machine": str, "cell": float, "count": float}],
    "compromise?": {f"{name}?": float for name in SENSE},
}


def read_members(
    machines: tuple[str, ...], parts: tuple[str, ...], book: Book
) -> tuple[Record, dict[str, int]]:
    """The cell of each machine and part, and the number that each label of a cell got."""
    table = book.table(TABLE, ["cell", "name"], ["kind"])
    names = {"machine": machines, "part": parts}
    found = {kind: table.mentions("name", known) for kind, known in names.items()}
    kinds = ["machine" if name in machines else "part" for name in found["machine"]]
    if "kind" in table or set(machines) & set(parts):
        kinds = table.keywords("kind", names)
    members = [(kind, found[kind][row]) for row, kind in enumerate(kinds)]
    table.distinct(members, "name", "name")
    labels = [ascii_digits(text) for text in table.texts("cell")]
    numbers = {label: int(label) for label in labels if label.isdecimal() and len(label) < 9}
    if set(numbers) != set(labels) or 0 in numbers.values():
        numbers = {label: k for k, label in enumerate(sorted(set(labels)), start=1)}
        book.notes.defaults.append(f"cells {listed(numbers)} are numbered from 1")
    record: Record = {"machine_cell": {}, "part_cell": {}}
    for (kind, name), label in zip(members, labels):
        record[f"{kind}_cell"][name] = numbers[label]
    return record, numbers


def from_book(problem: Problem, book: Book) -> Record:
    record, numbers = read_members(problem.machines, problem.parts, book)
    if "remedies" in book:
        amounts, rest = ["transferred", "subcontracted"], ["on_bought_machines"]
        table = book.table("remedies", ["machine", "part", *amounts], rest)
        entries = zip(
            table.records(problem.machines, amounts, rest, "machine"),
            table.mentions("part", problem.parts),
        )
        record["remedies"] = [entry | {"part": part} for entry, part in entries]
    if "purchases" in book:
        table = book.table("purchases", ["machine", "cell", "count"])
        cells = [numbers.get(ascii_digits(text), text) for text in table.texts("cell")]
        table = replace(table, columns={**table.columns, "cell": list(cells)})
        record["purchases"] = table.records(problem.machines, ["cell", "count"], [], "machine")
    return record


def _cheapest(problem: Problem, record: Record) -> Record:
    """The remedies and purchases that cost least for these cells, whatever their sizes."""
    from layoutlab.cells.io.records import design_record
    from layoutlab.cells.solvers.remedies import cheapest_remedies

    loose = replace(problem, min_machines=0, max_machines=len(problem.machines), min_parts=0)
    machines, parts = (
        np.array([int(record[key][name]) - 1 for name in names])
        for key, names in (("machine_cell", problem.machines), ("part_cell", problem.parts))
    )
    found = cheapest_remedies(loose, design(loose, machines, parts), budget=Budget(SECONDS))
    ours, theirs = design_record(loose, found), dict(zip(found.part_cell.tolist(), parts.tolist()))
    purchases = [one | {"cell": theirs.get(one["cell"] - 1, 0) + 1} for one in ours["purchases"]]
    return {"remedies": ours["remedies"], "purchases": purchases}


def assess(problem: Problem, record: Record, audit: Audit, notes: Notes) -> tuple[Record, Record]:
    """Without remedies and purchases, the cheapest stand in."""
    nothing: Record = {"remedies": [], "purchases": []}
    stated, listed_any = record.pop("compromise", {}), bool(nothing.keys() & record.keys())
    if not listed_any and price(problem, nothing | record, Audit()):
        notes.defaults.append("the cheapest remedies and purchases for these cells")
        record = record | _cheapest(problem, record)
    record = nothing | record
    values = {k: tidy(v) for k, v in price(problem, record | stated, audit).items()}
    if listed_any and {"remedies", "bought machines"} & {rule for rule, _ in audit.violations}:
        notes.warnings.append("leave out the remedies and purchases to have the cheapest found")
    return record | values, values


def rival(given: Record, best: Record) -> tuple[Record, Record]:
    values = best["compromise"]
    return {key: best[key] for key in ("machine_cell", "part_cell")} | values, values


def plot(problem: Problem, record: Record, title: str, ax: Any) -> None:
    from layoutlab.cells.plots import plot_matrix

    values = "cost {cost:,.7g}, utilisation {utilisation:,.7g},\n{outside_operations:,.7g} outside"
    plot_matrix(problem, record, f"{title}: {values.format(**record)} operations", ax)
