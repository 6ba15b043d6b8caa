"""The paper's greedy placement, which it calls FLAYOUT.

The machines are placed one at a time, in a given order, and never move again. Every rectangle has
eight anchors: its corners and the middles of its sides. A new machine is tried in each of its four
turns, with each of its anchors on each anchor of each placed machine. Of the places where it
overlaps nothing, it takes the one with the least total cost so far.

The total cost is the weighted sum from the paper's appendix. It has two parts:

- the flow cost: each flow times the distance, along x plus along y, from pickup to dropoff;
- the dead space: the empty floor in the smallest rectangle around all machines.

A turn is a number of quarter turns anticlockwise, from 0 to 3. In an array of points or of sizes,
the last axis holds x and y.

Source: Khazaki, Shahandeh and Hejazi, "Applying fuzzy decision making to facility layout planning".
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from layoutlab.core import validation
from layoutlab.core.jit import compiled, inlined
from layoutlab.core.units import SLACK
from layoutlab.papers.fuzzy.problem import Problem
from layoutlab.papers.fuzzy.scaling import on_own_scale

X = 0
Y = 1
TURNS = 4
# A rectangle's corners and mid-sides, anticlockwise from the lower left, as shares of its size.
ANCHORS = np.array([(0, 0), (0.5, 0), (1, 0), (1, 0.5), (1, 1), (0.5, 1), (0, 1), (0, 0.5)])
OVERLAP_TOLERANCE = SLACK / 100  # on the problem's own scale, an overlap this thin is rounding
TIE_DECIMALS = 6  # costs, or coordinates, that agree to this many decimals are the same


@dataclass(frozen=True, eq=False)
class Layout:
    """Some or all of a problem's machines, placed on the floor.

    Attributes:
        order: The indices of the placed machines. `corners` and `turns` follow this order.
        corners: The lower-left corner of each placed machine, with shape (placed machines, 2).
        turns: The quarter turns anticlockwise of each placed machine, from 0 to 3.
        flow_cost: The sum of flow times distance, over the links between placed machines.
        dead_space: The empty area in the smallest rectangle around the placed machines.
        total: The sum of those two costs, each times its price in the problem.
    """

    order: tuple[int, ...] = ()
    corners: np.ndarray = field(default_factory=lambda: np.zeros((0, 2)))
    turns: tuple[int, ...] = ()
    flow_cost: float = 0
    dead_space: float = 0
    total: float = 0


class TurnedMachines(NamedTuple):
    """The sizes of machines after turning, and their pickup and dropoff points."""

    sizes: np.ndarray
    pickups: np.ndarray
    dropoffs: np.ndarray


def place(problem: Problem, order: Sequence[int]) -> Layout:
    """Place the machines by the paper's greedy method.

    Args:
        problem: The machines, their flows and the prices.
        order: The indices of the machines to place, as from `selection_order`. The first part of
            an order gives a partial layout.

    Returns:
        A layout with `order`, `corners`, `turns`, `flow_cost`, `dead_space` and `total`. The first
        machine has its lower-left corner at (0, 0), so coordinates can be negative.
    """
    _check_order(problem, order)
    placer = ScaledPlacer(problem)
    return placer.in_original_units(placer.greedy(order))


def tie_outcomes(problem: Problem, order: Sequence[int]) -> list[Layout]:
    """Follow the greedy placement through every way of breaking its ties.

    The paper does not say which of several equally cheap places is taken. The number of outcomes
    can grow very quickly with the number of machines.

    Args:
        problem: The machines, their flows and the prices.
        order: The indices of the machines to place, as from `selection_order`.

    Returns:
        Every layout in which the placement can end. The first is the one that `place` gives.
    """
    _check_order(problem, order)
    placer = ScaledPlacer(problem)
    layouts = [Layout()]
    for machine in order:
        extended = []
        for layout in layouts:
            extended += placer.cheapest_extensions(layout, machine, all_ties=True)
        layouts = extended
    return [placer.in_original_units(layout) for layout in layouts]


def _check_order(problem: Problem, order: Sequence[int]) -> None:
    machines = validation.indices("order", order, (None,), below=len(problem.names))
    validation.names("order", machines.tolist(), least=0)


class Placer:
    """Builds layouts for one problem, and computes their costs."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._flow = problem.flow.astype(float)
        self._gaps = problem.gaps
        self._areas = problem.sizes.prod(axis=1)
        self._turned = _in_every_turn(problem)

    def greedy(self, order: Sequence[int]) -> Layout:
        """Add the machines one by one, each at its cheapest place."""
        layout = Layout()
        for machine in order:
            layout = self.cheapest_extensions(layout, machine)[0]
        return layout

    def cheapest_extensions(
        self, layout: Layout, machine: int, all_ties: bool = False
    ) -> list[Layout]:
        """The layout with one more machine, at the first of its cheapest places or at each."""
        if not layout.order:
            return [Layout(order=(machine,), corners=np.zeros((1, 2)), turns=(0,))]

        places = self._places_for(layout, machine)
        flow_costs = layout.flow_cost + places.added_flow_costs
        placed_area = self._areas[list(layout.order)].sum()
        dead_spaces = places.enclosing_areas - placed_area - self._areas[machine]
        totals = np.round(self._total(flow_costs, dead_spaces), TIE_DECIMALS)
        cheapest = np.flatnonzero(totals == totals.min())
        if not all_ties:
            cheapest = cheapest[:1]

        extensions = {}
        for index in cheapest:
            corner = places.corners[index]
            turn = int(places.turns[index])
            position = (*corner.round(TIE_DECIMALS), turn)
            if position not in extensions:  # several pairs of anchors can give the same position
                extensions[position] = Layout(
                    order=(*layout.order, machine),
                    corners=np.vstack([layout.corners, corner]),
                    turns=(*layout.turns, turn),
                    flow_cost=flow_costs[index],
                    dead_space=dead_spaces[index],
                    total=totals[index],
                )
        return list(extensions.values())

    def geometry(self, layout: Layout) -> TurnedMachines:
        """The sizes as placed, and the points on the floor, in the layout's order of machines."""
        machines = np.array(layout.order, dtype=int)
        turns = np.array(layout.turns, dtype=int)
        return TurnedMachines(
            sizes=self._turned.sizes[machines, turns],
            pickups=layout.corners + self._turned.pickups[machines, turns],
            dropoffs=layout.corners + self._turned.dropoffs[machines, turns],
        )

    def priced(self, order: Sequence[int], corners: np.ndarray, turns: Sequence[int]) -> Layout:
        """The layout with machines at these positions, with its costs computed afresh."""
        order = tuple(order)
        turns = tuple(turns)
        sizes, pickups, dropoffs = self.geometry(Layout(order, corners, turns))

        flows = self._flow[np.ix_(order, order)]
        distances = np.abs(pickups[:, None] - dropoffs).sum(axis=2)  # [from, to]
        flow_cost = (flows * distances).sum()

        enclosing_size = (corners + sizes).max(axis=0) - corners.min(axis=0)
        dead_space = enclosing_size.prod() - sizes.prod(axis=1).sum()
        total = self._total(flow_cost, dead_space)
        return Layout(order, corners, turns, flow_cost, dead_space, total)

    def _total(self, flow_cost: Any, dead_space: Any) -> Any:
        """The weighted sum of two costs, or of two arrays of costs."""
        return self.problem.flow_weight * flow_cost + self.problem.space_weight * dead_space

    def _places_for(self, layout: Layout, machine: int) -> "_Places":
        """Gather the arrays that the compiled `_feasible_places` needs, and run it."""
        geometry = self.geometry(layout)
        placed = _Placed(
            lows=layout.corners,
            highs=layout.corners + geometry.sizes,
            pickups=geometry.pickups,
            dropoffs=geometry.dropoffs,
        )
        others = np.array(layout.order)
        new = _NewMachine(
            sizes=self._turned.sizes[machine],
            pickups=self._turned.pickups[machine],
            dropoffs=self._turned.dropoffs[machine],
            flows_out=self._flow[machine, others],
            flows_in=self._flow[others, machine],
            gaps=self._gaps[machine, others],
        )
        return _feasible_places(placed, new, OVERLAP_TOLERANCE)


class ScaledPlacer(Placer):
    """A placer that works on the problem's own scale, so that the user's units do not matter."""

    def __init__(self, problem: Problem) -> None:
        scaled = on_own_scale(problem)
        super().__init__(scaled.problem)
        self._length_unit = scaled.length_unit
        self._original = Placer(problem)

    def in_original_units(self, layout: Layout) -> Layout:
        """One of this placer's layouts, with the lengths and costs of the original problem."""
        corners = layout.corners * self._length_unit
        return self._original.priced(layout.order, corners, layout.turns)


def _in_every_turn(problem: Problem) -> TurnedMachines:
    """Arrays indexed [machine, turn, axis]. Points are measured from the lower-left corner."""
    shape = (len(problem.sizes), TURNS, 2)
    sizes = np.empty(shape)
    pickups = np.empty(shape)
    dropoffs = np.empty(shape)
    sizes[:, 0] = problem.sizes
    pickups[:, 0] = problem.pickups
    dropoffs[:, 0] = problem.dropoffs

    # A quarter turn swaps the length and the width, and moves the point (x, y) to (width − y, x).
    for turn in range(1, TURNS):
        before = turn - 1
        sizes[:, turn, X] = sizes[:, before, Y]
        sizes[:, turn, Y] = sizes[:, before, X]
        for points in (pickups, dropoffs):
            points[:, turn, X] = sizes[:, before, Y] - points[:, before, Y]
            points[:, turn, Y] = points[:, before, X]
    return TurnedMachines(sizes, pickups, dropoffs)


class _Placed(NamedTuple):
    """The machines on the floor. Each array is indexed [placed machine, axis]."""

    lows: np.ndarray  # the lower-left corners
    highs: np.ndarray  # the upper-right corners
    pickups: np.ndarray
    dropoffs: np.ndarray


class _NewMachine(NamedTuple):
    """The machine to add, and what ties it to those on the floor."""

    sizes: np.ndarray  # [turn, axis]
    pickups: np.ndarray  # [turn, axis], from its lower-left corner
    dropoffs: np.ndarray  # [turn, axis], from its lower-left corner
    flows_out: np.ndarray  # to each placed machine
    flows_in: np.ndarray  # from each placed machine
    gaps: np.ndarray  # the least gap to each placed machine


class _Places(NamedTuple):
    """The places where a new machine may stand. Each array has one row for each place."""

    corners: np.ndarray  # the new machine's lower-left corner
    turns: np.ndarray
    added_flow_costs: np.ndarray
    enclosing_areas: np.ndarray  # of the smallest rectangle around all machines, the new one too


class _Box(NamedTuple):
    """A rectangle on the floor, by its four edges."""

    left: float
    bottom: float
    right: float
    top: float


@compiled
def _feasible_places(placed: _Placed, new: _NewMachine, tolerance: float) -> _Places:
    """Every way to put an anchor of the new machine on one of a placed machine, without overlap.

    The order of the loops decides ties, because the first of equally cheap places is taken.
    """
    placed_count = len(placed.lows)
    most = TURNS * placed_count * len(ANCHORS) * len(ANCHORS)
    corners = np.empty((most, 2))
    turns = np.empty(most)
    flow_costs = np.empty(most)
    areas = np.empty(most)

    enclosing = _enclosing_box(placed)
    found = 0
    for turn in range(TURNS):
        length, width = new.sizes[turn, X], new.sizes[turn, Y]
        for host in range(placed_count):
            box = _box_with_gap(placed, host, new.gaps[host])
            for host_anchor in range(len(ANCHORS)):
                contact_x = box.left + ANCHORS[host_anchor, X] * (box.right - box.left)
                contact_y = box.bottom + ANCHORS[host_anchor, Y] * (box.top - box.bottom)
                for own_anchor in range(len(ANCHORS)):
                    x = contact_x - ANCHORS[own_anchor, X] * length
                    y = contact_y - ANCHORS[own_anchor, Y] * width
                    if _overlaps_any(placed, new, turn, x, y, tolerance):
                        continue
                    corners[found, X] = x
                    corners[found, Y] = y
                    turns[found] = turn
                    flow_costs[found] = _added_flow_cost(placed, new, turn, x, y)
                    enclosing_length = max(enclosing.right, x + length) - min(enclosing.left, x)
                    enclosing_width = max(enclosing.top, y + width) - min(enclosing.bottom, y)
                    areas[found] = enclosing_length * enclosing_width
                    found += 1
    return _Places(corners[:found], turns[:found], flow_costs[:found], areas[:found])


@inlined
def _enclosing_box(placed: _Placed) -> _Box:
    """The smallest rectangle around the placed machines."""
    left = bottom = np.inf
    right = top = -np.inf
    for machine in range(len(placed.lows)):
        left = min(left, placed.lows[machine, X])
        bottom = min(bottom, placed.lows[machine, Y])
        right = max(right, placed.highs[machine, X])
        top = max(top, placed.highs[machine, Y])
    return _Box(left, bottom, right, top)


@inlined
def _box_with_gap(placed: _Placed, machine: int, gap: float) -> _Box:
    """A placed machine, made larger on every side by the gap to keep. The paper has no gaps."""
    return _Box(
        left=placed.lows[machine, X] - gap,
        bottom=placed.lows[machine, Y] - gap,
        right=placed.highs[machine, X] + gap,
        top=placed.highs[machine, Y] + gap,
    )


@inlined
def _overlaps_any(
    placed: _Placed, new: _NewMachine, turn: int, x: float, y: float, tolerance: float
) -> bool:
    """Whether the new machine, with its lower-left corner at (x, y), is too near a placed one."""
    length, width = new.sizes[turn, X], new.sizes[turn, Y]
    for other in range(len(placed.lows)):
        box = _box_with_gap(placed, other, new.gaps[other])
        overlaps_along_x = box.left - length + tolerance < x < box.right - tolerance
        if overlaps_along_x and box.bottom - width + tolerance < y < box.top - tolerance:
            return True
    return False


@inlined
def _added_flow_cost(placed: _Placed, new: _NewMachine, turn: int, x: float, y: float) -> float:
    """The cost of the flows to and from the new machine, with its lower-left corner at (x, y)."""
    pickup_x = x + new.pickups[turn, X]
    pickup_y = y + new.pickups[turn, Y]
    dropoff_x = x + new.dropoffs[turn, X]
    dropoff_y = y + new.dropoffs[turn, Y]
    cost = 0.0
    for other in range(len(placed.lows)):
        cost += new.flows_out[other] * abs(pickup_x - placed.dropoffs[other, X])
        cost += new.flows_in[other] * abs(dropoff_x - placed.pickups[other, X])
        cost += new.flows_out[other] * abs(pickup_y - placed.dropoffs[other, Y])
        cost += new.flows_in[other] * abs(dropoff_y - placed.pickups[other, Y])
    return cost
