"""Finds huge values in a plant, and caps them.

Users write a price such as 1e9 to say "never". Beside such a value, all ordinary differences fall
within a solver's tolerances. So the solver gets a copy of the plant with the huge values capped.

That copy is a relaxation: no design costs more in it, or has more work or units outside the cells.
Its bounds therefore hold for the true plant. A design is the same in both plants if it pays no
capped price and keeps all capped work inside the cells. If all designs of a result are like that,
the result is optimal for the true plant too.
"""

from dataclasses import replace
from fractions import Fraction
from math import ceil

import numpy as np

from layoutlab.core.units import as_written, typical
from layoutlab.papers.cells.problem import Objectives, Problem, affordable_machines

HUGE = 1e3  # a value is huge if it is more than this many times the typical one of its kind
HUGE_CAPACITY = 1e4  # times all the work that a machine type has


def has_huge_values(problem: Problem) -> bool:
    """Whether some price, demand, amount of work or capacity dwarfs the others."""
    is_huge = largest_amounts(problem) > HUGE * np.array(typical_amounts(problem))
    return bool(is_huge.any() or _has_huge_capacity(problem).any())


def largest_amounts(problem: Problem) -> np.ndarray:
    """For each objective, the most that one operation or one purchase can add to it."""
    cost = np.concatenate(_costs_by_remedy(problem)).max()
    work = problem.time * problem.units
    return np.array([cost, work.max(), problem.units.max()])


def typical_amounts(problem: Problem) -> Objectives:
    """For each objective, what a typical operation adds. The cost is the cheapest remedy's."""
    cost = min(_typical_costs(problem), default=0)
    work = problem.time * problem.units
    return Objectives(cost, typical(work), typical(problem.units))


def capped(problem: Problem) -> Problem:
    """The relaxation of the plant in which huge values are capped."""
    # With all the work on half a machine, more capacity changes no design.
    capacity = np.where(_has_huge_capacity(problem), 2 * _work_by_type(problem), problem.capacity)
    with_capped_work = _with_capped_work(replace(problem, capacity=capacity))
    return _with_capped_prices(with_capped_work)


def _costs_by_remedy(problem: Problem) -> list[np.ndarray]:
    """The costs of subcontracting each operation, of transferring it, and of each machine."""
    subcontract_costs = problem.subcontract[problem.part] * problem.units
    transfer_costs = problem.transfer[problem.part] * problem.units
    return [subcontract_costs, transfer_costs, problem.price]


def _typical_costs(problem: Problem) -> list[float]:
    """The typical cost of each remedy that is not always free."""
    return [typical(costs) for costs in _costs_by_remedy(problem) if costs.any()]


def _work_by_type(problem: Problem) -> np.ndarray:
    work = problem.time * problem.units
    return np.bincount(problem.machine, work, minlength=len(problem.machines))


def _has_huge_capacity(problem: Problem) -> np.ndarray:
    """For each machine type, whether its capacity dwarfs its work."""
    work = _work_by_type(problem)
    return (work > 0) & (problem.capacity > HUGE_CAPACITY * work)


def _with_capped_work(problem: Problem) -> Problem:
    """Cap the demands and the work. Loads fall by whole machines, so the spare times stay."""
    usual = typical_amounts(problem)
    demand = problem.demand.clip(max=HUGE * usual.outside_operations)
    most_work = Fraction(HUGE * usual.utilisation)
    time = problem.time.astype(float)
    for operation, (machine, part) in enumerate(zip(problem.machine, problem.part)):
        work = as_written(problem.time[operation]) * as_written(problem.demand[part])
        if work <= most_work and demand[part] == problem.demand[part]:
            continue
        capacity = as_written(problem.capacity[machine])
        machines_too_many = ceil((work - most_work) / capacity)
        all_but_one_machine = ceil(work / capacity) - 1
        removed = max(0, min(machines_too_many, all_but_one_machine))
        time[operation] = float(work - removed * capacity) / demand[part]
    return replace(problem, demand=demand, time=time)


def _with_capped_prices(problem: Problem) -> Problem:
    """Cap the cost of each remedy. A budget still pays for the same number of machines."""
    most_cost = HUGE * typical(_typical_costs(problem))
    # A part without demand costs nothing at any price.
    most_per_unit = most_cost / np.where(problem.demand > 0, problem.demand, np.inf)

    price = problem.price.clip(max=most_cost)
    budget = problem.budget.astype(float)
    for machine in np.flatnonzero(price < problem.price).tolist():
        budget[machine] = affordable_machines(problem, machine) * price[machine]
    return replace(
        problem,
        price=price,
        budget=budget,
        subcontract=np.minimum(problem.subcontract, most_per_unit),
        transfer=np.minimum(problem.transfer, most_per_unit),
    )
