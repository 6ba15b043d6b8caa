"""Reads a problem from the tables that tables.csv declares."""

from itertools import combinations
from typing import NamedTuple

import numpy as np

from layoutlab.core.errors import InputError
from layoutlab.papers.fuzzy.problem import FACTORS, FLOWS, SCALE, Judgements, Problem, pair_weights
from layoutlab.papers.fuzzy.rules import paper_rules
from layoutlab.planner.fuzzy.io.judgements import read_judgements
from layoutlab.planner.tables import Book, Table
from layoutlab.planner.tables.gap_table import read_apart

MAX_MACHINES = 200
# Each column that holds a point's coordinate, and the side of the machine along which it runs.
POINT_COLUMNS = {
    "pickup_x": "length",
    "pickup_y": "width",
    "dropoff_x": "length",
    "dropoff_y": "width",
}


class _Machines(NamedTuple):
    """The table `machines`, with fields as in a `Problem`."""

    names: tuple[str, ...]
    sizes: np.ndarray
    pickups: np.ndarray
    dropoffs: np.ndarray


class _Links(NamedTuple):
    """The table `links`."""

    factors: tuple[str, ...]
    ratings: np.ndarray  # [from, to, factor]


def from_book(book: Book) -> Problem:
    """Read and validate a problem. `layoutlab.read("fuzzy", path)` is the easier way to do so.

    Args:
        book: The user's tables. It needs `machines` and `links`, and also `judgements` if the links
            have more than one factor. The tables `settings` and `apart` are optional.

    Returns:
        The problem, with the paper's rules.

    Raises:
        InputError: A table cannot be used. The message names the row, the column and the cause.
    """
    book.declare("fuzzy")
    machines = _read_machines(book)
    names = machines.names
    links = _read_links(book, names)

    judgements: Judgements = {}
    if len(links.factors) > 1:
        judgements = read_judgements(book, names, links.factors)
        _require_judgements_for_links(book, names, links, judgements)

    settings = book.settings()
    numbers: dict = {key: settings.number(key, low=0) for key in book.declared.columns("settings")}
    apart = read_apart(book, names)

    return Problem(
        names=names,
        sizes=machines.sizes,
        pickups=machines.pickups,
        dropoffs=machines.dropoffs,
        factors=links.factors,
        links=links.ratings,
        weights=pair_weights(judgements, len(names), len(links.factors)),
        rules=paper_rules(),
        apart=apart,
        **numbers,
    )


def _read_machines(book: Book) -> _Machines:
    table = book.table("machines")
    table.limit(MAX_MACHINES, "machines", least=2)
    names = table.names("name")
    sides = {side: table.numbers(side, positive=True) for side in ("length", "width")}
    coordinates = {column: table.numbers(column, low=0) for column in POINT_COLUMNS}
    for column, side in POINT_COLUMNS.items():
        table.refuse(coordinates[column] > sides[side], column, f"lies beyond the machine's {side}")

    sizes = np.column_stack([sides["length"], sides["width"]])
    pickups = np.column_stack([coordinates["pickup_x"], coordinates["pickup_y"]])
    dropoffs = np.column_stack([coordinates["dropoff_x"], coordinates["dropoff_y"]])
    return _Machines(names, sizes, pickups, dropoffs)


def _read_links(book: Book, names: tuple[str, ...]) -> _Links:
    """Read the links, in either of two forms.

    A list has a row for each link and a column for each factor. From–to matrices that are stacked
    on each other arrive with a row for each link and factor, and a column that names the factor.
    """
    table = book.pairs("links", ("from", "to"), FACTORS, names, group="factor")
    sources = table.indices("from", names)
    targets = table.indices("to", names)
    row_factors = table.keywords("factor", FACTORS) if "factor" in table else []
    is_stacked = bool(row_factors)
    if is_stacked:
        table.distinct(zip(sources, targets, row_factors), "to", "link")
        factors = tuple(factor for factor in FACTORS if factor in row_factors)
    else:
        table.distinct(zip(sources, targets), "to", "link")
        factors = tuple(factor for factor in FACTORS if factor in table)

    if not factors:
        raise InputError(f"{table.origin}: needs a column for at least one of {', '.join(FACTORS)}")
    absent = [factor for factor in FACTORS if factor not in factors]
    if absent:
        book.notes.defaults.append(f"a chart without {', '.join(absent)}")

    ratings = np.zeros((len(names), len(names), len(factors)))
    for index, factor in enumerate(factors):
        if is_stacked:
            rows = [row for row, named in enumerate(row_factors) if named == factor]
            column = FACTORS[0]  # `book.pairs` puts the values of every matrix into this column
        else:
            rows = list(range(len(table)))
            column = factor
        is_self_link = sources[rows] == targets[rows]
        values = _read_ratings(book, table.subset(rows), column, factor, is_self_link)
        ratings[sources[rows], targets[rows], index] = values
    return _Links(factors, ratings)


def _read_ratings(
    book: Book, table: Table, column: str, factor: str, is_self_link: np.ndarray
) -> np.ndarray:
    """One factor's value in each row. Only a flow may be above the scale, and that is warned of."""
    highest_allowed = np.inf if factor in FLOWS else SCALE
    values = table.numbers(column, low=0, high=highest_allowed)
    table.refuse(is_self_link & (values > 0), "to", "a link from a machine to itself")
    if values.max(initial=0) > SCALE:
        largest_cell = table.where(int(values.argmax()), column)
        book.notes.warn(
            f"{largest_cell}: the rules rate flows from 0 to {SCALE}, so larger ones all count as "
            "very high in the chart; the flow cost uses them as they are"
        )
    return values


def _require_judgements_for_links(
    book: Book, names: tuple[str, ...], links: _Links, judgements: Judgements
) -> None:
    """Every pair of machines with a rating above 0 needs weights for its factors."""
    for first, second in combinations(range(len(names)), 2):
        if (first, second) in judgements:
            continue
        if links.ratings[first, second].any() or links.ratings[second, first].any():
            raise InputError(
                f"{book.origin}, table 'judgements': none for the linked machines {names[first]} "
                f"and {names[second]}; add them, or add rows with a and b blank to serve as a "
                "default"
            )
