"""One reader for all kinds: folders, workbooks and DataFrames become checked columns."""

from .book import Book, Source
from .table import Table
from .text import fold

__all__ = ["Book", "Source", "Table", "fold"]
