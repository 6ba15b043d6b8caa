"""How well cells fit the machine–part matrix: the measures of the paper's Table 7."""

from dataclasses import dataclass

import numpy as np

from layoutlab.core import validation
from layoutlab.papers.cells.problem import Problem, outside


@dataclass(frozen=True)
class Grouping:
    """The measures of one grouping into cells.

    Attributes:
        exceptional: The number of operations outside the cells.
        voids: For each cell, its pairs of a machine and a part that have no operation.
        sizes: For each cell, its machines times its parts.
        efficiency: The paper's MGE, from 0 to 1. It is T_inside / (T_outside + Σ T_k (1 + voids_k /
            size_k)), where T sums the times of operations, and T_k those inside cell k.
        efficacy: The paper's τ, from 0 to 1. It is (operations − exceptional) / (operations +
            exceptional). The usual grouping efficacy has the voids in the denominator instead.
    """

    exceptional: int
    voids: tuple[int, ...]
    sizes: tuple[int, ...]
    efficiency: float
    efficacy: float


def grouping(problem: Problem, machine_cell: np.ndarray, part_cell: np.ndarray) -> Grouping:
    """Measure how well given cells fit the machine–part matrix, as the paper's Table 7 does.

    Args:
        problem: The plant.
        machine_cell: For each machine type, its cell, counted from 0.
        part_cell: For each part, its cell.

    Returns:
        A `Grouping`, with the number of `exceptional` elements, the `voids` and `sizes` of the
        cells, and the `efficiency` and `efficacy`. Those two are 1 at best.
    """
    machine_cell = validation.array("machine_cell", machine_cell, (problem.machines,))
    part_cell = validation.array("part_cell", part_cell, (problem.parts,))
    is_outside = outside(problem, machine_cell, part_cell)
    operations = len(is_outside)
    exceptional = is_outside.sum()

    machines_in = np.bincount(machine_cell, minlength=problem.cells)
    parts_in = np.bincount(part_cell, minlength=problem.cells)
    sizes = machines_in * parts_in
    cell_of_inside = machine_cell[problem.machine[~is_outside]]
    voids = sizes - np.bincount(cell_of_inside, minlength=problem.cells)

    time_in = np.bincount(cell_of_inside, problem.time[~is_outside], minlength=problem.cells)
    void_share = voids / sizes.clip(min=1)
    efficiency = time_in.sum() / (problem.time.sum() + time_in @ void_share)
    efficacy = (operations - exceptional) / (operations + exceptional)
    return Grouping(
        exceptional=int(exceptional),
        voids=tuple(voids.tolist()),
        sizes=tuple(sizes.tolist()),
        efficiency=float(efficiency),
        efficacy=float(efficacy),
    )
