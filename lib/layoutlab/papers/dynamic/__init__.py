"""The dynamic layout problem with two objectives: a low cost and a high closeness.

Each department takes one location in each period. The flows of material change from period to
period, so a department may be worth moving, but each move has a price. The cost of a plan is its
material handling plus those shifting costs. Its closeness is the sum of the ratings of the
departments that are neighbours. The answer is the Pareto front: the plans that no other plan beats
on both objectives.

The paper is by Nahavandi, Maddahi and Masehian (2013). To try it: `solve_published(example())`.

    problem.py    the data of a problem, and problems on a grid
    front.py      plans, their cost and closeness, and the Pareto front
    algorithm.py  the paper's algorithm
    solution.py   the keys of a solution in JSON
    records.py    from a result to such a solution
    checker.py    an independent check of a result
    examples.py   the test problem P1, and stand-ins for the other three
    plots.py      pictures of fronts and of plans
"""

from typing import TYPE_CHECKING

from layoutlab.core.exports import on_first_use

if TYPE_CHECKING:
    from layoutlab.papers.dynamic.algorithm import acceptance, solve_published
    from layoutlab.papers.dynamic.checker import check, objectives
    from layoutlab.papers.dynamic.examples import example, example_stand_in, example_tables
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
else:
    __getattr__, __dir__, __all__ = on_first_use(__name__, __file__)
