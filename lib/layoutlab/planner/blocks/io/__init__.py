"""Block layout problems in, and their solutions out.

reader.py           A problem from a user's tables.
default_floor.py    A floor for a user who gives none.
benchmark_files.py  A problem from the text format of the standard instances.
records.py          A result as JSON, as tables and in words.
user_solution.py    A user's own layout, for `layoutlab check`.
"""
