"""Fix and optimise: keep most relative positions, and let HiGHS rearrange the rest."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from .. import milp
from ..budget import Budget
from .problem import FLOOR, Problem, Result
from .strong import StrongModel

NODES = 60  # an effort limit that, unlike seconds, is the same on every machine
KICKS = 30  # fruitless ones in a row, after which the search stops by itself


def iterate(problem: Problem, start: Result, budget: Budget, seed: int) -> Result:
    """Descents from kicked layouts, on two cores, until they stop paying or time is up."""
    found = [start]

    def best() -> Result:
        return min(found, key=lambda layout: layout.cost)

    def chain(rng: np.random.Generator) -> None:
        improver, layout = Improver(problem, budget), start
        while not budget.spent and len(found) - found.index(best()) < KICKS:
            budget.report(f"cost {best().cost:,.6g}, bound {start.bound:,.6g}")
            found.append(improver.descend(layout, rng, len(problem.items) // 2, start.bound))
            if best().cost <= start.bound + 1e-6:
                return
            layout = improver.kicked(best(), rng)

    with ThreadPoolExecutor(2) as pool:
        list(pool.map(chain, np.random.default_rng(seed).spawn(2)))
    return replace(best(), bound=min(start.bound, best().cost))


class Improver:
    def __init__(self, problem: Problem, budget: Budget) -> None:
        self.problem, self.budget = problem, budget
        self._model = StrongModel(problem, ordered=False)
        self._model.highs.setOptionValue("mip_max_nodes", NODES)

    def rearranged(
        self, layout: Result, groups: list[list[int]], feasible: bool = True
    ) -> Result | None:
        """The best layout found in which each group keeps its arrangement in `layout`."""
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
        while failures < patience and layout.cost > goal + 1e-6 and not self.budget.spent:
            earlier, layout = layout, self._step(layout, rng)
            failures = 0 if layout.cost < earlier.cost - 1e-9 else failures + 1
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
        return found if found and found.cost <= layout.cost + 1e-9 else layout

    def _related(self, layout: Result, first: int, rng: np.random.Generator) -> set[int]:
        siblings = self.problem.members(self.problem.items[first].parent)
        odds = 1 / (
            1e-9
            + max(self.problem.floor) / 20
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
