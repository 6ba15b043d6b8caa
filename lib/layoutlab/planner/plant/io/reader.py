"""Reads a whole plant from the tables that tables.csv declares."""

import numpy as np

from layoutlab.core.errors import InputError
from layoutlab.core.phrases import listed
from layoutlab.planner.plant.examples import example_tables
from layoutlab.planner.plant.io.traffic import (
    cost_per_metre,
    door_loads,
    read_yearly_traffic,
    visits,
    warn_of_mass_as_loads,
)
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
from layoutlab.planner.tables.gap_table import read_apart
from layoutlab.planner.tables.settings import Settings
from layoutlab.planner.tables.text import same_name

FLOOR_SETTINGS = ("floor_length", "floor_width")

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
    book.declare("plant")
    settings = book.settings()
    length, width = (settings.number(key, positive=True) for key in FLOOR_SETTINGS)
    if max(length, width) > LONGEST_FLOOR:
        cause = "lengths are in metres, unless a header names its unit, as 'length (mm)' does"
        settings.fail(FLOOR_SETTINGS[width > length], f"is over {LONGEST_FLOOR} m; {cause}")

    tables = {"machines": _machine_table(book)}
    machines = _read_machines(book, tables["machines"])
    names = tuple(machine.name for machine in machines)
    doors = _read_doors(book, settings, names, tables)
    traffic = read_yearly_traffic(book, names + tuple(door.name for door in doors))
    arrivals, departures = door_loads(book, traffic, names, doors)
    aisles = _read_zones(book, "aisles", tables)

    problem = Problem(
        floor=(length, width),
        machines=machines,
        doors=doors,
        flows=traffic.flows,
        arrivals=arrivals,
        departures=departures,
        visits=visits(traffic, len(machines)),
        obstacles=_read_zones(book, "obstacles", tables),
        aisles=aisles,
        apart=read_apart(book, names),
        clearance=settings.number("clearance", low=0),
        aisle_width=settings.number("aisle_width", low=0) if doors and not aisles else 0,
        cost_per_metre=cost_per_metre(book, settings, traffic, machines),
        payback_years=settings.number("payback_years", positive=True),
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
    warn_of_mass_as_loads(book)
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
    table = book.table("machines")
    table.limit(MAX_MACHINES, "machines", least=2)
    return table


def _read_machines(book: Book, table: Table) -> tuple[Machine, ...]:
    names = table.names("name")
    lengths = table.numbers("length", positive=True).tolist()
    widths = table.numbers("width", positive=True).tolist()
    corners = np.transpose([table.numbers(axis, low=0, default=np.nan) for axis in "xy"])
    has_place = ~np.isnan(corners).any(axis=1)
    table.refuse(~has_place & ~np.isnan(corners).all(axis=1), "x", "give both x and y, or neither")
    is_marked, is_free = _read_marks(table)
    table.refuse(is_marked & ~has_place, "fixed", "a fixed machine needs x and y")

    shift_costs = table.numbers("shift_cost", low=0, default=np.nan)
    is_unpriced = np.isnan(shift_costs)
    has_prices = (has_place & ~is_unpriced).any()  # a new machine's price says nothing of moving
    on_foundation = is_unpriced & has_place & ~is_marked & has_prices
    if on_foundation.any():
        staying = listed(np.array(names)[on_foundation])
        book.notes.defaults.append(f"a foundation under {staying}, as no shift_cost is given")
    for row in np.flatnonzero(on_foundation & is_free).tolist():
        book.notes.warn(
            f"{table.where(row, 'shift_cost')}: {names[row]} is marked as free to move, but stays, "
            "as it has no price and others have one; give it a price, which may be 0"
        )
    if not has_prices and (has_place & ~is_marked).any():
        book.notes.defaults.append(
            "moves cost nothing, as no machine that is there has a shift_cost"
        )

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


def _read_marks(table: Table) -> tuple[np.ndarray, np.ndarray]:
    """Which machines the columns `fixed` and `movable` mark as fixed, and which as free to move."""
    fixed = np.array(table.keywords("fixed", ("yes", "no"), ""))
    movable = np.array(table.keywords("movable", ("yes", "no"), ""))
    table.refuse((fixed == movable) & (fixed != ""), "movable", "contradicts the column 'fixed'")
    return (fixed == "yes") | (movable == "no"), (fixed == "no") | (movable == "yes")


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

    table = tables["doors"] = book.table("doors")
    table.limit(MAX_DOORS, "doors", least=0)
    names = table.names("name")
    table.refuse([same_name(name) in taken for name in names], "name", "a machine has this name")
    xs, ys = (table.numbers(axis, low=0).tolist() for axis in "xy")
    return tuple(map(Door, names, xs, ys, table.keywords("use", DOOR_USES, "both")))


def _read_zones(book: Book, name: str, tables: dict[str, Table]) -> tuple[Zone, ...]:
    """The obstacles or the aisles. Their table is added to `tables`."""
    if not book.has_optional(name):
        return ()
    table = tables[name] = book.table(name)
    table.limit(MAX_ZONES, name, least=0)
    names = table.texts("name")  # they may repeat, as "column" does
    corners = [table.numbers(axis, low=0).tolist() for axis in "xy"]
    sides = [table.numbers(side, positive=True).tolist() for side in ("length", "width")]
    return tuple(map(Zone, names, *corners, *sides))


def _max_moves(settings: Settings, machines: tuple[Machine, ...]) -> int:
    movable = [machine for machine in machines if machine.corner and not machine.is_fixed]
    if not movable:
        return 0
    default = max(2, round(FEW_MOVES_SHARE * len(movable)))
    return int(settings.number("max_moves", default, low=1, whole=True))


def _read_weights(book: Book) -> dict[str, float] | None:
    if not book.has_optional("criteria"):
        return None
    table = book.table("criteria")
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
