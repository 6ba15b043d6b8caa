"""Brings a weighted sum into the form that the tabu search takes, and its plans back from it.

That form has only the movable departments and their locations, and only 32-bit integers. Whole
numbers of an ordinary size stay exact, and others are rounded. Rounding can only mislead the
search a little: every plan that it finds is priced again with the problem's own numbers.

All problems here are padded, as `padded` in papers/dynamic/front.py explains.
"""

import math

import numpy as np

from layoutlab.core.units import is_whole, typical, with_huge_values_shrunk
from layoutlab.core.vectors import LANES, aligned_zeros, whole_vectors
from layoutlab.papers.dynamic.front import PLAN
from layoutlab.papers.dynamic.problem import Problem
from layoutlab.planner.dynamic.solvers import tabu
from layoutlab.planner.dynamic.solvers.local_search import Layers
from layoutlab.planner.dynamic.solvers.tabu import Rounds, Tables, WeightedSum

# A swap changes four placements in each period, and its price must fit into 32 bits.
MOST_FOR_A_DEPARTMENT = 2**29 - 2**24  # the rest is room for rounding

# Beyond these multiples of the typical value, a value would leave the others too few digits.
HUGE_FLOW = 1e4
HUGE_DISTANCE = 100


class TabuProblem:
    """A problem whose weighted sums the tabu search can minimise.

    Args:
        problem: The padded problem.
        layers: The same problem as layers.
    """

    def __init__(self, problem: Problem, layers: Layers) -> None:
        self._movable = layers.movable
        fixed, fixed_locations = np.array(problem.fixed, int).reshape(-1, 2).T
        self._locations = np.setdiff1d(range(problem.locations), fixed_locations).astype(PLAN)
        self._objective = layers.objective
        self._shift_costs = layers.shift_costs[self._movable]

        # Distances and flows share the digits that their products may have.
        longest = 4 * math.isqrt(MOST_FOR_A_DEPARTMENT // (len(self._movable) * problem.periods))
        flows = np.array([_tamed(layer, HUGE_FLOW) for layer in layers.flows])
        distances = np.array([_tamed_distances(layer, longest) for layer in layers.distances])

        # [objective, period, location, department]
        constants = layers.diagonal.copy()
        for layer, objective in enumerate(layers.objective):
            for department, location in zip(fixed, fixed_locations):
                with_fixed = flows[layer, :, None, department]
                constants[objective] += with_fixed * distances[layer, location, :, None]
        self._constants = constants[:, :, self._locations[:, None], self._movable]

        distances = distances[:, self._locations[:, None], self._locations]
        factors = np.array([_distance_factor(layer, longest) for layer in distances])
        whole_distances = np.rint(distances * factors[:, None, None])
        self._distances = _as_vectors(whole_distances)
        self._round_trips = _as_vectors(whole_distances + whole_distances.mT)
        self._flows = flows[:, :, self._movable[:, None], self._movable]
        self._flows /= factors[:, None, None, None]

        # [objective, department]: the most that its placements can add up to over all periods.
        self._reaches = np.abs(self._constants).max(axis=2).sum(axis=1)
        for layer, objective in enumerate(layers.objective):
            farthest = np.abs(whole_distances[layer]).max()
            self._reaches[objective] += farthest * np.abs(self._flows[layer]).sum(axis=(0, 1))

    def weighted_sum(self, weights: np.ndarray, is_static: bool = False) -> WeightedSum:
        """The sum with a weight for each objective. A static one has one layout for all periods."""
        weights = weights[: len(self._constants)]
        periods = self._flows.shape[1]
        reach = (weights[:, None] * self._reaches).sum(axis=0).max()
        if is_static or periods == 1:
            shift_costs = np.zeros_like(self._shift_costs)
        else:
            shift_costs = weights[0] * self._shift_costs
        if reach > 0:  # a dearer shift would never pay either, and would take the others' digits
            shift_costs = shift_costs.clip(-4 * reach, 4 * reach)
        factor = _factor_to_fit(reach + periods * np.abs(shift_costs).max(), MOST_FOR_A_DEPARTMENT)

        layers = np.flatnonzero(weights[self._objective])
        flows = self._flows[layers] * weights[self._objective[layers], None, None, None]
        constants = (self._constants * weights[:, None, None, None]).sum(axis=0)
        if is_static:
            flows = flows.sum(axis=1, keepdims=True)
            constants = constants.sum(axis=0, keepdims=True)
        return WeightedSum(
            flows=_as_vectors(np.rint(factor * flows)),
            distances=_as_vectors(self._distances[layers]),
            round_trips=_as_vectors(self._round_trips[layers]),
            constants=_as_vectors(np.rint(factor * constants)),
            shift_costs=_as_vectors(np.rint(factor * shift_costs)),
            departments=len(self._movable),
        )

    def search(
        self,
        goal: WeightedSum,
        start: np.ndarray,
        rounds: Rounds,
        rng: np.random.Generator,
        stop: np.ndarray,
    ) -> np.ndarray:
        """The best plan, and then each round's best. A static sum uses the start's first layout."""
        tables = self.tables(goal, start)
        found = aligned_zeros(1 + rounds.steps // rounds.patience, *tables.plan.shape)
        begun = tabu.search(goal, tables, rounds, found, rng, stop)
        return self.as_plans(np.concatenate([tables.plan[None], found[:begun]]), like=start)

    def within(self, goal: WeightedSum, plan: np.ndarray, window: slice) -> WeightedSum:
        """The sum over some consecutive periods of a plan, whose other periods stay as they are."""
        constants = _as_vectors(goal.constants[window])
        departments = np.arange(goal.departments)
        for inside, outside in ((0, window.start - 1), (-1, window.stop)):
            if 0 <= outside < len(plan):  # a shift is saved by standing as in the period outside
                layout = np.searchsorted(self._locations, plan[outside, self._movable])
                constants[inside, layout, departments] -= goal.shift_costs[departments]
        return goal._replace(flows=_as_vectors(goal.flows[:, window]), constants=constants)

    def tables(self, goal: WeightedSum, start: np.ndarray) -> Tables:
        """The arrays for a run from this plan."""
        periods, count, width = goal.constants.shape
        layouts = np.searchsorted(self._locations, start[:periods, self._movable])
        lists = aligned_zeros(8, width)
        return Tables(
            plan=_as_vectors(layouts),
            has_shifted=aligned_zeros(periods, width),
            placements=aligned_zeros(periods, count, width),
            swaps=aligned_zeros(periods, width // LANES, count, LANES),
            tabu_until=_pointless_swaps(goal),
            recent_sums=np.zeros(tabu.REMEMBERED_SUMS, np.int64),
            own_placements=lists[0],
            further=lists[1],
            flow_changes=lists[2],
            distance_changes=lists[3],
            prices=lists[4],
            partners=lists[5],
            firsts=lists[6],
            lasts=lists[7],
        )

    def as_plans(self, found: np.ndarray, like: np.ndarray) -> np.ndarray:
        """The search's plans as the problem's. `like` has the fixed departments' locations."""
        plans = np.repeat(like[None], len(found), axis=0)
        plans[:, :, self._movable] = self._locations[found[:, :, : len(self._movable)]]
        return plans


def _tamed(values: np.ndarray, huge: float) -> np.ndarray:
    return np.copysign(with_huge_values_shrunk(np.abs(values), huge), values)


def _tamed_distances(distances: np.ndarray, longest: int) -> np.ndarray:
    """Small whole distances need few digits, so a huge one beside them may stay larger."""
    room = longest // (typical(distances) or 1) if is_whole(distances) else 0
    return _tamed(distances, max(room, HUGE_DISTANCE))


def _factor_to_fit(size: float, limit: float) -> float:
    """The largest power of two that keeps a size within a limit. Such a factor rounds nothing."""
    if size == 0:
        return 1.0
    _, exponent = math.frexp(limit / size)
    return math.ldexp(0.5, exponent)


def _distance_factor(distances: np.ndarray, longest: float) -> float:
    factor = _factor_to_fit(np.abs(distances).max(), longest)
    return min(factor, 1.0) if is_whole(distances) else factor


def _as_vectors(values: np.ndarray) -> np.ndarray:
    """Whole numbers as 32-bit integers, with zeros that fill the last axis up to whole vectors."""
    length = values.shape[-1]
    vectors = aligned_zeros(*values.shape[:-1], whole_vectors(length))
    vectors[..., :length] = values
    return vectors


def _pointless_swaps(goal: WeightedSum) -> np.ndarray:
    """A table of tabus that bars the swaps that change nothing, or the search would make no other.

    Those are a department's swap with itself, and a swap of two that have no flows and no costs.
    """
    count = goal.departments
    matters = goal.flows.any(axis=(0, 1, 2)) | goal.constants.any(axis=(0, 1))
    is_idle = ~matters & (goal.shift_costs == 0)
    is_barred = (is_idle[:count, None] & is_idle) | np.eye(count, len(is_idle), dtype=bool)
    by_block = is_barred.reshape(count, -1, LANES).transpose(1, 0, 2)
    return _as_vectors(tabu.FOR_EVER * by_block)
