"""A model whose least cost is a lower bound on the true one, and is far sooner proven.

It is the tight model without what ties U down from above, and with a whole machine's time for
transfers where the true model has only the time that is spare.
"""

import numpy as np

from layoutlab.cells.model import CellModel
from layoutlab.cells.problem import Problem
from layoutlab.core import milp
from layoutlab.core.budget import Budget


class RelaxedModel(CellModel):
    """With `loosely`, parts and purchases may be fractions too. That costs some of the bound."""

    def __init__(self, problem: Problem, loosely: bool, budget: Budget | None = None) -> None:
        super().__init__(problem, budget)
        p, add, total = problem, self.add, milp.total
        elsewhere, in_house = (self.variables(k, len(p.time), p.cells, high=1) for k in "UM")
        moved, given_out = (self.variables(letter, len(p.time), high=1) for letter in "ZO")
        for n, (i, j) in enumerate(zip(p.machine, p.part)):
            for k in range(p.cells):
                add(elsewhere[n, k] + in_house[n, k] >= self.y[j, k] - self.x[i, k])
                add(in_house[n, k] <= self.bought[i, k])
            add(moved[n] + given_out[n] == total(elsewhere[n]))
        for i in range(len(p.machines)):
            own = np.flatnonzero(p.machine == i)
            add(total(p.load[n] * moved[n] for n in own) <= 1)
            self._supply(i, own, in_house)
        for variable in (*self.y.flat, *self.bought.flat) if loosely else ():
            self.highs.setContinuous(variable)
        self.away = [total(row) for row in np.c_[elsewhere, in_house]]
        self.transferred = [units * share for units, share in zip(p.units, moved)]
        self.subcontracted = [units * share for units, share in zip(p.units, given_out)]
