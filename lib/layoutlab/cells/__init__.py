"""Cell formation: which machines and parts belong together, when the data are uncertain.

Machines are grouped into cells, and each cell makes a family of parts. One part's visit to one
machine is an operation. If the two are in different cells, the operation is an exceptional element,
and it needs a remedy: transfer the part, subcontract the work, or buy another machine. A design
should have a low cost of remedies, much work inside the cells, and few operations outside them.
These three objectives conflict, so the answer is a compromise.

The source is Yavari, Arkat and Emamian, "Modelling the design of a cellular manufacturing system
with extended fuzzy multi-objective programming". To read beside the paper:

    problem.py      the data of a plant, and a design with its three objectives
    model.py        the paper's mixed-integer model, equations 1 to 17
    compromise.py   the payoff table, the memberships and the max–min compromise
    measures.py     grouping efficiency and efficacy, by which the paper compares designs
    examples.py     the paper's example, and the design that it prints
    labels.py       the labels of the cells in a record
    checker.py      an independent check of a design
    plots.py        the pictures

The rest is ours:

    solvers/        faster methods for the same problem, and `solve`
    bare/           the simpler problem in which only the machine–part matrix is known
    io/             tables in, and records and tables out
"""

import lazy_loader

# The public names are listed in __init__.pyi. They load on first use, so checkers need no solver.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
