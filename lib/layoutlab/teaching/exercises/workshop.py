"""The exercises of the lesson on placing rectangles."""

from dataclasses import replace
from math import comb

from layoutlab import workshop
from layoutlab.teaching.exercises.checks import Function, Number

Rectangle = tuple[float, float, float, float]  # its centre's x and y, its length and its width


def cost_by_hand() -> Number:
    door, saw, lathe, bench = (0, 3), (2, 3), (5, 3), (6.5, 4)
    routes = [(4, door, saw), (3, saw, lathe), (2, lathe, bench), (1, saw, bench)]
    steps = [(trips, abs(a[0] - b[0]), abs(a[1] - b[1])) for trips, a, b in routes]
    return Number(
        sum(trips * (along + across) for trips, along, across in steps),
        hint="For each of the four routes, multiply its trips by |Δx| + |Δy|.",
        mistakes={
            sum(
                along + across for _, along, across in steps
            ): "Multiply each distance by its trips.",
            sum(trips * (along**2 + across**2) ** 0.5 for trips, along, across in steps): (
                "You measured straight lines. People walk along x and then along y."
            ),
        },
    )


def overlap() -> Function:
    def gaps(a: Rectangle, b: Rectangle) -> list[float]:
        return [abs(a[axis] - b[axis]) - (a[axis + 2] + b[axis + 2]) / 2 for axis in (0, 1)]

    def overlaps(a: Rectangle, b: Rectangle) -> bool:
        return max(gaps(a, b)) < 0

    saw = 2, 3, 4, 2
    others = [
        (3, 3, 2, 3),
        (5, 3, 2, 3),
        (9, 3, 2, 2),
        (2, 7, 4, 2),
        (7, 7, 1, 1),
        (-1, 3, 4, 1),
        (2, 1, 1, 4),
    ]
    return Function(
        overlaps,
        cases=[(saw, other) for other in others] + [(other, saw) for other in others],
        hint="They overlap if their centres are too near along x, and also too near along y.",
        mistakes=[
            (
                lambda a, b: min(gaps(a, b)) < 0,
                "Being too near on one axis is not enough. Use `and`.",
            ),
            (lambda a, b: max(gaps(a, b)) <= 0, "Rectangles that only touch do not overlap."),
            (lambda a, b: max(gaps(a, b)) >= 0, "Your function says whether they are apart."),
        ],
    )


def pairs_with_departments() -> Number:
    model = workshop.published_model(workshop.stand_in(30, departments=5, seed=0))
    pairs = workshop.count(model)["separation binaries"] // 2  # the library has two for a pair
    return Number(
        pairs,
        hint="Count the pairs inside one department, and the pairs of departments.",
        mistakes={
            5 * comb(6, 2): "The five departments must also be kept apart from each other.",
            comb(30, 2): "That is the count without departments.",
            2 * pairs: "You counted each pair twice. A and B are the same pair as B and A.",
            4 * pairs: "That is the number of binaries. We ask for the number of pairs.",
        },
    )


def smallest_safe_m() -> Number:
    floor_length, floor_width = workshop.example().floor
    return Number(
        max(floor_length, floor_width),
        hint="Write the switched-off constraint with edges: right edge of a ≤ left edge of b + M. "
        "How far can the right edge of a lie beyond the left edge of b?",
        mistakes={
            floor_width: "That is enough for above and below, but not for left and right.",
            floor_length + floor_width: "That is safe, but a smaller M is safe too.",
        },
    )


def cost_with_aisles() -> Number:
    example = workshop.example()
    staff = [item.name for item in example.items].index("staff")
    offices = example.only([*example.members(staff), staff])

    def least_cost(gap: float) -> float:
        return workshop.solve(replace(offices, clearance=gap)).cost

    return Number(
        least_cost(1),
        hint="Each of the four constraints needs 1 m more. Big M must then grow by 1 m too.",
        mistakes={
            least_cost(0): "That is the cost without aisles. `arrange` still calls `keep_apart`.",
            least_cost(
                0.5
            ): "Your aisles are only 0.5 m wide. The sizes are halved, the aisle not.",
        },
    )


EXERCISES = [cost_by_hand, overlap, pairs_with_departments, smallest_safe_m, cost_with_aisles]
REMARKS = {
    4: (
        "With one box at each end of the floor, an edge passes the other by the floor's whole "
        "length."
    ),
}
