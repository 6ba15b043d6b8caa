"""Gaps and outlines of rectangles. Each rectangle is a row of x, y, length and width."""

from collections.abc import Sequence

import numpy as np

from layoutlab.floor.solver_gaps import gaps_by_axis
from layoutlab.planner.plant.problem import SAME_PLACE, Door, Problem, Zone


def rectangles_of(things: Sequence[Zone | Door]) -> np.ndarray:
    """A row for each obstacle, aisle or door. A door has no size."""
    return np.array([thing.place for thing in things], float).reshape(-1, 4)


def centres_of(rectangles: np.ndarray) -> np.ndarray:
    return rectangles[:, :2] + rectangles[:, 2:] / 2


def gaps_between(rectangles: np.ndarray, others: np.ndarray) -> np.ndarray:
    """[rectangle, other]: the larger of the gaps along x and along y."""
    gaps = gaps_by_axis(
        centres_of(rectangles), rectangles[:, 2:], centres_of(others), others[:, 2:]
    )
    return gaps.max(axis=2)


def centre_distances(rectangles: np.ndarray) -> np.ndarray:
    """[one, other]: the distance between two centres along the axes, whatever is in the way."""
    centres = centres_of(rectangles)
    return np.abs(centres[:, None] - centres[None, :]).sum(axis=2)


def outline_of(rectangles: np.ndarray) -> np.ndarray:
    """The least rectangle around these."""
    corner = rectangles[:, :2].min(axis=0)
    far_corner = (rectangles[:, :2] + rectangles[:, 2:]).max(axis=0)
    return np.concatenate([corner, far_corner - corner])


def has_moved(problem: Problem, layout: np.ndarray) -> np.ndarray:
    """For each machine, whether it has left its place or turned. A new machine has not."""
    is_new = np.isnan(problem.today[:, 0])
    return (np.abs(layout - problem.today) > SAME_PLACE).any(axis=1) & ~is_new


def is_fixed(problem: Problem) -> np.ndarray:
    return np.array([machine.is_fixed for machine in problem.machines], bool)


def is_off_floor(problem: Problem) -> np.ndarray:
    """For each machine, whether it reaches past a wall today."""
    corners = problem.today[:, :2]
    far_corners = corners + problem.today[:, 2:]
    return ((corners < -SAME_PLACE) | (far_corners > np.add(problem.floor, SAME_PLACE))).any(axis=1)


def required_gaps(problem: Problem) -> np.ndarray:
    """[machine, other]: the least gap that the user asks for. Two fixed machines need none."""
    count = len(problem.machines)
    gaps = np.full((count, count), float(problem.clearance))
    for (one, other), distance in problem.apart.items():
        gaps[one, other] = gaps[other, one] = max(distance, problem.clearance)
    gaps[np.outer(is_fixed(problem), is_fixed(problem))] = 0
    return gaps
