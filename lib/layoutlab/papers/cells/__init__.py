"""Cell formation: which machines and parts belong together, when the data are uncertain.

Machines are grouped into cells, and each cell makes a family of parts. One part's visit to one
machine is an operation. If the two are in different cells, the operation is an exceptional element,
and it needs a remedy: transfer the part, subcontract the work, or buy another machine. A design
should have a low cost of remedies, much work inside the cells, and few operations outside them.
These three objectives conflict, so the answer is a compromise.

The source is Yavari, Arkat and Emamian, "Modelling the design of a cellular manufacturing system
with extended fuzzy multi-objective programming". To read beside the paper:

    problem.py      the data of a plant, and a design with its three objectives
    ranges.py       from an uncertain range to one value
    model.py        the paper's mixed-integer model, equations 1 to 17
    compromise.py   the payoff table, the memberships and the max–min compromise
    method.py       `solve_published`, which takes all these steps
    measures.py     grouping efficiency and efficacy, by which the paper compares designs
    examples.py     the paper's example, and the design that it prints
    solution.py     the keys of a solution in JSON
    records.py      from a result to such a solution
    checker.py      an independent check of a design
    plots.py        the pictures
"""

from typing import TYPE_CHECKING

from layoutlab.core.exports import on_first_use

if TYPE_CHECKING:
    from layoutlab.papers.cells.checker import check
    from layoutlab.papers.cells.compromise import max_min, memberships, optimum
    from layoutlab.papers.cells.examples import (
        example,
        example_tables,
        printed_design,
        with_lost_times,
    )
    from layoutlab.papers.cells.measures import grouping
    from layoutlab.papers.cells.method import solve_published
    from layoutlab.papers.cells.model import READINGS, PublishedModel
    from layoutlab.papers.cells.plots import draw, plot_matrix, plot_sweep, plot_trade_off
    from layoutlab.papers.cells.problem import Problem, design, stand_in
    from layoutlab.papers.cells.records import design_record, to_record
else:
    __getattr__, __dir__, __all__ = on_first_use(__name__, __file__)
