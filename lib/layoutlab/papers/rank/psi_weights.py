"""Weights by the preference selection index (PSI): equations 1 to 6 of the paper.

PSI needs no expert. It scales each column of the decision table so that the best value is 1, and
gives more weight to a column that varies less.

Source: Maniya and Bhatt, "A selection of material using a novel type decision-making method:
preference selection index method" (2010).
"""

import warnings
from dataclasses import dataclass

import numpy as np

from layoutlab.core.errors import InputError, InputWarning
from layoutlab.papers.rank.problem import Criterion, Problem

NEGLIGIBLE = 1e-12  # a smaller sum of deviations is a rounding error


@dataclass(frozen=True, eq=False)
class Psi:
    """PSI's weights, and the steps that lead to them. None of them has a unit.

    Attributes:
        normalised: [alternative, criterion], from 0 to 1, where 1 is the best of the column.
        mean: [criterion], the mean of each normalised column.
        variation: [criterion], the sum of squared differences from that mean, π in the paper.
        deviation: [criterion], |1 − variation|, φ in the paper.
        weights: [criterion], the deviations scaled to add up to 1.
    """

    normalised: np.ndarray
    mean: np.ndarray
    variation: np.ndarray
    deviation: np.ndarray
    weights: np.ndarray


def psi(problem: Problem) -> Psi:
    """Compute weights from the decision table alone, by the preference selection index.

    It warns about columns for which the method misleads: constant ones, and those whose variation
    is above 1.

    Args:
        problem: The decision table, with positive values. Any weights that it has are ignored.

    Returns:
        A `Psi`. Its `weights` have an entry for each criterion, and add up to 1. It also has the
        steps on the way: `normalised`, `mean`, `variation` and `deviation`.

    Raises:
        InputError: A value is negative, PSI would divide by 0, or every weight would be 0.
    """
    normalised = np.empty(problem.values.shape)
    for index, (criterion, column) in enumerate(zip(problem.criteria, problem.values.T)):
        normalised[:, index] = _normalised(criterion, column)
    mean = normalised.mean(axis=0)  # equation 3
    variation = ((normalised - mean) ** 2).sum(axis=0)  # equation 4
    deviation = np.abs(1 - variation)  # equation 5
    if deviation.sum() < NEGLIGIBLE:
        raise InputError(f"columns {', '.join(problem.labels)}: PSI gives every one the weight 0")
    weights = deviation / deviation.sum()  # equation 6

    _warn_about_columns(
        problem,
        variation > 1,
        "vary so much (π > 1) that PSI's |1 − π| folds back and rewards variation",
    )
    _warn_about_columns(
        problem,
        np.ptp(normalised, axis=0) == 0,
        "are constant: PSI gives them weight although they decide nothing",
    )
    return Psi(normalised, mean, variation, deviation, weights)


def _normalised(criterion: Criterion, column: np.ndarray) -> np.ndarray:
    """A column scaled so that its best value is 1."""
    best = column.max() if criterion.maximise else column.min()
    if column.min() < 0 or best == 0:
        raise InputError(f"column {criterion.name!r}: PSI needs positive values")
    if criterion.maximise:
        return column / best  # equation 1
    return best / column  # equation 2


def _warn_about_columns(problem: Problem, affected: np.ndarray, doubt: str) -> None:
    """Warn the caller of `psi` about the columns for which `affected` is true, if there are any."""
    if affected.any():
        columns = ", ".join(repr(problem.labels[index]) for index in np.flatnonzero(affected))
        message = f"the columns {columns} {doubt}; consider giving weights"
        warnings.warn(message, InputWarning, stacklevel=3)
