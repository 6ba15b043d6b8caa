"""A formulation with the same optimum as the paper's and a far better bound.

In the paper's relaxation all centres may coincide, so its bound starts near zero. Here every
distance is split into what it would be if the two rectangles touched, plus an excess, and the
excess is forced up when neighbours compete for the same side of a facility.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations

import numpy as np

from layoutlab.core import milp
from layoutlab.core.budget import Budget
from layoutlab.workshop.problem import FLOOR, Pair, Problem, Result, placed
from layoutlab.workshop.solvers.symmetry import orderings

RIVALS = 5  # only a facility's heaviest neighbours compete, or the cuts would be too many


def least_distance(problem: Problem, i: int, j: int) -> float:
    touching = min(np.add(problem.items[i].shortest, problem.items[j].shortest)) / 2
    return touching + problem.gaps[i, j]


class StrongModel:
    """`before[axis, i, j]` is 1 if i ends before j starts; one of a pair's four holds."""

    def __init__(self, problem: Problem, budget: Budget | None = None) -> None:
        self.problem, self.highs = problem, milp.new_model(milp.JUST_BRANCH)
        self.highs.budget = budget
        self.turned: dict[int, milp.Expression] = {}
        self.before: dict[tuple[int, int, int], milp.Expression] = {}
        self.centres: list[list[milp.Expression]] = []
        self.sizes: list[list[milp.Expression]] = []
        self._distance: dict[Pair, milp.Expression] = {}
        self._excess: dict[Pair, milp.Expression] = {}
        self._endwise: dict[Pair, milp.Expression] = {}  # [i, j]: j lies off a short side of i
        self._add = self.highs.addConstr
        self._rectangles()
        self._separation()
        for (i, j), weight in problem.weights.items():
            self._measure(i, j, weight)
        self._crowding()
        self._triangles()
        for axis, i, j in orderings(problem):
            self._add(self.centres[i][axis] <= self.centres[j][axis])
            if (axis, j, i) in self.before and least_distance(problem, i, j) > 0:
                self._add(self.before[axis, j, i] <= 0)

    def _edge(self, i: int, axis: int, way: int) -> milp.Expression:
        if i == FLOOR:
            return self.problem.floor[axis] * (way > 0)
        return self.centres[i][axis] + way * self.sizes[i][axis] / 2

    def _beside(self, axis: int, i: int, j: int) -> milp.Expression:
        return self.before[axis, i, j] + self.before[axis, j, i]

    def _rectangles(self) -> None:
        for i, item in enumerate(self.problem.items):
            if item.turns:
                self.turned[i] = self.highs.addBinary(name=f"turned_{i}")
            extra = (item.width - item.length) * self.turned.get(i, 0)
            self.sizes.append([item.length + extra, item.width - extra])
            low = np.add(item.corner or 0, np.divide(item.shortest, 2))
            high = low if item.corner else np.maximum(low, self.problem.floor - low)
            self.centres.append(
                [self.highs.addVariable(low[a], high[a], name=f"{'xy'[a]}_{i}") for a in range(2)]
            )
        for i, item in enumerate(self.problem.items):
            for axis in range(2):
                self._add(self._edge(i, axis, -1) >= self._edge(item.parent, axis, -1))
                self._add(self._edge(i, axis, +1) <= self._edge(item.parent, axis, +1))

    def _separation(self) -> None:
        for i, j in self.problem.separated:
            room, gap = self.problem.shared_room(i, j), self.problem.gaps[i, j]
            for axis, m, n in _ways(i, j):
                holds = self.before[axis, m, n] = self.highs.addBinary(
                    name=f"before_{'xy'[axis]}_{m}_{n}"
                )
                big = room[axis] + gap  # the least M that is valid
                self._add(
                    self._edge(m, axis, +1) + gap <= self._edge(n, axis, -1) + big * (1 - holds)
                )
            self._add(self._beside(0, i, j) + self._beside(1, i, j) == 1)

    def _measure(self, i: int, j: int, weight: float) -> None:
        items, variable = self.problem.items, self.highs.addVariable
        ahead = {
            (a, m, n): variable(obj=weight, name=f"ahead_{'xy'[a]}_{m}_{n}")
            for a, m, n in _ways(i, j)
        }
        self._distance[i, j] = milp.total(ahead.values())
        for axis in range(2):
            self._add(
                self.centres[j][axis] - self.centres[i][axis]
                == ahead[axis, i, j] - ahead[axis, j, i]
            )
        if (0, i, j) not in self.before:  # in different departments
            self._add(self._distance[i, j] >= least_distance(self.problem, i, j))
            return
        least = np.add(items[i].shortest, items[j].shortest) / 2 + self.problem.gaps[i, j]
        for way in ahead:
            self._add(ahead[way] >= least[way[0]] * self.before[way])
        touching = milp.total(least[axis] * self._beside(axis, i, j) for axis in range(2))
        for one, other in ((i, j), (j, i)):
            if items[one].turns:
                endwise = self._endwise[one, other] = variable(0, 1, name=f"endwise_{one}_{other}")
                long_on_x = (
                    self.turned[one]
                    if items[one].width > items[one].length
                    else 1 - self.turned[one]
                )
                along_x = self._beside(0, i, j)
                self._add(endwise >= long_on_x + along_x - 1)
                self._add(endwise >= 1 - long_on_x - along_x)
                self._add(endwise <= 1 + long_on_x - along_x)
                self._add(endwise <= 1 - long_on_x + along_x)
                touching += abs(items[one].length - items[one].width) / 2 * endwise
        self._excess[i, j] = self._excess[j, i] = variable(name=f"excess_{i}_{j}")
        self._add(self._distance[i, j] == touching + self._excess[i, j])

    def _crowding(self) -> None:
        """Each further neighbour on a side costs at least the narrowest one's width in excess."""
        neighbours = defaultdict(list)
        for i, j in sorted(self._excess, key=lambda p: -self.problem.weights[min(p), max(p)]):
            neighbours[i].append(j)
        for i, others in neighbours.items():
            for group in (
                g for size in range(2, RIVALS + 1) for g in combinations(others[:RIVALS], size)
            ):
                if np.ptp(
                    self.problem.gaps[i, group]
                ):  # one may then stand behind another for free
                    continue
                excess = milp.total(self._excess[i, j] for j in group)
                narrowest = min(min(self.problem.items[j].shortest) for j in group)
                for side in zip(*(_ways(i, j) for j in group)):
                    self._add(
                        excess >= narrowest * (milp.total(self.before[way] for way in side) - 1)
                    )
                if len(group) > 2 and i in self.turned:  # however i turns, it has two long sides
                    alongside = milp.total(1 - self._endwise[i, j] for j in group)
                    self._add(excess >= narrowest * (alongside - 2))

    def _triangles(self) -> None:
        """Three rectangles cannot all be as close as two can: one has to span the others."""
        for i, j in self._distance:
            for k in range(j + 1, len(self.problem.items)):
                if (
                    (i, k) in self._distance
                    and (j, k) in self._distance
                    and len(self._distance) < 300
                ):
                    sides = [min(self.problem.items[n].shortest) for n in (i, j, k)]
                    around = self._distance[i, j] + self._distance[i, k] + self._distance[j, k]
                    self._add(around >= sum(sides) + min(sides))

    def layout(self, outcome: milp.Outcome) -> Result:
        return placed(self.problem, outcome[self.centres], outcome[self.sizes], outcome.bound)


def _ways(i: int, j: int) -> Iterator[tuple[int, int, int]]:
    yield from ((0, i, j), (0, j, i), (1, i, j), (1, j, i))
