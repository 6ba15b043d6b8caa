"""The exercises of the lesson on fuzzy closeness and greedy placement."""

import numpy as np

from layoutlab.papers import fuzzy
from layoutlab.teaching.exercises.checks import Function, Number


def membership() -> Number:
    """How well does the word "medium" fit a flow of 4.5?"""
    memberships = fuzzy.value_terms("material_flow", np.array(4.5))
    medium = memberships[fuzzy.TERMS.index("medium")]
    high = memberships[fuzzy.TERMS.index("high")]
    return Number(
        float(medium),
        hint='"Medium" is 1 at a flow of 4, and falls to 0 at a flow of 6.',
        mistakes={float(high): 'That is how well "high" fits. The two add up to 1.'},
        is_share=True,
    )


def weight() -> Number:
    """What weight does flow get from three comparisons of factors?"""
    flow = 0  # the other rows and columns are danger and supervision
    ratios = np.array([[1, 2, 6], [1 / 2, 1, 3], [1 / 6, 1 / 3, 1]])
    row_products = ratios.prod(axis=1)
    geometric_mean = row_products[flow] ** (1 / 3)
    transposed = fuzzy.priorities(ratios.T)[flow]
    without_roots = row_products[flow] / row_products.sum()
    return Number(
        fuzzy.priorities(ratios)[flow],
        hint="Take the geometric mean of each row, and divide by the sum of the three means.",
        mistakes={
            geometric_mean: "That is the geometric mean. Now divide by the sum of all three means.",
            transposed: "Your table is transposed. Flow's row has 1, 2 and 6.",
            without_roots: "Take the cube root of each row's product first.",
        },
        is_share=True,
    )


def first_of_maxima() -> Function:
    """Write the defuzzifier "first of maxima"."""

    def first_maximum(heights: dict[int, float]) -> float:
        as_array = np.array(list(heights.values()), float)
        return float(fuzzy.defuzzify(as_array, "fom"))

    def peak(heights: dict[int, float]) -> float:
        return max(heights, key=lambda rating: heights[rating])

    def end_of_flat_top(heights: dict[int, float]) -> float:
        return peak(heights) + 1 - max(heights.values())

    height_rows = [
        (0, 0, 0.5, 0.2, 0, 0),
        (0, 0.2, 0.7, 0.7, 0, 0),
        (0, 0, 0, 0, 0, 1),
        (0.3, 0, 0, 0.9, 0, 0),
    ]
    heights_by_rating = [dict(enumerate(row, start=1)) for row in height_rows]
    return Function(
        first_maximum,
        cases=[(heights,) for heights in heights_by_rating],
        hint="The triangle of rating k reaches the height h at k − 1 + h. Of two ratings with the "
        "same height, take the smaller.",
        mistakes=[
            (peak, "That is the triangle's peak. The cut-off triangle is highest before its peak."),
            (end_of_flat_top, "That is where the flat top ends. We ask where it begins."),
        ],
    )


def consistency() -> Function:
    """Write the consistency ratio for three factors."""

    def consistency_ratio(ratios: list[list[float]]) -> float:
        return fuzzy.consistency_ratio(np.array(ratios))

    tables = [
        [[1, 2, 2], [0.5, 1, 4], [0.5, 0.25, 1]],
        [[1, 2, 2], [0.5, 1, 1], [0.5, 1, 1]],
        [[1, 5, 0.2], [0.2, 1, 2], [5, 0.5, 1]],
    ]
    return Function(
        consistency_ratio,
        cases=[(table,) for table in tables],
        hint="Take the weights from `ahp_weights(ratios)`. Then compute one Z for each row.",
        mistakes=[
            (lambda ratios: 0.58 * consistency_ratio(ratios), "Now divide by 0.58 as well."),
            (lambda ratios: 2 * consistency_ratio(ratios), "Now divide by 2 as well."),
        ],
    )


def total_by_flow() -> Number:
    """What do the five machines cost if the flows alone give the order of placement?"""
    example = fuzzy.example()
    order_by_flow = fuzzy.selection_order(example.flow)
    order_by_chart = fuzzy.selection_order(fuzzy.closeness_chart(example))
    total_by_chart = fuzzy.place(example, order_by_chart).total
    layout = fuzzy.place(example, order_by_flow)
    return Number(
        layout.total,
        hint="Give `five_flows` to `selection_order`, and that order to `greedy_layouts`.",
        mistakes={
            total_by_chart: (
                "That total comes from the fuzzy chart, or from sorting the machines once by their "
                "total flow. Use `selection_order`, which looks at the machines already chosen."
            ),
            layout.flow_cost: "That is the flow cost alone. Add the dead space.",
        },
    )


EXERCISES = [membership, weight, first_of_maxima, consistency, total_by_flow]
REMARKS = {
    5: (
        "The order happens to be M1 to M5, and its layout is a little cheaper than the fuzzy "
        "chart's. One example proves little, so go on to exercise 6."
    ),
}
