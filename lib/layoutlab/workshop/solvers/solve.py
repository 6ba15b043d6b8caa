"""Search for a good layout, bound the parts, and close the gap."""

import math
from dataclasses import replace
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np

from layoutlab.core import milp
from layoutlab.core.budget import Budget
from layoutlab.core.errors import InputError
from layoutlab.rectangles.problem import FREE, FloorProblem, Plan, floor_problem
from layoutlab.rectangles.search import Search
from layoutlab.workshop.model import published_model, solve_published
from layoutlab.workshop.problem import FLOOR, Cut, Problem, Result, on_own_scale, placed
from layoutlab.workshop.solvers.branch_and_bound import close_gap
from layoutlab.workshop.solvers.misfits import first_misfit
from layoutlab.workshop.solvers.packing import packed
from layoutlab.workshop.solvers.strong_model import StrongModel, least_distance

PROVABLE = 14  # with more items than this, a proof is tried only briefly
GRACE_SECONDS = 1  # for a first layout, when the limit is shorter than that
FIRST_EFFORT, QUICK_EFFORT = 1000, 3000  # of the search: before CP-SAT helps, and before a proof
A_SECOND = 1e6  # in branches, roughly
PARTS_SHARE, PACKING_SHARE, SEARCH_SHARE = 0.1, 0.5, 0.95  # of the time left


def solve(
    problem: Problem,
    budget: Budget | None = None,
    seed: int = 0,
    method: str = "auto",
    effort: float | None = None,
) -> Result:
    """The best layout found within the budget, with a bound that proves it optimal if it is.

    The methods 'paper' and 'strong' hand that formulation to HiGHS and do nothing else.
    `effort` limits the search to about so many million moves.
    """
    if misfit := first_misfit(problem):
        raise InputError(f"no layout exists: {misfit[2]}")
    (scaled, restored), budget = on_own_scale(problem), budget or Budget()
    if method != "auto":
        return restored(_on_highs(scaled, budget, method))
    search = Search(_as_plant(scaled), budget, seed, effort)
    if not _finds_a_layout(search, scaled, budget, problem):
        return restored(_on_highs(scaled, budget, "strong"))
    return restored(_improve(search, scaled, budget))


def _on_highs(problem: Problem, budget: Budget, method: str) -> Result:
    if found := (solve_published if method == "paper" else solve_strong)(problem, budget=budget):
        return found
    if budget.spent:
        raise InputError("no layout was found in time; allow more time or a larger floor")
    raise InputError("no layout exists: the facilities and departments do not fit together")


def _sizes(problem: Problem) -> np.ndarray:
    return np.array([(item.length, item.width) for item in problem.items], float)


def _as_plant(problem: Problem) -> FloorProblem:
    gaps, sizes = np.full(problem.gaps.shape, FREE), _sizes(problem)
    for i, j in problem.separated:
        gaps[i, j] = gaps[j, i] = problem.gaps[i, j]
    corners = [item.corner or (np.nan, np.nan) for item in problem.items]
    parents = np.array([item.parent for item in problem.items])
    given = {"pull": problem.weight_matrix, "parents": parents, "fixed": corners + sizes / 2}
    return floor_problem(sizes, gaps, problem.floor, **given)


def _finds_a_layout(search: Search, problem: Problem, budget: Budget, as_given: Problem) -> bool:
    """By the search, by packing, or by a longer search. Raises if there is provably none."""

    def at_least_briefly(share: float) -> Budget:
        return budget.part(share) if share * budget.left > GRACE_SECONDS else Budget(GRACE_SECONDS)

    if search.improve(at_least_briefly(1), math.inf, FIRST_EFFORT).cost < math.inf:
        return True
    if layout := packed(problem, at_least_briefly(PACKING_SHARE), as_given):
        search.offer(layout.centres, layout.sizes[:, 0] != _sizes(problem)[:, 0])
    return search.improve(budget, math.inf).cost < math.inf


def _improve(search: Search, problem: Problem, budget: Budget) -> Result:
    """A small plant is proven sooner than the search would give up, so a proof is tried first."""

    def as_result(plan: Plan, bound: float = 0) -> Result:
        return placed(problem, *plan.placed(_sizes(problem)), bound)

    provable = len(problem.items) <= PROVABLE
    layout = as_result(search.improve(budget, effort=QUICK_EFFORT) if provable else search.best)
    cuts, layout = _bound_parts(problem, layout, budget.part(PARTS_SHARE))
    if provable:
        layout = close_gap(problem, layout, cuts, budget.part(PARTS_SHARE), A_SECOND)
    if not layout.optimal:
        found = as_result(search.improve(budget.part(SEARCH_SHARE), layout.bound), layout.bound)
        layout = min(layout, found, key=lambda result: result.cost)
    allowance = min(A_SECOND * (budget.seconds if provable else 0.2), search.most_moves / 10)
    return close_gap(problem, layout, cuts, budget, allowance)


def solve_strong(problem: Problem, budget: Budget) -> Result | None:
    try:
        model = StrongModel(problem, budget=budget)
    except milp.OutOfTime:
        return None
    outcome = milp.highs(model.highs, budget)
    return None if outcome.values is None else model.layout(outcome)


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


def _bound_parts(problem: Problem, layout: Result, budget: Budget) -> tuple[list[Cut], Result]:
    """Each part alone gives a bound on its share of the cost."""
    items, centres, cuts = problem.items, layout.centres, []
    budget.report("bounding the parts")
    least = {pair: w * least_distance(problem, *pair) for pair, w in problem.weights.items()}
    # A pair of fixed facilities costs a constant, and is the only kind that two parts can share.
    constant = {
        (i, j): w * np.abs(centres[i] - centres[j]).sum()
        for (i, j), w in problem.weights.items()
        if items[i].corner and items[j].corner
    }
    bound = sum((least | constant).values())
    for group in parts(problem):
        alone = problem.only(group)
        part = placed(alone, centres[group], layout.sizes[group])
        part = close_gap(alone, part, [], budget, A_SECOND)
        pairs = [pair for pair in problem.weights if set(pair) <= set(group)]
        own = [pair for pair in pairs if pair not in constant]
        cuts.append((own, part.bound - sum(constant.get(pair, 0) for pair in pairs)))
        bound += max(0, cuts[-1][1] - sum(least[pair] for pair in own))
    return cuts, replace(layout, bound=min(bound, layout.cost))


def export(problem: Problem, path: Path, method: str = "auto") -> None:
    model = published_model(problem) if method == "paper" else StrongModel(problem)
    milp.export(model.highs, path, {f"item {i}": item.name for i, item in enumerate(problem.items)})
