"""A lower bound on the cost, from solving parts of the problem alone.

A part is a small group of facilities that are connected by traffic. Alone on the floor, a part
costs no more than it does in any whole layout. So the optima of the parts, and the least possible
cost of each remaining link, add up to a lower bound.
"""

from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from layoutlab.core.budget import Budget
from layoutlab.papers.workshop.problem import FLOOR, Cut, Problem, Result, placed
from layoutlab.planner.workshop.solvers.branch_and_bound import close_gap
from layoutlab.planner.workshop.solvers.strong_model import least_distance

PROVABLE_ITEMS = 14  # with more items than this, a proof of optimality is seldom within reach
BRANCHES_PER_SECOND = 1e6  # roughly


class PartBounds(NamedTuple):
    """What the parts say about the cost."""

    cuts: list[Cut]  # one for each part
    total: float  # a lower bound on the cost of the whole problem


def parts(problem: Problem) -> list[list[int]]:
    """Find the groups of items that are worth solving alone for a lower bound.

    A group consists of movable facilities that are connected by weights, and that share a
    department or stand directly on the floor. It also holds that department, and the fixed
    facilities with which the group has traffic.

    Args:
        problem: The whole problem.

    Returns:
        Sorted lists of indices into `problem.items`, each fit for `problem.only`. Only groups of
        3 to 13 items are listed, and never the whole problem.
    """
    fixed = {index for index, item in enumerate(problem.items) if item.corner}
    linked_siblings = set(problem.weights) & set(problem.siblings)
    graph: Any = nx.Graph(sorted(linked_siblings))
    graph.remove_nodes_from(fixed)
    groups = []
    for component in nx.connected_components(graph):
        group = set(component)
        for pair in problem.weights:
            if component.intersection(pair):
                group |= fixed.intersection(pair)
        group |= {problem.items[index].parent for index in component} - {FLOOR}
        if 2 < len(group) < min(len(problem.items), PROVABLE_ITEMS):
            groups.append(sorted(group))
    return groups


def bound_parts(problem: Problem, layout: Result, budget: Budget) -> PartBounds:
    """Solve each part alone, starting from its place in a feasible layout of the whole."""
    budget.report("bounding the parts")
    least_costs = {}
    # A link between two fixed facilities has a constant cost. So parts may share it.
    constant_costs = {}
    for (one, other), weight in problem.weights.items():
        least_costs[one, other] = weight * least_distance(problem, one, other)
        if problem.items[one].corner and problem.items[other].corner:
            distance = np.abs(layout.centres[one] - layout.centres[other]).sum()
            constant_costs[one, other] = weight * distance
    total = sum((least_costs | constant_costs).values())

    cuts: list[Cut] = []
    for group in parts(problem):
        pairs = [pair for pair in problem.weights if set(pair) <= set(group)]
        own_pairs = [pair for pair in pairs if pair not in constant_costs]
        if any(set(own_pairs) & set(cut.pairs) for cut in cuts):
            continue  # two parts can share a link that ends at a department, and it may count once

        part = problem.only(group)
        start = placed(part, layout.centres[group], layout.sizes[group])
        solved = close_gap(part, start, [], budget, BRANCHES_PER_SECOND)
        constant_cost = sum(constant_costs.get(pair, 0) for pair in pairs)
        cut = Cut(own_pairs, solved.bound - constant_cost)
        cuts.append(cut)
        already_counted = sum(least_costs[pair] for pair in own_pairs)
        total += max(0, cut.least_cost - already_counted)
    return PartBounds(cuts, total)
