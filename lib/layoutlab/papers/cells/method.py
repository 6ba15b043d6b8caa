"""The paper's method from start to end: the payoff table, and then the compromise."""

from dataclasses import dataclass

from layoutlab.papers.cells.compromise import max_min, memberships, optimum, payoff_bounds
from layoutlab.papers.cells.model import Bounds, PublishedModel
from layoutlab.papers.cells.problem import OBJECTIVES, Design, Objectives, Problem


@dataclass(frozen=True, eq=False)
class Result:
    """A solved cell formation problem.

    Attributes:
        payoff: The best design found for each objective: cost, utilisation and outside operations.
        compromise: The design found whose lowest membership is highest.
        ideal_bound: For each objective, a value that no design can beat.
        satisfaction_bound: A satisfaction that no design can exceed, given this payoff table.
        optimal: Whether the payoff table and the compromise are proven optimal.
        doubt: Why they are not, if a huge input value is the reason. Otherwise it is empty.
    """

    payoff: tuple[Design, ...]
    compromise: Design
    ideal_bound: Objectives
    satisfaction_bound: float
    optimal: bool
    doubt: str = ""

    @property
    def bounds(self) -> Bounds:
        """The best value of each objective in the payoff table, and the worst value of each."""
        return payoff_bounds(self.payoff)

    @property
    def satisfaction(self) -> float:
        """The lowest membership of the compromise, from 0 to 1. The paper calls it λ."""
        return float(memberships(self.compromise.objectives, self.bounds).min())


def solve_published(problem: Problem) -> Result:
    """Solve the paper's model once for each objective, and once more for the compromise.

    The paper does not say which of several optimal designs it takes, so HiGHS chooses.
    """
    payoff = tuple(optimum(PublishedModel(problem), objective) for objective in OBJECTIVES)
    compromise = max_min(PublishedModel(problem), payoff_bounds(payoff))
    return proven_result(payoff, compromise)


def proven_result(payoff: tuple[Design, ...], compromise: Design) -> Result:
    """The result of optimal designs, whose bounds are their own values."""
    best, worst = payoff_bounds(payoff)
    satisfaction = float(memberships(compromise.objectives, (best, worst)).min())
    return Result(payoff, compromise, Objectives(*best), satisfaction, optimal=True)
