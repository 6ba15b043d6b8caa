"""The jobs that the search hands to its threads: annealing runs and local searches.

An annealing job chooses weights for the two objectives, a starting plan and temperatures. A local
search job takes a share of the front's unexplored plans. Both then call a kernel of
`search_kernels.py`. What a job finds depends only on the front, the seed and the job's number.

All problems here are padded, as `padded` in papers/dynamic/front.py explains.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from layoutlab.papers.dynamic.front import PLAN, movable, pair_sums, random_plan
from layoutlab.papers.dynamic.problem import Problem
from layoutlab.planner.dynamic.solvers import search_kernels
from layoutlab.planner.dynamic.solvers.archive import Front
from layoutlab.planner.dynamic.solvers.search_kernels import (
    COST,
    PENALTY,
    UNEXPLORED,
    Layers,
    Point,
    WeightedRun,
)

JOBS_PER_BATCH = 8
TEMPERATURE_STEPS = 100
SAMPLED_SWAPS = 300  # about this many random swaps set the scale of each objective
GOLDEN_RATIO = 0.6180339887498949  # its multiples, modulo 1, spread evenly however many there are
WARM_START_CHANCE = 0.5

# Starting temperatures, as shares of what a typical swap does to the weighted sum.
HOT = 0.35
WARM = 0.14
COLD = 0.04


def as_layers(problem: Problem, has_chart: bool) -> Layers:
    """The problem in the form that the kernels take. Without a chart, it has no penalty."""
    objectives = {COST: (problem.flows, problem.distance)}
    if has_chart:
        penalties = np.broadcast_to(-1.0 * np.asarray(problem.chart), problem.flows.shape)
        objectives[PENALTY] = (penalties, np.asarray(problem.adjacency))

    off_diagonal = 1 - np.eye(problem.locations)
    diagonals = []
    layer_flows = []
    layer_distances = []
    layer_objectives = []
    for objective, (flows, distance) in objectives.items():
        # [period, location, department]: the flow to itself × the location's distance to itself
        diagonals.append(np.einsum("tii,ll->tli", flows, distance))
        flows = flows * off_diagonal
        distance = distance * off_diagonal
        if np.array_equal(distance, distance.T):
            layer_flows.append(flows + flows.mT)
            layer_distances.append(distance)
            layer_objectives.append(objective)
        else:
            layer_flows += [flows, flows.mT]
            layer_distances += [distance, distance.T]
            layer_objectives += [objective, objective]

    return Layers(
        flows=np.ascontiguousarray(layer_flows),
        distances=np.ascontiguousarray(layer_distances),
        objective=np.ascontiguousarray(layer_objectives),
        diagonal=np.ascontiguousarray(diagonals),
        shift_costs=np.ascontiguousarray(problem.shift_costs),
        movable=np.ascontiguousarray(movable(problem)),
    )


def sample_swap_effects(problem: Problem, rng: np.random.Generator) -> np.ndarray:
    """What random swaps in random layouts do: a row of changes in cost, and a row in closeness."""
    samples = np.arange(SAMPLED_SWAPS // problem.periods + 1)
    in_order = np.tile(np.arange(problem.locations, dtype=PLAN), (len(samples), 1))
    effects = []
    for flow in problem.flows:
        before = rng.permuted(in_order, axis=1)
        shuffled_departments = rng.permuted(before, axis=1)
        one = shuffled_departments[:, 0]
        other = shuffled_departments[:, 1]
        after = before.copy()
        after[samples, one] = before[samples, other]
        after[samples, other] = before[samples, one]

        on_cost = pair_sums(after, flow, problem.distance)
        on_cost -= pair_sums(before, flow, problem.distance)
        on_closeness = pair_sums(after, problem.chart, problem.adjacency)
        on_closeness -= pair_sums(before, problem.chart, problem.adjacency)
        effects.append([on_cost, on_closeness])
    return np.hstack(effects)


class Annealed(NamedTuple):
    """The outcome of an annealing run."""

    found: Front  # the plans on its way that the front did not dominate
    last_plan: np.ndarray


@dataclass(frozen=True)
class Jobs:
    """The two kinds of job, and the data that all jobs of one search share."""

    problem: Problem
    layers: Layers
    swap_effects: np.ndarray  # from `sample_swap_effects`
    seed: int
    has_chart: bool
    refine_only: bool  # whether every annealing run starts cold, from a plan of the front
    stop: np.ndarray = field(default_factory=lambda: np.zeros(1, dtype=np.int64))

    def cancel(self) -> None:
        """Tell the running kernels to stop."""
        self.stop.fill(1)

    def anneal(self, front: Front, moves: int, job: int) -> Annealed:
        """One annealing run of about so many moves. Jobs are numbered on through all batches."""
        rng = np.random.default_rng([self.seed, job])
        weights = self._weights(job)
        weighted_sums = (front.points * weights).sum(axis=1)
        best_known = front.plans[weighted_sums.argmin()].copy()

        is_first_batch = job < JOBS_PER_BATCH
        if self.refine_only:
            plan = best_known
            heat = COLD
        elif not is_first_batch and rng.random() < WARM_START_CHANCE:
            plan = best_known
            heat = WARM
        else:
            plan = random_plan(self.problem, rng)
            heat = HOT

        start = Point(*Front.from_plans(self.problem, plan[None]).points[0])
        schedule = self._schedule(weights, heat, moves)
        random_state = rng.integers(1, 2**64, dtype=np.uint64)
        archive = front.to_archive(to_explore=np.empty(0, dtype=int))
        search_kernels.anneal(self.layers, plan, start, schedule, random_state, archive, self.stop)
        return Annealed(Front.from_archive(archive), plan)

    def explore(self, front: Front, max_members: int, job: int) -> Front:
        """A local search from one share of the unexplored plans. `job` counts within the batch."""
        unexplored = np.flatnonzero(front.status == UNEXPLORED)
        own_share = np.array_split(unexplored, JOBS_PER_BATCH)[job]
        archive = front.to_archive(to_explore=own_share)
        search_kernels.explore(self.layers, archive, max_members, self.stop)
        return Front.from_archive(archive)

    def _weights(self, job: int) -> np.ndarray:
        """The weights of cost and penalty. Two jobs of each batch aim at the ends of the front."""
        number_in_batch = job % JOBS_PER_BATCH
        if not self.has_chart or number_in_batch == 0:
            penalty_share = 0.0
        elif number_in_batch == 1:
            penalty_share = 1.0
        else:
            penalty_share = (job * GOLDEN_RATIO) % 1
        typical_effects = np.abs(self.swap_effects).mean(axis=1)
        scales = np.where(typical_effects > 0, typical_effects, 1)
        return np.array([1 - penalty_share, penalty_share]) / scales

    def _schedule(self, weights: np.ndarray, heat: float, moves: int) -> WeightedRun:
        """Cool in equal steps from `heat` to COLD, or to a third of `heat` if that is lower."""
        on_cost, on_closeness = self.swap_effects
        on_weighted_sum = weights[COST] * on_cost - weights[PENALTY] * on_closeness
        typical_effect = np.abs(on_weighted_sum).mean() or 1
        final_heat = min(COLD, heat / 3)
        return WeightedRun(
            cost_weight=weights[COST],
            penalty_weight=weights[PENALTY],
            temperatures=typical_effect * np.linspace(heat, final_heat, TEMPERATURE_STEPS),
            moves_per_temperature=moves // TEMPERATURE_STEPS,
        )
