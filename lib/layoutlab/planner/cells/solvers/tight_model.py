"""A smaller mixed-integer model with the same optima as the paper's.

It differs from papers/cells/model.py in three ways:

- U follows from the assignment by three inequalities, so it need not be binary. V is not needed.
- The remedies Z, O and M are shares of an operation, from 0 to 1, which keeps the constraints well
  scaled. Only M, the share on bought machines, needs an index for the cell.
- Cells are numbered in the order of their first machines, so HiGHS meets each grouping only once.
"""

from layoutlab.core import milp
from layoutlab.core.budget import Budget
from layoutlab.papers.cells.problem import Problem, operations_on
from layoutlab.planner.cells.solvers.share_model import ShareModel


class TightModel(ShareModel):
    """Our formulation, which has the same optima as `PublishedModel` and is solved sooner.

    It follows the default reading of the paper. Pass it to `optimum` or `max_min`. Both add
    constraints, so build a new model for each call.

    Args:
        problem: The plant.
        budget: A time limit for building the model. By default there is none.
    """

    def __init__(self, problem: Problem, budget: Budget | None = None) -> None:
        super().__init__(problem, budget)
        self._owned = self.variables("Q", len(problem.machines), whole=True)

        self.away = [milp.total(by_cell) for by_cell in self._outside]

        for operation in range(len(problem.time)):
            self._constrain_operation(operation)
        for machine in range(len(problem.machines)):
            self._limit_transfers(machine)
            self._constrain_machine_type(machine)

    def _constrain_operation(self, operation: int) -> None:
        """Find out whether the operation is outside the cells, and if so, give it remedies."""
        machine = self.problem.machine[operation]
        part = self.problem.part[operation]
        for cell in range(self.problem.cells):
            has_machine = self.x[machine, cell]
            has_part = self.y[part, cell]
            machine_missing = self._outside[operation, cell]
            on_bought = self._on_bought[operation, cell]
            # U = Y (1 − X), in place of equation 8 and equation 9
            self.add(machine_missing >= has_part - has_machine)
            self.add(machine_missing <= has_part)
            self.add(machine_missing <= 1 - has_machine)
            # Only the part's cell can use a bought machine, and any use takes a whole one.
            self.add(on_bought <= machine_missing)
            self.add(on_bought <= self.bought[machine, cell])

        # equation 10: the shares of the three remedies add up to 1 if the operation is outside
        covered = (
            self._transferred[operation]
            + self._subcontracted[operation]
            + milp.total(self._on_bought[operation])
        )
        self.add(covered == self.away[operation])

    def _limit_transfers(self, machine: int) -> None:
        """Transferred units may use only the time that the type's own cell leaves spare."""
        operations = operations_on(self.problem, machine)
        load = self.problem.load
        own_load = milp.total(
            load[operation] * (1 - self.away[operation]) for operation in operations
        )
        transferred_load = self._transferred_load(machine)
        self.add(self._owned[machine] <= own_load + 1)  # equation 12
        self.add(transferred_load <= self._owned[machine] - own_load)  # equation 13
