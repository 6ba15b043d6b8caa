"""The catalogue of benchmark instances: their names, their sources and their best known values.

`data/instances.csv` has a row for each instance. This module reads that list and no benchmark file.
It imports nothing heavy, so that looking up a name costs no time.
"""

import csv
from dataclasses import asdict, dataclass
from fractions import Fraction
from typing import TYPE_CHECKING

from layoutlab.core.errors import InputError
from layoutlab.core.files import home
from layoutlab.planner.api.kinds import kind_named

if TYPE_CHECKING:
    import pandas as pd

# What `check` calls the objective of each kind. A ranking has none.
OBJECTIVES = {"dynamic": "cost", "blocks": "cost", "workshop": "cost", "cells": "efficacy"}
COLUMNS = (
    *("name", "kind", "size", "source", "objective", "best_known", "standing", "credit"),
    *("bound", "own_settings", "note", "checksum"),
)


@dataclass(frozen=True)
class Instance:
    """One benchmark instance, and what is known about its optimum.

    The values hold for the instance just as `read` gives it, and not under any other settings.

    Attributes:
        name: The name that stands for it wherever a path may.
        kind: The kind of problem.
        size: Its size in words, such as "30 departments".
        source: The authors who published it, and the year.
        objective: "cost", which is better when lower, or "efficacy", which is better when higher.
            It is "" for a ranking.
        best_known: The best known value of the objective, or None.
        standing: "proven", "published" or "second-hand". It is "" if there is no value, or if the
            value comes only from our own search.
        credit: Where that value comes from.
        bound: A value that no solution can beat, or None if nothing is proven. Where the proof has
            a gap, or the best known value is rounded, the bound lies a little beyond that value.
        note: What to know before comparing a paper's number with these values.
        files: The third-party files that hold it, such as "blocks/SC30.txt".
        floor_side: The side of the square floor that we give a workshop instance.
    """

    name: str
    kind: str
    size: str
    source: str
    objective: str
    best_known: float | None
    standing: str
    credit: str
    bound: float | None
    note: str = ""
    files: tuple[str, ...] = ()
    floor_side: float | None = None

    @property
    def own_settings(self) -> bool:
        """Whether we chose the floor and the rules, so that papers solve another problem.

        A paper's cost may then lie below `bound` and still be right.
        """
        return self.floor_side is not None


def all_instances(kind: str | None = None) -> list[Instance]:
    """The instances of one kind, or of all kinds. An unknown kind raises InputError."""
    listed = [_instance_from(row) for row in _rows("instances.csv")]
    if kind is None:
        return listed
    kind_named(kind)  # it refuses an unknown kind
    return [instance for instance in listed if instance.kind == kind]


def instance_named(name: str) -> Instance | None:
    """The instance of this name, in upper or lower case. None if the catalogue has no such name."""
    wanted = name.strip().casefold()
    for instance in all_instances():
        if instance.name.casefold() == wanted:
            return instance
    return None


def instances(kind: str | None = None) -> "pd.DataFrame":
    """List the benchmark instances. Each name works in place of a path, as in `solve`.

    This downloads nothing. An instance's file is fetched when the instance is first read.

    Args:
        kind: Such as "blocks", to list only that kind. Default: all kinds.

    Returns:
        A row for each instance, with its `name`, `kind`, `size` and `source`. `best_known` is the
        best known value of its `objective`, and `credit` says whose that value is. `standing` is
        "proven", "published", "second-hand" or blank. `bound` is a value that no solution can
        beat. An unknown value or bound is NaN. docs/instances.md explains the other columns.

    Raises:
        InputError: The kind is unknown.

    Example:
        >>> table = layoutlab.instances("dynamic").set_index("name")
        >>> float(table.at["nug12", "best_known"])
        578.0
    """
    import pandas as pd

    listed_files = _rows("sources.csv") + _rows("assembled.csv")
    checksums = {row["file"]: row["sha256"] for row in listed_files}
    rows = []
    for instance in all_instances(kind):
        row = asdict(instance)
        row["own_settings"] = instance.own_settings
        row["checksum"] = " ".join(checksums[file] for file in instance.files)
        rows.append(row)
    table = pd.DataFrame(rows, columns=list(COLUMNS))
    return table.astype({"best_known": float, "bound": float})


def _rows(file_name: str) -> list[dict[str, str]]:
    """The rows of one of the lists in `data`."""
    path = home() / "data" / file_name
    if not path.is_file():
        raise InputError(f"{path}: is missing, so no benchmark instance can be found by its name")
    with path.open(encoding="utf-8", newline="") as lines:
        return list(csv.DictReader(lines))


def _instance_from(row: dict[str, str]) -> Instance:
    return Instance(
        name=row["name"],
        kind=row["kind"],
        size=row["size"],
        source=row["source"],
        objective=OBJECTIVES.get(row["kind"], ""),
        best_known=_number(row["best_known"]),
        standing=row["standing"],
        credit=row["credit"],
        bound=_number(row["bound"]),
        note=row["note"],
        files=tuple(row["files"].split("|")),
        floor_side=_number(row["floor_side"]),
    )


def _number(text: str) -> float | None:
    """A decimal, or a fraction such as 14/17, which keeps an efficacy exact. None for a blank."""
    if not text:
        return None
    return float(Fraction(text))
