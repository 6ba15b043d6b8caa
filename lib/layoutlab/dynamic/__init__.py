"""The dynamic layout problem with two objectives: a low cost and a high closeness.

Each department takes one location in each period. The flows of material change from period to
period, so a department may be worth moving, but each move has a price. The cost of a plan is its
material handling plus those shifting costs. Its closeness is the sum of the ratings of the
departments that are neighbours. The answer is the Pareto front: the plans that no other plan beats
on both objectives.

The paper is by Nahavandi, Maddahi and Masehian (2013). To try it: `solve(example())`.

    problem.py    the data of a problem, and problems on a grid
    front.py      plans, their cost and closeness, and the Pareto front
    algorithm.py  the paper's algorithm
    checker.py    an independent check of a result
    examples.py   the paper's four test problems
    plots.py      pictures of fronts and of plans
    solvers/      our own methods: an exact one, and a search for large problems
    io/           reading tables and benchmark files, and writing results
"""

import lazy_loader

# The public names are listed in __init__.pyi. They load on first use, so checkers need no solver.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
