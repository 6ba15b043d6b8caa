"""What we add to papers/dynamic. The names below also include those that planner/api needs.

solvers/       An exact method, and a search for large problems.
rivals/        Standard algorithms from other libraries, for `compare`.
io/            Reads a user's tables, and shows a result as tables and in words.
instances.py   The paper's larger test problems, from benchmark files.
"""

from typing import TYPE_CHECKING

from layoutlab.core.exports import on_first_use

if TYPE_CHECKING:
    from layoutlab.papers.dynamic.checker import check
    from layoutlab.papers.dynamic.examples import example_tables
    from layoutlab.papers.dynamic.plots import draw
    from layoutlab.papers.dynamic.problem import Problem
    from layoutlab.papers.dynamic.records import to_record
    from layoutlab.planner.dynamic.instances import example
    from layoutlab.planner.dynamic.io.benchmark_files import read_file
    from layoutlab.planner.dynamic.io.reader import from_book
    from layoutlab.planner.dynamic.io.summary import summarise, to_measures, to_tables
    from layoutlab.planner.dynamic.solvers.closeness_limit import best_closeness
    from layoutlab.planner.dynamic.solvers.solve import solve
else:
    __getattr__, __dir__, __all__ = on_first_use(__name__, __file__)
