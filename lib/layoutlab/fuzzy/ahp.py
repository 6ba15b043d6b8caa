"""Weights from pairwise ratios by geometric means, and Saaty's check of their consistency."""

import numpy as np

RANDOM_INDEX = {3: 0.58, 4: 0.90, 5: 1.12, 6: 1.24}  # Saaty's mean index of random matrices
ACCEPTABLE = 0.1
SAATY_SCALE = np.r_[1 / np.arange(9, 1, -1), np.arange(1, 10)]


def priorities(ratios: np.ndarray) -> np.ndarray:
    means = ratios.prod(axis=1) ** (1 / len(ratios))
    return means / means.sum()


def consistency_ratio(ratios: np.ndarray) -> float:
    """(λ − n) / (n − 1) over the random index, with λ the mean of (A w) / w."""
    count, weights = len(ratios), priorities(ratios)
    if count < 3:
        return 0.0
    largest = (ratios @ weights / weights).mean()
    return max(0.0, float(largest - count) / (count - 1) / RANDOM_INDEX[count])


def on_saaty_scale(ratios: np.ndarray) -> np.ndarray:
    """Undo two-digit rounding, so that 0.17 is 1/6 again and its reciprocal 6."""
    nearest = SAATY_SCALE[np.abs(np.log(ratios[..., None] / SAATY_SCALE)).argmin(axis=-1)]
    rounded = np.abs(np.minimum(ratios, 1 / ratios) - np.minimum(nearest, 1 / nearest)) <= 0.00501
    return np.where(rounded, nearest, ratios)


def rounding_slack(ratios: np.ndarray) -> np.ndarray:
    """How far each weight can move when ratios such as 0.17 are known to two decimals only.

    A ratio such as 0.25, whose inverse is whole, is exact.
    """
    rounded = (ratios < 1 - 1e-9) & ~np.isclose(1 / ratios, np.round(1 / ratios))
    below = np.where(rounded, np.log(ratios / (ratios - 0.005).clip(1e-9)), 0)
    weights = priorities(ratios)
    pull = np.abs(
        np.eye(len(weights))[:, :, None]
        - np.eye(len(weights))[:, None]
        - np.subtract.outer(weights, weights)
    )
    return weights * (pull * below).sum(axis=(1, 2)) / len(weights)  # to first order
