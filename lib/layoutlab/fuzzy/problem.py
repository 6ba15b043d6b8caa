"""Machines, their links and the judgements of what matters."""

from dataclasses import dataclass, field
from itertools import combinations

import numpy as np

from layoutlab.core.problems import ADDED, ProblemBase
from layoutlab.fuzzy.ahp import priorities
from layoutlab.fuzzy.rules import Rules, paper_rules

FLOWS = ("material_flow", "personnel_flow", "equipment_flow")
FACTORS = (*FLOWS, "information", "supervision", "environment")
SCALE = 10  # every factor is rated from 0 to this
HAZARDOUS = 6  # the `environment` rating from which the term 'high' holds in full

Judgements = dict[tuple[int, int], np.ndarray]  # a ratio matrix for each pair of machines i < j


@dataclass(frozen=True, eq=False)
class Problem(ProblemBase):
    """Material goes from the pickup point of one machine to the dropoff point of the next."""

    names: tuple[str, ...]
    sizes: np.ndarray  # [machine, (length, width)]
    pickups: np.ndarray  # from the lower-left corner, before any turn
    dropoffs: np.ndarray
    factors: tuple[str, ...]
    links: np.ndarray  # [from, to, factor]
    weights: np.ndarray  # [from, to, factor], the same in both directions
    rules: Rules
    flow_weight: float = 1
    space_weight: float = 1
    closeness_weight: float = field(default=0, metadata=ADDED)
    clearance: float = field(default=0, metadata=ADDED)  # the least gap between any two machines
    apart: dict[tuple[int, int], float] = field(default_factory=dict, metadata=ADDED)  # for i < j

    @property
    def gaps(self) -> np.ndarray:
        """The least gap between each two machines."""
        gaps = self.clearance * (1 - np.eye(len(self.names)))
        for (i, j), gap in self.apart.items():
            gaps[i, j] = gaps[j, i] = max(gap, self.clearance)
        return gaps

    @property
    def flow(self) -> np.ndarray:
        return self._ratings("material_flow")

    @property
    def hazard(self) -> np.ndarray:
        return self._ratings("environment")

    def _ratings(self, factor: str) -> np.ndarray:
        if factor not in self.factors:
            return np.zeros(self.links.shape[:2])
        return self.links[:, :, self.factors.index(factor)]


def pair_weights(judgements: Judgements, machines: int, factors: int) -> np.ndarray:
    weights = np.full((machines, machines, factors), 1 / factors)
    for (i, j), ratios in judgements.items():
        weights[i, j] = weights[j, i] = priorities(ratios)
    return weights


def stand_in(machines: int, seed: int) -> Problem:
    """Invented data on the scales of the paper's example, with its four factors."""
    rng = np.random.default_rng([machines, seed])
    sizes = np.c_[6.0 * rng.integers(5, 21, machines), 6.0 * rng.integers(4, 7, machines)]
    middles = np.array([(0, 0.5), (1, 0.5), (0.5, 0), (0.5, 1)])
    pickups, dropoffs = sizes * middles[rng.integers(4, size=(2, machines))]
    links = (
        rng.integers(0, [6, 11, 11, 11], (machines, machines, 4))
        * (1 - np.eye(machines))[..., None]
    )
    importance = {pair: rng.integers(1, 10, 4) for pair in combinations(range(machines), 2)}
    weights = pair_weights({pair: v[:, None] / v for pair, v in importance.items()}, machines, 4)
    names = tuple(f"M{i + 1}" for i in range(machines))
    return Problem(
        names,
        sizes,
        pickups,
        dropoffs,
        ("material_flow", *FACTORS[3:]),
        links,
        weights,
        paper_rules(),
    )
