"""Annealing for each number of cells, with ever longer runs for the numbers that do best."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

import numpy as np

from layoutlab.cells.bare.problem import Problem
from layoutlab.core.budget import Budget
from layoutlab.core.errors import InputError
from layoutlab.core.jit import compiled, inlined

SWEEPS = 100  # moves for each machine and part, in a run of the first round
HOT, COLD = 0.55, 0.18  # in operations
GROWTH, ROUNDS, RUNS = 3, 5, 32  # of a run's length from round to round; and the runs in a round
LONGEST = 10_000_000  # moves, which take well under a second


@dataclass(frozen=True, eq=False)
class Result:
    efficacy: Fraction
    machine_cell: np.ndarray
    part_cell: np.ndarray


@inlined
def _shift(state: tuple, node: int, to: int) -> None:
    cell, links, sizes, sides, first, partners = state
    side, old = sides[node], cell[node]
    for k in range(first[node], first[node + 1]):
        links[partners[k], old] -= 1
        links[partners[k], to] += 1
    cell[node] = to
    sizes[side, old] -= 1
    sizes[side, to] += 1


@compiled
def _anneal(
    state: tuple, fewest: np.ndarray, most: np.ndarray, moves: int, rng: np.random.Generator
) -> np.ndarray:
    """The best cells met. Nodes are the machines and then the parts.

    At efficacy τ, one more operation inside is worth 1 + τ, and one more place in a cell costs τ.
    """
    cell, links, sizes, sides, first, partners = state
    nodes, operations, machines = len(cell), len(partners) // 2, sizes[0].sum()
    inside, area, best, top = 0, (sizes[0] * sizes[1]).sum(), cell.copy(), -1.0
    for node in range(machines):
        inside += links[node, cell[node]]
    temperature, cooling = HOT, (COLD / HOT) ** (1 / moves)
    for _ in range(moves):
        efficacy = inside / (operations + area - inside)
        if efficacy > top:
            top = efficacy
            for node in range(nodes):
                best[node] = cell[node]
        node, temperature = int(rng.random() * nodes), temperature * cooling
        side, old, degree = sides[node], cell[node], first[node + 1] - first[node]
        pick = int(rng.random() * (degree + 2))  # mostly to the cell of a partner
        other = partners[first[node] + pick] if pick < degree else int(rng.random() * nodes)
        to = cell[other]
        if to == old:
            continue
        ones, places = (
            links[node, to] - links[node, old],
            sizes[1 - side, to] - sizes[1 - side, old],
        )
        swaps = sizes[side, old] <= fewest[side] or sizes[side, to] >= most[side]
        if swaps:  # with one of its own kind, which leaves all sizes as they are
            low, count = (machines, nodes - machines) if side else (0, machines)
            other = low + int(rng.random() * count)
            to = cell[other]
            ones = links[node, to] - links[node, old] + links[other, old] - links[other, to]
            places = 0
        gain = ones * (1 + efficacy) - places * efficacy
        if gain >= 0 or (gain > -12 * temperature and gain > temperature * np.log(rng.random())):
            inside, area = inside + ones, area + places
            _shift(state, node, to)
            if swaps:
                _shift(state, other, old)
    return best


def _run(problem: Problem, count: int, moves: int, rng: np.random.Generator) -> Result:
    p, machines, parts = problem, len(problem.machines), len(problem.parts)
    cell = np.r_[rng.permutation(machines), rng.permutation(parts)] % count
    sides = np.repeat([0, 1], [machines, parts])
    ends = np.r_[p.machine, machines + p.part], np.r_[machines + p.part, p.machine]
    links, sizes = np.zeros((len(cell), count), np.int64), np.zeros((2, count), np.int64)
    np.add.at(links, (ends[0], cell[ends[1]]), 1)
    np.add.at(sizes, (sides, cell), 1)
    first = np.r_[0, np.bincount(ends[0], minlength=len(cell)).cumsum()]
    state = cell, links, sizes, sides, first, ends[1][ends[0].argsort(stable=True)]
    limits = np.array([(p.min_machines, p.min_parts), (p.max_machines or machines, parts)])
    machine_cell, part_cell = np.split(_anneal(state, *limits, moves, rng), [machines])
    inside = int((machine_cell[p.machine] == part_cell[p.part]).sum())
    area = int(np.bincount(machine_cell) @ np.bincount(part_cell))
    return Result(Fraction(inside, len(p.machine) + area - inside), machine_cell, part_cell)


def solve(
    problem: Problem, budget: Budget | None = None, seed: int = 0, method: str = "auto"
) -> Result:
    if method != "auto":
        raise InputError(f"the method {method!r} is for the full model, not for a bare matrix")
    budget, rng, counts = budget or Budget(), np.random.default_rng(seed), problem.counts
    moves = SWEEPS * (len(problem.machines) + len(problem.parts))
    with budget.paused():  # to compile, on the first run
        best = {counts[0]: _run(problem, counts[0], 1, rng)}

    def attempt(moves: int, count: int, rng: np.random.Generator) -> Result | None:
        return None if budget.spent else _run(problem, count, min(moves, LONGEST), rng)

    # The first round spans all the numbers, coarsely first, in case time runs out.
    chosen = [count for stride in (16, 4, 1) for count in counts[::stride]]
    with ThreadPoolExecutor(2) as pool:
        for done in range(ROUNDS + 1):
            runs = pool.map(partial(attempt, moves * GROWTH**done), chosen, rng.spawn(len(chosen)))
            for count, found in zip(chosen, runs):
                if found and (count not in best or found.efficacy > best[count].efficacy):
                    best[count] = found
            ranked = sorted(best, key=lambda count: (-best[count].efficacy, count))
            if best[ranked[0]].efficacy == 1:
                break
            budget.report(f"efficacy {float(best[ranked[0]].efficacy):.4f}")
            chosen = np.resize(ranked[: max(4, 16 >> done)], RUNS).tolist()
    return best[ranked[0]]
