"""Reads a whole plant from its tables, which docs/input.md describes for users.

    table        columns
    machines     name, length, width, [x], [y], [shift_cost], [fixed]
    routings     part, step, machine; or another form of routing sheet. `flows` may take its place.
    demand       part, [season], loads; unless the routing sheet has the demand
    [doors]      name, x, y, [use]
    [obstacles]  name, x, y, length, width
    [aisles]     name, x, y, length, width
    [apart]      a, b, distance
    [criteria]   criterion, weight
    settings     floor_length, floor_width, and the others in `SETTINGS`

Brackets mark what is optional.
"""

import numpy as np

from layoutlab.core.errors import InputError
from layoutlab.core.phrases import listed
from layoutlab.planner.plant.examples import example_tables
from layoutlab.planner.plant.problem import (
    CRITERIA,
    DOOR_USES,
    SAME_PLACE,
    Door,
    Machine,
    Problem,
    Zone,
)
from layoutlab.planner.plant.solvers.faults import misplaced_machines
from layoutlab.planner.plant.solvers.geometry import gaps_between, is_fixed
from layoutlab.planner.plant.solvers.misfits import first_misfit
from layoutlab.planner.tables import Book, Table
from layoutlab.planner.tables.flows import Traffic, read_traffic
from layoutlab.planner.tables.gap_table import read_apart
from layoutlab.planner.tables.settings import Settings
from layoutlab.planner.tables.text import same_name
from layoutlab.planner.tables.words import means

FLOOR_SETTINGS = ("floor_length", "floor_width")
SETTINGS = (
    *FLOOR_SETTINGS,
    "cost_per_metre",
    "clearance",
    "aisle_width",
    "payback_years",
    "max_moves",
    "cells",
    "door_x",
    "door_y",
)

MAX_MACHINES = 80
MAX_DOORS = 20
MAX_ZONES = 150  # obstacles, and aisles
LONGEST_FLOOR = 5000  # in metres
FEW_MOVES_SHARE = 0.25  # of the machines that may move, is the default of max_moves


def from_book(book: Book) -> Problem:
    """Read and validate a whole plant. `layoutlab.read` does this for a path or DataFrames.

    Args:
        book: The tables `machines`, `settings`, and `routings` or `flows`. It may also have
            `demand`, `doors`, `obstacles`, `aisles`, `apart` and `criteria`.

    Returns:
        The plant, with all lengths in metres.

    Raises:
        InputError: A table cannot be used, or a quick test shows that no plan exists. The message
            names the row, the column and the cause.
    """
    book.measure_in("m")
    settings = book.settings(FLOOR_SETTINGS, SETTINGS[len(FLOOR_SETTINGS) :])
    length, width = (settings.number(key, positive=True) for key in FLOOR_SETTINGS)
    if max(length, width) > LONGEST_FLOOR:
        cause = "lengths are in metres, unless a header names its unit, as 'length (mm)' does"
        settings.fail(FLOOR_SETTINGS[width > length], f"is over {LONGEST_FLOOR} m; {cause}")

    tables = {"machines": _machine_table(book)}
    machines = _read_machines(book, tables["machines"])
    names = tuple(machine.name for machine in machines)
    doors = _read_doors(book, settings, names, tables)
    traffic = read_traffic(book, names + tuple(door.name for door in doors))
    arrivals, departures = _door_loads(book, traffic, len(machines), doors)
    aisles = _read_zones(book, "aisles", tables)

    problem = Problem(
        floor=(length, width),
        machines=machines,
        doors=doors,
        flows=traffic.flows,
        arrivals=arrivals,
        departures=departures,
        visits=_visits(traffic, len(machines)),
        obstacles=_read_zones(book, "obstacles", tables),
        aisles=aisles,
        apart=read_apart(book, names),
        clearance=settings.number("clearance", Problem.clearance, low=0),
        aisle_width=_aisle_width(settings, is_needed=bool(doors) and not aisles),
        cost_per_metre=_cost_per_metre(book, settings, machines),
        payback_years=settings.number("payback_years", Problem.payback_years, positive=True),
        max_moves=_max_moves(settings, machines),
        cells=int(settings.number("cells", low=0, whole=True)) if "cells" in settings else None,
        weights=_read_weights(book),
    )
    if not problem.is_in_use.any():
        raise InputError(f"{book.origin}: no load moves to or from any machine")
    for key, value in (("clearance", problem.passage), ("aisle_width", problem.aisle_width)):
        if key in settings and value >= min(problem.floor):
            settings.fail(key, f"{value:g} m is as wide as the floor")
    if misfit := first_misfit(problem):
        if misfit.table not in tables:
            settings.fail(f"door_{misfit.column}", misfit.cause)
        tables[misfit.table].fail(misfit.row, misfit.column, misfit.cause)
    _warn_of_fixed_hazards(book, problem)
    for misplaced in misplaced_machines(problem):
        book.notes.warn(f"{tables['machines'].origin}: {misplaced.cause}; check its x and y")
    return problem


def example() -> Problem:
    """Read our invented maker of farm trailers, which has twelve machines.

    Returns:
        The plant.
    """
    return from_book(Book(example_tables()))


def _machine_table(book: Book) -> Table:
    table = book.table("machines", ["name", "length", "width"], ["x", "y", "shift_cost", "fixed"])
    table.limit(MAX_MACHINES, "machines", least=2)
    return table


def _read_machines(book: Book, table: Table) -> tuple[Machine, ...]:
    names = table.names("name")
    lengths = table.numbers("length", positive=True).tolist()
    widths = table.numbers("width", positive=True).tolist()
    corners = np.transpose([table.numbers(axis, low=0, default=np.nan) for axis in "xy"])
    has_place = ~np.isnan(corners).any(axis=1)
    table.refuse(~has_place & ~np.isnan(corners).all(axis=1), "x", "give both x and y, or neither")
    is_marked = np.array(table.keywords("fixed", ("yes", "no"), "no")) == "yes"
    table.refuse(is_marked & ~has_place, "fixed", "a fixed machine needs x and y")

    shift_costs = table.numbers("shift_cost", low=0, default=np.nan)
    is_unpriced = np.isnan(shift_costs)
    on_foundation = is_unpriced & has_place & ~is_marked & (not is_unpriced.all())
    if on_foundation.any():
        staying = listed(np.array(names)[on_foundation])
        book.notes.defaults.append(f"a foundation under {staying}, as no shift_cost is given")
    if is_unpriced.all() and (has_place & ~is_marked).any():
        book.notes.defaults.append("moves cost nothing, as no machine has a shift_cost")

    machines = []
    for row, name in enumerate(names):
        x, y = corners[row].tolist()
        machine = Machine(
            name,
            lengths[row],
            widths[row],
            corner=(x, y) if has_place[row] else None,
            shift_cost=0.0 if is_unpriced[row] else float(shift_costs[row]),
            is_fixed=bool(is_marked[row] or on_foundation[row]),
        )
        machines.append(machine)
    return tuple(machines)


def _read_doors(
    book: Book, settings: Settings, machine_names: tuple[str, ...], tables: dict[str, Table]
) -> tuple[Door, ...]:
    """The table `doors`, which is added to `tables`, or else the one door of the settings."""
    taken = {same_name(name) for name in machine_names}
    if not book.has_optional("doors"):
        if "door_x" not in settings and "door_y" not in settings:
            return ()
        name = "door" if "door" not in taken else "door of the hall"
        return (Door(name, settings.number("door_x", low=0), settings.number("door_y", low=0)),)

    settings.ignore("door_x", "door_y")
    table = tables["doors"] = book.table("doors", ["name", "x", "y"], ["use"])
    table.limit(MAX_DOORS, "doors", least=0)
    names = table.names("name")
    table.refuse([same_name(name) in taken for name in names], "name", "a machine has this name")
    xs, ys = (table.numbers(axis, low=0).tolist() for axis in "xy")
    return tuple(map(Door, names, xs, ys, table.keywords("use", DOOR_USES, "both")))


def _read_zones(book: Book, name: str, tables: dict[str, Table]) -> tuple[Zone, ...]:
    """The obstacles or the aisles. Their table is added to `tables`."""
    if not book.has_optional(name):
        return ()
    table = tables[name] = book.table(name, ["name", "x", "y", "length", "width"])
    table.limit(MAX_ZONES, name, least=0)
    names = table.texts("name")  # they may repeat, as "column" does
    is_total = [means(text, "total") for text in names]
    table.refuse(is_total, "name", "looks like a row of totals; delete or rename it")
    corners = [table.numbers(axis, low=0).tolist() for axis in "xy"]
    sides = [table.numbers(side, positive=True).tolist() for side in ("length", "width")]
    return tuple(map(Zone, names, *corners, *sides))


def _door_loads(
    book: Book, traffic: Traffic, machine_count: int, doors: tuple[Door, ...]
) -> tuple[np.ndarray, np.ndarray]:
    """[season, machine]: the arrivals and the departures of routes that name no door themselves."""
    arrivals = np.zeros((len(traffic.flows), machine_count))
    departures = np.zeros_like(arrivals)
    if not doors:
        book.notes.warn(f"{book.origin}: has no door, so only trips between machines are counted")
        return arrivals, departures
    if not traffic.routed_parts and not (traffic.flows + traffic.flows.mT)[:, machine_count:].any():
        book.notes.warn(f"{book.origin}: no flow names a door, so no load comes in or goes out")

    for route in traffic.routed_parts:
        for loads, machine in ((arrivals, route.machines[0]), (departures, route.machines[-1])):
            if machine < machine_count:
                loads[:, machine] += route.loads
    for loads, use in ((arrivals, "receiving"), (departures, "shipping")):
        if loads.any() and not any(door.use in (use, "both") for door in doors):
            raise InputError(f"{book.grid('doors').origin}: no door has the use {use} or both")
    return arrivals, departures


def _visits(traffic: Traffic, machine_count: int) -> dict[str, tuple[int, ...]]:
    """The machines that each part visits, over all of its routes."""
    visits: dict[str, tuple[int, ...]] = {}
    for route in traffic.routed_parts:
        machines = tuple(machine for machine in route.machines if machine < machine_count)
        if machines:
            visits[route.part] = visits.get(route.part, ()) + machines
    return visits


def _aisle_width(settings: Settings, is_needed: bool) -> float:
    if is_needed:
        return settings.number("aisle_width", Problem.aisle_width, low=0)
    settings.ignore("aisle_width")
    return 0


def _cost_per_metre(book: Book, settings: Settings, machines: tuple[Machine, ...]) -> float:
    has_prices = any(machine.shift_cost for machine in machines if machine.corner)
    if has_prices and "cost_per_metre" not in settings:
        book.notes.warn(
            f"{book.origin}: no cost_per_metre is given, so carrying a load for a metre costs 1 in "
            "the money of shift_cost; the payback times depend on it"
        )
    return settings.number("cost_per_metre", Problem.cost_per_metre, positive=True)


def _max_moves(settings: Settings, machines: tuple[Machine, ...]) -> int:
    movable = [machine for machine in machines if machine.corner and not machine.is_fixed]
    if not movable:
        settings.ignore("max_moves")
        return 0
    default = max(2, round(FEW_MOVES_SHARE * len(movable)))
    return int(settings.number("max_moves", default, low=1, whole=True))


def _read_weights(book: Book) -> dict[str, float] | None:
    if not book.has_optional("criteria"):
        return None
    table = book.table("criteria", ["criterion", "weight"])
    criteria = table.keywords("criterion", CRITERIA)
    table.distinct(criteria, "criterion", "criterion")
    weights = table.numbers("weight", low=0, percent=True, default=0).tolist()
    return dict(zip(criteria, weights)) if any(weights) else None


def _warn_of_fixed_hazards(book: Book, problem: Problem) -> None:
    gaps = gaps_between(problem.today, problem.today)
    for (one, other), distance in problem.apart.items():
        if is_fixed(problem)[[one, other]].all() and gaps[one, other] < distance - SAME_PLACE:
            book.notes.warn(
                f"{book.origin}: {problem.names[one]} and {problem.names[other]} are "
                f"{gaps[one, other]:g} m apart and not {distance:g} m, and no plan can mend that, "
                "as neither may move"
            )
