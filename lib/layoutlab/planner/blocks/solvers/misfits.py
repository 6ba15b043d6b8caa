"""Quick tests that prove that no layout exists, each with what does not fit and by how much."""

import math
from itertools import combinations
from typing import NamedTuple

from layoutlab.core.phrases import listed
from layoutlab.planner.blocks.problem import Department, Problem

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
            places[index] = department.fixed

    for index, place in places.items():
        for axis, column in enumerate("xy"):
            end = place[axis] + place[axis + 2]
            if _exceeds(end, problem.floor[axis]):
                excess = end - problem.floor[axis]
                cause = f"{problem.names[index]} is fixed {excess:g} past the wall along {column}"
                return Misfit(index, column, cause)

    for one, other in combinations(places, 2):
        overlaps = []
        for axis in range(2):
            starts = [places[index][axis] for index in (one, other)]
            ends = [places[index][axis] + places[index][axis + 2] for index in (one, other)]
            overlaps.append(min(ends) - max(starts))
        if min(overlaps) > ROUNDING * max(problem.floor):
            cause = (
                f"the fixed departments {problem.names[one]} and {problem.names[other]} overlap "
                f"by {overlaps[0]:g} × {overlaps[1]:g}"
            )
            return Misfit(other, "x", cause)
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

    def describe(department: Department) -> str:
        return f"{department.name} by {department.least_side - narrow_side:.4g}"

    too_wide = {}
    for index, department in enumerate(problem.departments):
        if department.fixed is None and _exceeds(department.least_side, narrow_side):
            too_wide[index] = describe(department)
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
