"""The table `apart`, which asks for a larger gap between named pairs."""

from collections.abc import Sequence

from layoutlab.rectangles.gaps import Pair
from layoutlab.tables import Book


def read_apart(book: Book, names: Sequence[str]) -> dict[Pair, float]:
    """A pair that is listed both ways gets the larger distance."""
    if "apart" not in book:
        book.lacks("apart")
        return {}
    table = book.pairs("apart", ("a", "b"), ["distance"], names)
    first, second = (table.indices(end, names).tolist() for end in "ab")
    table.distinct(zip(first, second), "b", "pair")
    apart: dict[Pair, float] = {}
    for row, (a, b, gap) in enumerate(
        zip(first, second, table.numbers("distance", low=0).tolist())
    ):
        if gap and a == b:
            table.fail(row, "b", "nothing can be kept apart from itself")
        if gap > apart.get((min(a, b), max(a, b)), 0):
            apart[min(a, b), max(a, b)] = gap
    return dict(sorted(apart.items()))
