"""Place rectangles on a walled floor, and within their departments.

To try it: `solve(example())`. This module only lists the public names.
papers/workshop has the problem and the paper's method, and planner/workshop what we add.
"""

from typing import TYPE_CHECKING

from layoutlab.core.exports import on_first_use

if TYPE_CHECKING:
    from layoutlab.compat.examples import example
    from layoutlab.papers.workshop.checker import check
    from layoutlab.papers.workshop.examples import counting_example, example_tables, stand_in
    from layoutlab.papers.workshop.model import (
        active_separation,
        count,
        published_model,
        solve_published,
    )
    from layoutlab.papers.workshop.plots import draw, plot_layout
    from layoutlab.papers.workshop.problem import Item, Problem
    from layoutlab.papers.workshop.records import to_record
    from layoutlab.planner.workshop.io.reader import from_book
    from layoutlab.planner.workshop.io.summary import summarise, to_measures, to_tables
    from layoutlab.planner.workshop.solvers.part_bounds import parts
    from layoutlab.planner.workshop.solvers.solve import export, solve
else:
    __getattr__, __dir__, __all__ = on_first_use(__name__, __file__)
