"""Packs the departments in rows, without regard to their flows.

It proves that a floor is large enough, and it is an answer even when there is no time to search.
The departments are sorted by their least side, and dynamic programming splits that order into the
rows of the least total height. The rows lie above all fixed departments.
"""

import numpy as np

from layoutlab.planner.blocks.solvers.scaling import ScaledProblem, objective


def pack_in_rows(problem: ScaledProblem) -> np.ndarray | None:
    """A feasible layout, or None if the rows do not fit on the floor."""
    movable = np.flatnonzero(~problem.is_fixed)
    order = movable[np.argsort(problem.least_sides[movable], stable=True)]

    # For the first so many departments of the order: their least height, and their last row.
    heights = np.full(len(order) + 1, np.inf)
    heights[0] = 0
    last_row_starts = np.zeros(len(order) + 1, int)
    for end in range(1, len(order) + 1):
        for start in range(end):
            height = heights[start] + _row_height(problem, order[start:end])
            if height < heights[end]:
                heights[end] = height
                last_row_starts[end] = start
    if heights[-1] == np.inf:
        return None

    boxes = problem.fixed_boxes.copy()
    fixed = boxes[problem.is_fixed]
    bottom = (fixed[:, 1] + fixed[:, 3] / 2).max(initial=0)
    end = len(order)
    while end:
        row = order[last_row_starts[end] : end]
        height = _row_height(problem, row)
        lengths = _lengths(problem, row, height)
        widths = problem.areas[row] / lengths
        centres_x = lengths.cumsum() - lengths / 2
        boxes[row] = np.column_stack([centres_x, bottom + widths / 2, lengths, widths])
        bottom += height
        end = last_row_starts[end]
    return boxes if objective(problem, boxes) < np.inf else None


def _row_height(problem: ScaledProblem, row: np.ndarray) -> float:
    """The height of a row of these departments, or infinity if it is too long for the floor."""
    height = max(problem.areas[row].sum() / problem.floor[0], problem.least_sides[row].max())
    is_too_long = _lengths(problem, row, height).sum() > problem.floor[0] * (1 + 1e-12)
    return np.inf if is_too_long else float(height)


def _lengths(problem: ScaledProblem, row: np.ndarray, height: float) -> np.ndarray:
    """Each department is as tall as the row, unless that would make it too narrow."""
    return np.maximum(problem.areas[row] / height, problem.least_sides[row])
