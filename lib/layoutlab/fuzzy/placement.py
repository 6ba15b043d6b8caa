"""FLAYOUT: set one machine after another against those already placed, where it costs least."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from layoutlab.core.jit import compiled
from layoutlab.core.units import SLACK, in_units, unit
from layoutlab.fuzzy.problem import Problem

# A rectangle's corners and mid-sides, anticlockwise from the lower left, as shares of its size.
ANCHORS = np.array([(0, 0), (0.5, 0), (1, 0), (1, 0.5), (1, 1), (0.5, 1), (0, 1), (0, 0.5)])
TOUCH = SLACK / 100  # on the problem's own scale, an overlap this thin is rounding


@dataclass(frozen=True, eq=False)
class Layout:
    """Machines in the order placed, with lower-left corners and quarter turns anticlockwise."""

    order: tuple[int, ...] = ()
    corners: np.ndarray = field(default_factory=lambda: np.zeros((0, 2)))
    turns: tuple[int, ...] = ()
    flow_cost: float = 0
    dead_space: float = 0
    total: float = 0  # the weighted sum of the two


@compiled
def _options(
    placed: np.ndarray, shape: np.ndarray, flows: np.ndarray, gaps: np.ndarray
) -> np.ndarray:
    """Each free place for a machine: x, y, turn, added flow cost, and the enclosing area.

    `placed` is [low corner/high corner/pickup/dropoff, machine, axis], `shape` is
    [size/pickup/dropoff, turn, axis], and `flows` is [out/in, placed machine]. The paper has no
    `gaps`; with them, each placed machine counts as that much larger on every side.
    """
    low, high, pickups, dropoffs = placed[0].copy(), placed[1].copy(), placed[2], placed[3]
    count, anchors = len(low), len(ANCHORS)
    left, bottom, right, top = np.inf, np.inf, -np.inf, -np.inf
    for k in range(count):
        left, right = min(left, low[k, 0]), max(right, high[k, 0])
        bottom, top = min(bottom, low[k, 1]), max(top, high[k, 1])
        for axis in range(2):
            low[k, axis], high[k, axis] = low[k, axis] - gaps[k], high[k, axis] + gaps[k]
    options, found = np.empty((4 * count * anchors**2, 5)), 0
    for way in range(len(options)):
        turn, host = way // anchors**2 // count, way // anchors**2 % count
        theirs, own = way // anchors % anchors, way % anchors
        length, width = shape[0, turn, 0], shape[0, turn, 1]
        x = low[host, 0] + ANCHORS[theirs, 0] * (high[host, 0] - low[host, 0])
        y = low[host, 1] + ANCHORS[theirs, 1] * (high[host, 1] - low[host, 1])
        x, y = x - ANCHORS[own, 0] * length, y - ANCHORS[own, 1] * width
        for k in range(count):
            along = low[k, 0] - length + TOUCH < x < high[k, 0] - TOUCH
            if along and low[k, 1] - width + TOUCH < y < high[k, 1] - TOUCH:
                break
        else:
            cost = 0.0
            for k in range(count):
                for axis, at in enumerate((x, y)):
                    cost += flows[0, k] * abs(at + shape[1, turn, axis] - dropoffs[k, axis])
                    cost += flows[1, k] * abs(at + shape[2, turn, axis] - pickups[k, axis])
            area = (max(right, x + length) - min(left, x)) * (max(top, y + width) - min(bottom, y))
            for column, value in enumerate((x, y, 1.0 * turn, cost, area)):
                options[found, column] = value
            found += 1
    return options[:found]


class Placer:
    def __init__(self, problem: Problem) -> None:
        self.problem, self._flow, self._gaps = problem, problem.flow * 1.0, problem.gaps
        turned = [np.stack([problem.sizes, problem.pickups, problem.dropoffs])]
        for _ in range(3):
            size, *points = turned[-1]
            turned.append(
                np.stack([size[:, ::-1], *(np.c_[size[:, 1] - p[:, 1], p[:, 0]] for p in points)])
            )
        self._shapes = np.stack(turned, axis=2) * 1.0  # [size/pickup/dropoff, machine, turn, axis]
        self._areas = problem.sizes.prod(axis=1)

    def geometry(self, layout: Layout) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Sizes as placed, and the pickup and dropoff points on the floor."""
        sizes, pickups, dropoffs = self._shapes[:, list(layout.order), list(layout.turns)]
        return sizes, layout.corners + pickups, layout.corners + dropoffs

    def measured(self, order: Sequence[int], corners: np.ndarray, turns: Sequence[int]) -> Layout:
        order, turns = tuple(order), tuple(turns)
        sizes, pickups, dropoffs = self.geometry(Layout(order, corners, turns))
        flow_cost = (
            self._flow[np.ix_(order, order)] * np.abs(pickups[:, None] - dropoffs).sum(axis=2)
        ).sum()
        dead_space = ((corners + sizes).max(axis=0) - corners.min(axis=0)).prod() - sizes.prod(
            axis=1
        ).sum()
        total = self.problem.flow_weight * flow_cost + self.problem.space_weight * dead_space
        return Layout(order, corners, turns, flow_cost, dead_space, total)

    def _total(self, flow_cost: Any, dead_space: Any) -> Any:
        return np.round(
            self.problem.flow_weight * flow_cost + self.problem.space_weight * dead_space, 6
        )

    def extensions(self, layout: Layout, machine: int, ties: bool = False) -> list[Layout]:
        """The cheapest way to add a machine, or with `ties` all that are cheapest.

        A corner or mid-side of the machine, in any of four turns, meets one of a placed machine.
        Of equal ways the first is taken, by turn, then placed machine, its point, and own point.
        """
        if not layout.order:
            return [Layout((machine,), np.zeros((1, 2)), (0,))]
        placed, (sizes, pickups, dropoffs) = list(layout.order), self.geometry(layout)
        options = _options(
            np.stack([layout.corners, layout.corners + sizes, pickups, dropoffs]),
            np.ascontiguousarray(self._shapes[:, machine]),
            np.stack([self._flow[machine, placed], self._flow[placed, machine]]),
            self._gaps[machine, placed],
        )
        corners, turns, flow_cost = options[:, :2], options[:, 2], layout.flow_cost + options[:, 3]
        dead_space = options[:, 4] - self._areas[placed].sum() - self._areas[machine]
        total = self._total(flow_cost, dead_space)

        found: dict[tuple, Layout] = {}
        for k in np.flatnonzero(total == total.min())[: None if ties else 1]:
            where = np.vstack([layout.corners, corners[k]]), (*layout.turns, int(turns[k]))
            extended = Layout((*placed, machine), *where, flow_cost[k], dead_space[k], total[k])
            found.setdefault((*corners[k].round(6), turns[k]), extended)
        return list(found.values())

    def greedy(self, order: Sequence[int]) -> Layout:
        layout = Layout()
        for machine in order:
            layout = self.extensions(layout, machine)[0]
        return layout


def on_own_scale(problem: Problem) -> tuple[Placer, Callable[[Layout], Layout]]:
    """A placer in units that come from the data, and what brings its layouts back."""
    lengths = {name: getattr(problem, name) for name in ("sizes", "pickups", "dropoffs")}
    every = np.r_[np.ravel([*lengths.values()]), problem.clearance, [*problem.apart.values()]]
    metre, heaviest = unit(every, 2**6), problem.flow.max() or 1
    prices = [problem.flow_weight * heaviest, problem.space_weight * metre]
    one = unit(prices, 2**3) if any(prices) else problem.closeness_weight or 1
    flow_weight, space_weight, closeness_weight = in_units([*prices, problem.closeness_weight], one)
    own = replace(
        problem,
        **{name: in_units(values, metre) for name, values in lengths.items()},
        flow_weight=flow_weight / heaviest,
        space_weight=space_weight,
        closeness_weight=closeness_weight,
        clearance=in_units(problem.clearance, metre),
        apart={pair: in_units(gap, metre) for pair, gap in problem.apart.items()},
    )
    measured = Placer(problem).measured
    return Placer(own), lambda layout: measured(layout.order, layout.corners * metre, layout.turns)


def place(problem: Problem, order: Sequence[int]) -> Layout:
    """The paper's heuristic."""
    placer, restored = on_own_scale(problem)
    return restored(placer.greedy(order))


def tie_outcomes(problem: Problem, order: Sequence[int]) -> list[Layout]:
    """Every layout that the heuristic can end in, over all ways to break its ties."""
    (placer, restored), layouts = on_own_scale(problem), [Layout()]
    for machine in order:
        layouts = [new for old in layouts for new in placer.extensions(old, machine, ties=True)]
    return list(map(restored, layouts))
