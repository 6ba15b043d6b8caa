"""The paper's workshop. Its weights are printed; every dimension is assumed."""

import pandas as pd

from layoutlab.core.paper import Paper
from layoutlab.tables import Book
from layoutlab.workshop.io.reader import from_book
from layoutlab.workshop.problem import FLOOR, Item, Problem


def example_tables() -> dict[str, pd.DataFrame]:
    paper = Paper("workshop")
    assumed = {
        name: paper.table(f"assumed_{name}") for name in ("facilities", "departments", "settings")
    }
    return assumed | paper.tables("weights")


def example(departments: bool = True, **floor: float) -> Problem:
    """`floor_length` and `floor_width` override the assumed floor."""
    tables = example_tables()
    if not departments:
        tables["facilities"] = tables["facilities"].drop(columns="department")
        del tables["departments"]
    return from_book(Book(tables, overrides=floor))


def counting_example() -> Problem:
    """The eight facilities of the paper's Figure 4. Sizes and weights do not affect the counts."""
    table = Paper("workshop").table("figure4")
    groups = sorted(set(table["department"]) - {""})
    parents = [
        len(table) + groups.index(group) if group else FLOOR for group in table["department"]
    ]
    items = [Item(name, 2, 1, parent) for name, parent in zip(table["name"], parents)]
    items += [Item(name, 5, 4, is_department=True) for name in groups]
    return Problem((20, 20), tuple(items), {(i, j): 1 for j in range(len(table)) for i in range(j)})
