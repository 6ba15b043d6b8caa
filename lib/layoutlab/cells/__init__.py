"""Fuzzy multi-objective cell formation.

The paper's method: model, published, payoff, measures.
Ours: solver, enumeration, annealing, tight, relaxed, remedies, bare.
The other files hold the problem, and read, check and show it.
"""

import lazy_loader

# The public names are listed in __init__.pyi. They load on first use, so checkers need no solver.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
