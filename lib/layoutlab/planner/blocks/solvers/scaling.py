"""A problem in the form that the kernels take, and in units of its own size.

The mean department has an area of 1, and the pairs' weights add up to the number of departments.
So one set of temperatures and tolerances suits every problem.

Inside the solvers, a layout is an array of **boxes**. It has a row for each department, with the x
and y of the centre, the length along x and the width along y.
"""

from typing import NamedTuple

import numpy as np

from layoutlab.core.units import in_units, with_huge_values_shrunk
from layoutlab.floor.rectangle import Rectangle
from layoutlab.floor.solver_gaps import gaps_by_axis
from layoutlab.planner.blocks.problem import Problem

HUGE = 1e4  # a weight is huge if it is more than this many times the typical one
PRECISION = 1e-8  # lengths that differ by less are equal
SHORTEST_WALL = 1e-3  # two departments are adjacent if they share at least this much wall


class ScaledProblem(NamedTuple):
    """What the solvers know of a problem. A **link** is a pair with a weight or a reward.

    Attributes:
        floor: The floor's length and width.
        areas: Each department's area.
        least_sides: The shortest side that each department may have. This one number stands for
            both limits on a shape, because the area is given.
        is_fixed: Whether each department is fixed.
        fixed_boxes: The box of each fixed department. The other rows mean nothing.
        firsts, seconds: The two departments of each link.
        weights: Each link's cost for a unit of distance.
        rewards: What each link earns if its departments share a wall. It may be negative.
        pulls: The weights plus the positive rewards. Methods that move the boxes smoothly cannot
            see a shared wall coming, so they draw rewarded pairs together instead.
        has_rewards: Whether any reward is not 0.
        is_euclidean: Whether distance is measured in a straight line.
        length_unit: How long a length of 1 is in the original problem.
        cost_unit: How much a cost of 1 is in the original problem.
    """

    floor: np.ndarray
    areas: np.ndarray
    least_sides: np.ndarray
    is_fixed: np.ndarray
    fixed_boxes: np.ndarray
    firsts: np.ndarray
    seconds: np.ndarray
    weights: np.ndarray
    rewards: np.ndarray
    pulls: np.ndarray
    has_rewards: bool
    is_euclidean: bool
    length_unit: float
    cost_unit: float


def on_own_scale(problem: Problem) -> ScaledProblem:
    """Divide the lengths and the prices by units of their own."""
    count = len(problem.departments)
    areas = np.array([department.area for department in problem.departments], float)
    length_unit = float(np.sqrt(areas.mean()))

    least_sides = np.array([department.least_side for department in problem.departments], float)
    least_sides = np.maximum(least_sides, areas / max(problem.floor))  # it must fit on the floor
    least_sides = np.minimum(least_sides, np.sqrt(areas))  # against rounding, for a square
    is_fixed = np.array([department.fixed is not None for department in problem.departments])
    fixed_boxes = np.zeros((count, 4))
    for index, department in enumerate(problem.departments):
        if department.fixed is not None:
            place = Rectangle(*department.fixed)
            fixed_boxes[index] = [*place.centre, *place.size]
            least_sides[index] = min(place.size)

    all_weights = with_huge_values_shrunk(problem.traffic, HUGE) * length_unit
    all_rewards = problem.closeness_weight * problem.wall_scores
    firsts, seconds = np.nonzero(np.triu((all_weights != 0) | (all_rewards != 0), 1))
    weights = all_weights[firsts, seconds]
    rewards = all_rewards[firsts, seconds]
    cost_unit = float(weights.sum() + np.abs(rewards).sum()) / count or 1.0
    weights = in_units(weights, cost_unit)
    rewards = in_units(rewards, cost_unit)
    return ScaledProblem(
        floor=in_units(np.array(problem.floor, float), length_unit),
        areas=in_units(areas, length_unit**2),
        least_sides=in_units(least_sides, length_unit),
        is_fixed=is_fixed,
        fixed_boxes=in_units(fixed_boxes, length_unit),
        firsts=firsts.astype(np.uint32),
        seconds=seconds.astype(np.uint32),
        weights=weights,
        rewards=rewards,
        pulls=weights + rewards.clip(min=0),
        has_rewards=bool(rewards.any()),
        is_euclidean=problem.metric == "euclidean",
        length_unit=length_unit,
        cost_unit=cost_unit,
    )


def in_original_units(problem: Problem, scaled: ScaledProblem, boxes: np.ndarray) -> np.ndarray:
    """A layout as `Result` holds it. The fixed departments get exactly their given places."""
    corners = boxes[:, :2] - boxes[:, 2:] / 2
    corners[corners < PRECISION] = 0
    layout = np.hstack([corners, boxes[:, 2:]]) * scaled.length_unit
    for index, department in enumerate(problem.departments):
        if department.fixed is not None:
            layout[index] = department.fixed
    return layout


def spare_share(scaled: ScaledProblem) -> float:
    """How much larger the floor is than the departments: 0.1 for 10 %."""
    return float(scaled.floor.prod() / scaled.areas.sum() - 1)


def gaps_between(boxes: np.ndarray) -> np.ndarray:
    """[one, other, axis]: the gap between two boxes. It is negative where their extents overlap."""
    centres = boxes[:, :2]
    sizes = boxes[:, 2:]
    return gaps_by_axis(centres, sizes, centres, sizes)


def objective(scaled: ScaledProblem, boxes: np.ndarray) -> float:
    """The handling cost minus the rewards for shared walls. It is infinite if infeasible."""
    if not _is_feasible(scaled, boxes):
        return np.inf
    offsets = boxes[scaled.firsts, :2] - boxes[scaled.seconds, :2]
    distances = np.linalg.norm(offsets, ord=2 if scaled.is_euclidean else 1, axis=1)
    gaps = gaps_between(boxes)[scaled.firsts, scaled.seconds]
    shares_wall = (gaps.max(axis=1) <= PRECISION) & (gaps.min(axis=1) <= -SHORTEST_WALL)
    return float((scaled.weights * distances).sum() - scaled.rewards[shares_wall].sum())


def _is_feasible(scaled: ScaledProblem, boxes: np.ndarray) -> bool:
    centres = boxes[:, :2]
    sizes = boxes[:, 2:]
    gaps = gaps_between(boxes).max(axis=2)
    np.fill_diagonal(gaps, 0)
    both_fixed = np.outer(scaled.is_fixed, scaled.is_fixed)
    excesses = [
        -gaps[~both_fixed],
        sizes / 2 - centres,
        centres + sizes / 2 - scaled.floor,
        scaled.least_sides - sizes.min(axis=1),
        np.abs(sizes.prod(axis=1) / scaled.areas - 1),
        np.abs(boxes - scaled.fixed_boxes)[scaled.is_fixed],
    ]
    return all((excess <= PRECISION).all() for excess in excesses)
