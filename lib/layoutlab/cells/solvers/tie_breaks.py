"""Our way to choose among designs that the paper's method rates alike."""

from collections.abc import Sequence
from typing import TypeVar

from layoutlab.cells.compromise import memberships
from layoutlab.cells.model import Bounds, is_tie
from layoutlab.cells.problem import SIGNS, Design
from layoutlab.cells.solvers.enumeration import Found

Candidate = TypeVar("Candidate", Design, Found)


def priorities(first: int) -> list[int]:
    return [first, *(k for k in range(3) if k != first)]


def _cells(design: Design | Found) -> list[int]:
    return [*design.machine_cell, *design.part_cell]


def best_for(designs: Sequence[Candidate], first: int) -> Candidate:
    """The best design for one objective. The others break ties, and then the cell numbers."""
    for k in priorities(first):
        best = SIGNS[k] * min(SIGNS[k] * d.objectives[k] for d in designs)
        designs = [d for d in designs if is_tie(d.objectives[k], best)]
    return min(designs, key=_cells)


def fairest(designs: Sequence[Candidate], bounds: Bounds) -> Candidate:
    """The design with the highest least membership, and then the highest sum of them."""

    def merit(design: Candidate) -> tuple:
        levels = memberships(design.objectives, bounds)
        return -round(levels.min(), 7), -round(levels.sum(), 7), _cells(design)

    return min(designs, key=merit)
