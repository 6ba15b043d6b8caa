"""The paper's Table 1, of which our copy has lost two times, and which a user may supply."""

from pathlib import Path

import numpy as np
import pandas as pd

from layoutlab.core.errors import InputError
from layoutlab.core.paper import Paper
from layoutlab.core.phrases import listed
from layoutlab.papers import cells
from layoutlab.planner.cells.io.reader import read_time_ranges
from layoutlab.planner.tables import Book
from layoutlab.review.supplied import LABEL, Numbers, Supplement, close

OPERATIONS = "cells/operations.csv"
LOST = ("M4", "P8"), ("M9", "P7")
TIMES = ["time_low", "time_high"]


def _read(path: Path) -> pd.DataFrame:
    """A row for each operation, with its `machine`, its `part` and both ends of its time."""
    example = cells.example()
    book = Book(path)
    if "operations" not in book and len(book.titles) == 1:
        book.take("operations", book.titles[0])
    operations = read_time_ranges(book, example.machines, example.parts)

    times = _times_by_operation(operations)
    in_plan = Paper("cells").table("table5")[["machine", "part"]].itertuples(index=False, name=None)
    absent = [_in_words(key) for key in dict.fromkeys([*in_plan, *LOST]) if key not in times]
    absent += [name for name in example.machines if name not in set(operations["machine"])]
    absent += [name for name in example.parts if name not in set(operations["part"])]
    if absent:
        raise InputError(f"{path}: has no time for {listed(absent)}; it must hold the whole table")

    our_times = _times_by_operation(cells.example_tables()["operations"])
    different = [key for key in times | our_times if times.get(key) != our_times.get(key)]
    surprising = [_in_words(key) for key in different if key not in LOST]
    if surprising:
        book.notes.warn(f"{path}: also differs from our copy for {listed(surprising)}")
    close(book)
    return operations


def _times_by_operation(operations: pd.DataFrame) -> dict[tuple[str, str], list[float]]:
    keys = zip(operations["machine"], operations["part"])
    return dict(zip(keys, operations[TIMES].astype(float).round(9).to_numpy().tolist()))


def _in_words(operation: tuple[str, str]) -> str:
    machine, part = operation
    return f"{machine} on {part}"


def _invented(operations: pd.DataFrame) -> Numbers:
    times = _times_by_operation(operations)
    return {f"the time of {_in_words(key)}": np.array(times[key]) for key in LOST}


SUPPLEMENTS = (
    Supplement(
        name=OPERATIONS,
        path=OPERATIONS,
        what="the whole table of operation times",
        claims=(
            *("table4", "least-cost", "lambda/optimum", "objectives", "owned", "fits"),
            *("table6", "design/Z2", "design/Z3", "table7", "rival-sums/tau"),
            *("conclusion/together", "conclusion/precision"),
            *("conclusion/efficacy", "conclusion/efficiency"),
        ),
        read=_read,
        invented=_invented,
        replaces=("operations", "time-m4-p8", "time-m9-p7"),
    ),
)


def stand_ins() -> dict[str, pd.DataFrame]:
    """Our copy's times, with the two that we fitted."""
    operations = cells.example_tables()["operations"]
    keys = zip(operations["machine"], operations["part"])
    remarks = [LABEL if key in LOST else "from our copy" for key in keys]
    return {OPERATIONS: operations.assign(remarks=remarks)}
