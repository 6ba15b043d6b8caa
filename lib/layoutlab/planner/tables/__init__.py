"""The one reader of tables, which every kind of problem uses.

Input passes through three stages:

1. A **grid** is one CSV file, worksheet or DataFrame as rows of cells, before anything is known
   about their meaning. See text.py, grids.py and sheets.py.
2. A **table** has named columns. headers.py finds them under a header. words.py lists the other
   names that a table or column may go by, and header_units.py reads their units.
3. `Table` turns a column into names, numbers or keywords, or fails with the file, row and column.
   See table.py and numerals.py.

Some tables come in several **forms**, such as a list or a chart. forms.py decides which form a grid
has, and refuses it if that is unclear. layout.py finds a block of values among titles, labels and
totals. The forms are described in:

    pairs.py      a value for each pair of things; with charts.py
    routings.py   routing sheets; with route_text.py and demand.py
    flows.py      material flows from either, which mean the same in every kind
    closeness.py  a relationship chart

A **book** holds all tables of one problem, and keeps notes on what was read. See book.py,
sources.py, settings.py, notes.py and assumptions.py.

gap_table.py reads the table `apart`, and layout_table.py a user's own layout. writing.py writes
CSV files and workbooks.

No kind's columns are listed here. Each kind asks for its own, in its io/reader.py.
"""

from layoutlab.planner.tables.book import Book
from layoutlab.planner.tables.sources import Source
from layoutlab.planner.tables.table import Table
from layoutlab.planner.tables.text import fold

__all__ = ["Book", "Source", "Table", "fold"]
