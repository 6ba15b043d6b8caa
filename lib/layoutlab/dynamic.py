"""Give each department a location in each period, for a low cost and a high closeness.

To try it: `solve(example())`. This module only lists the public names.
papers/dynamic has the problem and the paper's method, and planner/dynamic what we add.
"""

from typing import TYPE_CHECKING

from layoutlab.core.exports import on_first_use

if TYPE_CHECKING:
    from layoutlab.compat.examples import example_or_stand_in
    from layoutlab.papers.dynamic.algorithm import acceptance
    from layoutlab.papers.dynamic.checker import check, objectives
    from layoutlab.papers.dynamic.examples import example_stand_in, example_tables
    from layoutlab.papers.dynamic.front import hypervolume
    from layoutlab.papers.dynamic.plots import (
        draw,
        plot_fronts,
        plot_neighbours,
        plot_plan,
        points_of,
    )
    from layoutlab.papers.dynamic.problem import Problem, on_grid, stand_in
    from layoutlab.papers.dynamic.records import to_record
    from layoutlab.planner.dynamic.instances import example
    from layoutlab.planner.dynamic.io.benchmark_files import read_file
    from layoutlab.planner.dynamic.io.reader import from_book
    from layoutlab.planner.dynamic.io.summary import summarise, to_measures, to_tables
    from layoutlab.planner.dynamic.solvers.closeness_limit import best_closeness
    from layoutlab.planner.dynamic.solvers.solve import solve
else:
    __getattr__, __dir__, __all__ = on_first_use(__name__, __file__)
