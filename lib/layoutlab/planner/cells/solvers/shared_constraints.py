"""The constraints on each machine type that the tight model and the relaxed model share."""

import numpy as np

from layoutlab.core import milp
from layoutlab.papers.cells.model import CellModel
from layoutlab.papers.cells.problem import affordable_machines, operations_on


def constrain_machine_type(model: CellModel, machine: int, on_bought: np.ndarray) -> None:
    """Limit a type's purchases by its budget and its work, and keep the cells in order.

    `on_bought` holds variables by [operation, cell]: the share that is made on bought machines.
    """
    problem = model.problem
    operations = operations_on(problem, machine)
    loads = problem.load[operations]

    # equation 14, as a whole number of machines, which tightens the linear relaxation
    affordable = affordable_machines(problem, machine)
    if affordable < np.inf:
        model.add(milp.total(model.bought[machine]) <= affordable)

    for cell in range(problem.cells):
        # equation 11: the cell buys enough machines for the work that it gives them
        shares = on_bought[operations, cell]
        used = milp.total(load * share for load, share in zip(loads, shares))
        model.add(used <= model.bought[machine, cell])

        # Against symmetry: a type may enter a cell only if the cell before has an earlier type.
        if cell > 0:
            earlier_types = milp.total(model.x[:machine, cell - 1])
            model.add(model.x[machine, cell] <= earlier_types)
