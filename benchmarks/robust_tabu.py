"""The rival for one period: Taillard's robust tabu search.

Each step makes the best swap that is not tabu. After a swap, neither department may return to the
location that it has left, for a random number of steps. A swap is tabu if it would send both back.
Two kinds of swap go before all others, tabu or not: one that gives the best layout so far, and one
that puts a department where it has not been for very long.

It keeps its table of swaps with our own solver's vector code. So the two differ little in speed,
and mostly in where they step. Each core makes one run, and the runs take turns with two rules for
the length of a tabu.

Source: Taillard, "Robust taboo search for the quadratic assignment problem" (1991).
"""

from concurrent.futures import ThreadPoolExecutor
from itertools import cycle
from typing import NamedTuple

import numpy as np
from joblib import cpu_count
from numba import njit

from layoutlab.core.budget import Budget
from layoutlab.core.jit import kernel_only
from layoutlab.core.vectors import LANES, filled, lesser, load, store, where
from layoutlab.papers.dynamic.front import evaluate, padded, random_plan
from layoutlab.papers.dynamic.problem import Problem, on_own_scale
from layoutlab.planner.dynamic.solvers.search_jobs import as_layers
from layoutlab.planner.dynamic.solvers.tabu import (
    FOR_EVER,
    NO_MOVE,
    Tables,
    WeightedSum,
    cheapest_department,
    fill_tables,
    swap,
    write_pairs,
)
from layoutlab.planner.dynamic.solvers.tabu_input import TabuProblem

ABSENCE = 5  # times the square of the number of departments: the steps that count as very long
PRECEDENCE = 2**30  # is taken off the price of a swap that goes first
MOST_STEPS = 2**30  # so that a step's number fits into 32 bits


class Tenure(NamedTuple):
    """A tenure is the number of departments times `least + spread × u ** power`, for a random u."""

    least: float
    spread: float
    power: int


TENURES = (
    Tenure(least=0.9, spread=0.2, power=1),  # the paper's
    Tenure(least=0.0, spread=8.0, power=3),  # mostly short, which is better for uniform flows
)


@kernel_only
def _note_pairs_of(tables: Tables, barred_until: np.ndarray, one: int) -> None:
    """For each swap of one department, note when the first of its two tabus ends."""
    layout = tables.plan[0]
    here = np.uint32(layout[one])
    for other in range(len(barred_until)):
        there = np.uint32(layout[other])
        tables.prices[other] = min(barred_until[np.uint32(one), there], barred_until[other, here])
    tables.prices[one] = FOR_EVER
    write_pairs(tables.tabu_until, one, tables.prices)


@kernel_only
def _rank_swaps(tables: Tables, count: int, step: int, record: int) -> None:
    """For each department, note the rank and the partner of its best swap. Lower is better."""
    long_ago = step - ABSENCE * count * count
    for start in range(0, count, LANES):
        least = filled(NO_MOVE)
        partners = filled(0)
        for row in range(start, count):
            prices = load(tables.swaps, (0, start // LANES, row, 0))
            until = load(tables.tabu_until, (start // LANES, row, 0))
            goes_first = (prices < record) | (until < long_ago)
            ranks = where(goes_first, prices - PRECEDENCE, where(until > step, NO_MOVE, prices))
            partners = where(ranks < least, row, partners)
            least = lesser(ranks, least)
        store(tables.prices, (start,), least)
        store(tables.partners, (start,), partners)


# It calls kernels of another file, so it must not be cached.
@njit(nogil=True, error_model="numpy", _nrt=False)
def run(
    goal: WeightedSum,
    tables: Tables,
    barred_until: np.ndarray,
    tenure: Tenure,
    steps: int,
    best: np.ndarray,
    rng: np.random.Generator,
    stop: np.ndarray,
) -> None:
    """Search from the present layout, and leave the best one in `best`.

    `barred_until[department, location]` is the first step at which the department may return.
    """
    count = goal.departments
    total = fill_tables(goal, tables)
    best_total = total
    for department in range(count):
        _note_pairs_of(tables, barred_until, department)

    for step in range(steps):
        if stop[0]:
            return
        _rank_swaps(tables, count, step, record=max(best_total - total, -NO_MOVE))
        one = cheapest_department(goal, tables, 0)
        if tables.prices[one] == NO_MOVE:
            continue
        other = np.int64(tables.partners[one])
        total += tables.swaps[0, one // LANES, other, one % LANES]
        for department in (one, other):
            length = count * (tenure.least + tenure.spread * rng.random() ** tenure.power)
            barred_until[department, tables.plan[0, department]] = step + 1 + int(length)
        swap(goal, tables, 0, one, other)
        _note_pairs_of(tables, barred_until, one)
        _note_pairs_of(tables, barred_until, other)
        if total < best_total:
            best_total = total
            for department in range(count):
                best[department] = tables.plan[0, department]


def robust_tabu_search(
    problem: Problem, seed: int, budget: Budget, steps: int = MOST_STEPS
) -> np.ndarray:
    """The best layout of one run on each core, as a method for `layoutlab.compare`."""
    full = padded(on_own_scale(problem))
    tabu_problem = TabuProblem(full, as_layers(full, has_chart=False))
    goal = tabu_problem.weighted_sum(np.array([1.0]), is_static=True)
    count = goal.departments
    stop = np.zeros(1, np.int64)

    def one_run(rng: np.random.Generator, tenure: Tenure, steps: int) -> np.ndarray:
        start = random_plan(full, rng)
        tables = tabu_problem.tables(goal, start)
        best = tables.plan.copy()
        # Different ages keep all long absences from coming due at one step.
        barred_until = -np.arange(count * count, dtype=np.int32).reshape(count, count)
        run(goal, tables, barred_until, tenure, steps, best[0], rng, stop)
        return tabu_problem.as_plans(best[None], like=start)[0]

    with budget.paused():
        one_run(np.random.default_rng(0), TENURES[0], steps=0)
    generators = np.random.default_rng(seed).spawn(cpu_count())
    with ThreadPoolExecutor(len(generators)) as threads:
        runs = [threads.submit(one_run, *pair, steps) for pair in zip(generators, cycle(TENURES))]
        budget.supervise(runs, cancel=lambda: stop.fill(1))
    plans = np.array([finished.result() for finished in runs])
    costs, _ = evaluate(full, plans)
    return plans[costs.argmin(), 0, : len(problem.names)]
