"""FLAYOUT: set one machine after another against those already placed, where it costs least."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .problem import Problem

# A rectangle's corners and mid-sides, anticlockwise from the lower left, as shares of its size.
ANCHORS = np.array([(0, 0), (0.5, 0), (1, 0), (1, 0.5), (1, 1), (0.5, 1), (0, 1), (0, 0.5)])
TOUCH = 1e-7  # an overlap this thin is rounding


@dataclass(frozen=True, eq=False)
class Layout:
    """Machines in the order placed, with lower-left corners and quarter turns anticlockwise."""

    order: tuple[int, ...] = ()
    corners: np.ndarray = field(default_factory=lambda: np.zeros((0, 2)))
    turns: tuple[int, ...] = ()
    flow_cost: float = 0
    dead_space: float = 0
    total: float = 0  # the weighted sum of the two


class Placer:
    def __init__(self, problem: Problem) -> None:
        self.problem, self._flow = problem, problem.flow
        turned = [np.stack([problem.sizes, problem.pickups, problem.dropoffs])]
        for _ in range(3):
            size, *points = turned[-1]
            turned.append(
                np.stack([size[:, ::-1], *(np.c_[size[:, 1] - p[:, 1], p[:, 0]] for p in points)])
            )
        self._shapes = np.stack(turned, axis=2)  # [size/pickup/dropoff, machine, turn, axis]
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
        return Layout(
            order, corners, turns, flow_cost, dead_space, self._total(flow_cost, dead_space)
        )

    def _total(self, flow_cost: Any, dead_space: Any) -> Any:
        return np.round(
            self.problem.flow_weight * flow_cost + self.problem.space_weight * dead_space, 6
        )

    def extensions(
        self, layout: Layout, machine: int, most: int = 1, ties: bool = False
    ) -> list[Layout]:
        """The `most` cheapest ways to add a machine, or with `ties` all that are cheapest.

        A corner or mid-side of the machine, in any of four turns, meets one of a placed machine.
        Of equal ways the first is taken, by turn, then placed machine, its point, and own point.
        """
        if not layout.order:
            return [Layout((machine,), np.zeros((1, 2)), (0,))]
        placed, (sizes, pickups, dropoffs) = list(layout.order), self.geometry(layout)
        low, high = layout.corners, layout.corners + sizes
        points = (low[:, None] + ANCHORS * sizes[:, None]).reshape(-1, 2)
        candidates = []
        for turn in range(2):  # a half turn covers the same floor, so it shares the overlap test
            size = self._shapes[0, machine, turn]
            corners = (points[:, None] - ANCHORS * size).reshape(-1, 2)
            x, y = corners[:, :1], corners[:, 1:]
            clash = (x < high[:, 0] - TOUCH) & (x > low[:, 0] - size[0] + TOUCH)
            clash &= (y < high[:, 1] - TOUCH) & (y > low[:, 1] - size[1] + TOUCH)
            candidates.append(corners[~clash.any(axis=1)])
        corners = np.concatenate(candidates * 2)
        turns = np.repeat(range(4), [len(free) for free in candidates * 2])
        size, pickup, dropoff = self._shapes[:, machine, turns]

        flow_cost = np.full(len(corners), float(layout.flow_cost))
        for own, theirs, flow in (
            (pickup, dropoffs, self._flow[machine, placed]),
            (dropoff, pickups, self._flow[placed, machine]),
        ):
            for axis in range(2):
                flow_cost += np.abs((corners + own)[:, axis, None] - theirs[:, axis]) @ flow
        extent = np.maximum(high.max(axis=0), corners + size) - np.minimum(low.min(axis=0), corners)
        dead_space = extent[:, 0] * extent[:, 1] - self._areas[placed].sum() - self._areas[machine]
        total = self._total(flow_cost, dead_space)

        found: dict[tuple, Layout] = {}
        for k in total.argsort(stable=True):
            if total[k] > total.min() if ties else len(found) == most:
                break
            where = np.vstack([layout.corners, corners[k]]), (*layout.turns, int(turns[k]))
            extended = Layout((*placed, machine), *where, flow_cost[k], dead_space[k], total[k])
            found.setdefault((*corners[k].round(6), turns[k]), extended)
        return list(found.values())

    def greedy(self, order: Sequence[int], layout: Layout | None = None) -> Layout:
        layout = layout or Layout()
        for machine in order:
            layout = self.extensions(layout, machine)[0]
        return layout


def place(problem: Problem, order: Sequence[int]) -> Layout:
    """The paper's heuristic."""
    return Placer(problem).greedy(order)


def tie_outcomes(problem: Problem, order: Sequence[int]) -> list[Layout]:
    """Every layout that the heuristic can end in, over all ways to break its ties."""
    placer, layouts = Placer(problem), [Layout()]
    for machine in order:
        layouts = [new for old in layouts for new in placer.extensions(old, machine, ties=True)]
    return layouts
