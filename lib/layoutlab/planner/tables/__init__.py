"""The one reader of tables, which every kind of problem uses.

Input passes through three stages:

1. A **grid** is one CSV file, worksheet or DataFrame as rows of cells, before anything is known
   about their meaning. See text.py, grids.py and sheets.py.
2. A **table** has named columns. headers.py finds them under a header, by the names in words.py,
   and totals.py takes out the rows of totals. header_units.py and table_units.py find their
   units, and converter.py converts them.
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
sources.py, settings.py, notes.py and left_out.py.

gap_table.py reads the table `apart`, and layout_table.py a user's own layout. writing.py writes
CSV files and workbooks.

Each kind declares its own tables and columns in its io/tables.csv. See declarations.py.
"""

from layoutlab.planner.tables.book import Book
from layoutlab.planner.tables.sources import Source
from layoutlab.planner.tables.table import Table
from layoutlab.planner.tables.text import fold

__all__ = ["Book", "Source", "Table", "fold"]
