"""The exercises of the lesson on layouts over time."""

from itertools import permutations
from typing import NamedTuple

import numpy as np

from layoutlab.papers import dynamic
from layoutlab.papers.dynamic.problem import Problem
from layoutlab.planner import dynamic as planner
from layoutlab.teaching.exercises.checks import Function, Number, SameMembers

Layout = tuple[str, ...]  # the department at each location, row by row

SHIFT_COST = 3.0  # of moving any one department of the joinery


class PlanGoals(NamedTuple):
    """A plan's two goals. The cost should be low, and the closeness high."""

    cost: float
    closeness: float


def _joinery() -> Problem:
    """The lesson's small case, in one row. D1 is the store, D2 the saw and D3 the paint shop."""
    store, saw, paint = range(3)
    summer, winter = range(2)
    flows = np.zeros((2, 3, 3))  # [season, from, to]
    flows[summer, store, saw] = 10
    flows[summer, saw, paint] = 8
    flows[winter, store, paint] = 10
    flows[winter, paint, saw] = 8

    ratings = np.zeros((3, 3))
    ratings[store, saw] = 2
    ratings[store, paint] = 3
    ratings[saw, paint] = -1
    shift_costs = np.full(3, SHIFT_COST)
    return dynamic.on_grid(rows=1, columns=3, flows=flows, shift_costs=shift_costs, chart=ratings)


def cost_of_a_plan() -> Number:
    """What does a given plan for the joinery cost, with handling and shifting together?"""
    plan: list[list] = [["D1", "D2", "D3"], ["D2", "D3", "D1"]]  # all three departments move
    cost, _ = dynamic.objectives(_joinery(), plan)
    with_no_move = cost - 3 * SHIFT_COST
    with_one_move = cost - 2 * SHIFT_COST
    with_two_moves = cost - SHIFT_COST
    return Number(
        cost,
        hint="Add the handling cost of each season, and the shifting cost between them.",
        mistakes={
            with_no_move: "That is the handling cost alone. Add the cost of the moves.",
            with_one_move: "The shifting cost is paid by every department that moves.",
            with_two_moves: "Count the moves again. Does any department keep its place?",
        },
    )


def mirror_image() -> Function:
    """Write a function that mirrors a layout from left to right."""

    def mirrored(layout: Layout, columns: int) -> list[str]:
        rows = np.reshape(layout, (-1, columns))
        return np.fliplr(rows).ravel().tolist()

    return Function(
        mirrored,
        cases=[(tuple("ABCDEF"), 3), (tuple("ABCDEF"), 2), (tuple("CAB"), 3), (tuple("DCBA"), 2)],
        hint="Cut the layout into rows of `columns` names, and reverse each row.",
        mistakes=[
            (
                lambda layout, columns: layout[::-1],
                "Reversing the whole layout also swaps the rows. Reverse each row by itself.",
            ),
            (
                lambda layout, columns: np.flipud(np.reshape(layout, (-1, columns))).ravel(),
                "You turn the layout upside down. Keep each row in its place, and reverse it.",
            ),
        ],
    )


def pareto_points() -> SameMembers:
    """Which of seven points form the Pareto front?"""
    pairs = [(100, 5), (120, 9), (110, 5), (130, 9), (105, 7), (140, 12), (125, 8)]
    points = [PlanGoals(cost, closeness) for cost, closeness in pairs]

    def dominates(one: PlanGoals, other: PlanGoals) -> bool:
        is_no_worse = one.cost <= other.cost and one.closeness >= other.closeness
        return is_no_worse and one != other

    def wins_on_both(one: PlanGoals, other: PlanGoals) -> bool:
        return one.cost < other.cost and one.closeness > other.closeness

    front = []
    dominated = []
    never_beaten_on_both = []
    for point in points:
        if any(dominates(rival, point) for rival in points):
            dominated.append(point)
        else:
            front.append(point)
        if not any(wins_on_both(rival, point) for rival in points):
            never_beaten_on_both.append(point)

    return SameMembers(
        front,
        hint="Sort the points by cost. Keep each whose closeness is higher than all before it.",
        mistakes=[
            (
                never_beaten_on_both,
                "A point is also dominated if another ties on one goal and wins on the other.",
            ),
            (dominated, "Those are the dominated points. We ask for the others."),
        ],
    )


def cheapest_fixed_layout() -> Number:
    """What is the least cost of a plan that moves nothing, and has a closeness of 60 or more?"""
    factory = planner.example()
    points = []
    for layout in permutations(factory.names):
        plan: list[list] = [list(layout)] * factory.periods
        cost, closeness = dynamic.objectives(factory, plan)
        points.append(PlanGoals(cost, closeness))
    cheapest_of_all = min(point.cost for point in points)
    above_60 = min(point.cost for point in points if point.closeness > 60)
    front = planner.solve(factory).points
    with_moves = min(cost for cost, closeness in front if closeness >= 60)
    return Number(
        min(point.cost for point in points if point.closeness >= 60),
        hint="Try every layout from `permutations`, repeated for all five periods.",
        mistakes={
            cheapest_of_all: "That plan's closeness is below 60.",
            with_moves: "That plan moves departments. Keep one layout for all five periods.",
            above_60: "A plan with a closeness of exactly 60 is good enough too.",
        },
    )


def missed_by_weighted_sums() -> SameMembers:
    """Which points of the joinery's front are never the best for any price of closeness?"""
    pairs = planner.solve(_joinery()).points.tolist()
    front = [PlanGoals(cost, closeness) for cost, closeness in pairs]

    def best_at(price: float) -> PlanGoals:
        return min(front, key=lambda point: point.cost - price * point.closeness)

    found = {best_at(price) for price in np.linspace(0.01, 10, 1000)}
    return SameMembers(
        set(front) - found,
        hint="For each w, find the point with the least cost − w × closeness. Which never wins?",
        mistakes=[
            (found, "Those are the points that a weighted sum finds. We ask for the others."),
            (
                front[1:],
                "Only the cheapest point ever wins in yours. Subtract w × closeness, and let w "
                "go up to 10.",
            ),
        ],
    )


EXERCISES = [
    cost_of_a_plan,
    pareto_points,
    mirror_image,
    cheapest_fixed_layout,
    missed_by_weighted_sums,
]
REMARKS = {
    3: (
        "Mirroring every period changes neither goal. Mirroring only the last period keeps the "
        "closeness and the handling cost, but it changes the shifting cost."
    ),
    5: (
        "These points lie in a dent of the front, below the line between its ends. A weighted sum"
        " misses every such point."
    ),
}
