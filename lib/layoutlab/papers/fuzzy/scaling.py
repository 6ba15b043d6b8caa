"""A problem in units that come from its own data.

The same plant in metres or in millimetres then becomes the very same numbers. So it gets the same
layout, and a solver can use fixed tolerances. See `layoutlab.core.units`.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from layoutlab.core.units import in_units, unit
from layoutlab.papers.fuzzy.problem import Problem

# After scaling, the largest length and the larger price are between half of these and all of them.
LARGEST_LENGTH = 64
LARGEST_PRICE = 8


class Scaled(NamedTuple):
    """A scaled problem, and how long one of its units is in the original problem."""

    problem: Problem
    length_unit: float


def on_own_scale(problem: Problem) -> Scaled:
    """Divide the lengths and the prices by units of their own. The best layout stays the best."""
    machine_lengths = np.ravel([problem.sizes, problem.pickups, problem.dropoffs])
    gaps = [problem.clearance, *problem.apart.values()]
    length_unit = unit(np.concatenate([machine_lengths, gaps]), LARGEST_LENGTH)

    # The prices are compared per unit of length: that of carrying the heaviest flow, and that of a
    # strip of floor which is one new unit wide.
    heaviest_flow = problem.flow.max() or 1
    flow_price = problem.flow_weight * heaviest_flow
    space_price = problem.space_weight * length_unit
    if flow_price or space_price:
        price_unit = unit([flow_price, space_price], LARGEST_PRICE)
    else:
        price_unit = problem.closeness_weight or 1

    scaled = replace(
        problem,
        sizes=in_units(problem.sizes, length_unit),
        pickups=in_units(problem.pickups, length_unit),
        dropoffs=in_units(problem.dropoffs, length_unit),
        flow_weight=in_units(flow_price, price_unit) / heaviest_flow,
        space_weight=in_units(space_price, price_unit),
        closeness_weight=in_units(problem.closeness_weight, price_unit),
        clearance=in_units(problem.clearance, length_unit),
        apart={pair: in_units(gap, length_unit) for pair, gap in problem.apart.items()},
    )
    return Scaled(scaled, length_unit)
