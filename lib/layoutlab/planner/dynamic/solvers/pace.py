"""How long the tabu searches and their rounds are. That depends on the sort of problem."""

import math
from typing import NamedTuple

import numpy as np

from layoutlab.papers.dynamic.problem import Problem
from layoutlab.planner.dynamic.solvers.tabu import Rounds

EVEN_FLOWS = 1.5  # their standard deviation is below this multiple of their mean


class Pace(NamedTuple):
    """The lengths of a search. Each number is for one department.

    Attributes:
        first_steps, more_steps, most_steps: A job's steps at first, their growth from batch to
            batch, and their limit.
        patience: The steps without a gain that end a round.
        fewest_kicks, most_kicks: The random moves between two rounds.
        returns_to_best: Whether a round starts from the job's best plan, or from the last round's.
    """

    first_steps: float
    more_steps: float
    most_steps: float
    patience: float
    fewest_kicks: float
    most_kicks: float
    returns_to_best: bool = False

    def steps(self, problem: Problem, batch: int) -> int:
        """The steps of each job in the batch with this number."""
        for_each = min(self.first_steps + self.more_steps * batch, self.most_steps)
        return int(for_each * problem.locations * math.sqrt(problem.periods))

    def rounds(self, departments: int, steps: int) -> Rounds:
        """The rounds of a tabu search with so many movable departments and so many steps."""
        return Rounds(
            steps=steps,
            patience=max(int(self.patience * departments), 2),
            fewest_kicks=max(int(self.fewest_kicks * departments), 1),
            most_kicks=max(int(self.most_kicks * departments), 2),
            returns_to_best=self.returns_to_best,
        )


# A whole front gains more from many different plans than from the very best one for some weights.
FOR_A_FRONT = Pace(
    first_steps=12, more_steps=0.5, most_steps=200, patience=0.7, fewest_kicks=0.05, most_kicks=0.33
)
# If a few flows dwarf the rest, or if shifting costs hold departments in place, a round soon just
# shuffles what hardly matters. Then many short rounds serve best.
QUICK = FOR_A_FRONT._replace(returns_to_best=True)
# With even flows, long rounds pay. On a grid, a child inherits much, so many children pay too.
STEADY = Pace(
    first_steps=36, more_steps=1.5, most_steps=600, patience=20, fewest_kicks=0.05, most_kicks=0.33
)
# Off a grid, few children with very long rounds did better in tuning.
SLOW = Pace(
    first_steps=12, more_steps=12, most_steps=500, patience=50, fewest_kicks=0.2, most_kicks=0.4
)


def pace_for(problem: Problem) -> Pace:
    """The pace that suits a problem, which must not be padded."""
    if problem.chart is not None:
        return FOR_A_FRONT
    has_even_flows = problem.flows.std() < EVEN_FLOWS * np.abs(problem.flows).mean()
    if problem.periods > 1 or not has_even_flows:
        return QUICK
    return SLOW if problem.grid is None else STEADY
