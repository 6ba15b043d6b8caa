"""From a problem and someone's solution to a verdict."""

import json
import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, cast

import pandas as pd

from layoutlab.api.answer import Answer
from layoutlab.api.kinds import Kind, kind_named
from layoutlab.api.problems import prepare
from layoutlab.api.protocols import ReadsQaplibSolutions, UserSolutions
from layoutlab.api.solve import solve
from layoutlab.checking.checked import Checked
from layoutlab.checking.json_shape import conform
from layoutlab.core.audit import Audit
from layoutlab.core.errors import CheckError, InputError
from layoutlab.core.files import FORMAT, Record
from layoutlab.tables import Book, Source
from layoutlab.tables.notes import Notes
from layoutlab.tables.text import read_text


def check(
    kind: str,
    source: Source | Any,
    solution: Source | Answer | Record,
    *,
    compare: bool = False,
    progress: bool = True,
    **options: Any,
) -> Checked:
    """Price a solution, and name every rule that it breaks. With `compare`, also solve.

    `solution` is a result file, tables of the same shape, a QAPLIB .sln file or an Answer.
    `options` are those of `solve`.
    """
    entry = kind_named(kind)
    problem, for_solver = prepare(entry, source, options)
    given = entry.user_solutions(problem)
    reading = options.get("encoding"), options.get("decimal")
    record, whole, notes = _read(entry, given, problem, solution, *reading)
    audit = Audit(rounded=True)
    record, objectives = given.assess(problem, record, audit, notes)
    if whole.get("kind") and not audit.violations and not audit.misstated:
        audit.misstated += _other_claims(entry, problem, whole)
    twin = Path(solution, "result.json") if isinstance(solution, str | os.PathLike) else None
    if twin and twin.exists():
        with suppress(InputError):
            other = check(kind, problem, twin)
            if (other.objectives, other.violations) != (objectives, audit.violations):
                notes.warn(f"{twin} differs from the tables beside it, which are what was checked")
    best = solve(kind, problem, progress=progress, **for_solver) if compare else None
    verdict = {
        "format": FORMAT,
        "kind": kind,
        "feasible": not audit.violations,
        "objectives": objectives,
        "violations": [violation._asdict() for violation in audit.violations],
        "misstated": audit.misstated,
        "solution": record,
        "input": problem.input_notes(),
        "solution_input": notes.record(),
    }
    if best:
        rival, values = given.rival(record, best.json)
        verdict |= {"best": best.json, "rival": rival, "rival_objectives": values}
    return Checked(kind, problem, verdict, best, frozenset(audit.culprits))


def _read(
    kind: Kind,
    given: UserSolutions,
    problem: Any,
    solution: Any,
    encoding: str | None,
    decimal: str | None,
) -> tuple[Record, Record, Notes]:
    """The solution, the result that holds it if there is one, and the notes on reading it."""
    path = Path(solution) if isinstance(solution, str | os.PathLike) else None
    suffix = path.suffix.lower() if path and path.is_file() else ""
    if path and suffix == ".sln" and kind.reads_qaplib_solutions:
        notes = Notes(["a QAPLIB solution"])
        return cast(ReadsQaplibSolutions, given).from_sln(problem, path, notes), {}, notes
    if path and suffix == ".json":
        try:
            solution = json.loads(read_text(path, encoding))
        except (ValueError, RecursionError) as error:
            raise InputError(f"{path}: not valid JSON ({error})") from None
    elif isinstance(solution, Answer):
        solution = solution.json
    elif not isinstance(solution, Mapping) or any(
        isinstance(value, pd.DataFrame) for value in solution.values()
    ):
        book = Book(solution, encoding, decimal)
        if len(book.titles) == 1 and given.TABLE not in book:
            book.take(given.TABLE, book.titles[0])
        return given.from_book(problem, book), {}, book.close()

    where = str(path or "the solution")
    if isinstance(solution, Mapping):
        if solution.get("kind", kind.name) != kind.name:
            raise InputError(f"{where}: is a result for {solution['kind']}, not for {kind.name}")
        if solution.get("format", FORMAT) != FORMAT:
            raise InputError(f"{where}: has format {solution['format']!r}, and this reads {FORMAT}")
        solution = dict(solution["solution"] if "violations" in solution else solution)
    return conform(solution, given.SHAPE, where), solution, Notes(["a result as JSON"])


def _other_claims(kind: Kind, problem: Any, result: Record) -> list[str]:
    """What a whole result states besides its solution: bounds, a chart, a payoff table."""
    try:
        kind.solver_for(problem).check(problem, result)
    except CheckError as error:
        return [str(error)]
    except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError):
        return ["the rest of the result is incomplete, so only its solution was checked"]
    return []
