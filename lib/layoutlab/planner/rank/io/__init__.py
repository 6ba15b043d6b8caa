"""Input and output of ranking.

reader.py           The input tables and their columns, and how they become a `Problem`.
benchmark_files.py  The two published decision tables of the catalogue, as input tables.
one_sheet.py        Splits one sheet that holds the whole decision into criteria and alternatives.
properties.py       Tells the alternatives from the rows of directions, weights and thresholds.
thresholds.py       The thresholds q, p and s, which may have a per cent or currency sign.
doubts.py           Warnings that a row or column may have been taken for the wrong thing.
records.py          A result as JSON, as tables and as a summary.
user_solution.py    A user's own ranking, for `layoutlab check`.
"""
