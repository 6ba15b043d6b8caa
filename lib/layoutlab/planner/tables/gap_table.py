"""Reads the table `apart`, which asks for a larger gap between named pairs."""

from collections.abc import Sequence

from layoutlab.floor.gaps import Pair
from layoutlab.planner.tables import Book


def read_apart(book: Book, names: Sequence[str]) -> dict[Pair, float]:
    """The least gap of each listed pair, by their indices in `names`, with the smaller one first.

    The table is optional. A pair that is listed both ways gets the larger distance.
    """
    if "apart" not in book:
        book.lacks("apart")
        return {}
    table = book.pairs("apart", ("a", "b"), ["distance"], names)
    firsts = table.indices("a", names).tolist()
    seconds = table.indices("b", names).tolist()
    table.distinct(zip(firsts, seconds), "b", "pair")
    distances = table.numbers("distance", low=0).tolist()

    apart: dict[Pair, float] = {}
    for row, (first, second, distance) in enumerate(zip(firsts, seconds, distances)):
        if distance and first == second:
            table.fail(row, "b", "nothing can be kept apart from itself")
        pair = (min(first, second), max(first, second))
        if distance > apart.get(pair, 0):
            apart[pair] = distance
    return dict(sorted(apart.items()))
