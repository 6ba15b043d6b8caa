"""Scores of a layout on a grid, for the answers to exercises and homework.

A layout is a list of rows, such as ["PPQ", "PPQ"], in which a letter stands for a department.
"""

from collections.abc import Mapping, Sequence

import numpy as np

Pair = tuple[str, str]

POINTS = {"A": 64, "E": 16, "I": 4, "O": 1, "U": 0, "X": -1024}  # ALDEP's, for sharing a wall


def squares_of(layout: Sequence[str], department: str) -> np.ndarray:
    """The row and the column of each of a department's squares."""
    return np.argwhere(np.array([list(row) for row in layout]) == department)


def centroid(layout: Sequence[str], department: str) -> np.ndarray:
    return squares_of(layout, department).mean(axis=0)


def handling_cost(layout: Sequence[str], flows: Mapping[Pair, float]) -> float:
    """Flow times the rectilinear distance between the centroids, in sides of a square."""
    cost = 0.0
    for (one, other), flow in flows.items():
        distance = np.abs(centroid(layout, one) - centroid(layout, other)).sum()
        cost += flow * float(distance)
    return cost


def share_a_wall(layout: Sequence[str], one: str, other: str) -> bool:
    offsets = squares_of(layout, one)[:, None] - squares_of(layout, other)
    return bool(np.abs(offsets).sum(axis=2).min() == 1)


def adjacency_score(layout: Sequence[str], chart: Mapping[Pair, str]) -> int:
    """The points of the pairs that share a wall. `chart` has a letter for each pair."""
    return sum(POINTS[letter] for pair, letter in chart.items() if share_a_wall(layout, *pair))
