"""The table `cells` of each cell's machines and parts, which the paper's problem has too."""

import re

import pandas as pd

from layoutlab.papers.cells.solution import CellLabel, Membership, cell_indices
from layoutlab.planner.tables import Book
from layoutlab.planner.tables.text import ascii_digits

# Such as 3, -1, 03 or 3.0. A longer number is kept as text.
WHOLE_NUMBER = re.compile(r"(?P<number>[+-]?[0-9]{1,8})([.,]0)?")


def members_table(record: Membership) -> pd.DataFrame:
    """A row for each machine and part, cell by cell, with each cell's machines first."""
    members = []
    for kind, cell_of in {"machine": record["machine_cell"], "part": record["part_cell"]}.items():
        for name, cell in cell_of.items():
            members.append({"cell": cell, "kind": kind, "name": name})
    index_of = cell_indices(record)
    members.sort(key=lambda member: index_of[member["cell"]])
    return pd.DataFrame(members, columns=["cell", "kind", "name"])


def read_members(machines: tuple[str, ...], parts: tuple[str, ...], book: Book) -> Membership:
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

    labels = [read_label(text) for text in table.texts("cell")]
    cell_of: dict[str, dict[str, CellLabel]] = {"machine": {}, "part": {}}
    for kind, name, label in zip(kinds, names, labels):
        cell_of[kind][name] = label
    return {"machine_cell": cell_of["machine"], "part_cell": cell_of["part"]}


def read_label(text: str) -> CellLabel:
    """A cell's label in a table: a whole number, however it is written, or else the text."""
    text = ascii_digits(text)
    if match := WHOLE_NUMBER.fullmatch(text):
        return int(match["number"])
    return text
