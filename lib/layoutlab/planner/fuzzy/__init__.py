"""What we add to papers/fuzzy. The names below also include those that planner/api needs.

solvers/   A search that improves the paper's layout, and can also follow the chart.
io/        Reads a user's tables, and shows a result as tables and in words.
"""

from typing import TYPE_CHECKING

from layoutlab.core.exports import on_first_use

if TYPE_CHECKING:
    from layoutlab.papers.fuzzy.checker import check
    from layoutlab.papers.fuzzy.examples import example, example_tables
    from layoutlab.papers.fuzzy.plots.layout import draw
    from layoutlab.papers.fuzzy.problem import Problem
    from layoutlab.planner.fuzzy.io.reader import from_book
    from layoutlab.planner.fuzzy.io.records import (
        doubts,
        summarise,
        to_measures,
        to_record,
        to_tables,
    )
    from layoutlab.planner.fuzzy.solvers.solve import solve
else:
    __getattr__, __dir__, __all__ = on_first_use(__name__, __file__)
