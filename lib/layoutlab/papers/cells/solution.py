"""The keys of a solution in JSON."""

from collections.abc import Iterable
from typing import Literal, NotRequired, TypedDict, TypeGuard

import numpy as np

from layoutlab.core.problems import InputNotes

CellLabel = float | str  # we number the cells from 1, but a user may choose any labels
ObjectiveName = Literal["cost", "utilisation", "outside_operations"]

# 1 for an objective that is minimised, and -1 for one that is maximised.
SENSE: dict[ObjectiveName, int] = {"cost": 1, "utilisation": -1, "outside_operations": 1}


class Membership(TypedDict):
    """The cell of each machine and of each part, by name."""

    machine_cell: dict[str, CellLabel]
    part_cell: dict[str, CellLabel]


class Remedy(TypedDict):
    """How the units of one operation outside its part's cell are made."""

    machine: str
    part: str
    transferred: float
    subcontracted: float
    on_bought_machines: NotRequired[float]  # the rest of the demand


class Purchase(TypedDict):
    """The machines of one type that are bought for one cell."""

    machine: str
    cell: CellLabel
    count: float


class DesignRecord(Membership, total=False):
    """One design, with the objectives of `problem.Objectives`. A user's own needs only cells."""

    cost: float
    utilisation: float
    outside_operations: float
    remedies: list[Remedy]  # one for each operation outside the cells
    purchases: list[Purchase]
    compromise: dict[str, float]  # where a whole result states the three objectives instead


class Solution(DesignRecord):
    """A whole result. Its own cells, remedies and purchases are those of the compromise."""

    status: str  # "optimal" or "feasible"
    ideal: dict[str, float]  # the best value found for each objective
    ideal_bound: dict[str, float]  # for each objective, a value that no design can beat
    satisfaction: float  # the lowest membership of the compromise, from 0 to 1
    satisfaction_bound: float  # no design has a higher one, given this payoff table
    payoff: list[DesignRecord]  # the best design for each objective
    why_unproven: NotRequired[str]  # only if a huge input value has prevented a proof
    input: NotRequired[InputNotes]


def is_whole_result(record: DesignRecord) -> TypeGuard[Solution]:
    return "payoff" in record


def with_objectives(design: DesignRecord, objectives: dict[str, float]) -> DesignRecord:
    """A copy of the design that states these objectives, which need not be all three."""
    stated = design.copy()
    for name in SENSE:
        if name in objectives:
            stated[name] = objectives[name]
    return stated


def cell_labels(record: Membership) -> list[CellLabel]:
    """The labels of the cells that have a machine or a part: numbers first, and then texts."""
    labels = {*record["machine_cell"].values(), *record["part_cell"].values()}
    return sorted(labels, key=lambda label: (isinstance(label, str), label))


def cell_indices(record: Membership) -> dict[CellLabel, int]:
    """For each label, its position in `cell_labels`, counted from 0."""
    return {label: index for index, label in enumerate(cell_labels(record))}


def cell_arrays(
    record: Membership, machines: Iterable[str], parts: Iterable[str]
) -> tuple[np.ndarray, np.ndarray]:
    """The cell of each of these machines and parts, as its index in `cell_labels`."""
    index_of = cell_indices(record)
    machine_cell = [index_of[record["machine_cell"][name]] for name in machines]
    part_cell = [index_of[record["part_cell"][name]] for name in parts]
    return np.array(machine_cell), np.array(part_cell)
