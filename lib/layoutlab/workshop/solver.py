"""From a first layout to a proof: bound the parts, improve the whole, and close the gap."""

import math
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np

from .. import milp
from ..budget import Budget
from ..errors import InputError
from .fitting import first_misfit
from .improving import Improver, iterate
from .packing import first_layout
from .problem import FLOOR, Cut, Problem, Result, on_own_scale, placed
from .published import published_model, solve_published
from .strong import StrongModel, least_distance

SMALL = 7  # items in a part that HiGHS proves sooner than the branch and bound can load
PROVABLE = 14  # with more items than this, the time goes to a better layout, not to a proof
MAX_BRANCHED = 40  # the branch and bound keeps a set of items in one integer


def solve(
    problem: Problem, budget: Budget | None = None, seed: int = 0, method: str = "auto"
) -> Result:
    """The best layout found within the budget, with a bound that proves it optimal if it is.

    The methods 'paper' and 'strong' hand that formulation to HiGHS and do nothing else.
    """
    if misfit := first_misfit(problem):
        raise InputError(f"no layout exists: {misfit[2]}")
    (scaled, restored), budget = on_own_scale(problem), budget or Budget()
    layout = first_layout(scaled, budget, problem) if method == "auto" else None
    return restored(_solve(scaled, layout, budget, seed, "strong" if method == "auto" else method))


def _solve(
    problem: Problem, layout: Result | None, budget: Budget, seed: int, method: str
) -> Result:
    """From a first layout, or without one by handing a formulation to HiGHS."""
    if layout is None:
        found = (solve_published if method == "paper" else solve_strong)(problem, budget=budget)
        if found:
            return found
        if budget.spent:
            raise InputError("no layout was found in time; allow more time or a larger floor")
        raise InputError("no layout exists: the facilities and departments do not fit together")

    cuts, layout = _solve_parts(problem, layout, budget)
    provable = len(problem.items) <= PROVABLE
    if provable:
        layout = _close_gap(problem, layout, cuts, budget.part(0.25))
    if not layout.optimal:
        layout = iterate(problem, layout, budget.part(0.3 if provable else 0.9), seed)
    return _close_gap(problem, layout, cuts, budget)


def solve_strong(problem: Problem, budget: Budget) -> Result | None:
    try:
        model = StrongModel(problem, budget=budget)
    except milp.OutOfTime:
        return None
    outcome = milp.highs(model.highs, budget)
    return None if outcome.values is None else model.layout(outcome)


def _close_gap(problem: Problem, layout: Result, cuts: list[Cut], budget: Budget) -> Result:
    if layout.optimal or budget.spent or len(problem.items) > MAX_BRANCHED:
        return layout
    from .branching import close_gap  # it loads numba, which the parts often make needless

    return close_gap(problem, layout, cuts, budget)


def parts(problem: Problem) -> list[list[int]]:
    """Groups that flows connect within a department, with it and the fixed facilities they use."""
    fixed = {i for i, item in enumerate(problem.items) if item.corner}
    graph: Any = nx.Graph(sorted(set(problem.weights) & set(problem.siblings)))
    graph.remove_nodes_from(fixed)
    groups = []
    for group in nx.connected_components(graph):
        anchors = {k for pair in problem.weights if group & set(pair) for k in pair} & fixed
        parents = {problem.items[i].parent for i in group} - {FLOOR}
        groups.append(sorted(group | anchors | parents))
    return [group for group in groups if 2 < len(group) < min(len(problem.items), PROVABLE)]


def _solve_parts(problem: Problem, layout: Result, budget: Budget) -> tuple[list[Cut], Result]:
    """Each part alone gives a bound on its share of the cost, and an arrangement to start from."""
    groups, items = parts(problem), problem.items
    budget.report("bounding the parts")

    def alone(group: list[int]) -> Result | None:
        share = budget.part(1 / 3 / math.ceil(len(groups) / 2))
        part = problem.only(group)
        if len(group) <= SMALL:
            return solve_strong(part, share)
        start = placed(part, layout.centres[group], layout.sizes[group])
        return _solve(part, start, share, 0, "auto")

    with ThreadPoolExecutor(2) as pool:
        solved = list(pool.map(alone, groups))
    cuts: list[Cut] = []
    centres, sizes = layout.centres.copy(), layout.sizes.copy()
    least = {pair: w * least_distance(problem, *pair) for pair, w in problem.weights.items()}
    # A pair of fixed facilities costs a constant, and is the only kind that two parts can share.
    constant = {
        (i, j): w * np.abs(centres[i] - centres[j]).sum()
        for (i, j), w in problem.weights.items()
        if items[i].corner and items[j].corner
    }
    bound = sum((least | constant).values())
    for group, part in zip(groups, solved):
        if part:
            centres[group], sizes[group] = part.centres, part.sizes
            pairs = [pair for pair in problem.weights if set(pair) <= set(group)]
            own = [pair for pair in pairs if pair not in constant]
            cuts.append((own, part.bound - sum(constant.get(pair, 0) for pair in pairs)))
            bound += max(0, cuts[-1][1] - sum(least[pair] for pair in own))
    if groups:
        arranged = replace(layout, centres=centres, sizes=sizes)
        with suppress(milp.OutOfTime):
            joined = Improver(problem, budget).rearranged(arranged, groups, feasible=False)
            layout = min(joined or layout, layout, key=lambda result: result.cost)
    return cuts, replace(layout, bound=min(bound, layout.cost))


def export(problem: Problem, path: Path, method: str = "auto") -> None:
    model = published_model(problem) if method == "paper" else StrongModel(problem)
    milp.export(model.highs, path, {f"item {i}": item.name for i, item in enumerate(problem.items)})
