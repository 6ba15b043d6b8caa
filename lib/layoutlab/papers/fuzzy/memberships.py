"""From a number to words: how well each of the five terms fits a factor's value or its weight.

A membership runs from 0 (the term does not fit at all) to 1 (it fits fully). Every function here
takes an array of any shape, and adds a last axis for the terms, from "very low" to "very high".
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import skfuzzy

from layoutlab.papers.fuzzy.problem import FLOWS, SCALE
from layoutlab.papers.fuzzy.rules import TERMS


class Shapes(NamedTuple):
    """Where the membership functions of the five terms lie, from "very low" to "very high".

    Our copy of the paper has lost the figures that show them. We inferred the defaults from the
    paper's worked example.

    Attributes:
        flow_peaks: The peaks of the triangles for a flow.
        link_starts: Where the flat tops of the trapezoids for the other factors begin. Each flat
            top ends 1 before the next begins, and the last ends at 10.
        weight_peaks: The peaks of the triangles for a factor's weight.
    """

    flow_peaks: tuple[float, ...] = (0, 2, 4, 6, 8)
    link_starts: tuple[float, ...] = (0, 2, 4, 6, 8)
    weight_peaks: tuple[float, ...] = (0, 0.15, 0.3, 0.45, 0.6)


INFERRED_SHAPES = Shapes()


def value_terms(factor: str, values: np.ndarray, shapes: Shapes = INFERRED_SHAPES) -> np.ndarray:
    """Say how well each term fits the values of a factor.

    Args:
        factor: The factor's name. The three flows have triangles, and the others have trapezoids.
        values: Values from 0 to 10, in an array of any shape. A larger value is "very high".
        shapes: Where the membership functions lie.

    Returns:
        Memberships from 0 to 1, with the shape of `values` and a last axis for the five `TERMS`.
    """
    if factor in FLOWS:
        return triangles(values, shapes.flow_peaks)
    return _trapezoids(values, shapes.link_starts)


def weight_terms(weights: np.ndarray, shapes: Shapes = INFERRED_SHAPES) -> np.ndarray:
    """Say how well each term fits the weights of a factor.

    Args:
        weights: Weights from 0 to 1, in an array of any shape.
        shapes: Where the membership functions lie.

    Returns:
        Memberships from 0 to 1, with the shape of `weights` and a last axis for the five `TERMS`.
    """
    return triangles(weights, shapes.weight_peaks)


def triangles(values: np.ndarray, peaks: Sequence[float]) -> np.ndarray:
    """Memberships that are 1 at a term's own peak, and fall to 0 at its neighbours' peaks."""
    capped = np.minimum(np.ravel(values), peaks[-1])  # so the last term stays at 1 past its peak
    left_feet = [peaks[0] - 1, *peaks[:-1]]
    right_feet = [*peaks[1:], peaks[-1] + 1]
    memberships = [
        skfuzzy.trimf(capped, [left, peak, right])
        for left, peak, right in zip(left_feet, peaks, right_feet)
    ]
    return np.stack(memberships, axis=-1).reshape(*np.shape(values), len(peaks))


def _trapezoids(values: np.ndarray, starts: Sequence[float]) -> np.ndarray:
    """Memberships with flat tops. Between two tops, one term fades out as the next fades in."""
    capped = np.minimum(np.ravel(values), float(SCALE))
    ramp = 1  # the distance between two flat tops
    memberships = [
        skfuzzy.trapmf(capped, [start - ramp, start, next_start - ramp, next_start])
        for start, next_start in pairwise([*starts, SCALE + ramp])
    ]
    return np.stack(memberships, axis=-1).reshape(*np.shape(values), len(TERMS))
