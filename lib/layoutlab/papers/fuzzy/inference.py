"""Mamdani inference: from the terms that fit a factor's value and its weight to one rating.

1. `firing` gives each rule a strength: the fuzzy "and" of its two conditions.
2. `aggregate` gives each rating a height: the fuzzy "or" of the rules that conclude it.
3. `defuzzify` turns the heights into one number.

The three steps work on the last axes of their arrays, so one call can handle every link.
"""

from dataclasses import dataclass

import numpy as np
import skfuzzy

from layoutlab.core import validation
from layoutlab.core.validation import Fields
from layoutlab.papers.fuzzy.operators import DEFUZZIFIERS, OPERATORS, check_r
from layoutlab.papers.fuzzy.rules import RATINGS

# The ratings X to A are triangles that peak at 1 to 6, and fall to 0 at a distance of 1.
RATING_PEAKS = np.arange(1.0, 7.0)
RULE_AXES = (-2, -1)  # in an array of strengths: the value's term and the weight's term
NEGLIGIBLE = 1e-12  # a membership or a strength up to this is only rounding noise
SAME_HEIGHT = 1e-9  # two heights that differ by no more than this are tied


@dataclass(frozen=True)
class Setting:
    """The choices that fuzzy inference leaves open. The defaults are the paper's worked example's.

    Attributes:
        operator: What "and" and "or" mean. With "minmax" they are the minimum and the maximum.
            With "werners" or "yager", the other membership counts too.
        r: The parameter of "werners" (0 to 1) or of "yager" (1 to 100). The larger it is, the more
            the operator acts like "minmax".
        defuzzifier: How the result becomes one number: "coa", "fom", "lom" or "centroid". See
            `defuzzify`.
    """

    operator: str = "minmax"
    r: float = 1
    defuzzifier: str = "coa"

    def __post_init__(self) -> None:
        for name, known in (("operator", OPERATORS), ("defuzzifier", DEFUZZIFIERS)):
            Fields(self).check(validation.word, name, known)
        validation.number("r", self.r, low=-np.inf)  # its range depends on the operator
        check_r(vars(self))


def firing(values: np.ndarray, weights: np.ndarray, setting: Setting) -> np.ndarray:
    """Compute the strength of each of the 25 rules: the fuzzy "and" of its two conditions.

    Args:
        values: The memberships of a factor's value, from `value_terms`, with shape (..., 5).
        weights: The memberships of the factor's weight, from `weight_terms`, with shape (..., 5).
        setting: Its operator says what "and" means.

    Returns:
        Strengths from 0 to 1, indexed [..., value's term, weight's term].
    """
    by_row = values[..., :, None]
    by_column = weights[..., None, :]
    if setting.operator == "werners":
        return _werners_and(by_row, by_column, setting.r)
    if setting.operator == "yager":
        return _yager_and(by_row, by_column, setting.r)
    return np.minimum(by_row, by_column)  # equation 2


def _werners_and(first: np.ndarray, second: np.ndarray, r: float) -> np.ndarray:
    """Equation 3: a mix of the minimum and the mean."""
    minimum = np.minimum(first, second)
    strengths = r * minimum + (1 - r) * (first + second) / 2
    # The mean would let a rule fire although one of its conditions does not hold at all.
    return np.where(minimum <= NEGLIGIBLE, 0.0, strengths)


def _yager_and(first: np.ndarray, second: np.ndarray, r: float) -> np.ndarray:
    """Equation 5: 1 less the distance from the point at which both conditions hold fully."""
    distance = ((1 - first) ** r + (1 - second) ** r) ** (1 / r)
    strengths = (1 - distance).clip(min=0)
    # At r = 1, two memberships of 0.5 give 0. If no rule fires at all, the minimum is used instead.
    any_rule_fires = (strengths > NEGLIGIBLE).any(axis=RULE_AXES, keepdims=True)
    return np.where(any_rule_fires, strengths, np.minimum(first, second))


def aggregate(strengths: np.ndarray, rules: np.ndarray, setting: Setting) -> np.ndarray:
    """Compute the height of each rating: the fuzzy "or" of the rules that conclude it.

    Args:
        strengths: The rules' strengths, from `firing`, with shape (..., 5, 5).
        rules: One factor's 5 × 5 table of rules, such as `problem.rules["material_flow"]`.
        setting: Its operator says what "or" means.

    Returns:
        Heights from 0 to 1, with shape (..., 6). The last axis follows `RATINGS`.
    """
    heights = np.zeros((*strengths.shape[:-2], len(RATINGS)))
    for rating in np.unique(rules):
        supporting = strengths[..., rules == rating]
        if setting.operator == "werners":
            heights[..., rating] = _werners_or(supporting, setting.r)
        elif setting.operator == "yager":
            heights[..., rating] = _yager_or(supporting, setting.r)
        else:
            heights[..., rating] = supporting.max(axis=-1)  # equation 1
    return heights


def _werners_or(strengths: np.ndarray, r: float) -> np.ndarray:
    """Equation 4 along the last axis: a mix of the maximum and the mean of the rules that fire."""
    maximum = strengths.max(axis=-1)
    total = strengths.sum(axis=-1)
    firing_count = (strengths > 0).sum(axis=-1)
    return r * maximum + (1 - r) * total / firing_count.clip(min=1)


def _yager_or(strengths: np.ndarray, r: float) -> np.ndarray:
    """Equation 6 along the last axis: the r-norm of the strengths, but at most 1."""
    norm = (strengths**r).sum(axis=-1) ** (1 / r)
    # A norm is never below the maximum, except that a high power of a small strength can underflow.
    return norm.clip(min=strengths.max(axis=-1), max=1)


def defuzzify(heights: np.ndarray, method: str) -> np.ndarray:
    """Turn the heights of the six ratings into one number.

    The fuzzy result is a row of six triangles, each cut off at its height: see `output_curve`.

    Args:
        heights: The ratings' heights, from `aggregate`, with shape (..., 6).
        method: One of these.
            "coa" is the paper's centre of area: the mean of 1 to 6, weighted by the heights.
            "fom" is the first of maxima: where the fuzzy result first reaches its top.
            "lom" is the last of maxima: where the fuzzy result last leaves its top.
            "centroid" is the true centre of the area under the fuzzy result.

    Returns:
        Closeness ratings between 0 and 7, with the shape of `heights` less its last axis.

    Raises:
        InputError: The method is unknown.
    """
    method = validation.word("method", method, DEFUZZIFIERS)
    if method == "coa":
        return heights @ RATING_PEAKS / heights.sum(axis=-1)
    if method == "centroid":
        return _centroid(heights)

    top = heights.max(axis=-1)
    is_highest = heights >= top[..., None] - SAME_HEIGHT
    half_flat_top = 1 - top  # a triangle that is cut off at `top` is flat this far from its peak
    if method == "fom":
        first = is_highest.argmax(axis=-1)
        return RATING_PEAKS[first] - half_flat_top
    from_the_end = is_highest[..., ::-1].argmax(axis=-1)
    return RATING_PEAKS[-1 - from_the_end] + half_flat_top


def _centroid(heights: np.ndarray) -> np.ndarray:
    """The centre of the area under the cut-off triangles, with their overlaps counted once."""
    areas = heights * (2 - heights)
    # Two neighbours overlap in a triangle of height 0.5, which the lower of them may cut off.
    overlap_heights = np.minimum(heights[..., 1:], heights[..., :-1]).clip(max=0.5)
    overlap_areas = overlap_heights * (1 - overlap_heights)
    overlap_centres = RATING_PEAKS[1:] - 0.5

    moment = areas @ RATING_PEAKS - overlap_areas @ overlap_centres
    area = areas.sum(axis=-1) - overlap_areas.sum(axis=-1)
    return moment / area


def output_curve(heights: np.ndarray, ratings: np.ndarray) -> np.ndarray:
    """Trace the fuzzy result: the outline of the six triangles, each cut off at its height.

    Args:
        heights: The six heights for one link and one factor, from `aggregate`.
        ratings: The points at which to evaluate the outline, such as `np.linspace(0, 7, 141)`.

    Returns:
        The membership at each of those points, from 0 to 1.
    """
    triangles = [skfuzzy.trimf(ratings, [peak - 1, peak, peak + 1]) for peak in RATING_PEAKS]
    cut_off = np.minimum(triangles, heights[:, None])
    return cut_off.max(axis=0)
