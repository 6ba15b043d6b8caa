"""A branch and bound made for this problem, whose nodes take microseconds instead of an LP."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ..budget import Budget
from ..scale import NOISE, tolerance
from . import kernels
from .problem import FLOOR, Cut, Problem, Result, placed
from .strong import least_distance
from .symmetry import orderings

GROWTH = 1.05  # of the cutoff from one pass to the next


def _entry_order(problem: Problem) -> list[int]:
    """Next comes the facility most tied to those before it, so that conflicts show early."""
    items, weights = problem.items, problem.weight_matrix
    mirrored = [k for axis, *pair in orderings(problem) if axis for k in pair]
    order = [FLOOR]
    while waiting := [i for i in range(len(items)) if i not in order]:
        pull = weights[order[1:]].sum(axis=0)
        chosen = max(
            waiting, key=lambda i: (bool(items[i].corner), i in mirrored, pull[i], weights[i].sum())
        )
        order += [k for k in (items[chosen].parent, chosen) if k not in order]
    return order[1:]


def _script(problem: Problem, order: list[int], cuts: Sequence[Cut]) -> kernels.Script:
    items, weights = (
        [problem.items[i] for i in order],
        np.pad(problem.weight_matrix[order][:, order], (1, 0)),
    )
    node = {item: number for number, item in enumerate([FLOOR, *order])}
    steps: list[tuple[int, int]] = []
    least, step_of = [], {}
    for k in range(1, len(weights)):
        for j in [
            -1,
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
    return kernels.Script(
        steps=np.array(steps),
        rest=rest,
        sizes=sizes,
        turns=np.array([0, *(item.turns for item in items)]),
        parents=parents,
        fixed=np.r_[[[np.nan, np.nan]], corners] + (sizes - sizes[0]) / 2,
        weights=np.ascontiguousarray(weights),
        apart=apart,
        ordered=np.array(
            [(a, node[i], node[j]) for a, i, j in orderings(problem)], dtype=int
        ).reshape(-1, 3),
        noise=NOISE * max(problem.floor),
    )


def close_gap(problem: Problem, layout: Result, cuts: Sequence[Cut], budget: Budget) -> Result:
    """Search under a rising cutoff. Each pass that finds nothing raises the bound to it."""
    order, stop = _entry_order(problem), np.ones(1, dtype=np.int64)
    script = _script(problem, order, cuts)
    state = np.zeros((2, 5, len(script.sizes), len(script.sizes)))
    with budget.paused():  # to compile, on the first run
        kernels.branch(script, 0.0, state, stop)
    stop[0], bound = 0, max(layout.bound, script.rest[0])
    while (
        not (layout := replace(layout, bound=min(bound, layout.cost))).optimal and not budget.spent
    ):
        budget.report(f"gap {1 - bound / layout.cost:.1%}")
        cutoff = min(max(bound * GROWTH, bound + layout.cost / 100), layout.cost * (1 - NOISE))
        least = budget.watch(
            partial(kernels.branch, script, cutoff, state, stop), lambda: stop.fill(1)
        )
        if least < cutoff:
            centres, sizes = (state[:, row, 0].T for row in (kernels.CENTRE, kernels.SIZE))
            nodes = 1 + np.argsort(order)
            layout = placed(problem, (centres - centres[0] + sizes[0] / 2)[nodes], sizes[nodes])
        bound = bound if stop[0] else least
    return layout
