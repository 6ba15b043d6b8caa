"""Whether one method is really better than another, or only seems so by chance.

The tests are scipy's. They follow Demšar, "Statistical comparisons of classifiers over multiple
data sets" (2006). They take **losses**: a row for each run, with its `instance`, its `method` and
its `loss`. Less is better, and a failed run has an infinite loss.
"""

import math
from collections.abc import Sequence
from itertools import combinations, count
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

ALL_INSTANCES = "all"
TOO_FEW_RUNS = "too few runs to tell"
TOO_FEW_INSTANCES = "too few instances to tell"
NO_DIFFERENCE = "no clear difference"
BETTER = "better"
WORSE = "worse"
FEWEST_FOR_FRIEDMAN = 5  # instances; with fewer, its p-value is too rough
DIGITS = 10  # values that agree to so many digits are tied
COLUMNS = ("instance", "method", "other", "test", "p", "p_holm", "outcome")


class Friedman(NamedTuple):
    """Friedman's test of whether the methods differ at all, over the instances.

    Attributes:
        mean_ranks: Each method's rank on an instance, averaged over the instances. 1 is best.
        p: The chance of ranks as unequal as these if all methods were alike. NaN if not tested.
        outcome: What follows, in words.
    """

    mean_ranks: pd.Series
    p: float
    outcome: str


class _Tested(NamedTuple):
    """One test of two methods, before the correction."""

    p: float
    least_p: float  # that so many runs can give at all
    is_better: bool


def holm(p_values: Sequence[float]) -> np.ndarray:
    """Holm's correction for several tests: the smallest of m values is multiplied by m, and so on.

    Source: Holm, "A simple sequentially rejective multiple test procedure" (1979).
    """
    order = np.argsort(p_values, kind="stable")
    factors = np.arange(len(order), 0, -1)
    corrected = np.empty(len(order))
    corrected[order] = np.maximum.accumulate(np.asarray(p_values)[order] * factors).clip(max=1)
    return corrected


def fewest_runs(tests: int, alpha: float) -> int:
    """With fewer runs of each method, none of so many rank-sum tests could be significant."""
    return next(runs for runs in count(2) if tests * 2 / math.comb(2 * runs, runs) <= alpha)


def without_noise(values: Sequence[float] | pd.Series) -> np.ndarray:
    """The same solution may get costs that differ in their last bits. They must count as tied."""
    return np.array([float(f"{value:.{DIGITS}g}") for value in values])


def _rank_sum(losses: np.ndarray, other_losses: np.ndarray) -> _Tested:
    """Runs with the same seed have nothing else in common, so they are not paired."""
    ranks = stats.rankdata(np.concatenate([losses, other_losses]))
    ours, theirs = ranks[: len(losses)], ranks[len(losses) :]
    least_p = 2 / math.comb(len(ranks), len(ours))
    if np.ptp(ranks) == 0 or len(ours) == 1:
        return _Tested(1, least_p, False)
    # scipy's own choice for few runs with ties is an approximation, which is too bold.
    is_small = math.comb(len(ranks), len(ours)) <= 1000
    method = stats.PermutationMethod() if is_small else "auto"
    p = stats.mannwhitneyu(ours, theirs, method=method).pvalue
    return _Tested(float(p), least_p, ours.mean() < theirs.mean())


def _signed_rank(means: np.ndarray, other_means: np.ndarray) -> _Tested:
    """Instances differ in scale, so each difference is taken as a share of the two values."""
    with np.errstate(invalid="ignore"):
        shares = (means - other_means) / (np.abs(means) + np.abs(other_means))
    one_failed = np.isinf(means) != np.isinf(other_means)
    shares = np.where(one_failed, np.where(np.isinf(means), 2, -2), np.nan_to_num(shares))
    least_p = 2 / 2 ** len(shares)
    shares = shares[shares != 0]
    if len(shares) < 2:
        return _Tested(1, least_p, False)
    signed_ranks = np.sign(shares) * stats.rankdata(np.abs(shares))
    return _Tested(float(stats.wilcoxon(shares).pvalue), least_p, signed_ranks.sum() < 0)


def _medians(losses: pd.DataFrame) -> pd.DataFrame:
    """[instance, method]. The median, unlike the mean, survives a few failed runs."""
    by_cell = losses.groupby(["instance", "method"], sort=False)["loss"]
    medians = by_cell.agg(lambda runs: without_noise([np.median(runs)])[0]).unstack()
    return medians.loc[losses["instance"].unique(), losses["method"].unique()]


def wilcoxon(losses: pd.DataFrame, baseline: str | None, alpha: float) -> pd.DataFrame:
    """Each two methods, or the baseline and each other: on each instance, and then over all."""
    methods = list(losses["method"].unique())
    pairs = list(combinations(methods, 2))
    if baseline is not None:
        pairs = [(baseline, other) for other in methods if other != baseline]

    rows = []
    for instance, runs in losses.groupby("instance", sort=False):
        of = {method: own["loss"].to_numpy() for method, own in runs.groupby("method")}
        tested = [_rank_sum(of[one], of[other]) for one, other in pairs]
        rows += _corrected(instance, "rank-sum", pairs, tested, alpha)
    medians = _medians(losses)
    if len(medians) > 1:
        tested = [_signed_rank(*medians[[one, other]].to_numpy().T) for one, other in pairs]
        rows += _corrected(ALL_INSTANCES, "signed-rank", pairs, tested, alpha)
    return pd.DataFrame(rows, columns=list(COLUMNS))


def _corrected(
    instance: object, test: str, pairs: list[tuple[str, str]], tested: list[_Tested], alpha: float
) -> list[list[object]]:
    rows = []
    for pair, one, p_holm in zip(pairs, tested, holm([one.p for one in tested])):
        if one.least_p * len(tested) > alpha:
            outcome = TOO_FEW_RUNS if test == "rank-sum" else TOO_FEW_INSTANCES
        elif p_holm > alpha:
            outcome = NO_DIFFERENCE
        else:
            outcome = BETTER if one.is_better else WORSE
        rows.append([instance, *pair, test, one.p, p_holm, outcome])
    return rows


def friedman(losses: pd.DataFrame, alpha: float) -> Friedman:
    ranks = _medians(losses).rank(axis=1)
    mean_ranks = ranks.mean().rename("mean rank")
    instances, methods = ranks.shape
    if methods < 3:
        return Friedman(
            mean_ranks, math.nan, "it needs three methods; for two, see Wilcoxon's test"
        )
    if instances < FEWEST_FOR_FRIEDMAN:
        return Friedman(
            mean_ranks, math.nan, f"{TOO_FEW_INSTANCES}; it needs {FEWEST_FOR_FRIEDMAN}"
        )
    p = 1.0
    if np.ptp(ranks.to_numpy()) > 0:
        p = float(stats.friedmanchisquare(*ranks.to_numpy().T).pvalue)
    return Friedman(mean_ranks, p, "the methods differ" if p <= alpha else NO_DIFFERENCE)
