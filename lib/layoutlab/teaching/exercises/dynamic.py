"""The exercises of the lesson on layouts over time."""

from itertools import permutations

import numpy as np

from layoutlab import dynamic
from layoutlab.dynamic.problem import Problem
from layoutlab.teaching.exercises.checks import Function, Members, Number

Layout = tuple[str, ...]


def _joinery() -> Problem:
    """The lesson's small case. D1 is the store, D2 the saw and D3 the paint shop."""
    flows = np.zeros((2, 3, 3))
    flows[0, 0, 1], flows[0, 1, 2] = 10, 8
    flows[1, 0, 2], flows[1, 2, 1] = 10, 8
    ratings = np.array([[0, 2, 3], [0, 0, -1], [0, 0, 0]], float)
    return dynamic.on_grid(1, 3, flows, np.full(3, 3.0), ratings)


def cost_of_a_plan() -> Number:
    plan: list[list] = [["D1", "D2", "D3"], ["D2", "D3", "D1"]]
    cost, _ = dynamic.objectives(_joinery(), plan)
    return Number(
        cost,
        hint="Add the handling cost of each season, and the shifting cost between them.",
        mistakes={
            cost - 9: "That is the handling cost alone. Add the cost of the moves.",
            cost - 6: "The shifting cost is paid by every department that moves.",
            cost - 3: "Count the moves again. Does any department keep its place?",
        },
    )


def mirror_image() -> Function:
    def mirrored(layout: Layout, columns: int) -> list[str]:
        return np.reshape(layout, (-1, columns))[:, ::-1].ravel().tolist()

    return Function(
        mirrored,
        cases=[(tuple("ABCDEF"), 3), (tuple("ABCDEF"), 2), (tuple("CAB"), 3), (tuple("DCBA"), 2)],
        hint="Cut the layout into rows of `columns` names, and reverse each row.",
        mistakes=[
            (
                lambda layout, columns: layout[::-1],
                "Reversing the whole layout also swaps the rows. Reverse each row by itself.",
            )
        ],
    )


def pareto_points() -> Members:
    points = [(100, 5), (120, 9), (110, 5), (130, 9), (105, 7), (140, 12), (125, 8)]

    def is_dominated(point: tuple[int, int], strictly: bool) -> bool:
        gains = [(point[0] - cost, closeness - point[1]) for cost, closeness in points]
        if strictly:
            return any(min(gain) > 0 for gain in gains)
        return any(min(gain) >= 0 and max(gain) > 0 for gain in gains)

    return Members(
        [point for point in points if not is_dominated(point, strictly=False)],
        hint="Sort the points by cost. Keep each whose closeness is higher than all before it.",
        mistakes=[
            (
                [point for point in points if not is_dominated(point, strictly=True)],
                "A point is also dominated if another ties on one goal and wins on the other.",
            ),
            (
                [point for point in points if is_dominated(point, strictly=False)],
                "Those are the dominated points. We ask for the others.",
            ),
        ],
    )


def cheapest_fixed_layout() -> Number:
    p1 = dynamic.example()
    layouts: list[list] = [list(order) for order in permutations(p1.names)]
    points = [dynamic.objectives(p1, [layout] * p1.periods) for layout in layouts]
    return Number(
        min(cost for cost, closeness in points if closeness >= 60),
        hint="Try every layout from `permutations`, repeated for all five periods.",
        mistakes={min(points)[0]: "That plan's closeness is below 60."},
    )


def missed_by_weighted_sums() -> Members:
    front = [tuple(point) for point in dynamic.solve(_joinery()).points.tolist()]
    found = {
        min(front, key=lambda point: point[0] - price * point[1])
        for price in np.linspace(0.01, 10, 1000)
    }
    return Members(
        set(front) - found,
        hint="For each w, find the point with the least cost − w × closeness. Which never wins?",
        mistakes=[
            (found, "Those are the points that a weighted sum finds. We ask for the others.")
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
