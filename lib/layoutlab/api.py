"""From a user's tables to a checked answer."""

import os
import shutil
import tempfile
import warnings
import weakref
from collections.abc import Mapping
from contextlib import suppress
from copy import deepcopy
from pathlib import Path
from typing import Any

import pandas as pd

from .answer import Answer
from .budget import Budget
from .errors import InputError, InputWarning, UnusableProblem
from .files import FORMAT, Record
from .kinds import PLANT, Kind, kind_named
from .paper import Paper
from .parameters import read_all
from .protocols import Package
from .tables import Book, Source
from .tables.book import WORKBOOKS
from .tables.notes import Notes
from .tables.writing import write_csv, write_workbook

PLANT_TABLES = "machines", "routings", "demand", "apart", "settings"
# How each living problem was read. It is no field of theirs, as an edited copy was not read so.
_NOTES: dict[int, Record] = {}


def example(kind: str) -> dict[str, pd.DataFrame]:
    """The paper's problem, repaired, as tables to edit and pass to `solve`; or the 'plant'."""
    if kind == PLANT:
        tables = {name: Paper(PLANT).printed(name) for name in PLANT_TABLES}
    else:
        tables = kind_named(kind).package.example_tables()
    for table in tables.values():
        for column in table:
            with suppress(ValueError):
                table[column] = pd.to_numeric(table[column])
    return tables


def template(kind: str, path: str | os.PathLike) -> Path:
    """Write the example as one .xlsx or as a folder of CSV files. It never overwrites."""
    path, tables = Path(path), example(kind)
    workbook = path.suffix.lower() == ".xlsx"
    if path.suffix.lower() in {".csv", ".xls", ".ods"}:
        raise InputError(f"{path}: a template is a folder of CSV files or one .xlsx")
    if path.is_symlink() or (
        path.exists() and (workbook or not path.is_dir() or any(path.iterdir()))
    ):
        raise InputError(f"{path}: already exists, and a template never overwrites")
    targets = (
        {"book.xlsx": path}
        if workbook
        else {f"{name}.csv": path / f"{name}.csv" for name in tables}
    )
    with tempfile.TemporaryDirectory() as drafts:
        if workbook:
            write_workbook(tables, Path(drafts, "book.xlsx"))
        else:
            for name, table in tables.items():
                write_csv(table, Path(drafts, f"{name}.csv"))
        for draft, target in targets.items():
            target.parent.mkdir(parents=True, exist_ok=True)
            with Path(drafts, draft).open("rb") as source, target.open("xb") as new:
                shutil.copyfileobj(source, new)
    return path


def read(
    kind: str,
    source: Source | Any,
    encoding: str | None = None,
    decimal: str | None = None,
    **settings: Any,
) -> Any:
    """A validated problem from a folder, a workbook or a dict of DataFrames.

    `settings` override those of the settings table. A problem passes through unchanged.
    """
    entry = kind_named(kind)
    package, overrides = entry.package, read_all(entry.settings, settings)
    if any(isinstance(source, solver.Problem) for solver in entry.solvers):
        if overrides:
            raise InputError(f"{', '.join(overrides)}: can be set only when the tables are read")
        return source
    try:
        problem, notes = _read(package, source, encoding, decimal, overrides)
    except InputError as error:
        pointer = (
            f"{'.' * (not str(error).endswith('?'))} For an example: layoutlab template {kind} DIR"
        )
        raise UnusableProblem(f"{error}{pointer}") from None
    _NOTES[id(problem)] = notes.record()
    weakref.finalize(problem, _NOTES.pop, id(problem))
    return problem


def _read(
    package: Package, source: Any, encoding: str | None, decimal: str | None, overrides: Record
) -> tuple[Any, Notes]:
    if hasattr(package, "read_file") and isinstance(source, str | os.PathLike):
        path, notes = Path(source), Notes()
        if path.is_file() and path.suffix.lower() not in {*WORKBOOKS, ".xls", ".csv", ".tsv"}:
            problem = package.read_file(path, encoding, notes, overrides)
            if problem is not None:
                return problem, notes
    book = Book(source, encoding, decimal, overrides)
    return getattr(package, "read_tables", package.from_book)(book), book.close()


def notes_on(problem: Any) -> Record:
    return deepcopy(_NOTES.get(id(problem))) or Notes(["a problem made in Python"]).record()


def prepare(
    kind: Kind, source: Source | Any, options: Mapping[str, Any]
) -> tuple[Any, dict[str, Any]]:
    """Check the options, and split them into the problem and what the solver takes."""
    given = {name: value for name, value in options.items() if value is not None}
    reading: dict[str, Any] = {
        name: given.pop(name) for name in ("encoding", "decimal") if name in given
    }
    checked = read_all(kind.options, given)
    kind.check(checked)
    reading |= {name: checked.pop(name) for name in kind.settings if name in checked}
    return read(kind.name, source, **reading), checked


def run(kind: Kind, problem: Any, budget: Budget, options: Mapping[str, Any]) -> Answer:
    package = kind.serving(problem)
    result = package.solve(problem, budget, **options)
    record: Record = {"format": FORMAT, "kind": kind.name} | package.to_record(problem, result)
    package.check(problem, record)
    record["input"] = notes_on(problem)
    for doubt in package.doubts(record) if hasattr(package, "doubts") else ():
        record["input"]["warnings"].append(doubt)
        warnings.warn(doubt, InputWarning, stacklevel=3)
    return Answer(
        kind.name, problem, record | {"interrupted": True} if budget.interrupted else record
    )


def solve(kind: str, source: Source | Any, *, progress: bool = True, **options: Any) -> Answer:
    """Read, solve and check a problem. The time limit or Ctrl-C gives the best answer so far.

    Every kind takes `seed`, `time_limit`, `method`, `encoding` and `decimal`; docs/api.md
    lists the rest.
    """
    entry = kind_named(kind)
    problem, checked = prepare(entry, source, options)
    with Budget(checked.pop("time_limit", entry.time_limit), progress).running() as budget:
        return run(entry, problem, budget, checked)


def export(kind: str, source: Source | Any, path: str | os.PathLike, **options: Any) -> None:
    """Write the model of a cells or workshop problem as .lp or .mps."""
    entry = kind_named(kind)
    write = getattr(entry.package, "export", None)
    if write is None:
        raise InputError(f"{kind} has no mixed-integer model to export")
    problem, checked = prepare(entry, source, options)
    if entry.serving(problem) is not entry.package:
        raise InputError("a bare matrix has no mixed-integer model to export")
    write(problem, Path(path), checked.get("method", "auto"))
