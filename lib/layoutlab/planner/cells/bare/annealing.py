"""Simulated annealing for the grouping efficacy, with a fixed number of cells.

The method is from Kirkpatrick, Gelatt and Vecchi, "Optimization by simulated annealing".

The matrix is held as a graph. Its nodes are the machines and then the parts, and each operation
links a machine with a part. A move takes one node to another cell. Where the limits on cell sizes
forbid that, it swaps two machines or two parts instead. Each node counts its neighbours in each
cell, so a move is judged in constant time.

The efficacy is inside / (operations + area − inside). Here `inside` counts the operations in the
cells, and `area` counts all pairs of a machine and a part in the same cell. At an efficacy τ, a
move raises this ratio exactly if (1 + τ) × the change in `inside` exceeds τ × the change in `area`.
That difference is the gain of the move, and it is measured in operations.
"""

from typing import NamedTuple

import numpy as np

from layoutlab.core.jit import compiled, inlined
from layoutlab.planner.cells.bare.problem import Problem

# The first and last temperature, in operations.
HOT = 0.55
COLD = 0.18
MAX_LOSS = 12  # in temperatures. A worse move is refused without drawing a random number.
RANDOM_TICKETS = 2  # a move follows any random node as often as it follows this many neighbours

# The two kinds of node.
MACHINE = 0
PART = 1


class _State(NamedTuple):
    """The graph, and the present cells with the counts that follow from them."""

    kind: np.ndarray  # [node]: MACHINE or PART
    neighbours: np.ndarray  # those of node 0, then those of node 1, and so on
    first_neighbour: np.ndarray  # [node]: where its neighbours start. One more entry marks the end.
    cell: np.ndarray  # [node]
    neighbours_in: np.ndarray  # [node, cell]: how many of the node's neighbours are in the cell
    size: np.ndarray  # [kind, cell]: how many nodes of the kind are in the cell


@inlined
def _move(state: _State, node: int, target: int) -> None:
    """Take a node to another cell, and update the counts."""
    kind = state.kind[node]
    source = state.cell[node]
    for position in range(state.first_neighbour[node], state.first_neighbour[node + 1]):
        neighbour = state.neighbours[position]
        state.neighbours_in[neighbour, source] -= 1
        state.neighbours_in[neighbour, target] += 1
    state.cell[node] = target
    state.size[kind, source] -= 1
    state.size[kind, target] += 1


@compiled
def _anneal(
    state: _State, min_size: np.ndarray, max_size: np.ndarray, moves: int, rng: np.random.Generator
) -> np.ndarray:
    """Try this many moves, and return the best cells met. The size limits are by kind of node."""
    cell = state.cell
    neighbours_in = state.neighbours_in
    size = state.size
    node_count = len(cell)
    machine_count = size[MACHINE].sum()
    part_count = node_count - machine_count
    operations = len(state.neighbours) // 2
    area = (size[MACHINE] * size[PART]).sum()
    inside = 0
    for machine in range(machine_count):
        inside += neighbours_in[machine, cell[machine]]

    best_efficacy = -1.0
    best_cell = cell.copy()
    temperature = HOT
    cooling = (COLD / HOT) ** (1 / moves)
    for _ in range(moves):
        efficacy = inside / (operations + area - inside)
        if efficacy > best_efficacy:
            best_efficacy = efficacy
            for node in range(node_count):
                best_cell[node] = cell[node]
        temperature *= cooling

        # Draw a node, and a second node whose cell it will join. That is mostly a neighbour.
        node = int(rng.random() * node_count)
        kind = state.kind[node]
        source = cell[node]
        first = state.first_neighbour[node]
        neighbour_count = state.first_neighbour[node + 1] - first
        ticket = int(rng.random() * (neighbour_count + RANDOM_TICKETS))
        if ticket < neighbour_count:
            other = state.neighbours[first + ticket]
        else:
            other = int(rng.random() * node_count)
        target = cell[other]
        if target == source:
            continue

        is_swap = size[kind, source] <= min_size[kind] or size[kind, target] >= max_size[kind]
        if is_swap:  # with a random node of the same kind, which leaves all sizes as they are
            if kind == MACHINE:
                other = int(rng.random() * machine_count)
            else:
                other = machine_count + int(rng.random() * part_count)
            target = cell[other]
            inside_change = neighbours_in[node, target] - neighbours_in[node, source]
            inside_change += neighbours_in[other, source] - neighbours_in[other, target]
            area_change = 0
        else:
            opposite_kind = 1 - kind
            inside_change = neighbours_in[node, target] - neighbours_in[node, source]
            area_change = size[opposite_kind, target] - size[opposite_kind, source]

        # Accept a loss with the probability exp(gain / temperature).
        gain = inside_change * (1 + efficacy) - area_change * efficacy
        if gain < 0:
            if gain <= -MAX_LOSS * temperature:
                continue
            if gain <= temperature * np.log(rng.random()):
                continue
        inside += inside_change
        area += area_change
        _move(state, node, target)
        if is_swap:
            _move(state, other, source)
    return best_cell


def anneal(
    problem: Problem, cell_count: int, moves: int, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """Run once from random cells. Returns the best cell of each machine, and of each part."""
    machine_count = len(problem.machines)
    state = _random_state(problem, cell_count, rng)
    min_size = np.array([problem.min_machines, problem.min_parts])
    max_size = np.array([problem.max_machines or machine_count, len(problem.parts)])
    cell = _anneal(state, min_size, max_size, moves, rng)
    return cell[:machine_count], cell[machine_count:]


def _random_state(problem: Problem, cell_count: int, rng: np.random.Generator) -> _State:
    """The graph, with its nodes dealt at random into cells of nearly equal sizes."""
    machine_count = len(problem.machines)
    part_count = len(problem.parts)
    node_count = machine_count + part_count
    kind = np.repeat([MACHINE, PART], [machine_count, part_count])
    cell = np.r_[rng.permutation(machine_count), rng.permutation(part_count)] % cell_count

    # Each operation is a link in both directions.
    part_node = machine_count + problem.part
    link_from = np.r_[problem.machine, part_node]
    link_to = np.r_[part_node, problem.machine]
    neighbours = link_to[link_from.argsort(stable=True)]
    neighbour_counts = np.bincount(link_from, minlength=node_count)
    first_neighbour = np.r_[0, neighbour_counts.cumsum()]

    neighbours_in = np.zeros((node_count, cell_count), np.int64)
    np.add.at(neighbours_in, (link_from, cell[link_to]), 1)
    size = np.zeros((2, cell_count), np.int64)
    np.add.at(size, (kind, cell), 1)
    return _State(kind, neighbours, first_neighbour, cell, neighbours_in, size)
