"""Good cells quickly, as starts for HiGHS and as the answer when time runs out.

Each objective is a sum over machines, so a move prices only the machines that it touches. Remedies
are chosen greedily here, and exactly afterwards.
"""

from typing import NamedTuple

import numpy as np

from layoutlab.cells.problem import Design, Problem, design
from layoutlab.core.budget import Budget
from layoutlab.core.jit import compiled, inlined

SWEEPS = 1000  # moves for each machine and part
MOST_WORK = 20_000_000  # operations visited in one run
HOT, COLD = 1.5, 0.1  # in what an average operation adds to the goal by lying outside


class CostArrays(NamedTuple):
    """Operations by machine, from the dearest to subcontract. Loads are in machines."""

    first: np.ndarray  # by machine: its first operation
    part: np.ndarray
    load: np.ndarray
    given_out: np.ndarray  # the cost of subcontracting one machine's load
    saving: np.ndarray  # on that, by transferring it
    by_saving: np.ndarray  # each machine's operations, the largest saving first
    work: np.ndarray
    units: np.ndarray
    price: np.ndarray
    affordable: np.ndarray
    uses: np.ndarray  # [machine or part, machine]: whether its cell matters to that machine
    fewest: np.ndarray  # machines, and parts, in a cell
    most: np.ndarray
    cells: int


@inlined
def _unbought(plant: CostArrays, cell: np.ndarray, i: int, spare: float, scratch: tuple) -> float:
    """The cost of the work outside that the machines bought for type i leave over."""
    bought, room, left = scratch
    cost, machines = 0.0, len(plant.price)
    for k in range(len(room)):
        room[k] = bought[k]
    for n in range(plant.first[i], plant.first[i + 1]):
        k = cell[machines + plant.part[n]]
        outside = plant.load[n] * (k != cell[i])
        left[n] = max(0.0, outside - room[k])
        room[k] -= outside - left[n]
        cost += left[n] * plant.given_out[n]
    for place in range(plant.first[i], plant.first[i + 1]):
        n = plant.by_saving[place]
        moved = min(left[n], spare)
        cost, spare = cost - moved * plant.saving[n], spare - moved
    return cost


@inlined
def _share(plant: CostArrays, cell: np.ndarray, i: int, scratch: tuple, share: np.ndarray) -> None:
    """Machine i's cost, work outside and operations outside."""
    bought, at_home, strays = scratch[0], 0.0, 0
    share[1] = share[2] = 0.0
    for k in range(len(bought)):
        bought[k] = 0
    for n in range(plant.first[i], plant.first[i + 1]):
        k = cell[len(plant.price) + plant.part[n]]
        if k == cell[i]:
            at_home += plant.load[n]
        else:
            share[1], share[2] = share[1] + plant.work[n], share[2] + plant.units[n]
            strays |= 1 << k
    spare = np.floor(at_home + 1 + 1e-9) - at_home
    share[0] = _unbought(plant, cell, i, spare, scratch) if strays else 0.0
    for count in range(1, plant.affordable[i] + 1):  # one more, where it saves the most
        chosen = -1
        for k in range(len(bought) if share[0] > count * plant.price[i] else 0):
            if strays >> k & 1:
                bought[k] += 1
                cost = count * plant.price[i] + _unbought(plant, cell, i, spare, scratch)
                bought[k] -= 1
                if cost < share[0]:
                    share[0], chosen = cost, k
        if chosen < 0:
            break
        bought[chosen] += 1


@inlined
def _value(shares: np.ndarray, goal: np.ndarray) -> float:
    """The largest of the weighted excesses over the goal's origin, and a little of their sum."""
    largest, total = -np.inf, 0.0
    for k in range(3):
        excess = -goal[1, k]
        for i in range(len(shares)):
            excess += shares[i, k]
        largest, total = max(largest, goal[0, k] * excess), total + goal[0, k] * excess
    return largest + 0.01 * total


@compiled
def _anneal(
    plant: CostArrays,
    cell: np.ndarray,
    goal: np.ndarray,
    heat: np.ndarray,
    rng: np.random.Generator,
) -> tuple[float, np.ndarray]:
    """The least value met, and its cells of machines and then parts. Each `heat` is one move."""
    machines, nodes, cells = len(plant.price), len(cell), plant.cells
    scratch = np.zeros(cells), np.zeros(cells), np.zeros(len(plant.part))
    shares, kept, sizes = np.zeros((machines, 3)), np.zeros((machines, 3)), np.zeros((2, cells))
    for node in range(nodes):
        sizes[int(node >= machines), cell[node]] += 1
    value, best, top = np.inf, cell.copy(), np.inf
    for temperature in heat:
        node, to = int(rng.random() * nodes), int(rng.random() * cells)
        side, old, other = int(node >= machines), cell[node], node
        if sizes[side, old] <= plant.fewest[side] or sizes[side, to] >= plant.most[side]:
            low, count = (machines, nodes - machines) if side else (0, machines)
            other = low + int(rng.random() * count)
            to = cell[other]
        cell[other], cell[node] = old, to
        for i in range(machines):
            if plant.uses[node, i] or plant.uses[other, i] or value == np.inf:
                _share(plant, cell, i, scratch, shares[i])
        trial = _value(shares, goal)
        accepted = trial <= value - temperature * np.log(rng.random())
        source, target = (shares, kept) if accepted else (kept, shares)
        for i in range(machines):
            for k in range(3):
                target[i, k] = source[i, k]
        if accepted:
            value = trial
            sizes[side, old] -= other == node
            sizes[side, to] += other == node
        else:
            cell[other], cell[node] = to, old
        if value < top:
            top = value
            for k in range(nodes):
                best[k] = cell[k]
    return top, best


def _plant(p: Problem) -> CostArrays:
    given_out, moved = (
        c[p.part] * p.units / p.load.clip(1e-300) for c in (p.subcontract, p.transfer)
    )
    order, count = np.lexsort((-given_out, p.machine)), len(p.machines)
    saving = (given_out - moved).clip(0)[order]
    uses = np.eye(count + len(p.parts), count, dtype=bool)
    uses[count + p.part, p.machine] = True
    useful = np.bincount(p.machine, np.ceil(p.load), count).clip(max=1000)
    affordable = np.floor(p.budget / p.price.clip(1e-300) + 1e-9)
    return CostArrays(
        np.r_[0, np.bincount(p.machine, minlength=count).cumsum()],
        p.part[order].astype(np.int64),
        p.load[order],
        given_out[order],
        saving,
        np.lexsort((-saving, p.machine[order])),
        (p.time * p.units)[order],
        p.units[order],
        p.price,
        np.minimum(useful, np.where(p.price, affordable, np.inf)).astype(np.int64),
        uses,
        np.array([p.min_machines, p.min_parts]),
        np.array([p.max_machines, len(p.parts)]),
        p.cells,
    )


def anneal(
    problem: Problem,
    weights: np.ndarray,
    ideal: np.ndarray,
    rng: np.random.Generator,
    budget: Budget,
) -> tuple[float, Design]:
    """The least largest weighted distance found from the `ideal` objectives, and its cells."""
    p, plant = problem, _plant(problem)
    cell = np.r_[rng.permutation(len(p.machines)), rng.permutation(len(p.parts))] % p.cells
    origin = [ideal[0], plant.work.sum() - ideal[1], ideal[2]]
    goal = np.array([weights, origin], float)
    dearest = np.minimum(plant.given_out * plant.load, p.price[np.sort(p.machine)].clip(1e-9))
    typical = np.mean(weights[:, None] * [dearest, plant.work, plant.units], axis=1).max()
    visits = (plant.uses @ (np.diff(plant.first) * (1 + plant.affordable))).mean() + len(cell)
    moves = 1 + min(SWEEPS * len(cell), int(MOST_WORK / visits))
    with budget.paused():  # to compile, on the first run
        _anneal(plant, cell, goal, np.ones(0), rng)
    value, cell = _anneal(plant, cell, goal, typical * np.geomspace(HOT, COLD, moves), rng)
    return value, design(p, cell[: len(p.machines)], cell[len(p.machines) :])
