"""The steps from today's floor to another: the moves in their order, and then the new machines."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from layoutlab.planner.plant.problem import SAME_PLACE, Problem
from layoutlab.planner.plant.solvers.geometry import gaps_between, has_moved


class MoveStep(NamedTuple):
    """A machine that goes to its new place, and those that must be set aside to make room."""

    machine: int
    set_aside: list[int]


def steps_to(problem: Problem, layout: np.ndarray) -> list[MoveStep]:
    """The steps, in an order in which few machines have to be set aside.

    The new machines come last. They hold no place that another needs, and theirs are free by then.
    """
    takes_place_of = gaps_between(layout, problem.today) < -SAME_PLACE
    np.fill_diagonal(takes_place_of, False)
    waiting = np.flatnonzero(has_moved(problem, layout)).tolist()
    is_standing = has_moved(problem, layout)  # at a place that it has yet to leave
    steps = []
    while waiting:
        waits_for = takes_place_of & is_standing
        machine = _next_machine(waiting, waits_for)
        set_aside = np.flatnonzero(waits_for[machine]).tolist()
        steps.append(MoveStep(machine, set_aside))
        waiting.remove(machine)
        is_standing[[machine, *set_aside]] = False
    new = [index for index, machine in enumerate(problem.machines) if machine.corner is None]
    return steps + [MoveStep(machine, set_aside=[]) for machine in new]


def _next_machine(waiting: list[int], waits_for: np.ndarray) -> int:
    """The machine that waits for the fewest others, if all of those wait in a circle.

    There is always one. A machine outside any circle is never set aside, as its turn will come.
    """
    _, group_of = connected_components(csr_array(waits_for), connection="strong")
    is_in_circle = np.bincount(group_of)[group_of] > 1
    ready = [machine for machine in waiting if is_in_circle[waits_for[machine]].all()]
    return min(ready, key=lambda machine: waits_for[machine].sum())
