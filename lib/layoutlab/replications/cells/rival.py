"""The grouping of Arikan and Gungor, with which the cells paper compares its own.

The paper does not print that grouping. It prints only how many voids each of its cells has, out of
4, 20 and 9 places. We list every grouping that fits those numbers.
"""

from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np

from layoutlab.papers.cells.problem import Problem
from layoutlab.replications.cells.groupings import CellAssignment
from layoutlab.review.worksheet import Worksheet, remembered

# The three cells, in the order of Table 7. Nine machines and ten parts make cells of 4, 20 and 9
# places only as 2 × 2, 4 × 5 and 3 × 3.
SMALL = 0
LARGE = 1
MEDIUM = 2
SMALL_SIDE = 2
MEDIUM_SIDE = 3


class CellMembers(NamedTuple):
    """Some machines and some parts, by their indices."""

    machines: list[int]
    parts: list[int]

    def without(self, other: "CellMembers") -> "CellMembers":
        """The machines and parts that are left once another cell is taken out."""
        machines = [machine for machine in self.machines if machine not in other.machines]
        parts = [part for part in self.parts if part not in other.parts]
        return CellMembers(machines, parts)


def printed_voids(sheet: Worksheet) -> list[int]:
    """The number of voids in each of the rival's cells. Table 7 prints shares, such as 9/20."""
    voids = []
    for claim in ("rival/W1", "rival/W2", "rival/W3"):
        sheet.quoted.add(claim)
        numerator, _ = sheet.paper.claims.at[claim, "printed"].split("/")
        voids.append(int(numerator))
    return voids


def candidates(sheet: Worksheet, problem: Problem) -> list[CellAssignment]:
    """Every grouping whose cells have the rival's printed shares of voids."""
    has_operation = np.zeros((len(problem.machines), len(problem.parts)), int)
    has_operation[problem.machine, problem.part] = 1
    return _groupings_with(has_operation, printed_voids(sheet))


@remembered
def _groupings_with(has_operation: np.ndarray, voids: list[int]) -> list[CellAssignment]:
    """Choose the small cell and then the medium one. What is left must suit the large cell."""
    machine_count, part_count = has_operation.shape
    everything = CellMembers(list(range(machine_count)), list(range(part_count)))
    groupings = []
    for small in _square_blocks(has_operation, everything, SMALL_SIDE, voids[SMALL]):
        rest = everything.without(small)
        for medium in _square_blocks(has_operation, rest, MEDIUM_SIDE, voids[MEDIUM]):
            large = rest.without(medium)
            places = has_operation[np.ix_(large.machines, large.parts)]
            if places.size - places.sum() != voids[LARGE]:
                continue
            grouping = CellAssignment(np.full(machine_count, LARGE), np.full(part_count, LARGE))
            for cell, block in {SMALL: small, MEDIUM: medium}.items():
                grouping.machine_cell[block.machines] = cell
                grouping.part_cell[block.parts] = cell
            groupings.append(grouping)
    return groupings


def _square_blocks(
    has_operation: np.ndarray, available: CellMembers, side: int, voids: int
) -> Iterator[CellMembers]:
    """Every choice of `side` machines and `side` parts that has exactly so many voids."""
    wanted_operations = side * side - voids
    part_choices = np.array(list(combinations(available.parts, side)))  # a row for each choice
    for machines in combinations(available.machines, side):
        operations_by_part = has_operation[list(machines)].sum(axis=0)
        operations_by_choice = operations_by_part[part_choices].sum(axis=1)
        for parts in part_choices[operations_by_choice == wanted_operations]:
            yield CellMembers(list(machines), parts.tolist())
