"""The table `cells` of each cell's machines and parts, which the paper's problem has too."""

import re

import pandas as pd

from layoutlab.papers.cells.solution import CellLabel, Membership, cell_indices
from layoutlab.planner.tables import Book, Table
from layoutlab.planner.tables.headers import headers_matching
from layoutlab.planner.tables.text import ascii_digits

LIST_HEADERS = {"machines": "machines|machine (group|cell)", "parts": "parts|part family"}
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
    table = _members_table(book)
    spelt_as = {"machine": _spelt(table, machines, "M"), "part": _spelt(table, parts, "P")}
    if "kind" in table:
        kinds = table.keywords("kind", ["machine", "part"])
    else:
        kinds = ["machine" if name in machines else "part" for name in spelt_as["machine"]]
        is_both = [one in machines and other in parts for one, other in zip(*spelt_as.values())]
        table.refuse(is_both, "name", "this may be a machine or a part; add the column 'kind'")
    names = [spelt_as[kind][row] for row, kind in enumerate(kinds)]
    table.distinct(zip(kinds, names), "name", "name")

    labels = [read_label(text) for text in table.texts("cell")]
    cell_of: dict[str, dict[str, CellLabel]] = {"machine": {}, "part": {}}
    for kind, name, label in zip(kinds, names, labels):
        cell_of[kind][name] = label
    return {"machine_cell": cell_of["machine"], "part_cell": cell_of["part"]}


def _members_table(book: Book) -> Table:
    """A row for each machine and part. Papers print a row for each cell, with two lists."""
    _, header_row = headers_matching(book.grid("cells"), {"machines": LIST_HEADERS["machines"]})
    if header_row is None or book.has_columns("cells", "kind"):
        return book.table("cells", ["cell", "name"], ["kind"])
    lists = book.table("cells", ["cell", "machines", "parts"], headed=LIST_HEADERS)
    rows = []
    columns: dict[str, list[object]] = {"cell": [], "kind": [], "name": []}
    for kind in ("machine", "part"):
        texts = lists.texts(f"{kind}s", optional=True)
        for number, cell, text in zip(lists.rows, lists.texts("cell"), texts):
            separator = r"\s*[,;،]\s*" if re.search("[,;،]", text) else r"\s+"
            for name in filter(None, re.split(separator, text.strip("{}()[] "))):
                rows.append(number)
                for column, value in zip(columns.values(), (cell, kind, name)):
                    column.append(value)
    headers = {"name": [f"{kind}s" for kind in columns["kind"]]}
    return Table(lists.origin, rows, columns, headers=headers)


def _spelt(table: Table, names: tuple[str, ...], prefix: str) -> list[str]:
    """Each row's name as the problem spells it. Where that has only numbers, M3 means 3."""
    spelt = table.mentions("name", names)
    numbers = [name.upper().removeprefix(prefix) for name in spelt]
    return [
        number if name not in names and number.isdecimal() and number in names else name
        for name, number in zip(spelt, numbers)
    ]


def read_label(text: str) -> CellLabel:
    """A cell's label in a table: a whole number, however it is written, or else the text."""
    text = ascii_digits(text)
    if match := WHOLE_NUMBER.fullmatch(text):
        return int(match["number"])
    return text
