"""Which machines each part visits, and nothing else."""

from dataclasses import dataclass

import numpy as np

from layoutlab.core.problems import ProblemBase


@dataclass(frozen=True, eq=False)
class Problem(ProblemBase):
    """Maximise (operations − exceptional elements) / (operations + voids).

    Operation k is the visit of part `part[k]` to machine `machine[k]`.
    """

    machines: tuple[str, ...]
    parts: tuple[str, ...]
    machine: np.ndarray
    part: np.ndarray
    cells: int | None = None  # None leaves their number free
    min_machines: int = 1
    max_machines: int | None = None
    min_parts: int = 1

    @property
    def counts(self) -> range:
        """The numbers of cells that the limits allow."""
        machines, parts = len(self.machines), len(self.parts)
        fewest = -(-machines // (self.max_machines or machines))
        most = min(machines // self.min_machines, parts // self.min_parts)
        return range(max(fewest, self.cells or 1), min(most, self.cells or most) + 1)
