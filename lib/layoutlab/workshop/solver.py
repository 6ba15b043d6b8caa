"""From a first layout to a proof: bound the parts, improve the whole, then close the gap."""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np

from .. import milp
from ..budget import Budget
from ..errors import InputError
from .improving import Improver
from .packing import first_layout
from .problem import FLOOR, Problem, Result
from .published import published_model, solve_published
from .strong import Cut, StrongModel, least_distance

PROVABLE = 12  # above this many facilities the time goes to a better layout, not to a proof
KICKS = 40  # fruitless ones in a row, before the time goes to the bound after all
GRACE_SECONDS = 5  # for a first layout, when the limit is shorter than that


def solve(
    problem: Problem, budget: Budget | None = None, seed: int = 0, method: str = "auto"
) -> Result:
    """The best layout found within the budget, with a bound that proves it optimal if it is."""
    budget = budget or Budget()
    if method == "paper":
        result = solve_published(problem, budget=budget)
        return result or _no_layout(not budget.spent)
    layout = first_layout(
        problem, budget if budget.seconds > GRACE_SECONDS else Budget(GRACE_SECONDS)
    )
    if layout is None:
        result, bound = solve_strong(problem, budget)
        return result or _no_layout(math.isinf(bound) and bound > 0)

    improver, rng = Improver(problem, budget), np.random.default_rng(seed)
    budget.report("bounding the parts")
    cuts, layout = _solve_parts(problem, layout, improver, budget)
    covered = {pair for pairs, _ in cuts for pair in pairs}
    others = (
        w * least_distance(problem, *pair)
        for pair, w in problem.weights.items()
        if pair not in covered
    )
    bound = sum(least for _, least in cuts) + sum(others)

    budget.report(f"cost {layout.cost:,.6g}, bound {bound:,.6g}")
    count = sum(not item.is_department for item in problem.items)
    if count > PROVABLE:
        layout = _iterate(problem, layout, bound, budget, rng)
    elif count > 7:
        layout = improver.descend(layout, rng, count, bound)
    if not (_bounded(layout, bound).optimal or budget.spent):
        budget.report(f"cost {layout.cost:,.6g}, closing the gap from {bound:,.6g}")
        found, proven = solve_strong(problem, budget, cuts, start=layout)
        layout, bound = (
            min(found or layout, layout, key=lambda result: result.cost),
            max(bound, proven),
        )
    return _bounded(layout, bound)


def _iterate(
    problem: Problem, start: Result, bound: float, budget: Budget, rng: np.random.Generator
) -> Result:
    """Descents from kicked layouts, on two cores, until they stop paying or time is up."""
    found = [start]

    def best() -> Result:
        return min(found, key=lambda layout: layout.cost)

    def chain(rng: np.random.Generator) -> None:
        improver, layout = Improver(problem, budget), start
        while not budget.spent and len(found) - found.index(best()) < KICKS:
            found.append(improver.descend(layout, rng, len(problem.items) // 2, bound))
            budget.report(f"cost {best().cost:,.6g}, bound {bound:,.6g}")
            if _bounded(best(), bound).optimal:
                return
            layout = improver.kicked(best(), rng)

    with ThreadPoolExecutor(2) as pool:
        list(pool.map(chain, rng.spawn(2)))
    return best()


def _bounded(layout: Result, bound: float) -> Result:
    return replace(layout, bound=min(bound, layout.cost))


def _no_layout(proven: bool) -> Result:
    if proven:
        raise InputError("no layout exists: the facilities and departments do not fit together")
    raise InputError("no layout was found in the time limit; allow more time or a larger floor")


def solve_strong(
    problem: Problem,
    budget: Budget,
    cuts: list[Cut] | None = None,
    start: Result | None = None,
    seconds: float = math.inf,
) -> tuple[Result | None, float]:
    """The strong model on HiGHS: the best layout, if one better than `start`, and the bound."""
    model = StrongModel(problem, cuts or ())
    if start:  # its mirror image may be the one that the model keeps, so pass only its cost
        model.highs.setOptionValue("objective_bound", start.cost * (1 - 1e-7))
    outcome = milp.highs(model.highs, budget, seconds)
    bound = min(outcome.bound, start.cost) if start else outcome.bound
    return (None if outcome.values is None else model.layout(outcome)), bound


def parts(problem: Problem) -> list[list[int]]:
    """Groups of facilities that flows connect without leaving a department."""
    graph: Any = nx.Graph(pair for pair in problem.weights if pair in problem.siblings)
    fixed = {i for i, item in enumerate(problem.items) if item.corner}
    graph.remove_nodes_from(fixed)
    groups = []
    for group in nx.connected_components(graph):
        anchors = {k for pair in problem.weights if group & set(pair) for k in pair} & fixed
        parents = {problem.items[i].parent for i in group} - {FLOOR}
        groups.append(sorted(group | anchors | parents))
    return [
        group for group in groups if 2 < len(group) < len(problem.items) and len(group) <= PROVABLE
    ]


def _solve_parts(
    problem: Problem, layout: Result, improver: Improver, budget: Budget
) -> tuple[list[Cut], Result]:
    """Each part alone gives a bound on its share of the cost, and an arrangement to start from."""
    groups = parts(problem)
    if not groups:
        return [], layout
    seconds = budget.left / 3 / math.ceil(len(groups) / 2)
    with ThreadPoolExecutor(2) as pool:
        solved = list(
            pool.map(
                lambda group: solve_strong(problem.only(group), budget, seconds=seconds), groups
            )
        )
    cuts: list[Cut] = []
    centres, sizes = layout.centres.copy(), layout.sizes.copy()
    for group, (part, bound) in zip(groups, solved):
        pairs = [pair for pair in problem.weights if set(pair) <= set(group)]
        # Two parts can share a pair only through fixed facilities, whose cost is a constant.
        constant = [pair for pair in pairs if all(problem.items[i].corner for i in pair)]
        bound -= sum(
            problem.weights[i, j] * np.abs(centres[i] - centres[j]).sum() for i, j in constant
        )
        if bound > 0:
            cuts.append(([pair for pair in pairs if pair not in constant], bound))
        if part:
            centres[group], sizes[group] = part.centres, part.sizes
    joined = improver.rearranged(
        replace(layout, centres=centres, sizes=sizes), groups, feasible=False
    )
    return cuts, min(joined or layout, layout, key=lambda result: result.cost)


def export(problem: Problem, path: Path, method: str = "auto") -> None:
    model = published_model(problem) if method == "paper" else StrongModel(problem)
    milp.export(model.highs, path, {f"item {i}": item.name for i, item in enumerate(problem.items)})
