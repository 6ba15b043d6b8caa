"""The decision table."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from layoutlab.core.problems import ProblemBase

THRESHOLDS = {
    "usual": "",
    "u-shape": "q",
    "v-shape": "p",
    "level": "qp",
    "linear": "qp",
    "gaussian": "s",
}


@dataclass(frozen=True)
class Criterion:
    """Differences up to q are ignored and those past p are decisive; s is the Gaussian's width."""

    name: str
    maximise: bool = True
    function: str = "usual"
    q: float = 0
    p: float = 0
    s: float = 0


@dataclass(frozen=True, eq=False)
class Problem(ProblemBase):
    names: tuple[str, ...]
    criteria: tuple[Criterion, ...]
    values: np.ndarray  # [alternative, criterion]
    weights: np.ndarray | None = None  # None: PSI gives them

    @property
    def labels(self) -> list[str]:
        return [criterion.name for criterion in self.criteria]

    @property
    def merits(self) -> np.ndarray:
        """The values, signed so that more is always better."""
        return self.values * [1 if criterion.maximise else -1 for criterion in self.criteria]

    def without(self, alternative: int) -> "Problem":
        names = self.names[:alternative] + self.names[alternative + 1 :]
        return replace(self, names=names, values=np.delete(self.values, alternative, axis=0))

    def with_weights(self, weights: object) -> "Problem":
        return replace(self, weights=None if weights is None else np.asarray(weights, dtype=float))

    def with_criterion(self, name: str, **changes: Any) -> "Problem":
        criteria = list(self.criteria)
        index = self.labels.index(name)
        criteria[index] = replace(criteria[index], **changes)
        return replace(self, criteria=tuple(criteria))


def stand_in(alternatives: int, criteria: int, seed: int) -> Problem:
    """Invented data, with the five piecewise-linear preference functions in turn."""
    rng, functions = np.random.default_rng(seed), list(THRESHOLDS)[:5]
    columns = []
    for j in range(criteria):
        given = dict(zip("qp", sorted(rng.uniform(1, 40, 2))))
        thresholds = {key: given[key] for key in THRESHOLDS[functions[j % 5]]}
        columns.append(
            Criterion(f"C{j + 1}", bool(rng.integers(2)), functions[j % 5], **thresholds)
        )
    names = tuple(f"A{i + 1}" for i in range(alternatives))
    return Problem(
        names,
        tuple(columns),
        rng.uniform(1, 100, (alternatives, criteria)),
        rng.uniform(0.1, 1, criteria),
    )
