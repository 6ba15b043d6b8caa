"""How a 0/1 table, a list of operations or a benchmark text file becomes a bare problem."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from layoutlab.cells.bare.problem import Problem
from layoutlab.core.errors import InputError
from layoutlab.tables import Book, Table
from layoutlab.tables.headers import find_header, padded, rows_below
from layoutlab.tables.matrices import BLANKS
from layoutlab.tables.notes import Notes, counted, listed
from layoutlab.tables.numerals import looks_numeric
from layoutlab.tables.settings import Settings
from layoutlab.tables.table import as_text
from layoutlab.tables.text import ascii_digits, fold
from layoutlab.tables.words import means

MAX_MACHINES, MAX_PARTS = 300, 1000
KEYS = "cells", "min_machines", "max_machines", "min_parts"
NOUGHTS, TICKS = (
    ("0", "0.0", ".", "False", *BLANKS),
    ("1", "1.0", "True", "x", "X", "×", "*", "✓", "✔"),
)

Matrix = tuple[Sequence[str], Sequence[str], np.ndarray]  # machines, parts, and who visits whom


def is_bare(book: Book) -> bool:
    others = [title for title in book.titles if title != book.title("settings")]
    alone = len(others) == 1 or "operations" in book
    return alone and "machines" not in book and "parts" not in book


def from_book(book: Book) -> Problem:
    if "operations" not in book:
        book.take("operations", next(t for t in book.titles if t != book.title("settings")))
    is_list = find_header(book.grid("operations"), ("machine", "part"))[1] == 2
    matrix = _from_list(book) if is_list else _from_matrix(book)
    return _problem(book.origin, matrix, book.settings([], [*KEYS, "mu"]), book.notes)


def _from_list(book: Book) -> Matrix:
    table = book.table("operations", ["machine", "part"])
    machines, parts = (table.mentioned(side, warn=book.notes.warn) for side in ("machine", "part"))
    _check_size(table.origin, len(machines), len(parts))
    ones = np.zeros((len(machines), len(parts)), bool)
    ones[table.indices("machine", machines), table.indices("part", parts)] = True
    for label, cells in table.spare.items():
        if any(as_text(cell) in NOUGHTS[:2] for cell in cells):
            book.notes.warn(f"{table.origin}: every row is an operation, even where {label!r} is 0")
    return machines, parts, ones


def _is_mark(cell: object) -> bool:
    return as_text(cell) in NOUGHTS + TICKS


def _counts_up(cells: Sequence[object]) -> bool:
    texts = [ascii_digits(as_text(cell)) for cell in cells]
    return any(texts == [str(k + first) for k in range(len(texts))] for first in (0, 1))


def _from_matrix(book: Book) -> Matrix:
    """Names along the top, down the side, both or neither."""
    grid = book.grid("operations")
    width = max(len(cells) for _, cells in grid.rows)
    rows = padded(grid.rows, width)
    filled = [[cell for cell in cells if cell != ""] for _, cells in rows]
    is_title = [
        len(set(row) if grid.merged else row) == 1 and not _is_mark(row[0]) for row in filled
    ]
    at = is_title.index(False) if False in is_title else 0
    top = rows[at][1]
    headed = book.origin == "the tables" or not all(map(_is_mark, top[1:]))
    body = padded(rows_below(grid, at), width) if headed else rows[at:]
    used = [p for p in range(width) if any(cells[p] != "" for _, cells in (rows[at], *body))]
    spare = [p for p in used[1:] if headed and means(as_text(top[p]), "total", "remarks")]
    used = [p for p in used if p not in spare]
    if headed and len(used) > 1 and means(as_text(top[used[1]]), "name"):
        is_numbered = _counts_up([cells[used[0]] for _, cells in body if cells[used[0]] != ""])
        spare += [used.pop(0)] if is_numbered else []
    side = used.pop(0) if not all(_is_mark(cells[used[0]]) for _, cells in body) else None
    corner = as_text(top[side]) if headed and side is not None else ""
    is_numeric = all(looks_numeric(top[p]) for p in (side or 0, *used))
    if headed and is_numeric and not _counts_up([top[p] for p in used]):
        raise InputError(f"{grid.origin}, row {rows[at][0]}: expected names, or only 0 and 1")
    totals = [n for n, cells in body if side is not None and means(as_text(cells[side]), "total")]
    body = [(n, cells) for n, cells in body if n not in totals]

    def names(cells: list[object], numbers: list[int]) -> Sequence[str]:
        return Table(grid.origin, numbers, {"name": cells}).names("name")

    numbers = [n for n, _ in body]
    across = names([top[p] for p in used], [rows[at][0]] * len(used)) if headed else ()
    down = () if side is None else names([cells[side] for _, cells in body], numbers)
    _check_size(grid.origin, *sorted((len(body), len(used))) if body else (0, len(used)))
    columns = {
        label: [float(as_text(row[p]) in TICKS) if _is_mark(row[p]) else row[p] for _, row in body]
        for label, p in zip(across or [str(p + 1) for p in used], used)
    }
    table = Table(grid.origin, numbers, columns, grid.delimiter)
    skipped = [n for n, _ in rows[:at]] + totals
    unused: dict = {as_text(top[p]): [""] for p in spare}
    extent = f"a matrix of {len(body)} × {len(used)}"
    table = book.noted("operations", replace(table, skipped=skipped, spare=unused), extent=extent)
    values = np.array([table.numbers(label, low=0) for label in columns]).T
    if not np.isin(values, (0, 1)).all():
        book.notes.warn(f"{grid.origin}: holds more than 0 and 1; any other number counts as 1")
    if _parts_run_down(corner, down, across):
        book.notes.read.append("parts in rows")
        return across, down, values.T > 0
    if not means(_first_word(corner), "machine"):
        book.notes.defaults.append("machines in rows (to turn it, head the rows 'part')")
    return down, across, values > 0


def _first_word(text: str) -> str:
    return re.split(r"[^\w]|s\b", text)[0]


def _parts_run_down(corner: str, down: Sequence[str], across: Sequence[str]) -> bool:
    def all_like(names: Sequence[str], pattern: str) -> bool:
        return bool(names) and all(re.fullmatch(pattern, fold(name)) for name in names)

    by_names = all_like(down, r"p(art)?\d+") and all_like(across, r"m(achine)?\d+")
    return by_names or means(_first_word(corner), "part")


def from_text(path: Path, text: str, notes: Notes, overrides: Mapping[str, Any]) -> Problem:
    """`m p`, then a line for each machine: its number and its parts. Or rows of 0 and 1."""
    lines = []
    for row, line in enumerate(ascii_digits(text).splitlines(), start=1):
        words = line.partition("#")[0].split()
        for column, word in enumerate(words, start=1):
            if not re.fullmatch(r"\d{1,9}", word, re.ASCII):
                raise InputError(
                    f"{path}, row {row}, column {column}: {word[:40]!r} is not a count"
                )
        lines += [(row, [*map(int, words)])] * bool(words)
    if not lines:
        raise InputError(f"{path}: holds no numbers")
    (first, size), body = lines[0], lines[1:]
    if max(size) <= 1:
        size, body = [len(lines), len(size)], lines
    if len(size) != 2:
        raise InputError(f"{path}, row {first}: expected the numbers of machines and of parts")
    _check_size(path, *size)
    if len(body) != size[0]:
        raise InputError(f"{path}: has {counted(len(body), 'line')} for {size[0]} machines")
    ones, seen = np.zeros(size, bool), set()
    is_matrix = all(max(numbers) <= 1 for _, numbers in body)
    for k, (row, (machine, *parts)) in enumerate(body):
        if is_matrix and len(parts) + 1 == size[1]:
            ones[k] = machine, *parts
        elif is_matrix:
            raise InputError(f"{path}, row {row}: has {len(parts) + 1} entries, not {size[1]}")
        elif machine in seen or not 1 <= machine <= size[0]:
            raise InputError(f"{path}, row {row}, column 1: expected a new machine, 1 to {size[0]}")
        elif strays := [part for part in parts if not 1 <= part <= size[1]]:
            raise InputError(f"{path}, row {row}: the part {strays[0]} is not from 1 to {size[1]}")
        else:
            seen.add(machine)
            ones[machine - 1, np.array(parts, int) - 1] = True
    notes.read.append(f"a machine–part matrix of {size[0]} × {size[1]}")
    settings = Settings(Table("settings", [], {}), overrides, [], KEYS, notes)
    return _problem(path, ((), (), ones), settings, notes)


def _check_size(origin: object, machines: int, parts: int) -> None:
    if not (2 <= machines <= MAX_MACHINES and 2 <= parts <= MAX_PARTS):
        raise InputError(
            f"{origin}: {counted(machines, 'machine')} and {counted(parts, 'part')}; a matrix has "
            f"2 to {MAX_MACHINES} machines and 2 to {MAX_PARTS:,} parts"
        )


def _problem(origin: object, matrix: Matrix, settings: Settings, notes: Notes) -> Problem:
    machines, parts, ones = matrix
    _check_size(origin, *ones.shape)
    if not ones.any():
        raise InputError(f"{origin}: holds no operation")
    machines = machines or [f"M{i + 1}" for i in range(len(ones))]
    parts = parts or [f"P{j + 1}" for j in range(ones.shape[1])]
    used = np.r_[ones.any(axis=1), ones.any(axis=0)]
    if idle := [name for name, is_used in zip([*machines, *parts], used) if not is_used]:
        notes.warn(f"{origin}: no operation for {listed(idle)}, which still get a cell")
    settings.ignore("mu")
    limits = {k: int(settings.number(k, positive=True, whole=True)) for k in KEYS if k in settings}
    notes.defaults += ["any number of cells"] * ("cells" not in limits)
    machine, part = np.nonzero(ones)
    problem = Problem(tuple(machines), tuple(parts), machine, part, **limits)
    if not problem.counts or problem.min_machines > (problem.max_machines or len(machines)):
        asked = ", ".join(f"{key} = {value}" for key, value in limits.items())
        settings.fail(
            next(iter(limits)),
            f"{len(machines)} machines and {len(parts)} parts cannot have {asked}",
        )
    return problem
