"""Searches for the number of cells, and the grouping, with the highest efficacy.

The search goes in rounds of simulated annealing (see annealing.py). The first round makes short
runs for every number of cells that the limits allow. Each later round makes longer runs, and only
for the numbers that have done best so far. It is a heuristic, so only an efficacy of 1 is known to
be optimal.
"""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

import numpy as np

from layoutlab.core.budget import Budget
from layoutlab.core.errors import InputError
from layoutlab.planner.cells.bare.annealing import anneal
from layoutlab.planner.cells.bare.problem import Problem

ROUNDS = 6
RUNS_PER_ROUND = 32  # after the first round
FIRST_MOVES = 100  # for each machine and each part, in a run of the first round
GROWTH = 3  # of a run's length, from one round to the next
MAX_MOVES = 10_000_000  # in one run, which then takes well under a second
# The first round tries every 16th number of cells, then every 4th, then all. So it has covered the
# whole range roughly if time runs out.
FIRST_STRIDES = (16, 4, 1)
# How many numbers of cells go on to the second round. Each round halves that, down to the minimum.
MAX_SURVIVORS = 16
MIN_SURVIVORS = 4
THREADS = 2


@dataclass(frozen=True, eq=False)
class Result:
    """A grouping of a bare matrix.

    Attributes:
        efficacy: The grouping efficacy, from 0 to 1, as an exact fraction.
        machine_cell: For each machine, its cell, counted from 0.
        part_cell: For each part, its cell.
    """

    efficacy: Fraction
    machine_cell: np.ndarray
    part_cell: np.ndarray


def solve(
    problem: Problem, budget: Budget | None = None, seed: int = 0, method: str = "auto"
) -> Result:
    """Group a bare matrix into cells with a high grouping efficacy, by simulated annealing.

    Args:
        problem: The matrix, and the limits on the cells.
        budget: The time limit. Without one, the search ends after a fixed number of runs.
        seed: The seed of the random numbers.
        method: Only "auto" applies to a bare matrix.

    Returns:
        The best grouping found, with its `efficacy`, `machine_cell` and `part_cell`. If several
        are equally good, it is the one with the fewest cells.

    Raises:
        InputError: The method is not "auto", or the limits on the cells conflict.
    """
    if method != "auto":
        raise InputError(f"the method {method!r} is for the full model, not for a bare matrix")
    budget = budget or Budget()
    rng = np.random.default_rng(seed)
    allowed = problem.counts
    if not allowed:
        size = f"{len(problem.machines)} machines and {len(problem.parts)} parts"
        raise InputError(f"cells, min_machines, max_machines, min_parts: they conflict for {size}")
    # A run of one move compiles the kernel, and makes sure that there is an answer.
    with budget.paused():
        best_by_count = {allowed[0]: _run(problem, allowed[0], 1, rng)}

    def run_if_time_is_left(moves: int, count: int, run_rng: np.random.Generator) -> Result | None:
        if budget.spent:
            return None
        return _run(problem, count, min(moves, MAX_MOVES), run_rng)

    counts_to_run = [count for stride in FIRST_STRIDES for count in allowed[::stride]]
    moves = FIRST_MOVES * (len(problem.machines) + len(problem.parts))
    survivors = MAX_SURVIVORS
    with ThreadPoolExecutor(THREADS) as pool:
        for _ in range(ROUNDS):
            run_rngs = rng.spawn(len(counts_to_run))
            results = pool.map(partial(run_if_time_is_left, moves), counts_to_run, run_rngs)
            for count, found in zip(counts_to_run, results):
                if found is None:
                    continue
                if count not in best_by_count or found.efficacy > best_by_count[count].efficacy:
                    best_by_count[count] = found

            ranked = _ranked_counts(best_by_count)
            best = best_by_count[ranked[0]]
            if best.efficacy == 1:
                break
            budget.found(best)
            budget.report(f"efficacy {float(best.efficacy):.4f}")

            # np.resize repeats the survivors until the round is full.
            counts_to_run = np.resize(ranked[:survivors], RUNS_PER_ROUND).tolist()
            survivors = max(MIN_SURVIVORS, survivors // 2)
            moves *= GROWTH
    return best


def _ranked_counts(best_by_count: dict[int, Result]) -> list[int]:
    """The numbers of cells, with the highest efficacy first. In a tie, fewer cells come first."""
    return sorted(best_by_count, key=lambda count: (-best_by_count[count].efficacy, count))


def _run(problem: Problem, cell_count: int, moves: int, rng: np.random.Generator) -> Result:
    """One run of the annealing, with its exact efficacy."""
    machine_cell, part_cell = anneal(problem, cell_count, moves, rng)
    is_inside = machine_cell[problem.machine] == part_cell[problem.part]
    inside = int(is_inside.sum())
    area = int(np.bincount(machine_cell) @ np.bincount(part_cell))
    voids = area - inside
    efficacy = Fraction(inside, len(problem.machine) + voids)
    return Result(efficacy, machine_cell, part_cell)
