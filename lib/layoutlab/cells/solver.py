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
from .model import Bounds, Model
from .problem import SIGNS, Design, Objectives, Problem, design
from .published import PublishedModel
from .tight import TightModel

ONLY = np.eye(3)  # weights that ask for one objective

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
    flat = np.isclose(best, worst, 1e-7, 1e-6)
    linear = (np.array(objectives) - worst) / np.where(flat, 1, best - worst)
    return np.where(flat, SIGNS * (objectives - worst) <= 1e-6 + 1e-7 * abs(worst), linear).clip(
        0, 1
    )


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
    model = model or TightModel(problem)
    model.fix(cells)
    return model.minimise(model.weighted(ONLY[0]), budget)[0] or cells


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
        self, problem: Problem, budget: Budget, formulation: Callable[[Problem], Model]
    ) -> None:
        self.new_model = lambda: formulation(problem)
        self.budget, self.optimal = budget, True
        self.designs: list[Design] = []

    def run(self, model: Model, objective: milp.Expression, start: Design, share: float) -> float:
        """Solve for at most a share of the time left, and return the bound."""
        found, outcome = model.minimise(objective, self.budget.part(share), start)
        if found:  # solving again for these cells alone removes the slack that `hold` allows
            self.designs += [cheapest_remedies(model.problem, found, budget=self.budget), found]
        self.optimal &= outcome.optimal
        return outcome.bound

    def payoff_row(self, first: int) -> float:
        """Optimise one objective, then the others in turn among its optima."""
        order, bounds = _order(first), []
        for stage, k in enumerate(order):
            if self.budget.spent:
                self.optimal = False
                break
            self.budget.report(f"payoff table: best {Objectives._fields[first]}")
            model, start = self.new_model(), best_for(self.designs, first)
            model.hold({held: start.objectives[held] for held in order[:stage]})
            share = (
                0.15 if stage else 0.3 if first else 0.65
            )  # the least cost is by far the hardest
            bounds.append(self.run(model, model.weighted(ONLY[k]), start, share))
        return bounds[0] if bounds else -math.inf

    def compromise(self, bounds: Bounds) -> float:
        """Maximise the least membership, then their sum without lowering any."""
        if self.budget.spent:
            self.optimal = False
            return 1
        self.budget.report("compromise")
        model = self.new_model()
        bound = (
            -self.run(model, -1000 * model.satisfaction(bounds), fairest(self.designs, bounds), 0.8)
            / 1000
        )
        model, start, spans = (
            self.new_model(),
            fairest(self.designs, bounds),
            np.abs(np.subtract(*bounds)),
        )
        model.hold(dict(enumerate(start.objectives)))
        self.run(model, model.weighted(1000 / np.maximum(spans, 1)), start, 1)
        return min(bound, 1)


def _order(first: int) -> list[int]:
    return [first, *(k for k in range(3) if k != first)]


def _cells(design: Design | Found) -> list[int]:
    return [*design.machine_cell, *design.part_cell]


def best_for(designs: Sequence[Candidate], first: int) -> Candidate:
    """The best design for one objective. The others break ties, and then the cell numbers."""
    for k in _order(first):
        least = min(SIGNS[k] * d.objectives[k] for d in designs)
        designs = [
            d for d in designs if SIGNS[k] * d.objectives[k] <= least + 1e-3 + 1e-8 * abs(least)
        ]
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
    budget, rng, p = budget or Budget(), np.random.default_rng(seed), problem
    if method == "auto" and is_small(problem):
        front = Enumeration(problem).front(budget.part(0.5))
        if front:
            return _from_front(problem, front)
    search = _Search(problem, budget, PublishedModel if method == "paper" else TightModel)
    work = p.time * p.units
    for worth in (p.units * p.transfer[p.part], work, p.units, work + p.units * p.time.mean()):
        search.designs.append(
            cheapest_remedies(problem, cluster(problem, worth, rng), budget=budget)
        )
    with ThreadPoolExecutor(2) as pool:
        proven = np.array(list(pool.map(search.payoff_row, range(3))))
    payoff = tuple(best_for(search.designs, k) for k in range(3))
    bound = search.compromise(payoff_bounds(payoff))
    if not search.optimal:  # the last solves may have beaten a row of an unproven table
        payoff, earlier = tuple(best_for(search.designs, k) for k in range(3)), payoff
        bound = bound if payoff_bounds(payoff) == payoff_bounds(earlier) else 1
    ideal = np.array(payoff_bounds(payoff)[0]) * SIGNS
    proven = ideal if search.optimal else np.clip(proven, [0, -work.sum(), 0], ideal)
    compromise = fairest(search.designs, payoff_bounds(payoff))
    return Result(payoff, compromise, Objectives(*(proven * SIGNS)), bound, search.optimal)


def export(problem: Problem, path: Path, method: str = "auto") -> None:
    """The model that minimises the cost, Z1."""
    model = PublishedModel(problem) if method == "paper" else TightModel(problem)
    model.highs.setObjective(model.objectives[0])
    legend = {f"machine {i + 1}": name for i, name in enumerate(problem.machines)}
    milp.export(
        model.highs, path, legend | {f"part {j + 1}": name for j, name in enumerate(problem.parts)}
    )
