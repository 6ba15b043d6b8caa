"""The tables that a kind's `from_book` takes. planner/tables has the code."""

from layoutlab.planner.tables import Book, Source, Table, fold

__all__ = ["Book", "Source", "Table", "fold"]
