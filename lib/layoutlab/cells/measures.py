"""How block-diagonal a design is: the measures of the paper's Table 7."""

from dataclasses import dataclass

import numpy as np

from layoutlab.cells.problem import Problem, outside


@dataclass(frozen=True)
class Grouping:
    exceptional: int  # e: operations outside the cells
    voids: tuple[int, ...]  # by cell: machine and part pairs with no operation
    sizes: tuple[int, ...]  # by cell: machines × parts
    efficiency: float  # MGE = T_inside / (T_outside + Σ T_k (1 + voids_k / size_k))
    efficacy: float  # τ = (operations − e) / (operations + e), as this paper defines it


def grouping(problem: Problem, machine_cell: np.ndarray, part_cell: np.ndarray) -> Grouping:
    away, count = outside(problem, machine_cell, part_cell), problem.cells
    cell = machine_cell[problem.machine[~away]]
    sizes = np.bincount(machine_cell, minlength=count) * np.bincount(part_cell, minlength=count)
    voids = sizes - np.bincount(cell, minlength=count)
    inside = np.bincount(cell, problem.time[~away], count)
    efficiency = inside.sum() / (problem.time.sum() + inside @ (voids / sizes.clip(1)))
    efficacy = (len(away) - away.sum()) / (len(away) + away.sum())
    return Grouping(
        int(away.sum()),
        tuple(voids.tolist()),
        tuple(sizes.tolist()),
        float(efficiency),
        float(efficacy),
    )
