"""A lexicographic payoff table, the max–min compromise, and a second phase to make it efficient."""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import numpy as np

from .. import milp
from ..budget import Budget
from .clustering import cluster
from .enumeration import Enumeration, Found, is_small
from .model import Bounds, Model, is_tie
from .problem import SIGNS, Design, Objectives, Problem, design, on_own_scale
from .published import PublishedModel
from .tight import TightModel

ONLY = np.eye(3)  # weights that ask for one objective
# Shares of the time left. The least cost is by far the hardest to prove.
FIRST_SHARES, TIE_SHARE, MAX_MIN_SHARE = (0.65, 0.3, 0.3), 0.15, 0.8

Candidate = TypeVar("Candidate", Design, Found)


@dataclass(frozen=True, eq=False)
class Result:
    payoff: tuple[Design, ...]  # the best design for each objective
    compromise: Design
    ideal_bound: Objectives  # no design is better than these
    satisfaction_bound: float  # given this payoff table
    optimal: bool

    @property
    def bounds(self) -> Bounds:
        return payoff_bounds(self.payoff)

    @property
    def satisfaction(self) -> float:
        return float(memberships(self.compromise.objectives, self.bounds).min())


def payoff_bounds(payoff: Sequence[Design | Found]) -> Bounds:
    table = np.array([row.objectives for row in payoff]) * SIGNS
    return (table.min(axis=0) * SIGNS).tolist(), (table.max(axis=0) * SIGNS).tolist()


def memberships(objectives: Sequence[float], bounds: Bounds) -> np.ndarray:
    """1 at an objective's best value and 0 at its worst; 1 too if nothing conflicts with it."""
    best, worst = np.array(bounds)
    flat = is_tie(best, worst)
    linear = (np.array(objectives) - worst) / np.where(flat, 1, best - worst)
    no_worse = (SIGNS * (objectives - worst) <= 0) | is_tie(objectives, worst)
    return np.where(flat, no_worse, linear).clip(0, 1)


def optimum(
    model: Model, objective: int, held: dict[int, float] | None = None, worst: bool = False
) -> Design:
    """The best (or worst) design for one objective, with others held at least at given values."""
    model.hold(held or {})
    found, _ = model.minimise(model.weighted(ONLY[objective] * (-1 if worst else 1)))
    if found is None:
        raise ValueError("no design meets those values")
    return found


def max_min(model: Model, bounds: Bounds) -> Design:
    """The paper's compromise, equation 17."""
    found, _ = model.minimise(-1 * model.satisfaction(bounds))
    if found is None:
        raise ValueError("no design meets those bounds")
    return found


def cheapest_remedies(
    problem: Problem, cells: Design, model: Model | None = None, budget: Budget | None = None
) -> Design:
    """The same cells with the best mix of buying, transferring and subcontracting."""
    if model is None:
        scaled, units = on_own_scale(problem)
        try:
            model = TightModel(scaled, budget)
        except milp.OutOfTime:
            return cells
        plain = design(scaled, cells.machine_cell, cells.part_cell)
        found = cheapest_remedies(scaled, plain, model, budget)
        return cells if found is plain else _restored(problem, found, units)
    model.fix(cells)
    return model.minimise(model.weighted(ONLY[0]), budget)[0] or cells


def _restored(problem: Problem, found: Design, units: np.ndarray) -> Design:
    remedies = found.transferred * units[2], found.subcontracted * units[2], found.bought
    return design(problem, found.machine_cell, found.part_cell, remedies)


def trade_off(problem: Problem, bounds: Bounds, steps: int = 4) -> list[Design]:
    """Efficient designs: the cheapest for each of a grid of demands on the other two objectives."""
    best, worst = np.array(bounds)
    found: list[tuple[np.ndarray, Design | None]] = []
    for shares in np.ndindex(steps, steps):
        levels = (worst + np.array([0, *shares]) / (steps - 1) * (best - worst))[1:] * SIGNS[1:]
        looser = (d for held, d in found if (held >= levels).all())
        if any(d is None or ((d.objectives * SIGNS)[1:] <= levels + 1e-3).all() for d in looser):
            continue  # a looser demand had no answer, or one that meets this demand too
        model = TightModel(problem)
        model.hold(dict(zip((1, 2), levels * SIGNS[1:])))
        found.append((levels, model.minimise(model.weighted([1, 1e-4, 1e-4]))[0]))
    return sorted((d for _, d in found if d), key=lambda d: d.objectives)


class _Search:
    """Runs the solves, and remembers every design so that a solve cut short loses nothing."""

    def __init__(
        self, problem: Problem, budget: Budget, method: str, designs: Sequence[Design]
    ) -> None:
        formulation = PublishedModel if method == "paper" else TightModel
        self.new_model = lambda: formulation(problem, budget=budget)
        self.budget, self.optimal, self.designs = budget, True, list(designs)

    def run(self, goal: Callable[[Model], milp.Expression], start: Design, share: float) -> float:
        """Minimise for at most a share of the time left, and return the bound."""
        try:
            if self.budget.spent:
                raise milp.OutOfTime
            model = self.new_model()
            found, outcome = model.minimise(goal(model), self.budget.part(share), start)
        except milp.OutOfTime:
            self.optimal = False
            return -math.inf
        if found:  # solving again for these cells alone removes the slack that `hold` allows
            self.designs += [cheapest_remedies(model.problem, found, budget=self.budget), found]
        self.optimal &= outcome.optimal
        return outcome.bound

    def holding(
        self, held: Sequence[int], weights: np.ndarray, start: Design, share: float
    ) -> float:
        def goal(model: Model) -> milp.Expression:
            model.hold({k: start.objectives[k] for k in held})
            return model.weighted(weights)

        return self.run(goal, start, share)

    def payoff_row(self, first: int) -> float:
        """Optimise one objective, then the others in turn among its optima."""
        order, shares = _order(first), [FIRST_SHARES[first], TIE_SHARE, TIE_SHARE]
        self.budget.report(f"payoff table: best {Objectives._fields[first]}")
        bounds = []
        for stage, (k, share) in enumerate(zip(order, shares)):
            bounds.append(
                self.holding(order[:stage], ONLY[k], best_for(self.designs, first), share)
            )
        return bounds[0]

    def compromise(self, bounds: Bounds) -> float:
        """Maximise the least membership, then their sum without lowering any."""
        self.budget.report("compromise")
        start = fairest(self.designs, bounds)
        bound = self.run(lambda model: -1000 * model.satisfaction(bounds), start, MAX_MIN_SHARE)
        spans = np.abs(np.subtract(*bounds))
        self.holding(range(3), 1000 / np.maximum(spans, 1), fairest(self.designs, bounds), 1)
        return min(-bound / 1000, 1)


def _order(first: int) -> list[int]:
    return [first, *(k for k in range(3) if k != first)]


def _cells(design: Design | Found) -> list[int]:
    return [*design.machine_cell, *design.part_cell]


def best_for(designs: Sequence[Candidate], first: int) -> Candidate:
    """The best design for one objective. The others break ties, and then the cell numbers."""
    for k in _order(first):
        best = SIGNS[k] * min(SIGNS[k] * d.objectives[k] for d in designs)
        designs = [d for d in designs if is_tie(d.objectives[k], best)]
    return min(designs, key=_cells)


def fairest(designs: Sequence[Candidate], bounds: Bounds) -> Candidate:
    """The design with the highest least membership, and then the highest sum of them."""

    def merit(design: Candidate) -> tuple:
        levels = memberships(design.objectives, bounds)
        return -round(levels.min(), 7), -round(levels.sum(), 7), _cells(design)

    return min(designs, key=merit)


def _from_front(problem: Problem, front: Sequence[Found]) -> Result:
    rows = [best_for(front, k) for k in range(3)]
    *payoff, compromise = (
        cheapest_remedies(problem, design(problem, one.machine_cell, one.part_cell))
        for one in (*rows, fairest(front, payoff_bounds(rows)))
    )
    bounds = payoff_bounds(payoff)
    reached = float(memberships(compromise.objectives, bounds).min())
    return Result(tuple(payoff), compromise, Objectives(*bounds[0]), reached, optimal=True)


def solve(
    problem: Problem, budget: Budget | None = None, seed: int = 0, method: str = "auto"
) -> Result:
    """Payoff table and efficient compromise: by enumeration for a small plant, or else on HiGHS.

    The methods 'tight' and 'paper' hand that formulation to HiGHS whatever the size.
    """
    (scaled, units), budget = on_own_scale(problem), budget or Budget()
    front = (
        Enumeration(scaled).front(budget.part(0.5))
        if method == "auto" and is_small(scaled)
        else None
    )
    found = _from_front(scaled, front) if front else _on_highs(scaled, budget, seed, method)
    *payoff, compromise = (
        _restored(problem, one, units) for one in (*found.payoff, found.compromise)
    )
    proven = payoff_bounds(payoff)[0] if found.optimal else found.ideal_bound * units
    return Result(
        tuple(payoff), compromise, Objectives(*proven), found.satisfaction_bound, found.optimal
    )


def _on_highs(p: Problem, budget: Budget, seed: int, method: str) -> Result:
    rng, work = np.random.default_rng(seed), p.time * p.units
    worths = p.units * p.transfer[p.part], work, p.units, work + p.units * p.time.mean()
    starts = [cheapest_remedies(p, cluster(p, w, rng, budget), budget=budget) for w in worths]
    # Each row has its own designs, or its starts would depend on which thread is ahead.
    rows = [_Search(p, budget, method, starts) for _ in range(3)]
    with ThreadPoolExecutor(2) as pool:
        proven = np.array(list(pool.map(_Search.payoff_row, rows, range(3))))
    search = _Search(p, budget, method, [one for row in rows for one in row.designs])
    earlier = payoff_bounds([best_for(search.designs, k) for k in range(3)])
    bound = search.compromise(earlier)
    optimal = all(one.optimal for one in (*rows, search))
    # The last solves may have beaten a row of an unproven table.
    payoff = tuple(best_for(search.designs, k) for k in range(3))
    bounds = payoff_bounds(payoff)
    bound = bound if is_tie(bounds, earlier).all() else 1
    proven = np.clip(proven, [0, -work.sum(), 0], np.array(bounds[0]) * SIGNS)
    return Result(
        payoff, fairest(search.designs, bounds), Objectives(*(proven * SIGNS)), bound, optimal
    )


def export(problem: Problem, path: Path, method: str = "auto") -> None:
    """The model that minimises the cost, Z1."""
    model = PublishedModel(problem) if method == "paper" else TightModel(problem)
    model.highs.setObjective(model.objectives[0])
    legend = {f"machine {i + 1}": name for i, name in enumerate(problem.machines)}
    milp.export(
        model.highs, path, legend | {f"part {j + 1}": name for j, name in enumerate(problem.parts)}
    )
