"""Each kind's goals for one solution, compiled. They test no rule, and give NaN for a bad index."""

import numpy as np

from layoutlab.core.jit import compiled


@compiled
def plan_goals(
    plan: np.ndarray,
    flows: np.ndarray,
    shift_costs: np.ndarray,
    distance: np.ndarray,
    chart: np.ndarray,
    adjacency: np.ndarray,
) -> tuple[float, float]:
    """The cost and the closeness of [period, department] of locations. `chart` may be empty."""
    count = len(shift_costs)
    if plan.min() < 0 or plan.max() >= len(distance):
        return np.nan, np.nan
    cost = 0.0
    closeness = 0.0
    for period in range(len(flows)):
        layout = plan[period]
        for one in range(count):
            if period > 0 and layout[one] != plan[period - 1, one]:
                cost += shift_costs[one]
            for other in range(count):
                cost += flows[period, one, other] * distance[layout[one], layout[other]]
            for other in range(len(chart)):
                closeness += chart[one, other] * adjacency[layout[one], layout[other]]
    return cost, closeness


@compiled
def floor_cost(
    boxes: np.ndarray, pairs: np.ndarray, flows: np.ndarray, is_euclidean: bool
) -> float:
    """Flow times the distance between centres, for rows of x, y, length and width."""
    cost = 0.0
    for index in range(len(flows)):
        one, other = pairs[index]
        along_x = boxes[one, 0] - boxes[other, 0] + (boxes[one, 2] - boxes[other, 2]) / 2
        along_y = boxes[one, 1] - boxes[other, 1] + (boxes[one, 3] - boxes[other, 3]) / 2
        if is_euclidean:
            cost += flows[index] * np.sqrt(along_x**2 + along_y**2)
        else:
            cost += flows[index] * (abs(along_x) + abs(along_y))
    return cost


@compiled
def machines_total(
    places: np.ndarray,
    shapes: np.ndarray,
    pairs: np.ndarray,
    flows: np.ndarray,
    space_weight: float,
) -> float:
    """The priced flow cost and dead space, for rows of x, y and quarter turns.

    `shapes` is [machine, quarter turns, (size, pickup, dropoff), axis], from the machine's corner.
    """
    left = bottom = np.inf
    right = top = -np.inf
    covered = 0.0
    if not np.isfinite(places).all():
        return np.nan
    for machine in range(len(shapes)):
        x, y, turns = places[machine]
        length, width = shapes[machine, int(turns) % 4, 0]
        left = min(left, x)
        bottom = min(bottom, y)
        right = max(right, x + length)
        top = max(top, y + width)
        covered += length * width

    cost = 0.0
    for index in range(len(flows)):
        one, other = pairs[index]
        for axis in range(2):
            pickup = places[one, axis] + shapes[one, int(places[one, 2]) % 4, 1, axis]
            dropoff = places[other, axis] + shapes[other, int(places[other, 2]) % 4, 2, axis]
            cost += flows[index] * abs(pickup - dropoff)
    return cost + space_weight * ((right - left) * (top - bottom) - covered)


@compiled
def efficacy(
    machine_cell: np.ndarray, part_cell: np.ndarray, machine: np.ndarray, part: np.ndarray
) -> float:
    """The operations inside the cells, divided by all operations and voids together."""
    inside = 0
    for operation in range(len(machine)):
        inside += machine_cell[machine[operation]] == part_cell[part[operation]]
    area = 0
    for cell in machine_cell:
        for other_cell in part_cell:
            area += cell == other_cell
    return inside / (len(machine) + area - inside)


@compiled
def seed_numba(seed: int) -> None:
    """Compiled code has a random generator of its own, which only compiled code can seed."""
    np.random.seed(seed)  # noqa: NPY002
