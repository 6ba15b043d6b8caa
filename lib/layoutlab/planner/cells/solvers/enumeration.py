"""Solves a small plant by branch and bound, which is a second method beside the MILP.

Each objective is a sum over the machine types. A type's contribution depends only on its own cell
and on the cells of its parts, so it can be looked up in a table (see machine_tables.py).

1. List every grouping of the parts into cells.
2. For each grouping, place the machine types one by one, each in every cell that has room.
3. After each step, add the least that the remaining types could contribute. That gives a lower
   bound on each objective. Drop the partial designs whose bounds are not good enough.

Many partial designs are extended at once, as the rows of arrays. All objectives here are signed, so
that less is better. For comparing, they are rounded to whole steps, so that ties are exact.
If the plant has huge values, one step for all designs would be too coarse for the ordinary ones.
Each value then keeps a fixed number of significant bits instead.
"""

from collections.abc import Callable, Iterable, Mapping
from functools import cache, partial
from typing import NamedTuple

import moocore
import numpy as np

from layoutlab.core.budget import Budget
from layoutlab.core.units import in_units, tidy
from layoutlab.papers.cells.model import checked_readings
from layoutlab.papers.cells.problem import (
    COST,
    OBJECTIVES,
    SIGNS,
    Objectives,
    Problem,
    check_objective,
)
from layoutlab.planner.cells.solvers.huge_values import has_huge_values
from layoutlab.planner.cells.solvers.machine_tables import machine_table, table_effort, table_rows

MAX_ASSIGNMENTS = 60_000  # ways to assign the machines to cells, and likewise the parts
MAX_TABLE_EFFORT = 30_000_000  # numbers worked through for one machine type's table
DIGITS = 10  # objectives that agree to this many digits are tied
MAX_BATCH = 128  # groupings of the parts that are completed at a time

# Takes rounded lower bounds, by [design, objective], and returns the indices of those to keep.
Pruning = Callable[[np.ndarray], np.ndarray]


class Found(NamedTuple):
    """A design from the enumeration. `cheapest_remedies` gives the remedies behind its cost.

    Attributes:
        objectives: The cost of the cheapest remedies, the utilisation and the outside operations.
        machine_cell: For each machine type, its cell, counted from 0.
        part_cell: For each part, its cell.
    """

    objectives: Objectives
    machine_cell: np.ndarray
    part_cell: np.ndarray


class _PartialDesigns(NamedTuple):
    """Designs in which all parts and the first few machine types have their cells."""

    grouping: np.ndarray  # [design]: the index of its grouping of the parts
    machine_cell: np.ndarray  # [design, machine type placed so far]
    cell_size: np.ndarray  # [design, cell]: the machine types in it
    objectives: np.ndarray  # [design, objective]: the contributions so far, not rounded
    spent: np.ndarray  # [design]: on buying machines


class _Designs(NamedTuple):
    """Complete designs."""

    objectives: np.ndarray  # [design, objective], rounded, and in steps
    cells: np.ndarray  # [design, the machine types and then the parts]


def is_small(problem: Problem) -> bool:
    machine_count = len(problem.machines)
    if problem.cells ** max(machine_count, len(problem.parts)) > MAX_ASSIGNMENTS:
        return False
    return all(
        table_effort(problem, machine) <= MAX_TABLE_EFFORT for machine in range(machine_count)
    )


class Enumeration:
    """All the designs of a small plant, each with its cheapest remedies.

    Time and memory grow exponentially with the plant. About ten machines and ten parts in three
    cells are within reach.

    Args:
        problem: The plant.
        *readings: Keys of `READINGS`, for other ways to read the paper's model.

    Raises:
        InputError: A reading is unknown.
    """

    def __init__(self, problem: Problem, *readings: str) -> None:
        chosen = checked_readings(readings)
        machines = range(len(problem.machines))
        self._problem = problem
        self._has_one_budget = "one budget" in chosen
        self._groupings = _part_groupings(len(problem.parts), problem.cells, problem.min_parts)
        self._tables = [machine_table(problem, machine, chosen) for machine in machines]
        self._table_rows = [table_rows(problem, machine, self._groupings) for machine in machines]
        self._least_remaining = self._bound_remaining_machines()
        self._has_huge_values = has_huge_values(problem)
        self._step = np.ones(len(OBJECTIVES))
        if not self._has_huge_values:
            self._step = _rounding_steps(self._tables)

    def front(self, budget: Budget | None = None) -> list[Found] | None:
        """Find the efficient designs: those that no other design dominates.

        One design dominates another if it is better on one objective and worse on none.

        Args:
            budget: The time limit. By default there is none.

        Returns:
            The designs by rising cost, each with `objectives`, `machine_cell` and `part_cell`. Of
            designs with the same objectives, only the first is kept. None if time runs out.
        """
        bounds = self._rounded(self._least_remaining[0])  # [grouping, objective]
        # The most promising groupings go first, and in small batches, so that they prune the rest.
        waiting = bounds.sum(axis=1).argsort(stable=True)
        batch_size = 1
        front = self._no_designs()
        while len(waiting):
            if budget and budget.spent:
                return None
            batch = waiting[:batch_size]
            waiting = waiting[batch_size:]
            new = self._complete(batch, partial(_undominated, rivals=front.objectives))
            front = _merged_front(front, new)
            waiting = waiting[_undominated(bounds[waiting], front.objectives)]
            batch_size = min(2 * batch_size, MAX_BATCH)

        first_of_tie: dict[Objectives, Found] = {}
        for found in self._as_sorted_list(front):
            first_of_tie.setdefault(found.objectives, found)
        return list(first_of_tie.values())

    def within(self, levels: Mapping[int, float]) -> list[Found]:
        """Find every design that is at least as good as given values of some objectives.

        Args:
            levels: The values, by objective: 0 is the cost, 1 the utilisation, and 2 the outside
                operations. With an empty dict, all feasible designs are listed.

        Returns:
            The designs by rising cost, each with `objectives`, `machine_cell` and `part_cell`.
        """
        limits = np.full(len(OBJECTIVES), np.inf)
        for objective, level in levels.items():
            check_objective(objective)
            limits[objective] = SIGNS[objective] * level
        limits = self._rounded(limits)

        def within_limits(bounds: np.ndarray) -> np.ndarray:
            return np.flatnonzero((bounds <= limits).all(axis=1))

        groupings = within_limits(self._rounded(self._least_remaining[0]))
        return self._as_sorted_list(self._complete(groupings, within_limits))

    def _bound_remaining_machines(self) -> np.ndarray:
        """By [machine, grouping, objective]: the least that this type and all later ones add.

        One more entry, of zeros, stands for the end, when no machine type remains.
        """
        machine_count = len(self._tables)
        least = np.zeros((machine_count + 1, len(self._groupings), len(OBJECTIVES)))
        for machine in reversed(range(machine_count)):
            with_all_purchases = self._tables[machine][-1]
            in_best_cell = with_all_purchases.min(axis=1)
            least[machine] = least[machine + 1] + in_best_cell[self._table_rows[machine]]
        return least

    def _rounded(self, objectives: np.ndarray) -> np.ndarray:
        """Signed objectives in steps, and rounded for comparing."""
        if self._has_huge_values:
            return in_units(objectives, 1)
        return np.rint(objectives / self._step)

    def _no_designs(self) -> _Designs:
        columns = len(self._problem.machines) + len(self._problem.parts)
        return _Designs(np.zeros((0, len(OBJECTIVES))), np.zeros((0, columns), int))

    def _complete(self, groupings: np.ndarray, prune: Pruning) -> _Designs:
        """All the designs with these groupings of the parts that survive the pruning."""
        count = len(groupings)
        designs = _PartialDesigns(
            grouping=groupings,
            machine_cell=np.zeros((count, 0), int),
            cell_size=np.zeros((count, self._problem.cells), int),
            objectives=np.zeros((count, len(OBJECTIVES))),
            spent=np.zeros(count),
        )
        for machine in range(len(self._problem.machines)):
            designs = self._place(machine, designs, prune)
        part_cell = self._groupings[designs.grouping]
        return _Designs(self._rounded(designs.objectives), np.c_[designs.machine_cell, part_cell])

    def _place(self, machine: int, designs: _PartialDesigns, prune: Pruning) -> _PartialDesigns:
        """Extend each partial design by this machine type, in every way that survives pruning."""
        rows = self._table_rows[machine][designs.grouping]
        contributions = self._tables[machine][:, rows]  # [most bought, design, cell, objective]
        has_room = self._cells_with_room(machine, designs)
        is_worth_trying = self._purchases_to_try(machine, designs, contributions)

        # Branch: each new design has a number of purchases, a parent design and a cell.
        bought, parent, cell = np.nonzero(has_room & is_worth_trying)
        objectives = designs.objectives[parent] + contributions[bought, parent, cell]

        # Bound: assume the best for the machine types that remain.
        remaining = self._least_remaining[machine + 1, designs.grouping[parent]]
        kept = prune(self._rounded(objectives + remaining))
        bought = bought[kept]
        parent = parent[kept]
        cell = cell[kept]

        one_more_in_cell = np.eye(self._problem.cells, dtype=int)[cell]
        return _PartialDesigns(
            grouping=designs.grouping[parent],
            machine_cell=np.c_[designs.machine_cell[parent], cell],
            cell_size=designs.cell_size[parent] + one_more_in_cell,
            objectives=objectives[kept],
            spent=designs.spent[parent] + bought * self._problem.price[machine],
        )

    def _cells_with_room(self, machine: int, designs: _PartialDesigns) -> np.ndarray:
        """By [design, cell]: whether all cells can end at a legal size if the type goes here."""
        problem = self._problem
        is_full = designs.cell_size >= problem.max_machines
        shortfall = (problem.min_machines - designs.cell_size).clip(min=0)
        total_shortfall = shortfall.sum(axis=1, keepdims=True)
        shortfall_afterwards = np.where(shortfall > 0, total_shortfall - 1, total_shortfall)
        machines_left = len(problem.machines) - machine - 1
        return ~is_full & (shortfall_afterwards <= machines_left)

    def _purchases_to_try(
        self, machine: int, designs: _PartialDesigns, contributions: np.ndarray
    ) -> np.ndarray:
        """Which limits on purchases to branch on. It broadcasts to [most bought, design, cell]."""
        most_bought = np.arange(len(contributions))[:, None, None]
        if not self._has_one_budget:
            # The type has a budget of its own, so the highest limit is always the best.
            return most_bought == len(contributions) - 1
        # Money spent here is lost to later types. So try each further machine that lowers the cost.
        cost_change = np.diff(contributions[..., COST], axis=0, prepend=np.inf)
        spent = designs.spent[:, None] + most_bought * self._problem.price[machine]
        return (cost_change < 0) & (spent <= self._problem.budget.min())

    def _as_sorted_list(self, designs: _Designs) -> list[Found]:
        """Each distinct design, sorted by cost, then the other objectives, then the cells."""
        # The same cells can occur under other numbers, or with other purchases.
        cheapest: dict[tuple[int, ...], list[float]] = {}
        for steps, labels in zip(designs.objectives.tolist(), designs.cells.tolist()):
            cells = _renumbered(labels)
            if cells not in cheapest or steps < cheapest[cells]:
                cheapest[cells] = steps
        in_order = sorted((steps, cells) for cells, steps in cheapest.items())
        return [self._as_found(steps, cells) for steps, cells in in_order]

    def _as_found(self, steps: list[float], cells: tuple[int, ...]) -> Found:
        """One design, with its objectives back in their own units and signs."""
        values = np.array(steps) * self._step * SIGNS
        machine_count = len(self._problem.machines)
        return Found(
            objectives=Objectives._make(float(tidy(value)) for value in values),
            machine_cell=np.array(cells[:machine_count]),
            part_cell=np.array(cells[machine_count:]),
        )


@cache
def _part_groupings(part_count: int, cell_count: int, min_parts: int) -> np.ndarray:
    """Every way to group the parts into cells, as the cell by [grouping, part]."""
    assignments = np.indices([cell_count] * part_count).reshape(part_count, -1).T

    # Cell numbers are only labels. So keep the assignments that open the cells in the order 0, 1,
    # 2, …, which means that the highest number so far never rises by more than 1.
    highest_so_far = np.maximum.accumulate(assignments, axis=1)
    rise = np.diff(highest_so_far, axis=1, prepend=-1)
    groupings = assignments[(rise <= 1).all(axis=1)]

    is_in_cell = groupings[:, :, None] == np.arange(cell_count)  # [grouping, part, cell]
    family_size = is_in_cell.sum(axis=1)
    return groupings[family_size.min(axis=1) >= min_parts]


def _rounding_steps(tables: list[np.ndarray]) -> np.ndarray:
    """For each objective, the power of ten that leaves `DIGITS` digits of its largest value."""
    largest = sum(np.abs(table).max(axis=(0, 1, 2)) for table in tables)
    largest = np.where(largest == 0, 1, largest)
    return 10 ** (np.ceil(np.log10(largest)) - DIGITS)


def _renumbered(cells: Iterable[int]) -> tuple[int, ...]:
    """The same cells, numbered in the order in which they first appear."""
    new_number: dict[int, int] = {}
    return tuple(new_number.setdefault(cell, len(new_number)) for cell in cells)


def _undominated(points: np.ndarray, rivals: np.ndarray) -> np.ndarray:
    """The indices of the points that no rival dominates. Both are by [design, objective]."""
    survivors = np.arange(len(points))
    for rival in np.unique(rivals, axis=0):
        # The point's excess over the rival. Three columns are faster than `any` along a short axis.
        cost, utilisation, outside = (points[survivors] - rival).T
        is_better_somewhere = (cost < 0) | (utilisation < 0) | (outside < 0)
        is_equal = (cost == 0) & (utilisation == 0) & (outside == 0)
        survivors = survivors[is_better_somewhere | is_equal]
    return survivors


def _merged_front(front: _Designs, new: _Designs) -> _Designs:
    """The designs of both sets that are not dominated. Ties are all kept."""
    objectives = np.concatenate([front.objectives, new.objectives])
    cells = np.concatenate([front.cells, new.cells])
    is_efficient = moocore.is_nondominated(objectives, keep_weakly=True)
    return _Designs(objectives[is_efficient], cells[is_efficient])
