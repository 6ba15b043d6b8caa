"""How tables become a workshop problem."""

from dataclasses import replace

import numpy as np

from layoutlab.rectangles.gap_table import read_apart
from layoutlab.tables import Book, Table
from layoutlab.tables.notes import listed
from layoutlab.tables.text import same_name
from layoutlab.workshop.problem import FLOOR, Item, Pair, Problem
from layoutlab.workshop.solvers.misfits import first_misfit

MAX_FACILITIES = 100
MAX_DEPARTMENTS = 30


def from_book(book: Book) -> Problem:
    settings = book.settings(["floor_length", "floor_width"], ["clearance"])
    length, width = (settings.number(k, positive=True) for k in ("floor_length", "floor_width"))
    facilities = book.table("facilities", ["name", "length", "width"], ["department", "x", "y"])
    facilities.limit(MAX_FACILITIES, "facilities")
    names = facilities.names("name")
    if "department" in facilities.headers and "departments" not in book:  # a mere remark
        book.notes.unused.append(f"column {facilities.headers['department'][0]!r} of facilities")
        facilities = replace(
            facilities, columns={**facilities.columns, "department": [""] * len(names)}
        )
    departments = Table("departments", [], {})
    if any(facilities.texts("department", optional=True)) or book.has_optional("departments"):
        departments = book.table("departments", ["name", "length", "width"])
        departments.limit(MAX_DEPARTMENTS, "departments", least=0)
    groups = departments.names("name")
    taken = set(map(same_name, names))
    departments.refuse(
        (same_name(name) in taken for name in groups), "name", "a facility has this name too"
    )

    parents = facilities.indices("department", groups, optional=True)
    loose = [name for name, parent in zip(names, parents) if parent < 0]
    if groups and loose:
        book.notes.defaults.append(f"no department for {listed(loose)}")
    if empty := [name for k, name in enumerate(groups) if k not in parents]:
        spare = f" (not used: {listed(map(repr, facilities.spare))})" * bool(facilities.spare)
        book.notes.warn(f"{facilities.origin}: no facility is in {listed(empty)}{spare}")
    x, y = (facilities.numbers(axis, low=0, default=np.nan).tolist() for axis in "xy")
    facilities.refuse(np.isnan(x) != np.isnan(y), "x", "a fixed facility needs both x and y")
    items = [
        Item(
            name, *size, FLOOR if k < 0 else len(names) + k, None if np.isnan(corner[0]) else corner
        )
        for name, size, k, corner in zip(names, _sizes(facilities), parents.tolist(), zip(x, y))
    ]
    items += [
        Item(name, *size, is_department=True) for name, size in zip(groups, _sizes(departments))
    ]
    gaps = settings.number("clearance", 0, low=0), read_apart(book, names + groups)
    problem = Problem((length, width), tuple(items), _weights(book, names), *gaps)
    if misfit := first_misfit(problem):
        index, column, cause = misfit
        if index == FLOOR:
            settings.fail("floor_length", cause)
        table, row = (
            (facilities, index) if index < len(names) else (departments, index - len(names))
        )
        table.fail(row, column, cause)
    return problem


def _sizes(table: Table) -> list[tuple[float, float]]:
    lengths, widths = (table.numbers(side, low=0).tolist() for side in ("length", "width"))
    return list(zip(lengths, widths))


def _weights(book: Book, names: tuple[str, ...]) -> dict[Pair, float]:
    """A weight belongs to a pair: it may be given in either direction, or equally in both."""
    table = book.pairs("weights", ("a", "b"), ["weight"], names)
    first, second = table.indices("a", names).tolist(), table.indices("b", names).tolist()
    table.distinct(zip(first, second), "b", "pair")
    weights: dict[Pair, float] = {}
    for row, (a, b, weight) in enumerate(
        zip(first, second, table.numbers("weight", low=0).tolist())
    ):
        if weight and a == b:
            table.fail(row, "b", "a weight between a facility and itself")
        earlier = weight and weights.setdefault((min(a, b), max(a, b)), weight)
        if earlier != weight:
            cause = f"contradicts the weight {earlier:g} of {names[b]} and {names[a]}"
            table.fail(row, "weight", f"{cause}; for traffic both ways, give the sum once")
    return dict(sorted(weights.items()))
