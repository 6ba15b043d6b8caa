"""Group machines and parts into cells, when the data are uncertain.

To try it: `solve(example())`. This module only lists the public names.
papers/cells has the problem and the paper's method, and planner/cells what we add.
"""

import sys
from typing import TYPE_CHECKING

from layoutlab.core.exports import on_first_use
from layoutlab.planner.cells import bare

if TYPE_CHECKING:
    from layoutlab.compat.cells_trade_off import trade_off
    from layoutlab.papers.cells.checker import check
    from layoutlab.papers.cells.compromise import max_min, memberships, optimum
    from layoutlab.papers.cells.examples import (
        example,
        example_tables,
        printed_design,
        with_lost_times,
    )
    from layoutlab.papers.cells.measures import grouping
    from layoutlab.papers.cells.model import READINGS, PublishedModel
    from layoutlab.papers.cells.plots import draw, plot_matrix, plot_sweep, plot_trade_off
    from layoutlab.papers.cells.problem import Problem, design, stand_in
    from layoutlab.papers.cells.records import design_record, to_record
    from layoutlab.planner.cells.io.reader import from_book, read_file, read_tables
    from layoutlab.planner.cells.io.summary import summarise, to_measures, to_tables
    from layoutlab.planner.cells.solvers.enumeration import Enumeration
    from layoutlab.planner.cells.solvers.remedies import cheapest_remedies
    from layoutlab.planner.cells.solvers.solve import export, solve
    from layoutlab.planner.cells.solvers.tie_breaks import fairest
    from layoutlab.planner.cells.solvers.tight_model import TightModel
else:
    __getattr__, __dir__, __all__ = on_first_use(__name__, __file__)
    __all__ += ["bare"]

sys.modules[f"{__name__}.bare"] = bare  # for `import layoutlab.cells.bare`
