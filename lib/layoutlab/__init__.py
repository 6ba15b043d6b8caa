"""Five facility-layout papers, replicated, and their methods for your own plant.

Start with `example` to see the input tables of a kind of problem, and pass them to `solve`.
`check` prices a solution of your own, and `sweep` solves many problems at once. The packages
`fuzzy`, `cells`, `dynamic`, `rank` and `workshop` have the single steps of each paper's method.
`blocks` makes block layouts from the departments' areas, and `plant` plans a whole factory.
"""

import lazy_loader

__version__ = "0.1.0"

# The public names are listed in __init__.pyi. Each loads on first use, so that
# `layoutlab --help` does not wait for pandas.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
