"""The paper's eight layouts for a maker of transformer switches."""

import pandas as pd

from layoutlab.core.paper import Paper
from layoutlab.rank.io.reader import from_book
from layoutlab.rank.problem import Problem
from layoutlab.tables import Book


def example_tables(as_printed: bool = False) -> dict[str, pd.DataFrame]:
    """The paper's problem as tables, to edit or to use as a pattern for your own.

    Args:
        as_printed: Whether to leave out our corrections to the printed tables.

    Returns:
        The tables `alternatives` and `criteria`, by name.
    """
    return Paper("rank", as_printed).tables("alternatives", "criteria")


def example(as_printed: bool = False) -> Problem:
    """The paper's problem: eight layouts, A1 to A8, with their values on five criteria.

    Args:
        as_printed: Whether to leave out our corrections to the printed tables.

    Returns:
        The problem, with the paper's rounded weights.
    """
    return from_book(Book(example_tables(as_printed)))
