"""Prepares a problem for the branch and bound: the order of its steps, and its arrays.

The search enters the items one at a time. After each item it adds that item's links to the
earlier ones, heaviest first. `branch_kernels.py` describes the arrays.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from layoutlab.core.units import NOISE, tolerance
from layoutlab.papers.workshop.problem import FLOOR, Cut, Problem, item_sizes
from layoutlab.planner.workshop.solvers.branch_kernels import (
    FLOOR_NODE,
    NO_NODE,
    Y_AXIS,
    KernelProblem,
)
from layoutlab.planner.workshop.solvers.strong_model import least_distance
from layoutlab.planner.workshop.solvers.symmetry import item_kept_upright, orderings


class Step(NamedTuple):
    """Adds the link between two nodes, or enters `node` if `partner` is NO_NODE."""

    node: int
    partner: int


def entry_order(problem: Problem) -> list[int]:
    """The items in the order in which the search enters them.

    Fixed items come first, and then the pair that rules out mirror images. After those, the next
    item is the one whose links to the earlier items must cost most, so that conflicts show early.
    A department always enters before its members.
    """
    items = problem.items
    least_costs = np.zeros((len(items), len(items)))
    for (one, other), weight in problem.weights.items():
        least_costs[one, other] = weight * least_distance(problem, one, other)
        least_costs[other, one] = least_costs[one, other]

    mirror_pair: tuple[int, ...] = ()
    for ordering in orderings(problem):
        if ordering.axis == Y_AXIS:  # twins are ordered along x only
            mirror_pair = (ordering.first, ordering.second)

    order: list[int] = []
    while len(order) < len(items):
        cost_to_entered = least_costs[order].sum(axis=0)
        priorities = {}
        for index, item in enumerate(items):
            if index not in order:
                priorities[index] = (
                    bool(item.corner),
                    index in mirror_pair,
                    cost_to_entered[index],
                    least_costs[index].sum(),
                )
        chosen = max(priorities, key=lambda index: priorities[index])
        parent = items[chosen].parent
        if parent != FLOOR and parent not in order:
            order.append(parent)
        order.append(chosen)
    return order


def as_kernel_problem(problem: Problem, order: list[int], cuts: Sequence[Cut]) -> KernelProblem:
    """The problem as the compiled search takes it.

    Args:
        problem: What to lay out.
        order: The result of `entry_order`. Item `order[0]` becomes node 1, and so on.
        cuts: Lower bounds for groups of links. No link may be in two of them.
    """
    node_of = {index: node for node, index in enumerate([FLOOR, *order])}
    weights = _by_node(problem.weight_matrix, order)
    steps = _steps(weights)
    sizes = np.vstack([problem.floor, item_sizes(problem)[order]])

    upright = item_kept_upright(problem)
    may_turn = np.zeros(len(sizes), dtype=int)
    parents = np.full(len(sizes), FLOOR_NODE)
    fixed_centres = np.full(sizes.shape, np.nan)
    gaps = _by_node(problem.gaps, order)
    gaps[:, FLOOR_NODE] = -np.inf
    for index in order:
        item = problem.items[index]
        node = node_of[index]
        may_turn[node] = item.turns and index != upright
        parents[node] = node_of[item.parent]
        gaps[node, parents[node]] = -np.inf
        if item.corner:
            fixed_centres[node] = item.corner + (sizes[node] - sizes[FLOOR_NODE]) / 2

    node_orderings = [
        (axis, node_of[first], node_of[second]) for axis, first, second in orderings(problem)
    ]
    return KernelProblem(
        steps=np.array(steps),
        remaining_bound=_remaining_bound(problem, order, steps, cuts),
        sizes=sizes,
        may_turn=may_turn,
        parents=parents,
        fixed_centres=fixed_centres,
        weights=weights,
        gaps=gaps,
        orderings=np.array(node_orderings, dtype=int).reshape(-1, 3),
        length_noise=NOISE * max(problem.floor),
        relative_noise=NOISE,
    )


def _by_node(matrix: np.ndarray, order: list[int]) -> np.ndarray:
    """An [item, item] matrix as a [node, node] matrix, with zeros for the floor."""
    return np.pad(matrix[np.ix_(order, order)], (1, 0))


def _steps(weights: np.ndarray) -> list[Step]:
    """Each node's entry, followed by its links to earlier nodes with the heaviest first."""
    steps = []
    for node in range(1, len(weights)):
        steps.append(Step(node, NO_NODE))
        to_earlier = weights[node, :node]
        for partner in np.argsort(-to_earlier, stable=True).tolist():
            if to_earlier[partner]:
                steps.append(Step(node, partner))
    return steps


def _remaining_bound(
    problem: Problem, order: list[int], steps: list[Step], cuts: Sequence[Cut]
) -> np.ndarray:
    """For each step, a lower bound on the cost of its link and of all later links."""
    least_costs = np.zeros(len(steps) + 1)
    step_of_pair = {}
    for number, step in enumerate(steps):
        if step.partner != NO_NODE:
            one = order[step.node - 1]
            other = order[step.partner - 1]
            weight = problem.weight_matrix[one, other]
            least_costs[number] = weight * least_distance(problem, one, other)
            step_of_pair[one, other] = number
            step_of_pair[other, one] = number
    sums_from_end = np.cumsum(least_costs[::-1])
    remaining = sums_from_end[::-1].copy()

    # A cut says more than its links do one by one, but only while none of them has been added.
    for cut in cuts:
        # A link whose weight is 0 has no step.
        cut_steps = [step_of_pair[pair] for pair in cut.pairs if problem.weights[pair]]
        counted = sum(least_costs[number] for number in cut_steps)
        gain = cut.least_cost - tolerance(cut.least_cost) - counted
        remaining[: min(cut_steps, default=-1) + 1] += max(0, gain)
    return remaining
