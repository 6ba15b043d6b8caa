"""Ranking alternatives, such as candidate layouts, by several criteria at once.

The input is a decision table with a score for each alternative on each criterion. The preference
selection index (PSI) computes the criteria's weights from that table, unless you give your own.
PROMETHEE then compares the alternatives in pairs. An alternative's positive flow measures its wins,
and its negative flow its losses. Their difference, the net flow, gives the ranking. These flows
have nothing to do with the flow of material.

The paper is by Pooya, Alavi Tabari and Sibevei. To try it: `solve(example())`.

    problem.py      the decision table and its criteria
    psi_weights.py  the paper's first step: weights by PSI
    promethee.py    the paper's second step: flows and the ranking
    checker.py      an independent check of a result
    examples.py     the paper's eight layouts
    plots.py        pictures of the table, the ranking and its sensitivity
    solvers/        our additions: a partial order, sensitivity analysis, and proposed layouts
    io/             reading tables, and writing results
"""

import lazy_loader

# The public names are listed in __init__.pyi. They load on first use, so checkers need no solver.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
