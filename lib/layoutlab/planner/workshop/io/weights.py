"""The weight of each pair of facilities, from the table `weights` or from material flows.

A weight is one number for a pair. Flows are directed, and a pair's weight is the sum of both
directions.
"""

from collections import defaultdict
from itertools import combinations

import numpy as np

from layoutlab.papers.workshop.problem import Pair
from layoutlab.planner.tables import Book
from layoutlab.planner.tables.flows import flow_table, read_summed_flows
from layoutlab.planner.tables.pairs import PairColumns, Pairs
from layoutlab.planner.tables.words import means

WEIGHT_COLUMNS = PairColumns(("a", "b"), ["weight"])


def read_weights(book: Book, names: tuple[str, ...]) -> dict[Pair, float]:
    """The weights that are not 0, by pair of facilities with the lower index first."""
    if "weights" not in book and (flow_table(book) or not book.has_optional("weights")):
        return _from_flows(book, names)
    return _from_weights(book, names)


def _from_flows(book: Book, names: tuple[str, ...]) -> dict[Pair, float]:
    traffic = read_summed_flows(book, names)
    both_ways = traffic + traffic.T
    pairs = combinations(range(len(names)), 2)
    return {pair: float(both_ways[pair]) for pair in pairs if both_ways[pair]}


def _from_weights(book: Book, names: tuple[str, ...]) -> dict[Pair, float]:
    pairs = book.find_pairs("weights", WEIGHT_COLUMNS, names)
    table = book.noted_pairs("weights", pairs, WEIGHT_COLUMNS)
    firsts = table.indices("a", names).tolist()
    seconds = table.indices("b", names).tolist()
    table.distinct(zip(firsts, seconds), "b", "pair")
    values = table.numbers("weight", low=0, percent=True)

    rows_of: dict[Pair, list[int]] = defaultdict(list)
    for row in np.flatnonzero(values).tolist():
        first, second = sorted([firsts[row], seconds[row]])
        if first == second:
            table.fail(row, "b", "a weight between a facility and itself")
        rows_of[first, second].append(row)
    given_twice = {pair: rows for pair, rows in rows_of.items() if len(rows) == 2}
    unequal = {pair: rows for pair, rows in given_twice.items() if len(set(values[rows])) == 2}

    if unequal and _is_traffic(pairs, len(unequal), len(given_twice)):
        book.notes.warn(
            f"{table.origin}: its two directions differ, so it is read as traffic and they are "
            "added; name the table 'flows' to confirm"
        )
        return {pair: float(values[rows].sum()) for pair, rows in sorted(rows_of.items())}
    for (first, second), (earlier, later) in unequal.items():
        weight = f"the weight {values[earlier]:g} of {names[first]} and {names[second]}"
        advice = "for traffic both ways, give the sum once, or name the table 'flows'"
        table.fail(later, "weight", f"contradicts {weight}; {advice}")
    if given_twice:
        (first, second), rows = next(iter(given_twice.items()))
        weight = f"{values[rows[0]]:g}"
        book.notes.warn(
            f"{table.origin}: a pair that is given both ways counts once, so {names[first]} and "
            f"{names[second]} weigh {weight} and not twice {weight}; if these are from–to flows, "
            "name the table 'flows', and both directions count"
        )
    return {pair: float(values[rows[0]]) for pair, rows in sorted(rows_of.items())}


def _is_traffic(pairs: Pairs, unequal_count: int, two_way_count: int) -> bool:
    """Whether unequal directions are meant, and are not a slip in a symmetric table."""
    if pairs.chart_names:
        return unequal_count >= two_way_count / 2
    return "a" in pairs.table.headers and means(pairs.table.headers["a"][0], "from")
