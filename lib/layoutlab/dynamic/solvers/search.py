"""The search for problems too large to solve exactly.

One iteration anneals a fixed batch of weighted sums, recombines the layouts found, and polishes
the front by Pareto local search. Each job has its own random stream and results are merged in
job order, so the number of workers changes the speed and nothing else.
"""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import count

import numpy as np
from joblib import cpu_count

from layoutlab.core.budget import Budget
from layoutlab.dynamic.front import PLAN, Result, as_front, movable, padded, pair_sums, random_plan
from layoutlab.dynamic.problem import Problem
from layoutlab.dynamic.solvers import search_kernels
from layoutlab.dynamic.solvers.archive import Front, most_points
from layoutlab.dynamic.solvers.recombination import recombine

JOBS = 8
STAGES = 100
HOT, WARM, COLD = 0.35, 0.14, 0.04  # temperatures, in units of a typical swap's effect
FINISHING = 1e-8  # seconds for each flow of each plan, kept back to price and check the front
GOLDEN = 0.6180339887498949  # its multiples spread the weights evenly, however many there are


def _layers(problem: Problem, objectives: int) -> search_kernels.Layers:
    charts = np.broadcast_to(-1.0 * np.asarray(problem.chart), problem.flows.shape)
    pairs = [(problem.flows, problem.distance), (charts, np.asarray(problem.adjacency))]
    layers, alone, off_diagonal = [], [], 1 - np.eye(problem.locations)
    for objective, (flows, distance) in enumerate(pairs[:objectives]):
        alone.append(np.einsum("tii,ll->tli", flows, distance))
        flows, distance = flows * off_diagonal, distance * off_diagonal
        if np.array_equal(distance, distance.T):
            layers += [(flows + flows.mT, distance, objective)]
        else:
            layers += [(flows, distance, objective), (flows.mT, distance.T, objective)]
    arrays = (*zip(*layers), alone, problem.shift_costs, movable(problem))
    return search_kernels.Layers(*(np.ascontiguousarray(array) for array in arrays))


def _swap_effects(problem: Problem, rng: np.random.Generator) -> np.ndarray:
    """What random swaps in one period do to cost and closeness, as a scale for both."""
    effects, samples = [], np.arange(300 // problem.periods + 1)
    for flow in problem.flows:
        before = rng.permuted(
            np.tile(np.arange(problem.locations, dtype=PLAN), (len(samples), 1)), axis=1
        )
        a, b = rng.permuted(before, axis=1).T[:2]
        after = before.copy()
        after[samples, a], after[samples, b] = before[samples, b], before[samples, a]
        pairs = (flow, problem.distance), (problem.chart, problem.adjacency)
        effects.append([pair_sums(after, *pair) - pair_sums(before, *pair) for pair in pairs])
    return np.hstack(effects)


@dataclass(frozen=True)
class _Jobs:
    """What runs on the workers."""

    problem: Problem
    layers: search_kernels.Layers
    effects: np.ndarray
    seed: int
    stop: np.ndarray = field(default_factory=lambda: np.zeros(1, dtype=np.int64))

    def weights(self, job: int) -> np.ndarray:
        """Two jobs of each batch go for the ends of the front, and the rest spread between."""
        share = (
            {0: 0.0, 1: 1.0}.get(job % JOBS, job * GOLDEN % 1) if len(self.layers.alone) > 1 else 0
        )
        scales = np.abs(self.effects).mean(axis=1)
        return np.array([1 - share, share]) / np.where(scales > 0, scales, 1)

    def anneal(self, front: Front, moves: int, job: int) -> tuple[Front, np.ndarray]:
        rng, weights = np.random.default_rng([self.seed, job]), self.weights(job)
        nearest = front.plans[(front.points * weights).sum(axis=1).argmin()].copy()
        if is_vast(self.problem):
            plan, heat = nearest, COLD
        elif job >= JOBS and rng.random() < 0.5:
            plan, heat = nearest, WARM
        else:
            plan, heat = random_plan(self.problem, rng), HOT
        typical = np.abs(weights[0] * self.effects[0] - weights[1] * self.effects[1]).mean() or 1
        temperatures = typical * np.linspace(heat, min(COLD, heat / 3), STAGES)
        start = Front.of(self.problem, plan[None]).points[0]
        archive, state = front.archive(np.arange(0)), rng.integers(1, 2**64, dtype=np.uint64)
        schedule = tuple(weights), temperatures, moves // STAGES, state
        search_kernels.anneal(self.layers, plan, tuple(start), *schedule, archive, self.stop)
        return Front.found_in(archive), plan

    def explore(self, front: Front, most: int, job: int) -> Front:
        waiting = np.flatnonzero(front.status == search_kernels.UNEXPLORED)
        archive = front.archive(np.array_split(waiting, JOBS)[job])
        search_kernels.explore(self.layers, archive, most, self.stop)
        return Front.found_in(archive)


def moves_per_job(problem: Problem, iteration: int) -> int:
    """Anneals start short, for a good front at once, and lengthen up to a cap."""
    sweep = problem.locations**2 * problem.periods
    # A move takes longer on a larger plan, so the cap falls with the size.
    longest = min(20_000_000, 10**9 // (problem.locations * problem.periods) * 5)
    return min(min(30 * sweep, 400_000) << min(iteration, 10), 1500 * sweep, longest)


def is_vast(problem: Problem) -> bool:
    """Whether even the longest anneal is too short to get anywhere from a random plan."""
    return moves_per_job(problem, 10) < 100 * problem.locations**2 * problem.periods


def default_iterations(problem: Problem) -> int:
    work = moves_per_job(problem, 10) * problem.locations * problem.periods
    return int(np.clip(2 * 10**10 // work, 8, 30))


def search_front(
    problem: Problem,
    iterations: int | None = None,
    seed: int = 0,
    workers: int | None = None,
    budget: Budget | None = None,
) -> Result:
    """The best front within the iterations and the budget. With neither, a default effort."""
    clock, rng = budget or Budget(), np.random.default_rng(seed)
    if iterations is None and np.isinf(clock.seconds):
        iterations = default_iterations(problem)
    static = replace(problem, flows=problem.flows.sum(axis=0, keepdims=True))
    objectives, problem = 1 + (problem.chart is not None), padded(problem)
    jobs = _Jobs(problem, _layers(problem, objectives), _swap_effects(problem, rng), seed)
    starts = random_plan(problem, rng)[None]
    if is_vast(problem):  # begin with layouts that suit all periods at once
        layouts = search_front(static, 4, seed, workers, clock.part(0.3)).plans
        starts = layouts[:: 1 + len(layouts) // 100].repeat(problem.periods, axis=1)
    front = Front.merged(Front.of(problem, starts))
    recent = front.plans
    finishing = FINISHING * problem.flows.size * most_points(recent[0]) * (objectives - 1)
    clock = clock.part(1, max(clock.left - finishing, clock.left / 3))

    with ThreadPoolExecutor(min(workers or cpu_count(), JOBS)) as pool:

        def run(job: Callable, numbers: Iterable[int]) -> list:
            futures = [pool.submit(job, number) for number in numbers]
            clock.supervise(futures, cancel=lambda: jobs.stop.fill(1))
            return [future.result() for future in futures]

        for iteration in count() if iterations is None else range(iterations):
            moves = moves_per_job(problem, iteration)
            batch = range(JOBS * iteration, JOBS * (iteration + 1))
            found, ends = zip(*run(partial(jobs.anneal, front, moves), batch))
            front = Front.merged(front, *found)
            recent = np.concatenate([ends, recent])[: 12 * JOBS]
            if problem.periods > 1 and not clock.spent:
                stock = np.concatenate([recent[:JOBS], rng.permutation(front.plans), recent[JOBS:]])
                recombined = recombine(problem, stock, 200 * moves, clock)
                front = Front.merged(front, Front.of(problem, recombined))
            n, periods = problem.locations, problem.periods
            most = 1 + 10 * moves // (n * n * periods * (n + periods))  # as costly as an anneal
            # Explored plans go first, so that they win the tie with their unexplored selves.
            front = Front.merged(*run(partial(jobs.explore, front, most), range(JOBS)), front)
            plans, cheapest = len(front.plans), front.points[0, 0]
            clock.report(f"iteration {iteration + 1}: {plans} plans, cheapest {cheapest:,.0f}")
            if clock.spent:
                break
    return as_front(problem, front.plans, exact=False, method="search")
