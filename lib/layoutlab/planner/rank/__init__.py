"""What we add to papers/rank. The names below also include those that planner/api needs.

solvers/     A fast ranking of long tables, a partial order, and sensitivity analysis.
checker.py   Checks those additions.
plots.py     Draws them.
io/          Reads a user's tables, and shows a result as tables and in words.
"""

from typing import TYPE_CHECKING

from layoutlab.core.exports import on_first_use

if TYPE_CHECKING:
    from layoutlab.papers.rank.examples import example, example_tables
    from layoutlab.papers.rank.plots import draw
    from layoutlab.papers.rank.problem import Problem
    from layoutlab.planner.rank.checker import check
    from layoutlab.planner.rank.io.reader import from_book
    from layoutlab.planner.rank.io.records import summarise, to_measures, to_record, to_tables
    from layoutlab.planner.rank.solvers.sensitivity import acceptability
    from layoutlab.planner.rank.solvers.solve import solve
else:
    __getattr__, __dir__, __all__ = on_first_use(__name__, __file__)
