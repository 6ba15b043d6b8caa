"""Simulated annealing, which finds good cells quickly.

Its designs are the starts for HiGHS, and they are the answer if time runs out. The method is from
Kirkpatrick, Gelatt and Vecchi, "Optimization by simulated annealing".

A move takes one machine type or part to another cell. Where the limits on cell sizes forbid that,
it swaps two machine types or two parts instead. Each objective is a sum over the machine types, so
a move recomputes only the types that it touches. The remedies are chosen greedily here, and exactly
afterwards.

A "node" is a machine type or a part. Nodes are numbered with the machine types first, and the array
`cell` holds the cell of each. Loads are measured in machines, and a rate is the cost of one
machine's full load of work. The kernels minimise the work outside the cells, which is the same as
to maximise the utilisation.
"""

from typing import NamedTuple

import numpy as np

from layoutlab.core.budget import Budget
from layoutlab.core.jit import compiled, inlined
from layoutlab.papers.cells.problem import Design, Objectives, Problem, affordable_machines, design

MOVES_PER_NODE = 1000
MAX_EFFORT = 20_000_000  # operations visited in one run
MAX_PURCHASES = 1000  # of one machine type
# The first and last temperature, as multiples of what an average operation costs by lying outside.
HOT = 1.5
COLD = 0.1
SUM_WEIGHT = 0.01  # of the sum of the distances from the ideal, beside the largest of them
ROUNDING_MARGIN = 1e-9  # so that a whole number with a rounding error is not rounded down
TINY = 1e-300  # replaces a divisor of 0

# The two kinds of node.
MACHINE = 0
PART = 1
# The columns of the table of contributions, which has a row for each machine type.
COST = 0
WORK_OUTSIDE = 1
UNITS_OUTSIDE = 2
COLUMNS = 3


class _Plant(NamedTuple):
    """The problem as arrays. Operations are sorted by machine type, then by falling rate."""

    # By operation:
    part: np.ndarray
    load: np.ndarray
    subcontract_rate: np.ndarray
    transfer_saving: np.ndarray  # how much lower the rate is for a transfer, or else 0
    by_saving: np.ndarray  # the operations again, each type's with the largest saving first
    work: np.ndarray  # in minutes
    units: np.ndarray
    # By machine type:
    first_operation: np.ndarray  # with one more entry, so that the next type's marks the end
    price: np.ndarray
    most_bought: np.ndarray
    # By [node, machine type]: whether the node's cell matters to the type's contribution.
    affects: np.ndarray
    # By kind of node: the limits for one cell.
    min_size: np.ndarray
    max_size: np.ndarray
    cell_count: int


class _Goal(NamedTuple):
    """What a run aims at. Each array has an entry for each column of the contributions."""

    weights: np.ndarray
    ideal: np.ndarray


class _Scratch(NamedTuple):
    """Working space for one machine type, so that a move allocates nothing."""

    bought: np.ndarray  # [cell]: the machines bought
    free: np.ndarray  # [cell]: how much of them is not yet used
    left_over: np.ndarray  # [operation]: the load that they do not take


@inlined
def _cost_of_left_over(
    plant: _Plant, cell: np.ndarray, machine: int, spare_time: float, scratch: _Scratch
) -> float:
    """The cost of one type's outside work that does not fit on the machines in `scratch.bought`."""
    machine_count = len(plant.price)
    start = plant.first_operation[machine]
    end = plant.first_operation[machine + 1]
    for each_cell in range(len(scratch.free)):
        scratch.free[each_cell] = scratch.bought[each_cell]

    # The bought machines take the dearest work first, and the rest is subcontracted.
    cost = 0.0
    for operation in range(start, end):
        part_cell = cell[machine_count + plant.part[operation]]
        is_outside = part_cell != cell[machine]
        outside_load = plant.load[operation] * is_outside  # a product, to avoid a branch
        left_over = max(0.0, outside_load - scratch.free[part_cell])
        scratch.left_over[operation] = left_over
        scratch.free[part_cell] -= outside_load - left_over
        cost += left_over * plant.subcontract_rate[operation]

    # Transfers replace subcontracting where they save the most, while the spare time lasts.
    for position in range(start, end):
        operation = plant.by_saving[position]
        transferred = min(scratch.left_over[operation], spare_time)
        cost -= transferred * plant.transfer_saving[operation]
        spare_time -= transferred
    return cost


@inlined
def _greedy_cost(
    plant: _Plant,
    cell: np.ndarray,
    machine: int,
    spare_time: float,
    cells_in_need: int,
    scratch: _Scratch,
) -> float:
    """The cost of one type's remedies, if machines are bought one by one where they save most.

    Bit k of `cells_in_need` is set if cell k has outside work for this type.
    """
    bought = scratch.bought
    for each_cell in range(len(bought)):
        bought[each_cell] = 0
    least_cost = _cost_of_left_over(plant, cell, machine, spare_time, scratch)

    for count in range(1, plant.most_bought[machine] + 1):
        purchase_cost = count * plant.price[machine]
        if purchase_cost >= least_cost:
            break
        best_cell = -1
        for buyer in range(len(bought)):
            if (cells_in_need >> buyer) & 1:
                bought[buyer] += 1
                cost = purchase_cost + _cost_of_left_over(plant, cell, machine, spare_time, scratch)
                bought[buyer] -= 1
                if cost < least_cost:
                    least_cost = cost
                    best_cell = buyer
        if best_cell < 0:
            break
        bought[best_cell] += 1
    return least_cost


@inlined
def _update_contribution(
    plant: _Plant, cell: np.ndarray, machine: int, scratch: _Scratch, contributions: np.ndarray
) -> None:
    """Recompute one machine type's row of the contributions."""
    machine_count = len(plant.price)
    own_load = 0.0
    work_outside = 0.0
    units_outside = 0.0
    cells_in_need = 0  # a set of cells as bits, which needs no array
    for operation in range(plant.first_operation[machine], plant.first_operation[machine + 1]):
        part_cell = cell[machine_count + plant.part[operation]]
        if part_cell == cell[machine]:
            own_load += plant.load[operation]
        else:
            work_outside += plant.work[operation]
            units_outside += plant.units[operation]
            cells_in_need |= 1 << part_cell

    cost = 0.0
    if cells_in_need:
        owned = np.floor(own_load + 1 + ROUNDING_MARGIN)  # equation 12
        cost = _greedy_cost(plant, cell, machine, owned - own_load, cells_in_need, scratch)
    contributions[machine, COST] = cost
    contributions[machine, WORK_OUTSIDE] = work_outside
    contributions[machine, UNITS_OUTSIDE] = units_outside


@inlined
def _distance(contributions: np.ndarray, goal: _Goal) -> float:
    """The largest weighted distance of an objective from its ideal. Their sum breaks ties."""
    largest = -np.inf
    total = 0.0
    for column in range(COLUMNS):
        excess = -goal.ideal[column]
        for machine in range(len(contributions)):
            excess += contributions[machine, column]
        weighted = goal.weights[column] * excess
        largest = max(largest, weighted)
        total += weighted
    return largest + SUM_WEIGHT * total


@inlined
def _copy_contributions(source: np.ndarray, target: np.ndarray) -> None:
    """Copy by a loop, which numba compiles much sooner than an assignment of slices."""
    for machine in range(len(source)):
        for column in range(COLUMNS):
            target[machine, column] = source[machine, column]


@compiled
def _anneal(
    plant: _Plant,
    cell: np.ndarray,
    goal: _Goal,
    temperatures: np.ndarray,
    rng: np.random.Generator,
) -> tuple[float, np.ndarray]:
    """Try one move at each temperature. Returns the least distance met, and its cells."""
    machine_count = len(plant.price)
    node_count = len(cell)
    part_count = node_count - machine_count
    cell_count = plant.cell_count
    scratch = _Scratch(np.zeros(cell_count), np.zeros(cell_count), np.zeros(len(plant.part)))
    contributions = np.zeros((machine_count, COLUMNS))
    accepted_contributions = np.zeros((machine_count, COLUMNS))
    size = np.zeros((2, cell_count))  # [kind of node, cell]
    for node in range(node_count):
        kind = MACHINE if node < machine_count else PART
        size[kind, cell[node]] += 1

    distance = np.inf  # so the first move is accepted
    best_distance = np.inf
    best_cell = cell.copy()
    for temperature in temperatures:
        # Draw a move. In a swap, `partner` goes the other way. Otherwise it is the node itself.
        node = int(rng.random() * node_count)
        target = int(rng.random() * cell_count)
        kind = MACHINE if node < machine_count else PART
        source = cell[node]
        partner = node
        if size[kind, source] <= plant.min_size[kind] or size[kind, target] >= plant.max_size[kind]:
            if kind == MACHINE:
                partner = int(rng.random() * machine_count)
            else:
                partner = machine_count + int(rng.random() * part_count)
            target = cell[partner]

        # Make the move, and recompute what it touches.
        cell[partner] = source
        cell[node] = target
        is_first_move = distance == np.inf
        for machine in range(machine_count):
            if plant.affects[node, machine] or plant.affects[partner, machine] or is_first_move:
                _update_contribution(plant, cell, machine, scratch, contributions)
        new_distance = _distance(contributions, goal)

        # Accept a rise in the distance with the probability exp(-rise / temperature).
        if new_distance <= distance - temperature * np.log(rng.random()):
            distance = new_distance
            _copy_contributions(contributions, accepted_contributions)
            if partner == node:  # a swap leaves the sizes as they are
                size[kind, source] -= 1
                size[kind, target] += 1
        else:
            _copy_contributions(accepted_contributions, contributions)
            cell[partner] = target
            cell[node] = source

        if distance < best_distance:
            best_distance = distance
            for each_node in range(node_count):
                best_cell[each_node] = cell[each_node]
    return best_distance, best_cell


def anneal(
    problem: Problem,
    weights: np.ndarray,
    ideal: np.ndarray,
    rng: np.random.Generator,
    budget: Budget,
) -> tuple[float, Design]:
    """Run the annealing once, from random cells, towards ideal values of the objectives.

    Args:
        problem: The plant.
        weights: For each objective, the weight of its distance from the ideal. The largest of the
            three weighted distances is minimised.
        ideal: The cost, utilisation and outside operations to aim at.
        rng: The source of random numbers.
        budget: Its clock is paused while numba compiles. A run is short, and is never cut off.

    Returns:
        The least distance found, and a design with those cells. That design subcontracts all its
        outside work, so pass it to `cheapest_remedies`.
    """
    plant = _as_arrays(problem)
    machine_count = len(problem.machines)
    shuffled = np.r_[rng.permutation(machine_count), rng.permutation(len(problem.parts))]
    cell = shuffled % problem.cells

    aim = Objectives(*ideal)
    ideal_work_outside = plant.work.sum() - aim.utilisation
    goal = _Goal(
        weights=np.array(weights, float),
        ideal=np.array([aim.cost, ideal_work_outside, aim.outside_operations], float),
    )
    temperatures = _temperatures(problem, plant, weights)

    with budget.paused():  # a run without moves, to compile the kernel
        _anneal(plant, cell, goal, np.ones(0), rng)
    distance, cell = _anneal(plant, cell, goal, temperatures, rng)
    return distance, design(problem, cell[:machine_count], cell[machine_count:])


def _as_arrays(problem: Problem) -> _Plant:
    """The problem in the form that the kernels read."""
    machine_count = len(problem.machines)
    part_count = len(problem.parts)
    load = problem.load.clip(min=TINY)
    subcontract_rate = problem.subcontract[problem.part] * problem.units / load
    transfer_rate = problem.transfer[problem.part] * problem.units / load
    order = np.lexsort((-subcontract_rate, problem.machine))  # the last key sorts first
    transfer_saving = (subcontract_rate - transfer_rate).clip(min=0)[order]
    operation_counts = np.bincount(problem.machine, minlength=machine_count)

    affects = np.eye(machine_count + part_count, machine_count, dtype=bool)
    affects[machine_count + problem.part, problem.machine] = True
    return _Plant(
        part=problem.part[order].astype(np.int64),
        load=problem.load[order],
        subcontract_rate=subcontract_rate[order],
        transfer_saving=transfer_saving,
        by_saving=np.lexsort((-transfer_saving, problem.machine[order])),
        work=(problem.time * problem.units)[order],
        units=problem.units[order],
        first_operation=np.r_[0, operation_counts.cumsum()],
        price=problem.price,
        most_bought=_most_bought(problem),
        affects=affects,
        min_size=np.array([problem.min_machines, problem.min_parts]),
        max_size=np.array([problem.max_machines, part_count]),
        cell_count=problem.cells,
    )


def _most_bought(problem: Problem) -> np.ndarray:
    """For each machine type, the most machines that are both useful and affordable."""
    useful = np.bincount(problem.machine, np.ceil(problem.load), minlength=len(problem.machines))
    useful = useful.clip(max=MAX_PURCHASES)
    affordable = [affordable_machines(problem, machine) for machine in range(len(useful))]
    return np.minimum(useful, affordable).astype(np.int64)


def _temperatures(problem: Problem, plant: _Plant, weights: np.ndarray) -> np.ndarray:
    """One temperature for each move, falling geometrically."""
    # The scale is what an average operation adds to the distance by lying outside.
    machine_price = problem.price[np.sort(problem.machine)].clip(min=1e-9)  # by sorted operation
    remedy_cost = np.minimum(plant.subcontract_rate * plant.load, machine_price)
    if_outside = np.array([remedy_cost, plant.work, plant.units])  # [column, operation]
    scale = np.mean(weights[:, None] * if_outside, axis=1).max()

    node_count = len(plant.affects)
    effort_per_machine = np.diff(plant.first_operation) * (1 + plant.most_bought)
    effort_per_move = (plant.affects @ effort_per_machine).mean() + node_count
    moves = 1 + min(MOVES_PER_NODE * node_count, int(MAX_EFFORT / effort_per_move))
    return scale * np.geomspace(HOT, COLD, moves)
