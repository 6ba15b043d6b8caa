"""Reads a user's solution from tables, a result in JSON, an `Answer`, a list or a .sln file.

This module only tells these forms apart. The tables, columns and JSON keys of a solution are
listed at the top of each kind's `io/user_solution.py`.
"""

import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple, cast

import pandas as pd

from layoutlab.core.errors import InputError
from layoutlab.core.files import FORMAT
from layoutlab.planner.api.answer import Answer
from layoutlab.planner.api.checking.json_shape import conform
from layoutlab.planner.api.checking.plain_solutions import as_record, is_plain, with_plain_numbers
from layoutlab.planner.api.kinds import Kind
from layoutlab.planner.api.protocols import ReadsQaplibSolutions
from layoutlab.planner.tables import Book
from layoutlab.planner.tables.digits import Rounding
from layoutlab.planner.tables.notes import Notes
from layoutlab.planner.tables.text import read_text


class ReadSolution(NamedTuple):
    """A solution as it was read, before it is checked."""

    record: Any  # the solution alone, in the type of its kind
    whole_result: dict[str, Any]  # all the JSON that it came in; empty for tables and .sln files
    notes: Notes  # on how it was read
    rounding: Rounding = Rounding()  # of the numbers in its tables; those in JSON are exact


def read_solution(
    kind: Kind, problem: Any, solution: Any, encoding: str | None, decimal: str | None
) -> ReadSolution:
    if isinstance(solution, str | os.PathLike) and Path(solution).is_file():
        path = Path(solution)
        suffix = path.suffix.lower()
        if suffix == ".sln" and kind.reads_qaplib_solutions:
            return _from_sln(kind, problem, path)
        if suffix == ".json":
            return _from_json(kind, problem, _load_json(path, encoding), where=str(path))
    if isinstance(solution, Answer):
        return _from_json(kind, problem, solution.json, where="the solution")
    if is_plain(solution):
        solution = as_record(kind, problem, solution)
    if isinstance(solution, Mapping) and not _holds_tables(solution):
        return _from_json(kind, problem, with_plain_numbers(solution), where="the solution")
    if not isinstance(solution, str | os.PathLike | Mapping | pd.DataFrame):
        raise InputError(
            f"the solution: expected tables, a dict, a list, an array or a Result, and not "
            f"{type(solution).__name__}"
        )
    length_unit = problem.input_notes().get("length_unit", "")
    return from_tables(kind, problem, Book(solution, encoding, decimal, length_unit=length_unit))


def _holds_tables(solution: Mapping) -> bool:
    return any(isinstance(value, pd.DataFrame) for value in solution.values())


def _load_json(path: Path, encoding: str | None) -> Any:
    try:
        return json.loads(read_text(path, encoding))
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: not valid JSON ({error})") from None


def _from_sln(kind: Kind, problem: Any, path: Path) -> ReadSolution:
    user_solutions = cast(ReadsQaplibSolutions, kind.user_solutions(problem))
    notes = Notes(read=["a QAPLIB solution"])
    record = user_solutions.from_sln(problem, path, notes)
    return ReadSolution(record, whole_result={}, notes=notes)


def from_tables(kind: Kind, problem: Any, book: Book) -> ReadSolution:
    user_solutions = kind.user_solutions(problem)
    if len(book.titles) == 1 and user_solutions.TABLE not in book:
        book.take(user_solutions.TABLE, book.titles[0])  # a lone table may have any name
    record = user_solutions.from_book(problem, book)
    rounded_solutions = kind.rounded_solutions(problem)
    rounding = rounded_solutions.rounding_in(book, record) if rounded_solutions else Rounding()
    return ReadSolution(record, {}, book.close(), rounding)


def _from_json(kind: Kind, problem: Any, result: Any, where: str) -> ReadSolution:
    if isinstance(result, Mapping):  # if not, `conform` says so
        if result.get("kind", kind.name) != kind.name:
            raise InputError(f"{where}: is a result for {result['kind']}, not for {kind.name}")
        if result.get("format", FORMAT) != FORMAT:
            raise InputError(f"{where}: has format {result['format']!r}, and this reads {FORMAT}")
        if "violations" in result:  # the verdict of an earlier check
            result = result.get("solution", {})
        result = dict(result)
    record = conform(result, kind.user_solutions(problem).GivenSolution, where)
    return ReadSolution(record, whole_result=result, notes=Notes(read=["a result as JSON"]))
