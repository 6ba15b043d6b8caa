"""Converts a problem to units that come from its own data, and converts a result back.

Solvers have absolute tolerances. In these units the tolerances mean the same for every problem,
and a workshop gets the same layout whether it was measured in metres or in feet.
"""

import math
from dataclasses import dataclass

import numpy as np

from layoutlab.core.units import SLACK, finest, in_units, step, tolerance, typical, unit
from layoutlab.papers.workshop.problem import (
    Item,
    Problem,
    Result,
    item_sizes,
    lengths,
    placed,
    without_proof,
)

LONGEST_SCALED = 32  # the greatest length comes to between half of this and all of it
CENTRE_DECIMALS = 10  # further decimals of a scaled centre are the solver's noise
ROUNDING_MARGIN = 8  # a bound is rounded only to steps that are this much above its tolerance
MAX_PROVABLE_COST = 1e9  # times that of a typical link, which rounding hides in a larger cost


@dataclass(frozen=True)
class Scaling:
    """A problem in the user's units and in its own.

    Attributes:
        original: The problem as given.
        scaled: The problem for the solvers.
        length_unit: The original length that is 1 in the scaled problem.
        weight_unit: The original weight that is 1 in the scaled problem.
    """

    original: Problem
    scaled: Problem
    length_unit: float
    weight_unit: float

    def restore(self, result: Result) -> Result:
        """A result of the scaled problem in the original units, without the solver's noise."""
        length_step = step(lengths(self.original))
        centres = self._restored_centres(result, length_step)
        sizes = self._restored_sizes(result)
        bound = self._restored_bound(result, length_step)
        restored = placed(self.original, centres, sizes, bound)

        typical_weight = typical(list(self.original.weights.values()))
        typical_link_cost = typical_weight * typical(lengths(self.original))
        if restored.cost > MAX_PROVABLE_COST * typical_link_cost:
            return without_proof(restored)
        return restored

    def _restored_sizes(self, result: Result) -> np.ndarray:
        """Each item's exact sides, upright or turned, whichever is nearer to the solver's."""
        found = result.sizes * self.length_unit
        upright = item_sizes(self.original)
        turned = upright[:, ::-1]
        upright_error = np.abs(found - upright).sum(axis=1)
        turned_error = np.abs(found - turned).sum(axis=1)
        is_turned = turned_error < upright_error
        return np.where(is_turned[:, None], turned, upright)

    def _restored_centres(self, result: Result, length_step: float | None) -> np.ndarray:
        """The centres, moved onto a half step where they are very near one.

        If all lengths are multiples of one step, then the vertices of a layout's linear programme
        lie on half steps. A solver's answer is such a vertex, apart from its noise.
        """
        centres = result.centres.round(CENTRE_DECIMALS) * self.length_unit
        if not length_step:
            return centres
        nearest = (2 * centres / length_step).round() * length_step / 2
        is_near = np.abs(centres - nearest) < SLACK * min(length_step, self.length_unit)
        return np.where(is_near, nearest, centres)

    def _restored_bound(self, result: Result, length_step: float | None) -> float:
        """The lower bound, rounded up to the next value that an optimal cost can have.

        Optimal centres lie on half steps. So if the weights have a common step too, the optimal
        cost is a multiple of half the product of the two steps.
        """
        bound = result.bound * self.length_unit * self.weight_unit
        weight_step = step(list(self.original.weights.values()))
        if not length_step or not weight_step:
            return bound
        slack = tolerance(bound, result.finest * self.length_unit * self.weight_unit)
        if length_step * weight_step <= ROUNDING_MARGIN * slack:
            return bound
        multiples = math.ceil((bound - slack) / (length_step * weight_step / 2))
        return multiples * length_step * weight_step / 2


def on_own_scale(problem: Problem) -> Scaling:
    """Choose units of length and weight for a problem, and convert it to them."""
    length_unit = unit(lengths(problem), LONGEST_SCALED)
    # The tolerances are absolute, so it is the lightest weight that has to come out near 1.
    weights = list(problem.weights.values())
    heaviest_to_lightest = max(weights, default=1) / (finest(weights) or 1)
    weight_unit = unit(weights, heaviest_to_lightest * 2)

    def scale(length: float) -> float:
        return float(in_units(length, length_unit))

    items = []
    for item in problem.items:
        corner = None
        if item.corner:
            x, y = item.corner
            corner = (scale(x), scale(y))
        length, width = scale(item.length), scale(item.width)
        items.append(Item(item.name, length, width, item.parent, corner, item.is_department))

    floor_length, floor_width = problem.floor
    scaled = Problem(
        floor=(scale(floor_length), scale(floor_width)),
        items=tuple(items),
        weights=dict(zip(problem.weights, in_units(weights, weight_unit).tolist())),
        clearance=scale(problem.clearance),
        apart={pair: scale(gap) for pair, gap in problem.apart.items()},
    )
    return Scaling(problem, scaled, length_unit, weight_unit)
