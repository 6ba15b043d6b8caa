"""Quick tests that prove that no plan exists, whichever machines move."""

from typing import NamedTuple

import numpy as np

from layoutlab.planner.plant.problem import SAME_PLACE, Problem
from layoutlab.planner.plant.solvers.geometry import (
    gaps_between,
    is_fixed,
    rectangles_of,
)

STAYS = "It may not move, as it is fixed or has no shift_cost"


class Misfit(NamedTuple):
    """A reason why no plan exists: the table, row and column to blame, and the cause."""

    table: str
    row: int
    column: str
    cause: str


def first_misfit(problem: Problem) -> Misfit | None:
    """A reason why no plan exists, or None if these tests find none. There may still be one."""
    return _off_the_floor(problem) or _fixed_in_the_way(problem) or _too_large(problem)


def _off_the_floor(problem: Problem) -> Misfit | None:
    fixed_places = np.where(is_fixed(problem)[:, None], problem.today, 0)
    for table, things, rectangles in (
        ("doors", problem.doors, rectangles_of(problem.doors)),
        ("obstacles", problem.obstacles, rectangles_of(problem.obstacles)),
        ("aisles", problem.aisles, rectangles_of(problem.aisles)),
        ("machines", problem.machines, fixed_places),
    ):
        excesses = rectangles[:, :2] + rectangles[:, 2:] - problem.floor
        for row, axis in np.argwhere(excesses > SAME_PLACE):
            cause = f"{things[row].name} is {excesses[row, axis]:g} m past the wall"
            return Misfit(
                table, row, "xy"[axis], f"{cause}. {STAYS}" if table == "machines" else cause
            )
    return None


def _fixed_in_the_way(problem: Problem) -> Misfit | None:
    fixed = np.flatnonzero(is_fixed(problem))
    zones = [*problem.obstacles, *problem.aisles]
    names = [problem.names[machine] for machine in fixed] + [zone.name for zone in zones]
    rectangles = np.vstack([problem.today[fixed], rectangles_of(zones)])
    overlaps = gaps_between(rectangles[: len(fixed)], rectangles) < -SAME_PLACE
    for one, other in np.argwhere(np.triu(overlaps, 1)):
        return Misfit("machines", fixed[one], "x", f"{names[one]} overlaps {names[other]}. {STAYS}")

    solid = rectangles[: len(fixed) + len(problem.obstacles)]
    doors = rectangles_of(problem.doors)
    margin = min(problem.passage / 2, *np.divide(problem.floor, 2))
    doors[:, :2] = doors[:, :2].clip(margin, np.subtract(problem.floor, margin))
    for door, other in np.argwhere(gaps_between(doors, solid) < margin - SAME_PLACE):
        cause = f"{names[other]} blocks it for a load that is {problem.passage:g} m wide"
        return Misfit("doors", door, "x", f"{problem.doors[door].name}: {cause}")
    return None


def _too_large(problem: Problem) -> Misfit | None:
    length, width = problem.floor
    sizes = problem.today[:, 2:]
    for row in np.flatnonzero((np.sort(sizes) > np.sort(problem.floor) + SAME_PLACE).any(axis=1)):
        cause = f"{problem.names[row]} does not fit on the floor of {length:g} × {width:g} m"
        return Misfit("machines", int(row), "length", cause)
    needed = sizes.prod(axis=1).sum()
    if needed > length * width:
        cause = f"the machines cover {needed:g} m², and the floor has only {length * width:g} m²"
        return Misfit("machines", int(sizes.prod(axis=1).argmax()), "length", cause)
    return None
