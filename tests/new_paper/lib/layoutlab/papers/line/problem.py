"""Machines of one size, which stand in a row one metre apart."""

from dataclasses import dataclass

import numpy as np

from layoutlab.core import validation
from layoutlab.core.paper import Paper


@dataclass(frozen=True, eq=False)
class Problem:
    """The machines' names, and the loads a day between each two, as a square matrix."""

    names: tuple[str, ...]
    loads: np.ndarray

    def __post_init__(self) -> None:
        validation.names("names", self.names, least=2)
        validation.array("loads", self.loads, (len(self.names), len(self.names)))


def problem_of(paper: Paper) -> Problem:
    """The paper's example, with the repairs of this reading."""
    table = paper.table("loads").set_index("name")
    return Problem(tuple(table.index), table.to_numpy(float))
