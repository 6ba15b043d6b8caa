"""The search for problems that are too large to solve exactly.

It keeps a front of the best plans so far. Each iteration improves that front in three steps:

1. A batch of simulated annealing runs, each on its own weighted sum of cost and closeness.
2. Recombination: dynamic programming builds new plans from the layouts of the plans found.
3. A batch of Pareto local searches, which try every move from plans of the front.

A batch always has the same number of jobs, each annealing job has its own random numbers, and
results are merged in the order of the jobs. So the number of threads changes only the speed.

Plans are arrays [period, department] of locations. For annealing and local search with several
objectives, see Talbi, "Metaheuristics: From Design to Implementation" (2009).
"""

import itertools
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial

import numpy as np
from joblib import cpu_count

from layoutlab.core.budget import Budget
from layoutlab.papers.dynamic.front import Result, as_front, padded, random_plan
from layoutlab.papers.dynamic.problem import Problem
from layoutlab.planner.dynamic.solvers.archive import Front, max_points, merge
from layoutlab.planner.dynamic.solvers.recombination import recombine
from layoutlab.planner.dynamic.solvers.search_jobs import (
    JOBS_PER_BATCH,
    Jobs,
    as_layers,
    sample_swap_effects,
)
from layoutlab.planner.dynamic.solvers.search_kernels import COST

# The length of an annealing run. A sweep is locations² × periods moves.
FIRST_RUN_SWEEPS = 30
MAX_FIRST_RUN_MOVES = 400_000
MAX_DOUBLINGS = 10
MAX_SWEEPS = 1500
MAX_MOVES = 20_000_000
MIN_SWEEPS_FROM_RANDOM = 100  # a shorter run gets nowhere from a random plan

# The default number of iterations. Work is moves × locations × periods, for one job of each batch.
DEFAULT_WORK = 2 * 10**10
MIN_ITERATIONS = 8
MAX_ITERATIONS = 30

# The elementary steps that recombination and local search get for each move of an annealing run.
RECOMBINATION_STEPS_PER_MOVE = 200
LOCAL_SEARCH_STEPS_PER_MOVE = 10
RECENT_BATCHES = 12  # recombination also uses the last plans of the runs of this many batches

# A very large problem starts from the layouts that suit all periods at once.
STATIC_ITERATIONS = 4
STATIC_TIME_SHARE = 0.3
MAX_STATIC_STARTS = 100

FINISHING_SECONDS = 1e-8  # to price and check the final front, for each flow of each plan


def search_front(
    problem: Problem,
    iterations: int | None = None,
    seed: int = 0,
    workers: int | None = None,
    budget: Budget | None = None,
) -> Result:
    """The best front that the search finds within the iterations and the budget.

    With neither limit, the number of iterations depends on the size of the problem.
    """
    budget = budget or Budget()
    rng = np.random.default_rng(seed)
    if iterations is None and np.isinf(budget.seconds):
        iterations = _default_iterations(problem)

    has_chart = problem.chart is not None
    very_large = _is_very_large(problem)
    full = padded(problem)
    layers = as_layers(full, has_chart)
    swap_effects = sample_swap_effects(full, rng)
    jobs = Jobs(full, layers, swap_effects, seed, has_chart, refine_only=very_large)

    starts = random_plan(full, rng)[None]
    if very_large:
        starts = _static_plans(problem, seed, workers, budget.part(STATIC_TIME_SHARE))

    finishing_seconds = 0.0  # without a chart, the front is a single plan
    if has_chart:
        finishing_seconds = FINISHING_SECONDS * full.flows.size * max_points(starts[0])
    search_seconds = max(budget.left - finishing_seconds, budget.left / 3)

    threads = min(workers or cpu_count(), JOBS_PER_BATCH)
    with ThreadPoolExecutor(threads) as pool:
        search = _Search(jobs, starts, rng, pool, budget.part(1, search_seconds))
        search.run(iterations, on_gain=budget.found)
    return as_front(full, search.front.plans, exact=False, method="search")


class _Search:
    """A search in progress: its front, and the three steps that improve the front."""

    def __init__(
        self,
        jobs: Jobs,
        starts: np.ndarray,
        rng: np.random.Generator,
        pool: ThreadPoolExecutor,
        budget: Budget,
    ) -> None:
        self.jobs = jobs
        self.problem = jobs.problem
        self.rng = rng
        self.pool = pool
        self.budget = budget
        self.front = merge(Front.from_plans(self.problem, starts))
        self.recent_plans = self.front.plans  # where annealing runs ended, the newest first

    def run(self, iterations: int | None, on_gain: Callable[[np.ndarray], object]) -> None:
        """Iterate so many times, or without a number until the budget is spent."""
        numbers = itertools.count() if iterations is None else range(iterations)
        for iteration in numbers:
            moves = _moves_per_run(self.problem, iteration)
            self._anneal(iteration, moves)
            if self.problem.periods > 1 and not self.budget.spent:
                self._recombine(moves)
            self._explore(moves)

            on_gain(self.front.plans)
            size = len(self.front.plans)
            cheapest = self.front.points[0, COST]
            self.budget.report(f"iteration {iteration + 1}: {size} plans, cheapest {cheapest:,.0f}")
            if self.budget.spent:
                break

    def _anneal(self, iteration: int, moves: int) -> None:
        numbers = range(JOBS_PER_BATCH * iteration, JOBS_PER_BATCH * (iteration + 1))
        runs = self._run_batch(partial(self.jobs.anneal, self.front, moves), numbers)
        self.front = merge(self.front, *[run.found for run in runs])

        last_plans = np.array([run.last_plan for run in runs])
        newest_first = np.concatenate([last_plans, self.recent_plans])
        self.recent_plans = newest_first[: RECENT_BATCHES * JOBS_PER_BATCH]

    def _recombine(self, moves: int) -> None:
        newest = self.recent_plans[:JOBS_PER_BATCH]
        older = self.recent_plans[JOBS_PER_BATCH:]
        by_priority = np.concatenate([newest, self.rng.permutation(self.front.plans), older])
        work = RECOMBINATION_STEPS_PER_MOVE * moves
        plans = recombine(self.problem, by_priority, work, self.budget)
        self.front = merge(self.front, Front.from_plans(self.problem, plans))

    def _explore(self, moves: int) -> None:
        """Give each local search about as much time as an annealing run."""
        steps_per_member = _sweep(self.problem) * (self.problem.locations + self.problem.periods)
        max_members = 1 + LOCAL_SEARCH_STEPS_PER_MOVE * moves // steps_per_member
        job = partial(self.jobs.explore, self.front, max_members)
        found = self._run_batch(job, range(JOBS_PER_BATCH))
        # An explored plan ties with its unexplored copy in the old front, and the first is kept.
        self.front = merge(*found, self.front)

    def _run_batch(self, job: Callable, numbers: Iterable[int]) -> list:
        """Run the job for each number, on the threads, and return the results in that order."""
        futures = [self.pool.submit(job, number) for number in numbers]
        self.budget.supervise(futures, cancel=self.jobs.cancel)
        return [future.result() for future in futures]


def _static_plans(problem: Problem, seed: int, workers: int | None, budget: Budget) -> np.ndarray:
    """Good plans in which nothing moves, found by adding up the flows of all periods."""
    one_period = replace(problem, flows=problem.flows.sum(axis=0, keepdims=True))
    plans = search_front(one_period, STATIC_ITERATIONS, seed, workers, budget).plans
    stride = 1 + len(plans) // MAX_STATIC_STARTS
    return plans[::stride].repeat(problem.periods, axis=1)


def _sweep(problem: Problem) -> int:
    """Enough moves to try each ordered pair of departments once in each period."""
    return problem.locations**2 * problem.periods


def _moves_per_run(problem: Problem, iteration: int) -> int:
    """Annealing runs start short, to give a good front at once, and then double up to a limit."""
    first_run = min(FIRST_RUN_SWEEPS * _sweep(problem), MAX_FIRST_RUN_MOVES)
    doubled = first_run * 2 ** min(iteration, MAX_DOUBLINGS)
    # A move takes longer on a larger plan, so a larger plan can afford fewer moves.
    plan_size = problem.locations * problem.periods
    affordable = 5 * (10**9 // plan_size)
    return min(doubled, MAX_SWEEPS * _sweep(problem), MAX_MOVES, affordable)


def _is_very_large(problem: Problem) -> bool:
    """Whether even the longest annealing run is too short to start from a random plan."""
    longest_run = _moves_per_run(problem, MAX_DOUBLINGS)
    return longest_run < MIN_SWEEPS_FROM_RANDOM * _sweep(problem)


def _default_iterations(problem: Problem) -> int:
    longest_run = _moves_per_run(problem, MAX_DOUBLINGS)
    work_per_iteration = longest_run * problem.locations * problem.periods
    return int(np.clip(DEFAULT_WORK // work_per_iteration, MIN_ITERATIONS, MAX_ITERATIONS))
