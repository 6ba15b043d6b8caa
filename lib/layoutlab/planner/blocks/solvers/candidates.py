"""Picks good layouts that really differ.

Two layouts are **alike** if, after mirroring or turning one of them, either of these holds:

- Few departments have moved: fewer than three, or fewer than a quarter of them. A department has
  moved if its centre is further from its old place than a third of the side of its square.
- They have the same arrangement, at most after a swap of two departments. That is so if every pair
  of departments has a relation, such as "to the left of", that holds in both layouts.
"""

from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from layoutlab.planner.blocks.solvers.runs import FoundLayout
from layoutlab.planner.blocks.solvers.scaling import PRECISION, ScaledProblem

LEAST_MOVED = 3
LEAST_MOVED_SHARE = 0.25


def pick_different(
    problem: ScaledProblem, found: Sequence[FoundLayout], wanted: int
) -> list[np.ndarray]:
    """Up to so many layouts, best first. Each is the best one that is unlike all before it."""
    picked: list[np.ndarray] = []
    for layout in _best_first(found):
        if not any(are_alike(problem, layout.boxes, earlier) for earlier in picked):
            picked.append(layout.boxes)
        if len(picked) == wanted:
            break
    return picked


def _best_first(found: Sequence[FoundLayout]) -> list[FoundLayout]:
    """Sort the layouts. Among equals, a slicing layout comes first, as its numbers are exact.

    Other ties are left to the order of the runs, and not to the last bits of a sum.
    """
    values = np.array([layout.value for layout in found])
    order = values.argsort(stable=True)
    levels = np.zeros(len(found), int)
    levels[order[1:]] = (np.diff(values[order]) > 100 * PRECISION).cumsum()
    is_free = np.array([layout.tree is None for layout in found])
    return [found[index] for index in np.lexsort((is_free, levels))]


def are_alike(problem: ScaledProblem, boxes: np.ndarray, other_boxes: np.ndarray) -> bool:
    """Whether two layouts are the same but for mirroring, turning, a swap or small shifts."""
    least_moved = max(LEAST_MOVED, LEAST_MOVED_SHARE * np.count_nonzero(~problem.is_fixed))
    centres = _from_middle(boxes)[:, :2]
    relations = _relations(boxes)
    for image in _images(_from_middle(other_boxes)):
        shifts = np.linalg.norm(image[:, :2] - centres, axis=1)
        moved_count = np.count_nonzero(shifts > np.sqrt(problem.areas) / 3)
        if moved_count < least_moved or _agree_within_a_swap(relations, _relations(image)):
            return True
    return False


def _from_middle(boxes: np.ndarray) -> np.ndarray:
    """The layout, shifted so that its centre of area is at 0."""
    shifted = boxes.copy()
    shifted[:, :2] -= np.average(boxes[:, :2], axis=0, weights=boxes[:, 2] * boxes[:, 3])
    return shifted


def _images(boxes: np.ndarray) -> Iterator[np.ndarray]:
    """The layout in its eight mirrored and turned forms."""
    with_axes_swapped = boxes[:, [1, 0, 3, 2]]
    for form, sign_x, sign_y in product((boxes, with_axes_swapped), (1, -1), (1, -1)):
        yield form * [sign_x, sign_y, 1, 1]


def _relations(boxes: np.ndarray) -> np.ndarray:
    """[one, other, side]: whether one lies wholly left of, below, right of or above the other."""
    starts = boxes[:, :2] - boxes[:, 2:] / 2
    ends = boxes[:, :2] + boxes[:, 2:] / 2
    is_before = ends[:, None] <= starts[None, :] + 10 * PRECISION
    return np.concatenate([is_before, is_before.transpose(1, 0, 2)], axis=2)


def _agree_within_a_swap(relations: np.ndarray, other_relations: np.ndarray) -> bool:
    count = len(relations)

    def conflicts(order: np.ndarray) -> np.ndarray:
        shares_relation = (relations & other_relations[np.ix_(order, order)]).any(axis=2)
        return np.argwhere(np.triu(~shares_relation, 1))

    unswapped = conflicts(np.arange(count))
    if len(unswapped) == 0:
        return True
    # A swap changes only the pairs that hold one of its two departments.
    for one, other in product(unswapped[0], range(count)):
        if ((unswapped == one) | (unswapped == other)).any(axis=1).all():
            order = np.arange(count)
            order[[one, other]] = [other, one]
            if len(conflicts(order)) == 0:
                return True
    return False
