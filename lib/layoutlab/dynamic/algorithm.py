"""The algorithm of Nahavandi, Maddahi and Masehian, step by step as they list it.

Their tabu search is in another paper, so ours is an assumption: the textbook form, with a
random tenure and aspiration, on the same swaps of two departments within one period.
"""

from typing import NamedTuple

import numpy as np

from layoutlab.core.budget import Budget
from layoutlab.core.jit import compiled, inlined
from layoutlab.dynamic.front import Result, as_front, evaluate, padded, random_plan
from layoutlab.dynamic.problem import Problem

TABU_STEPS = 10_000


class Choices(NamedTuple):
    """Other ways to take what the paper leaves open. The defaults are our reading."""

    swap_throughout: bool = False  # also try each swap in all periods at once
    scale_on_all: bool = False  # scale CR on every plan seen so far, not on the front alone
    keep_ties: bool = False  # keep different plans that have the same cost and closeness
    accept_any: bool = False  # a control, and no reading: leave out the acceptance rule


OUR_CHOICES = Choices()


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
def _offer(front: list, cost: float, closeness: float, plan: np.ndarray, keep_ties: bool) -> list:
    """The front after a plan has been offered to it. A member is (cost, closeness, plan)."""
    for member in front:
        if member[0] <= cost and member[1] >= closeness:
            is_tie = member[0] == cost and member[1] == closeness
            if not (keep_ties and is_tie) or (member[2] == plan).all():
                return front
    kept = [
        member
        for member in front
        if member[0] < cost or member[1] > closeness or (member[0], member[1]) == (cost, closeness)
    ]
    kept.append((cost, closeness, plan.copy()))
    return kept


@compiled
def _pick(front: list, worst_seen: tuple, choices: Choices, rng: np.random.Generator) -> int:
    """Steps 4 to 7: draw members until one is accepted. The remoteness CR is equation 10."""
    costs = [member[0] for member in front]
    scores = [member[1] for member in front]
    if min(costs) == max(costs):
        return 0
    worst_cost, worst_score = worst_seen if choices.scale_on_all else (max(costs), min(scores))
    while True:
        k = int(rng.random() * len(front))
        remoteness = (costs[k] - min(costs)) / (worst_cost - min(costs)) / 2
        remoteness += (max(scores) - scores[k]) / (max(scores) - worst_score) / 2
        if choices.accept_any or rng.random() < acceptance(remoteness):
            return k


@inlined
def _swap(plan: np.ndarray, t: int, a: int, b: int) -> None:
    plan[t, a], plan[t, b] = plan[t, b], plan[t, a]


@compiled
def _swapped_throughout(data: tuple, member: tuple, a: int, b: int) -> tuple:
    """A member of the front with departments a and b swapped in every period."""
    cost, closeness, plan = member[0], member[1], member[2].copy()
    for t in range(len(plan)):
        cost += _more_cost(data, plan, t, a, b)
        closeness += _more_closeness(data, plan, t, a, b)
        _swap(plan, t, a, b)
    return cost, closeness, plan


@compiled
def _local_search(
    data: tuple,
    starts: np.ndarray,
    values: tuple,
    iterations: int,
    choices: Choices,
    rng: np.random.Generator,
    stop: np.ndarray,
) -> list:
    costs, scores = values
    current = (costs[0], scores[0], starts[0].copy())
    front = [current]
    for k in (1, 2):
        front = _offer(front, costs[k], scores[k], starts[k], choices.keep_ties)
    worst_cost, worst_score = costs.max(), scores.min()
    periods, count = starts[0].shape
    for _ in range(iterations):
        if stop[0]:
            break
        plan = current[2].copy()
        for t in range(periods):
            for a in range(count):
                for b in range(a):
                    cost = current[0] + _more_cost(data, plan, t, a, b)
                    closeness = current[1] + _more_closeness(data, plan, t, a, b)
                    worst_cost = max(worst_cost, cost)
                    worst_score = min(worst_score, closeness)
                    _swap(plan, t, a, b)
                    front = _offer(front, cost, closeness, plan, choices.keep_ties)
                    _swap(plan, t, a, b)
        if choices.swap_throughout:
            for a in range(count):
                for b in range(a):
                    cost, closeness, swapped = _swapped_throughout(data, current, a, b)
                    front = _offer(front, cost, closeness, swapped, choices.keep_ties)
        current = front[_pick(front, (worst_cost, worst_score), choices, rng)]
    return front


def published_plans(
    problem: Problem,
    iterations: int = 1000,
    seed: int = 0,
    tabu_steps: int = TABU_STEPS,
    budget: Budget | None = None,
    choices: Choices = OUR_CHOICES,
) -> np.ndarray:
    """The algorithm's final list of plans, as [plan, period, department] → location.

    It starts from two tabu searches and a random plan. A Pareto local search follows.
    """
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
        values = evaluate(problem, starts)
        return _local_search(data, starts, values, iterations, choices, rng, stop)

    front = (budget or Budget()).watch(search, lambda: stop.fill(1))
    return np.array([plan for _, _, plan in front])


def front_of(problem: Problem, plans: np.ndarray) -> Result:
    return as_front(padded(problem), plans, False, "the paper's algorithm")


def published_front(
    problem: Problem,
    iterations: int = 1000,
    seed: int = 0,
    tabu_steps: int = TABU_STEPS,
    budget: Budget | None = None,
) -> Result:
    return front_of(problem, published_plans(problem, iterations, seed, tabu_steps, budget))
