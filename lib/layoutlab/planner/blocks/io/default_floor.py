"""A floor for a user who gives none, or only one of its sides."""

import math
from dataclasses import replace

from layoutlab.floor.rectangle import Rectangle, around
from layoutlab.planner.blocks.problem import Problem
from layoutlab.planner.blocks.solvers.misfits import rounded_up
from layoutlab.planner.blocks.solvers.rows import pack_in_rows
from layoutlab.planner.blocks.solvers.scaling import on_own_scale

SPARE = 0.15  # how much larger than the departments the floor is, at least
GROWTH = 1.04
MOST_TRIES = 30
DIGITS = 2  # the significant digits of a side


def default_floor(
    problem: Problem, length: float | None, width: float | None
) -> tuple[float, float]:
    """Choose the sides that are None. Without either, the floor is about square.

    The floor grows until the departments can be packed on it in rows, so that there is an answer.
    If growing does not help, the first guess stands.
    """
    area = (1 + SPARE) * sum(department.area for department in problem.departments)
    given_side = length or width
    side = area / given_side if given_side else math.sqrt(area)
    movable = [department for department in problem.departments if department.fixed is None]
    side = max([side, *(department.least_side for department in movable)])

    places = [Rectangle(*one.fixed) for one in problem.departments if one.fixed]
    least_length, least_width = around([Rectangle(0, 0, 0, 0), *places]).size
    floors = []
    for _ in range(MOST_TRIES):
        floor = (
            length or rounded_up(max(side, least_length), DIGITS),
            width or rounded_up(max(side, least_width), DIGITS),
        )
        if pack_in_rows(on_own_scale(replace(problem, floor=floor))) is not None:
            return floor
        floors.append(floor)
        side *= GROWTH
    return floors[0]
