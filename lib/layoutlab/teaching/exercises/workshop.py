"""The exercises of the lesson on placing rectangles."""

from dataclasses import replace
from math import comb, hypot
from typing import NamedTuple

from layoutlab import workshop
from layoutlab.teaching.exercises.checks import Function, Number

Rectangle = tuple[float, float, float, float]  # its centre's x and y, its length and its width


class Route(NamedTuple):
    """How often a route is walked in an hour, and how far it goes along each axis."""

    trips: int
    along_x: float
    along_y: float


def _route(trips: int, start: tuple[float, float], end: tuple[float, float]) -> Route:
    start_x, start_y = start
    end_x, end_y = end
    return Route(trips, abs(start_x - end_x), abs(start_y - end_y))


def cost_by_hand() -> Number:
    """What is the walking cost of a given layout of the carpenter's workshop?"""
    door = (0, 3)
    saw = (2, 3)
    lathe = (5, 3)
    bench = (6.5, 4)
    routes = [
        _route(4, door, saw),
        _route(3, saw, lathe),
        _route(2, lathe, bench),
        _route(1, saw, bench),
    ]
    cost = sum(route.trips * (route.along_x + route.along_y) for route in routes)
    without_trips = sum(route.along_x + route.along_y for route in routes)
    straight = sum(route.trips * hypot(route.along_x, route.along_y) for route in routes)
    return Number(
        cost,
        hint="For each of the four routes, multiply its trips by |Δx| + |Δy|.",
        mistakes={
            without_trips: "Multiply each distance by its trips.",
            straight: "You measured straight lines. People walk along x and then along y.",
        },
    )


def _gaps(one: Rectangle, other: Rectangle) -> tuple[float, float]:
    """The gaps along x and along y. A gap is negative if the centres are too near on that axis."""
    x, y, length, width = one
    other_x, other_y, other_length, other_width = other
    along_x = abs(x - other_x) - (length + other_length) / 2
    along_y = abs(y - other_y) - (width + other_width) / 2
    return along_x, along_y


def overlap() -> Function:
    """Write a function that says whether two rectangles overlap."""

    def overlaps(a: Rectangle, b: Rectangle) -> bool:
        return max(_gaps(a, b)) < 0

    def too_near_on_either_axis(one: Rectangle, other: Rectangle) -> bool:
        return min(_gaps(one, other)) < 0

    def overlaps_or_touches(one: Rectangle, other: Rectangle) -> bool:
        return max(_gaps(one, other)) <= 0

    def is_apart(one: Rectangle, other: Rectangle) -> bool:
        return not overlaps(one, other)

    saw = (2, 3, 4, 2)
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
            (too_near_on_either_axis, "Being too near on one axis is not enough. Use `and`."),
            (overlaps_or_touches, "Rectangles that only touch do not overlap."),
            (is_apart, "Your function says whether they are apart."),
        ],
    )


def pairs_with_departments() -> Number:
    """How many pairs of boxes must be kept apart in five departments of six facilities?"""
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
    """What is the smallest big M that forbids no feasible layout on the example's floor?"""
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
    """What is the least walking cost of the offices with aisles of 1 m between them?"""
    example = workshop.example()
    names = [item.name for item in example.items]
    staff = names.index("staff")  # the department that holds the offices
    offices = example.only([*example.members(staff), staff])

    def least_cost(gap: float) -> float:
        return workshop.solve(replace(offices, clearance=gap)).cost

    cost = least_cost(1)
    no_aisles = least_cost(0)
    half_aisles = least_cost(0.5)
    return Number(
        cost,
        hint="Each of the four constraints needs 1 m more. Big M must then grow by 1 m too.",
        mistakes={
            no_aisles: "That is the cost without aisles. `arrange` still calls `keep_apart`.",
            half_aisles: "Your aisles are only 0.5 m wide. The sizes are halved, the aisle not.",
        },
    )


EXERCISES = [cost_by_hand, overlap, pairs_with_departments, smallest_safe_m, cost_with_aisles]
REMARKS = {
    4: (
        "With one box at each end of the floor, an edge passes the other by the floor's whole "
        "length."
    ),
}
