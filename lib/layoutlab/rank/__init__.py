"""PSI weights and PROMETHEE rankings.

The paper's method: weighting, promethee.
Ours: sensitivity, and candidates, which stands in for the program that proposed its layouts.
The other files hold the problem, and read, check and show it.
"""

import lazy_loader

# The public names are listed in __init__.pyi. They load on first use, so checkers need no solver.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
