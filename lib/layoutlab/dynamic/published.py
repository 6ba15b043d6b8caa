"""The algorithm of Nahavandi, Maddahi and Masehian, step by step as they list it.

Their tabu search is in another paper, so ours is an assumption: the textbook form, with a
random tenure and aspiration, on the same swaps of two departments within one period.
"""

import numpy as np

from ..budget import Budget
from ..compiling import compiled, inlined
from .front import Result, padded
from .problem import Problem
from .search import random_plan
from .sequencing import as_front, evaluate

TABU_STEPS = 10_000


@inlined
def _swap_delta(flow: np.ndarray, distance: np.ndarray, where: np.ndarray, a: int, b: int) -> float:
    """For symmetric distances, with `flow` holding both directions of each pair."""
    total = 0.0
    for k in range(len(where)):
        if k != a and k != b:
            further = distance[where[b], where[k]] - distance[where[a], where[k]]
            total += (flow[a, k] - flow[b, k]) * further
    return total


@inlined
def _more_cost(data: tuple, plan: np.ndarray, t: int, a: int, b: int) -> float:
    """What swapping a and b in period t adds to the cost."""
    flows, distance, shift_costs, _, _ = data
    cost = _swap_delta(flows[t], distance, plan[t], a, b)
    for other in (t - 1, t + 1):
        if 0 <= other < len(plan):
            for one, two in ((a, b), (b, a)):
                stayed, stays = plan[t, one] == plan[other, one], plan[t, two] == plan[other, one]
                cost += shift_costs[one] * (int(stayed) - int(stays))
    return cost


@inlined
def _more_closeness(data: tuple, plan: np.ndarray, t: int, a: int, b: int) -> float:
    _, _, _, chart, adjacency = data
    return _swap_delta(chart, adjacency, plan[t], a, b)


@compiled
def _tabu(
    data: tuple,
    plan: np.ndarray,
    for_cost: bool,
    steps: int,
    rng: np.random.Generator,
    stop: np.ndarray,
) -> np.ndarray:
    periods, count = plan.shape
    free_from = np.zeros((periods, count, count), np.int64)  # department back to a location
    best, value, best_value = plan.copy(), 0.0, 0.0
    deltas, moved = np.empty((periods, count, count)), 0
    for step in range(steps):
        if stop[0]:
            break
        move, least = (-1, 0, 0), np.inf
        for t in range(periods):
            # A move changes the prices in its own period, and the shifting costs next to it.
            is_stale = step == 0 or abs(t - moved) <= int(for_cost)
            for a in range(count):
                for b in range(a):
                    if is_stale and for_cost:
                        deltas[t, a, b] = _more_cost(data, plan, t, a, b)
                    elif is_stale:
                        deltas[t, a, b] = -_more_closeness(data, plan, t, a, b)
                    delta = deltas[t, a, b]
                    free = min(free_from[t, a, plan[t, b]], free_from[t, b, plan[t, a]]) <= step
                    if delta < least and (free or value + delta < best_value):
                        move, least = (t, a, b), delta
        t, a, b = move
        if t >= 0:
            for department in (a, b):
                free_from[t, department, plan[t, department]] = step + int(
                    (0.5 + rng.random()) * count * periods
                )
            plan[t, a], plan[t, b] = plan[t, b], plan[t, a]
            value, moved = value + least, t
            if value < best_value:
                best, best_value = plan.copy(), value
    return best


@compiled
def acceptance(remoteness: float) -> float:
    """The chance of moving to a plan whose distance from the ideal point (CR) is `remoteness`."""
    return 1.0 if remoteness > 0.5 else np.log(3.4365 * remoteness + 1)


@compiled
def _offer(front: list, cost: float, closeness: float, plan: np.ndarray) -> list:
    for member in front:
        if member[0] <= cost and member[1] >= closeness:
            return front
    kept = [member for member in front if member[0] < cost or member[1] > closeness]
    kept.append((cost, closeness, plan.copy()))
    return kept


@compiled
def _pick(front: list, rng: np.random.Generator) -> int:
    """Steps 4 to 7: draw members until one is accepted. CR is equation 10."""
    if len(front) == 1:
        return 0
    costs, scores = [member[0] for member in front], [member[1] for member in front]
    while True:
        k = int(rng.random() * len(front))
        remoteness = (costs[k] - min(costs)) / (max(costs) - min(costs)) / 2
        remoteness += (max(scores) - scores[k]) / (max(scores) - min(scores)) / 2
        if rng.random() < acceptance(remoteness):
            return k


@compiled
def _local_search(
    data: tuple,
    starts: np.ndarray,
    values: tuple,
    iterations: int,
    rng: np.random.Generator,
    stop: np.ndarray,
) -> list:
    current = (values[0][0], values[1][0], starts[0].copy())
    front = [current]
    for k in (1, 2):
        front = _offer(front, values[0][k], values[1][k], starts[k])
    for _ in range(iterations):
        if stop[0]:
            break
        cost, closeness, plan = current[0], current[1], current[2].copy()
        for t in range(plan.shape[0]):
            for a in range(plan.shape[1]):
                for b in range(a):
                    more_cost = _more_cost(data, plan, t, a, b)
                    more_closeness = _more_closeness(data, plan, t, a, b)
                    plan[t, a], plan[t, b] = plan[t, b], plan[t, a]
                    front = _offer(front, cost + more_cost, closeness + more_closeness, plan)
                    plan[t, a], plan[t, b] = plan[t, b], plan[t, a]
        current = front[_pick(front, rng)]
    return front


def published_front(
    problem: Problem,
    iterations: int = 1000,
    seed: int = 0,
    tabu_steps: int = TABU_STEPS,
    budget: Budget | None = None,
) -> Result:
    """Two tabu searches and a random plan, then Pareto local search with the CR rule."""
    problem, rng = padded(problem), np.random.default_rng(seed)
    flows, chart = problem.flows, np.asarray(problem.chart)
    arrays = flows + flows.mT, problem.distance, problem.shift_costs, chart + chart.T
    data = tuple(map(np.ascontiguousarray, (*arrays, np.asarray(problem.adjacency))))
    random, stop = rng.permuted(random_plan(problem, rng), axis=1), np.zeros(1, np.int64)

    def search() -> list:
        optima = [
            _tabu(data, random_plan(problem, rng), cost, tabu_steps, rng, stop)
            for cost in (True, False)
        ]
        starts = np.array([random, *optima])
        return _local_search(data, starts, evaluate(problem, starts), iterations, rng, stop)

    front = (budget or Budget()).watch(search, lambda: stop.fill(1))
    return as_front(
        problem, np.array([plan for _, _, plan in front]), False, "the paper's algorithm"
    )
