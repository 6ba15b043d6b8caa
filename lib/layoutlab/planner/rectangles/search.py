"""The floor search from start to end: which runs it makes, and when it stops.

A caller describes its rectangles with `floor_problem`, makes a `Search`, may `offer` it a plan that
is already known, and calls `improve` once or several times. The search then works in rounds. A
round has three batches of runs (runs.py), and each batch is shared between two threads:

1. Four fresh runs each anneal the items from a pile (annealing.py), and then slide them to exact
   positions without overlaps (sliding.py).
2. The best two of these plans each start a long walk, which reheats and slides a plan many times.
3. The best two among those results and the best plan from before the round each start a shorter
   and more cautious walk.

Each round is longer than the last, up to a limit. If many fresh runs end infeasible, the penalty
for overlap rises. There are no walks until some plan is feasible.

The search stops when it no longer gains. If its last notable gain came after a million moves, then
it stops after three million. It always makes a least number of moves, which grows with the plant.
A goal, a limit on moves or a time limit can stop it sooner.

Effort is counted in moves, and a batch waits for all of its runs. So only a time limit can make the
same seed give another result.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import NamedTuple

import numpy as np

from layoutlab.core import validation
from layoutlab.core.budget import Budget
from layoutlab.planner.rectangles.problem import FloorProblem, Plan
from layoutlab.planner.rectangles.runs import Annealer

Run = Callable[[float, float, int, np.ndarray], Plan]  # takes moves, penalty factor, seed and stop


class Walks(NamedTuple):
    """A batch of two walks."""

    length: float  # as a multiple of a fresh run's moves
    daring: float  # scales the losses that a walk accepts


THREADS = 2
FRESH_RUNS = 4  # in a round
WALK_BATCHES = (Walks(length=10, daring=1), Walks(length=3, daring=0.3))

# A fresh run's effort is its number of moves for each item squared.
FIRST_EFFORT = 10.0
EFFORT_GROWTH = 2.5  # from round to round
MOST_EFFORT_PER_ITEM = 30

# The penalty for overlap rises if more than this share of the fresh runs ends infeasible.
TOLERATED_FAILURES = 0.3
MOST_PENALTY_FACTOR = 32

# When to stop.
NOTABLE_GAIN = 2e-4  # a smaller share of the cost is no reason to search for longer
PATIENCE = 3  # stop at this multiple of the moves that had been made at the last notable gain
LEAST_EFFORT = 3000  # moves for each item to the fourth, before the search may give up
FEW_ITEMS = 10  # a smaller plant is quick to search, and gets more than its share
PLENTY_OF_MOVES = 1e8  # after these, the search may give up on a plant of any size
UNLIMITED_MOVES = 3e8  # after these, a search without any limit ends
GOAL_NOISE = 1e-10  # a cost within this share of the goal has reached it


class Search:
    """A search for the cheapest plan of a plant, which can be stopped and taken up again.

    Args:
        plant: The problem.
        budget: It is not charged for the time that compiling takes.
        seed: The seed of the random numbers.
        millions: A limit on the moves, in millions. Unlike a time limit, it gives the same result
            on every machine. It applies once a plan is feasible.

    Attributes:
        best: The cheapest plan so far. Its cost is infinite until a plan is feasible.
        most_moves: The limit on the moves, which may be infinite.
    """

    def __init__(
        self, plant: FloorProblem, budget: Budget, seed: int, millions: float | None = None
    ) -> None:
        if millions not in (None, math.inf):
            validation.number("effort", millions)
        self.most_moves = 1e6 * millions if millions else math.inf
        self._annealer = Annealer(plant)
        self._items = len(plant.sizes) - 1
        self._rng = np.random.default_rng(seed)
        self._budget = budget
        self._penalty_factor = 1.0
        self._moves = 0.0
        self._moves_at_last_gain = 0.0
        self._batches = self._rounds()
        self._stop = np.ones(1, np.int64)  # compiled runs end when they see a 1 here
        with budget.paused():  # a run that stops at once, to compile the kernels
            pile = self._annealer.fresh_run(moves=0, penalty_factor=1, seed=0, stop=self._stop)
        self.best = pile._replace(cost=math.inf)

    def offer(self, centres: np.ndarray, turns: np.ndarray) -> None:
        """Take in a feasible plan from elsewhere, given without the floor."""
        all_centres = np.vstack([centres, (0, 0)])
        all_turns = np.append(turns, 0).astype(np.int64)
        stop_at_once = np.ones(1, np.int64)  # so the plan is priced as it stands
        plan = self._annealer.slide(all_centres, all_turns, math.inf, stop_at_once)
        self._keep_best([plan])

    def improve(self, budget: Budget, goal: float = 0, effort: float = math.inf) -> Plan:
        """Search on until the cost stops falling or a limit is reached, and return the best plan.

        Args:
            budget: The time limit.
            goal: A cost that is low enough. With infinity, any feasible plan is.
            effort: A limit in moves for each item squared, counted from the start of the search.
        """
        self._budget = budget
        self._stop[0] = 0
        move_limit = self._move_limit(effort, budget)
        while self._moves < min(move_limit, self._moves_to_give_up()) and not budget.spent:
            if self.best.cost < goal + GOAL_NOISE * max(goal, 1):
                break
            next(self._batches)
            budget.report(f"improving: {self._moves / 1e6:,.0f} million moves")
        return self.best

    def _move_limit(self, effort: float, budget: Budget) -> float:
        """The most moves that the caller allows, counted from the start of the search."""
        limit = effort * self._items**2
        if self.best.cost < math.inf:
            limit = min(limit, self.most_moves)
        if limit == math.inf and budget.left == math.inf:
            return UNLIMITED_MOVES
        return limit

    def _moves_to_give_up(self) -> float:
        """The count of moves at which the search ends, unless it makes a notable gain before."""
        for_this_size = LEAST_EFFORT * self._items**3 * max(self._items, FEW_ITEMS)
        least_moves = min(for_this_size, PLENTY_OF_MOVES)
        return max(least_moves, PATIENCE * self._moves_at_last_gain)

    def _rounds(self) -> Iterator[None]:
        """Make round after round. It yields after each batch, so that `improve` can stop there."""
        effort = FIRST_EFFORT
        most_effort = MOST_EFFORT_PER_ITEM * self._annealer.effective_items
        while True:
            moves = effort * self._items**2
            best_before_round = self.best
            plans = self._run_batch([self._annealer.fresh_run] * FRESH_RUNS, moves)
            self._adapt_penalty(plans)
            yield
            if self.best.cost < math.inf:
                for walks in WALK_BATCHES:
                    runs = self._walks_from(plans, walks.daring)
                    plans = self._run_batch(runs, walks.length * moves)
                    plans.append(best_before_round)
                    yield
            effort = min(effort * EFFORT_GROWTH, most_effort)

    def _adapt_penalty(self, fresh_plans: list[Plan]) -> None:
        """Make overlaps dearer if many plans are infeasible, and cheaper again if few are."""
        failed_share = np.mean([plan.cost == math.inf for plan in fresh_plans])
        factor = self._penalty_factor * 8 ** (failed_share - TOLERATED_FAILURES)
        self._penalty_factor = float(np.clip(factor, 1, MOST_PENALTY_FACTOR))

    def _walks_from(self, plans: list[Plan], daring: float) -> list[Run]:
        """Two walks, from the two cheapest plans. The best so far replaces an infeasible one."""
        ranked = _ranked(plans)
        runner_up = ranked[1] if len(ranked) > 1 else ranked[0]
        walks: list[Run] = []
        for plan in (ranked[0], runner_up):
            start = plan if plan.cost < math.inf else self.best
            walks.append(partial(self._annealer.walk, start, daring))
        return walks

    def _run_batch(self, runs: Sequence[Run], moves: float) -> list[Plan]:
        """Make the runs, of so many moves each, and return their plans in the same order."""
        seeds = self._rng.integers(2**63, size=len(runs))
        with ThreadPoolExecutor(THREADS) as pool:
            jobs = [
                pool.submit(run, moves, self._penalty_factor, seed, self._stop)
                for run, seed in zip(runs, seeds)
            ]
            self._budget.supervise(jobs, cancel=lambda: self._stop.fill(1))
        plans = [job.result() for job in jobs]
        self._moves += moves * len(plans)
        self._keep_best(plans)
        return plans

    def _keep_best(self, plans: list[Plan]) -> None:
        previous_cost = self.best.cost
        self.best = _ranked([self.best, *plans])[0]
        if self.best.cost < previous_cost * (1 - NOTABLE_GAIN):
            self._moves_at_last_gain = self._moves


def _ranked(plans: list[Plan]) -> list[Plan]:
    """The plans from cheap to dear. Of those whose costs agree to 11 digits, only the first."""
    by_cost: dict[float, Plan] = {}
    for plan in plans:
        rounded_cost = float(f"{plan.cost:.11g}")
        by_cost.setdefault(rounded_cost, plan)
    return [by_cost[cost] for cost in sorted(by_cost)]
