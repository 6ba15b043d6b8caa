"""Block layouts: each department has an area, and becomes one rectangle on a floor.

A department's shape is free within a limit, such as "at most four times as long as wide". The aim
is the least handling cost: the sum of each flow times the distance between the two departments'
centres. The field calls this the unequal-area facility layout problem. It is the step before the
ranking paper's method, but it has no paper of its own here.

    problem.py   `Department`, `Problem` and `Result`. Start here.
    checker.py   Recomputes a layout's feasibility and scores, with none of the solvers' code.
    examples.py  The ranking paper's five departments, and invented problems of any size.
    plots.py     Floor plans, alone or side by side.
    solvers/     The search, with `solve`.
    io/          Reads a user's tables and benchmark files, and writes records and tables.
"""

import lazy_loader

# The public names are listed in __init__.pyi. They load on first use, so checkers need no solver.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
