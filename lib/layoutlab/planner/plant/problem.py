"""The data of a whole plant, and of the plans for it. All lengths are in metres.

A **stop** is a place that loads travel between: the machines, and after them the doors. A
**layout** is an array with a row for each machine: the x and y of its lower-left corner, its length
along x and its width along y.
"""

import operator
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from layoutlab.core import validation
from layoutlab.core.problems import ProblemBase
from layoutlab.core.validation import ANY_SIGN, Fields
from layoutlab.floor.rectangle import Rectangle

TODAY = "today"  # the name of the floor on which no machine moves
DOOR_USES = ("both", "receiving", "shipping")
CRITERIA = ("cost", "area", "cell_spread", "chart_fit", "hazard_gap")
MORE_IS_BETTER = ("chart_fit", "hazard_gap")
NARROWEST_PASSAGE = 0.5  # that a load needs, if the clearance is 0
SAME_PLACE = 1e-6  # lengths that differ by less are equal


def _is_blank(corner: object) -> bool:
    """Whether a corner is all NaN, as `Problem.today` has it for a new machine."""
    values = np.asarray(corner)
    return values.dtype.kind == "f" and bool(np.isnan(values).all())


class Machine(NamedTuple):
    """A machine, which may turn by 90 degrees when it moves.

    Attributes:
        name: Its name.
        length: Its side along x, as it stands today.
        width: Its side along y.
        corner: The x and y of its lower-left corner today, or None if it is new.
        shift_cost: The cost of moving it once, or of installing it if it is new. It is 0 if none
            is given.
        is_fixed: Whether it must stay where it is.
    """

    name: str
    length: float
    width: float
    corner: tuple[float, float] | None = None
    shift_cost: float = 0
    is_fixed: bool = False

    def validated(self) -> "Machine":
        """The machine, with None for a corner that is blank. Raises InputError if it is invalid."""
        for key in ("length", "width", "shift_cost"):
            validation.number(f"{key} of {self.name}", getattr(self, key))
        validation.flag(f"is_fixed of {self.name}", self.is_fixed)
        if self.corner is None:
            validation.that(
                not self.is_fixed, f"corner of {self.name}", "a fixed machine needs one"
            )
            return self
        if _is_blank(self.corner):
            return self._replace(corner=None).validated()
        # One that may move can stand past a wall today, which makes today's floor infeasible.
        low = 0 if self.is_fixed else ANY_SIGN
        corner = validation.numbers(f"corner of {self.name}", self.corner, 2, low)
        return self if corner is self.corner else self._replace(corner=corner)


class Zone(NamedTuple):
    """A named rectangle of the building, by its lower-left corner: an obstacle or an aisle."""

    name: str
    x: float
    y: float
    length: float
    width: float

    @property
    def place(self) -> Rectangle:
        return Rectangle(self.x, self.y, self.length, self.width)

    def validated(self) -> "Zone":
        """The zone itself. Raises InputError if it is invalid."""
        validation.numbers(f"x and y of {self.name}", self.place.corner, 2, ANY_SIGN)
        validation.numbers(f"length and width of {self.name}", self.place.size, 2)
        return self


class Door(NamedTuple):
    """A point at which loads enter or leave. Its `use` is one of `DOOR_USES`."""

    name: str
    x: float
    y: float
    use: str = "both"

    @property
    def place(self) -> Rectangle:
        """The door as a rectangle of no size."""
        return Rectangle(self.x, self.y, 0, 0)

    def validated(self) -> "Door":
        """The door, with its use in lower case. Raises InputError if it is invalid."""
        validation.numbers(f"x and y of {self.name}", self.place.corner, 2, ANY_SIGN)
        use = validation.word(f"use of {self.name}", self.use, DOOR_USES)
        return self if use == self.use else self._replace(use=use)

    def nearest_wall(self, floor: tuple[float, float]) -> tuple[tuple[int, int], float]:
        """The direction to the nearest wall, such as (-1, 0) for the left one, and its distance."""
        length, width = floor
        distances = {
            (-1, 0): self.x,
            (1, 0): length - self.x,
            (0, -1): self.y,
            (0, 1): width - self.y,
        }
        return min(distances.items(), key=lambda wall: wall[1])


_PARTS = {"machines": Machine, "doors": Door, "obstacles": Zone, "aisles": Zone}


def _checked_parts(field: str, parts: Sequence[Any], part_class: type) -> Sequence[Any]:
    validated = tuple(part.validated() for part in validation.parts(field, parts, part_class))
    return parts if all(map(operator.is_, validated, parts)) else validated


def _checked_weights(field: str, given: dict[str, float]) -> dict[str, float]:
    validation.that(hasattr(given, "items"), field, "must be a dict by criterion")
    weights = {}
    for name, weight in given.items():
        criterion = validation.word(field, name, CRITERIA)
        validation.that(criterion not in weights, field, f"{criterion!r} is there 2 times")
        weights[criterion] = validation.number(f"weight of {criterion}", weight)
    return weights


@dataclass(frozen=True, eq=False)
class Problem(ProblemBase):
    """A plant: its building, its machines and the loads that move in a year.

    Attributes:
        floor: The floor's length along x and its width along y.
        machines: The machines.
        doors: The doors.
        flows: The loads, indexed [season, from, to] over the stops. The seasons make one year.
        arrivals: [season, machine]: the loads that come from the nearest receiving door.
        departures: [season, machine]: the loads that go to the nearest shipping door.
        visits: The indices of the machines that each part visits. It is empty without routings.
        obstacles: What no machine covers and no load crosses, such as columns and offices.
        aisles: What no machine covers. If there are none, a main aisle is reserved.
        apart: The least gap for particular pairs of machine indices.
        clearance: The least gap between any two machines.
        aisle_width: The width of the reserved aisle. With 0, none is reserved.
        cost_per_metre: The cost of carrying one load for one metre.
        payback_years: The cost of the moves is spread over this many years.
        max_moves: The most machines that the candidate "few moves" may move.
        cells: The number of cells. With None, the best number is chosen.
        weights: The weight of some of the `CRITERIA`. With None, money alone decides.
    """

    floor: tuple[float, float]
    machines: tuple[Machine, ...]
    doors: tuple[Door, ...]
    flows: np.ndarray
    arrivals: np.ndarray
    departures: np.ndarray
    visits: dict[str, tuple[int, ...]] = field(default_factory=dict)
    obstacles: tuple[Zone, ...] = ()
    aisles: tuple[Zone, ...] = ()
    apart: dict[tuple[int, int], float] = field(default_factory=dict)
    clearance: float = 1
    aisle_width: float = 2.5
    cost_per_metre: float = 1
    payback_years: float = 3
    max_moves: int = 3
    cells: int | None = None
    weights: dict[str, float] | None = None

    def __post_init__(self) -> None:
        fields = Fields(self)
        fields.check(validation.numbers, "floor", 2, positive=True)
        for key, part_class in _PARTS.items():
            fields.check(_checked_parts, key, part_class)
        names = validation.names("machines", self.names, least=2)
        validation.names("machines and doors", self.stops)
        self._check_loads(fields)
        fields.check(validation.pairs, "apart", below=len(names))
        for part, machines in (self.visits or {}).items():
            validation.indices(f"visits of {part}", list(machines), (None,), len(names))
        for setting in ("clearance", "aisle_width", "max_moves", "cost_per_metre"):
            fields.check(validation.number, setting)
        fields.check(validation.number, "payback_years", positive=True)
        if self.cells is not None:
            fields.check(validation.count, "cells")
        if self.weights is not None:
            fields.check(_checked_weights, "weights")

    def _check_loads(self, fields: Fields) -> None:
        flows = fields.check(validation.array, "flows", (None, self.stops, self.stops))
        validation.that(len(flows), "flows", "needs at least one season")
        for stop, loads in zip(self.stops, flows.sum(axis=0).diagonal()):
            validation.that(not loads, "flows", f"a flow from {stop} to itself")
        for key, use in (("arrivals", "receiving"), ("departures", "shipping")):
            loads = fields.check(validation.array, key, (len(flows), self.names))
            has_door = any(door.use in (use, "both") for door in self.doors)
            validation.that(has_door or not loads.any(), key, f"no door has the use {use} or both")

    @property
    def names(self) -> tuple[str, ...]:
        """The machines' names, in order."""
        return tuple(machine.name for machine in self.machines)

    @property
    def stops(self) -> tuple[str, ...]:
        """The names of the machines, and then those of the doors."""
        return self.names + tuple(door.name for door in self.doors)

    @property
    def passage(self) -> float:
        """The least width of a gap through which a load can pass."""
        return self.clearance or NARROWEST_PASSAGE

    @property
    def today(self) -> np.ndarray:
        """Today's layout. The x and y of a new machine are NaN."""
        rows = []
        for machine in self.machines:
            x, y = machine.corner or (np.nan, np.nan)
            rows.append([x, y, machine.length, machine.width])
        return np.array(rows, float)

    @property
    def is_new(self) -> bool:
        """Whether there is no floor to compare with, as only fixed machines have places."""
        movable = [machine for machine in self.machines if not machine.is_fixed]
        return bool(movable) and all(machine.corner is None for machine in movable)

    @property
    def has_prices(self) -> bool:
        """Whether any move has a cost."""
        return any(machine.shift_cost for machine in self.machines if machine.corner)

    @property
    def is_in_use(self) -> np.ndarray:
        """For each machine, whether any load comes to it or leaves it."""
        count = len(self.machines)
        between_stops = self.flows.sum(axis=(0, 1)) + self.flows.sum(axis=(0, 2))
        return between_stops[:count] + (self.arrivals + self.departures).sum(axis=0) > 0

    @property
    def needs_access(self) -> np.ndarray:
        """For each machine, whether it must be reachable. A fixed one without loads need not be."""
        return self.is_in_use | [not machine.is_fixed for machine in self.machines]


class LoadRoute(NamedTuple):
    """The way between two stops: their indices, the loads a year, and the corners of the path."""

    source: int
    target: int
    loads: float
    path: np.ndarray


class Routes(NamedTuple):
    """How loads travel on one layout.

    Attributes:
        trips: A route for each flow, or None if some flow has none.
        access: A route from a door to each machine that can be reached.
        width: The width that the trips need. It is below the passage if they have to squeeze.
    """

    trips: list[LoadRoute] | None
    access: list[LoadRoute]
    width: float


class FloorPlan(NamedTuple):
    """One candidate.

    Attributes:
        name: Its short name, such as "few moves".
        description: What it aims at, in a sentence.
        layout: Where the machines stand.
        aisles: The aisles that it keeps clear: the user's, or else the reserved one.
        routes: How loads travel on it.
        keeps_cells: Whether its cells have outlines that do not overlap.
    """

    name: str
    description: str
    layout: np.ndarray
    aisles: tuple[Zone, ...]
    routes: Routes
    keeps_cells: bool = False


@dataclass(frozen=True, eq=False)
class Result:
    """What the stages of the job found.

    Attributes:
        today: The floor that savings are measured against, or None for a new plant. It need not be
            feasible. It has the new machines too, at the best free places that were found.
        candidates: The feasible floors. Today's is among them if it is feasible.
        left_out: Why each of the other candidates could not be made, by its name.
        cell_of: Each machine's cell, counted from 0, or -1 if it is in none.
        chart: The fuzzy closeness of each pair of machines, as a symmetric matrix.
        seasonal_saving: About how much a year it would save to move machines between the seasons.
            It is None if that was not tested.
        why_no_today: Why `today` is None although movable machines have places today.
    """

    today: FloorPlan | None
    candidates: tuple[FloorPlan, ...]
    left_out: dict[str, str]
    cell_of: np.ndarray
    chart: np.ndarray
    seasonal_saving: float | None = None
    why_no_today: str | None = None
