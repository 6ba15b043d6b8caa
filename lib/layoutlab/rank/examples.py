"""The paper's eight layouts for a maker of transformer switches."""

import pandas as pd

from layoutlab.core.paper import Paper
from layoutlab.rank.io.reader import from_book
from layoutlab.rank.problem import Problem
from layoutlab.tables import Book


def example_tables(as_printed: bool = False) -> dict[str, pd.DataFrame]:
    return Paper("rank", as_printed).tables("alternatives", "criteria")


def example(as_printed: bool = False) -> Problem:
    return from_book(Book(example_tables(as_printed)))
