"""Finds the floor for one goal.

A **run** anneals an arrangement, compacts it, and then measures the result along the real routes.
The first runs start from scratch, and each founds a **family**. Each later run reheats the best
floor of a good family. A family keeps only its best floor, so that one lucky start does not crowd
out all others. Annealing only estimates the distances, and the real routes decide what is best.

Runs are made in batches on two threads. A batch knows only the batches before it, so the answer
does not depend on the speed of the machine.
"""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations
from typing import NamedTuple

import numpy as np

from layoutlab.core.budget import Budget
from layoutlab.planner.plant.problem import SAME_PLACE, Problem
from layoutlab.planner.plant.solvers.annealing import Hall, HallState, Heat, anneal
from layoutlab.planner.plant.solvers.compaction import compact
from layoutlab.planner.plant.solvers.geometry import (
    centre_distances,
    centres_of,
    gaps_between,
    has_moved,
    outline_of,
)
from layoutlab.planner.plant.solvers.goals import Goal, as_hall, footloose
from layoutlab.planner.plant.solvers.routes import yearly_travel

THREADS = 2
BATCH = 4  # runs
FRESH_SHARE = 0.4  # of the moves
FRESH_MOVES = 1000  # of one run from scratch, times the square of the number of movable machines
REHEATED_SHARE = 0.15  # a later run has this share of those moves
LEAST_FRESH_RUNS = 8
LEAST_CHARGE_SHARE = 0.4  # a run sees a random share of the charges for moving, from this up
NEAR_TIE = 0.02  # of the best value

# Temperatures are in typical sides of a machine, times the mean machine's pull.
HOTTEST = 0.5
REHEATED = (0.03, 0.15)  # a later run starts at a random temperature in this range
COLDEST = 0.005
FRESH_PRICES = (0.3, 3.0)  # the first and the last price of overlap
REHEATED_PRICES = (0.5, 3.0)


class MeasuredFloor(NamedTuple):
    """A feasible layout, the goal's value for it in money a year, and its family's number."""

    value: float
    layout: np.ndarray
    family: int


class GoalSearch:
    """The search for one goal's floor.

    Args:
        problem: The plant.
        goal: What to minimise.
        rng: The random numbers.
        is_footloose: Whether annealing sees only a small part of any high price of a move. The
            floors that it finds are still compared at the full prices.
    """

    def __init__(
        self, problem: Problem, goal: Goal, rng: np.random.Generator, is_footloose: bool = False
    ) -> None:
        self._problem = problem
        self._goal = goal
        self._hall = as_hall(problem, footloose(problem, goal) if is_footloose else goal)
        self._rng = rng
        self._stop = np.zeros(1, bool)
        self._families: list[MeasuredFloor] = []  # the best trial of each, with the very best first
        self._all_trials: list[MeasuredFloor] = []
        self._price_factor = 1.0

    def compile(self) -> None:
        """Call the kernel with its flag for stopping set, so that numba compiles or loads it."""
        state = self._arrangement(self._problem.today)
        anneal(self._hall, state, Heat(1, 1.0, 1.0, 1.0, 1.0), self._rng, np.ones(1, bool))

    def find(self, moves: float, budget: Budget) -> np.ndarray | None:
        """The best layout that about so many moves find, or None if they find no feasible one."""
        fresh_moves = min(
            FRESH_MOVES * len(self._hall.movable) ** 2, FRESH_SHARE * moves / LEAST_FRESH_RUNS
        )
        made = 0.0
        with ThreadPoolExecutor(THREADS) as threads:
            while made < moves and not budget.spent:
                is_fresh = made < FRESH_SHARE * moves or not self._families
                length = int(fresh_moves * (1 if is_fresh else REHEATED_SHARE)) + 1
                parents = [None if is_fresh else self._parent(made / moves) for _ in range(BATCH)]
                jobs = [
                    threads.submit(self._run, parent, length, rng)
                    for parent, rng in zip(parents, self._rng.spawn(BATCH))
                ]
                budget.supervise(jobs, cancel=lambda: self._stop.fill(True))
                self._keep([job.result() for job in jobs], is_fresh)
                made += BATCH * length
                budget.report(f"{self._goal.name}: {min(made / moves, 1):.0%} of the search")
        if not self._families:
            return None
        return self._without_needless_moves(self._winner(), budget)

    def _winner(self) -> MeasuredFloor:
        """Of the trials that are about as good as the best, the one that is cheapest to run.

        Its saving goes on after the moves are paid for. Without this rule, the seed would decide
        between floors that differ much in their handling cost.
        """
        limit = (1 + NEAR_TIE) * self._families[0].value
        near = [trial for trial in self._all_trials if trial.value <= limit]
        return min(near, key=lambda trial: _rounded(trial.value - self._charges(trial.layout)))

    def _charges(self, layout: np.ndarray) -> float:
        return self._goal.charges[has_moved(self._problem, layout)].sum()

    def _parent(self, progress: float) -> MeasuredFloor:
        """The best trial of a good family. The choice narrows as the search goes on."""
        rank = self._rng.geometric(max(progress**3, 0.1))
        return self._families[min(rank, len(self._families)) - 1]

    def _keep(self, trials: Sequence[MeasuredFloor | None], are_fresh: bool) -> None:
        feasible = [trial for trial in trials if trial]
        self._all_trials += feasible
        best_first = sorted([*self._families, *feasible], key=lambda trial: _rounded(trial.value))
        best_of_family: dict[int, MeasuredFloor] = {}
        for trial in best_first:
            best_of_family.setdefault(trial.family, trial)
        self._families = list(best_of_family.values())
        if are_fresh and len(feasible) < len(trials) / 2:
            self._price_factor = min(1.5 * self._price_factor, 30)

    def _run(
        self, parent: MeasuredFloor | None, moves: int, rng: np.random.Generator
    ) -> MeasuredFloor | None:
        if self._stop[0]:
            return None
        # Real routes are longer than the estimate, so a move often saves more than annealing sees.
        discount = rng.uniform(LEAST_CHARGE_SHARE, 1)
        hall = self._hall._replace(charges=discount * self._hall.charges)
        if parent is None:
            state = self._arrangement(self._scattered(rng))
            hottest = HOTTEST
            prices = FRESH_PRICES
        else:
            state = self._arrangement(parent.layout)
            hottest = rng.uniform(*REHEATED)
            prices = REHEATED_PRICES
        first_price, last_price = np.multiply(prices, self._price_factor)
        heat = Heat(moves, hottest * hall.reach, COLDEST * hall.reach, first_price, last_price)
        anneal(hall, state, heat, rng, self._stop)
        boxes = compact(hall, state)
        family = parent.family if parent else int(rng.integers(2**62))
        return None if boxes is None else self._measured(self._layout(boxes, state), family)

    def _scattered(self, rng: np.random.Generator) -> np.ndarray:
        """Today's layout, with a random place for each new machine."""
        layout = self._problem.today
        is_new = np.isnan(self._hall.homes[: len(layout), 0])
        is_too_long = (layout[:, 2:] > self._hall.floor).any(axis=1)
        must_turn = is_new & is_too_long
        layout[must_turn, 2:] = np.fliplr(layout[must_turn, 2:])
        room = self._hall.floor - layout[is_new, 2:]
        layout[is_new, :2] = room * rng.random(room.shape)
        return layout

    def _arrangement(self, layout: np.ndarray) -> HallState:
        hall = self._hall
        boxes = hall.homes.copy()
        boxes[: len(layout)] = np.hstack([centres_of(layout), layout[:, 2:] / 2])
        at_home = (np.abs(boxes - hall.homes) <= SAME_PLACE).all(axis=1)
        return HallState(boxes, at_home, outlines=np.zeros((hall.cell_of.max() + 1, 4)))

    def _layout(self, boxes: np.ndarray, state: HallState) -> np.ndarray:
        count = len(self._problem.machines)
        layout = np.hstack([boxes[:count, :2] - boxes[:count, 2:], 2 * boxes[:count, 2:]])
        layout[:, :2] = layout[:, :2].round(8) + 0  # adding 0 turns -0.0 into 0.0
        return np.where(state.at_home[:count, None], self._problem.today, layout)

    def _measured(self, layout: np.ndarray, family: int) -> MeasuredFloor | None:
        """The layout with its value, or None if it breaks a constraint."""
        problem = self._problem
        goal = self._goal
        if not _is_feasible(self._hall, self._arrangement(layout), layout):
            return None
        handling = problem.cost_per_metre * yearly_travel(problem, layout)
        other_pulls = (goal.other_pulls * centre_distances(layout)).sum() / 2
        value = goal.handling_share * handling + other_pulls + self._charges(layout)
        return MeasuredFloor(value, layout, family) if value < np.inf else None

    def _without_needless_moves(self, best: MeasuredFloor, budget: Budget) -> np.ndarray:
        """Send each machine home whose place is still free, if its move does not pay."""
        is_improving = True
        while is_improving and not budget.spent:
            is_improving = False
            for machine in np.flatnonzero(has_moved(self._problem, best.layout)):
                if budget.spent:
                    break
                layout = best.layout.copy()
                layout[machine] = self._problem.today[machine]
                trial = self._measured(layout, best.family)
                if trial and trial.value <= best.value:
                    best = trial
                    is_improving = True
        return best.layout


def _rounded(value: float) -> float:
    """A value to sort by. Ties then go by the order of the runs, and not by a sum's last bits."""
    return float(f"{value:.9g}")


def _is_feasible(hall: Hall, state: HallState, layout: np.ndarray) -> bool:
    """Whether the layout keeps within the walls, keeps all gaps, and keeps its cells apart."""
    items = np.hstack([state.boxes[:, :2] - state.boxes[:, 2:], 2 * state.boxes[:, 2:]])
    both_at_home = np.outer(state.at_home[: len(layout)], state.at_home)
    least_gaps = np.where(both_at_home, hall.home_gaps, hall.gaps)
    outlines = [outline_of(layout[hall.cell_of == cell]) for cell in range(len(state.outlines))]
    rooms = [
        gaps_between(layout, items) - least_gaps,
        layout[:, :2],
        hall.floor - layout[:, :2] - layout[:, 2:],
        *(gaps_between(one[None], other[None]) for one, other in combinations(outlines, 2)),
    ]
    return all((room >= -SAME_PLACE / 2).all() for room in rooms)
