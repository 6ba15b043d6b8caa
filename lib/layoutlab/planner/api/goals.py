"""What makes one solution of a problem better than another."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from layoutlab.planner.api.kinds import Kind


class Goals(NamedTuple):
    """The objectives that a search pursues. With several, its answer is a front.

    Attributes:
        names: Their names, as `check` reports them, or "total" for a weighted sum of those.
        senses: 1 for each that is minimised, and -1 for each that is maximised.
        prices: If the one goal is such a sum: the factor of each of its parts.
    """

    names: tuple[str, ...]
    senses: tuple[int, ...] = (1,)
    prices: Mapping[str, float] | None = None

    @property
    def are_several(self) -> bool:
        return len(self.names) > 1

    def completed(self, objectives: Mapping[str, float]) -> dict[str, float]:
        """The checker's objectives, and the weighted sum if that is the goal."""
        if self.prices is None:
            return dict(objectives)
        total = sum(price * objectives[name] for name, price in self.prices.items())
        return {**objectives, self.names[0]: total}

    def losses(self, values: Any) -> np.ndarray:
        """Values of the goals, with signs that make less better. It also turns them back."""
        return np.asarray(values, float) * self.senses


def goals_of(kind: Kind, problem: Any) -> Goals:
    if kind.name == "dynamic" and problem.chart is not None:
        return Goals(("cost", "closeness"), (1, -1))
    if kind.name == "cells" and kind.solver_for(problem) is kind.package:
        return Goals(("cost", "utilisation", "outside_operations"), (1, -1, 1))
    if kind.name == "cells":
        return Goals(("efficacy",), (-1,))
    if kind.name == "rank":
        return Goals(("net",), (-1,))
    if kind.name == "fuzzy":
        return Goals(("total",))
    if kind.name == "plant":
        return Goals(
            ("total",), prices={"handling_cost": 1, "move_cost": 1 / problem.payback_years}
        )
    if kind.name == "blocks" and problem.closeness_weight:
        return Goals(("total",), prices={"cost": 1, "adjacency": -problem.closeness_weight})
    return Goals(("cost",))
