"""Reads the text format of the standard unequal-area instances, such as AB20 and SC30.

A file holds these words and numbers, with any white space between them:

    N                            the number of departments
    ratio | side                 whether a limit is the largest aspect ratio or the least side
    Rectilinear | Euclidean      the distance
    a cost                       which is ignored
    the floor's two sides
    full | sparse
    if full:   N rows of id, N flows, area, limit
    if sparse: N rows of id, area, limit; and then any number of rows of id, id, flow

A limit of 0 is none. A department with no limit and no flow is a filler for spare floor.
"""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NoReturn

import numpy as np

from layoutlab.core.errors import InputError
from layoutlab.core.phrases import counted
from layoutlab.planner.blocks.problem import MAX_DEPARTMENTS, METRICS, Department, Problem
from layoutlab.planner.blocks.solvers.misfits import first_misfit
from layoutlab.planner.tables.notes import Notes
from layoutlab.planner.tables.numerals import LARGEST
from layoutlab.planner.tables.text import ascii_digits, read_text

MAX_QUOTED = 40  # characters of a bad word that an error repeats


class _Words:
    """The words of a file, taken one by one. An error names the row of the last one taken."""

    def __init__(self, path: Path, text: str) -> None:
        self._path = path
        self._row = 1
        self._left: list[tuple[int, str]] = []
        for row, line in enumerate(ascii_digits(text).splitlines(), start=1):
            without_comment = line.partition("#")[0]
            self._left += [(row, word) for word in without_comment.split()]
        self._left.reverse()

    def __bool__(self) -> bool:
        return bool(self._left)

    def fail(self, cause: str) -> NoReturn:
        raise InputError(f"{self._path}, row {self._row}: {cause}")

    def word(self, what: str) -> str:
        if not self._left:
            self.fail(f"the file ends where {what} should follow")
        self._row, word = self._left.pop()
        return word

    def choice(self, *choices: str) -> str:
        what = " or ".join(choices)
        word = self.word(what)
        if word.casefold() not in choices:
            self.fail(f"expected {what}, and not {word[:MAX_QUOTED]!r}")
        return word.casefold()

    def number(self, what: str, positive: bool = False) -> float:
        word = self.word(what)
        try:
            value = float(word)
        except ValueError:
            value = math.nan
        if not 0 <= value <= LARGEST or (positive and value == 0):
            least = "above 0" if positive else "of 0 or more"
            self.fail(f"{what} must be a number {least}, and not {word[:MAX_QUOTED]!r}")
        return value


def read_file(
    path: Path,
    encoding: str | None = None,
    notes: Notes | None = None,
    settings: Mapping[str, Any] | None = None,
) -> Problem:
    """Read a benchmark instance, such as AB20 or SC30. docs/input.md describes the format.

    Args:
        path: The file.
        encoding: Its encoding, or None to detect it.
        notes: If given, receives the notes on how the file was read.
        settings: Options of the user's. `floor_length`, `floor_width` and `metric` override the
            file. The notes list any others as not used.

    Returns:
        The problem. Its departments are named by their ids, and the fillers are left out.

    Raises:
        InputError: The file is not in the format, or its departments cannot fit on the floor.
    """
    notes = notes or Notes()
    words = _Words(path, read_text(path, encoding))
    count = words.number("the number of departments")
    if not count.is_integer() or not 2 <= count <= MAX_DEPARTMENTS:
        words.fail(f"should start with the number of departments, from 2 to {MAX_DEPARTMENTS}")
    limit_kind = words.choice("ratio", "side")
    values: dict[str, Any] = {"metric": words.choice(*METRICS)}
    words.number("a cost")
    values["floor_length"] = words.number("the floor's length", positive=True)
    values["floor_width"] = words.number("the floor's width", positive=True)
    departments, flows = _read_rows(words, int(count), limit_kind)

    has_flow = (flows + flows.T).any(axis=1)
    kept = []
    for index, department in enumerate(departments):
        if has_flow[index] or department.least_side > 0:
            kept.append(index)
    if len(kept) < 2:
        words.fail("fewer than two departments have a flow or a limit")
    notes.read.append(f"a benchmark file of {counted(len(kept), 'department')}")
    if len(kept) < count:
        notes.unused.append(f"{counted(int(count) - len(kept), 'filler')} for spare floor")
    for name, value in (settings or {}).items():
        if name in values:
            values[name] = value
            notes.read.append(f"the option {name} = {value}")
        else:
            notes.unused.append(f"the option {name}")

    problem = Problem(
        floor=(float(values["floor_length"]), float(values["floor_width"])),
        departments=tuple(departments[index] for index in kept),
        flows=flows[np.ix_(kept, kept)],
        metric=values["metric"],
    )
    if misfit := first_misfit(problem):
        raise InputError(f"{path}: {misfit.cause}")
    return problem


def _read_rows(words: _Words, count: int, limit_kind: str) -> tuple[list[Department], np.ndarray]:
    """The departments and their flows, in the full or the sparse form."""
    is_full = words.choice("full", "sparse") == "full"
    flows = np.zeros((count, count))
    departments = []
    index_of: dict[str, int] = {}
    for index in range(count):
        name = words.word("a department's id")
        if index_of.setdefault(name, index) != index:
            words.fail(f"the id {name[:MAX_QUOTED]!r} is there twice")
        if is_full:
            flows[index] = [words.number("a flow") for _ in range(count)]
        area = words.number("an area", positive=True)
        limit = words.number("a limit")
        if limit_kind == "side":
            departments.append(Department(name, area, min_side=limit))
        elif 0 < limit < 1:
            words.fail(f"an aspect ratio must be 1 or more, and not {limit:g}")
        else:
            departments.append(Department(name, area, max_aspect=limit or math.inf))

    def take_department() -> int:
        name = words.word("a department's id")
        if is_full or name not in index_of:
            words.fail(f"did not expect {name[:MAX_QUOTED]!r} after the {count} departments")
        return index_of[name]

    while words:
        source = take_department()
        target = take_department()
        flows[source, target] += words.number("a flow")
    np.fill_diagonal(flows, 0)
    return departments, flows
