"""The way from a user's tables to a problem, and from a result back to the user.

reader.py          The tables `machines`, `links`, `settings` and `apart` become a problem.
judgements.py      The table `judgements` becomes matrices of ratios between factors.
records.py         A result becomes a JSON record, and a record becomes tables and a summary.
user_solution.py   A user's own layout is read, completed and priced, for `layoutlab check`.
"""
