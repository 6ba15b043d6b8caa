"""A mixed-integer model with the same optimum as the paper's, and a much better lower bound.

In the linear relaxation of the paper's model all centres may coincide, so its bound starts near
zero. This model differs in four ways:

- Each pair has four binaries, one for each side, and the smallest valid big M.
- A linked pair's distance is what it would be if the two rectangles touched, plus an excess.
- Cuts force the excess up where neighbours compete for one side of an item, and bound the
  distances within each triangle of links.
- Mirror images and swaps of identical facilities are left out (see `symmetry.py`).

Items are indices into `problem.items`. Axis 0 is x, and axis 1 is y.
"""

from collections import defaultdict
from itertools import combinations
from typing import NamedTuple

import numpy as np

from layoutlab.core import milp
from layoutlab.core.budget import Budget
from layoutlab.papers.workshop.problem import (
    FLOOR,
    Pair,
    Problem,
    Result,
    one_holds_the_other,
    placed,
)
from layoutlab.planner.workshop.solvers.symmetry import orderings

MOST_RIVALS = 5  # only an item's heaviest neighbours get crowding cuts, or there would be too many
TRIANGLE_LINK_LIMIT = 300  # with this many links or more, there are no triangle cuts


class Arrangement(NamedTuple):
    """Along this axis, item `first` ends before item `second` starts."""

    axis: int
    first: int
    second: int

    @property
    def label(self) -> str:
        """The arrangement as part of a variable's name, such as "x_0_1"."""
        return f"{'xy'[self.axis]}_{self.first}_{self.second}"


def _arrangements(one: int, other: int) -> list[Arrangement]:
    """The four ways to separate two items: `other` is right of, left of, above or below `one`."""
    return [
        Arrangement(0, one, other),
        Arrangement(0, other, one),
        Arrangement(1, one, other),
        Arrangement(1, other, one),
    ]


def least_distance(problem: Problem, one: int, other: int) -> float:
    """A lower bound on the distance between the centres of two items."""
    if one_holds_the_other(problem, one, other):
        return 0
    summed_extents = np.add(problem.items[one].shortest, problem.items[other].shortest)
    touching = min(summed_extents) / 2
    return touching + problem.gaps[one, other]


def solve_strong(problem: Problem, budget: Budget) -> Result | None:
    """Solve the strong model on HiGHS. None if it has no solution, or none was found in time."""
    try:
        model = StrongModel(problem, budget=budget)
    except milp.OutOfTime:
        return None
    outcome = milp.highs(model.highs, budget)
    if outcome.values is None:
        return None
    return placed(problem, outcome[model.centres], outcome[model.sizes], outcome.bound)


class StrongModel:
    """The model, built on HiGHS. Building raises `milp.OutOfTime` if the budget runs out.

    Attributes:
        problem: What is modelled.
        highs: The HiGHS model.
        centres: [item][axis]. The variables of the centres.
        sizes: [item][axis]. The extents as placed.
        turned: For each item that can turn, a binary that is 1 if it is turned.
        before: For each arrangement of a pair that must be separated, a binary that is 1 if the
            model enforces it. Exactly one of a pair's four is 1.
    """

    def __init__(self, problem: Problem, budget: Budget | None = None) -> None:
        self.problem = problem
        self.highs = milp.new_model(milp.JUST_BRANCH)
        self.highs.budget = budget
        self.centres: list[list[milp.Expression]] = []
        self.sizes: list[list[milp.Expression]] = []
        self.turned: dict[int, milp.Expression] = {}
        self.before: dict[Arrangement, milp.Expression] = {}
        self._distance: dict[Pair, milp.Expression] = {}
        self._excess: dict[Pair, milp.Expression] = {}  # under both orders of a pair
        self._endwise: dict[Pair, milp.Expression] = {}  # see `_add_endwise`

        self._add_rectangles()
        self._add_containment()
        self._add_separation()
        for (one, other), weight in problem.weights.items():
            self._add_link(one, other, weight)
        self._add_crowding_cuts()
        self._add_triangle_cuts()
        self._break_symmetry()

    def _require(self, constraint: milp.Expression) -> None:
        self.highs.addConstr(constraint)

    def _low_edge(self, index: int, axis: int) -> milp.Expression:
        """Where an item, or the floor, starts along an axis."""
        if index == FLOOR:
            return 0
        return self.centres[index][axis] - self.sizes[index][axis] / 2

    def _high_edge(self, index: int, axis: int) -> milp.Expression:
        """Where an item, or the floor, ends along an axis."""
        if index == FLOOR:
            return self.problem.floor[axis]
        return self.centres[index][axis] + self.sizes[index][axis] / 2

    def _separated_along(self, axis: int, one: int, other: int) -> milp.Expression:
        """1 if this is the axis that separates the two items, or else 0."""
        one_first = self.before[Arrangement(axis, one, other)]
        other_first = self.before[Arrangement(axis, other, one)]
        return one_first + other_first

    def _add_rectangles(self) -> None:
        """Each item's turn, extents and centre."""
        for index, item in enumerate(self.problem.items):
            if item.turns:
                self.turned[index] = self.highs.addBinary(name=f"turned_{index}")
            change = (item.width - item.length) * self.turned.get(index, 0)
            self.sizes.append([item.length + change, item.width - change])

            half_size = np.divide(item.shortest, 2)
            if item.corner:
                lowest = item.corner + half_size
                highest = lowest
            else:
                lowest = half_size
                highest = np.maximum(lowest, self.problem.floor - half_size)
            x = self.highs.addVariable(lowest[0], highest[0], name=f"x_{index}")
            y = self.highs.addVariable(lowest[1], highest[1], name=f"y_{index}")
            self.centres.append([x, y])

    def _add_containment(self) -> None:
        """Each item lies inside its department, or on the floor."""
        for index, item in enumerate(self.problem.items):
            for axis in range(2):
                self._require(self._low_edge(index, axis) >= self._low_edge(item.parent, axis))
                self._require(self._high_edge(index, axis) <= self._high_edge(item.parent, axis))

    def _add_separation(self) -> None:
        """Each pair that may not overlap takes one of its four arrangements, and keeps its gap."""
        for one, other in self.problem.separated:
            room = self.problem.shared_room(one, other)
            gap = self.problem.gaps[one, other]
            for arrangement in _arrangements(one, other):
                axis, first, second = arrangement
                is_chosen = self.highs.addBinary(name=f"before_{arrangement.label}")
                self.before[arrangement] = is_chosen
                big_m = room[axis] + gap  # the smallest that is valid
                first_end = self._high_edge(first, axis)
                second_start = self._low_edge(second, axis)
                self._require(first_end + gap <= second_start + big_m * (1 - is_chosen))
            along_x = self._separated_along(0, one, other)
            along_y = self._separated_along(1, one, other)
            self._require(along_x + along_y == 1)

    def _add_link(self, one: int, other: int, weight: float) -> None:
        """The distance of a linked pair, with its cost and its lower bounds."""
        # How far the centre of the second item lies beyond that of the first, or 0 if it does not.
        ahead = {}
        for arrangement in _arrangements(one, other):
            name = f"ahead_{arrangement.label}"
            ahead[arrangement] = self.highs.addVariable(obj=weight, name=name)
        distance = milp.total(ahead.values())
        self._distance[one, other] = distance
        for axis in range(2):
            offset = self.centres[other][axis] - self.centres[one][axis]
            forwards = ahead[Arrangement(axis, one, other)]
            backwards = ahead[Arrangement(axis, other, one)]
            self._require(offset == forwards - backwards)

        if Arrangement(0, one, other) in self.before:
            self._split_distance(one, other, ahead)
        else:  # the two have different parents, whose outlines separate them
            self._require(distance >= least_distance(self.problem, one, other))

    def _split_distance(
        self, one: int, other: int, ahead: dict[Arrangement, milp.Expression]
    ) -> None:
        """A pair's distance is the distance at which the two would touch, plus an excess."""
        items = self.problem.items
        summed_extents = np.add(items[one].shortest, items[other].shortest)
        least = summed_extents / 2 + self.problem.gaps[one, other]  # along each axis
        for arrangement, lead in ahead.items():
            self._require(lead >= least[arrangement.axis] * self.before[arrangement])

        touching = milp.total(
            least[axis] * self._separated_along(axis, one, other) for axis in range(2)
        )
        for index, neighbour in ((one, other), (other, one)):
            item = items[index]
            if item.turns:  # `least` has counted its shorter extent, but the longer may apply
                endwise = self._add_endwise(index, neighbour, self._separated_along(0, one, other))
                touching += abs(item.length - item.width) / 2 * endwise

        excess = self.highs.addVariable(name=f"excess_{one}_{other}")
        self._excess[one, other] = excess
        self._excess[other, one] = excess
        self._require(self._distance[one, other] == touching + excess)

    def _add_endwise(self, index: int, neighbour: int, along_x: milp.Expression) -> milp.Expression:
        """A variable that is 1 if the neighbour lies beyond a short side of the item, or else 0.

        That is so if the item is long along the axis that separates the two. `along_x` is 1 if
        that axis is x.
        """
        item = self.problem.items[index]
        endwise = self.highs.addVariable(0, 1, name=f"endwise_{index}_{neighbour}")
        self._endwise[index, neighbour] = endwise
        if item.width > item.length:
            long_along_x = self.turned[index]
        else:
            long_along_x = 1 - self.turned[index]
        # These four say that `endwise` is 1 exactly if the two binaries are equal.
        self._require(endwise >= long_along_x + along_x - 1)
        self._require(endwise >= 1 - long_along_x - along_x)
        self._require(endwise <= 1 + long_along_x - along_x)
        self._require(endwise <= 1 - long_along_x + along_x)
        return endwise

    def _add_crowding_cuts(self) -> None:
        """Cuts for each item and each group of its heaviest neighbours."""
        weights = self.problem.weight_matrix
        neighbours = defaultdict(list)
        for index, neighbour in sorted(self._excess, key=lambda pair: -weights[pair]):
            neighbours[index].append(neighbour)
        for index, heaviest_first in neighbours.items():
            rivals = heaviest_first[:MOST_RIVALS]
            for group_size in range(2, MOST_RIVALS + 1):
                for group in combinations(rivals, group_size):
                    self._add_cuts_for_group(index, group)

    def _add_cuts_for_group(self, index: int, group: tuple[int, ...]) -> None:
        """Each further neighbour on one side of an item adds the narrowest width to the excess."""
        gaps = {self.problem.gaps[index, neighbour] for neighbour in group}
        if len(gaps) > 1:  # one neighbour may then stand behind another without any excess
            return
        excess = milp.total(self._excess[index, neighbour] for neighbour in group)
        narrowest = min(min(self.problem.items[neighbour].shortest) for neighbour in group)

        by_neighbour = [_arrangements(index, neighbour) for neighbour in group]
        for same_side in zip(*by_neighbour):
            on_this_side = milp.total(self.before[arrangement] for arrangement in same_side)
            self._require(excess >= narrowest * (on_this_side - 1))

        if len(group) > 2 and index in self.turned:  # however it turns, it has two long sides
            on_long_sides = milp.total(1 - self._endwise[index, neighbour] for neighbour in group)
            self._require(excess >= narrowest * (on_long_sides - 2))

    def _add_triangle_cuts(self) -> None:
        """Three linked rectangles cannot all be as close to each other as two can."""
        distance = self._distance
        items = self.problem.items
        if len(distance) >= TRIANGLE_LINK_LIMIT:
            return
        for first, second in distance:
            for third in range(second + 1, len(items)):
                if (first, third) not in distance or (second, third) not in distance:
                    continue
                trio = (first, second, third)
                if any(items[index].parent in trio for index in trio):  # two of them overlap
                    continue
                widths = [min(items[index].shortest) for index in trio]
                around = distance[first, second] + distance[first, third] + distance[second, third]
                self._require(around >= sum(widths) + min(widths))

    def _break_symmetry(self) -> None:
        for axis, first, second in orderings(self.problem):
            self._require(self.centres[first][axis] <= self.centres[second][axis])
            opposite = Arrangement(axis, second, first)
            if opposite in self.before and least_distance(self.problem, first, second) > 0:
                self._require(self.before[opposite] <= 0)
