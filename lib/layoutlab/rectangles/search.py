"""Rounds of runs on two cores. In each, the best fresh plans walk on, and then the best of all.

Effort is counted in moves and the runs go in step, so only a time limit can change the result.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from layoutlab.core.budget import Budget
from layoutlab.rectangles.problem import FloorProblem, Plan
from layoutlab.rectangles.runs import Cooler

SHORTEST, LONGEST = 10, 30  # moves of a fresh run: for each item squared, and for each item cubed
GROWTH = 2.5  # of the runs, from round to round
WIDTH = 4  # fresh runs that start a round
WALKS = (10, 1), (3, 0.3)  # that follow: their length against a fresh run's, and their daring
NOTABLE = 2e-4  # a smaller gain counts as fruitless
ENOUGH, PLENTY = 3000, 1e8  # moves for each item to the fourth, and in all, before it may give up
FEW = 10  # items; a smaller plant is quick to search, and gets more than its share
UNTIMED = 3e8  # moves, after which a search without a time limit ends in any case
MOST_STRAIN = 32


class Search:
    """`best` has the cheapest plan so far, at an infinite cost until one fits."""

    def __init__(
        self, plant: FloorProblem, budget: Budget, seed: int, millions: float | None = None
    ) -> None:
        """`millions` limits its moves, as a time limit would but alike on every machine."""
        self.most_moves = 1e6 * millions if millions else math.inf
        self._cooler, self._rng = Cooler(plant), np.random.default_rng(seed)
        self._items, self._strain, self._stop = len(plant.sizes) - 1, 1.0, np.ones(1, np.int64)
        self._moves = self._moves_at_gain = 0.0
        self._budget, self._generations = budget, self._rounds()
        with budget.paused():  # to compile, on the first run
            self.best = self._cooler.fresh(0, 1, 0, self._stop)._replace(cost=math.inf)

    def offer(self, centres: np.ndarray, turns: np.ndarray) -> None:
        """Take in a feasible plan from elsewhere."""
        plan = np.r_[centres, [(0, 0)]], np.r_[turns, 0].astype(np.int64)
        self._keep([self._cooler.slid(*plan, math.inf, np.ones(1, np.int64))])

    def improve(self, budget: Budget, goal: float = 0, effort: float = math.inf) -> Plan:
        """Go on until the cost is down to `goal` or stops falling, or effort or time is spent.

        `effort` is in moves for each item squared, and counts from the start of the search.
        """
        self._budget, self._stop[0] = budget, 0
        enough = min(ENOUGH * self._items**3 * max(self._items, FEW), PLENTY)
        most = min(
            effort * self._items**2, self.most_moves if self.best.cost < math.inf else math.inf
        )
        most = UNTIMED if most == budget.left == math.inf else most
        while self._moves < min(most, max(enough, 3 * self._moves_at_gain)) and not budget.spent:
            if self.best.cost < goal + 1e-10 * max(goal, 1):
                break
            next(self._generations)
            budget.report(f"improving: {self._moves / 1e6:,.0f} million moves")
        return self.best

    def _rounds(self) -> Iterator[None]:
        """Yields after each generation of runs."""
        cooler, effort = self._cooler, float(SHORTEST)
        while True:
            moves, champion = effort * self._items**2, self.best
            effort = min(effort * GROWTH, LONGEST * cooler.breadth)
            plans = self._generation([cooler.fresh] * WIDTH, moves)
            failed = np.mean([plan.cost == math.inf for plan in plans])
            self._strain = float(np.clip(self._strain * 8 ** (failed - 0.3), 1, MOST_STRAIN))
            yield
            for length, daring in WALKS if self.best.cost < math.inf else ():
                starts = (_best(plans, 2) * 2)[:2]
                walks = [
                    partial(cooler.walk, s if s.cost < math.inf else self.best, daring)
                    for s in starts
                ]
                plans = [*self._generation(walks, length * moves), champion]
                yield

    def _generation(self, runs: Sequence[Callable[..., Plan]], moves: float) -> list[Plan]:
        seeds = self._rng.integers(2**63, size=len(runs))
        with ThreadPoolExecutor(2) as pool:
            jobs = [
                pool.submit(run, moves, self._strain, seed, self._stop)
                for run, seed in zip(runs, seeds)
            ]
            self._budget.supervise(jobs, lambda: self._stop.fill(1))
        plans = [job.result() for job in jobs]
        self._moves += moves * len(plans)
        self._keep(plans)
        return plans

    def _keep(self, plans: list[Plan]) -> None:
        earlier, self.best = self.best, _best([self.best, *plans], 1)[0]
        if self.best.cost < earlier.cost * (1 - NOTABLE):
            self._moves_at_gain = self._moves


def _best(plans: list[Plan], most: int) -> list[Plan]:
    """Of plans that cost the same, only the first."""
    by_cost = {float(f"{plan.cost:.11g}"): plan for plan in reversed(plans)}
    return [by_cost[cost] for cost in sorted(by_cost)[:most]]
