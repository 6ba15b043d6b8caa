"""The benchmark text formats, told apart by how many numbers they hold."""

import re
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from layoutlab.core.errors import InputError
from layoutlab.dynamic.problem import Problem, check_size, grid_distance, numbered
from layoutlab.tables.notes import Notes, counted
from layoutlab.tables.numerals import LARGEST
from layoutlab.tables.text import ascii_digits, read_text

_NUMBER = re.compile(r"\+?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")


def read_numbers(path: Path, text: str) -> np.ndarray:
    numbers: list[float] = []
    for row, line in enumerate(ascii_digits(text).splitlines(), start=1):
        for column, word in enumerate(line.partition("#")[0].split(), start=1):
            if not _NUMBER.fullmatch(word) or float(word) > LARGEST:
                cause = f"{word[:40]!r} is not a plain number from 0 to {LARGEST:.0e}"
                raise InputError(f"{path}, row {row}, column {column}: {cause}")
            numbers.append(float(word))
        if len(numbers) > 1_200_000:
            check_size(path, int(numbers[0]), int(numbers[1]))
            raise InputError(f"{path}: more numbers than any problem within the size limit has")
    return np.array(numbers)


def read_file(
    path: Path,
    encoding: str | None = None,
    notes: Notes | None = None,
    settings: Iterable[str] = (),
) -> Problem:
    """A benchmark text file, a QAPLIB .dat, a Balakrishnan–Cheng file or an mQAP instance."""
    text, notes = read_text(path, encoding), notes or Notes()
    notes.unused += [f"the option {name}" for name in settings]
    if header := re.match(r"\s*facilities[\s=:]+(\d+)\s+objectives[\s=:]+(\d+).*", text):
        notes.read.append("an mQAP instance (the second cost is a negative closeness)")
        return _mqap(path, int(header[1]), int(header[2]), read_numbers(path, text[header.end() :]))
    numbers = read_numbers(path, text)
    if len(numbers) < 2 or not numbers[0].is_integer() or numbers[0] < 2:
        raise InputError(f"{path}, row 1: should start with the number of departments, 2 or more")
    n, periods = int(numbers[0]), int(numbers[1])
    check_size(path, n, 1)
    if len(numbers) - 2 * n * n in (1, 2):  # QAPLIB, perhaps with its optimum after the size
        # A .sln file lists what stands at each index of the first matrix, so that is the distance.
        notes.read.append(f"a QAPLIB instance of size {n} (distances first, then flows)")
        if len(numbers) - 2 * n * n == 2:
            notes.unused.append(f"the cost {numbers[1]:.15g} on the first line")
        distance, flows = numbers[-2 * n * n :].reshape(2, n, n)
        return Problem(numbered(n), flows[None], np.zeros(n), distance)
    check_size(path, n, periods)
    flows = periods * n * n
    if periods == numbers[1] and periods > 0:
        if len(numbers) == 2 + n + n * n + flows:
            notes.read.append(f"benchmark text ({n} departments, {counted(periods, 'period')})")
            shift_costs, matrices = numbers[2 : 2 + n], numbers[2 + n :].reshape(-1, n, n)
            return Problem(numbered(n), matrices[1:], shift_costs, matrices[0])
        if len(numbers) == 3 + flows + n:  # no distances here: the grid is the squarest one
            rows = max(r for r in range(1, int(n**0.5) + 1) if n % r == 0)
            notes.read.append(
                f"a Balakrishnan–Cheng file ({n} departments, {counted(periods, 'period')})"
            )
            notes.unused.append(f"its third number, {numbers[2]:.15g}")
            notes.defaults.append(f"a grid of {rows} × {n // rows}")
            matrices = numbers[3:-n].reshape(-1, n, n)
            return Problem(numbered(n), matrices, numbers[-n:], grid_distance(rows, n // rows))
    raise InputError(
        f"{path}: holds {len(numbers)} numbers, but {n} departments over {periods} periods need "
        f"{2 + n + n * n + flows} (benchmark text) or {3 + flows + n} (Balakrishnan–Cheng), "
        f"and QAPLIB needs {1 + 2 * n * n}"
    )


def _mqap(path: Path, n: int, objectives: int, numbers: np.ndarray) -> Problem:
    """The second cost becomes a closeness by changing its sign."""
    check_size(path, n, 1)
    if objectives != 2 or len(numbers) != 3 * n * n:
        raise InputError(f"{path}: expected two objectives and three {n} × {n} matrices")
    distance, first, second = numbers.reshape(3, n, n)
    return Problem(numbered(n), first[None], np.zeros(n), distance, -second, distance)
