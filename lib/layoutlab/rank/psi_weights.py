"""Weights by the preference selection index (PSI): equations 1–6 of the paper."""

import warnings
from dataclasses import dataclass

import numpy as np

from layoutlab.core.errors import InputError, InputWarning
from layoutlab.rank.problem import Problem


@dataclass(frozen=True, eq=False)
class Psi:
    normalised: np.ndarray  # N = x / max x, or min x / x for a cost
    mean: np.ndarray
    variation: np.ndarray  # π = Σ (N − mean)²
    deviation: np.ndarray  # φ = |1 − π|
    weights: np.ndarray  # φ / Σ φ


def psi(problem: Problem) -> Psi:
    normalised = np.empty(problem.values.shape)
    for j, (criterion, column) in enumerate(zip(problem.criteria, problem.values.T)):
        if column.min() < 0 or (column.max() if criterion.maximise else column.min()) == 0:
            raise InputError(f"column {criterion.name!r}: PSI needs positive values")
        normalised[:, j] = column / column.max() if criterion.maximise else column.min() / column
    mean = normalised.mean(axis=0)
    variation = ((normalised - mean) ** 2).sum(axis=0)
    deviation = np.abs(1 - variation)
    if deviation.sum() < 1e-12:
        raise InputError(f"columns {', '.join(problem.labels)}: PSI gives every one the weight 0")
    doubts = {
        "vary so much (π > 1) that PSI's |1 − π| folds back and rewards variation": variation > 1,
        "are constant: PSI gives them weight although they decide nothing": np.ptp(
            normalised, axis=0
        )
        == 0,
    }
    for doubt, applies in doubts.items():
        if applies.any():
            columns = ", ".join(repr(problem.labels[j]) for j in np.flatnonzero(applies))
            warnings.warn(
                f"the columns {columns} {doubt}; consider giving weights",
                InputWarning,
                stacklevel=2,
            )
    return Psi(normalised, mean, variation, deviation, deviation / deviation.sum())
