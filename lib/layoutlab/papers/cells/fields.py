"""Validates the fields of a plant, and those that a bare machine–part matrix shares with it."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from layoutlab.core import validation


def check_operations(problem: Any) -> None:
    """Validate the fields `machines`, `parts`, `machine` and `part` of either kind of problem."""
    for field in ("machines", "parts"):
        names = getattr(problem, field)
        validation.names(field, names)
        if isinstance(names, pd.Series):  # its own index need not count from 0
            validation.store(problem, field, tuple(names))

    machine = validation.indices("machine", problem.machine, (None,), len(problem.machines))
    part = validation.indices("part", problem.part, machine.shape, len(problem.parts))
    validation.store(problem, "machine", machine)
    validation.store(problem, "part", part)
    for (row, column), count in Counter(zip(machine.tolist(), part.tolist())).most_common(1):
        complaint = f"{problem.parts[column]} visits {problem.machines[row]} {count} times"
        validation.that(count == 1, "machine, part", f"{complaint}; list each operation once")


def check_limit(field: str, value: float, low: int) -> None:
    """A limit on the size of a cell is a whole number, but it may be written as 3.0."""
    validation.number(field, value, low)
    validation.that(value % 1 == 0, field, f"must be a whole number, not {value!r}")


def by_name(field: str, values: Any, names: Sequence[str]) -> Any:
    """A Series in the order of the names, if they are its labels. Anything else stays as it is."""
    if not isinstance(values, pd.Series) or set(values.index).isdisjoint(names):
        return values
    has_each_once = len(values) == len(names) and set(values.index) == set(names)
    validation.that(has_each_once, field, f"its labels must be {tuple(names)}, each once")
    return values.loc[list(names)]


def checked_array(
    field: str, values: Any, names: Sequence[str], positive: bool = False
) -> np.ndarray:
    """A number from 0 up for each of the names."""
    return validation.array(field, by_name(field, values, names), (len(names),), positive=positive)


def checked_cells(field: str, values: Any, names: Sequence[str], cells: int) -> np.ndarray:
    """A cell, counted from 0, for each of the names."""
    return validation.indices(field, by_name(field, values, names), (len(names),), cells)
