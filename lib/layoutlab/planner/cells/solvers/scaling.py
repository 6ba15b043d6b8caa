"""Changes a problem to units that suit a solver, and changes a design back.

The units come from the data. So the same plant in other units becomes the very same numbers, and
it gets the same answer.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from layoutlab.core.units import in_units, unit
from layoutlab.papers.cells.problem import Design, Problem, Remedies, design

# The largest scaled value of each kind comes close to these, which are near the paper's example.
LARGEST_DEMAND = 2**16
LARGEST_TIME = 2**3
LARGEST_REMEDY_COST = 2**18
LARGEST_PRICE = 2**17


class Scale(NamedTuple):
    """The size of each scaled unit, in the user's units."""

    money: float
    minutes: float
    pieces: float

    @property
    def of_objectives(self) -> np.ndarray:
        """The units of the cost, the utilisation and the outside operations."""
        return np.array([self.money, self.pieces * self.minutes, self.pieces])


def scale_problem(problem: Problem) -> tuple[Problem, Scale]:
    pieces = unit(problem.demand, LARGEST_DEMAND)
    minutes = unit(problem.time, LARGEST_TIME)
    money = _unit_of_money(problem)
    scaled = replace(
        problem,
        price=in_units(problem.price, money),
        budget=in_units(problem.budget, money),
        subcontract=in_units(problem.subcontract, money / pieces),
        transfer=in_units(problem.transfer, money / pieces),
        demand=in_units(problem.demand, pieces),
        time=in_units(problem.time, minutes),
        capacity=in_units(problem.capacity, pieces * minutes),
    )
    return scaled, Scale(money, minutes, pieces)


def _unit_of_money(problem: Problem) -> float:
    """It comes from the costs of subcontracts and transfers, or from prices if those are all 0."""
    remedy_costs = np.r_[problem.subcontract * problem.demand, problem.transfer * problem.demand]
    if remedy_costs.any():
        return unit(remedy_costs, LARGEST_REMEDY_COST)
    return unit(problem.price, LARGEST_PRICE)


def unscale_design(problem: Problem, scaled: Design, scale: Scale) -> Design:
    """A design of the scaled problem, as a design of the original `problem`."""
    remedies = Remedies(
        transferred=scaled.transferred * scale.pieces,
        subcontracted=scaled.subcontracted * scale.pieces,
        bought=scaled.bought,
    )
    return design(problem, scaled.machine_cell, scaled.part_cell, remedies)
