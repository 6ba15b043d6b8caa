"""Reads the text formats of the benchmarks. For N departments over T periods, they hold:

    QAPLIB              N, perhaps the optimum, the distances, the flows
    benchmark text      N, T, N shifting costs, the distances, T matrices of flows
    Balakrishnan–Cheng  N, T, one more number, T matrices of flows, N shifting costs
    mQAP                a header line, the distances, two matrices of flows

Every matrix is N × N. The first three formats are told apart by how many numbers they hold.
"""

import math
import re
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from layoutlab.core.errors import InputError
from layoutlab.core.phrases import counted
from layoutlab.papers.dynamic.problem import Problem, check_size, grid_distance, numbered
from layoutlab.planner.tables.notes import Notes
from layoutlab.planner.tables.numerals import LARGEST
from layoutlab.planner.tables.text import ascii_digits, read_text

MAX_NUMBERS = 1_200_000  # more than the file of any problem within the size limits holds
MAX_QUOTED = 40  # characters of a bad word that an error repeats
NO_CHART = "no closeness chart, so cost is the only objective"

_NUMBER = re.compile(r"\+?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_MQAP_HEADER = re.compile(
    r"\s*facilities[\s=:]+(?P<size>\d+)\s+objectives[\s=:]+(?P<objectives>\d+).*"
)


def read_file(
    path: Path,
    encoding: str | None = None,
    notes: Notes | None = None,
    settings: Iterable[str] = (),
) -> Problem:
    """Read a benchmark text file, a QAPLIB .dat, a Balakrishnan–Cheng file or an mQAP instance.

    The format is told from the contents. docs/input.md describes all four.

    Args:
        path: The file.
        encoding: Its encoding, or None to detect it.
        notes: If given, receives the notes on how the file was read.
        settings: The names of any settings that the user gave. No format takes one, so the
            notes list them as not used.

    Returns:
        The problem, with departments named D1, D2 and so on.

    Raises:
        InputError: The file is in none of the formats, or the problem is too large.
    """
    text = read_text(path, encoding)
    notes = notes or Notes()
    notes.unused += [f"the option {name}" for name in settings]
    if header := _MQAP_HEADER.match(text):
        return _read_mqap(path, text, header, notes)

    numbers = read_numbers(path, text)
    if len(numbers) < 2 or not numbers[0].is_integer() or numbers[0] < 2:
        raise InputError(f"{path}, row 1: should start with the number of departments, 2 or more")
    size = int(numbers[0])
    check_size(path, size, 1)
    qaplib_length = 1 + 2 * size**2
    if len(numbers) in (qaplib_length, qaplib_length + 1):
        return _read_qaplib(numbers, size, notes)

    periods = int(numbers[1])
    check_size(path, size, periods)
    flow_count = periods * size**2
    benchmark_text_length = 2 + size + size**2 + flow_count
    balakrishnan_cheng_length = 3 + flow_count + size
    if numbers[1].is_integer() and periods > 0:
        if len(numbers) == benchmark_text_length:
            return _read_benchmark_text(numbers, size, periods, notes)
        if len(numbers) == balakrishnan_cheng_length:
            return _read_balakrishnan_cheng(numbers, size, periods, notes)
    raise InputError(
        f"{path}: holds {len(numbers)} numbers, but {size} departments over {periods} periods need "
        f"{benchmark_text_length} (benchmark text) or {balakrishnan_cheng_length} "
        f"(Balakrishnan–Cheng), and QAPLIB needs {qaplib_length}"
    )


def read_numbers(path: Path, text: str) -> np.ndarray:
    """All numbers in the text, without comments after #. `path` is only for the messages."""
    numbers: list[float] = []
    for row, line in enumerate(ascii_digits(text).splitlines(), start=1):
        before_comment, _, _ = line.partition("#")
        for column, word in enumerate(before_comment.split(), start=1):
            if not _NUMBER.fullmatch(word) or float(word) > LARGEST:
                cause = f"{word[:MAX_QUOTED]!r} is not a plain number from 0 to {LARGEST:.0e}"
                raise InputError(f"{path}, row {row}, column {column}: {cause}")
            numbers.append(float(word))
        if len(numbers) > MAX_NUMBERS:
            size = int(numbers[0])
            periods = int(numbers[1])
            check_size(path, size, periods)  # its message is the more helpful, if it applies
            raise InputError(f"{path}: more numbers than any problem within the size limit has")
    return np.array(numbers)


def benchmark_text(shift_costs: np.ndarray, distance: np.ndarray, flows: np.ndarray) -> str:
    """A problem in the format "benchmark text". `flows` has a matrix for each period."""
    size = len(shift_costs)
    lines: list = [[size, len(flows)], shift_costs, *distance, *flows.reshape(-1, size)]
    return "".join(" ".join(f"{number:.15g}" for number in line) + "\n" for line in lines)


def squarest_grid(size: int) -> tuple[int, int]:
    """The rows and columns of the squarest grid with exactly so many locations."""
    rows = max(divisor for divisor in range(1, math.isqrt(size) + 1) if size % divisor == 0)
    return rows, size // rows


def _read_qaplib(numbers: np.ndarray, size: int, notes: Notes) -> Problem:
    notes.read.append(f"a QAPLIB instance of size {size} (distances first, then flows)")
    notes.defaults.append(NO_CHART)
    header_length = len(numbers) - 2 * size**2
    if header_length == 2:
        notes.unused.append(f"the cost {numbers[1]:.15g} on the first line")
    # A .sln file lists what stands at each index of the first matrix, so that is the distance.
    distance, flows = numbers[header_length:].reshape(2, size, size)
    return Problem(
        names=numbered(size), flows=flows[None], shift_costs=np.zeros(size), distance=distance
    )


def _read_benchmark_text(numbers: np.ndarray, size: int, periods: int, notes: Notes) -> Problem:
    notes.read.append(f"benchmark text ({size} departments, {counted(periods, 'period')})")
    notes.defaults.append(NO_CHART)
    body = numbers[2:]
    matrices = body[size:].reshape(1 + periods, size, size)
    return Problem(
        names=numbered(size), flows=matrices[1:], shift_costs=body[:size], distance=matrices[0]
    )


def _read_balakrishnan_cheng(numbers: np.ndarray, size: int, periods: int, notes: Notes) -> Problem:
    """The format has no distances, so the floor is the squarest grid of exactly this size."""
    rows, columns = squarest_grid(size)
    extent = f"{size} departments, {counted(periods, 'period')}"
    notes.read.append(f"a Balakrishnan–Cheng file ({extent})")
    notes.unused.append(f"its third number, {numbers[2]:.15g}")
    notes.defaults += [f"a grid of {rows} × {columns}", NO_CHART]
    body = numbers[3:]
    return Problem(
        names=numbered(size),
        flows=body[:-size].reshape(periods, size, size),
        shift_costs=body[-size:],
        distance=grid_distance(rows, columns),
    )


def _read_mqap(path: Path, text: str, header: re.Match[str], notes: Notes) -> Problem:
    """Closeness is maximised, so the second cost becomes a closeness by changing its sign."""
    notes.read.append("an mQAP instance (the second cost is a negative closeness)")
    size = int(header["size"])
    objectives = int(header["objectives"])
    numbers = read_numbers(path, text[header.end() :])
    check_size(path, size, 1)
    if objectives != 2 or len(numbers) != 3 * size**2:
        raise InputError(f"{path}: expected two objectives and three {size} × {size} matrices")
    distance, first_flows, second_flows = numbers.reshape(3, size, size)
    return Problem(
        names=numbered(size),
        flows=first_flows[None],
        shift_costs=np.zeros(size),
        distance=distance,
        chart=-second_flows,
        adjacency=distance,
    )
