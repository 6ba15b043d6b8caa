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
from layoutlab.papers.cells.problem import Problem
from layoutlab.planner.cells.solvers.share_model import ShareModel


class RelaxedModel(ShareModel):
    """A model whose least cost is a lower bound on the true least cost.

    Args:
        problem: The plant.
        loosely: Whether parts may be split between cells, and fractions of machines bought. That
            gives a weaker bound, sooner.
        budget: A time limit for building the model. By default there is none.
    """

    def __init__(self, problem: Problem, loosely: bool, budget: Budget | None = None) -> None:
        super().__init__(problem, budget)
        for operation in range(len(problem.time)):
            self._constrain_operation(operation)
        for machine in range(len(problem.machines)):
            self.add(self._transferred_load(machine) <= 1)  # transfers fill one machine at most
            self._constrain_machine_type(machine)
        if loosely:
            for variable in (*self.y.flat, *self.bought.flat):
                self.highs.setContinuous(variable)

        self.away = [milp.total(shares) for shares in np.c_[self._outside, self._on_bought]]

    def _constrain_operation(self, operation: int) -> None:
        """A cell that has the part but not the machine sends the work away, or buys a machine."""
        machine = self.problem.machine[operation]
        part = self.problem.part[operation]
        for cell in range(self.problem.cells):
            sent_away = self._outside[operation, cell]  # to be transferred or subcontracted
            on_bought = self._on_bought[operation, cell]
            self.add(sent_away + on_bought >= self.y[part, cell] - self.x[machine, cell])
            self.add(on_bought <= self.bought[machine, cell])
        paid_by_unit = self._transferred[operation] + self._subcontracted[operation]
        self.add(paid_by_unit == milp.total(self._outside[operation]))
