"""Turns a nearly feasible layout into the best feasible one with the same arrangement.

An **arrangement** says of each pair of departments which lies to the left of the other, or below
it. Once that is decided, the best positions and shapes solve a convex programme. Its only curved
constraints are length × width ≥ area, and Euclidean distances. We replace each by tangents, solve
the linear programme with HiGHS, and add tangents where the solution misses the curve.

The variables are the boxes, row by row, and then each link's distances: one along each axis, or one
Euclidean distance.

Source: Sherali, Fraticelli and Meller, "Enhanced model formulations for optimal facility layout"
(2003), approximate the areas by tangents.
"""

from typing import Any

import highspy
import numpy as np

from layoutlab.core.budget import Budget
from layoutlab.core.milp import add_rows, new_model
from layoutlab.planner.blocks.solvers.scaling import (
    PRECISION,
    ScaledProblem,
    gaps_between,
    objective,
)

MOST_ROUNDS = 60  # of adding tangents
MOST_ARRANGEMENTS = 6
ACCURACY = PRECISION / 20  # of an area, relative
GRAVITY = 1e-6  # a tiny pull to the lower left, so that a department without flows has a place
HIGHS_OPTIONS = {"primal_feasibility_tolerance": 1e-10, "presolve": "off"}


def finish(problem: ScaledProblem, boxes: np.ndarray, budget: Budget) -> np.ndarray:
    """The best feasible layout near these boxes. If it finds none, it returns them as they are.

    A pair that lies diagonally fits two arrangements. So the arrangement is read afresh from each
    solution, for as long as that helps.
    """
    value = objective(problem, boxes)
    for _ in range(MOST_ARRANGEMENTS):
        solved = _best_with_same_arrangement(problem, boxes, budget)
        new_value = np.inf if solved is None else objective(problem, solved)
        if solved is None or not new_value < value - 100 * PRECISION:
            break
        boxes = solved
        value = new_value
    return boxes


def _best_with_same_arrangement(
    problem: ScaledProblem, boxes: np.ndarray, budget: Budget
) -> np.ndarray | None:
    programme = _Programme(problem)
    programme.require_walls()
    programme.require_arrangement(boxes)
    programme.measure_distances(boxes)
    movable = np.flatnonzero(~problem.is_fixed)
    for factor in (0.7, 0.95, 1, 1.05, 1.4):
        programme.add_area_tangents(movable, factor * boxes[movable, 2] / boxes[movable, 3])

    for _ in range(MOST_ROUNDS):
        solution = programme.solve(budget)
        if solution is None:
            return None
        boxes, distances = solution
        too_small = np.flatnonzero(boxes[:, 2] * boxes[:, 3] < problem.areas * (1 - ACCURACY))
        programme.add_area_tangents(too_small, boxes[too_small, 2] / boxes[too_small, 3])
        too_short = programme.add_distance_tangents(boxes, distances)
        if not too_small.size and not too_short:
            break
    return with_exact_areas(problem, boxes)


def with_exact_areas(problem: ScaledProblem, cells: np.ndarray) -> np.ndarray:
    """Shrink each cell around its centre to its department's area, within the limits on shape."""
    lengths = cells[:, 2] * np.sqrt(problem.areas / (cells[:, 2] * cells[:, 3]))
    longest = problem.areas / problem.least_sides
    lengths = np.minimum(np.maximum(lengths, problem.least_sides), longest)
    boxes = np.column_stack([cells[:, :2], lengths, problem.areas / lengths])
    return np.where(problem.is_fixed[:, None], problem.fixed_boxes, boxes)


class _Programme:
    """The linear programme. `centre` and `side` hold variables' indices, by [department, axis]."""

    def __init__(self, problem: ScaledProblem) -> None:
        self.problem = problem
        count = len(problem.areas)
        box_variables = np.arange(4 * count).reshape(count, 4)
        self.centre = box_variables[:, :2]
        self.side = box_variables[:, 2:]
        distance_shape = (len(problem.pulls), 1 if problem.is_euclidean else 2)
        distance_count = int(np.prod(distance_shape))
        self.distance = 4 * count + np.arange(distance_count).reshape(distance_shape)

        lowest = np.zeros((count, 4))
        lowest[:, 2:] = problem.least_sides[:, None]
        highest = np.tile(problem.floor, (count, 2))
        highest[:, 2:] = (problem.areas / problem.least_sides)[:, None]
        for bounds in (lowest, highest):
            bounds[problem.is_fixed] = problem.fixed_boxes[problem.is_fixed]
        self.model: Any = new_model(HIGHS_OPTIONS)
        self.model.addVars(lowest.size, lowest.ravel(), highest.ravel())
        self.model.addVars(
            distance_count, np.zeros(distance_count), np.full(distance_count, np.inf)
        )
        prices = np.repeat(problem.pulls, self.distance.shape[1])
        self.model.changeColsCost(distance_count, self.distance.ravel(), prices)
        self.model.changeColsCost(2 * count, self.centre.ravel(), np.full(2 * count, GRAVITY))

    def require_walls(self) -> None:
        """Keep each department on the floor."""
        movable = ~self.problem.is_fixed
        for axis in range(2):
            centre = self.centre[movable, axis]
            side = self.side[movable, axis]
            add_rows(self.model, [(1, centre), (-0.5, side)], 0)
            add_rows(self.model, [(-1, centre), (-0.5, side)], -self.problem.floor[axis])

    def require_arrangement(self, boxes: np.ndarray) -> None:
        """Keep each pair apart along the axis on which it has the larger gap."""
        separating_axis = gaps_between(boxes).argmax(axis=2)
        both_fixed = np.outer(self.problem.is_fixed, self.problem.is_fixed)
        for axis in range(2):
            place = boxes[:, axis].argsort(stable=True).argsort()
            precedes = (separating_axis == axis) & (place[:, None] < place) & ~both_fixed
            is_implied = precedes @ precedes  # by a third department between the two
            before, after = np.nonzero(precedes & ~is_implied)
            gap = [
                (1, self.centre[after, axis]),
                (-0.5, self.side[after, axis]),
                (-1, self.centre[before, axis]),
                (-0.5, self.side[before, axis]),
            ]
            add_rows(self.model, gap, 0)

    def measure_distances(self, boxes: np.ndarray) -> None:
        """Make each link's distance at least the offset between its centres."""
        links = np.arange(len(self.problem.pulls))
        for axis in range(2):
            for sign in (1, -1):
                direction = np.zeros((len(links), 2))
                direction[:, axis] = sign
                self._require_distance(links, direction, 0 if self.problem.is_euclidean else axis)
        self.add_distance_tangents(boxes, np.zeros(self.distance.shape))

    def _require_distance(self, links: np.ndarray, direction: np.ndarray, column: int) -> None:
        terms: list[tuple[Any, np.ndarray]] = [(1, self.distance[links, column])]
        for axis in np.flatnonzero(direction.any(axis=0)):
            terms.append((-direction[:, axis], self.centre[self.problem.firsts[links], axis]))
            terms.append((direction[:, axis], self.centre[self.problem.seconds[links], axis]))
        add_rows(self.model, terms, 0)

    def add_distance_tangents(self, boxes: np.ndarray, distances: np.ndarray) -> bool:
        """Add a tangent for each Euclidean distance that is too short. Returns whether any is."""
        if not self.problem.is_euclidean:
            return False
        offsets = boxes[self.problem.firsts, :2] - boxes[self.problem.seconds, :2]
        true_distances = np.linalg.norm(offsets, axis=1)
        links = np.flatnonzero(distances[:, 0] < true_distances - 10 * PRECISION)
        self._require_distance(links, offsets[links] / true_distances[links, None], 0)
        return bool(links.size)

    def add_area_tangents(self, departments: np.ndarray, ratios: np.ndarray) -> None:
        """Add the tangents to length × width = area at these ratios of length to width."""
        lengths = np.sqrt(self.problem.areas[departments] * ratios)
        widths = lengths / ratios
        sides = self.side[departments]
        add_rows(self.model, [(1 / lengths, sides[:, 0]), (1 / widths, sides[:, 1])], 2)

    def solve(self, budget: Budget) -> tuple[np.ndarray, np.ndarray] | None:
        """The boxes and the links' distances, or None if there are none or the time is up."""
        if budget.spent:
            return None
        self.model.setOptionValue("time_limit", self.model.getRunTime() + budget.left)
        self.model.run()
        if self.model.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        values = np.array(self.model.getSolution().col_value)
        return np.hstack([values[self.centre], values[self.side]]), values[self.distance]
