"""pymoo's NSGA-II as a fair peer: a permutation a period, evaluated for all plans at once."""

import time

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.crossover import Crossover
from pymoo.core.duplicate import DuplicateElimination
from pymoo.core.mutation import Mutation
from pymoo.core.problem import Problem
from pymoo.core.termination import NoTermination

from layoutlab import dynamic
from layoutlab.papers.dynamic.front import PLAN, evaluate, nondominated

POPULATION = 200


class Plans(Problem):
    def __init__(self, problem: dynamic.Problem) -> None:
        super().__init__(n_var=problem.periods * problem.locations, n_obj=2)
        self.problem, self.plan_shape = problem, (-1, problem.periods, problem.locations)

    def _evaluate(self, x: np.ndarray, out: dict, *_: object, **__: object) -> None:
        costs, closeness = evaluate(self.problem, x.astype(PLAN).reshape(self.plan_shape))
        out["F"] = np.c_[costs, -closeness]


class PeriodCrossover(Crossover):
    """Parents trade all periods after a cut, so that every period stays a permutation."""

    def __init__(self, rng: np.random.Generator) -> None:
        super().__init__(n_parents=2, n_offsprings=2)
        self.rng = rng

    def _do(self, plans: Plans, x: np.ndarray, *_: object, **__: object) -> np.ndarray:
        cuts = self.rng.integers(1, plans.problem.periods, x.shape[1]) * plans.problem.locations
        return np.where(np.arange(x.shape[2]) < cuts[:, None], x, x[::-1])


class RunSwap(Mutation):
    """Our own search's move: two departments swap over a run of periods."""

    def __init__(self, rng: np.random.Generator) -> None:
        super().__init__()
        self.rng = rng

    def _do(self, plans: Plans, x: np.ndarray, *_: object, **__: object) -> np.ndarray:
        x, rows, periods = (
            x.reshape(plans.plan_shape).copy(),
            np.arange(len(x)),
            np.arange(plans.problem.periods),
        )
        a, b = self.rng.random((len(x), x.shape[2])).argsort()[:, :2].T
        first, last = np.sort(
            self.rng.integers(-1, len(periods) + 1, (2, len(x), 1)).clip(0, periods[-1]), axis=0
        )
        inside, old = (first <= periods) & (periods <= last), (x[rows, :, a], x[rows, :, b])
        x[rows, :, a], x[rows, :, b] = np.where(inside, old[::-1], old)
        return x.reshape(len(x), -1)


class SamePlan(DuplicateElimination):
    def _do(self, population: object, other: object, repeated: np.ndarray) -> np.ndarray:
        seen = set() if other is None else {member.X.tobytes() for member in other}
        for k, member in enumerate(population):
            repeated[k] |= member.X.tobytes() in seen
            seen.add(member.X.tobytes())
        return repeated


def nsga2_fronts(
    problem: dynamic.Problem, seed: int, seconds: float
) -> list[tuple[float, np.ndarray]]:
    """After each generation: the time, and the front of every plan that ever survived."""
    rng = np.random.default_rng(seed)
    first = np.tile(rng.random((POPULATION, problem.locations)).argsort(), problem.periods)
    operators = {
        "crossover": PeriodCrossover(rng),
        "mutation": RunSwap(rng),
        "eliminate_duplicates": SamePlan(),
    }
    algorithm = NSGA2(POPULATION, sampling=first, **operators).setup(
        Plans(problem), termination=NoTermination(), seed=seed
    )
    started, points, history = time.perf_counter(), np.zeros((0, 2)), []
    while (now := time.perf_counter() - started) < seconds:
        history.append((now, points))
        algorithm.next()
        points = np.r_[points, algorithm.pop.get("F") * [1, -1]]
        points = points[nondominated(*points.T)]
    return [*history[1:], (now, points)]
