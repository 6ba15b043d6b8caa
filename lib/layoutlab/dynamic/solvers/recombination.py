"""New plans from old layouts: the search's plans, cut into periods and put together anew."""

import numpy as np

from layoutlab.core.budget import Budget
from layoutlab.dynamic.front import PLAN, pair_sums
from layoutlab.dynamic.problem import Problem
from layoutlab.dynamic.solvers.dynamic_programme import best_plans, shift_pairwise

MAX_LEVELS = 400  # finer differences in closeness are rounded here, never in a result
MAX_POOL = 1500


def symmetries(problem: Problem) -> np.ndarray:
    """The flips and turns of the floor. Separate runs find the same layout in different ones."""
    if problem.grid is None:
        return np.arange(problem.locations, dtype=PLAN)[None]
    cells = np.arange(problem.locations, dtype=PLAN).reshape(problem.grid)
    images = [cells, cells[::-1], cells[:, ::-1], cells[::-1, ::-1]]
    if cells.shape[0] == cells.shape[1]:
        images += [image.T for image in images]
    pinned = [location for _, location in problem.fixed]
    flat = np.unique([image.ravel() for image in images], axis=0)
    return flat[(flat[:, pinned] == pinned).all(axis=1)]


def _distinct(layouts: np.ndarray) -> np.ndarray:
    """Without repeats, in the order given."""
    layouts = np.ascontiguousarray(layouts)
    keys = layouts.view(f"V{layouts.shape[1] * layouts.itemsize}").ravel()
    return layouts[np.sort(np.unique(keys, return_index=True)[1])]


def recombine(problem: Problem, plans: np.ndarray, work: float, budget: Budget) -> np.ndarray:
    """The efficient plans over the layouts of `plans`, in about `work` elementary steps.

    Earlier plans have priority when a period's pool cannot hold every layout.
    """
    periods, count = problem.periods, problem.locations
    sample = pair_sums(_distinct(plans[:50].reshape(-1, count)), problem.chart, problem.adjacency)
    levels = min(MAX_LEVELS, np.ptp(sample) * periods)
    size = int(np.clip(np.sqrt(work / periods / (levels + 3 * count)), 20, MAX_POOL))
    images, pools = symmetries(problem), []
    for period in range(periods):
        own = _distinct(plans[:, period])[: size // 2]
        near = _distinct(plans[:size, max(period - 1, 0) : period + 2].reshape(-1, count))
        mirrored = images[:, near[:size]].transpose(1, 0, 2).reshape(-1, count)
        pools.append(_distinct(np.concatenate([own, mirrored]))[:size])

    scores = [pair_sums(pool, problem.chart, problem.adjacency) for pool in pools]
    step = sum(np.ptp(score) for score in scores) / MAX_LEVELS
    if step <= 1 and all(np.array_equal(score, score.round()) for score in scores):
        step = 1
    whole = [np.rint((score - score.min()) / (step or 1)).astype(np.int64) for score in scores]

    def shift(period: int, table: np.ndarray) -> np.ndarray:
        return shift_pairwise(table, pools[period - 1], pools[period], problem.shift_costs)

    found = best_plans(problem, pools, whole, shift, budget)
    return plans[:0] if found is None else found
