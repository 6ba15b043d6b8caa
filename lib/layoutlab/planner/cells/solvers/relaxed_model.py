"""A relaxation of the tight model. Its least cost is a lower bound, and is proven much sooner.

It relaxes two things:

- An operation may count as outside even when it is inside.
- Each machine type has one whole machine's time for transfers. In the true model it has only the
  time that is spare, which is never more.

Only the cost is meaningful in this model.
"""

import numpy as np

from layoutlab.core import milp
from layoutlab.core.budget import Budget
from layoutlab.papers.cells.model import CellModel
from layoutlab.papers.cells.problem import Problem, operations_on
from layoutlab.planner.cells.solvers.shared_constraints import constrain_machine_type


class RelaxedModel(CellModel):
    """A model whose least cost is a lower bound on the true least cost.

    Args:
        problem: The plant.
        loosely: Whether parts may be split between cells, and fractions of machines bought. That
            gives a weaker bound, sooner.
        budget: A time limit for building the model. By default there is none.
    """

    def __init__(self, problem: Problem, loosely: bool, budget: Budget | None = None) -> None:
        super().__init__(problem, budget)
        operation_count = len(problem.time)
        # All four are shares of an operation. What is sent away is transferred or subcontracted.
        self._sent_away = self.variables("U", operation_count, problem.cells, high=1)
        self._on_bought = self.variables("M", operation_count, problem.cells, high=1)
        self._transferred = self.variables("Z", operation_count, high=1)
        self._subcontracted = self.variables("O", operation_count, high=1)

        for operation in range(operation_count):
            self._constrain_operation(operation)
        for machine in range(len(problem.machines)):
            self._limit_transfers(machine)
            constrain_machine_type(self, machine, self._on_bought)
        if loosely:
            for variable in (*self.y.flat, *self.bought.flat):
                self.highs.setContinuous(variable)

        self.away = [milp.total(shares) for shares in np.c_[self._sent_away, self._on_bought]]
        self.transferred = [units * share for units, share in zip(problem.units, self._transferred)]
        self.subcontracted = [
            units * share for units, share in zip(problem.units, self._subcontracted)
        ]

    def _constrain_operation(self, operation: int) -> None:
        """A cell that has the part but not the machine sends the work away, or buys a machine."""
        machine = self.problem.machine[operation]
        part = self.problem.part[operation]
        for cell in range(self.problem.cells):
            sent_away = self._sent_away[operation, cell]
            on_bought = self._on_bought[operation, cell]
            self.add(sent_away + on_bought >= self.y[part, cell] - self.x[machine, cell])
            self.add(on_bought <= self.bought[machine, cell])
        paid_by_unit = self._transferred[operation] + self._subcontracted[operation]
        self.add(paid_by_unit == milp.total(self._sent_away[operation]))

    def _limit_transfers(self, machine: int) -> None:
        """The transfers to a machine type may fill at most one machine."""
        operations = operations_on(self.problem, machine)
        load = self.problem.load
        transferred_load = milp.total(
            load[operation] * self._transferred[operation] for operation in operations
        )
        self.add(transferred_load <= 1)
