"""The exercises of the lesson on placing rectangles."""

from collections.abc import Callable
from dataclasses import replace
from math import comb, hypot
from typing import NamedTuple

from layoutlab.floor.gaps import gaps_along_axes
from layoutlab.floor.rectangle import Rectangle
from layoutlab.papers import workshop
from layoutlab.planner import workshop as planner
from layoutlab.teaching.exercises.checks import Function, Number

# A rectangle as the lesson gives it: its centre's x and y, its length and its width.
Centred = tuple[float, float, float, float]
LESSONS_BIG_M = 30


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


def _gaps(one: Centred, other: Centred) -> tuple[float, float]:
    """The gaps along x and along y. A gap is negative if the centres are too near on that axis."""
    places = [
        Rectangle(x - length / 2, y - width / 2, length, width)
        for x, y, length, width in (one, other)
    ]
    return gaps_along_axes(*places)


def overlap() -> Function:
    """Write a function that says whether two rectangles overlap."""

    def overlaps(a: Centred, b: Centred) -> bool:
        return max(_gaps(a, b)) < 0

    def too_near_on_either_axis(one: Centred, other: Centred) -> bool:
        return min(_gaps(one, other)) < 0

    def overlaps_or_touches(one: Centred, other: Centred) -> bool:
        return max(_gaps(one, other)) <= 0

    def overlaps_or_touches_along_x(one: Centred, other: Centred) -> bool:
        along_x, along_y = _gaps(one, other)
        return along_x <= 0 and along_y < 0

    def overlaps_or_touches_along_y(one: Centred, other: Centred) -> bool:
        along_x, along_y = _gaps(one, other)
        return along_x < 0 and along_y <= 0

    def is_apart(one: Centred, other: Centred) -> bool:
        return not overlaps(one, other)

    def misreading(as_meant: Callable[..., Centred]) -> Callable[[Centred, Centred], bool]:
        """The right test, on rectangles whose four numbers are taken for something else."""
        return lambda one, other: overlaps(as_meant(*one), as_meant(*other))

    touching = "Rectangles that only touch do not overlap."
    saw = (2, 3, 4, 2)
    # Around the saw: on it, touching it on each axis, and near it with other sizes than its own.
    others: list[tuple[float, ...]] = [(3, 3, 2, 3), (5, 3, 2, 3), (2, 5, 3, 2)]
    others += [(-1, 3, 4, 1), (2, 1, 1, 4), (4, 3, 1, 1)]
    others += [(9, 3, 2, 2), (2, 7, 4, 2), (7, 7, 1, 1), (2, 5.5, 4, 1), (5.5, 3, 1, 4)]
    others += [(2, 7, 1, 8), (5, 4.5, 1, 1)]
    return Function(
        overlaps,
        cases=[(saw, other) for other in others] + [(other, saw) for other in others],
        hint="They overlap if their centres are too near along x, and also too near along y.",
        mistakes=[
            (too_near_on_either_axis, "Being too near on one axis is not enough. Use `and`."),
            (overlaps_or_touches, touching),
            (overlaps_or_touches_along_x, f"{touching} Look at your test along x."),
            (overlaps_or_touches_along_y, f"{touching} Look at your test along y."),
            (is_apart, "Your function says whether they are apart."),
            (
                misreading(lambda x, y, length, width: (x, y, length, length)),
                "You use the lengths on both axes. Along y, the widths count.",
            ),
            (
                misreading(lambda x, y, length, width: (x, y, width, length)),
                "You have exchanged the two sizes. The length runs along x, and the width along y.",
            ),
            (
                misreading(
                    lambda x, y, length, width: (x + length / 2, y + width / 2, length, width)
                ),
                "You take x and y for a corner. They are the centre of the rectangle.",
            ),
            (
                misreading(lambda x, y, length, width: (x, y, 2 * length, 2 * width)),
                "A rectangle reaches only half of its size from its centre. Halve the sizes.",
            ),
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
            LESSONS_BIG_M: "That is safe, but a smaller M is safe too.",
        },
    )


def cost_with_aisles() -> Number:
    """What is the least walking cost of the offices with aisles of 1 m between them?"""
    example = workshop.example()
    names = [item.name for item in example.items]
    staff = names.index("staff")  # the department that holds the offices
    offices = example.only([*example.members(staff), staff])

    def least_cost(gap: float) -> float:
        return planner.solve(replace(offices, clearance=gap)).cost

    cost = least_cost(1)
    no_aisles = least_cost(0)
    half_aisles = least_cost(0.5)
    return Number(
        cost,
        hint="Each of the four constraints needs 1 m more. Allow turning before you add them, and "
        "keep no gap to the walls.",
        mistakes={
            no_aisles: "That is the cost without aisles. Did `arrange` call the old `keep_apart`?",
            half_aisles: "That is for aisles of 0.5 m. Halve the sizes, and not the aisle.",
        },
    )


EXERCISES = [cost_by_hand, overlap, pairs_with_departments, smallest_safe_m, cost_with_aisles]
REMARKS = {
    4: (
        "With one box at each end of the floor, an edge passes the other by the floor's whole "
        "length."
    ),
}
