"""The search for problems that are too large to solve exactly.

It keeps a front of the best plans so far. Each iteration improves that front in three steps:

1. Several batches of tabu searches, each for a weighted sum of cost and closeness. Each end of the
   front has a population, and a batch is one generation of it. If cost is the only objective, all
   searches serve that end.
2. Recombination: dynamic programming builds new plans from the layouts of the plans found.
3. A batch of Pareto local searches, which try every move from plans of the front.

A batch always has the same number of jobs, each tabu search has its own random numbers, and
results are merged in the order of the jobs. So the number of threads changes only the speed.

Plans are arrays [period, department] of locations. For memetic and local search with several
objectives, see Talbi, "Metaheuristics: From Design to Implementation" (2009).
"""

import itertools
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
from joblib import cpu_count

from layoutlab.core.budget import Budget
from layoutlab.papers.dynamic.front import Result, as_front, random_plan
from layoutlab.papers.dynamic.problem import Problem
from layoutlab.planner.dynamic.solvers.archive import Front, max_points, merge
from layoutlab.planner.dynamic.solvers.local_search import COST, PENALTY
from layoutlab.planner.dynamic.solvers.pace import Pace
from layoutlab.planner.dynamic.solvers.population import Population
from layoutlab.planner.dynamic.solvers.recombination import recombine
from layoutlab.planner.dynamic.solvers.search_jobs import JOBS_PER_BATCH, Jobs

# With a chart, the first jobs of each batch aim at these ends, and the others between the ends.
ENDS_IN_BATCH = (COST, COST, PENALTY)

# Work is counted in elementary steps. A step of the tabu search takes one for each pair of
# locations in each period, and this many besides.
WORK_PER_STEP = 1000
MOST_BATCHES = 16  # of an iteration
PAIRS_PER_BATCH = 25  # a small problem gets fewer: one for so many pairs, and at least two
MOST_WORK = 10**10  # an iteration makes no further batch after so much
RECOMBINATION_SHARE = 0.5  # of the tabu searches' work
LOCAL_SEARCH_SHARE = 0.3
RECENT_PLANS = 96  # recombination also uses the best plans of so many tabu searches

# The default number of iterations is smaller if the first batch takes much work.
DEFAULT_WORK = 10**10
MIN_ITERATIONS = 8
MAX_ITERATIONS = 30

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
    jobs = Jobs(problem, seed)
    if iterations is None and np.isinf(budget.seconds):
        iterations = _default_iterations(problem, jobs.pace)
    start = random_plan(jobs.problem, rng)

    finishing_seconds = 0.0  # without a chart, the front is a single plan
    if problem.chart is not None:
        finishing_seconds = FINISHING_SECONDS * jobs.problem.flows.size * max_points(start)
    search_seconds = max(budget.left - finishing_seconds, budget.left / 3)

    threads = min(workers or cpu_count(), JOBS_PER_BATCH)
    with ThreadPoolExecutor(threads) as pool:
        search = _Search(jobs, start, rng, pool, budget.part(1, search_seconds))
        search.run(iterations, on_gain=budget.found)
    return as_front(jobs.problem, search.front.plans, exact=False, method="search")


class _Search:
    """A search in progress: its front, its populations, and the three steps that improve them."""

    def __init__(
        self,
        jobs: Jobs,
        start: np.ndarray,
        rng: np.random.Generator,
        pool: ThreadPoolExecutor,
        budget: Budget,
    ) -> None:
        self.jobs = jobs
        self.problem = jobs.problem
        self.rng = rng
        self.pool = pool
        self.budget = budget
        self.front = Front.from_plans(self.problem, start[None])
        self.populations = [Population() for _ in jobs.ends]
        self.recent_plans = self.front.plans[:0]  # the best of each tabu search, the newest first
        self.batches = 0

    def run(self, iterations: int | None, on_gain: Callable[[np.ndarray], object]) -> None:
        """Iterate so many times, or without a number until the budget is spent."""
        numbers = itertools.count() if iterations is None else range(iterations)
        most_batches = min(max(_pairs(self.problem) // PAIRS_PER_BATCH, 2), MOST_BATCHES)
        for iteration in numbers:
            # The first iterations are short, to give a good front at once.
            work = self._tabu_batches(count=min(1 + iteration, most_batches))
            cheapest_of_tabu = self.front.points[0, COST]
            if self.problem.periods > 1 and not self.budget.spent:
                self._recombine(RECOMBINATION_SHARE * work)
            self._explore(LOCAL_SEARCH_SHARE * work)
            if self.front.points[0, COST] < cheapest_of_tabu:
                self._offer(COST, self.front.points[:1], self.front.plans[:1])

            on_gain(self.front.plans)
            size = len(self.front.plans)
            cheapest = self.front.points[0, COST]
            self.budget.report(f"iteration {iteration + 1}: {size} plans, cheapest {cheapest:,.0f}")
            if self.budget.spent:
                break

    def _tabu_batches(self, count: int) -> int:
        """Make at most so many batches, and return their work, or MOST_WORK if that is less.

        One batch of a vast problem can be several times as much. The other steps do not grow along.
        """
        work = 0
        for _ in range(count):
            steps = self.jobs.pace.steps(self.problem, self.batches)
            self._tabu_batch(steps)
            self.batches += 1
            work += _work_of_batch(self.problem, steps)
            if work >= MOST_WORK or self.budget.spent:
                break
        return min(work, MOST_WORK)

    def _tabu_batch(self, steps: int) -> None:
        ends = ENDS_IN_BATCH if len(self.populations) > 1 else JOBS_PER_BATCH * (COST,)
        at_ends = [partial(self.jobs.at_end, end, self.populations[end]) for end in ends]
        between_ends = partial(self.jobs.between_ends, self.front, self.recent_plans)
        kinds = at_ends + (JOBS_PER_BATCH - len(ends)) * [between_ends]
        numbered = zip(self._job_numbers(), kinds)
        results = self._run_batch([partial(kind, steps, number) for number, kind in numbered])
        self.front = merge(self.front, *results)

        best_points = np.array([result.points[0] for result in results])
        best_plans = np.array([result.plans[0] for result in results])
        self.recent_plans = np.concatenate([best_plans, self.recent_plans])[:RECENT_PLANS]
        for end in range(len(self.populations)):
            own = np.flatnonzero(np.equal(ends, end))
            self._offer(end, best_points[own], best_plans[own])

    def _offer(self, end: int, points: np.ndarray, plans: np.ndarray) -> None:
        """Offer some plans to the population of one end."""
        population = self.populations[end]
        self.populations[end] = population.with_children(points[:, end], plans, self.jobs.breeder)

    def _recombine(self, work: float) -> None:
        newest = self.recent_plans[:JOBS_PER_BATCH]
        older = self.recent_plans[JOBS_PER_BATCH:]
        by_priority = np.concatenate([newest, self.rng.permutation(self.front.plans), older])
        plans = recombine(self.problem, by_priority, work, self.rng, self.budget)
        self.front = merge(self.front, Front.from_plans(self.problem, plans))

    def _explore(self, work: float) -> None:
        work_per_member = _pairs(self.problem) * (self.problem.locations + self.problem.periods)
        max_members = 1 + int(work / JOBS_PER_BATCH / work_per_member)
        explore = partial(self.jobs.explore, self.front, max_members)
        found = self._run_batch([partial(explore, number) for number in self._job_numbers()])
        # An explored plan ties with its unexplored copy in the old front, and the first is kept.
        self.front = merge(*found, self.front)

    def _job_numbers(self) -> range:
        return range(JOBS_PER_BATCH * self.batches, JOBS_PER_BATCH * (self.batches + 1))

    def _run_batch(self, jobs: Sequence[Callable[[], Front]]) -> list[Front]:
        """Run the jobs on the threads, and return their results in the same order."""
        futures = [self.pool.submit(job) for job in jobs]
        self.budget.supervise(futures, cancel=self.jobs.cancel)
        return [future.result() for future in futures]


def _pairs(problem: Problem) -> int:
    """The ordered pairs of locations, over all periods."""
    return problem.locations**2 * problem.periods


def _work_of_batch(problem: Problem, steps: int) -> int:
    return JOBS_PER_BATCH * steps * (_pairs(problem) + WORK_PER_STEP)


def _default_iterations(problem: Problem, pace: Pace) -> int:
    first_work = _work_of_batch(problem, pace.steps(problem, batch=0))
    return int(np.clip(DEFAULT_WORK // first_work, MIN_ITERATIONS, MAX_ITERATIONS))
