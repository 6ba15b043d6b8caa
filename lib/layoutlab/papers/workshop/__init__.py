"""The workshop problem: rectangles on a walled floor, some of them grouped in departments.

Facilities, such as machines, are rectangles that may turn by 90 degrees and may not overlap. Some
are fixed in place, and some must lie inside a department, which is itself a movable rectangle.
Pairs of facilities have weights, such as their traffic. A layout's cost is the sum of each weight
times the rectilinear distance between the pair's centres, and the aim is the least cost. The paper
by Abbasi, Mehregan and Jafarnejad states this as a mixed-integer linear model.

    problem.py    `Item`, `Problem` and `Result`. Start here.
    model.py      The paper's model, with its equation numbers, and `solve_published`.
    solution.py   The keys of a solution in JSON.
    records.py    From a result to such a solution.
    checker.py    Recomputes a layout's feasibility and cost, with none of the solvers' code.
    examples.py   The paper's two examples, and invented problems of any size.
    plots.py      Floor plans.
    scaling.py    Converts a problem to units that suit the solvers, and a result back.
"""

from typing import TYPE_CHECKING

from layoutlab.core.exports import on_first_use

if TYPE_CHECKING:
    from layoutlab.papers.workshop.checker import check
    from layoutlab.papers.workshop.examples import (
        counting_example,
        example,
        example_tables,
        stand_in,
    )
    from layoutlab.papers.workshop.model import (
        active_separation,
        count,
        published_model,
        solve_published,
    )
    from layoutlab.papers.workshop.plots import draw, plot_layout
    from layoutlab.papers.workshop.problem import Item, Problem
    from layoutlab.papers.workshop.records import to_record
else:
    __getattr__, __dir__, __all__ = on_first_use(__name__, __file__)
