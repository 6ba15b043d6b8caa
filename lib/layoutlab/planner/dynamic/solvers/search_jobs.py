"""The jobs that the search hands to its threads: tabu searches and local searches.

A tabu job minimises one weighted sum of the two objectives. It aims either at an end of the front,
which has a population to breed its start from, or at some place between the ends. A local search
job takes a share of the front's unexplored plans. What a job finds depends only on the plans that
it is given, the seed and its own number.

All problems here are padded, as `padded` in papers/dynamic/front.py explains.
"""

from typing import NamedTuple

import numpy as np

from layoutlab.papers.dynamic.front import PLAN, movable, padded, pair_sums, random_plan
from layoutlab.papers.dynamic.problem import Problem
from layoutlab.planner.dynamic.solvers import local_search
from layoutlab.planner.dynamic.solvers.archive import Front
from layoutlab.planner.dynamic.solvers.local_search import COST, PENALTY, UNEXPLORED, Layers
from layoutlab.planner.dynamic.solvers.pace import pace_for
from layoutlab.planner.dynamic.solvers.population import Breeder, Population
from layoutlab.planner.dynamic.solvers.recombination import with_random_swap
from layoutlab.planner.dynamic.solvers.tabu import WeightedSum
from layoutlab.planner.dynamic.solvers.tabu_input import TabuProblem

JOBS_PER_BATCH = 8
SAMPLED_SWAPS = 300  # about this many random swaps set the scale of each objective
GOLDEN_RATIO = 0.6180339887498949  # its multiples, modulo 1, spread evenly however many there are

# A job between the ends starts from a random plan, from the front's best plan for its weights, or
# from a child of that plan.
FRESH_SHARE = 0.5
CHILD_SHARE = 0.3

NEAR_PLANS = 4  # the most that a local search makes for each plan of the front

# A plan with more periods than a window is improved window by window, and then as a whole.
FEWEST_IN_WINDOW = 2
MOST_IN_WINDOW = 5
WINDOW_SHARE = 0.5  # of a job's steps, for each window, whose steps are much quicker
WHOLE_PLAN_SHARE = 0.25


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
        elif np.array_equal(flows, flows.mT):
            layer_flows.append(flows)
            layer_distances.append(distance + distance.T)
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


def typical_swap_effects(problem: Problem, rng: np.random.Generator) -> np.ndarray:
    """By how much a random swap in a random layout changes the cost, and the closeness."""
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
    means = np.abs(np.hstack(effects)).mean(axis=1)
    return np.where(means > 0, means, 1)


class Aim(NamedTuple):
    """A weighted sum, for whole plans and for plans that keep one layout."""

    goal: WeightedSum
    static_goal: WeightedSum


class Jobs:
    """The kinds of job, and the data that all jobs of one search share.

    Args:
        problem: The problem before padding, which would give it a chart.
        seed: The seed of the random numbers.

    Attributes:
        ends: The aim for each objective alone.
    """

    def __init__(self, problem: Problem, seed: int) -> None:
        has_chart = problem.chart is not None
        self.problem = padded(problem)
        self.pace = pace_for(problem)
        self.breeder = Breeder(self.problem)
        self._seed = seed
        self._layers = as_layers(self.problem, has_chart)
        self._tabu = TabuProblem(self.problem, self._layers)
        self._scales = typical_swap_effects(self.problem, np.random.default_rng(seed))
        self._stop = np.zeros(1, dtype=np.int64)

        self.ends = [self._aim(np.array([1.0, 0.0]))]
        if has_chart:
            # The chart is the same in every period, and so is the best layout for it.
            closeness = self._aim(np.array([0.0, 1.0]))
            self.ends.append(closeness._replace(goal=closeness.static_goal))

    def cancel(self) -> None:
        """Tell the running kernels to stop."""
        self._stop.fill(1)

    def at_end(self, end: int, population: Population, steps: int, job: int) -> Front:
        """A tabu search for one objective alone. Jobs are numbered on through all batches."""
        rng = np.random.default_rng([self._seed, job])
        child = population.child(self.breeder, rng)
        if child is None:
            return self._afresh(self.ends[end], steps, rng)
        return self._improved(self.ends[end].goal, child, steps, rng)

    def between_ends(self, front: Front, mates: np.ndarray, steps: int, job: int) -> Front:
        """A tabu search for a weighted sum that depends on the job's number."""
        rng = np.random.default_rng([self._seed, job])
        penalty_share = (job * GOLDEN_RATIO) % 1
        weights = np.array([1 - penalty_share, penalty_share]) / self._scales

        draw = rng.random()
        if draw < FRESH_SHARE or len(mates) == 0:
            return self._afresh(self._aim(weights), steps, rng)
        start = front.plans[(front.points * weights).sum(axis=1).argmin()]
        if draw < FRESH_SHARE + CHILD_SHARE:
            start = self.breeder.child(start, rng.choice(mates), rng)
        return self._improved(self._tabu.weighted_sum(weights), start, steps, rng)

    def explore(self, front: Front, max_members: int, job: int) -> Front:
        """A local search from one share of the unexplored plans, for about so many plans.

        One period allows no recombination. There, any time to spare goes to plans near the front.
        """
        unexplored = np.flatnonzero(front.status == UNEXPLORED)
        own_share = np.array_split(unexplored, JOBS_PER_BATCH)[job % JOBS_PER_BATCH]
        archive = front.to_archive(to_explore=own_share)
        spare = min(max_members - len(own_share), NEAR_PLANS * (len(front.plans) - 1))
        if spare > 0 and self.problem.periods == 1:
            rng = np.random.default_rng([self._seed, job, 1])
            plans = with_random_swap(self.problem, rng.choice(front.plans, spare), rng)
            plans[::2] = with_random_swap(self.problem, plans[::2], rng)
            points = Front.from_plans(self.problem, plans).points
            local_search.explore_around(self._layers, archive, plans, points, self._stop)
        local_search.explore(self._layers, archive, max_members, self._stop)
        return Front.from_archive(archive)

    def _aim(self, weights: np.ndarray) -> Aim:
        static_goal = self._tabu.weighted_sum(weights, is_static=True)
        if self.problem.periods == 1:
            return Aim(static_goal, static_goal)
        return Aim(self._tabu.weighted_sum(weights), static_goal)

    def _afresh(self, aim: Aim, steps: int, rng: np.random.Generator) -> Front:
        start = random_plan(self.problem, rng)
        if aim.goal is not aim.static_goal:  # one layout is much quicker to improve
            start = self._search(aim.static_goal, start, steps, rng)[0]
        return self._improved(aim.goal, start, steps, rng)

    def _improved(
        self, goal: WeightedSum, start: np.ndarray, steps: int, rng: np.random.Generator
    ) -> Front:
        """The best plan that is found from a start, and then the best of each round."""
        periods = len(goal.constants)
        if periods > MOST_IN_WINDOW:
            start = self._window_by_window(goal, start, int(WINDOW_SHARE * steps), rng)
            steps = int(WHOLE_PLAN_SHARE * steps)
        return Front.from_plans(self.problem, self._search(goal, start, steps, rng))

    def _window_by_window(
        self, goal: WeightedSum, start: np.ndarray, steps: int, rng: np.random.Generator
    ) -> np.ndarray:
        plan = start.copy()
        width = rng.integers(FEWEST_IN_WINDOW, MOST_IN_WINDOW + 1)
        offset = rng.integers(width)
        for first in rng.permutation(range(-offset, len(plan), width)):
            window = slice(max(first, 0), min(first + width, len(plan)))
            goal_in_window = self._tabu.within(goal, plan, window)
            plan[window] = self._search(goal_in_window, plan[window], steps, rng)[0]
        return plan

    def _search(
        self, goal: WeightedSum, start: np.ndarray, steps: int, rng: np.random.Generator
    ) -> np.ndarray:
        rounds = self.pace.rounds(goal.departments, steps)
        return self._tabu.search(goal, start, rounds, rng, self._stop)
