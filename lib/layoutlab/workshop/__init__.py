"""The workshop problem: rectangles on a walled floor, some of them grouped in departments.

Facilities, such as machines, are rectangles that may turn by 90 degrees and may not overlap. Some
are fixed in place, and some must lie inside a department, which is itself a movable rectangle.
Pairs of facilities have weights, such as their traffic. A layout's cost is the sum of each weight
times the rectilinear distance between the pair's centres, and the aim is the least cost. The paper
by Abbasi, Mehregan and Jafarnejad states this as a mixed-integer linear model.

    problem.py    `Item`, `Problem` and `Result`. Start here.
    model.py      The paper's model, with its equation numbers.
    checker.py    Recomputes a layout's feasibility and cost, with none of the solvers' code.
    examples.py   The paper's two examples, and invented problems of any size.
    plots.py      Floor plans.
    scaling.py    Converts a problem to units that suit the solvers, and a result back.
    solvers/      Our own, faster methods, with `solve`.
    io/           Reads a user's tables, and writes records, tables and summaries.
"""

import lazy_loader

# The public names are listed in __init__.pyi. They load on first use, so checkers need no solver.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
