"""New plans from the layouts of old ones.

One plan may be good in the early periods, and another in the late ones. So the plans that the
search has found are cut into their layouts, and each period gets a pool of those layouts and of
their mirror images. `dynamic_programme.py` then finds the best ways to pick one from each pool.

A layout is an array [department] of locations, and all problems here are padded.
"""

import numpy as np

from layoutlab.core.budget import Budget
from layoutlab.papers.dynamic.front import PLAN, movable, pair_sums
from layoutlab.papers.dynamic.problem import Problem
from layoutlab.planner.dynamic.solvers.dynamic_programme import best_plans, shift_pairwise

MAX_LEVELS = 400  # finer differences in closeness are rounded here, but never in a result
MIN_POOL = 20
MAX_POOL = 1500
SAMPLED_PLANS = 50  # this many plans are used to estimate the number of levels


def recombine(
    problem: Problem, plans: np.ndarray, work: float, rng: np.random.Generator, budget: Budget
) -> np.ndarray:
    """The non-dominated plans that can be made of the layouts of `plans`.

    It takes about `work` elementary steps. If a pool cannot hold every layout, earlier plans have
    priority. If the budget ends first, the result is empty.
    """
    size = _pool_size(problem, plans, work)
    symmetries = symmetries_of(problem)
    pools = [_pool(plans, period, symmetries, size) for period in range(problem.periods)]
    pools = [_filled_up(problem, pool, size, rng) for pool in pools]

    def shift(period: int, table: np.ndarray) -> np.ndarray:
        return shift_pairwise(table, pools[period - 1], pools[period], problem.shift_costs)

    found = best_plans(problem, pools, _whole_scores(problem, pools), shift, budget)
    if found is None:
        return plans[:0]
    return found


def _pool_size(problem: Problem, plans: np.ndarray, work: float) -> int:
    """The largest pool that the work allows. Each period compares all pairs of layouts."""
    layouts = _distinct(plans[:SAMPLED_PLANS].reshape(-1, problem.locations))
    scores = pair_sums(layouts, problem.chart, problem.adjacency)
    levels = min(MAX_LEVELS, np.ptp(scores) * problem.periods)
    work_per_pair = levels + 3 * problem.locations
    pairs = work / problem.periods / work_per_pair
    return int(np.clip(np.sqrt(pairs), MIN_POOL, MAX_POOL))


def symmetries_of(problem: Problem) -> np.ndarray:
    """The flips and turns of the floor that move no fixed department, as [symmetry, location].

    Separate runs often find mirror images of one layout. They only fit together once one is turned.
    """
    locations = np.arange(problem.locations, dtype=PLAN)
    if problem.grid is None:
        return locations[None]
    rows, columns = problem.grid
    floor = locations.reshape(rows, columns)
    images = [floor, np.flipud(floor), np.fliplr(floor), np.flip(floor)]
    if rows == columns:
        images += [image.T for image in images]
    symmetries = np.unique([image.ravel() for image in images], axis=0)

    fixed_locations = [location for _, location in problem.fixed]
    keeps_fixed = (symmetries[:, fixed_locations] == fixed_locations).all(axis=1)
    return symmetries[keeps_fixed]


def _pool(plans: np.ndarray, period: int, symmetries: np.ndarray, size: int) -> np.ndarray:
    """The layouts to choose from in one period.

    Up to half are the plans' own layouts for that period. The rest are layouts for that period and
    the two next to it, under every symmetry.
    """
    locations = plans.shape[2]
    own = _distinct(plans[:, period])[: size // 2]

    nearby_periods = slice(max(period - 1, 0), period + 2)
    nearby = _distinct(plans[:size, nearby_periods].reshape(-1, locations))[:size]
    images = symmetries[:, nearby]  # [symmetry, layout, department]
    images_by_layout = images.transpose(1, 0, 2).reshape(-1, locations)
    return _distinct(np.concatenate([own, images_by_layout]))[:size]


def _filled_up(
    problem: Problem, pool: np.ndarray, size: int, rng: np.random.Generator
) -> np.ndarray:
    """The pool, and if it has room, layouts that are one swap away from its own.

    A plan of the front that is the best for no weighted sum may need such a layout.
    """
    neighbours = with_random_swap(problem, rng.choice(pool, size), rng)
    return _distinct(np.concatenate([pool, neighbours]))[:size]


def with_random_swap(problem: Problem, plans: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Each of some plans, or layouts, with two random departments swapped in all its periods."""
    rows = np.arange(len(plans))
    one, other = rng.choice(movable(problem), (2, len(plans)))
    swapped = plans.copy()
    swapped[rows, ..., one] = plans[rows, ..., other]
    swapped[rows, ..., other] = plans[rows, ..., one]
    return swapped


def _whole_scores(problem: Problem, pools: list[np.ndarray]) -> list[np.ndarray]:
    """The closeness of each pool's layouts, in whole steps that give about MAX_LEVELS at most."""
    scores = [pair_sums(pool, problem.chart, problem.adjacency) for pool in pools]
    step = sum(np.ptp(score) for score in scores) / MAX_LEVELS
    already_whole = all(np.array_equal(score, score.round()) for score in scores)
    if step == 0 or (step <= 1 and already_whole):
        step = 1
    return [np.rint((score - score.min()) / step).astype(np.int64) for score in scores]


def _distinct(layouts: np.ndarray) -> np.ndarray:
    """The layouts without repeats, in the order given."""
    layouts = np.ascontiguousarray(layouts)
    # Viewing each row as one block of bytes is much faster than np.unique(layouts, axis=0).
    row_bytes = layouts.shape[1] * layouts.itemsize
    keys = layouts.view(f"V{row_bytes}").ravel()
    _, first_seen = np.unique(keys, return_index=True)
    return layouts[np.sort(first_seen)]
