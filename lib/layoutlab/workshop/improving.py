"""Fix and optimise: keep most relative positions, and let HiGHS rearrange the rest."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace

import numpy as np

from .. import milp
from ..budget import Budget
from .problem import FLOOR, Problem, Result
from .strong import StrongModel

NODES = 60  # an effort limit that, unlike seconds, is the same on every machine
KICKS = 30  # fruitless ones in a row, after which the search stops by itself


def iterate(problem: Problem, start: Result, budget: Budget, seed: int) -> Result:
    """Descents from kicked layouts, on two cores, until they stop paying or time is up.

    The two go in step, so that the result does not depend on which is faster.
    """
    best, fruitless, streams = start, 0, np.random.default_rng(seed).spawn(2)

    def descent(improver: Improver, rng: np.random.Generator) -> Result:
        layout = improver.kicked(best, rng) if best is not start or fruitless else start
        return improver.descend(layout, rng, len(problem.items) // 2, start.bound)

    with ThreadPoolExecutor(2) as pool, suppress(milp.OutOfTime):
        improvers = [Improver(problem, budget) for _ in streams]
        while not budget.spent and fruitless < KICKS and not _meets(best, start.bound):
            budget.report(f"gap {1 - start.bound / best.cost:.1%}")
            found = min(pool.map(descent, improvers, streams), key=lambda layout: layout.cost)
            best, fruitless = (found, 0) if _beats(found, best) else (best, fruitless + 2)
    return replace(best, bound=min(start.bound, best.cost))


def _meets(layout: Result, bound: float) -> bool:
    return replace(layout, bound=bound).optimal


def _beats(one: Result, other: Result) -> bool:
    return not _meets(other, one.cost)


class Improver:
    def __init__(self, problem: Problem, budget: Budget) -> None:
        self.problem, self.budget = problem, budget
        self._model = StrongModel(problem, ordered=False, budget=budget)
        self._model.highs.setOptionValue("mip_max_nodes", NODES)

    def rearranged(
        self, layout: Result, groups: list[list[int]], feasible: bool = True
    ) -> Result | None:
        """The best layout found in which each group keeps its arrangement in `layout`."""
        if self.budget.spent:
            return None
        everything = self._model.binaries(layout)
        fixed: dict[int, float] = {}
        for group in groups:
            fixed |= self._model.binaries(layout, group)
        low, high = ([fixed.get(k, free) for k in everything] for free in (0.0, 1.0))
        self._model.highs.changeColsBounds(
            len(everything), np.array(list(everything), np.int32), low, high
        )
        outcome = milp.highs(self._model.highs, self.budget, start=everything if feasible else None)
        return None if outcome.values is None else replace(self._model.layout(outcome), bound=0)

    def descend(
        self, layout: Result, rng: np.random.Generator, patience: int, goal: float
    ) -> Result:
        """Step until `patience` steps in a row gain nothing, or the cost is down to `goal`."""
        failures = 0
        while failures < patience and not _meets(layout, goal) and not self.budget.spent:
            earlier, layout = layout, self._step(layout, rng)
            failures = 0 if _beats(layout, earlier) else failures + 1
        return layout

    def kicked(self, layout: Result, rng: np.random.Generator) -> Result:
        """A way out of a local optimum at any cost: flip some departments and place them anew."""
        trial, floor = layout, self.problem.members(FLOOR)
        moved = rng.choice(floor, min(len(floor), int(rng.integers(2, 5))), replace=False).tolist()
        for item in moved:
            trial = _flipped(self.problem, trial, item, rng)
        interiors = [[item, *self.problem.members(item)] for item in floor]
        others = [item for item in floor if item not in moved]
        return self.rearranged(trial, [*interiors, others], feasible=False) or layout

    def _step(self, layout: Result, rng: np.random.Generator) -> Result:
        """Free a few related items, or flip a department, and keep the result if no worse."""
        items, first = self.problem.items, int(rng.integers(len(self.problem.items)))
        trial, free = layout, self._related(layout, first, rng)
        if items[first].is_department:
            trial = _flipped(self.problem, layout, first, rng)
            free = {first, int(rng.choice(self.problem.members(FLOOR)))}
        kept = [i for i in range(len(items)) if i not in free]
        found = self.rearranged(trial, [kept], feasible=np.array_equal(trial.sizes, layout.sizes))
        return found if found and not _beats(layout, found) else layout

    def _related(self, layout: Result, first: int, rng: np.random.Generator) -> set[int]:
        siblings = self.problem.members(self.problem.items[first].parent)
        odds = 1 / (
            max(self.problem.floor) / 20
            + np.abs(layout.centres - layout.centres[first]).sum(axis=1)
        )
        for pair in self.problem.weights:
            if first in pair:
                odds[list(pair)] *= 3
        count = min(len(siblings), int(rng.integers(1, 4 if len(siblings) < 12 else 3)))
        return {
            first,
            *rng.choice(
                siblings, count, replace=False, p=odds[siblings] / odds[siblings].sum()
            ).tolist(),
        }


def _flipped(problem: Problem, layout: Result, department: int, rng: np.random.Generator) -> Result:
    """One of a department's eight mirror images and turns, with its contents."""
    group = [department, *problem.members(department)]
    if any(problem.items[i].corner for i in group):
        return layout
    centres, sizes, axes = layout.centres.copy(), layout.sizes.copy(), rng.permutation(2)
    offsets = (centres[group] - centres[department])[:, axes] * rng.choice([-1, 1], 2)
    centres[group], sizes[group] = centres[department] + offsets, sizes[group][:, axes]
    return replace(layout, centres=centres, sizes=sizes)
