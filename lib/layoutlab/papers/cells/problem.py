"""The data of a cell formation problem, and a design with its three objectives."""

from collections import Counter
from dataclasses import dataclass
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from layoutlab.core import validation
from layoutlab.core.errors import InputError
from layoutlab.core.problems import ProblemBase
from layoutlab.core.units import tidy
from layoutlab.core.validation import Fields


class Objectives(NamedTuple):
    """The values of the paper's three objectives, Z1, Z2 and Z3.

    Attributes:
        cost: The money spent on buying, transferring and subcontracting. Less is better.
        utilisation: The minutes of work that are done inside the cells. More is better.
        outside_operations: The operations outside the cells, each counted once for every unit of
            demand. Fewer is better.
    """

    cost: float
    utilisation: float
    outside_operations: float


# The position of each objective, in `Objectives` and in every array of three objectives.
COST = 0
UTILISATION = 1
OUTSIDE_OPERATIONS = 2
OBJECTIVES = (COST, UTILISATION, OUTSIDE_OPERATIONS)

# The objectives times these signs are the "signed" objectives, of which less is always better.
SIGNS = np.array([1, -1, 1])

ROUNDING_MARGIN = 1e-9  # so that a whole number with a rounding error is not rounded down


@dataclass(frozen=True, eq=False)
class Problem(ProblemBase):
    """A plant whose machines and parts are to be grouped into cells.

    The paper gives each number as a range. Here each range is already reduced to one value, by the
    degree of precision μ. An operation is one part's visit to one machine. Any units of money and
    time will do, and capacity and demand refer to the same period. A pandas Series that is
    labelled with the names is matched to them.

    Attributes:
        machines: The names of the machine types.
        parts: The names of the parts.
        price: For each machine type, the price of one more machine.
        capacity: For each machine type, the minutes that one machine can work.
        budget: For each machine type, the most that may be spent on more machines, or infinity.
        subcontract: For each part, the cost of subcontracting one operation on one unit.
        transfer: For each part, the cost of taking one unit to another cell for one operation.
        demand: For each part, the units to be made.
        machine: For each operation, the index of its machine type.
        part: For each operation, the index of its part.
        time: For each operation, the minutes that one unit takes.
        cells: The number of cells.
        min_machines: The fewest machine types in a cell. Bought machines do not count.
        max_machines: The most machine types in a cell, or infinity.
        min_parts: The fewest parts in a cell.
    """

    machines: tuple[str, ...]
    parts: tuple[str, ...]
    price: np.ndarray
    capacity: np.ndarray
    budget: np.ndarray
    subcontract: np.ndarray
    transfer: np.ndarray
    demand: np.ndarray
    machine: np.ndarray
    part: np.ndarray
    time: np.ndarray
    cells: int
    min_machines: int
    max_machines: int
    min_parts: int

    def __post_init__(self) -> None:
        fields = check_operations(self)
        validation.that(len(self.machine) > 0, "machine", "needs at least one operation")
        fields.check(validation.array, "time", self.machine.shape, positive=True)
        fields.check(validation.array, "price", (self.machines,))
        fields.check(validation.array, "capacity", (self.machines,), positive=True)
        for field in ("subcontract", "transfer", "demand"):
            fields.check(validation.array, field, (self.parts,))
        budget = fields.check(validation.shaped, "budget", (self.machines,))
        validation.array("budget", np.where(budget == np.inf, 0, budget), (self.machines,))
        fields.check(validation.count, "cells", low=1)
        fields.check(validation.count, "min_machines")
        fields.check(validation.count, "min_parts")
        if self.max_machines != np.inf:
            fields.check(validation.count, "max_machines", low=1)
        self._check_limits()

    def _check_limits(self) -> None:
        machines = len(self.machines)
        parts = len(self.parts)
        if self.cells * self.min_machines > machines:
            cause = f"cells of {self.min_machines} need more than the {machines} machines"
            raise InputError(f"min_machines: {self.cells} {cause}")
        if self.cells * self.max_machines < machines:
            cause = f"cells of {self.max_machines} cannot hold the {machines} machines"
            raise InputError(f"max_machines: {self.cells} {cause}")
        if self.cells * self.min_parts > parts:
            cause = f"cells of {self.min_parts} need more than the {parts} parts"
            raise InputError(f"min_parts: {self.cells} {cause}")

    @property
    def units(self) -> np.ndarray:
        """For each operation, the units that pass through it. That is the demand for its part."""
        return self.demand[self.part]

    @property
    def load(self) -> np.ndarray:
        """For each operation, the machines that it keeps busy: 0.5 is half of one machine."""
        return self.time * self.units / self.capacity[self.machine]


class Remedies(NamedTuple):
    """How the operations outside the cells get done. `Design` describes the three arrays."""

    transferred: np.ndarray
    subcontracted: np.ndarray
    bought: np.ndarray


@dataclass(frozen=True, eq=False)
class Design:
    """A grouping into cells, with a remedy for each operation that lies outside them.

    The units of such an operation that are neither transferred nor subcontracted are made on
    machines bought for the part's cell.

    Attributes:
        machine_cell: For each machine type, its cell, counted from 0.
        part_cell: For each part, its cell.
        transferred: For each operation, the units taken to the machine's cell.
        subcontracted: For each operation, the units given to a subcontractor.
        bought: The number of machines bought, of shape (machine types, cells).
        objectives: The cost, the utilisation and the outside operations.
    """

    machine_cell: np.ndarray
    part_cell: np.ndarray
    transferred: np.ndarray
    subcontracted: np.ndarray
    bought: np.ndarray
    objectives: Objectives


def check_operations(problem: Any) -> Fields:
    """Validate which part visits which machine, in a plant or in a bare matrix."""
    fields = Fields(problem)
    machines = fields.check(validation.names, "machines")
    parts = fields.check(validation.names, "parts")
    rows = fields.check(validation.indices, "machine", (None,), len(machines))
    columns = fields.check(validation.indices, "part", rows.shape, len(parts))
    for (row, column), count in Counter(zip(rows.tolist(), columns.tolist())).most_common(1):
        complaint = f"{parts[column]} visits {machines[row]} {count} times"
        validation.that(count == 1, "machine, part", f"{complaint}; list each operation once")
    return fields


def affordable_machines(problem: Problem, machine: int) -> float:
    """The most machines of a type that equation 14 allows. It may be infinite."""
    if problem.price[machine] == 0:
        return np.inf
    return np.floor(problem.budget[machine] / problem.price[machine] + ROUNDING_MARGIN)


def check_objective(objective: object) -> None:
    """Refuse anything but a position in `Objectives`, such as a name."""
    count = len(OBJECTIVES)
    is_position = isinstance(objective, Integral) and -count <= int(objective) < count
    validation.that(is_position, "objective", f"must be 0, 1 or 2, not {objective!r}")


def operations_on(problem: Problem, machine: int) -> np.ndarray:
    """The indices of the operations that need this machine type."""
    return np.flatnonzero(problem.machine == machine)


def outside(problem: Problem, machine_cell: np.ndarray, part_cell: np.ndarray) -> np.ndarray:
    """For each operation, whether it is an exceptional element: its machine is in another cell."""
    return machine_cell[problem.machine] != part_cell[problem.part]


def design(
    problem: Problem,
    machine_cell: np.ndarray,
    part_cell: np.ndarray,
    remedies: tuple[np.ndarray, np.ndarray, np.ndarray] | None = None,
) -> Design:
    """Make a design from given cells, and compute its objectives. Feasibility is not checked.

    Args:
        problem: The plant.
        machine_cell: For each machine type, its cell, counted from 0.
        part_cell: For each part, its cell.
        remedies: Three arrays: the units transferred for each operation, the units subcontracted
            for each operation, and the machines bought, of shape (machine types, cells). By
            default, every operation outside the cells is subcontracted.

    Returns:
        The design. Its cells are renumbered in the order of their first machines, so that the same
        grouping always has the same numbers.
    """
    machine_cell = validation.indices(
        "machine_cell", machine_cell, (problem.machines,), problem.cells
    )
    part_cell = validation.indices("part_cell", part_cell, (problem.parts,), problem.cells)
    is_outside = outside(problem, machine_cell, part_cell)
    if remedies:
        chosen = _checked_remedies(problem, Remedies(*remedies))
    else:
        chosen = _all_subcontracted(problem, is_outside)

    # A dict keeps the first appearance of each number. Empty cells come last.
    old_numbers = list(dict.fromkeys([*machine_cell, *part_cell, *range(problem.cells)]))
    new_number = np.argsort(old_numbers)
    return Design(
        machine_cell=new_number[machine_cell],
        part_cell=new_number[part_cell],
        transferred=chosen.transferred,
        subcontracted=chosen.subcontracted,
        bought=chosen.bought[:, old_numbers],
        objectives=_objectives(problem, is_outside, chosen),
    )


def _checked_remedies(problem: Problem, given: Remedies) -> Remedies:
    """The remedies as arrays of the right shapes. A negative amount is left to the checker."""
    by_operation = problem.time.shape
    by_cell = (len(problem.machines), problem.cells)
    return Remedies(
        validation.array("transferred", given.transferred, by_operation, low=-np.inf),
        validation.array("subcontracted", given.subcontracted, by_operation, low=-np.inf),
        validation.array("bought", given.bought, by_cell, low=-np.inf),
    )


def _all_subcontracted(problem: Problem, is_outside: np.ndarray) -> Remedies:
    """The remedies that are always feasible, because subcontracting has no limit."""
    return Remedies(
        transferred=np.zeros(len(is_outside)),
        subcontracted=problem.units * is_outside,
        bought=np.zeros((len(problem.machines), problem.cells)),
    )


def _objectives(problem: Problem, is_outside: np.ndarray, remedies: Remedies) -> Objectives:
    """The values of equation 1, equation 2 and equation 3."""
    purchase_cost = problem.price @ remedies.bought.sum(axis=1)
    transfer_cost = remedies.transferred @ problem.transfer[problem.part]
    subcontract_cost = remedies.subcontracted @ problem.subcontract[problem.part]
    cost = purchase_cost + (transfer_cost + subcontract_cost)
    work = problem.time * problem.units
    return Objectives(
        cost=float(tidy(cost)),
        utilisation=float(tidy(work @ ~is_outside)),
        outside_operations=float(tidy(problem.units @ is_outside)),
    )


def stand_in(machines: int, parts: int, cells: int, seed: int) -> Problem:
    """Invent a plant, with numbers of about the same size as in the paper's example.

    The machines and parts form hidden families. About every second part also has an operation
    outside its family.

    Args:
        machines: The number of machine types.
        parts: The number of parts.
        cells: The number of cells, and of hidden families.
        seed: The seed of the random numbers.

    Returns:
        The plant, with machines named M1, M2, … and parts named P1, P2, …
    """
    for field, size in {"machines": machines, "parts": parts, "cells": cells}.items():
        validation.count(field, size, low=1)
    rng = np.random.default_rng(seed)
    machine_family = rng.permutation(machines) % cells
    part_family = rng.permutation(parts) % cells
    same_family = part_family[:, None] == machine_family  # [part, machine]

    chance_in_family = 0.65
    chance_elsewhere = 0.6 / machines
    chance = np.where(same_family, chance_in_family, chance_elsewhere)
    visits = rng.random(chance.shape) < chance
    # Each part visits the first machine of its family, so that no part is without an operation.
    visits[np.arange(parts), same_family.argmax(axis=1)] = True
    part, machine = np.nonzero(visits)

    return Problem(
        machines=tuple(f"M{number}" for number in range(1, machines + 1)),
        parts=tuple(f"P{number}" for number in range(1, parts + 1)),
        price=rng.integers(35, 76, machines) * 1000.0,
        capacity=np.full(machines, 150_000.0),
        budget=np.full(machines, 175_000.0),
        subcontract=rng.integers(35, 51, parts) / 10,
        transfer=rng.integers(25, 39, parts) / 10,
        demand=rng.integers(12, 50, parts) * 1000.0,
        machine=machine,
        part=part,
        time=rng.integers(8, 51, len(part)) / 10,
        cells=cells,
        min_machines=min(2, machines // cells),
        max_machines=max(1, 2 * machines // cells),
        min_parts=min(2, parts // cells),
    )
