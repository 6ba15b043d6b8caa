"""A solution as a program has it: a solver's `Result`, a list, or an array in the problem's order.

docs/comparing.md lists the forms. Each becomes the record that JSON would hold, and is as exact.
"""

from collections.abc import Mapping, Sequence
from dataclasses import is_dataclass
from numbers import Integral
from typing import Any

import numpy as np

from layoutlab.core.errors import InputError
from layoutlab.floor.rectangle import Rectangle
from layoutlab.planner.api.kinds import Kind

WHERE = "the solution"


def is_plain(solution: object) -> bool:
    return isinstance(solution, list | tuple | np.ndarray) or _is_result(solution)


def _is_result(solution: object) -> bool:
    sort = type(solution)
    return (
        is_dataclass(sort) and sort.__name__ == "Result" and sort.__module__.startswith("layoutlab")
    )


def as_record(kind: Kind, problem: Any, solution: Any) -> Mapping[str, Any]:
    """The record for a plain solution. An InputError says what was expected."""
    if _is_result(solution):
        try:
            return kind.solver_for(problem).to_record(problem, solution)
        except (AttributeError, LookupError, TypeError, ValueError):
            raise InputError(f"{WHERE}: is the Result of another problem") from None
    if kind.name == "dynamic":
        return {"front": _front(problem, solution)}
    if kind.name == "rank":
        return {"ranking": list(solution)}
    if kind.name == "cells":
        return _membership(problem, solution)
    if len(solution) > 0 and all(isinstance(box, Mapping) for box in solution):
        return {"layout": list(solution)}
    return {"layout": _boxes(kind, problem, solution)}


def with_plain_numbers(value: Any) -> Any:
    """A record with Python's numbers and lists in place of NumPy's."""
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, Mapping):
        return {with_plain_numbers(key): with_plain_numbers(one) for key, one in value.items()}
    if isinstance(value, list | tuple):
        return [with_plain_numbers(entry) for entry in value]
    return value


def _numbers(values: Any, shape: tuple[int, ...], expected: str) -> np.ndarray:
    try:
        array = np.asarray(values, float)
    except (TypeError, ValueError):
        raise InputError(f"{WHERE}: expected {expected}") from None
    if array.shape != shape:
        raise InputError(f"{WHERE}: expected {expected}, but its shape is {array.shape}")
    return array


def _boxes(kind: Kind, problem: Any, solution: Any) -> list[Any]:
    names = [item.name for item in problem.items] if kind.name == "workshop" else problem.names
    if kind.name == "fuzzy":
        expected = f"{len(names)} rows of x, y and the number of quarter turns"
        rows = _numbers(solution, (len(names), 3), expected).tolist()
        if any(turns not in range(4) for _, _, turns in rows):  # degrees would pass for turns
            raise InputError(f"{WHERE}: the number of quarter turns must be 0, 1, 2 or 3")
        return [
            {"name": name, "x": x, "y": y, "rotation": 90 * turns}
            for name, (x, y, turns) in zip(names, rows)
        ]
    rows = _numbers(solution, (len(names), 4), f"{len(names)} rows of x, y, length and width")
    return [Rectangle(*row).named(name) for name, row in zip(names, rows.tolist())]


def _membership(problem: Any, solution: Any) -> dict[str, Any]:
    expected = (
        f"a pair: the cell of each of the {len(problem.machines)} machines, and the cell of each "
        f"of the {len(problem.parts)} parts"
    )
    if len(solution) != 2:
        raise InputError(f"{WHERE}: expected {expected}")
    record = {}
    for key, names, cells in zip(
        ("machine_cell", "part_cell"), (problem.machines, problem.parts), solution
    ):
        labels = _numbers(cells, (len(names),), expected).tolist()
        record[key] = {
            name: int(cell) if cell % 1 == 0 else cell for name, cell in zip(names, labels)
        }
    return record


def _depth(value: Any) -> int:
    """How many lists lie within each other, by their first entries."""
    if not isinstance(value, list):
        return 0
    return 1 + _depth(value[0]) if value else 1


def _front(problem: Any, solution: Any) -> list[Any]:
    """A layout, a plan or several plans. The entries of a front in JSON will do too."""
    solution = with_plain_numbers(solution)
    if solution and all(isinstance(point, Mapping) for point in solution):
        return solution
    depth = _depth(solution)
    if not solution or depth > 3:
        raise InputError(f"{WHERE}: expected a layout, a plan of layouts, or a list of plans")
    for _ in range(3 - depth):
        solution = [solution]
    try:
        return [{"plan": [_layout(problem, layout) for layout in plan]} for plan in solution]
    except TypeError:
        raise InputError(
            f"{WHERE}: its layouts or plans are not all lists; give them without their costs"
        ) from None


def _layout(problem: Any, entries: Sequence[Any]) -> list[Any]:
    """Names are the departments by location. Numbers are the locations by department."""
    if all(entry is None or isinstance(entry, str) for entry in entries):
        return list(entries)
    count = len(problem.names)
    # Our solvers put a dummy department on each spare location.
    has_right_length = len(entries) in (count, problem.locations)
    are_locations = all(
        isinstance(entry, Integral | float) and entry in range(problem.locations)
        for entry in entries
    )
    if not has_right_length or not are_locations:
        raise InputError(
            f"{WHERE}: expected the name of the department at each location, or else the location "
            f"of each of the {count} departments, counted from 0 to {problem.locations - 1}"
        )
    layout: list[str | None] = [None] * problem.locations
    for name, location in zip(problem.names, entries):
        layout[int(location)] = name  # if two share it, the checker misses one of them
    return layout
