"""The workshop problem and its result.

Lengths run along x and widths along y, from the floor's lower-left corner. Any unit of length will
do, if it is the same throughout. An item is known by its index in `Problem.items`.
"""

import operator
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np

from layoutlab.core import validation
from layoutlab.core.problems import ProblemBase
from layoutlab.core.units import finest, tolerance
from layoutlab.core.validation import Fields

FLOOR = -1  # the `parent` of an item that is in no department
SAFETY_MARGIN = 1e-9  # the share of a cost that rounding surely leaves alone

Pair = tuple[int, int]  # the indices of two items


@dataclass(frozen=True)
class Item:
    """A rectangle to place: a facility, or a department that holds facilities.

    Attributes:
        name: What tables and plots call the item.
        length: Its extent along x, before any turn.
        width: Its extent along y, before any turn. An item of size 0 by 0 is a point, such as a
            door.
        parent: The index in `Problem.items` of the department that holds it, or -1 for none.
        corner: The lower-left corner (x, y) of a fixed facility, which neither moves nor turns.
            None lets the solver place the item.
        is_department: Whether other items may have it as their `parent`.

    Raises:
        InputError: A field cannot be used. The message names it, and the cause.
    """

    name: str
    length: float
    width: float
    parent: int = FLOOR
    corner: tuple[float, float] | None = None
    is_department: bool = False

    def __post_init__(self) -> None:
        fields = Fields(self, self.name)
        fields.check(validation.number, "length")
        fields.check(validation.number, "width")
        fields.check(validation.count, "parent", low=FLOOR)
        fields.check(validation.flag, "is_department")
        if self.corner is not None:
            fields.check(validation.numbers, "corner", 2)

    @property
    def turns(self) -> bool:
        """Whether a quarter turn is allowed and makes a difference: not fixed, and not square."""
        return self.corner is None and self.length != self.width

    @property
    def shortest(self) -> tuple[float, float]:
        """The least extent that the item can have along x, and the least along y."""
        if self.turns:
            short_side = min(self.length, self.width)
            return short_side, short_side
        return self.length, self.width

    @property
    def longest(self) -> tuple[float, float]:
        """The greatest extent that the item can have along x, and the greatest along y."""
        if self.turns:
            long_side = max(self.length, self.width)
            return long_side, long_side
        return self.length, self.width


@dataclass(frozen=True)
class Problem(ProblemBase):
    """A floor, the rectangles to place on it, and the traffic between them.

    The cost of a layout is the sum, over the pairs in `weights`, of the weight times the
    rectilinear distance between the two centres. The gap between two rectangles is the larger of
    their gaps along x and along y.

    Attributes:
        floor: The floor's length (along x) and width (along y).
        items: The facilities and the departments.
        weights: The cost of a unit of distance, for pairs (i, j) of item indices with i < j.
        clearance: The least gap between any two facilities, unless both are fixed.
        apart: Larger least gaps for some pairs (i, j) with i < j, which may include departments.

    A pair (j, i) is turned into (i, j). If both are given, their weights add up, and the larger of
    their gaps holds.

    Raises:
        InputError: A field cannot be used. The message names it, and the cause.
    """

    floor: tuple[float, float]
    items: tuple[Item, ...]
    weights: dict[Pair, float]
    clearance: float = 0
    apart: dict[Pair, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        fields = Fields(self)
        fields.check(validation.numbers, "floor", 2)
        fields.check(validation.number, "clearance")
        items = fields.check(validation.parts, "items", Item)
        validation.names("items", [item.name for item in items])
        for item in items:
            if item.parent != FLOOR:
                self._check_parent(item)
        fields.check(_without_self_links, "weights", len(items))
        fields.check(validation.pairs, "weights", below=len(items), combine=operator.add)
        fields.check(validation.pairs, "apart", below=len(items))

    def _check_parent(self, item: Item) -> None:
        name = f"parent of {item.name!r}"
        is_department = item.parent < len(self.items) and self.items[item.parent].is_department
        validation.that(is_department, name, f"{item.parent} is not the index of a department")
        parent = self.items[item.parent]
        validation.that(
            parent.parent == FLOOR, name, f"{parent.name!r} lies in a department itself"
        )

    @cached_property
    def siblings(self) -> list[Pair]:
        """The pairs (i, j), with i < j, that share a department or are both in none."""
        pairs = combinations(range(len(self.items)), 2)
        return [(i, j) for i, j in pairs if self.items[i].parent == self.items[j].parent]

    @cached_property
    def gaps(self) -> np.ndarray:
        """The least gap between each two items, as a symmetric [item, item] matrix."""
        is_facility = np.array([not item.is_department for item in self.items])
        is_fixed = np.array([bool(item.corner) for item in self.items])
        needs_clearance = np.outer(is_facility, is_facility) & ~np.outer(is_fixed, is_fixed)
        gaps = np.where(needs_clearance, float(self.clearance), 0.0)
        for (one, other), gap in self.apart.items():
            gaps[one, other] = max(gap, gaps[one, other])
            gaps[other, one] = gaps[one, other]
        np.fill_diagonal(gaps, 0)
        return gaps

    @cached_property
    def separated(self) -> list[Pair]:
        """The pairs (i, j), with i < j, that need a constraint against overlap.

        They are the siblings, and the pairs that need a gap across a department's outline.
        """
        with_gap = {(i, j) for i, j in np.argwhere(np.triu(self.gaps)).tolist()}
        return sorted(with_gap.union(self.siblings))

    @cached_property
    def weight_matrix(self) -> np.ndarray:
        """The weights as a symmetric [item, item] matrix."""
        matrix = np.zeros((len(self.items), len(self.items)))
        for (one, other), weight in self.weights.items():
            matrix[one, other] = weight
            matrix[other, one] = weight
        return matrix

    def members(self, parent: int) -> list[int]:
        """List the items that lie directly in a department, or directly on the floor.

        Args:
            parent: The index of a department, or -1 for the floor.

        Returns:
            Their indices, in rising order.
        """
        return [index for index, item in enumerate(self.items) if item.parent == parent]

    def room(self, parent: int) -> tuple[float, float]:
        """The most room that a department, or the floor, can offer along each axis.

        Args:
            parent: The index of a department, or -1 for the floor.

        Returns:
            The extents along x and y. For a department that can turn, both are its longer side.
        """
        if parent == FLOOR:
            return self.floor
        return self.items[parent].longest

    def shared_room(self, i: int, j: int) -> tuple[float, float]:
        """The `room` of the department that holds both of two items, or else that of the floor.

        Args:
            i: The index of one item.
            j: The index of the other.

        Returns:
            The extents along x and y.
        """
        parent = self.items[i].parent
        if parent == self.items[j].parent:
            return self.room(parent)
        return self.room(FLOOR)

    def only(self, kept: Iterable[int]) -> "Problem":
        """The same floor with fewer items, which cannot raise the optimal cost.

        Args:
            kept: The indices of the items to keep. A facility whose department is not kept may
                lie anywhere on the floor.

        Returns:
            A new problem, whose items keep their order and are numbered from 0 again.
        """
        indices = validation.indices("kept", list(kept), (None,), below=len(self.items))
        new_index = {old: new for new, old in enumerate(np.unique(indices).tolist())}
        items = []
        for old in new_index:
            item = self.items[old]
            items.append(replace(item, parent=new_index.get(item.parent, FLOOR)))
        return replace(
            self,
            items=tuple(items),
            weights=_renumbered(self.weights, new_index),
            apart=_renumbered(self.apart, new_index),
        )

    def without_departments(self) -> "Problem":
        """The same facilities, free to lie anywhere on the floor.

        Returns:
            A new problem without the departments.
        """
        return self.only(index for index, item in enumerate(self.items) if not item.is_department)

    def with_weight(self, a: str, b: str, weight: float) -> "Problem":
        """The same problem with another weight for one pair.

        Args:
            a: The name of one facility.
            b: The name of the other.
            weight: The pair's cost for a unit of distance. 0 removes the pair from `weights`.

        Returns:
            A new problem.
        """
        names = [item.name for item in self.items]
        validation.number("weight", weight)
        first, second = sorted(
            (validation.position("a", a, names), validation.position("b", b, names))
        )
        weights = self.weights | {(first, second): weight}
        return replace(self, weights={pair: value for pair, value in weights.items() if value})


def _without_self_links(field: str, weights: Mapping[Pair, float], count: int) -> Mapping:
    """A weight between an item and itself, as from the diagonal of a matrix, costs nothing."""
    validation.that(isinstance(weights, Mapping), field, "must be a dict by pair")
    self_links = {(index, index) for index in range(count)}
    if self_links.isdisjoint(weights):
        return weights
    return {pair: weight for pair, weight in weights.items() if pair not in self_links}


def one_holds_the_other(problem: Problem, one: int, other: int) -> bool:
    """Whether two items are a department and its member, the only pair that may overlap."""
    return problem.items[one].parent == other or problem.items[other].parent == one


def _renumbered(values: dict[Pair, float], new_index: dict[int, int]) -> dict[Pair, float]:
    """The values of the pairs whose items both have a new index, under those indices."""
    renumbered = {}
    for (one, other), value in values.items():
        if one in new_index and other in new_index:
            renumbered[new_index[one], new_index[other]] = value
    return renumbered


@dataclass(frozen=True, eq=False)
class Result:
    """A layout with its cost, and a lower bound on the cost of every layout.

    Attributes:
        centres: [item, axis]. The x and y of each item's centre.
        sizes: [item, axis]. Each item's extents along x and y, as placed.
        cost: The sum of the weighted distances.
        bound: It is proven that no layout costs less.
        finest: The lightest weight times the shortest side. It sets the tolerance of `optimal`.
        doubt: Why the layout is not proven optimal, if a huge weight is the reason. Else empty.
    """

    centres: np.ndarray
    sizes: np.ndarray
    cost: float
    bound: float
    finest: float = 0
    doubt: str = ""

    @property
    def optimal(self) -> bool:
        """Whether the bound meets the cost, which proves that no layout is better."""
        return self.cost - self.bound <= tolerance(self.cost, self.finest)


class Cut(NamedTuple):
    """A lower bound on part of the cost: in any layout, these pairs cost at least so much."""

    pairs: list[Pair]
    least_cost: float


def placed(problem: Problem, centres: np.ndarray, sizes: np.ndarray, bound: float = 0) -> Result:
    """The result for these centres and sizes, with its cost. Feasibility is not checked."""
    link_costs = []
    for (one, other), weight in problem.weights.items():
        distance = np.abs(centres[one] - centres[other]).sum()
        link_costs.append(weight * distance)
    cost = sum(link_costs)
    lightest_weight = finest(list(problem.weights.values()))
    shortest_side = finest([problem.floor, *item_sizes(problem)])
    return Result(
        centres=centres,
        sizes=sizes,
        cost=float(cost),
        bound=float(np.clip(bound, 0, cost)),
        finest=lightest_weight * shortest_side,
    )


def without_proof(result: Result) -> Result:
    """The result with a bound that stays clear of the cost, which a huge weight has blurred."""
    safe_bound = result.cost * (1 - SAFETY_MARGIN) - tolerance(result.cost, result.finest)
    if result.bound <= safe_bound:
        return result
    doubt = (
        "not proven optimal, because a huge weight makes the cost so large that rounding hides "
        "the other links; make the largest weights smaller"
    )
    return replace(result, bound=max(safe_bound, 0), doubt=doubt)


def item_sizes(problem: Problem) -> np.ndarray:
    """[item, axis]: each item's length and width, before any turn."""
    return np.array([(item.length, item.width) for item in problem.items], float)


def fixed_centres(problem: Problem) -> np.ndarray:
    """[item, axis]: the centre of each fixed item, and NaN for the others."""
    corners = np.array([item.corner or (np.nan, np.nan) for item in problem.items])
    return corners + item_sizes(problem) / 2


def lengths(problem: Problem) -> list[float]:
    """Every number in the problem that is measured in the unit of length."""
    found = [*problem.floor, problem.clearance, *problem.apart.values()]
    for item in problem.items:
        found += [item.length, item.width]
        if item.corner:
            found += item.corner
    return found
