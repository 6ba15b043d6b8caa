"""The machines that a design owns, and whether its remedies fit their time (equations 10 to 13).

`readings` always holds names from `cells.READINGS`.
"""

import numpy as np

from layoutlab.papers.cells.problem import Design, Problem, outside


def machines_owned(problem: Problem, design: Design, readings: list[str]) -> np.ndarray:
    """The paper's Q: for each type, the most machines that equation 12 allows."""
    owned = np.floor(_loads(problem, design, readings)) + 1
    if "a machine more" in readings:
        owned += 1
    return owned


def operations_that_fit(problem: Problem, design: Design, readings: list[str]) -> dict[str, bool]:
    """For each outside operation, such as "M1 P10", whether the design has the machine time for it.

    A transfer must fit the time that the machine has to spare. The units that are neither
    transferred nor subcontracted must fit the machines bought for the part's cell.
    """
    spare_machines = machines_owned(problem, design, readings) - _loads(problem, design, readings)
    is_outside = outside(problem, design.machine_cell, design.part_cell)
    fits = {}
    for operation in np.flatnonzero(is_outside):
        machine = problem.machine[operation]
        part = problem.part[operation]
        units_per_machine = problem.capacity[machine] / problem.time[operation]

        transferred = design.transferred[operation]
        spare_units = spare_machines[machine] * units_per_machine
        transfer_fits = "free transfers" in readings or transferred <= spare_units

        rest = problem.units[operation] - transferred - design.subcontracted[operation]
        bought = design.bought[machine, design.part_cell[part]]
        rest_fits = 0 <= rest <= bought * units_per_machine

        fits[f"{problem.machines[machine]} {problem.parts[part]}"] = transfer_fits and rest_fits
    return fits


def _loads(problem: Problem, design: Design, readings: list[str]) -> np.ndarray:
    """For each type, how many machines its work fills. As a rule only work inside cells counts."""
    loads = problem.load
    if "all work" not in readings:
        is_outside = outside(problem, design.machine_cell, design.part_cell)
        loads = np.where(is_outside, 0, loads)
    return np.bincount(problem.machine, weights=loads, minlength=len(problem.machines))
