"""A lexicographic payoff table, the compromise, and a second phase to make it efficient."""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from layoutlab.cells.compromise import ONLY, memberships, payoff_bounds
from layoutlab.cells.model import Bounds, CellModel, PublishedModel, is_tie
from layoutlab.cells.problem import SIGNS, Design, Objectives, Problem, design, on_own_scale
from layoutlab.cells.solvers.annealing import anneal
from layoutlab.cells.solvers.enumeration import Enumeration, Found, is_small
from layoutlab.cells.solvers.relaxed_model import RelaxedModel
from layoutlab.cells.solvers.remedies import cheapest_remedies, restored
from layoutlab.cells.solvers.tie_breaks import best_for, fairest, priorities
from layoutlab.cells.solvers.tight_model import TightModel
from layoutlab.core import milp
from layoutlab.core.budget import Budget

# Each step may take this share of the time that is left when it starts.
ENUMERATING, ANNEALING = 0.5, 0.1
LOOSE_BOUND, CLOSE_BOUND = 0.5, 0.7  # on the cost, which is by far the hardest to prove
OWN_OBJECTIVE, TIE_BREAK = 0.35, 0.1  # in a row of the payoff table
MAX_MIN, SECOND_PHASE = 0.8, 1
RUNS, PRICED = 16, 3  # of annealing for each goal, and how many of them get exact remedies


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


def _annealed(
    p: Problem, weights: np.ndarray, ideal: np.ndarray, rng: np.random.Generator, budget: Budget
) -> list[Design]:
    """The best few of many runs, with their cheapest remedies."""
    first, *streams = rng.spawn(RUNS)
    runs, share = [anneal(p, weights, ideal, first, budget)], budget.part(ANNEALING)
    with ThreadPoolExecutor(2) as pool:
        more = pool.map(
            lambda s: None if share.spent else anneal(p, weights, ideal, s, share), streams
        )
        by_value = {round(value, 6): found for value, found in (*runs, *filter(None, more))}
        cells = [by_value[value] for value in sorted(by_value)[:PRICED]]
        return list(pool.map(partial(cheapest_remedies, p, budget=budget), cells))


class _Search:
    """Runs the solves, and remembers every design so that a solve cut short loses nothing."""

    def __init__(
        self, problem: Problem, budget: Budget, method: str, designs: Sequence[Design]
    ) -> None:
        self.problem, self.budget, self.method = problem, budget, method
        self.formulation = PublishedModel if method == "paper" else TightModel
        self.optimal, self.designs = True, list(designs)

    def run(
        self, goal: Callable[[CellModel], milp.Expression], start: Design, share: float
    ) -> float:
        """Minimise for at most a share of the time left, and return the bound."""
        try:
            if self.budget.spent:
                raise milp.OutOfTime
            model = self.formulation(self.problem, budget=self.budget)
            found, outcome = model.minimise(goal(model), self.budget.part(share), start)
        except milp.OutOfTime:
            self.optimal = False
            return -math.inf
        if found:  # solving again for these cells alone removes the slack that `hold` allows
            self.designs += [cheapest_remedies(self.problem, found, budget=self.budget), found]
        self.optimal &= outcome.optimal
        return outcome.bound

    def holding(
        self, held: Sequence[int], weights: np.ndarray, start: Design, share: float
    ) -> float:
        def goal(model: CellModel) -> milp.Expression:
            model.hold({k: start.objectives[k] for k in held})
            return model.weighted(weights)

        return self.run(goal, start, share)

    def relaxed_cost(self, loosely: bool, share: float) -> float:
        """A bound on the cost. The cells that reach it are worth pricing too."""
        try:
            model = RelaxedModel(self.problem, loosely, self.budget)
        except milp.OutOfTime:
            return 0
        start = best_for(self.designs, 0)
        found, outcome = model.minimise(model.weighted(ONLY[0]), self.budget.part(share), start)
        if found and not loosely:
            cells = design(self.problem, found.machine_cell, found.part_cell)
            self.designs.append(cheapest_remedies(self.problem, cells, budget=self.budget))
        return max(outcome.bound, 0)

    def payoff_row(self, first: int) -> float:
        """Optimise one objective, then the others in turn among its optima. Returns its bound."""
        order, bound = priorities(first), -math.inf
        self.budget.report(f"payoff table: best {Objectives._fields[first]}")
        if first == 0 and self.method == "auto" and not self.budget.spent:
            bound = max(self.relaxed_cost(True, LOOSE_BOUND), self.relaxed_cost(False, CLOSE_BOUND))
        best = best_for(self.designs, first)
        if bound == -math.inf or not is_tie(bound, best.objectives[first]):
            bound = max(bound, self.holding([], ONLY[first], best, OWN_OBJECTIVE))
        for stage in (1, 2):
            self.holding(
                order[:stage], ONLY[order[stage]], best_for(self.designs, first), TIE_BREAK
            )
        return bound

    def compromise(self, bounds: Bounds) -> float:
        """Maximise the least membership, then their sum without lowering any."""
        self.budget.report("compromise")
        start = fairest(self.designs, bounds)
        bound = self.run(lambda model: -1000 * model.satisfaction(bounds), start, MAX_MIN)
        spans = np.abs(np.subtract(*bounds))
        self.holding(
            range(3), 1000 / np.maximum(spans, 1), fairest(self.designs, bounds), SECOND_PHASE
        )
        return min(-bound / 1000, 1)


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
        Enumeration(scaled).front(budget.part(ENUMERATING))
        if method == "auto" and is_small(scaled)
        else None
    )
    found = _from_front(scaled, front) if front else _on_highs(scaled, budget, seed, method)
    *payoff, compromise = (
        restored(problem, one, units) for one in (*found.payoff, found.compromise)
    )
    proven = payoff_bounds(payoff)[0] if found.optimal else found.ideal_bound * units
    return Result(
        tuple(payoff), compromise, Objectives(*proven), found.satisfaction_bound, found.optimal
    )


def _between(
    p: Problem, designs: list[Design], rng: np.random.Generator, budget: Budget
) -> list[Design]:
    """Compromises between the best of these designs."""
    best, worst = np.array(payoff_bounds([best_for(designs, k) for k in range(3)]))
    if is_tie(best, worst).all() or budget.spent:
        return []
    spans = np.maximum(np.abs(best - worst), 1e-3 * np.maximum(np.abs(worst), 1))
    return _annealed(p, 1 / spans, best, rng, budget)


def _on_highs(p: Problem, budget: Budget, seed: int, method: str) -> Result:
    rng, work = np.random.default_rng(seed), p.time * p.units
    utmost = np.array([0, work.sum(), 0])
    starts = [one for weights in ONLY for one in _annealed(p, weights, utmost, rng, budget)]
    starts += _between(p, starts, rng, budget)
    # Each row has its own designs, or its starts would depend on which thread is ahead.
    rows = [_Search(p, budget, method, starts) for _ in range(3)]
    with ThreadPoolExecutor(2) as pool:
        proven = np.array(list(pool.map(_Search.payoff_row, rows, range(3))))
    search = _Search(p, budget, method, [one for row in rows for one in row.designs])
    search.designs += _between(p, search.designs, rng, budget)
    earlier = payoff_bounds([best_for(search.designs, k) for k in range(3)])
    bound = search.compromise(earlier)
    optimal = all(one.optimal for one in (*rows, search))
    # The last solves may have beaten a row of an unproven table.
    payoff = tuple(best_for(search.designs, k) for k in range(3))
    bounds = payoff_bounds(payoff)
    bound = bound if is_tie(bounds, earlier).all() else 1
    proven = np.clip(proven, [0, -work.sum(), 0], np.array(bounds[0]) * SIGNS)
    if is_tie(proven * SIGNS, bounds[1]).all():  # one design is proven best for all three
        optimal = True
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
