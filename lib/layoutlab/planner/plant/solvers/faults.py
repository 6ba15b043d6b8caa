"""What is wrong with the places at which the machines stand today."""

from typing import NamedTuple

import numpy as np

from layoutlab.planner.plant.problem import SAME_PLACE, Problem
from layoutlab.planner.plant.solvers.geometry import (
    gaps_between,
    is_fixed,
    is_off_floor,
    rectangles_of,
    required_gaps,
)

BURIED_SHARE = 0.5  # of a machine's area. A column may clip a corner, but more is a slip.


class Misplaced(NamedTuple):
    """A machine whose x or y must be wrong: its index, and where that would put it."""

    machine: int
    cause: str


def at_fault(problem: Problem) -> np.ndarray:
    """For each machine, whether it may move and breaks a constraint where it stands today."""
    today = problem.today
    too_near = gaps_between(today, today) < required_gaps(problem) - SAME_PLACE
    np.fill_diagonal(too_near, False)
    kept_free = rectangles_of([*problem.obstacles, *problem.aisles, *problem.doors])
    covers = gaps_between(today, kept_free) < -SAME_PLACE
    return (too_near.any(axis=1) | covers.any(axis=1) | is_off_floor(problem)) & ~is_fixed(problem)


def misplaced_machines(problem: Problem) -> list[Misplaced]:
    """The machines that are past a wall today, or mostly inside an obstacle or another machine."""
    today = problem.today
    solids = np.vstack([today, rectangles_of(problem.obstacles)])
    solid_names = [*problem.names, *(obstacle.name for obstacle in problem.obstacles)]
    is_outside = is_off_floor(problem)
    found = []
    for machine in np.flatnonzero(~np.isnan(today[:, 0]) & ~is_fixed(problem)).tolist():
        name = problem.names[machine]
        shares = _shares_covered(today[machine], solids)
        shares[machine] = 0
        if is_outside[machine]:
            found.append(Misplaced(machine, f"{name} {_past_a_wall(problem, today[machine])}"))
        elif shares.max() > BURIED_SHARE:
            found.append(Misplaced(machine, f"{name} stands inside {solid_names[shares.argmax()]}"))
    return found


def _shares_covered(place: np.ndarray, solids: np.ndarray) -> np.ndarray:
    """For each solid, the share of the place's area that it covers. A new machine covers none."""
    lows = np.maximum(place[:2], solids[:, :2])
    highs = np.minimum(place[:2] + place[2:], solids[:, :2] + solids[:, 2:])
    areas = (highs - lows).clip(min=0).prod(axis=1)
    return np.nan_to_num(areas) / (place[2:].prod() or 1)


def _past_a_wall(problem: Problem, place: np.ndarray) -> str:
    x, y, length, width = place
    floor_length, floor_width = problem.floor
    excesses = {
        "x = 0": -x,
        "y = 0": -y,
        f"x = {floor_length:g}": x + length - floor_length,
        f"y = {floor_width:g}": y + width - floor_width,
    }
    wall = max(excesses, key=excesses.__getitem__)
    return f"reaches {excesses[wall]:g} m past the wall at {wall} m"
