"""A branch and bound made for this problem, whose nodes take microseconds instead of an LP."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from layoutlab.core.budget import Budget
from layoutlab.core.units import NOISE, tolerance
from layoutlab.workshop.problem import FLOOR, Cut, Problem, Result, placed
from layoutlab.workshop.solvers import branch_kernels
from layoutlab.workshop.solvers.strong_model import least_distance
from layoutlab.workshop.solvers.symmetry import held_still, orderings

GROWTH = 1.05  # of the cutoff from one pass to the next
THREADS = 2
LONG = 1e7  # branches, from which it pays to bound every item's own links first
MOST_ITEMS = 40  # the kernels keep a set of items in one integer
PATIENCE = 0.03  # the share of the branches spent on a better bound, where a proof is out of reach


def _entry_order(problem: Problem) -> list[int]:
    """Next comes the facility with most at stake with those before it, so conflicts show early."""
    items, weights = problem.items, np.zeros(problem.gaps.shape)
    for (i, j), weight in problem.weights.items():
        weights[i, j] = weights[j, i] = weight * least_distance(problem, i, j)
    mirrored = [k for axis, *pair in orderings(problem) if axis for k in pair]
    order = [FLOOR]
    while len(order) <= len(items):
        waiting = [i for i in range(len(items)) if i not in order]
        pull = weights[order[1:]].sum(axis=0)
        chosen = max(
            waiting, key=lambda i: (bool(items[i].corner), i in mirrored, pull[i], weights[i].sum())
        )
        order += [k for k in (items[chosen].parent, chosen) if k not in order]
    return order[1:]


def _script(problem: Problem, order: list[int], cuts: Sequence[Cut]) -> branch_kernels.Script:
    items, weights = (
        [problem.items[i] for i in order],
        np.pad(problem.weight_matrix[order][:, order], (1, 0)),
    )
    node = {item: number for number, item in enumerate([FLOOR, *order])}
    steps: list[tuple[int, int]] = []
    least, step_of = [], {}
    for k in range(1, len(weights)):
        for j in [
            branch_kernels.NONE,
            *sorted(np.flatnonzero(weights[k, :k]).tolist(), key=lambda j: -weights[k, j]),
        ]:
            step_of[frozenset((k, j))] = len(steps)
            steps.append((k, j))
            least.append(
                0 if j < 0 else weights[k, j] * least_distance(problem, order[k - 1], order[j - 1])
            )
    rest = np.cumsum([0, *least[::-1]])[::-1] * 1.0
    for pairs, bound in cuts:  # a cut holds in full until its first link is added
        own = [step_of[frozenset((node[i], node[j]))] for i, j in pairs]
        rest[: min(own) + 1] += max(0, bound - tolerance(bound) - sum(least[step] for step in own))

    sizes = np.array([problem.floor, *((item.length, item.width) for item in items)], dtype=float)
    corners = np.array([item.corner or (np.nan, np.nan) for item in items], dtype=float)
    parents = np.array([0, *(node[item.parent] for item in items)])
    apart = np.arange(len(sizes)) != parents[:, None]
    apart[:, 0] = False
    still = held_still(problem)
    return branch_kernels.Script(
        steps=np.array(steps),
        rest=rest,
        sizes=sizes,
        turns=np.array([0, *(item.turns and i != still for i, item in zip(order, items))]),
        parents=parents,
        fixed=np.r_[[[np.nan, np.nan]], corners] + (sizes - sizes[0]) / 2,
        weights=np.ascontiguousarray(weights),
        gaps=np.where(apart, np.pad(problem.gaps[order][:, order], (1, 0)), -np.inf),
        ordered=np.array(
            [(a, node[i], node[j]) for a, i, j in orderings(problem)], dtype=int
        ).reshape(-1, 3),
        noise=NOISE * max(problem.floor),
    )


def _stars(problem: Problem, layout: Result, order: list[int], budget: Budget) -> list[Cut]:
    """Each item's links to those before it, which compete for its sides."""
    cuts = []
    for step, item in enumerate(order):
        pairs = [p for p in problem.weights if item in p and set(p) <= set(order[: step + 1])]
        if len(pairs) > 2:
            group = sorted({k for pair in pairs for k in pair})
            star = replace(problem, weights={p: problem.weights[p] for p in pairs}).only(group)
            start = placed(star, layout.centres[group], layout.sizes[group])
            cuts.append((pairs, close_gap(star, start, [], budget, LONG / 2).bound))
    return cuts


def close_gap(
    problem: Problem, layout: Result, cuts: Sequence[Cut], budget: Budget, allowance: float
) -> Result:
    """Search under a rising cutoff. Each pass that finds nothing raises the bound to it.

    It gives up early if a proof would take many more branches than the `allowance`.
    """
    if layout.optimal or budget.spent or len(problem.items) > MOST_ITEMS:
        return layout
    order, stop = _entry_order(problem), np.ones(1, dtype=np.int64)
    script = _script(problem, order, cuts)
    if allowance >= LONG:
        stars = _script(problem, order, _stars(problem, layout, order, budget))
        script = script._replace(rest=np.maximum(script.rest, stars.rest))
    states = np.zeros((THREADS, 2, 5, len(script.sizes), len(script.sizes)))
    with budget.paused():  # to compile, on the first run
        branch_kernels.branch(script, 0.0, (0, 1, 0.0), states[0], stop)
    stop[0], bound, efforts = 0, max(layout.bound, script.rest[0]), [1]
    layout = replace(layout, bound=min(bound, layout.cost))
    while not layout.optimal and not budget.spent:
        budget.report(f"gap {1 - layout.bound / layout.cost:.1%}")
        cutoff = max(layout.bound * GROWTH, layout.bound + layout.cost / 100)
        if cutoff * GROWTH**0.5 > layout.cost:  # this pass would take nearly as long as the last
            cutoff = layout.cost * (1 - NOISE)
        with ThreadPoolExecutor(THREADS) as pool:
            jobs = [
                pool.submit(
                    branch_kernels.branch,
                    script,
                    cutoff,
                    (k, THREADS, 1.0 * allowance),
                    states[k],
                    stop,
                )
                for k in range(THREADS)
            ]
            budget.supervise(jobs, lambda: stop.fill(1))
        costs, branches = zip(*(job.result() for job in jobs))
        unfinished = stop[0] or max(branches) >= allowance
        bound = layout.bound if unfinished else min(costs)
        if min(costs) < cutoff:
            state, nodes = states[np.argmin(costs)], 1 + np.argsort(order)
            centres, sizes = (
                state[:, row, 0].T for row in (branch_kernels.CENTRE, branch_kernels.SIZE)
            )
            layout = placed(problem, (centres - centres[0] + sizes[0] / 2)[nodes], sizes[nodes])
        layout, efforts = (
            replace(layout, bound=min(bound, layout.cost)),
            [*efforts, 1 + sum(branches)],
        )
        if unfinished or _is_hopeless(layout, efforts, allowance):
            break
    return layout


def _is_hopeless(layout: Result, efforts: list[int], allowance: float) -> bool:
    """Whether the last pass is out of reach, even if the passes grow at half their rate."""
    if not layout.bound or efforts[-1] < PATIENCE * allowance:
        return False
    passes, rate = np.log(layout.cost / layout.bound) / np.log(GROWTH), efforts[-1] / efforts[-2]
    return np.log(efforts[-1]) + max(1, passes / 2) * np.log(rate) > np.log(allowance)
