"""A grouping of machines and parts into cells, without any plan of remedies."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from layoutlab.papers.cells.problem import Design, Problem

if TYPE_CHECKING:
    from layoutlab.planner.cells.solvers.enumeration import Found

# Cell numbers are arbitrary, so we know each cell of the paper's Table 6 by one of its machines.
MACHINE_IN_CELL = {1: "M3", 2: "M1", 3: "M6"}


class CellAssignment(NamedTuple):
    """The cell of each machine, and of each part."""

    machine_cell: np.ndarray
    part_cell: np.ndarray


def grouping_of(design: "Design | Found") -> CellAssignment:
    """A design's cells, without its remedies."""
    return CellAssignment(design.machine_cell, design.part_cell)


def cell_of_machine(problem: Problem, grouping: CellAssignment, name: str) -> int:
    return grouping.machine_cell[problem.machines.index(name)]


def members(problem: Problem, grouping: CellAssignment, cell: int) -> str:
    """The names of a cell's machines and then of its parts, with spaces between them."""
    machines = np.array(problem.machines)[grouping.machine_cell == cell]
    parts = np.array(problem.parts)[grouping.part_cell == cell]
    return " ".join([*machines, *parts])
