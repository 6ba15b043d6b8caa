"""The gaps between many rectangles at once. Only a compiled kernel may have its own formula."""

import numpy as np


def gaps_by_axis(
    centres: np.ndarray, sizes: np.ndarray, other_centres: np.ndarray, other_sizes: np.ndarray
) -> np.ndarray:
    """The gap between each rectangle and each other one, indexed [rectangle, other, axis].

    The arguments are indexed [rectangle, axis]. A gap is negative where two extents overlap, and
    the gap between two rectangles is the larger of the two.
    """
    offsets = np.abs(centres[:, None] - other_centres[None, :])
    return offsets - (sizes[:, None] + other_sizes[None, :]) / 2
