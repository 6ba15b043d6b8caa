"""The compiled core of the branch and bound.

Once it is decided who lies on which side of whom, x and y are separate problems: minimise
Σ w |x_i − x_j| under limits x_j − x_i ≤ u. That is the dual of a minimum-cost flow with the
coordinates as potentials, so one more limit or link takes a few shortest paths, not a new LP.
Node 0 is the floor.
"""

from typing import NamedTuple

import numpy as np

from layoutlab.core.jit import compiled, inlined
from layoutlab.core.units import NOISE

# The state of one axis is a stack of matrices; the last two hold a vector in their first row.
LIMIT, PRESSURE, PULL, CENTRE, SIZE = range(5)
NONE = -1  # in place of a node
SHARED_DEPTH = 12  # the threads divide the branches at this depth between them


class Script(NamedTuple):
    """The problem as a sequence of steps: (k, NONE) enters node k, and (k, j) adds their link."""

    steps: np.ndarray
    rest: np.ndarray  # by step: the least that this and all later links can cost
    sizes: np.ndarray
    turns: np.ndarray
    parents: np.ndarray
    fixed: np.ndarray  # centres relative to the floor's, or NaN
    weights: np.ndarray
    gaps: np.ndarray  # the least for each pair, or −∞ if they may overlap
    ordered: np.ndarray  # rows (axis, i, j): i's centre is no further along than j's
    noise: float


@inlined
def _cheapest(axis: np.ndarray, links: np.ndarray, i: int, j: int) -> tuple[float, int, float]:
    """Of the residual arcs from i to j, the cheapest: its cost, its kind and its capacity."""
    cost, kind, capacity = axis[LIMIT, i, j], LIMIT, np.inf
    if axis[PRESSURE, j, i] > 0 and -axis[LIMIT, j, i] < cost:
        cost, kind, capacity = -axis[LIMIT, j, i], PRESSURE, axis[PRESSURE, j, i]
    if cost > 0 and axis[PULL, i, j] < links[i, j]:
        cost, kind, capacity = 0.0, PULL, links[i, j] - axis[PULL, i, j]
    return cost, kind, capacity


@compiled
def _settle(
    axis: np.ndarray, links: np.ndarray, u: int, v: int, is_link: bool, spare: float, work: tuple
) -> bool:
    """Restore optimality after a new limit or link from u to v.

    False if no solution is left, or a limit raises the cost by more than `spare`.
    """
    distance, before, count, noise = work
    x = axis[CENTRE, 0]
    while True:
        excess = x[v] - x[u] - (0.0 if is_link else axis[LIMIT, u, v])
        if excess <= noise or (is_link and axis[PULL, u, v] >= links[u, v]):
            return True
        distance[:count] = excess
        distance[v], settled, node = 0.0, 0, v  # `settled` has a bit for each node
        while node != u and node >= 0:  # Dijkstra's method, no further than the excess
            settled |= 1 << node
            nearest, least = -1, excess - noise
            for k in range(count):
                if not settled >> k & 1:
                    reach = distance[node] + _cheapest(axis, links, node, k)[0] + x[node] - x[k]
                    if reach < distance[k]:
                        distance[k], before[k] = reach, node
                    if distance[k] < least:
                        nearest, least = k, distance[k]
            node = nearest
        shift = distance[u] if node == u else excess
        for k in range(count):
            x[k] += min(distance[k], shift)
        spare -= 0.0 if is_link else axis[PRESSURE, u, v] * shift
        if node != u or spare < 0:
            return spare >= 0
        amount = links[u, v] - axis[PULL, u, v] if is_link else np.inf
        while node != v:
            amount, node = min(amount, _cheapest(axis, links, before[node], node)[2]), before[node]
        if amount == np.inf:
            return False
        node = u
        while node != v:
            _send(axis, _cheapest(axis, links, before[node], node)[1], before[node], node, amount)
            node = before[node]
        _send(axis, PULL if is_link else LIMIT, u, v, amount)


@inlined
def _send(axis: np.ndarray, kind: int, i: int, j: int, amount: float) -> None:
    if kind == LIMIT:
        axis[PRESSURE, i, j] += amount
    elif kind == PRESSURE:
        axis[PRESSURE, j, i] -= amount
    else:
        axis[PULL, i, j] += amount
        axis[PULL, j, i] -= amount


@compiled
def _limit(
    axis: np.ndarray, links: np.ndarray, i: int, j: int, most: float, spare: float, work: tuple
) -> bool:
    """Require x_j − x_i ≤ most."""
    axis[LIMIT, i, j] = min(axis[LIMIT, i, j], most)
    return _settle(axis, links, i, j, False, spare, work)


@compiled
def _enter(
    script: Script, state: np.ndarray, links: np.ndarray, k: int, turn: int, work: tuple
) -> bool:
    fits = True
    for a in range(2):
        axis, parent, at = state[a], script.parents[k], script.fixed[k, a]
        axis[SIZE, 0, k] = script.sizes[k, a ^ turn]
        play = (axis[SIZE, 0, parent] - axis[SIZE, 0, k]) / 2
        limits = [(parent, k, play), (k, parent, play)]
        if not np.isnan(at):
            limits += [(0, k, at), (k, 0, -at)]
        limits += [(j, i, 0.0) for b, i, j in script.ordered if b == a and max(i, j) == k]
        for i, j, most in limits:
            fits = fits and _limit(axis, links, i, j, most, np.inf, work)
    return fits


@inlined
def _clear(script: Script, state: np.ndarray, a: int, i: int, j: int) -> float:
    """How far apart along an axis the centres of i and j must be for them to be clear."""
    return (state[a, SIZE, 0, i] + state[a, SIZE, 0, j]) / 2 + script.gaps[i, j]


@compiled
def _separate(
    script: Script, state: np.ndarray, links: np.ndarray, choice: tuple, spare: float, work: tuple
) -> bool:
    """Put j on one of i's four sides. Above and below exclude left and right, so none repeats."""
    i, j, side = choice
    a, (m, n) = side // 2, (i, j) if side % 2 else (j, i)
    if not _limit(state[a], links, m, n, -_clear(script, state, a, i, j), spare, work):
        return False
    reach = _clear(script, state, 0, i, j)
    return a == 0 or (
        _limit(state[0], links, i, j, reach, spare, work)
        and _limit(state[0], links, j, i, reach, spare, work)
    )


@inlined
def _cost(script: Script, state: np.ndarray, done: int) -> float:
    total = 0.0
    for step in range(done):
        k, j = script.steps[step, 0], script.steps[step, 1]
        if j != NONE:
            for a in range(2):
                total += script.weights[k, j] * abs(state[a, CENTRE, 0, k] - state[a, CENTRE, 0, j])
    return total


@inlined
def _worst_overlap(script: Script, state: np.ndarray, count: int) -> tuple[int, int]:
    pair, worst = (NONE, NONE), 0.0
    for i in range(count):
        for j in range(i):
            depth = np.inf
            for a in range(2):
                apart = abs(state[a, CENTRE, 0, i] - state[a, CENTRE, 0, j])
                depth = min(depth, _clear(script, state, a, i, j) - apart)
            if depth > 10 * script.noise and depth * (1 + script.weights[i, j]) > worst:
                pair, worst = (i, j), depth * (1 + script.weights[i, j])
    return pair


@compiled
def _advance(
    script: Script, state: np.ndarray, links: np.ndarray, done: int, cutoff: float, work: tuple
) -> tuple[float, int, int, int]:
    """Add links until something has to be decided, or the cutoff is out of reach.

    Returns the cost, the steps done, and two nodes that overlap if there are any.
    """
    steps, count = script.steps, work[2]
    while True:
        cost = _cost(script, state, done)
        if cost + script.rest[done] >= cutoff:
            return np.inf, done, NONE, NONE
        floats = (
            done < len(steps) and steps[done - 1, 1] == NONE
        )  # just entered, and not yet linked
        i, j = (NONE, NONE) if floats else _worst_overlap(script, state, count)
        if i != NONE or done == len(steps) or steps[done, 1] == NONE:
            return cost, done, i, j
        k, j, done = steps[done, 0], steps[done, 1], done + 1
        for axis in state:
            u, v = (k, j) if axis[CENTRE, 0, k] < axis[CENTRE, 0, j] else (j, k)
            _settle(axis, links[done], u, v, True, np.inf, work)


@compiled
def branch(
    script: Script, cutoff: float, share: tuple[int, int, float], best: np.ndarray, stop: np.ndarray
) -> tuple[float, int]:
    """Search this thread's `share` of the layouts below `cutoff`.

    A share is the thread's number, the number of threads, and the most branches to try. Returns
    the least cost found, or the cutoff, and the branches tried. That layout's state is left in
    `best`. numba cannot cache a recursive function, so the depth-first search keeps the open
    decision of each depth in arrays. A decision is a side for two nodes that overlap, or else the
    turn of the next node to enter.
    """
    steps, nodes = script.steps, len(script.sizes)
    links = np.zeros((len(steps) + 1, nodes, nodes))  # those present after each step
    for step, (k, j) in enumerate(steps):
        if j != NONE:
            links[step + 1 :, k, j] = links[step + 1 :, j, k] = script.weights[k, j]
    deepest = nodes * nodes
    states, costs = np.zeros((deepest, 2, 5, nodes, nodes)), np.zeros(deepest)
    steps_done, tried = np.zeros(deepest, np.int64), np.zeros(deepest, np.int64)
    overlaps = np.full((deepest, 2), NONE)
    states[0, :, LIMIT], states[0, :, SIZE, 0, 0] = np.inf, script.sizes[0]
    depth, branches, flat = 0, 0, states.reshape(deepest, -1)
    distance, before = np.zeros(nodes), np.zeros(nodes, np.int64)

    while depth >= 0 and branches < share[2] and not stop[0]:
        done, option, i, j = steps_done[depth], tried[depth], overlaps[depth, 0], overlaps[depth, 1]
        entering = i == NONE
        node = steps[done if entering else done - 1, 0]
        exhausted = option == (1 + script.turns[node] if entering else 4)
        if exhausted or (depth == SHARED_DEPTH and tried[:depth].sum() % share[1] != share[0]):
            depth -= 1
            continue
        tried[depth], branches = option + 1, branches + 1
        for k in range(flat.shape[1]):
            flat[depth + 1, k] = flat[depth, k]
        state, work = states[depth + 1], (distance, before, node + 1, script.noise)
        if entering:
            alive, done = _enter(script, state, links[done], node, option, work), done + 1
        else:
            spare = cutoff - costs[depth] - script.rest[done]
            alive = _separate(script, state, links[done], (i, j, option), spare, work)
        if not alive:
            continue
        cost, done, i, j = _advance(script, state, links, done, cutoff, work)
        if cost < cutoff and done == len(steps) and i == NONE:
            cutoff, best[:] = cost * (1 - NOISE), state
        elif cost < cutoff:
            depth += 1
            costs[depth], steps_done[depth], tried[depth] = cost, done, 0
            overlaps[depth, 0], overlaps[depth, 1] = i, j
    return cutoff, branches
