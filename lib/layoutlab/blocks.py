"""Give each department one rectangle of its area, for a low handling cost.

To try it: `solve(example())`. This module only lists the public names.
planner/blocks has the code.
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
