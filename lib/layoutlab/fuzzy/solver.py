"""The paper's method, and a search over orders and positions that starts from it."""

from dataclasses import dataclass

import numpy as np

from ..budget import Budget
from .inference import Setting, closeness_chart, selection_order
from .placement import Layout, Placer, on_own_scale
from .problem import Problem

BRANCHES = 6  # machines tried next from each partial layout
POSITIONS = 4  # and places tried for each


@dataclass(frozen=True, eq=False)
class Result:
    chart: np.ndarray
    order: tuple[int, ...]  # the chart's selection order
    layout: Layout
    method: str
    setting: Setting | None = None  # that the chart was made with


def _identity(layout: Layout) -> bytes:
    """Equal for layouts that differ only in the order of placing or by a shift."""
    rows = np.c_[layout.order, layout.turns, (layout.corners - layout.corners.min(axis=0)).round(6)]
    return rows[np.argsort(layout.order)].tobytes()


def beam(placer: Placer, width: int, budget: Budget) -> Layout | None:
    """Grow the `width` most promising partial layouts. None if the budget ends first."""
    flow = placer.problem.flow + placer.problem.flow.T
    layouts = [Layout()]
    for step in range(len(flow)):
        by_machines: dict[frozenset, dict[bytes, Layout]] = {}
        for layout in layouts:
            if budget.spent:
                return None
            pull = flow[list(layout.order)].sum(axis=0) if step else flow.sum(axis=0)
            waiting = [int(m) for m in (-pull).argsort(stable=True) if m not in layout.order]
            for machine in waiting[:BRANCHES]:
                for new in placer.extensions(layout, machine, POSITIONS):
                    by_machines.setdefault(frozenset(new.order), {}).setdefault(_identity(new), new)
        # Costs compare fairly only over the same machines, so each set's best go first.
        ranked = [
            (rank, layout.total / (1 + flow[np.ix_(layout.order, layout.order)].sum()), layout)
            for group in by_machines.values()
            for rank, layout in enumerate(sorted(group.values(), key=lambda layout: layout.total))
        ]
        layouts = [entry[2] for entry in sorted(ranked, key=lambda entry: entry[:2])[:width]]
        budget.report(f"beam search: {step + 1} of {len(flow)} machines")
    return min(layouts, key=lambda layout: layout.total)


def improve(
    placer: Placer, layout: Layout, moves: int, rng: np.random.Generator, budget: Budget
) -> Layout:
    """Lift out a few neighbours and set them down again, accepting small losses early on."""
    best, count = layout, len(layout.order)
    for move in range(moves):
        if budget.spent:
            break
        centres = layout.corners + placer.geometry(layout)[0] / 2
        distances = np.abs(centres - centres[rng.integers(count)]).sum(axis=1) * rng.uniform(
            0.3, 1, count
        )
        lifted, kept = np.split(distances.argsort(stable=True), [rng.integers(1, min(count, 6))])
        rest = placer.measured(
            [layout.order[k] for k in kept], layout.corners[kept], [layout.turns[k] for k in kept]
        )
        first, *others = (layout.order[k] for k in rng.permutation(lifted))
        starts = placer.extensions(rest, first, 3 if others else 1)
        trial = placer.greedy(others, starts[rng.integers(len(starts))])
        if (
            trial.total
            <= layout.total + 0.5 / count**1.5 * best.total * (1 - move / moves) * rng.random()
        ):
            layout = trial
            best = min(best, trial, key=lambda option: option.total)
        budget.report(f"improving: total {best.total:,.6g}")
    return best


def solve(
    problem: Problem,
    budget: Budget | None = None,
    seed: int = 0,
    method: str = "auto",
    operator: str = "minmax",
    r: float = 1,
    defuzzifier: str = "coa",
) -> Result:
    """The chart, and the best layout found or, with `method='paper'`, the heuristic's."""
    budget, setting = budget or Budget(), Setting(operator, r, defuzzifier)
    chart, count = closeness_chart(problem, setting), len(problem.names)
    placer, restored = on_own_scale(problem)
    with budget.paused():  # to compile, on the first run
        placer.greedy([0, 1])
    order = selection_order(chart)
    layout = placer.greedy(order)
    if method == "paper":
        return Result(chart, order, restored(layout), "the paper's heuristic", setting)
    width = min(60, 12_000 // count**2)
    rival = beam(placer, width, budget) if width else None
    layout = min(layout, rival or layout, key=lambda option: option.total)
    moves = min(200 * count, 3000, 60_000 // count)
    layout = improve(placer, layout, moves, np.random.default_rng(seed), budget)
    return Result(chart, order, restored(layout), "beam search and improvement", setting)
