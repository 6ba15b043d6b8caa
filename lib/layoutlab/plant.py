"""The tables of a whole plant, checked. The plant notebook does the rest."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from .api import example
from .errors import InputError
from .kinds import PLANT
from .rectangles.spacing import read_apart
from .tables import Book, Source
from .tables.notes import in_words

MAX_MACHINES = 60
SETTINGS = "floor_length", "floor_width", "door_x", "door_y", "cells", "clearance", "cost_per_metre"


class Plant(NamedTuple):
    machines: pd.DataFrame  # by name: length, width, today's x and y, and shift_cost
    routings: pd.DataFrame  # part, step and machine, in order
    demand: pd.DataFrame  # loads, by part and season
    apart: pd.DataFrame  # a, b and distance
    settings: dict[str, float]
    notes: str  # on how it was read


def read_plant(path: Source = "") -> Plant:
    """From a workbook or a folder. Without one, our invented plant."""
    book, columns = Book(path or example(PLANT)), ["length", "width", "x", "y"]
    table = book.table("machines", ["name", *columns], ["shift_cost"])
    table.limit(MAX_MACHINES, "machines", least=4)
    names = table.names("name")
    table.refuse((n == "door" or n.startswith("cell ") for n in names), "name", "the name is taken")
    numbers = {c: table.numbers(c, low=0, positive=c in columns[:2]) for c in columns}
    numbers["shift_cost"] = table.numbers("shift_cost", low=0, default=np.nan)
    machines = pd.DataFrame(numbers, pd.Index(names, name="name"))

    table = book.table("demand", ["part", "season", "loads"])
    keys = {column: table.texts(column) for column in ("part", "season")}
    table.distinct(zip(*keys.values()), "season", "demand")
    demand = pd.DataFrame(keys | {"loads": table.numbers("loads", low=0)})
    demand = demand.pivot_table("loads", "part", "season", fill_value=0, sort=False)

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
