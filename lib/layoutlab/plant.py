"""Plan a whole plant, from parts and machines to a floor plan to hand over.

To try it: `solve(example())`. This module only lists the public names.
planner/plant has the code.
"""

from typing import TYPE_CHECKING

from layoutlab.core.exports import on_first_use

if TYPE_CHECKING:
    from layoutlab.planner.plant.checker import check
    from layoutlab.planner.plant.examples import example_tables
    from layoutlab.planner.plant.io.handover import hand_over
    from layoutlab.planner.plant.io.reader import example, from_book
    from layoutlab.planner.plant.io.records import to_measures, to_record
    from layoutlab.planner.plant.io.result_tables import to_tables
    from layoutlab.planner.plant.io.sentences import findings, summarise
    from layoutlab.planner.plant.plots import draw, plot_candidates, plot_plan
    from layoutlab.planner.plant.problem import Problem
    from layoutlab.planner.plant.solvers.solve import solve
else:
    __getattr__, __dir__, __all__ = on_first_use(__name__, __file__)
