"""The compiled core of the search: annealing and Pareto local search over one kind of move.

A move swaps two departments over a run of periods. Both objectives are minimised here, the
second being minus the closeness. `gain[o, t, l, i]` holds what department i would add to
objective o from location l in period t, so a swap is priced in O(1) a period and only an
accepted one pays O(n²) to update the table.
"""

from typing import Any, NamedTuple

import numpy as np

from layoutlab.core.jit import compiled, inlined

NOISE = 1e-7  # on the problem's own scale, smaller differences are rounding
INHERITED, UNEXPLORED, EXPLORED = range(3)  # an inherited entry is a point without its plan


class Layers(NamedTuple):
    """Objective o is ½ Σ flows[k, t, i, j] · distances[k, p_i, p_j] over its layers k."""

    flows: np.ndarray
    distances: np.ndarray
    objective: np.ndarray
    alone: np.ndarray  # [o, t, l, i]: the diagonals' part of the gain
    shift_costs: np.ndarray
    movable: np.ndarray  # the departments that are not fixed


class Archive(NamedTuple):
    """Mutually non-dominated plans by rising cost; entry k lives in `plans[slots[k]]`."""

    points: np.ndarray
    slots: np.ndarray
    plans: np.ndarray
    status: np.ndarray  # by slot
    size: np.ndarray


@inlined
def _random(state: np.uint64) -> np.uint64:
    """Marsaglia's xorshift: the same stream on every machine and thread."""
    state ^= state << np.uint64(13)
    state ^= state >> np.uint64(7)
    return state ^ (state << np.uint64(17))


@inlined
def _below(state: np.uint64, quarter: int, count: int) -> Any:
    """A random whole number. Each quarter of the state's 64 bits gives another."""
    return np.int64((state >> np.uint64(16 * quarter)) & np.uint64(0xFFFF)) * count >> 16


@inlined
def _toss(coins: int, first: int, count: int) -> int:
    """So many of the random bits, as a number. It is 0 with a chance of 1 in 2 ** count."""
    return (coins >> first) % (1 << count)


@inlined
def _rank(points: np.ndarray, size: int, cost: float, penalty: float) -> int:
    """Where a point would enter the archive, or -1 if a member is as good."""
    low, high = 0, size
    while low < high:
        middle = (low + high) >> 1
        if points[middle, 0] <= cost + NOISE:
            low = middle + 1
        else:
            high = middle
    if low and points[low - 1, 1] <= penalty + NOISE:
        return -1
    return low - 1 if low and points[low - 1, 0] >= cost - NOISE else low


@compiled
def _insert(archive: Archive, at: int, cost: float, penalty: float, plan: np.ndarray) -> int:
    """Enter a plan at its rank, drop what it dominates, and return its slot."""
    points, slots, plans, status, size = archive
    beaten = 0
    while at + beaten < size[0] and points[at + beaten, 1] >= penalty - NOISE:
        beaten += 1
    if beaten == 0 and size[0] == len(slots):  # full, so it takes a neighbour's place
        at, beaten = at if at <= 1 else at - 1, 1
    if beaten == 0:
        for k in range(size[0], at, -1):
            _exchange(points, slots, k, k - 1)
    elif beaten > 1:
        for k in range(at + beaten, size[0]):
            _exchange(points, slots, k, k - beaten + 1)
    size[0] += 1 - beaten
    points[at, 0], points[at, 1], status[slots[at]] = cost, penalty, UNEXPLORED
    for t in range(plan.shape[0]):
        for i in range(plan.shape[1]):
            plans[slots[at], t, i] = plan[t, i]
    return slots[at]


@inlined
def _exchange(points: np.ndarray, slots: np.ndarray, source: int, target: int) -> None:
    slots[source], slots[target] = slots[target], slots[source]
    for o in range(2):
        points[source, o], points[target, o] = points[target, o], points[source, o]


@compiled
def _gains(layers: Layers, plan: np.ndarray) -> np.ndarray:
    flows, distances, objective, alone, _, _ = layers
    gain, count = alone.copy(), plan.shape[1]
    for k in range(len(objective)):
        for t in range(len(plan)):
            table, flow = gain[objective[k], t], flows[k, t]
            for j in range(count):
                for place in range(count):
                    distance = distances[k, plan[t, j], place]
                    if distance != 0:
                        for i in range(count):
                            table[place, i] += flow[j, i] * distance
    return gain


@inlined
def _swap_deltas(
    layers: Layers, gain: np.ndarray, plan: np.ndarray, t: int, a: int, b: int
) -> tuple[float, float]:
    flows, distances, objective, _, _, _ = layers
    here, there = plan[t, a], plan[t, b]
    cost = gain[0, t, there, a] - gain[0, t, here, a] + gain[0, t, here, b] - gain[0, t, there, b]
    penalty = 0.0
    if len(gain) > 1:
        penalty = gain[1, t, there, a] - gain[1, t, here, a]
        penalty += gain[1, t, here, b] - gain[1, t, there, b]
    for k in range(len(objective)):
        mutual = flows[k, t, a, b] * (distances[k, here, there] + distances[k, there, here])
        if objective[k]:
            penalty += mutual
        else:
            cost += mutual
    return cost, penalty


@inlined
def _run(plan: np.ndarray, state: np.uint64, a: int, b: int) -> tuple[int, int]:
    """A random run of periods that tends to end where a and b are moved anyway."""
    periods, coins = len(plan), _below(state, 3, 65536)
    onwards, backwards = _toss(coins, 0, 1) != 0, _toss(coins, 1, 1) != 0
    covers_all, needs_both = _toss(coins, 2, 3) == 0, _toss(coins, 5, 2) == 0
    if covers_all:
        return 0, periods - 1
    first = last = _below(state, 2, periods)
    staying = 2 if needs_both else 1  # how many of a and b must stay put for the run to go on
    while onwards and last + 1 < periods and _staying(plan, last + 1, a, b) >= staying:
        last += 1
    while backwards and first > 0 and _staying(plan, first, a, b) >= staying:
        first -= 1
    return first, last


@inlined
def _staying(plan: np.ndarray, t: int, a: int, b: int) -> int:
    return int(plan[t - 1, a] == plan[t, a]) + int(plan[t - 1, b] == plan[t, b])


@inlined
def _inside(plan: np.ndarray, shift_costs: np.ndarray, t: int, a: int, b: int) -> float:
    """The change in shifting cost between t - 1 and t, when a run covers both."""
    a_moves, b_moves = plan[t - 1, a] != plan[t, a], plan[t - 1, b] != plan[t, b]
    return (shift_costs[a] - shift_costs[b]) * (int(b_moves) - int(a_moves))


@inlined
def _border(
    plan: np.ndarray, shift_costs: np.ndarray, inside: int, outside: int, a: int, b: int
) -> float:
    """The change in shifting cost where a run that ends at period `inside` meets `outside`."""
    if outside < 0 or outside == len(plan):
        return 0.0
    here, there = plan[inside, a], plan[inside, b]
    a_stays = int(here == plan[outside, a]) - int(there == plan[outside, a])
    b_stays = int(there == plan[outside, b]) - int(here == plan[outside, b])
    return shift_costs[a] * a_stays + shift_costs[b] * b_stays


@inlined
def _swap(layers: Layers, gain: np.ndarray, plan: np.ndarray, t: int, a: int, b: int) -> None:
    flows, distances, objective, _, _, _ = layers
    here, there, count = plan[t, a], plan[t, b], plan.shape[1]
    plan[t, a], plan[t, b] = there, here
    for k in range(len(objective)):
        o = objective[k]
        for place in range(count):
            further = distances[k, there, place] - distances[k, here, place]
            if further != 0:
                for i in range(count):
                    gain[o, t, place, i] += (flows[k, t, a, i] - flows[k, t, b, i]) * further


@compiled
def anneal(
    layers: Layers,
    plan: np.ndarray,
    start: tuple[float, float],
    weights: tuple[float, float],
    temperatures: np.ndarray,
    steps: int,
    state: np.uint64,
    archive: Archive,
    stop: np.ndarray,
) -> None:
    """Anneal `plan` on the weighted sum, `steps` moves a temperature, archiving on the way."""
    shift_costs, movable, points, size = (
        layers.shift_costs,
        layers.movable,
        archive.points,
        archive.size,
    )
    gain, (cost, penalty) = _gains(layers, plan), start
    for temperature in temperatures:
        if stop[0]:
            return
        for _ in range(steps):
            state = _random(state)
            one, other = _below(state, 0, len(movable)), _below(state, 1, len(movable) - 1)
            a, b = movable[one], movable[other + (other >= one)]
            first, last = _run(plan, state, a, b)
            more_cost = _border(plan, shift_costs, first, first - 1, a, b)
            more_cost += _border(plan, shift_costs, last, last + 1, a, b)
            more_penalty = 0.0
            for t in range(first, last + 1):
                deltas = _swap_deltas(layers, gain, plan, t, a, b)
                more_cost += deltas[0]
                more_penalty += deltas[1]
                if t > first:
                    more_cost += _inside(plan, shift_costs, t, a, b)
            uphill = (weights[0] * more_cost + weights[1] * more_penalty) / temperature
            if uphill > 0:
                if uphill > 12:
                    continue
                state = _random(state)
                if _below(state, 2, 65536) >= 65536 * np.exp(-uphill):
                    continue
            for t in range(first, last + 1):
                _swap(layers, gain, plan, t, a, b)
            cost, penalty = cost + more_cost, penalty + more_penalty
            at = _rank(points, size[0], cost, penalty)
            if at >= 0:
                _insert(archive, at, cost, penalty, plan)


@compiled
def explore(layers: Layers, archive: Archive, most: int, stop: np.ndarray) -> None:
    """Pareto local search: offer the archive every move from up to `most` unexplored members."""
    points, slots, plans, status, size = archive
    shift_costs, movable, periods = layers.shift_costs, layers.movable, plans.shape[1]
    entry, deltas = 0, np.empty((periods, 2))
    for _ in range(most):
        start, entry = entry, -1
        for k in range(size[0]):
            if entry < 0 and status[slots[(start + k) % size[0]]] == UNEXPLORED:
                entry = (start + k) % size[0]
        if entry < 0 or stop[0]:
            return
        status[slots[entry]] = EXPLORED
        plan, origin = plans[slots[entry]].copy(), (points[entry, 0], points[entry, 1])
        gain = _gains(layers, plan)
        for one, a in enumerate(movable):
            if stop[0]:
                return
            for b in movable[:one]:
                for t in range(periods):
                    deltas[t, 0], deltas[t, 1] = _swap_deltas(layers, gain, plan, t, a, b)
                for first in range(periods):
                    cost, penalty = origin
                    cost += _border(plan, shift_costs, first, first - 1, a, b)
                    for last in range(first, periods):
                        cost, penalty = cost + deltas[last, 0], penalty + deltas[last, 1]
                        if last > first:
                            cost += _inside(plan, shift_costs, last, a, b)
                        closed = cost + _border(plan, shift_costs, last, last + 1, a, b)
                        at = _rank(points, size[0], closed, penalty)
                        if at >= 0:
                            slot = _insert(archive, at, closed, penalty, plan)
                            for t in range(first, last + 1):
                                plans[slot, t, a], plans[slot, t, b] = plan[t, b], plan[t, a]
