"""The workshop problem and its result."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import combinations

import numpy as np

from layoutlab.core.problems import ADDED, ProblemBase
from layoutlab.core.units import SLACK, finest, in_units, step, tolerance, unit

FLOOR = -1

Pair = tuple[int, int]
Cut = tuple[list[Pair], float]  # these pairs together cost at least that much


@dataclass(frozen=True)
class Item:
    """A facility or a department: a rectangle on the floor or in department number `parent`."""

    name: str
    length: float
    width: float
    parent: int = FLOOR
    corner: tuple[float, float] | None = None  # given for a fixed facility, which does not turn
    is_department: bool = False

    @property
    def turns(self) -> bool:
        return self.corner is None and self.length != self.width

    @property
    def shortest(self) -> tuple[float, float]:
        """The least extent along x, and along y."""
        return (min(self.length, self.width),) * 2 if self.turns else (self.length, self.width)

    @property
    def longest(self) -> tuple[float, float]:
        return (max(self.length, self.width),) * 2 if self.turns else (self.length, self.width)


@dataclass(frozen=True)
class Problem(ProblemBase):
    """Minimise Σ weights[i, j] · the rectilinear distance between the centres of i < j."""

    floor: tuple[float, float]
    items: tuple[Item, ...]
    weights: dict[Pair, float]
    clearance: float = field(default=0, metadata=ADDED)  # between facilities, unless both are fixed
    apart: dict[Pair, float] = field(default_factory=dict, metadata=ADDED)  # larger gaps, for i < j

    @cached_property
    def siblings(self) -> list[Pair]:
        """The pairs that must be kept apart: those on the floor, or in the same department."""
        pairs = combinations(range(len(self.items)), 2)
        return [(i, j) for i, j in pairs if self.items[i].parent == self.items[j].parent]

    @cached_property
    def gaps(self) -> np.ndarray:
        """The least gap between each two items."""
        facility = np.array([not item.is_department for item in self.items])
        fixed = np.array([bool(item.corner) for item in self.items])
        gaps = 1.0 * self.clearance * (np.outer(facility, facility) & ~np.outer(fixed, fixed))
        for (i, j), gap in self.apart.items():
            gaps[i, j] = gaps[j, i] = max(gap, gaps[i, j])
        np.fill_diagonal(gaps, 0)
        return gaps

    @cached_property
    def separated(self) -> list[Pair]:
        """The siblings, and the pairs that need a gap across a department's outline."""
        spaced = {(i, j) for i, j in np.argwhere(np.triu(self.gaps)).tolist()}
        return sorted(spaced.union(self.siblings))

    @cached_property
    def weight_matrix(self) -> np.ndarray:
        matrix = np.zeros((len(self.items),) * 2)
        for (i, j), weight in self.weights.items():
            matrix[i, j] = matrix[j, i] = weight
        return matrix

    def members(self, parent: int) -> list[int]:
        return [i for i, item in enumerate(self.items) if item.parent == parent]

    def room(self, parent: int) -> tuple[float, float]:
        return self.floor if parent == FLOOR else self.items[parent].longest

    def shared_room(self, i: int, j: int) -> tuple[float, float]:
        one, other = self.items[i].parent, self.items[j].parent
        return self.room(one if one == other else FLOOR)

    def only(self, kept: Iterable[int]) -> "Problem":
        """The same floor with fewer items, which can only lower the optimum."""
        new = {old: index for index, old in enumerate(sorted(kept))}
        items = (replace(self.items[i], parent=new.get(self.items[i].parent, FLOOR)) for i in new)
        weights, apart = (
            {(new[i], new[j]): value for (i, j), value in pairs.items() if {i, j} <= new.keys()}
            for pairs in (self.weights, self.apart)
        )
        return replace(self, items=tuple(items), weights=weights, apart=apart)

    def without_departments(self) -> "Problem":
        return self.only(i for i, item in enumerate(self.items) if not item.is_department)

    def with_weight(self, a: str, b: str, weight: float) -> "Problem":
        names = [item.name for item in self.items]
        i, j = sorted((names.index(a), names.index(b)))
        weights = self.weights | {(i, j): weight}
        return replace(self, weights={pair: w for pair, w in weights.items() if w})


@dataclass(frozen=True, eq=False)
class Result:
    """Centres and placed sizes, one row an item, with the cost and a proven lower bound."""

    centres: np.ndarray
    sizes: np.ndarray
    cost: float
    bound: float
    finest: float = 0  # the least that one link can cost, which sets the tolerance of a proof

    @property
    def optimal(self) -> bool:
        return self.cost - self.bound <= tolerance(self.cost, self.finest)


def placed(problem: Problem, centres: np.ndarray, sizes: np.ndarray, bound: float = 0) -> Result:
    cost = sum(w * np.abs(centres[i] - centres[j]).sum() for (i, j), w in problem.weights.items())
    sides = [problem.floor, *((item.length, item.width) for item in problem.items)]
    least = finest([*problem.weights.values()]) * finest(sides)
    return Result(centres, sizes, float(cost), float(np.clip(bound, 0, cost)), least)


def lengths(problem: Problem) -> list[float]:
    return [
        *problem.floor,
        problem.clearance,
        *problem.apart.values(),
        *(n for i in problem.items for n in (i.length, i.width, *(i.corner or ()))),
    ]


def on_own_scale(problem: Problem) -> tuple[Problem, Callable[[Result], Result]]:
    """The problem in units that come from its data, and what brings a result back."""
    weights, metre = [*problem.weights.values()], unit(lengths(problem), 2**5)
    # Solvers' tolerances are absolute, so it is the lightest weight that has to be near 1.
    trip = unit(weights, max(weights, default=1) / (finest(weights) or 1) * 2)

    def pair(values: Iterable[float]) -> tuple[float, float]:
        one, other = in_units([*values], metre).tolist()
        return one, other

    items = tuple(
        Item(
            i.name,
            *pair((i.length, i.width)),
            i.parent,
            i.corner and pair(i.corner),
            i.is_department,
        )
        for i in problem.items
    )
    scaled = Problem(
        pair(problem.floor),
        items,
        dict(zip(problem.weights, in_units(weights, trip).tolist())),
        float(in_units(problem.clearance, metre)),
        {ends: float(in_units(gap, metre)) for ends, gap in problem.apart.items()},
    )
    return scaled, lambda result: _restored(problem, result, metre, trip)


def _restored(problem: Problem, result: Result, metre: float, trip: float) -> Result:
    given = np.array([(item.length, item.width) for item in problem.items], float)
    misfit = [np.abs(result.sizes * metre - sides).sum(axis=1) for sides in (given, given[:, ::-1])]
    sizes = np.where((misfit[1] < misfit[0])[:, None], given[:, ::-1], given)
    centres, bound = result.centres.round(10) * metre, result.bound * metre * trip
    spacing, weight = step(lengths(problem)), step([*problem.weights.values()])
    if spacing:  # a solver's answer is a corner of its polytope, which lies on half steps
        nearest = (2 * centres / spacing).round() * spacing / 2
        centres = np.where(
            np.abs(centres - nearest) < SLACK * min(spacing, metre), nearest, centres
        )
    slack = tolerance(bound, result.finest * metre * trip)
    if spacing and weight and spacing * weight > 8 * slack:  # so an optimum is a multiple of this
        bound = math.ceil((bound - slack) / (spacing * weight / 2)) * spacing * weight / 2
    return placed(problem, centres, sizes, bound)


def stand_in(facilities: int, departments: int, seed: int) -> Problem:
    """Invented data: a chain of flows through the facilities, and half as many more at random."""
    rng = np.random.default_rng(seed)
    sizes = rng.integers(2, 7, (facilities, 2)).astype(float)
    parents = (
        facilities + np.arange(facilities) * departments // facilities
        if departments
        else [FLOOR] * facilities
    )
    items = [Item(f"F{i + 1}", a, b, int(parents[i])) for i, (a, b) in enumerate(sizes.tolist())]
    for k in range(departments):
        area = 1.7 * sizes[np.equal(parents, facilities + k)].prod(axis=1).sum()
        length = max(8.0, float(np.ceil(np.sqrt(1.2 * area))))
        items.append(
            Item(f"D{k + 1}", length, max(6.0, float(np.ceil(area / length))), is_department=True)
        )
    side = float(np.ceil(np.sqrt(2 * sum(i.length * i.width for i in items if i.parent == FLOOR))))
    chain = [(i, i + 1) for i in range(facilities - 1)]
    others = [(i, j) for i, j in combinations(range(facilities), 2) if j > i + 1]
    odds = np.array([8.0 if parents[i] == parents[j] else 1.0 for i, j in others])
    extra = rng.choice(
        len(others), min(facilities // 2, len(others)), replace=False, p=odds / odds.sum()
    )
    weights = {pair: float(rng.integers(1, 10)) for pair in chain + [others[k] for k in extra]}
    return Problem((side + 2, side), tuple(items), weights)
