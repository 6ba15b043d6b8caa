"""Input and output of the dynamic layout problem.

reader.py           The input tables and their columns, and how they become a `Problem`.
floor.py            The distances between locations, and which locations are neighbours.
benchmark_files.py  Text files of numbers: QAPLIB, mQAP and the dynamic benchmarks.
summary.py          A solution as tables and in words.
user_solution.py    A user's own plans, for `layoutlab check`.
plan_tables.py      The three forms in which a table may hold those plans.
"""
