"""Simple reasons why no layout exists."""

from collections.abc import Iterator
from itertools import combinations

from layoutlab.core.units import tolerance
from layoutlab.workshop.problem import FLOOR, Item, Problem

Misfit = tuple[int, str, str]  # the item to blame or FLOOR, the column, and the cause


def first_misfit(problem: Problem) -> Misfit | None:
    return next(_misfits(problem), None)


def _label(item: Item) -> str:
    kind = "department" if item.is_department else "facility"
    return f"{kind} {item.name!r} ({item.length:g} × {item.width:g})"


def _misfits(problem: Problem) -> Iterator[Misfit]:
    items, floor = problem.items, "the floor ({:g} × {:g})".format(*problem.floor)
    slack = tolerance(max(problem.floor))
    spaces = {FLOOR: (floor, problem.floor)}
    spaces |= {k: (_label(d), (d.length, d.width)) for k, d in enumerate(items) if d.is_department}
    for i, item in enumerate(items):
        for label, room in (spaces[item.parent], spaces[FLOOR]):
            if any(
                side > most + slack
                for side, most in zip(sorted((item.length, item.width)), sorted(room))
            ):
                yield i, "length", f"{_label(item)} does not fit in {label}"
        for axis, (start, end) in enumerate(_spans(item)):
            if end > problem.floor[axis] + slack:
                yield i, "xy"[axis], f"{_label(item)}, fixed at {start:g}, sticks out of {floor}"
    for (i, one), (j, two) in combinations(
        [(i, item) for i, item in enumerate(items) if item.corner], 2
    ):
        gap = max(max(a[0] - b[1], b[0] - a[1]) for a, b in zip(_spans(one), _spans(two)))
        if gap < problem.gaps[i, j] - slack:
            how = "on top of each other" if gap < -slack else "nearer than `apart` allows"
            yield j, "x", f"{_label(two)} and {_label(one)} are fixed {how}"
    for (i, j), gap in problem.apart.items():
        if items[i].parent == j or items[j].parent == i:
            cause = (
                f"{_label(items[i])} cannot be apart from {_label(items[j])}: one holds the other"
            )
            yield (i if items[i].parent == j else j), "department", cause
        least = [(a + b) + gap for a, b in zip(items[i].shortest, items[j].shortest)]
        if all(need > room + slack for need, room in zip(least, problem.shared_room(i, j))):
            yield j, "name", f"{_label(items[i])} and {_label(items[j])} cannot be {gap:g} apart"
    for parent, (label, room) in spaces.items():
        needed = sum(items[i].length * items[i].width for i in problem.members(parent))
        if needed > room[0] * room[1] + slack * sum(room):
            area = f"an area of {room[0] * room[1]:g}, and its contents need {needed:g}"
            yield parent, "length", f"{label} is too small to fit: it has {area}"


def _spans(item: Item) -> list[tuple[float, float]]:
    return [
        (start, start + side) for start, side in zip(item.corner or (), (item.length, item.width))
    ]
