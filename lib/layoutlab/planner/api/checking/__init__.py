"""Checks a solution that a user brings. Each kind's own part is its `io/user_solution.py`.

solutions.py   `check`, which leads from a problem and a solution to a verdict.
reader.py      Reads the solution from tables, JSON, an `Answer` or a QAPLIB .sln file.
assessment.py  Prices it. If its numbers are rounded, that looks for a feasible solution nearby.
plain_solutions.py  Turns a list, an array or a `Result` into JSON.
json_shape.py  Validates the keys and types of a solution in JSON.
checked.py     `Checked`, the verdict, with its summary and tables.
figure.py      Draws the verdict.
"""

from layoutlab.planner.api.checking.checked import Checked
from layoutlab.planner.api.checking.solutions import check

__all__ = ["Checked", "check"]
