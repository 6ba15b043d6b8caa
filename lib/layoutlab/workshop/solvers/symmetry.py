"""Layouts that are the same but for labels or a mirror, of which a model need keep only one."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from layoutlab.workshop.problem import Problem


def twins(problem: Problem) -> list[list[int]]:
    """Classes of facilities that can trade places at no cost, such as identical machines."""
    ties = np.stack([problem.weight_matrix, problem.gaps], axis=-1)

    def alike(i: int, j: int) -> bool:
        shapes = {
            (min(a.length, a.width), max(a.length, a.width), a.parent)
            for a in (problem.items[i], problem.items[j])
        }
        return len(shapes) == 1 and not np.delete(ties[i] - ties[j], [i, j], axis=0).any()

    classes: list[list[int]] = []
    for i, item in enumerate(problem.items):
        if not (item.corner or item.is_department):
            match = next((members for members in classes if alike(members[0], i)), None)
            if match is None:
                classes.append([i])
            else:
                match.append(i)
    return [members for members in classes if len(members) > 1]


def orderings(problem: Problem) -> Iterator[tuple[int, int, int]]:
    """(axis, i, j) such that some optimal layout has i's centre no further along than j's."""
    classes = twins(problem)
    for members in classes:
        yield from ((0, i, j) for i, j in pairwise(members))
    # With nothing fixed a layout can be mirrored. Twins are left out, as they are ordered above.
    free = [pair for pair in problem.weights if not any(set(pair) & set(c) for c in classes)]
    if free and not any(item.corner for item in problem.items):
        load = problem.weight_matrix.sum(axis=0)
        i, j = max(free, key=lambda pair: load[list(pair)].sum())
        yield from ((axis, i, j) for axis in range(2))


def held_still(problem: Problem) -> int | None:
    """An item that need not turn. On a square floor a layout can be mirrored in the diagonal."""
    if problem.floor[0] != problem.floor[1] or any(item.corner for item in problem.items):
        return None
    alike = {i for members in twins(problem) for i in members}
    turning = [i for i, item in enumerate(problem.items) if item.turns and i not in alike]
    return max(turning, key=lambda i: problem.weight_matrix[i].sum(), default=None)
