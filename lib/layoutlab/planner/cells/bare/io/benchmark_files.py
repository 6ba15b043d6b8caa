"""Reads a machine–part matrix from a text file of whole numbers. A comment starts with #.

The first line holds the numbers of machines and of parts. Then each machine has a line, in one
of the two forms below. A matrix of 0 and 1 may leave out the first line.

    lists of parts                              matrix
    2 3                                         2 3
    1 1 3   # machine 1 makes parts 1 and 3     1 0 1
    2 2     # machine 2 makes part 2            0 1 0
"""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from layoutlab.core.errors import InputError
from layoutlab.core.phrases import counted
from layoutlab.planner.cells.bare.io.incidence import Incidence, check_size
from layoutlab.planner.tables.notes import Notes
from layoutlab.planner.tables.text import ascii_digits

MAX_QUOTED = 40  # characters of a bad word that an error repeats
_COUNT = re.compile(r"\d{1,9}", re.ASCII)


class _Line(NamedTuple):
    """A line that holds numbers."""

    row: int  # in the file, from 1
    numbers: list[int]

    @property
    def is_binary(self) -> bool:
        return max(self.numbers) <= 1


def read_benchmark(path: Path, text: str, notes: Notes) -> Incidence:
    """The matrix in `text`, without names. `path` is only for the messages."""
    lines = _read_lines(path, text)
    if not lines:
        raise InputError(f"{path}: holds no numbers")
    first = lines[0]
    if first.is_binary:
        machine_lines = lines
        machines = len(lines)
        parts = len(first.numbers)
    elif len(first.numbers) == 2:
        machine_lines = lines[1:]
        machines, parts = first.numbers
    else:
        raise InputError(f"{path}, row {first.row}: expected the numbers of machines and of parts")
    check_size(path, machines, parts)
    if len(machine_lines) != machines:
        raise InputError(
            f"{path}: has {counted(len(machine_lines), 'line')} for {machines} machines"
        )

    if all(line.is_binary for line in machine_lines):
        visits = _from_matrix(path, machine_lines, parts)
    else:
        visits = _from_lists_of_parts(path, machine_lines, parts)
    notes.read.append(f"a machine–part matrix of {machines} × {parts}")
    return Incidence(machines=(), parts=(), visits=visits)


def _read_lines(path: Path, text: str) -> list[_Line]:
    lines = []
    for row, line in enumerate(ascii_digits(text).splitlines(), start=1):
        before_comment, _, _ = line.partition("#")
        words = before_comment.split()
        for column, word in enumerate(words, start=1):
            if not _COUNT.fullmatch(word):
                cause = f"{word[:MAX_QUOTED]!r} is not a count"
                raise InputError(f"{path}, row {row}, column {column}: {cause}")
        if words:
            lines.append(_Line(row, [int(word) for word in words]))
    return lines


def _from_matrix(path: Path, lines: list[_Line], part_count: int) -> np.ndarray:
    for row, numbers in lines:
        if len(numbers) != part_count:
            raise InputError(f"{path}, row {row}: has {len(numbers)} entries, not {part_count}")
    return np.array([line.numbers for line in lines], dtype=bool)


def _from_lists_of_parts(path: Path, lines: list[_Line], part_count: int) -> np.ndarray:
    machine_count = len(lines)
    visits = np.zeros((machine_count, part_count), dtype=bool)
    seen = set()
    for row, numbers in lines:
        machine, *parts = numbers
        if machine in seen or not 1 <= machine <= machine_count:
            cause = f"expected a new machine, 1 to {machine_count}"
            raise InputError(f"{path}, row {row}, column 1: {cause}")
        seen.add(machine)
        for part in parts:
            if not 1 <= part <= part_count:
                cause = f"the part {part} is not from 1 to {part_count}"
                raise InputError(f"{path}, row {row}: {cause}")
            visits[machine - 1, part - 1] = True
    return visits
