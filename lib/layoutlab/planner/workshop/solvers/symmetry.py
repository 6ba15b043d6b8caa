"""Symmetry breaking: of several equivalent layouts, a solver needs to consider only one.

Two layouts are equivalent if one is a mirror image of the other, or if they differ only by a swap
of twins. Twins are facilities that can trade places at no cost, such as identical machines.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from layoutlab.papers.workshop.problem import Problem


class Ordering(NamedTuple):
    """Along this axis (0 is x), the centre of item `first` does not lie beyond that of `second`."""

    axis: int
    first: int
    second: int


def twin_groups(problem: Problem) -> list[list[int]]:
    """The groups of two or more facilities that can trade places at no cost."""
    groups: list[list[int]] = []
    for index, item in enumerate(problem.items):
        if item.corner or item.is_department:
            continue
        for group in groups:
            if _are_twins(problem, group[0], index):
                group.append(index)
                break
        else:
            groups.append([index])
    return [group for group in groups if len(group) > 1]


def _are_twins(problem: Problem, one: int, other: int) -> bool:
    """Whether two items have the same shape and parent, and the same ties to every third item."""
    item = problem.items[one]
    other_item = problem.items[other]
    if item.parent != other_item.parent:
        return False
    if sorted((item.length, item.width)) != sorted((other_item.length, other_item.width)):
        return False
    for matrix in (problem.weight_matrix, problem.gaps):
        differences = np.delete(matrix[one] - matrix[other], [one, other])
        if differences.any():
            return False
    return True


def orderings(problem: Problem) -> list[Ordering]:
    """Orderings that all hold together in at least one optimal layout."""
    found = []
    twins: set[int] = set()
    for group in twin_groups(problem):
        twins.update(group)
        for first, second in pairwise(group):
            found.append(Ordering(0, first, second))

    # With nothing fixed, a layout can be mirrored along each axis, so one pair can be ordered
    # along both. Twins are not candidates, because they have been ordered already.
    candidates = [pair for pair in problem.weights if twins.isdisjoint(pair)]
    if candidates and not _has_fixed_item(problem):
        total_weights = problem.weight_matrix.sum(axis=0)
        first, second = max(candidates, key=lambda pair: total_weights[list(pair)].sum())
        for axis in range(2):
            found.append(Ordering(axis, first, second))
    return found


def item_kept_upright(problem: Problem) -> int | None:
    """An item that a solver need not try turned, or None if there is no such item.

    On a square floor with nothing fixed, a layout can be mirrored in the diagonal, which turns
    every item. So one item can stay upright. We take the one with the most traffic.
    """
    length, width = problem.floor
    if length != width or _has_fixed_item(problem):
        return None
    twins = {index for group in twin_groups(problem) for index in group}
    candidates = [
        index for index, item in enumerate(problem.items) if item.turns and index not in twins
    ]
    return max(candidates, key=lambda index: problem.weight_matrix[index].sum(), default=None)


def _has_fixed_item(problem: Problem) -> bool:
    return any(item.corner for item in problem.items)
