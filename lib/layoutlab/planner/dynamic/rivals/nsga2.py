"""pymoo's NSGA-II, with operators that suit plans and with our compiled evaluation.

An individual is a plan, as one row that holds a permutation for each period.

Source: Deb, Pratap, Agarwal and Meyarivan, "A fast and elitist multiobjective genetic algorithm:
NSGA-II" (2002). The library is Blank and Deb's.
"""

import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.crossover import Crossover
from pymoo.core.duplicate import DuplicateElimination
from pymoo.core.mutation import Mutation
from pymoo.core.problem import Problem as PymooProblem
from pymoo.core.termination import NoTermination
from pymoo.operators.survival.rank_and_crowding import RankAndCrowding

from layoutlab.core.budget import Budget
from layoutlab.papers.dynamic.front import PLAN, evaluate, movable, padded, random_plan
from layoutlab.papers.dynamic.problem import Problem

POPULATION = 200


def nsga2(
    problem: Problem, seed: int, budget: Budget, iterations: int | None = None
) -> Iterator[np.ndarray]:
    """Yield the nondominated plans of each generation, until the time or the iterations are up."""
    plans = _Plans(padded(problem))
    rng = np.random.default_rng(seed)
    first = np.array([random_plan(plans.problem, rng).ravel() for _ in range(POPULATION)])
    if len(movable(plans.problem)) < 2:
        yield plans.of(first[:1])
        return
    algorithm = NSGA2(
        POPULATION,
        sampling=first,
        crossover=_PeriodCrossover(rng),
        mutation=_RunSwap(rng),
        survival=_RepeatableSurvival(),
        eliminate_duplicates=_SamePlan(),
    )
    algorithm.setup(plans, termination=NoTermination(), seed=seed)
    for _ in itertools.count() if iterations is None else range(iterations):
        algorithm.next()
        yield plans.of(algorithm.opt.get("X"))
        if budget.spent or algorithm.termination.force_termination:  # no new plan is left
            return


class _Plans(PymooProblem):
    """A padded problem, in pymoo's terms."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(n_var=problem.periods * problem.locations, n_obj=2)
        self.problem = problem

    def of(self, rows: np.ndarray) -> np.ndarray:
        """Individuals as [plan, period, department] of locations."""
        return rows.astype(PLAN).reshape(-1, self.problem.periods, self.problem.locations)

    def _evaluate(self, rows: np.ndarray, out: dict, *_: Any, **__: Any) -> None:
        costs, closeness = evaluate(self.problem, self.of(rows))
        out["F"] = np.column_stack([costs, -closeness])


class _PeriodCrossover(Crossover):
    """Two parents trade all periods after a cut, so that every period stays a permutation."""

    def __init__(self, rng: np.random.Generator) -> None:
        super().__init__(n_parents=2, n_offsprings=2)
        self.rng = rng

    def _do(self, plans: _Plans, parents: np.ndarray, *_: Any, **__: Any) -> np.ndarray:
        _, matings, genes = parents.shape
        first_traded = self.rng.integers(1, max(plans.problem.periods, 2), matings)
        is_kept = np.arange(genes) < plans.problem.locations * np.reshape(first_traded, (-1, 1))
        return np.where(is_kept, parents, parents[::-1])


class _RunSwap(Mutation):
    """The move of our own search: two departments swap over a run of periods."""

    def __init__(self, rng: np.random.Generator) -> None:
        super().__init__()
        self.rng = rng

    def _do(self, plans: _Plans, rows: np.ndarray, *_: Any, **__: Any) -> np.ndarray:
        mutated = plans.of(rows)
        count, periods, _ = mutated.shape
        free = movable(plans.problem)
        one, other = free[self.rng.random((count, len(free))).argsort()[:, :2].T]
        # Ends beyond the plan are clipped, so that runs often reach the first or the last period.
        ends = self.rng.integers(-1, periods + 1, (2, count, 1)).clip(0, periods - 1)
        is_inside = (ends.min(axis=0) <= np.arange(periods)) & (
            np.arange(periods) <= ends.max(axis=0)
        )
        each = np.arange(count)
        ones = mutated[each, :, one]
        others = mutated[each, :, other]
        mutated[each, :, one] = np.where(is_inside, others, ones)
        mutated[each, :, other] = np.where(is_inside, ones, others)
        return mutated.reshape(count, -1)


class _RepeatableSurvival(RankAndCrowding):
    """NSGA-II's own rule. pymoo's sort breaks its ties in a way that depends on the processor."""

    def _do(self, plans: _Plans, population: Any, *_: Any, n_survive: int, **__: Any) -> Any:
        values = population.get("F")
        best_first = []
        for rank, front in enumerate(self.nds.do(values, n_stop_if_ranked=n_survive)):
            crowding = self.crowding_func.do(values[front], n_remove=0)
            population[front].set("rank", rank, "crowding", crowding)
            best_first.extend(front[np.argsort(-crowding, kind="stable")])
        return population[best_first[:n_survive]]


class _SamePlan(DuplicateElimination):
    """Finds repeated plans by hashing, which is far quicker than pymoo's distances."""

    def _do(self, population: Any, others: Any, is_repeated: np.ndarray) -> np.ndarray:
        seen = set() if others is None else {member.X.astype(PLAN).tobytes() for member in others}
        for index, member in enumerate(population):
            key = member.X.astype(PLAN).tobytes()
            is_repeated[index] |= key in seen
            seen.add(key)
        return is_repeated
