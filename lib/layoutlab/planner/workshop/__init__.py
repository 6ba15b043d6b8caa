"""What we add to papers/workshop. The names below also include those that planner/api needs.

solvers/   A search and a branch and bound, which are faster than the paper's model.
io/        Reads a user's tables, and shows a result as tables and in words.
"""

from typing import TYPE_CHECKING

from layoutlab.core.exports import on_first_use

if TYPE_CHECKING:
    from layoutlab.papers.workshop.checker import check
    from layoutlab.papers.workshop.examples import example, example_tables
    from layoutlab.papers.workshop.plots import draw
    from layoutlab.papers.workshop.problem import Problem
    from layoutlab.papers.workshop.records import to_record
    from layoutlab.planner.workshop.io.reader import from_book
    from layoutlab.planner.workshop.io.summary import summarise, to_measures, to_tables
    from layoutlab.planner.workshop.solvers.part_bounds import parts
    from layoutlab.planner.workshop.solvers.solve import export, solve
else:
    __getattr__, __dir__, __all__ = on_first_use(__name__, __file__)
