"""The one reader of tables, which every kind of problem uses.

Input passes through three stages:

1. A **grid** is one CSV file, worksheet or DataFrame as rows of cells, before anything is known
   about their meaning. See text.py, grids.py and sheets.py.
2. A **table** has named columns. headers.py finds them under a header, and matrices.py unfolds a
   from–to chart into them. words.py lists the other names that a table or column may go by.
3. `Table` turns a column into names, numbers or keywords, or fails with the file, row and column.
   See table.py and numerals.py.

A **book** holds all tables of one problem, and keeps notes on what was read. See book.py,
sources.py, settings.py and notes.py.

No kind's columns are listed here. Each kind asks for its own, in its io/reader.py.
"""

from layoutlab.tables.book import Book
from layoutlab.tables.sources import Source
from layoutlab.tables.table import Table
from layoutlab.tables.text import fold

__all__ = ["Book", "Source", "Table", "fold"]
