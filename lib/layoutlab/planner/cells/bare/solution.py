"""The keys of a solution in JSON."""

from typing import Final, TypedDict

from layoutlab.core.problems import InputNotes
from layoutlab.papers.cells.solution import Membership

MEASURES: Final = ("efficacy", "cells", "exceptional", "voids")


class MatrixMeasures(TypedDict, total=False):
    """How well some cells fit the matrix."""

    efficacy: float  # the grouping efficacy, from 0 to 1
    cells: int
    exceptional: int  # the operations outside the cells
    voids: int  # the places inside the cells that have no operation


class Solution(Membership, MatrixMeasures, total=False):
    """A grouping. A user's own needs only the cells of the machines and parts."""

    status: str  # "optimal" for an efficacy of 1, and else "feasible"
    operations: int
    input: InputNotes


def measures_of(record: MatrixMeasures) -> dict[str, float]:
    """Those of the four measures that a record states."""
    return {name: record[name] for name in MEASURES if name in record}
