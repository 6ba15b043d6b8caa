"""Block layouts: each department has an area, and becomes one rectangle on a floor.

A department's shape is free within a limit, such as "at most four times as long as wide". The aim
is the least handling cost: the sum of each flow times the distance between the two departments'
centres. The field calls this the unequal-area facility layout problem. It is the step before the
ranking paper's method, but it has no paper of its own here.

    problem.py   `Department`, `Problem` and `Result`. Start here.
    solution.py  The keys of a solution in JSON.
    checker.py   Recomputes a layout's feasibility and scores, with none of the solvers' code.
    examples.py  The ranking paper's five departments, and invented problems of any size.
    plots.py     Floor plans, alone or side by side.
    solvers/     The search, with `solve`.
    io/          Reads a user's tables and benchmark files, and writes records and tables.
"""

from typing import TYPE_CHECKING

from layoutlab.core.exports import on_first_use

if TYPE_CHECKING:
    from layoutlab.planner.blocks.checker import check
    from layoutlab.planner.blocks.examples import example, example_tables, stand_in
    from layoutlab.planner.blocks.io.benchmark_files import read_file
    from layoutlab.planner.blocks.io.reader import from_book
    from layoutlab.planner.blocks.io.records import (
        doubts,
        summarise,
        to_measures,
        to_record,
        to_tables,
    )
    from layoutlab.planner.blocks.plots import draw, plot_layout
    from layoutlab.planner.blocks.problem import Department, Problem
    from layoutlab.planner.blocks.solvers.solve import solve
else:
    __getattr__, __dir__, __all__ = on_first_use(__name__, __file__)
