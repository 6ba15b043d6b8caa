"""Quick tests for infeasibility, which can name the item to blame without solving anything.

A problem that passes them all may still have no layout. `packing.py` decides those cases.
"""

from collections.abc import Iterator
from itertools import chain, combinations
from typing import NamedTuple

from layoutlab.core.units import tolerance
from layoutlab.floor.solver_gaps import gaps_by_axis
from layoutlab.papers.workshop.problem import (
    FLOOR,
    Item,
    Problem,
    fixed_centres,
    item_sizes,
    one_holds_the_other,
)


class Misfit(NamedTuple):
    """A reason why no layout exists."""

    item: int  # the index of the item to blame, or FLOOR
    column: str  # the column of the input table to point the user to
    cause: str


class _Container(NamedTuple):
    """The floor or a department."""

    label: str
    size: tuple[float, float]


def first_misfit(problem: Problem) -> Misfit | None:
    """The first reason found why the problem has no layout, or None if the tests find none."""
    slack = tolerance(max(problem.floor))
    misfits = chain(
        _items_that_stick_out(problem, slack),
        _fixed_items_that_clash(problem, slack),
        _impossible_gaps(problem, slack),
        _overfull_containers(problem, slack),
    )
    return next(misfits, None)


def _items_that_stick_out(problem: Problem, slack: float) -> Iterator[Misfit]:
    """Items that are too large for their department or the floor, or are fixed beyond a wall."""
    containers = _containers(problem)
    floor = containers[FLOOR]
    sizes = item_sizes(problem)
    for index, item in enumerate(problem.items):
        short_side, long_side = sorted((item.length, item.width))
        for container in (containers[item.parent], floor):
            short_room, long_room = sorted(container.size)
            if short_side > short_room + slack or long_side > long_room + slack:
                yield Misfit(index, "length", f"{_label(item)} does not fit in {container.label}")
        if not item.corner:
            continue
        for column, start, side, wall in zip("xy", item.corner, sizes[index], floor.size):
            if start + side > wall + slack:
                cause = f"{_label(item)}, fixed at {start:g}, sticks out of {floor.label}"
                yield Misfit(index, column, cause)


def _fixed_items_that_clash(problem: Problem, slack: float) -> Iterator[Misfit]:
    """Pairs of fixed items that overlap, or that lack the gap that they need."""
    items = problem.items
    sizes = item_sizes(problem)
    centres = fixed_centres(problem)
    gaps = gaps_by_axis(centres, sizes, centres, sizes).max(axis=2)
    fixed = [index for index, item in enumerate(items) if item.corner]
    for one, other in combinations(fixed, 2):
        gap = gaps[one, other]
        if gap < problem.gaps[one, other] - slack and not one_holds_the_other(problem, one, other):
            how = "on top of each other" if gap < -slack else "nearer than `apart` allows"
            cause = f"{_label(items[other])} and {_label(items[one])} are fixed {how}"
            yield Misfit(other, "x", cause)


def _impossible_gaps(problem: Problem, slack: float) -> Iterator[Misfit]:
    """Pairs in `apart` of which one holds the other, or for which the room is too small."""
    for (one, other), gap in problem.apart.items():
        item = problem.items[one]
        other_item = problem.items[other]
        if one_holds_the_other(problem, one, other):
            member = one if item.parent == other else other
            cause = f"{_label(item)} cannot be apart from {_label(other_item)}: one holds the other"
            yield Misfit(member, "department", cause)
        room = problem.shared_room(one, other)
        needed = [item.shortest[axis] + other_item.shortest[axis] + gap for axis in range(2)]
        if all(needed[axis] > room[axis] + slack for axis in range(2)):
            cause = f"{_label(item)} and {_label(other_item)} cannot be {gap:g} apart"
            yield Misfit(other, "name", cause)


def _overfull_containers(problem: Problem, slack: float) -> Iterator[Misfit]:
    """The floor or departments whose contents need more area than they have."""
    for parent, container in _containers(problem).items():
        members = [problem.items[index] for index in problem.members(parent)]
        needed = sum(member.length * member.width for member in members)
        length, width = container.size
        area = length * width
        if needed > area + slack * (length + width):
            detail = f"it has an area of {area:g}, and its contents need {needed:g}"
            yield Misfit(parent, "length", f"{container.label} is too small to fit: {detail}")


def _containers(problem: Problem) -> dict[int, _Container]:
    """The floor and the departments, by the value that their members have as `parent`."""
    length, width = problem.floor
    containers = {FLOOR: _Container(f"the floor ({length:g} × {width:g})", problem.floor)}
    for index, item in enumerate(problem.items):
        if item.is_department:
            containers[index] = _Container(_label(item), (item.length, item.width))
    return containers


def _label(item: Item) -> str:
    kind = "department" if item.is_department else "facility"
    return f"{kind} {item.name!r} ({item.length:g} × {item.width:g})"
