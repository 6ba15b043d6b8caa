"""Finds the wall that keeps loads from where they must go, wherever the other machines stand.

The obstacles and the fixed machines divide the floor into **rooms**: parts within which a load can
travel. A door opens on one room, and a fixed machine on up to four. A movable machine can stand in
any room, but it must share that room with every stop that it exchanges loads with.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from layoutlab.core.phrases import listed
from layoutlab.planner.plant.problem import SAME_PLACE, Problem
from layoutlab.planner.plant.solvers.geometry import (
    centres_of,
    gaps_between,
    is_fixed,
    rectangles_of,
)
from layoutlab.planner.plant.solvers.lanes import Lanes


class Anchor(NamedTuple):
    """A fixed machine, a door or a choice of doors, and the rooms from which a load gets to it."""

    name: str
    rooms: frozenset[int]


def why_cut_off(problem: Problem) -> str | None:
    """Which stops no load can travel between, and what is in the way. None if there are none.

    It is a proof that no plan exists, unless a movable machine is narrower than a load. Such a
    machine might stand in a narrow gap, and be served from both sides.
    """
    if not problem.obstacles and not is_fixed(problem).any():
        return None
    building = _Building(problem)
    load = f"no load that is {problem.passage:g} m wide can get"
    for machine in np.flatnonzero(is_fixed(problem) & problem.is_in_use).tolist():
        if not building.anchors[machine].rooms:
            neighbours = listed(building.neighbours_of(machine)) or "the outer walls"
            return f"{load} to {problem.names[machine]}, which is hemmed in by {neighbours}"
    for anchors in _anchors_that_share_a_room(problem, building.anchors):
        shared = anchors[0].rooms
        for count, anchor in enumerate(anchors):
            if not shared & anchor.rooms:
                others = [one.name for one in anchors[:count] if not one.rooms & anchor.rooms]
                start = others[0] if others else listed(one.name for one in anchors[:count])
                walls = listed(building.walls_between(shared, anchor.rooms)) or "the building"
                return f"{load} from {start} to {anchor.name}: the way is closed by {walls}"
            shared &= anchor.rooms
    return None


def _anchors_that_share_a_room(
    problem: Problem, anchors: dict[int, Anchor]
) -> Iterator[list[Anchor]]:
    """Sets of anchors that must all open on one room, as loads travel between them."""
    count = len(problem.machines)
    yearly = problem.flows.sum(axis=0)
    is_linked = (yearly + yearly.T) > 0

    def doors_for(machines: np.ndarray) -> list[Anchor]:
        needs = (
            (problem.arrivals[:, machines].any(), ("receiving", "both")),
            (problem.departures[:, machines].any(), ("shipping", "both")),
            (problem.needs_access[machines].any(), ("receiving", "shipping", "both")),
        )
        choices = []
        for is_needed, uses in needs:
            doors = [
                anchors[count + row] for row, door in enumerate(problem.doors) if door.use in uses
            ]
            if is_needed and doors:
                rooms = frozenset().union(*(door.rooms for door in doors))
                choices.append(Anchor(" or ".join(door.name for door in doors), rooms))
        return choices

    movable = np.flatnonzero(~is_fixed(problem))
    group_count, group_of = connected_components(csr_array(is_linked[np.ix_(movable, movable)]))
    for group in range(group_count):
        members = movable[group_of == group]
        partners = [anchors[stop] for stop in anchors if is_linked[members, stop].any()]
        if together := doors_for(members) + partners:
            yield together
    for stop, anchor in anchors.items():
        partners = [anchors[other] for other in anchors if is_linked[stop, other]]
        if stop < count:
            partners += doors_for(np.array([stop]))
        for partner in partners:
            yield [partner, anchor]


class _Building:
    """The rooms of the floor without its movable machines.

    Attributes:
        anchors: The doors and the fixed machines, by their indices among the stops.
    """

    def __init__(self, problem: Problem) -> None:
        self._fixed = np.flatnonzero(is_fixed(problem)).tolist()
        self._names = [problem.names[machine] for machine in self._fixed]
        self._names += [obstacle.name for obstacle in problem.obstacles]
        machines = problem.today[self._fixed]
        doors = rectangles_of(problem.doors)
        blocks = np.vstack([machines, rectangles_of(problem.obstacles)])
        self._closes_gap = gaps_between(blocks, blocks) < problem.passage - SAME_PLACE

        points = centres_of(np.vstack([machines, doors]))
        self._lanes = lanes = Lanes(problem.floor, blocks, problem.passage, points)
        starts, ends, costs = lanes.links([1, 1], bend=None)
        graph = csr_array((costs, (starts, ends)), shape=(lanes.is_free.size,) * 2)
        self._room_of = connected_components(graph)[1].reshape(lanes.shape)

        self.anchors = {}
        for row, door in enumerate(problem.doors):
            rooms = self._rooms_at([np.array(lanes.nearest_point(door.x, door.y))])
            self.anchors[len(problem.machines) + row] = Anchor(door.name, rooms)
        for machine, place in zip(self._fixed, machines):
            rooms = self._rooms_at(lanes.gates_of(place))
            self.anchors[machine] = Anchor(problem.names[machine], rooms)

    def _rooms_at(self, points: list[np.ndarray]) -> frozenset[int]:
        crossings = [self._lanes.crossing_at(*point) for point in points]
        return frozenset(int(self._room_of.flat[one]) for one in crossings if one is not None)

    def neighbours_of(self, machine: int) -> list[str]:
        """The names of what stands too near to a fixed machine for a load to pass between."""
        block = self._fixed.index(machine)
        near = np.flatnonzero(self._closes_gap[block]).tolist()
        neighbours = [other for other in near if other != block]
        return self._named(neighbours)

    def walls_between(self, rooms: frozenset[int], others: frozenset[int]) -> list[str]:
        """The names of the blocks that part some rooms from others."""
        beside = []
        for block in range(len(self._names)):
            around = self._lanes.around(block)
            beside.append(set(self._room_of[around][self._lanes.is_free[around]].tolist()))
        faces_rooms = [block for block, near in enumerate(beside) if near & rooms]
        if walls := [block for block in faces_rooms if beside[block] & others]:
            return self._named(walls)

        # The wall has several layers, or a room lies between. Blocks in a chain form one wall.
        chain_of = connected_components(csr_array(self._closes_gap))[1]
        dividing = {chain_of[block] for block, near in enumerate(beside) if near - rooms}
        return self._named([block for block in faces_rooms if chain_of[block] in dividing])

    def _named(self, blocks: list[int]) -> list[str]:
        return list(dict.fromkeys(self._names[block] for block in blocks))
