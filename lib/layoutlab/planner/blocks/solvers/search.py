"""Decides which runs to make, spreads them over the cores, and keeps what they find.

Runs grow longer as the search goes on, so there is an early answer and a good late one. Some runs
start afresh, and each of those founds a **family**. The others continue from the best layout of a
good family. A family keeps only its best layout, so that one lucky start does not crowd out all
others.

Several runs are under way at a time. A run is planned when the run `LAG` places before it has
ended, and it knows only the results up to that one. So the answer depends neither on the number
of cores nor on which run ends first.
"""

import math
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from itertools import cycle
from typing import NamedTuple

import numpy as np
from joblib import cpu_count

from layoutlab.core.budget import Budget
from layoutlab.planner.blocks.solvers import runs
from layoutlab.planner.blocks.solvers.rows import pack_in_rows
from layoutlab.planner.blocks.solvers.runs import BlockRun, FoundLayout
from layoutlab.planner.blocks.solvers.scaling import (
    PRECISION,
    ScaledProblem,
    objective,
    spare_share,
)

LAG = 4
GROWTH = 16  # a run is as long as all earlier ones together, divided by this
SHORT_RUNS = 40  # for each candidate that is wanted

# Lengths in moves, for n departments.
SHORTEST_RUN = 600  # times n²
LONGEST_SLICING = 100  # times n³. Many short runs find rare trees as often as a few long ones.
LONGEST_HOPPING = 1000  # times n³
LEAST_SEARCH = 2000  # times n⁴
MOST_WITHOUT_GAIN = 400_000_000

RunKind = Callable[..., FoundLayout]
AFRESH = (runs.slice_afresh, runs.hop_afresh, runs.exchange_afresh)
HOPPING = (runs.hop_afresh, runs.hop_again)

# The order of the runs, which repeats.
ON_TIGHT_FLOOR = 3 * (runs.slice_afresh, runs.slice_afresh, runs.slice_again) + (runs.hop_again,)
ON_ROOMY_FLOOR = (runs.slice_afresh,) + 4 * (runs.hop_afresh, runs.hop_afresh, runs.hop_again)


class Planned(NamedTuple):
    """A run that is yet to be made, and the family that its layout will belong to."""

    make: Callable[[BlockRun], FoundLayout]
    moves: int
    family: int


class BlockSearch:
    """One search, with everything that it has found.

    Args:
        problem: The scaled problem.
        seed: The seed of the random numbers.
        workers: The number of threads. By default, as many as help.

    Attributes:
        feasible: Every feasible layout that was found, in the order of the runs.
        nearest: The slicing layout that came nearest to being feasible.
        moves: The length of all runs that have ended.
        on_gain: Is called with each scaled layout that is better than all before it.
    """

    def __init__(self, problem: ScaledProblem, seed: int, workers: int | None = None) -> None:
        self.problem = problem
        self.feasible: list[FoundLayout] = []
        self.nearest: FoundLayout | None = None
        self.moves = 0
        self.on_gain: Callable[[np.ndarray], object] = lambda boxes: None
        self._rng = np.random.default_rng(seed)
        self._workers = min(workers or cpu_count(), LAG)
        self._best_of_family: dict[int, FoundLayout] = {}
        self._run_count = 0
        self._best_value = math.inf
        self._moves_at_last_gain = 0
        if (in_rows := pack_in_rows(problem)) is not None:
            self._offer(FoundLayout(objective(problem, in_rows), in_rows), family=0)

    def _offer(self, found: FoundLayout, family: int) -> None:
        """Keep a layout if it is feasible, or if it is the nearest to feasible so far."""
        if found.violation < (self.nearest.violation if self.nearest else math.inf):
            self.nearest = found
        if found.value == math.inf:
            return
        self.feasible.append(found)
        if family not in self._best_of_family or found.value < self._best_of_family[family].value:
            self._best_of_family[family] = found
        if found.value < self._best_value - 100 * PRECISION:
            self._moves_at_last_gain = self.moves
            self.on_gain(found.boxes)
        self._best_value = min(found.value, self._best_value)

    def improve(
        self, budget: Budget, method: str, effort: float | None = None, goal: float = -math.inf
    ) -> None:
        """Search until the effort or the time is spent, or the objective is down to the goal.

        Without an effort, the search ends when it has gone long without a gain.
        """
        self._make(self._main_runs(method, effort), budget, goal)

    def add_variety(self, budget: Budget, method: str, wanted: int) -> None:
        """Make many short runs. They end in many different layouts, where long runs agree."""
        run_count = SHORT_RUNS * wanted
        if spare_share(self.problem) < runs.NO_ROOM and not self.problem.is_fixed.any():
            run_count *= 4  # they need no linear programme, so they are much quicker
        self._make(self._short_runs(method, run_count), budget)

    def _main_runs(self, method: str, effort: float | None) -> Iterator[Planned]:
        count = len(self.problem.areas)
        planned_moves = 0
        for kind in cycle(self._kinds_of_run(method)):
            if effort is None:
                least = min(LEAST_SEARCH * count**4, MOST_WITHOUT_GAIN)
                patience = min(self._moves_at_last_gain, MOST_WITHOUT_GAIN)
                left = max(least, self._moves_at_last_gain + patience) - planned_moves
            else:
                left = int(effort * 1e6) - planned_moves
            if left <= 0:
                return
            moves = max(planned_moves // GROWTH, SHORTEST_RUN * min(count, 20) ** 2)
            longest = LONGEST_HOPPING if kind in HOPPING else LONGEST_SLICING
            moves = min(moves, longest * count**3, left)
            planned_moves += moves
            yield self._plan(kind, moves)

    def _kinds_of_run(self, method: str) -> tuple[RunKind, ...]:
        if method == "exchange":
            return (runs.exchange_afresh,)
        problem = self.problem
        suits_slicing = problem.has_rewards or spare_share(problem) < runs.TIGHT
        if suits_slicing and not problem.is_fixed.any():
            return ON_TIGHT_FLOOR
        return ON_ROOMY_FLOOR

    def _short_runs(self, method: str, run_count: int) -> Iterator[Planned]:
        count = len(self.problem.areas)
        kind = runs.hop_afresh if self.problem.is_fixed.any() else runs.slice_afresh
        lengths = self._rng.permutation(np.geomspace(count**2 / 4, count**3, run_count))
        for moves in lengths.astype(int).tolist():
            yield self._plan(runs.exchange_afresh if method == "exchange" else kind, moves)

    def _plan(self, kind: RunKind, moves: int) -> Planned:
        """A run of this kind. If it continues, half the time it takes the best family."""
        self._run_count += 1
        if kind in AFRESH:
            return Planned(kind, moves, family=self._run_count)
        families = sorted(self._best_of_family, key=lambda key: self._best_of_family[key].value)
        if kind is runs.slice_again:
            families = [key for key in families if self._best_of_family[key].tree]
        if not families:
            return Planned(runs.hop_afresh, moves, family=self._run_count)
        family = families[min(self._rng.geometric(0.5), len(families)) - 1]
        return Planned(partial(kind, parent=self._best_of_family[family]), moves, family)

    def _make(self, plans: Iterable[Planned], budget: Budget, goal: float = -math.inf) -> None:
        """Make the runs on several threads, and take in their results in the order of the plans."""
        stop = np.zeros(1, bool)
        under_way: deque[tuple[Planned, Future[FoundLayout]]] = deque()

        def take_oldest() -> None:
            plan, future = under_way.popleft()
            budget.supervise([future], cancel=lambda: stop.fill(True))
            self.moves += plan.moves
            self._offer(future.result(), plan.family)
            budget.report(self._status())

        with ThreadPoolExecutor(self._workers) as threads:
            try:
                for plan in plans:
                    run = BlockRun(self.problem, plan.moves, self._rng.spawn(1)[0], budget, stop)
                    under_way.append((plan, threads.submit(plan.make, run)))
                    if len(under_way) == LAG:
                        take_oldest()
                    if budget.spent or self._best_value <= goal:
                        stop.fill(True)
                        break
                while under_way:
                    take_oldest()
            finally:
                stop.fill(True)

    def _status(self) -> str:
        if not self.feasible:
            return "no feasible layout yet"
        what = "objective" if self.problem.has_rewards else "cost"
        return f"best {what} so far {self._best_value * self.problem.cost_unit:,.6g}"
