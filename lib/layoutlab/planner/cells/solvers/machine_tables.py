"""What each machine type adds to the three objectives, tabulated for the enumeration.

A machine type's contribution depends only on its own cell and on the cells of the parts that visit
it. We call each combination of those cells a case, and compute all cases at once with arrays.

Utilisation and outside operations are plain sums. The cost needs the cheapest remedies. We try
every plan of purchases, and what is then left is a linear programme. All its operations compete for
the spare time of the owned machines, so we use Lagrangian duality:

1. Drop the limit on spare time, and charge a price for that time instead.
2. An operation then costs the lower of two rates: subcontracting, or transferring plus that price.
3. The bought machines take the work with the highest rates first, and the rest is paid for.
4. Subtract the worth of the spare time. The result is a lower bound on the cost at any price, and
   the highest such bound equals the cost.

The bound is piecewise linear in the price, so only the prices at its corners need to be tried.

Loads are measured in machines, and a rate is the cost of one machine's full load of work.
"""

import math
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from layoutlab.core.units import NOISE
from layoutlab.papers.cells.problem import (
    OBJECTIVES,
    ROUNDING_MARGIN,
    Problem,
    affordable_machines,
    operations_on,
)
from layoutlab.planner.cells.solvers.huge_values import has_huge_values


class _Cases(NamedTuple):
    """Every way to put one machine type and its parts into cells."""

    load: np.ndarray  # [operation]
    is_outside: np.ndarray  # [case, operation]
    pool: np.ndarray  # [case, operation]: operations of one pool share the machines bought for it
    own_load: np.ndarray  # [case]: what the owned machines do for their own cell
    spare_time: np.ndarray  # [case]: what the owned machines have left for transfers


def machine_table(problem: Problem, machine: int, readings: frozenset[str]) -> np.ndarray:
    """One machine type's contribution to the signed objectives, with its cheapest remedies.

    The table's axes are:

    0. the most machines that may be bought;
    1. the cells of the type's parts, as one number from `table_rows`;
    2. the type's own cell;
    3. the objective.
    """
    operations = operations_on(problem, machine)
    cases = _all_cases(problem, operations, readings)
    cost = _least_costs(problem, machine, cases, readings)  # [most bought, case]
    units = problem.units[operations]
    utilisation = ~cases.is_outside @ (problem.time[operations] * units)
    outside_operations = cases.is_outside @ units

    signed = np.broadcast_arrays(cost, -utilisation, outside_operations)
    table = np.stack(signed, axis=-1)
    return table.reshape(len(cost), -1, problem.cells, len(OBJECTIVES))


def table_rows(problem: Problem, machine: int, groupings: np.ndarray) -> np.ndarray:
    """For each grouping of the parts, its index on axis 1 of this machine type's table.

    The cells of the type's parts are the digits of that index, in base `problem.cells`.
    """
    parts = problem.part[operations_on(problem, machine)]
    place_values = problem.cells ** np.arange(len(parts))[::-1]
    return groupings[:, parts] @ place_values


def table_effort(problem: Problem, machine: int) -> int:
    """About how many numbers are worked through to make this machine type's table."""
    operation_count = len(operations_on(problem, machine))
    cases = problem.cells ** (operation_count + 1)
    prices = operation_count**2
    plans = math.comb(_most_purchases(problem, machine) + problem.cells, problem.cells)
    return cases * prices * operation_count * plans


def _all_cases(problem: Problem, operations: np.ndarray, readings: frozenset[str]) -> _Cases:
    """The cases of the machine type with these operations. Its own cell changes fastest."""
    cells = np.array(list(product(range(problem.cells), repeat=len(operations) + 1)))
    part_cell = cells[:, :-1]
    machine_cell = cells[:, -1:]
    is_outside = part_cell != machine_cell

    if "whole machines" in readings:  # no two operations share a machine
        pool = np.broadcast_to(np.arange(len(operations)), part_cell.shape)
    elif "words" in readings:  # one purchase serves all cells
        pool = np.zeros_like(part_cell)
    else:  # each cell buys its own machines
        pool = part_cell

    load = problem.load[operations]
    is_own_work = np.ones_like(is_outside) if "all work" in readings else ~is_outside
    own_load = (load * is_own_work).sum(axis=1)
    owned = np.floor(own_load + 1 + ROUNDING_MARGIN)  # equation 12
    if "a machine more" in readings:
        owned += 1
    return _Cases(load, is_outside, pool, own_load, spare_time=owned - own_load)


def _least_costs(
    problem: Problem, machine: int, cases: _Cases, readings: frozenset[str]
) -> np.ndarray:
    """The cost of the cheapest remedies, by [most machines bought, case]."""
    operations = operations_on(problem, machine)
    parts = problem.part[operations]
    capacity = problem.capacity[machine]
    subcontract_rate = problem.subcontract[parts] * capacity / problem.time[operations]
    transfer_rate = problem.transfer[parts] * capacity / problem.time[operations]

    if "free transfers" in readings:
        time_prices = np.zeros(1)
    else:
        time_prices = _corner_prices(subcontract_rate, transfer_rate)
    rates = np.minimum(subcontract_rate, transfer_rate + time_prices[:, None])  # [price, operation]
    worth_of_spare_time = np.outer(cases.spare_time, time_prices)  # [case, price]
    # By [case, price, operation]: the machines that it takes to finish this operation in its turn.
    needed = cases.load + _load_served_earlier(cases, rates)

    if "no budget" in readings:
        most_bought = _useful_purchases(problem, machine)
    else:
        most_bought = _most_purchases(problem, machine)
    pool_count = cases.pool.max(initial=-1) + 1

    # If work fits exactly, a rounding error in its load must not be charged at a huge rate.
    noise = NOISE if has_huge_values(problem) else 0
    noise_in_bounds = noise * (1 + cases.own_load[:, None]) * time_prices  # [case, price]
    every_case = np.arange(len(cases.is_outside))

    least = np.full((most_bought + 1, len(cases.is_outside)), np.inf)
    for plan in _purchase_plans(most_bought, pool_count):
        available = np.array(plan, float)[cases.pool]  # [case, operation]
        left_over = (needed - available[:, None]).clip(0, cases.load)
        left_over[left_over < noise * cases.load] = 0
        paid = (left_over * rates * cases.is_outside[:, None]).sum(axis=2)  # [case, price]
        lower_bounds = paid - worth_of_spare_time
        best_price = (lower_bounds - noise_in_bounds).argmax(axis=1)
        other_remedies = lower_bounds[every_case, best_price]
        bought = sum(plan)
        cost = bought * problem.price[machine] + other_remedies
        least[bought:] = np.minimum(least[bought:], cost)
    return least


def _corner_prices(subcontract_rate: np.ndarray, transfer_rate: np.ndarray) -> np.ndarray:
    """The price 0, and each price at which some transfer becomes as dear as some subcontract."""
    differences = np.subtract.outer(subcontract_rate, transfer_rate)
    return np.unique(np.r_[0, differences.clip(min=0).ravel()])


def _load_served_earlier(cases: _Cases, rates: np.ndarray) -> np.ndarray:
    """By [case, price, operation]: the outside load of the same pool that has a higher rate."""
    dearest_first = (-rates).argsort(axis=1, stable=True)
    turn = dearest_first.argsort(axis=1)  # [price, operation]
    comes_earlier = turn[:, :, None] < turn[:, None]  # [price, rival, operation]

    same_pool = cases.pool[:, :, None] == cases.pool[:, None]  # [case, rival, operation]
    competes = same_pool & cases.is_outside[:, :, None]
    rival_load = competes * cases.load[:, None]
    # Sum over the rivals r, for each case c, price p and operation o.
    return np.einsum("cro,pro->cpo", rival_load, comes_earlier)


def _useful_purchases(problem: Problem, machine: int) -> int:
    """Enough machines of a type to give each of its operations whole machines of its own."""
    load = problem.load[operations_on(problem, machine)]
    return int(np.ceil(load).sum())


def _most_purchases(problem: Problem, machine: int) -> int:
    """The most machines of a type that are both useful and affordable."""
    return int(min(_useful_purchases(problem, machine), affordable_machines(problem, machine)))


def _purchase_plans(most: int, pool_count: int) -> Iterator[tuple[int, ...]]:
    """Every way to buy at most `most` machines in all, as the number for each pool."""
    if pool_count == 0:
        yield ()
        return
    for first in range(most + 1):
        for others in _purchase_plans(most - first, pool_count - 1):
            yield (first, *others)
