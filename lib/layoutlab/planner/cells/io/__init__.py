"""Input and output of cell formation.

reader.py         The input tables and their columns, and how they become a `Problem`.
time_matrix.py    The table `operations` when it is a matrix of times, and not a list.
routes.py         The table `operations` as a routing sheet with times.
summary.py        A solution as tables and in words.
user_solution.py  A user's own design, for `layoutlab check`.
"""
