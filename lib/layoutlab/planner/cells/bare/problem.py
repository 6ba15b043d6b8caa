"""The data of a bare problem: which machines each part visits, and the limits on the cells."""

import math
from dataclasses import dataclass

import numpy as np

from layoutlab.core import validation
from layoutlab.core.problems import ProblemBase
from layoutlab.papers.cells.problem import check_operations


@dataclass(frozen=True, eq=False)
class Problem(ProblemBase):
    """A machine–part matrix, to be grouped into cells with the highest grouping efficacy.

    The efficacy is (operations − exceptional elements) / (operations + voids). An operation is one
    part's visit to one machine. It is an exceptional element if the two are in different cells. A
    void is a machine and a part in the same cell that have no operation.

    Attributes:
        machines: The names of the machines.
        parts: The names of the parts.
        machine: For each operation, the index of its machine.
        part: For each operation, the index of its part.
        cells: The number of cells. With None, the solver chooses it.
        min_machines: The fewest machines in a cell, at least 1.
        max_machines: The most machines in a cell. With None, there is no limit.
        min_parts: The fewest parts in a cell, at least 1.
    """

    machines: tuple[str, ...]
    parts: tuple[str, ...]
    machine: np.ndarray
    part: np.ndarray
    cells: int | None = None
    min_machines: int = 1
    max_machines: int | None = None
    min_parts: int = 1

    def __post_init__(self) -> None:
        """Limits that conflict are left to `solve`, so that a caller can ask `counts` first."""
        fields = check_operations(self)
        fields.check(validation.count, "min_machines", low=1)
        fields.check(validation.count, "min_parts", low=1)
        for limit in ("cells", "max_machines"):
            if getattr(self, limit) not in (None, math.inf):
                fields.check(validation.count, limit, low=1)

    @property
    def counts(self) -> range:
        """The numbers of cells that the limits allow. The range is empty if they conflict."""
        machine_count = len(self.machines)
        largest_cell = self.max_machines or machine_count
        fewest = max(1, math.ceil(machine_count / largest_cell))
        most = min(machine_count // self.min_machines, len(self.parts) // self.min_parts)
        if self.cells:
            fewest = max(fewest, self.cells)
            most = min(most, self.cells)
        return range(fewest, int(most) + 1)
