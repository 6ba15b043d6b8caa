"""The exercises of the lesson on CORELAP, ALDEP and CRAFT."""

import numpy as np

from layoutlab.teaching.exercises.checks import Function, Number, Order
from layoutlab.teaching.grids import adjacency_score, handling_cost

TINY_FLOWS = {("S", "D"): 2, ("S", "P"): 10, ("D", "P"): 1}  # saw, drill and paint shop


def cost_of_four() -> Number:
    """What is the handling cost of the tiny shop with a store, on two rows of two locations?"""
    flows = TINY_FLOWS | {("T", "S"): 6, ("T", "P"): 4}  # T is the store
    right = handling_cost(["TD", "PS"], flows)
    return Number(
        right,
        hint="Draw the four locations. Then multiply each of the five flows by its distance.",
        mistakes={
            sum(flows.values()): "A diagonal is 2 steps: one along a row, and one along a column.",
            2 * right: "Count each pair once. Its flow already holds both directions.",
        },
    )


def clinic_order() -> Order:
    """In which order does CORELAP place the clinic's rooms?"""
    return Order(
        ["lab", "xray", "desk", "ward"],
        hint="Start with the highest TCR. Then look for an A with a placed room, and then an E.",
        mistakes=[
            (
                ["lab", "desk", "xray", "ward"],
                "That is the order of the TCRs. After the first room, the letters come first.",
            ),
        ],
    )


def small_score() -> Number:
    """What is the adjacency score of ALDEP's layout on the floor of 3 by 4 squares?"""
    chart = {("P", "Q"): "E", ("P", "S"): "E", ("Q", "S"): "A"}
    chart |= {("P", "R"): "I", ("Q", "R"): "I", ("R", "S"): "O"}
    right = adjacency_score(["PPSS", "PPRS", "QQRR"], chart)
    both_strips_downwards = adjacency_score(["PPRR", "PPRS", "QQSS"], chart)
    return Number(
        right,
        hint="Fill the squares in the order of their numbers. Then list the pairs with a wall.",
        mistakes={
            both_strips_downwards: "The sweep comes up the second strip, from the bottom.",
            2 * right: "Count each pair once, as our `adjacency_score` does.",
        },
    )


def other_estimate() -> Number:
    """What does CRAFT estimate for an exchange of the drill and the paint shop?"""
    with_traded_names = handling_cost(["SSSPPD"], TINY_FLOWS)  # that trades the centroids
    return Number(
        with_traded_names,
        hint="Give the paint shop the drill's centroid, and the drill that of the paint shop.",
        mistakes={
            handling_cost(["SSSPDD"], TINY_FLOWS): (
                "That is the real cost after the exchange. The estimate only trades the centroids."
            ),
            handling_cost(["SSSDDP"], TINY_FLOWS) - with_traded_names: (
                "That is the estimated saving. We ask for the estimated cost."
            ),
        },
    )


def bounding_share() -> Function:
    """Write the function that gives the share of its bounding rectangle that a shape fills."""

    def right(squares: list[tuple[int, int]]) -> float:
        return len(squares) / float(np.prod(np.ptp(squares, axis=0) + 1))

    def from_the_corner(squares: list[tuple[int, int]]) -> float:
        return len(squares) / float(np.prod(np.max(squares, axis=0) + 1))

    def upside_down(squares: list[tuple[int, int]]) -> float:
        return 1 / right(squares)

    shapes = [
        [(0, 0), (1, 0), (1, 1)],
        [(2, 3), (2, 4), (3, 3), (3, 4)],
        [(1, 2), (1, 3), (1, 4), (1, 5), (2, 5), (3, 5)],
    ]
    return Function(
        right,
        cases=[(shape,) for shape in shapes],
        hint="Each side of the rectangle is the largest number minus the smallest, plus 1.",
        mistakes=[
            (from_the_corner, "The rectangle starts at the shape's own first row and column."),
            (upside_down, "The fraction is upside down. The share is never above 1."),
        ],
    )


EXERCISES = [cost_of_four, clinic_order, small_score, other_estimate, bounding_share]
REMARKS = {3: "The one A pair does not touch, so another order would score far more."}
