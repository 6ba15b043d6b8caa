"""The closeness chart, which the paper's program FDARC makes, and the order of placement.

Fuzzy inference rates every link once for each factor. A link's closeness is the mean of those
ratings. The mean is not weighted, because the rules have already used the weights.
"""

from collections.abc import Sequence

import numpy as np

from layoutlab.core import validation
from layoutlab.papers.fuzzy.inference import Setting, aggregate, defuzzify, firing
from layoutlab.papers.fuzzy.memberships import INFERRED_SHAPES, Shapes, value_terms, weight_terms
from layoutlab.papers.fuzzy.problem import Problem

TIE_DECIMALS = 9  # sums of closeness that agree to this many decimals are tied


def closeness_chart(problem: Problem, setting: Setting | None = None) -> np.ndarray:
    """Rate how close each two machines should be.

    Args:
        problem: The machines and their links.
        setting: The fuzzy operator and the defuzzifier. The default is `Setting()`.

    Returns:
        A matrix indexed [from, to], with 0 on its diagonal. A closeness of 1 is undesirable, and 6
        is absolutely necessary. The defuzzifiers "fom" and "lom" can go beyond those by up to 1.
    """
    return closeness_charts(problem, [setting or Setting()])[0]


def closeness_charts(
    problem: Problem, settings: Sequence[Setting], shapes: Shapes = INFERRED_SHAPES
) -> np.ndarray:
    """A chart for each setting, indexed [setting, from, to]. That is faster than one by one."""
    ratings = _ratings_by_setting(problem, settings, shapes)
    off_diagonal = 1 - np.eye(len(problem.names))
    return ratings.mean(axis=-1) * off_diagonal


def factor_ratings(
    problem: Problem, setting: Setting | None = None, shapes: Shapes = INFERRED_SHAPES
) -> np.ndarray:
    """Rate the closeness of every link by each factor alone.

    Args:
        problem: The machines and their links.
        setting: The fuzzy operator and the defuzzifier. The default is `Setting()`.
        shapes: Where the membership functions lie.

    Returns:
        Ratings on the scale of `closeness_chart`, indexed [from, to, factor]. Those from a machine
        to itself mean nothing.
    """
    return _ratings_by_setting(problem, [setting or Setting()], shapes)[0]


def _ratings_by_setting(
    problem: Problem, settings: Sequence[Setting], shapes: Shapes
) -> np.ndarray:
    """The ratings, indexed [setting, from, to, factor]."""
    ratings = np.empty((len(settings), *problem.links.shape))
    for factor_index, factor in enumerate(problem.factors):
        values = value_terms(factor, problem.links[..., factor_index], shapes)
        weights = weight_terms(problem.weights[..., factor_index], shapes)
        known_heights = {}  # settings that differ only in the defuzzifier share their heights
        for setting_index, setting in enumerate(settings):
            key = (setting.operator, setting.r)
            if key not in known_heights:
                strengths = firing(values, weights, setting)
                known_heights[key] = aggregate(strengths, problem.rules[factor], setting)
            heights = known_heights[key]
            ratings[setting_index, ..., factor_index] = defuzzify(heights, setting.defuzzifier)
    return ratings


def selection_order(chart: np.ndarray) -> tuple[int, ...]:
    """Choose the order in which the machines are placed.

    First comes the machine with the largest sum of closeness to all the others. After that always
    comes the one with the largest sum to those already chosen. Both directions of a link count.
    A tie goes to the machine that is listed first.

    Args:
        chart: A closeness chart, or any other square matrix in which more means closer.

    Returns:
        The indices of all machines, in the order of placement.
    """
    square = (len(chart), len(chart))
    chart = validation.array("chart", chart, square, low=-np.inf)
    both_ways = chart + chart.T
    closeness_to_all = both_ways.sum(axis=1)
    order = [_first_largest(closeness_to_all)]

    closeness_to_chosen = np.zeros(len(chart))
    while len(order) < len(chart):
        newest = order[-1]
        closeness_to_chosen += both_ways[newest]
        closeness_to_chosen[newest] = -np.inf  # so that it is not chosen again
        order.append(_first_largest(closeness_to_chosen))
    return tuple(order)


def _first_largest(sums: np.ndarray) -> int:
    """The index of the largest sum. Rounding keeps noise from breaking a tie."""
    return int(sums.round(TIE_DECIMALS).argmax())
