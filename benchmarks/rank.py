"""PROMETHEE II against pymcdm."""

from dataclasses import replace

import numpy as np
import pandas as pd
from pymcdm.methods import PROMETHEE_II

from layoutlab import rank

from .harness import in_own_process, study, timed


def _problem(count: int, function: str) -> rank.Problem:
    problem = rank.stand_in(count, 10, seed=0)
    criteria = (rank.Criterion(name, True, function, q=5, p=20, s=10) for name in problem.labels)
    return replace(problem, criteria=tuple(criteria))


def _ours(count: int, function: str) -> tuple[np.ndarray, float]:
    result, seconds = timed(rank.solve, _problem(count, function))
    return result.net, seconds


def _theirs(count: int) -> tuple[np.ndarray, float]:
    problem, peer = (
        _problem(count, "linear"),
        PROMETHEE_II("vshape_2", p=np.full(10, 20.0), q=np.full(10, 5.0)),
    )
    return timed(
        peer, problem.values, problem.weights / problem.weights.sum(), np.ones(10), validation=False
    )


@study
def rank_speed() -> pd.DataFrame:
    (expected, seconds), peak = in_own_process(_theirs, 2000)
    rows = [("pymcdm", 2000, "linear", seconds, peak, np.nan)]
    for count, function in ((2000, "linear"), (10_000, "linear"), (10_000, "gaussian")):
        (net, seconds), peak = in_own_process(_ours, count, function)
        rows.append(
            (
                "ours",
                count,
                function,
                seconds,
                peak,
                np.abs(net - expected).max() if count == 2000 else np.nan,
            )
        )
    return pd.DataFrame(
        rows, columns=["code", "alternatives", "function", "s", "memory, MB", "largest difference"]
    )
