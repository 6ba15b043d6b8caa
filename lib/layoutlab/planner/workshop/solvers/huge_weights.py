"""Solves a workshop in which some weights dwarf the others.

Beside a weight such as 1e15, the cost of all other links is lost in rounding. So the huge weights
are split in two parts, which give two problems with ordinary numbers:

1. The reduced problem has all links. Its huge weights are scaled down, but they still dominate.
2. The excess problem has only the huge links, with the weight that was taken off them.

The cost of a layout is the sum of its costs in both problems, so their lower bounds add up too. If
the best layout of the reduced problem is also best for the excess, it is optimal.
"""

from collections.abc import Callable
from dataclasses import replace

from layoutlab.core.budget import Budget
from layoutlab.core.errors import InputError
from layoutlab.core.units import typical
from layoutlab.papers.workshop.problem import Pair, Problem, Result, placed, without_proof

HUGE = 1e6  # a weight is huge if it is more than this many times the typical one
DOMINANT = 1000  # the lightest huge weight is reduced to this many times all others together
REDUCED_SHARE = 0.9  # of the time


def reduced_weights(problem: Problem) -> dict[Pair, float]:
    """The huge weights after scaling down, by pair. It is empty if none needs that."""
    limit = HUGE * typical(list(problem.weights.values()))
    huge = {pair: weight for pair, weight in problem.weights.items() if weight > limit}
    if not huge:
        return {}
    ordinary_total = sum(weight for weight in problem.weights.values() if weight <= limit)
    target = DOMINANT * ordinary_total
    lightest = min(huge.values())
    if lightest <= target:
        return {}
    return {pair: weight / lightest * target for pair, weight in huge.items()}


def solve_in_two_parts(
    problem: Problem, solve_part: Callable[[Problem, Budget], Result], budget: Budget
) -> Result:
    """Solve the reduced problem and the excess problem with `solve_part`, and add their bounds."""
    weights = reduced_weights(problem)
    reduced_problem = replace(problem, weights=problem.weights | weights)
    reduced = solve_part(reduced_problem, budget.part(REDUCED_SHARE))

    excess_weights = {pair: problem.weights[pair] - weights[pair] for pair in weights}
    excess_problem = replace(problem, weights=excess_weights)
    try:
        excess_bound = solve_part(excess_problem, budget).bound
    except InputError:  # a layout exists, so the time has run out
        excess_bound = 0
    excess = placed(excess_problem, reduced.centres, reduced.sizes, excess_bound)

    whole = placed(problem, reduced.centres, reduced.sizes, reduced.bound + excess.bound)
    if reduced.optimal and excess.optimal:
        return replace(whole, bound=whole.cost)
    return without_proof(whole)
