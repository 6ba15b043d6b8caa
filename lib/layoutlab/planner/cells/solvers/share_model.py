"""What the tight model and the relaxed model have in common."""

import numpy as np

from layoutlab.core import milp
from layoutlab.core.budget import Budget
from layoutlab.papers.cells.model import CellModel
from layoutlab.papers.cells.problem import Problem, affordable_machines, operations_on


class ShareModel(CellModel):
    """A model whose U, M, Z and O are shares of an operation, from 0 to 1.

    A subclass says what U means, adds the constraints on each operation, and sets `away`.
    """

    def __init__(self, problem: Problem, budget: Budget | None = None) -> None:
        super().__init__(problem, budget)
        operation_count = len(problem.time)
        self._outside = self.variables("U", operation_count, problem.cells, high=1)
        self._on_bought = self.variables("M", operation_count, problem.cells, high=1)
        self._transferred = self.variables("Z", operation_count, high=1)
        self._subcontracted = self.variables("O", operation_count, high=1)
        self.transferred = [units * share for units, share in zip(problem.units, self._transferred)]
        self.subcontracted = [
            units * share for units, share in zip(problem.units, self._subcontracted)
        ]

    def _transferred_load(self, machine: int) -> milp.Expression:
        """The machines of a type that the transfers to it keep busy."""
        load = self.problem.load
        operations = operations_on(self.problem, machine)
        return milp.total(
            load[operation] * self._transferred[operation] for operation in operations
        )

    def _constrain_machine_type(self, machine: int) -> None:
        """Limit a type's purchases by its budget and its work, and keep the cells in order."""
        problem = self.problem
        operations = operations_on(problem, machine)
        loads = problem.load[operations]

        # equation 14, as a whole number of machines, which tightens the linear relaxation
        affordable = affordable_machines(problem, machine)
        if affordable < np.inf:
            self.add(milp.total(self.bought[machine]) <= affordable)

        for cell in range(problem.cells):
            # equation 11: the cell buys enough machines for the work that it gives them
            shares = self._on_bought[operations, cell]
            used = milp.total(load * share for load, share in zip(loads, shares))
            self.add(used <= self.bought[machine, cell])

            # Against symmetry: a type may enter a cell only if the cell before has an earlier type.
            if cell > 0:
                earlier_types = milp.total(self.x[:machine, cell - 1])
                self.add(self.x[machine, cell] <= earlier_types)
