"""A whole plant: from parts and machines to a floor plan that an engineer can hand over.

The job uses four of the papers' packages, and a floor search of its own that knows the building.
It makes a few candidate floors, measures their handling along routes that go around the machines,
and recommends one. All lengths are in metres.

    problem.py   The plant, its building, and what `solve` returns. Start here.
    solution.py  The keys of a solution in JSON.
    checker.py   Recomputes a plan's feasibility and money, with none of the solvers' code.
    examples.py  Our invented plant.
    plots.py     Floor plans. labels.py chooses the machines' labels and colours.
    solvers/     The stages of the job, with `solve`.
    io/          Reads a user's tables, and writes the record, plan.html and plan.dxf.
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
