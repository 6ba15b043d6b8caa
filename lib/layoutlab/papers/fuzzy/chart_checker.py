"""Recomputes a record's closeness chart and its order of placement, for checker.py.

The fuzzy inference is written here a second time on purpose, one link and one rule at a time. It
shares no code with memberships.py and inference.py, so a mistake there cannot confirm itself.
"""

from itertools import permutations

import numpy as np

from layoutlab.core.audit import Audit
from layoutlab.papers.fuzzy.operators import DEFUZZIFIERS, R_RANGES
from layoutlab.papers.fuzzy.problem import FLOWS, Problem
from layoutlab.papers.fuzzy.solution import Solution, StatedSetting

SAMPLE_SIZE = 60  # of a larger chart, at most this many links are recomputed
TERM_COUNT = 5
FLOW_PEAKS = (0, 2, 4, 6, 8)
WEIGHT_PEAKS = (0, 0.15, 0.3, 0.45, 0.6)
RATING_PEAKS = (1, 2, 3, 4, 5, 6)
SCALE_END = 7  # the ratings' triangles reach from 0 to here
CENTROID_SAMPLES = 7001

NEGLIGIBLE = 1e-12  # a membership or a strength up to this is only rounding noise
SAME_HEIGHT = 1e-9
CLOSENESS_TOLERANCE = 1e-8
CENTROID_TOLERANCE = 1e-3  # larger, because the centroid is found by sampling here
ORDER_TOLERANCE = 1e-6

Closeness = dict[tuple[str, str], float]  # by the names of a link's two machines
Rule = tuple[int, int]  # the term for the factor's value, and the term for its weight


def stated_closeness(record: Solution) -> Closeness:
    return {(link["from"], link["to"]): link["value"] for link in record["closeness"]}


def check_chart(problem: Problem, record: Solution, audit: Audit) -> None:
    """Note in the audit whatever is wrong with the record's chart, or with its order."""
    closeness = stated_closeness(record)
    all_links = list(permutations(problem.names, 2))
    if len(record["closeness"]) != len(all_links) or set(closeness) != set(all_links):
        audit.claim(False, "the chart does not hold every link once")
        return
    is_on_scale = all(0 <= value <= SCALE_END for value in closeness.values())
    audit.claim(is_on_scale, "a closeness is off the scale")

    if "setting" in record:  # release 0.1.0 did not record it
        setting = record["setting"]
        if not _is_valid(setting):
            audit.claim(False, "the setting is unknown")
            return
        _check_values(problem, closeness, setting, audit)
    _check_order(problem, closeness, record["order"], audit)


def _is_valid(setting: StatedSetting) -> bool:
    """Whether both names are known, and r is in the operator's range."""
    if setting["operator"] not in R_RANGES:
        return False
    low, high = R_RANGES[setting["operator"]]
    return low <= setting["r"] <= high and setting["defuzzifier"] in DEFUZZIFIERS


def _check_values(
    problem: Problem, closeness: Closeness, setting: StatedSetting, audit: Audit
) -> None:
    """Recompute the closeness of an evenly spread sample of the links."""
    names = problem.names
    links = list(permutations(range(len(names)), 2))
    stride = 1 + len(links) // SAMPLE_SIZE
    slack = CENTROID_TOLERANCE if setting["defuzzifier"] == "centroid" else CLOSENESS_TOLERANCE
    for source, target in links[::stride]:
        stated = closeness[names[source], names[target]]
        recomputed = _closeness_of_link(problem, source, target, setting)
        label = f"the closeness of {names[source]} to {names[target]}"
        audit.value(label, stated, recomputed, slack)


def _check_order(problem: Problem, closeness: Closeness, order: list[str], audit: Audit) -> None:
    """At its turn, each machine must have the largest sum of closeness among those left."""
    if sorted(order) != sorted(problem.names):
        audit.claim(False, "the order does not hold every machine once")
        return

    rows = []
    for source in order:
        rows.append([closeness.get((source, target), 0) for target in order])
    chart = np.array(rows)  # its rows and columns are in the order of placement
    both_ways = chart + chart.T

    for position, name in enumerate(order):
        if position == 0:
            sums = both_ways.sum(axis=1)  # from every machine to all the others
        else:
            sums = both_ways[position:, :position].sum(axis=1)  # from those left to those chosen
        is_largest = sums[0] >= sums.max() - ORDER_TOLERANCE
        audit.claim(is_largest, f"{name} comes too early in the order")


def _closeness_of_link(problem: Problem, source: int, target: int, setting: StatedSetting) -> float:
    """The mean of the link's ratings by each factor."""
    ratings = []
    for index, factor in enumerate(problem.factors):
        value = problem.links[source, target, index]
        weight = problem.weights[source, target, index]
        strengths = _strengths(
            _value_memberships(factor, value), _triangles(weight, WEIGHT_PEAKS), setting
        )
        heights = _heights(strengths, problem.rules[factor], setting)
        ratings.append(_defuzzified(heights, setting["defuzzifier"]))
    return float(np.mean(ratings))


def _triangles(number: float, peaks: tuple[float, ...]) -> list[float]:
    """Each term's membership, interpolated between 1 at its own peak and 0 at the others."""
    return [float(np.interp(number, peaks, at_peaks)) for at_peaks in np.eye(TERM_COUNT)]


def _value_memberships(factor: str, value: float) -> list[float]:
    """Triangles for a flow. Otherwise each term holds fully at two numbers: 0–1, 2–3 and so on."""
    if factor in FLOWS:
        return _triangles(value, FLOW_PEAKS)
    whole_numbers = range(2 * TERM_COUNT)
    trapezoids = np.eye(TERM_COUNT).repeat(2, axis=1)  # [term, whole number]
    return [float(np.interp(value, whole_numbers, trapezoid)) for trapezoid in trapezoids]


def _strengths(
    values: list[float], weights: list[float], setting: StatedSetting
) -> dict[Rule, float]:
    """The strength of every rule. If the operator lets no rule fire, the minimum is used."""
    strengths = {}
    minimums = {}
    for value_term, value in enumerate(values):
        for weight_term, weight in enumerate(weights):
            strengths[value_term, weight_term] = _fuzzy_and(value, weight, setting)
            minimums[value_term, weight_term] = min(value, weight)
    if max(strengths.values()) > NEGLIGIBLE:
        return strengths
    return minimums


def _heights(
    strengths: dict[Rule, float], rules: np.ndarray, setting: StatedSetting
) -> list[float]:
    """The height of each rating, from the rules that fire and conclude it."""
    fired = {rule: strength for rule, strength in strengths.items() if strength}
    heights = []
    for rating in range(len(RATING_PEAKS)):
        supporting = [strength for rule, strength in fired.items() if rules[rule] == rating]
        heights.append(_fuzzy_or(supporting, setting))
    return heights


def _fuzzy_and(first: float, second: float, setting: StatedSetting) -> float:
    r = setting["r"]
    minimum = min(first, second)
    if setting["operator"] == "werners":  # equation 3, if both conditions hold at all
        if minimum <= NEGLIGIBLE:
            return 0
        return r * minimum + (1 - r) * (first + second) / 2
    if setting["operator"] == "yager":  # equation 5
        return max(0, 1 - ((1 - first) ** r + (1 - second) ** r) ** (1 / r))
    return minimum  # equation 2


def _fuzzy_or(strengths: list[float], setting: StatedSetting) -> float:
    if not strengths:
        return 0
    r = setting["r"]
    maximum = max(strengths)
    if setting["operator"] == "werners":  # equation 4
        return r * maximum + (1 - r) * sum(strengths) / len(strengths)
    if setting["operator"] == "yager":  # equation 6
        norm = sum(strength**r for strength in strengths) ** (1 / r)
        return min(1, max(maximum, norm))  # the norm is below the maximum only if it underflows
    return maximum  # equation 1


def _defuzzified(heights: list[float], defuzzifier: str) -> float:
    """One number from the ratings' triangles, each cut off at its height."""
    if defuzzifier == "coa":
        return float(np.average(RATING_PEAKS, weights=heights))

    if defuzzifier == "centroid":
        axis = np.linspace(0, SCALE_END, CENTROID_SAMPLES)
        outline = np.zeros(CENTROID_SAMPLES)
        for peak, height in zip(RATING_PEAKS, heights):
            triangle = 1 - abs(axis - peak)
            outline = np.maximum(outline, np.minimum(height, triangle))
        return float(np.average(axis, weights=outline))

    top = max(heights)
    highest = [peak for peak, height in zip(RATING_PEAKS, heights) if height >= top - SAME_HEIGHT]
    half_flat_top = 1 - top
    if defuzzifier == "fom":
        return highest[0] - half_flat_top
    return highest[-1] + half_flat_top
