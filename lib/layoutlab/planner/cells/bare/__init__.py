"""Cell formation from a bare machine–part matrix. This problem is not in the paper.

Often all that is known is which machines each part visits: there are no times, demands or costs.
The usual goal is then the grouping efficacy. It is 1 if every operation is inside a cell, and every
part visits every machine of its cell.

    problem.py      the matrix, and the limits on the cells
    solver.py       the search over the number of cells, and `solve`
    annealing.py    simulated annealing for one number of cells
    solution.py     the keys of a solution in JSON
    checker.py      an independent check of a grouping
    io/             matrices in, and records and tables out
"""

from typing import TYPE_CHECKING

from layoutlab.core.exports import on_first_use

if TYPE_CHECKING:
    from layoutlab.planner.cells.bare.checker import check
    from layoutlab.planner.cells.bare.io.records import (
        draw,
        summarise,
        to_measures,
        to_record,
        to_tables,
    )
    from layoutlab.planner.cells.bare.problem import Problem
    from layoutlab.planner.cells.bare.solver import solve
else:
    __getattr__, __dir__, __all__ = on_first_use(__name__, __file__)
