"""`notebook.read_plant`: a plant as DataFrames, for a user's own notebook.

It knows only the tables below, and nothing of the building. `layoutlab solve plant` has its own
reader, in planner/plant/io/reader.py.

    table     columns
    machines  name, length, width, x, y, [shift_cost]
    demand    part, season, loads
    routings  part, step, machine
    [apart]   a, b, distance; planner/tables/gap_table.py reads it
    settings  floor_length, floor_width, door_x, door_y, cells, clearance, cost_per_metre

Brackets mark what is optional. The first row of a table `doors` may stand for door_x and door_y.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from layoutlab.core.errors import InputError
from layoutlab.core.phrases import listed
from layoutlab.planner.plant.examples import example_tables
from layoutlab.planner.plant.io.reader import MAX_DOORS
from layoutlab.planner.tables import Book, Source
from layoutlab.planner.tables.declarations import declaration_of
from layoutlab.planner.tables.gap_table import read_apart
from layoutlab.planner.tables.notes import in_words

MACHINE_COLUMNS = ("name", "length", "width", "x", "y")
OPTIONAL_MACHINE_COLUMNS = ("shift_cost",)
DEMAND_COLUMNS = ("part", "season", "loads")
ROUTING_COLUMNS = ("part", "step", "machine")
SETTINGS = (
    "floor_length",
    "floor_width",
    "door_x",
    "door_y",
    "cells",
    "clearance",
    "cost_per_metre",
)

MIN_MACHINES = 4
MAX_MACHINES = 60
MAX_DEMAND_ROWS = 5000


class Plant(NamedTuple):
    """The validated tables of a plant.

    Attributes:
        machines: A row for each machine, indexed by name. The columns are `length` and `width`;
            `x` and `y`, today's lower-left corner; and `shift_cost`, the cost of moving the
            machine between seasons, which is NaN if it cannot move.
        routings: The columns `part`, `step` and `machine`, sorted by step.
        demand: The number of loads, with a row for each part and a column for each season.
        apart: The columns `a`, `b` and `distance`: the least gap between two machines.
        settings: The value of each setting, by name.
        notes: A few lines on what was read, and on what was not used.
    """

    machines: pd.DataFrame
    routings: pd.DataFrame
    demand: pd.DataFrame
    apart: pd.DataFrame
    settings: dict[str, float]
    notes: str


def read_plant(path: Source = "") -> Plant:
    """Read and validate the tables of a whole plant.

    Args:
        path: A workbook, a folder of CSV files, or a dict of DataFrames by table name. By
            default, our invented plant. `layoutlab template plant mine.xlsx` writes its tables.

    Returns:
        A `Plant`, with `machines`, `routings`, `demand`, `apart`, `settings` and `notes`.

    Raises:
        InputError: A table cannot be used. The message names the row, column and cause.
    """
    book = Book(path or example_tables())
    machines = _read_machines(book)
    demand = _read_demand(book)
    routings = _read_routings(book, machines, demand)
    apart = _read_apart(book, list(machines.index))
    settings = _read_settings(book)
    notes = book.close()
    return Plant(machines, routings, demand, apart, settings, "\n".join(in_words(notes.record())))


def _read_machines(book: Book) -> pd.DataFrame:
    table = book.table("machines", MACHINE_COLUMNS, OPTIONAL_MACHINE_COLUMNS)
    table.limit(MAX_MACHINES, "machines", least=MIN_MACHINES)
    names = table.names("name")
    # The notebook adds a door and cells to the floor, under these names.
    is_taken = [name == "door" or name.startswith("cell ") for name in names]
    table.refuse(is_taken, "name", "the name is taken")
    columns = {
        "length": table.numbers("length", low=0, positive=True),
        "width": table.numbers("width", low=0, positive=True),
        "x": table.numbers("x", low=0),
        "y": table.numbers("y", low=0),
        "shift_cost": table.numbers("shift_cost", low=0, default=np.nan),
    }
    return pd.DataFrame(columns, index=pd.Index(names, name="name"))


def _read_demand(book: Book) -> pd.DataFrame:
    table = book.table("demand", DEMAND_COLUMNS)
    table.limit(MAX_DEMAND_ROWS, "rows")
    parts = table.mentioned("part", warn=book.notes.warn)
    seasons = table.mentioned("season", warn=book.notes.warn)
    part_indices = table.indices("part", parts)
    season_indices = table.indices("season", seasons)
    table.distinct(zip(part_indices, season_indices), "season", "demand")
    loads = np.full((len(parts), len(seasons)), np.nan)
    loads[part_indices, season_indices] = table.numbers("loads", low=0)

    # A missing row gets a warning, because a misspelt part or season looks the same.
    missing = np.argwhere(np.isnan(loads))
    if len(missing) > 0:
        pairs = [f"{parts[part]} in {seasons[season]}" for part, season in missing]
        book.notes.warn(f"{table.origin}: no row for {listed(pairs)}, so the demand is 0")
    return pd.DataFrame(
        np.nan_to_num(loads),
        index=pd.Index(parts, name="part"),
        columns=pd.Index(seasons, name="season"),
    )


def _read_routings(book: Book, machines: pd.DataFrame, demand: pd.DataFrame) -> pd.DataFrame:
    table = book.table("routings", ROUTING_COLUMNS)
    parts = demand.index
    routings = pd.DataFrame(
        {
            "part": parts[table.indices("part", list(parts))],
            "step": table.numbers("step", whole=True).astype(int),
            "machine": machines.index[table.indices("machine", list(machines.index))],
        }
    )
    table.distinct(zip(routings["part"], routings["step"]), "step", "step of a part")
    some_part_has_two_steps = routings["part"].duplicated().any()
    if not some_part_has_two_steps or not demand.any(axis=None):
        raise InputError(f"{table.origin}: no part moves from one machine to another")
    routed = set(routings["part"])
    unrouted = [part for part in parts if part not in routed]
    if unrouted:
        book.notes.warn(f"{table.origin}: no routing for {listed(unrouted)}, so no flow either")
    return routings.sort_values("step", kind="stable")


def _read_apart(book: Book, names: list[str]) -> pd.DataFrame:
    rows = []
    for (first, second), distance in read_apart(book, names).items():
        rows.append((names[first], names[second], distance))
    return pd.DataFrame(rows, columns=["a", "b", "distance"])


def _read_settings(book: Book) -> dict[str, float]:
    from_doors = {}
    if "doors" in book:
        doors = book.table("doors", ["name", "x", "y"])
        doors.limit(MAX_DOORS, "doors")
        from_doors = {f"door_{axis}": float(doors.numbers(axis, low=0)[0]) for axis in "xy"}
    required = [key for key in SETTINGS if key not in from_doors]
    others = [key for key in declaration_of("plant").columns("settings") if key not in required]
    settings = book.settings(required, others)
    values = {key: settings.number(key, low=0, whole=(key == "cells")) for key in required}
    return values | from_doors
