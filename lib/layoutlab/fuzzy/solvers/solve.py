"""The paper's method, and a search over free positions that must beat it."""

from dataclasses import dataclass

import numpy as np

from layoutlab.core.budget import Budget
from layoutlab.fuzzy.inference import Setting, closeness_chart, selection_order
from layoutlab.fuzzy.placement import Layout, Placer, on_own_scale
from layoutlab.fuzzy.problem import Problem
from layoutlab.fuzzy.solvers.chart_cost import affinity, reach


@dataclass(frozen=True, eq=False)
class Result:
    chart: np.ndarray
    order: tuple[int, ...]  # the chart's selection order
    layout: Layout
    method: str
    setting: Setting | None = None  # that the chart was made with


def _search(
    placer: Placer,
    chart: np.ndarray,
    start: Layout,
    budget: Budget,
    seed: int,
    effort: float | None,
) -> Layout:
    from layoutlab.rectangles.problem import floor_problem
    from layoutlab.rectangles.search import Search

    p, liking = placer.problem, placer.problem.closeness_weight * affinity(chart)
    machines = floor_problem(
        p.sizes,
        p.gaps,
        ports=np.stack([p.pickups, p.dropoffs]) - p.sizes / 2,
        flow=p.flow_weight * p.flow,
        pull=liking.clip(0),
        push=(-liking).clip(0),
        reach=reach(p),
        rent=p.space_weight,
    )
    listed = np.argsort(start.order)
    centres = (start.corners + placer.geometry(start)[0] / 2)[listed]
    search = Search(machines, budget, seed, effort)
    search.offer(centres, np.array(start.turns)[listed])
    plan = search.improve(budget)
    if plan.cost == np.inf:  # time ran out, and rounding made the start look infeasible
        return start
    centres, sizes = plan.placed(p.sizes)
    return placer.measured(range(len(sizes)), centres - sizes / 2, plan.turns[:-1].tolist())


def solve(
    problem: Problem,
    budget: Budget | None = None,
    seed: int = 0,
    method: str = "auto",
    operator: str = "minmax",
    r: float = 1,
    defuzzifier: str = "coa",
    effort: float | None = None,
) -> Result:
    """The chart, and the best layout found or, with `method='paper'`, the heuristic's."""
    budget, setting = budget or Budget(), Setting(operator, r, defuzzifier)
    chart, (placer, restored) = closeness_chart(problem, setting), on_own_scale(problem)
    with budget.paused():  # to compile, on the first run
        placer.greedy([0, 1])
    order = selection_order(chart)
    layout = placer.greedy(order)
    if method == "paper" or budget.spent:
        return Result(chart, order, restored(layout), "the paper's heuristic", setting)
    layout = _search(placer, chart, layout, budget, seed, effort)
    return Result(chart, order, restored(layout), "annealing and sliding", setting)
