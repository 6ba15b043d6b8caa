"""A whole plant: from parts and machines to a floor plan that an engineer can hand over.

The job uses four of the papers' packages, and a floor search of its own that knows the building.
It makes a few candidate floors, measures their handling along routes that go around the machines,
and recommends one. All lengths are in metres.

    problem.py   The plant, its building, and what `solve` returns. Start here.
    checker.py   Recomputes a plan's feasibility and money, with none of the solvers' code.
    examples.py  Our invented plant.
    plots.py     Floor plans.
    solvers/     The stages of the job, with `solve`.
    io/          Reads a user's tables, and writes the record, plan.html and plan.dxf.
"""

import lazy_loader

# The public names are listed in __init__.pyi. They load on first use, so checkers need no solver.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
