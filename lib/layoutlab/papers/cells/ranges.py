"""From the paper's uncertain ranges to one value each, by the degree of precision μ."""

import numpy as np

from layoutlab.core.parameters import number

MU = number(0.5, low=0, high=1)


def within(low: np.ndarray, high: np.ndarray, share: float) -> np.ndarray:
    """For each range, the value that lies `share` of the way from its low end to its high end."""
    return low + share * (high - low)


def curved(mu: float, curvature: float) -> float:
    """The share of a range at which an exponential membership function reaches `mu`.

    It solves mu = (1 − exp(−curvature × share)) / (1 − exp(−curvature)). At a curvature of 0,
    that function is a straight line.
    """
    if curvature == 0:
        return mu
    return -np.log1p(mu * np.expm1(-curvature)) / curvature
