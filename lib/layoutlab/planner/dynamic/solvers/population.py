"""A population of good and different plans for one weighted sum, and how two of them breed.

A child takes one part of the floor from one parent, and as much as it can of the rest from the
other. The tabu search then improves it. Such a combination is called a memetic algorithm.

The crossover is like the cohesive one in Drezner, "A new genetic algorithm for the quadratic
assignment problem" (2003). All problems here are padded.
"""

from dataclasses import dataclass

import numpy as np

from layoutlab.core.jit import compiled
from layoutlab.core.units import typical
from layoutlab.papers.dynamic.problem import Problem
from layoutlab.planner.dynamic.solvers.recombination import symmetries_of

SIZE = 16
# A population is stuck when its last gain lies further back than this many children, plus as many
# as it had had before that gain.
PATIENCE = 200
LEAST_DIFFERENCE = 0.3  # between any two members, as `Breeder.difference` measures it
PART_OF_FLOOR = (0.3, 0.7)  # the share of the departments that a child takes from its first parent


class Breeder:
    """Compares and crosses plans. A plan and its mirror image count as the same."""

    def __init__(self, problem: Problem) -> None:
        self._distance = problem.distance
        self._symmetries = symmetries_of(problem)
        self._farness = np.minimum(np.abs(problem.distance) / (typical(problem.distance) or 1), 1)
        np.fill_diagonal(self._farness, 0)
        traffic = np.abs(problem.flows).sum(axis=0)
        ratings = np.abs(np.asarray(problem.chart))
        importance = _shares(traffic) + _shares(ratings)
        self._importance = importance / (importance.sum() or 1) / problem.periods

    def difference(self, one: np.ndarray, other: np.ndarray) -> tuple[float, int]:
        """How unlike two plans are, from 0 to 1, and under which symmetry of the other.

        It is the mean distance between a department's two locations, as a share of a typical
        distance. A busy department counts for more, and a dummy for nothing.
        """
        return _least_difference(one, other, self._symmetries, self._farness, self._importance)

    def child(self, one: np.ndarray, other: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """The departments near a random location stand as in `one`, and the rest as in `other`."""
        _, symmetry = self.difference(one, other)
        child = self._symmetries[symmetry][other]

        layout = one[rng.integers(len(one))]
        centre = rng.integers(len(layout))
        shuffled = rng.permutation(len(layout))  # so that chance decides between equal distances
        near_first = shuffled[self._distance[centre, layout[shuffled]].argsort(stable=True)]
        count = round(len(layout) * rng.uniform(*PART_OF_FLOOR))
        _place_as_in(one, near_first[:count], child)
        return child


def _shares(links: np.ndarray) -> np.ndarray:
    """Each department's share of the links in a matrix [department, department]."""
    return (links + links.T).sum(axis=0) / (2 * links.sum() or 1)


@compiled
def _least_difference(
    one: np.ndarray,
    other: np.ndarray,
    symmetries: np.ndarray,
    farness: np.ndarray,
    importance: np.ndarray,
) -> tuple[float, int]:
    least = np.inf
    nearest = 0
    for number, symmetry in enumerate(symmetries):
        total = 0.0
        for period in range(len(one)):
            for department in range(len(importance)):
                image = symmetry[other[period, department]]
                total += importance[department] * farness[one[period, department], image]
        if total < least:
            least = total
            nearest = number
    return least, nearest


@compiled
def _place_as_in(model: np.ndarray, departments: np.ndarray, plan: np.ndarray) -> None:
    """Swap each of the departments, in every period, to the location that it has in the model."""
    occupants = np.empty(plan.shape[1], np.int64)
    for period in range(len(plan)):
        layout = plan[period]
        for department in range(len(layout)):
            occupants[layout[department]] = department
        for department in departments:
            here = layout[department]
            there = model[period, department]
            displaced = occupants[there]
            layout[displaced] = here
            layout[department] = there
            occupants[here] = displaced
            occupants[there] = department


@dataclass(frozen=True)
class Population:
    """Plans with their weighted sums, the best first. It never changes, so threads can share it.

    Attributes:
        births: How many plans it has been offered.
        births_at_gain: How many that was when it got its best plan.
    """

    sums: tuple[float, ...] = ()
    plans: tuple[np.ndarray, ...] = ()
    births: int = 0
    births_at_gain: int = 0

    def child(self, breeder: Breeder, rng: np.random.Generator) -> np.ndarray | None:
        """A child of two random members, or None while the population needs new random plans."""
        if self.births < SIZE or len(self.plans) < 2:
            return None
        one, other = rng.choice(len(self.plans), 2, replace=False)
        return breeder.child(self.plans[one], self.plans[other], rng)

    def with_children(self, sums: np.ndarray, plans: np.ndarray, breeder: Breeder) -> "Population":
        """The next generation. Of two plans that are alike, only the better one lives on.

        A population that has long had no gain is stuck, and gives way to an empty one.
        """
        births = self.births + len(sums)
        has_gained = not self.sums or sums.min() < self.sums[0]
        births_at_gain = births if has_gained else self.births_at_gain
        if births - births_at_gain > PATIENCE + births_at_gain:
            return Population()

        all_sums = [*sums, *self.sums]
        all_plans = [*plans, *self.plans]
        kept_sums = []
        kept_plans: list[np.ndarray] = []
        for index in np.argsort(all_sums, stable=True):
            differences = (breeder.difference(all_plans[index], plan)[0] for plan in kept_plans)
            if len(kept_plans) < SIZE and all(value >= LEAST_DIFFERENCE for value in differences):
                kept_sums.append(all_sums[index])
                kept_plans.append(all_plans[index])
        return Population(tuple(kept_sums), tuple(kept_plans), births, births_at_gain)
