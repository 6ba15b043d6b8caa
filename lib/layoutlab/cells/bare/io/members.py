"""The table `cells` of each cell's machines and parts, which the paper's problem has too."""

from typing import NamedTuple

import pandas as pd

from layoutlab.core.files import Record
from layoutlab.tables import Book
from layoutlab.tables.notes import Notes, listed
from layoutlab.tables.text import ascii_digits

MAX_CELL_DIGITS = 8  # a longer number is a cell's label, and not its number


class Members(NamedTuple):
    """What the table `cells` says."""

    record: Record  # with the keys machine_cell and part_cell
    cell_numbers: dict[str, int]  # the number that stands for each of the user's labels


def members_table(record: Record) -> pd.DataFrame:
    """A row for each machine and part, cell by cell, with each cell's machines first."""
    members = []
    for kind in ("machine", "part"):
        for name, cell in record[f"{kind}_cell"].items():
            members.append({"cell": cell, "kind": kind, "name": name})
    members.sort(key=lambda member: member["cell"])
    return pd.DataFrame(members, columns=["cell", "kind", "name"])


def read_members(machines: tuple[str, ...], parts: tuple[str, ...], book: Book) -> Members:
    """Read the cell of each machine and part. Unknown names are kept for the checker to report."""
    table = book.table("cells", ["cell", "name"], ["kind"])
    spelt_as = {"machine": table.mentions("name", machines), "part": table.mentions("name", parts)}
    names_are_ambiguous = bool(set(machines) & set(parts))
    if "kind" in table or names_are_ambiguous:
        kinds = table.keywords("kind", ["machine", "part"])
    else:
        kinds = ["machine" if name in machines else "part" for name in spelt_as["machine"]]
    names = [spelt_as[kind][row] for row, kind in enumerate(kinds)]
    table.distinct(zip(kinds, names), "name", "name")

    labels = [ascii_digits(text) for text in table.texts("cell")]
    cell_numbers = _number_cells(labels, book.notes)
    record: Record = {"machine_cell": {}, "part_cell": {}}
    for kind, name, label in zip(kinds, names, labels):
        record[f"{kind}_cell"][name] = cell_numbers[label]
    return Members(record, cell_numbers)


def _number_cells(labels: list[str], notes: Notes) -> dict[str, int]:
    """The labels' own numbers if all have one, or else 1, 2, … in alphabetical order."""
    if all(_is_cell_number(label) for label in labels):
        return {label: int(label) for label in labels}
    numbers = {label: number for number, label in enumerate(sorted(set(labels)), start=1)}
    notes.defaults.append(f"cells {listed(numbers)} are numbered from 1")
    return numbers


def _is_cell_number(label: str) -> bool:
    return label.isdecimal() and len(label) <= MAX_CELL_DIGITS and int(label) > 0
