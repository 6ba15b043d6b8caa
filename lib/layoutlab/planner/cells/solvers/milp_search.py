"""Solves a plant of any size by a series of mixed-integer programmes on HiGHS.

1. Annealing finds good designs for each objective, and some compromises between them.
2. Each row of the payoff table is solved lexicographically: first its own objective, and then each
   of the others while the earlier ones are held.
3. The max–min compromise of equation 17 is solved for that payoff table.
4. A second phase raises the sum of the memberships without lowering any, so that the compromise is
   efficient.

Each solve starts from the best design so far, and gets a share of the time that is left. Every
design is kept, so a solve that is cut short loses only its proof.
"""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from layoutlab.core import milp
from layoutlab.core.budget import Budget
from layoutlab.papers.cells.compromise import payoff_bounds, weights_for
from layoutlab.papers.cells.method import Result
from layoutlab.papers.cells.model import Bounds, CellModel, PublishedModel, is_tie
from layoutlab.papers.cells.problem import (
    COST,
    OBJECTIVES,
    SIGNS,
    Design,
    Objectives,
    Problem,
    design,
)
from layoutlab.planner.cells.solvers.annealing import anneal
from layoutlab.planner.cells.solvers.relaxed_model import RelaxedModel
from layoutlab.planner.cells.solvers.remedies import cheapest_remedies
from layoutlab.planner.cells.solvers.tie_breaks import best_for, fairest, payoff_table, priorities
from layoutlab.planner.cells.solvers.tight_model import TightModel

# Each step may take this share of the time that is left when it starts.
ANNEALING_SHARE = 0.1
LOOSE_BOUND_SHARE = 0.5  # the two bounds are on the cost, which is by far the hardest to prove
CLOSE_BOUND_SHARE = 0.7
OWN_OBJECTIVE_SHARE = 0.35
TIE_BREAK_SHARE = 0.1
MAX_MIN_SHARE = 0.8
SECOND_PHASE_SHARE = 1

ANNEALING_RUNS = 16  # for each goal
RUNS_KEPT = 3  # the best of those, which get exact remedies
DISTANCE_DECIMALS = 6  # runs that agree this far have probably found the same design
MIN_SPAN = 1e-3  # of an objective in the annealing, as a share of its worst value
MEMBERSHIP_SCALE = 1000  # memberships are small beside the absolute tolerances of HiGHS
THREADS = 2


def solve_on_highs(problem: Problem, budget: Budget, seed: int, method: str) -> Result:
    """The payoff table and the compromise of a scaled problem, as far as the time allows."""
    rng = np.random.default_rng(seed)
    total_work = (problem.time * problem.units).sum()
    perfect = np.array([0, total_work, 0])  # the objectives if no operation is outside
    starts: list[Design] = []
    for objective in OBJECTIVES:
        starts += _annealed_designs(problem, weights_for(objective), perfect, rng, budget)
    starts += _annealed_compromises(problem, starts, rng, budget)

    # Each row keeps its own designs. Otherwise its starts would depend on which thread is ahead.
    rows = [_SolveSequence(problem, budget, method, starts) for _ in OBJECTIVES]
    with ThreadPoolExecutor(THREADS) as pool:
        lower_bounds = list(pool.map(_SolveSequence.solve_payoff_row, rows, OBJECTIVES))

    search = _SolveSequence(
        problem, budget, method, [found for row in rows for found in row.designs]
    )
    search.designs += _annealed_compromises(problem, search.designs, rng, budget)
    bounds_used = payoff_bounds(payoff_table(search.designs))
    satisfaction_bound = search.solve_compromise(bounds_used)
    optimal = search.optimal and all(row.optimal for row in rows)

    # If the payoff table was not proven, the last solves may have improved it.
    payoff = payoff_table(search.designs)
    bounds = payoff_bounds(payoff)
    if not is_tie(bounds, bounds_used).all():
        satisfaction_bound = 1  # the proven bound was for another table

    best, worst = np.array(bounds)
    ideal_bound = np.clip(lower_bounds, perfect * SIGNS, best * SIGNS) * SIGNS
    if is_tie(ideal_bound, worst).all():  # one design is proven best for all three objectives
        optimal = True
    compromise = fairest(search.designs, bounds)
    return Result(tuple(payoff), compromise, Objectives(*ideal_bound), satisfaction_bound, optimal)


def _annealed_designs(
    problem: Problem,
    weights: np.ndarray,
    ideal: np.ndarray,
    rng: np.random.Generator,
    budget: Budget,
) -> list[Design]:
    """The best few of many annealing runs, with their cheapest remedies."""
    first_rng, *other_rngs = rng.spawn(ANNEALING_RUNS)
    # One run is made even if no time is left, so that there is always an answer.
    runs = [anneal(problem, weights, ideal, first_rng, budget)]
    annealing_budget = budget.part(ANNEALING_SHARE)

    def run_if_time_is_left(run_rng: np.random.Generator) -> tuple[float, Design] | None:
        if annealing_budget.spent:
            return None
        return anneal(problem, weights, ideal, run_rng, annealing_budget)

    with ThreadPoolExecutor(THREADS) as pool:
        runs += [run for run in pool.map(run_if_time_is_left, other_rngs) if run is not None]
        by_distance = {round(distance, DISTANCE_DECIMALS): found for distance, found in runs}
        kept = [by_distance[distance] for distance in sorted(by_distance)[:RUNS_KEPT]]
        return list(pool.map(partial(cheapest_remedies, problem, budget=budget), kept))


def _annealed_compromises(
    problem: Problem, designs: list[Design], rng: np.random.Generator, budget: Budget
) -> list[Design]:
    """Good compromises for the payoff table of these designs, if its rows differ."""
    best, worst = np.array(payoff_bounds(payoff_table(designs)))
    if is_tie(best, worst).all() or budget.spent:
        return []
    # With these weights, an objective's distance from its best value is 1 less its membership.
    least_spans = MIN_SPAN * np.maximum(np.abs(worst), 1)
    spans = np.maximum(np.abs(best - worst), least_spans)
    return _annealed_designs(problem, 1 / spans, best, rng, budget)


class _SolveSequence:
    """Runs solves one after another, and collects their designs.

    Attributes:
        designs: The starts, and every design found since.
        optimal: Whether every solve so far has ended with a proof.
    """

    def __init__(
        self, problem: Problem, budget: Budget, method: str, designs: Sequence[Design]
    ) -> None:
        self.problem = problem
        self.budget = budget
        self.method = method
        self.formulation = PublishedModel if method == "paper" else TightModel
        self.designs = list(designs)
        self.optimal = True

    def solve_payoff_row(self, objective: int) -> float:
        """Optimise one objective and break ties. Returns a lower bound on its signed value."""
        self.budget.report(f"payoff table: best {Objectives._fields[objective]}")
        bound = -math.inf
        if objective == COST and self.method == "auto" and not self.budget.spent:
            loose_bound = self._bound_cost(loosely=True, time_share=LOOSE_BOUND_SHARE)
            close_bound = self._bound_cost(loosely=False, time_share=CLOSE_BOUND_SHARE)
            bound = max(loose_bound, close_bound)

        best = best_for(self.designs, objective)
        is_proven = bound != -math.inf and is_tie(bound, best.objectives[objective])
        if not is_proven:
            own_bound = self._improve(best, [], weights_for(objective), OWN_OBJECTIVE_SHARE)
            bound = max(bound, own_bound)

        order = priorities(objective)
        for stage in range(1, len(order)):
            best = best_for(self.designs, objective)
            held = order[:stage]
            self._improve(best, held, weights_for(order[stage]), TIE_BREAK_SHARE)
        return bound

    def solve_compromise(self, bounds: Bounds) -> float:
        """Maximise the lowest membership, then their sum. Returns an upper bound on the lowest."""
        self.budget.report("compromise")

        def negative_satisfaction(model: CellModel) -> milp.Expression:
            return -MEMBERSHIP_SCALE * model.satisfaction(bounds)

        start = fairest(self.designs, bounds)
        lower_bound = self._minimise(negative_satisfaction, start, MAX_MIN_SHARE)

        best, worst = np.array(bounds)
        weights = MEMBERSHIP_SCALE / np.maximum(np.abs(best - worst), 1)
        start = fairest(self.designs, bounds)
        self._improve(start, OBJECTIVES, weights, SECOND_PHASE_SHARE)
        return min(-lower_bound / MEMBERSHIP_SCALE, 1)

    def _bound_cost(self, loosely: bool, time_share: float) -> float:
        """A lower bound on the cost, from the relaxed model."""
        try:
            model = RelaxedModel(self.problem, loosely, self.budget)
        except milp.OutOfTime:
            return 0
        start = best_for(self.designs, COST)
        cost = model.weighted(weights_for(COST))
        found, outcome = model.minimise(cost, self.budget.part(time_share), start)
        if found and not loosely:  # its cells are feasible, and are often the cheapest
            cells = design(self.problem, found.machine_cell, found.part_cell)
            self.designs.append(cheapest_remedies(self.problem, cells, budget=self.budget))
        return max(outcome.bound, 0)

    def _improve(
        self, start: Design, held: Sequence[int], weights: np.ndarray, time_share: float
    ) -> float:
        """Minimise a weighted sum, while the `held` objectives stay as good as in the start."""

        def weighted_sum(model: CellModel) -> milp.Expression:
            model.hold({objective: start.objectives[objective] for objective in held})
            return model.weighted(weights)

        return self._minimise(weighted_sum, start, time_share)

    def _minimise(
        self, add_goal: Callable[[CellModel], milp.Expression], start: Design, time_share: float
    ) -> float:
        """Build a model, and minimise what `add_goal` returns for it. Returns a lower bound."""
        try:
            if self.budget.spent:
                raise milp.OutOfTime
            model = self.formulation(self.problem, budget=self.budget)
            goal = add_goal(model)
            found, outcome = model.minimise(goal, self.budget.part(time_share), start)
        except milp.OutOfTime:
            self.optimal = False
            return -math.inf
        if found:
            # Solving again for these cells alone removes the slack that `hold` allows.
            self.designs.append(cheapest_remedies(self.problem, found, budget=self.budget))
            self.designs.append(found)
        if not outcome.optimal:
            self.optimal = False
        return outcome.bound
