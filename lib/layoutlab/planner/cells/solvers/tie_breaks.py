"""Our way to choose among designs that the paper's method rates alike.

The paper leaves ties to its solver. We let the other objectives decide, and then the cell numbers.
So the chosen design is efficient, and it does not depend on the order in which designs were found.
"""

from collections.abc import Sequence
from typing import TypeVar

from layoutlab.core.units import TIE
from layoutlab.papers.cells.compromise import memberships
from layoutlab.papers.cells.model import Bounds, is_tie
from layoutlab.papers.cells.problem import OBJECTIVES, SIGNS, Design
from layoutlab.planner.cells.solvers.enumeration import Found

Candidate = TypeVar("Candidate", Design, Found)

MEMBERSHIP_DECIMALS = 7  # memberships that agree this far are tied


def priorities(first: int) -> list[int]:
    """The three objectives, with this one first and the others in their usual order."""
    others = [objective for objective in OBJECTIVES if objective != first]
    return [first, *others]


def best_for(designs: Sequence[Candidate], first: int, tie: float = TIE) -> Candidate:
    """The best design for one objective. The others break ties, and then the cell numbers.

    Two values are tied if they agree to the share `tie`.
    """
    for objective in priorities(first):
        sign = SIGNS[objective]
        best = sign * min(sign * design.objectives[objective] for design in designs)
        designs = [design for design in designs if is_tie(design.objectives[objective], best, tie)]
    return min(designs, key=_cell_numbers)


def payoff_table(designs: Sequence[Candidate], tie: float = TIE) -> list[Candidate]:
    return [best_for(designs, objective, tie) for objective in OBJECTIVES]


def fairest(designs: Sequence[Candidate], bounds: Bounds) -> Candidate:
    """Choose the max–min compromise among given designs.

    Args:
        designs: The candidates, such as those from `Enumeration.front`.
        bounds: The best value of each objective, and the worst value of each.

    Returns:
        The design whose lowest membership is highest. The sum of the memberships breaks ties, and
        then the cell numbers do.
    """

    def sort_key(design: Candidate) -> tuple:
        ratings = memberships(design.objectives, bounds)
        lowest = round(ratings.min(), MEMBERSHIP_DECIMALS)
        total = round(ratings.sum(), MEMBERSHIP_DECIMALS)
        return -lowest, -total, _cell_numbers(design)

    return min(designs, key=sort_key)


def _cell_numbers(design: Design | Found) -> list[int]:
    return [*design.machine_cell, *design.part_cell]
