"""The tables of a whole plant, checked. The plant notebook does the rest."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from layoutlab.core.errors import InputError
from layoutlab.plant.examples import example_tables
from layoutlab.rectangles.gap_table import read_apart
from layoutlab.tables import Book, Source, Table
from layoutlab.tables.notes import Notes, in_words, listed

MAX_MACHINES, MAX_DEMANDS = 60, 5000
SETTINGS = "floor_length", "floor_width", "door_x", "door_y", "cells", "clearance", "cost_per_metre"


class Plant(NamedTuple):
    machines: pd.DataFrame  # by name: length, width, today's x and y, and shift_cost
    routings: pd.DataFrame  # part, step and machine, in order
    demand: pd.DataFrame  # loads, by part and season
    apart: pd.DataFrame  # a, b and distance
    settings: dict[str, float]
    notes: str  # on how it was read


def _demand(table: Table, notes: Notes) -> pd.DataFrame:
    table.limit(MAX_DEMANDS, "rows")
    parts, seasons = (table.mentioned(column, warn=notes.warn) for column in ("part", "season"))
    at = table.indices("part", parts), table.indices("season", seasons)
    table.distinct(zip(*at), "season", "demand")
    demand = np.full((len(parts), len(seasons)), np.nan)
    demand[at] = table.numbers("loads", low=0)
    if gaps := [f"{parts[i]} in {seasons[j]}" for i, j in np.argwhere(np.isnan(demand))]:
        notes.warn(f"{table.origin}: no row for {listed(gaps)}, so the demand is 0")  # or a typo
    index, columns = pd.Index(parts, name="part"), pd.Index(seasons, name="season")
    return pd.DataFrame(np.nan_to_num(demand), index, columns)


def read_plant(path: Source = "") -> Plant:
    """From a workbook or a folder. Without one, our invented plant."""
    book, columns = Book(path or example_tables()), ["length", "width", "x", "y"]
    table = book.table("machines", ["name", *columns], ["shift_cost"])
    table.limit(MAX_MACHINES, "machines", least=4)
    names = table.names("name")
    table.refuse((n == "door" or n.startswith("cell ") for n in names), "name", "the name is taken")
    numbers = {c: table.numbers(c, low=0, positive=c in columns[:2]) for c in columns}
    numbers["shift_cost"] = table.numbers("shift_cost", low=0, default=np.nan)
    machines = pd.DataFrame(numbers, pd.Index(names, name="name"))

    demand = _demand(book.table("demand", ["part", "season", "loads"]), book.notes)

    table = book.table("routings", ["part", "step", "machine"])
    routings = pd.DataFrame(
        {
            "part": demand.index[table.indices("part", list(demand.index))],
            "step": table.numbers("step", whole=True).astype(int),
            "machine": machines.index[table.indices("machine", names)],
        }
    )
    table.distinct(zip(routings["part"], routings["step"]), "step", "step of a part")
    if not routings["part"].duplicated().any() or not demand.any(axis=None):
        raise InputError(f"{table.origin}: no part moves from one machine to another")
    if unrouted := list(demand.index[~demand.index.isin(routings["part"])]):
        book.notes.warn(f"{table.origin}: no routing for {listed(unrouted)}, so no flow either")

    pairs = [(names[i], names[j], gap) for (i, j), gap in read_apart(book, names).items()]
    given = book.settings(SETTINGS)
    settings = {key: given.number(key, low=0, whole=key == "cells") for key in SETTINGS}
    return Plant(
        machines,
        routings.sort_values("step", kind="stable"),
        demand,
        pd.DataFrame(pairs, columns=["a", "b", "distance"]),
        settings,
        "\n".join(in_words(book.close().record())),
    )
