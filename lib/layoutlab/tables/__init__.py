"""One reader for all kinds: folders, workbooks and DataFrames become checked columns."""

from layoutlab.tables.book import Book, Source
from layoutlab.tables.table import Table
from layoutlab.tables.text import fold

__all__ = ["Book", "Source", "Table", "fold"]
