"""Input and output of a bare machine–part matrix.

reader.py           The input tables and their columns, and how they become a `Problem`.
matrix_sheet.py     A sheet of 0 and 1, with or without names, titles and totals around it.
benchmark_files.py  A text file of numbers, as the benchmarks have it.
incidence.py        The matrix that every form of input becomes, and the limits on its size.
members.py          The table of each cell's machines and parts, written and read.
records.py          A result as JSON, as a table, as a summary and as a figure.
user_solution.py    A user's own grouping, for `layoutlab check`.
"""
