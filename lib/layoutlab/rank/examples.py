"""The paper's eight layouts for a maker of transformer switches."""

import pandas as pd

from ..paper import Paper
from ..tables import Book
from .problem import Problem
from .reading import from_book


def example_tables(as_printed: bool = False) -> dict[str, pd.DataFrame]:
    return Paper("rank", as_printed).tables("alternatives", "criteria")


def example(as_printed: bool = False) -> Problem:
    return from_book(Book(example_tables(as_printed)))
