"""Quick tests that prove that no layout exists, each with what does not fit and by how much."""

import math
from typing import NamedTuple

import numpy as np

from layoutlab.core.phrases import listed
from layoutlab.floor.rectangle import Rectangle
from layoutlab.floor.solver_gaps import gaps_by_axis
from layoutlab.planner.blocks.problem import Problem

ROUNDING = 1e-10  # a relative excess below this is the rounding of arithmetic


class Misfit(NamedTuple):
    """A reason why no layout exists.

    Attributes:
        department: The index of the department to blame, or None for the floor.
        column: The department's column to blame.
        cause: What does not fit, and by how much.
    """

    department: int | None
    column: str
    cause: str


def first_misfit(problem: Problem) -> Misfit | None:
    """A reason why no layout exists, or None if these tests find none. There may still be one."""
    return (
        _contradictory_limit(problem)
        or _misplaced_fixed_department(problem)
        or _too_much_area(problem)
        or _too_wide(problem)
    )


def _exceeds(value: float, limit: float) -> bool:
    return value > limit * (1 + ROUNDING)


def _contradictory_limit(problem: Problem) -> Misfit | None:
    for index, department in enumerate(problem.departments):
        square = department.min_side**2
        if department.fixed is None and _exceeds(square, department.area):
            cause = (
                f"with sides of at least {department.min_side:g}, {department.name} covers "
                f"{square:g}, which is {square - department.area:g} more than its area"
            )
            return Misfit(index, "min_side", cause)
    return None


def _misplaced_fixed_department(problem: Problem) -> Misfit | None:
    places = {}
    for index, department in enumerate(problem.departments):
        if department.fixed is not None:
            places[index] = Rectangle(*department.fixed)

    for index, place in places.items():
        for column, end, wall in zip("xy", place.far_corner, problem.floor):
            if _exceeds(end, wall):
                excess = end - wall
                cause = f"{problem.names[index]} is fixed {excess:g} past the wall along {column}"
                return Misfit(index, column, cause)

    indices = list(places)
    centres = np.reshape([place.centre for place in places.values()], (-1, 2))
    sizes = np.reshape([place.size for place in places.values()], (-1, 2))
    gaps = gaps_by_axis(centres, sizes, centres, sizes)
    for one, other in np.argwhere(np.triu(gaps.max(axis=2) < -ROUNDING * max(problem.floor), 1)):
        length, width = np.min([-gaps[one, other], sizes[one], sizes[other]], axis=0)
        names = f"{problem.names[indices[one]]} and {problem.names[indices[other]]}"
        cause = f"the fixed departments {names} overlap by {length:g} × {width:g}"
        return Misfit(indices[other], "x", cause)
    return None


def _too_much_area(problem: Problem) -> Misfit | None:
    length, width = problem.floor
    needed = sum(department.area for department in problem.departments)
    if not _exceeds(needed, length * width):
        return None
    largest_first = sorted(problem.departments, key=lambda department: -department.area)
    areas = [f"{department.name} {department.area:g}" for department in largest_first]
    cause = (
        f"the departments need an area of {needed:g} ({listed(areas, 6)}), which is "
        f"{needed - length * width:g} more than the floor of {length:g} × {width:g} has; "
        f"they need a floor_length of at least {rounded_up(needed / width, 4):g}, or a "
        f"floor_width of at least {rounded_up(needed / length, 4):g}"
    )
    return Misfit(None, "", cause)


def _too_wide(problem: Problem) -> Misfit | None:
    narrow_side = min(problem.floor)
    too_wide = {}
    for index, department in enumerate(problem.departments):
        if department.fixed is None and _exceeds(department.least_side, narrow_side):
            too_wide[index] = f"{department.name} by {department.least_side - narrow_side:.4g}"
    if not too_wide:
        return None
    cause = (
        f"the floor is only {narrow_side:g} across, and even in their narrowest allowed shape "
        f"these are wider: {listed(too_wide.values())}; widen the floor, or allow thinner shapes"
    )
    return Misfit(min(too_wide), "area", cause)


def rounded_up(number: float, digits: int) -> float:
    """The least number with so many significant digits that is not below this one."""
    decimals = digits - 1 - math.floor(math.log10(number))
    rounded = round(number, decimals)
    if _exceeds(number, rounded):
        rounded = round(rounded + 10.0**-decimals, decimals)
    return rounded
