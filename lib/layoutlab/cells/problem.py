"""The cell formation problem at one degree of precision μ."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from layoutlab.core.problems import ProblemBase
from layoutlab.core.units import in_units, tidy, unit


class Objectives(NamedTuple):
    """The paper's Z1, Z2 and Z3."""

    cost: float
    utilisation: float
    outside_operations: float


SIGNS = np.array([1, -1, 1])  # times the objectives, all three are minimised


@dataclass(frozen=True, eq=False)
class Problem(ProblemBase):
    """Crisp values. Operation k takes `time[k]` on machine `machine[k]` for part `part[k]`."""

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

    @property
    def units(self) -> np.ndarray:
        """How often each operation is carried out."""
        return self.demand[self.part]

    @property
    def load(self) -> np.ndarray:
        """The share of one machine that each operation takes."""
        return self.time * self.units / self.capacity[self.machine]


@dataclass(frozen=True, eq=False)
class Design:
    """Cells, and for each operation the units transferred or subcontracted.

    The rest of an operation outside its part's cell runs on machines bought for that cell.
    """

    machine_cell: np.ndarray
    part_cell: np.ndarray
    transferred: np.ndarray
    subcontracted: np.ndarray
    bought: np.ndarray  # [machine, cell]
    objectives: Objectives


def outside(problem: Problem, machine_cell: np.ndarray, part_cell: np.ndarray) -> np.ndarray:
    """Which operations are exceptional elements."""
    return machine_cell[problem.machine] != part_cell[problem.part]


def design(
    problem: Problem,
    machine_cell: np.ndarray,
    part_cell: np.ndarray,
    remedies: tuple[np.ndarray, np.ndarray, np.ndarray] | None = None,
) -> Design:
    """A design with its cells numbered by first machine. Without remedies, all is subcontracted."""
    away = outside(problem, machine_cell, part_cell)
    nothing = np.zeros((len(problem.machines), problem.cells))
    transferred, subcontracted, bought = remedies or (0.0 * away, problem.units * away, nothing)
    order = list(dict.fromkeys([*machine_cell, *part_cell, *range(problem.cells)]))
    cost = problem.price @ bought.sum(axis=1)
    cost += (
        transferred @ problem.transfer[problem.part]
        + subcontracted @ problem.subcontract[problem.part]
    )
    objectives = Objectives(
        *(
            float(tidy(z))
            for z in (cost, problem.time * problem.units @ ~away, problem.units @ away)
        )
    )
    renumber = np.argsort(order)
    return Design(
        renumber[machine_cell],
        renumber[part_cell],
        transferred,
        subcontracted,
        bought[:, order],
        objectives,
    )


def on_own_scale(p: Problem) -> tuple[Problem, np.ndarray]:
    """The problem in units of its own, which suit a solver, and the units of its objectives."""
    pieces, minutes = unit(p.demand, 2**16), unit(p.time, 2**3)
    money = unit(np.r_[p.subcontract * p.demand, p.transfer * p.demand], 2**18)
    money = money if (p.subcontract + p.transfer) @ p.demand else unit(p.price, 2**17)
    units = {
        "price": money,
        "budget": money,
        "subcontract": money / pieces,
        "transfer": money / pieces,
    }
    units |= {"demand": pieces, "time": minutes, "capacity": pieces * minutes}
    scaled = {name: in_units(getattr(p, name), one) for name, one in units.items()}
    return replace(p, **scaled), np.array([money, pieces * minutes, pieces])


def stand_in(machines: int, parts: int, cells: int, seed: int) -> Problem:
    """Invented data: hidden families, with a stray operation for about every second part."""
    rng = np.random.default_rng(seed)
    family = rng.permutation(machines) % cells == (rng.permutation(parts) % cells)[:, None]
    needs = rng.random(family.shape) < np.where(family, 0.65, 0.6 / machines)
    needs[np.arange(parts), family.argmax(axis=1)] = True
    part, machine = np.nonzero(needs)
    return Problem(
        machines=tuple(f"M{i + 1}" for i in range(machines)),
        parts=tuple(f"P{j + 1}" for j in range(parts)),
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
        max_machines=2 * machines // cells,
        min_parts=min(2, parts // cells),
    )
