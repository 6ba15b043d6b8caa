"""FDARC: Mamdani inference from a factor's value and its weight to a closeness rating."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import skfuzzy

from layoutlab.core.errors import InputError, suggest
from layoutlab.fuzzy.operators import DEFUZZIFIERS, OPERATORS, check_r
from layoutlab.fuzzy.problem import FLOWS, SCALE, Problem
from layoutlab.fuzzy.rules import RATINGS

CENTRES = np.arange(1.0, 7.0)  # of the ratings, which are triangles of half-width 1


@dataclass(frozen=True)
class Setting:
    """`r` is the parameter of Werners' operators (0 to 1) or of Yager's (1 or more)."""

    operator: str = "minmax"
    r: float = 1
    defuzzifier: str = "coa"

    def __post_init__(self) -> None:
        for name, known in (("operator", OPERATORS), ("defuzzifier", DEFUZZIFIERS)):
            word = getattr(self, name)
            if word not in known:
                raise InputError(f"{name}: unknown word {word!r}; {suggest(word, known)}")
        check_r(vars(self))


class Shapes(NamedTuple):
    """The membership functions of the five terms, whose figures our copy has lost."""

    flow_peaks: tuple[float, ...] = (0, 2, 4, 6, 8)
    link_starts: tuple[float, ...] = (0, 2, 4, 6, 8)  # of plateaus, with a ramp of 1 between
    weight_peaks: tuple[float, ...] = (0, 0.15, 0.3, 0.45, 0.6)


INFERRED = Shapes()


def triangles(values: np.ndarray, peaks: Sequence[float]) -> np.ndarray:
    """Terms that fall to 0 at their neighbours' peaks. The last stays at 1."""
    flat, knots = np.minimum(np.ravel(values), peaks[-1]), [peaks[0] - 1, *peaks, peaks[-1] + 1]
    terms = [skfuzzy.trimf(flat, knots[k : k + 3]) for k in range(len(peaks))]
    return np.stack(terms, axis=-1).reshape(*np.shape(values), len(peaks))


def value_terms(factor: str, values: np.ndarray, shapes: Shapes = INFERRED) -> np.ndarray:
    if factor in FLOWS:
        return triangles(values, shapes.flow_peaks)
    flat, edges = (
        np.minimum(np.ravel(values), 1.0 * SCALE),
        pairwise([*shapes.link_starts, SCALE + 1]),
    )
    terms = [skfuzzy.trapmf(flat, [start - 1, start, end - 1, end]) for start, end in edges]
    return np.stack(terms, axis=-1).reshape(*np.shape(values), 5)


def weight_terms(weights: np.ndarray, shapes: Shapes = INFERRED) -> np.ndarray:
    return triangles(weights, shapes.weight_peaks)


def firing(values: np.ndarray, weights: np.ndarray, setting: Setting) -> np.ndarray:
    """The strength of each of the 25 rules, from the memberships of its two conditions."""
    a, b, r = values[..., :, None], weights[..., None, :], setting.r
    least = np.minimum(a, b)
    if setting.operator == "werners":  # only rules whose two conditions both hold at all
        return (r * least + (1 - r) * (a + b) / 2) * (least > 1e-12)
    if setting.operator == "yager":
        strength = (1 - ((1 - a) ** r + (1 - b) ** r) ** (1 / r)).clip(0)
        # Two halves give 0 at r = 1. If that silences every rule, min speaks instead.
        return np.where((strength > 1e-12).any(axis=(-2, -1), keepdims=True), strength, least)
    return least


def aggregate(strengths: np.ndarray, rules: np.ndarray, setting: Setting) -> np.ndarray:
    """The height of each rating: the union of the rules that fire and conclude it."""
    heights, r = np.zeros((*strengths.shape[:-2], len(RATINGS))), setting.r
    for rating in np.unique(rules):
        own = strengths[..., rules == rating]
        height = own.max(axis=-1)
        if setting.operator == "werners":
            height = r * height + (1 - r) * own.sum(axis=-1) / (own > 0).sum(axis=-1).clip(1)
        elif setting.operator == "yager":
            height = ((own**r).sum(axis=-1) ** (1 / r)).clip(height, 1)
        heights[..., rating] = height
    return heights


def defuzzify(heights: np.ndarray, method: str) -> np.ndarray:
    """The paper's 'coa' is the height-weighted mean of the centres; 'centroid' is the area's."""
    if method == "coa":
        return heights @ CENTRES / heights.sum(axis=-1)
    if method == "centroid":  # clipped triangles, less the overlaps of neighbours
        shared = np.minimum(heights[..., 1:], heights[..., :-1]).clip(max=0.5)
        areas, overlaps = heights * (2 - heights), shared * (1 - shared)
        return (areas @ CENTRES - overlaps @ (CENTRES[1:] - 0.5)) / (
            areas.sum(axis=-1) - overlaps.sum(axis=-1)
        )
    top = heights.max(axis=-1)
    highest = heights >= top[..., None] - 1e-9
    if method == "fom":
        return CENTRES[highest.argmax(axis=-1)] - (1 - top)
    return CENTRES[::-1][highest[..., ::-1].argmax(axis=-1)] + (1 - top)


def output_curve(heights: np.ndarray, ratings: np.ndarray) -> np.ndarray:
    """The fuzzy output over the `ratings` axis."""
    shapes = [skfuzzy.trimf(ratings, [centre - 1, centre, centre + 1]) for centre in CENTRES]
    return np.minimum(shapes, heights[:, None]).max(axis=0)


def _ratings(
    problem: Problem, settings: Sequence[Setting], shapes: Shapes = INFERRED
) -> np.ndarray:
    """[setting, from, to, factor]. Memberships and heights are shared where settings allow."""
    ratings = np.empty((len(settings), *problem.links.shape))
    for k, factor in enumerate(problem.factors):
        terms = (
            value_terms(factor, problem.links[..., k], shapes),
            weight_terms(problem.weights[..., k], shapes),
        )
        heights = {}
        for n, setting in enumerate(settings):
            key = setting.operator, setting.r
            if key not in heights:
                heights[key] = aggregate(firing(*terms, setting), problem.rules[factor], setting)
            ratings[n, ..., k] = defuzzify(heights[key], setting.defuzzifier)
    return ratings


def factor_ratings(
    problem: Problem, setting: Setting | None = None, shapes: Shapes = INFERRED
) -> np.ndarray:
    """The rating of every link by every factor: [from, to, factor]."""
    return _ratings(problem, [setting or Setting()], shapes)[0]


def closeness_charts(problem: Problem, settings: Sequence[Setting]) -> np.ndarray:
    return _ratings(problem, settings).mean(axis=-1) * (1 - np.eye(len(problem.names)))


def closeness_chart(problem: Problem, setting: Setting | None = None) -> np.ndarray:
    return closeness_charts(problem, [setting or Setting()])[0]


def baseline_chart(problem: Problem, method: str) -> np.ndarray:
    """Our reading of the two baselines, which the paper describes in a few lines only.

    Both leave the memberships to the designer, so they get even triangles over the scale.
    'Dweiri–Meier' averages the rules' conclusions; 'Karray' takes Mamdani's area centroid.
    """
    chart = np.zeros(problem.links.shape[:2])
    for k, factor in enumerate(problem.factors):
        strengths = firing(
            triangles(problem.links[..., k], np.linspace(0, SCALE, 5).tolist()),
            weight_terms(problem.weights[..., k]),
            Setting(),
        )
        if method == "Karray":
            chart += defuzzify(aggregate(strengths, problem.rules[factor], Setting()), "centroid")
        else:
            chart += (strengths * CENTRES[problem.rules[factor]]).sum(
                axis=(-2, -1)
            ) / strengths.sum(axis=(-2, -1))
    return chart / len(problem.factors) * (1 - np.eye(len(chart)))


def selection_order(chart: np.ndarray) -> tuple[int, ...]:
    """First the machine closest to all, then always the one closest to those chosen.

    A tie goes to the machine listed first.
    """
    mutual = chart + chart.T
    order, pull = [int(mutual.sum(axis=1).round(9).argmax())], np.zeros(len(chart))
    while len(order) < len(chart):
        pull += mutual[order[-1]]
        pull[order[-1]] = -np.inf
        order.append(int(pull.round(9).argmax()))
    return tuple(order)
