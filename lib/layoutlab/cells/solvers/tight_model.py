"""The same optimum as the paper's model, from fewer variables and without its symmetry.

U and V follow from the assignment, so they need not be binary, and V can go. Remedies are
shares of an operation, which keeps the rows well scaled, and need no cell index except for the
machines bought. Cells are numbered by their first machine.
"""

import numpy as np

from layoutlab.cells.model import CellModel
from layoutlab.cells.problem import Problem
from layoutlab.core import milp
from layoutlab.core.budget import Budget


class TightModel(CellModel):
    def __init__(self, problem: Problem, budget: Budget | None = None) -> None:
        super().__init__(problem, budget)
        p, add, total = problem, self.add, milp.total
        operations = len(p.time)
        u, in_house = (self.variables(letter, operations, p.cells, high=1) for letter in "UM")
        moved, given_out = (self.variables(letter, operations, high=1) for letter in "ZO")
        q = self.variables("Q", len(p.machines), whole=True)
        self.away = [total(row) for row in u]

        for n, (i, j) in enumerate(zip(p.machine, p.part)):
            for k in range(p.cells):
                add(u[n, k] >= self.y[j, k] - self.x[i, k])
                add(u[n, k] <= self.y[j, k])
                add(u[n, k] <= 1 - self.x[i, k])
                add(in_house[n, k] <= u[n, k])
                add(in_house[n, k] <= self.bought[i, k])  # any use at all takes a whole machine
            add(moved[n] + given_out[n] + total(in_house[n]) == self.away[n])

        for i in range(len(p.machines)):
            own = np.flatnonzero(p.machine == i)
            load = total(p.load[n] * (1 - self.away[n]) for n in own)
            add(q[i] <= load + 1)
            add(total(p.load[n] * moved[n] for n in own) <= q[i] - load)
            self._supply(i, own, in_house)

        self.transferred = [units * share for units, share in zip(p.units, moved)]
        self.subcontracted = [units * share for units, share in zip(p.units, given_out)]
