"""What we add to papers/cells. The names below also include those that planner/api needs.

solvers/   Faster methods for the same problem.
bare/      The simpler problem in which only the machine–part matrix is known.
io/        Reads a user's tables, and shows a result as tables and in words.
"""

from typing import TYPE_CHECKING

from layoutlab.core.exports import on_first_use

if TYPE_CHECKING:
    from layoutlab.papers.cells.checker import check
    from layoutlab.papers.cells.examples import example, example_tables
    from layoutlab.papers.cells.plots import draw
    from layoutlab.papers.cells.problem import Problem
    from layoutlab.papers.cells.records import to_record
    from layoutlab.planner.cells.io.reader import from_book, read_file, read_tables
    from layoutlab.planner.cells.io.summary import summarise, to_measures, to_tables
    from layoutlab.planner.cells.solvers.enumeration import Enumeration
    from layoutlab.planner.cells.solvers.remedies import cheapest_remedies
    from layoutlab.planner.cells.solvers.solve import export, solve
    from layoutlab.planner.cells.solvers.tie_breaks import fairest
else:
    __getattr__, __dir__, __all__ = on_first_use(__name__, __file__)
