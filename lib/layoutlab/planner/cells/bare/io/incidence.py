"""The machine–part incidence matrix that every form of input becomes, and its size limits."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from layoutlab.core.errors import InputError
from layoutlab.core.phrases import counted
from layoutlab.planner.tables import Table
from layoutlab.planner.tables.notes import Notes

MAX_MACHINES = 300
MAX_PARTS = 1000


class Incidence(NamedTuple):
    """Which part visits which machine. A list of names is empty if the input has none."""

    machines: Sequence[str]
    parts: Sequence[str]
    visits: np.ndarray  # booleans by [machine, part]


@dataclass(frozen=True)
class OperationSheet:
    """A table of operations, read in one form.

    Attributes:
        incidence: What it says.
        table: Its cells, for the notes on unused rows and columns.
        extent: How the notes describe it, if not as a number of rows.
        notes: What else to note if this form is the one that fits.
    """

    incidence: Incidence
    table: Table
    extent: str | None = None
    notes: Notes = field(default_factory=Notes)

    @property
    def meaning(self) -> object:
        """The names, and who visits whom."""
        machines, parts, visits = self.incidence
        return list(machines), list(parts), visits.tolist()


def check_size(origin: object, machines: int, parts: int) -> None:
    """Raise an InputError about the input `origin` if its matrix is too small or too large."""
    if not (2 <= machines <= MAX_MACHINES and 2 <= parts <= MAX_PARTS):
        raise InputError(
            f"{origin}: {counted(machines, 'machine')} and {counted(parts, 'part')}; a matrix has "
            f"2 to {MAX_MACHINES} machines and 2 to {MAX_PARTS:,} parts"
        )
