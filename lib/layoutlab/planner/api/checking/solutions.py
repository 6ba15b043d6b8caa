"""From a problem and a user's solution to a verdict."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from layoutlab.core.audit import Audit
from layoutlab.core.errors import CheckError, InputError
from layoutlab.core.files import FORMAT
from layoutlab.core.units import tidy
from layoutlab.planner.api.answer import Answer
from layoutlab.planner.api.checking.assessment import assess
from layoutlab.planner.api.checking.checked import Checked, Verdict
from layoutlab.planner.api.checking.reader import read_solution
from layoutlab.planner.api.kinds import Kind, kind_named
from layoutlab.planner.api.problems import prepare
from layoutlab.planner.api.solve import solve
from layoutlab.planner.tables import Source


def check(
    kind: str,
    source: Source | Any,
    solution: Source | Answer | Mapping[str, Any] | Any,
    *,
    compare: bool = False,
    progress: bool = True,
    **options: Any,
) -> Checked:
    """Compute the objectives of a solution that you have, and name every rule that it breaks.

    A solution in a table is as exact as its printed digits. It is feasible if a feasible solution
    lies within their rounding. A solution in JSON, or an `Answer`, is taken exactly as it is.

    Args:
        kind: "fuzzy", "cells", "dynamic", "rank", "workshop", "blocks" or "plant".
        source: The problem, in any form that `solve` takes.
        solution: Tables like those that `solve` writes, as a folder, a workbook, a CSV file or
            DataFrames. It may also be a result.json, its contents as a dict, an `Answer`, or for
            dynamic a QAPLIB .sln file. From a program, it may be a solver's `Result`, a list or an
            array. docs/checking.md lists the columns and the shapes.
        compare: Whether to solve the problem too, and to show our solution beside yours.
        progress: Whether that solve shows a progress line if it lasts over two seconds.
        **options: Those of `solve`.

    Returns:
        A `Checked`, with `feasible`, `objectives`, `violations`, `ranges`, `summary`, `tables`,
        `json`, `figure()` and `save(folder)`. It displays itself in Jupyter.

    Raises:
        InputError: The problem or the solution cannot be read. An infeasible solution is no error.
    """
    entry = kind_named(kind)
    problem, for_solver = prepare(entry, source, options)
    given = read_solution(entry, problem, solution, options.get("encoding"), options.get("decimal"))

    record, objectives, audit, ranges = assess(entry, problem, given)
    came_from_solve = bool(given.whole_result.get("kind"))
    if came_from_solve and not audit.violations and not audit.misstated:
        audit.misstated += _check_other_claims(entry, problem, given.whole_result)

    # A folder that `solve` wrote holds its solution twice, and the user may have edited only one.
    if isinstance(solution, str | os.PathLike):
        json_copy = Path(solution, "result.json")
        if json_copy.exists() and _has_other_verdict(kind, problem, json_copy, objectives, audit):
            given.notes.warn(
                f"{json_copy} differs from the tables beside it, which are what was checked"
            )

    verdict: Verdict = {
        "format": FORMAT,
        "kind": kind,
        "feasible": not audit.violations,
        "objectives": objectives,
        "violations": [violation._asdict() for violation in audit.violations],
        "amounts": [breach.amount and tidy(breach.amount, 1000) for breach in audit.breaches],
        "misstated": audit.misstated,
        "solution": record,
        "input": problem.input_notes(),
        "solution_input": given.notes.record(),
    }
    if ranges is not None:
        verdict["ranges"] = {name: [tidy(low), tidy(high)] for name, (low, high) in ranges.items()}
    best = None
    if compare:
        best = solve(kind, problem, progress=progress, **for_solver)
        rival, rival_objectives = entry.user_solutions(problem).rival(record, best.json)
        verdict |= {"best": best.json, "rival": rival, "rival_objectives": rival_objectives}
    return Checked(kind, problem, verdict, best, frozenset(audit.culprits))


def _check_other_claims(kind: Kind, problem: Any, result: Mapping[str, Any]) -> list[str]:
    """The faults in what a result states besides its solution: bounds, a chart, a payoff table."""
    try:
        kind.solver_for(problem).check(problem, result)
    except CheckError as error:
        return [str(error)]
    except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError):
        # Only the solution's shape was validated, so an edit elsewhere can cause any of these.
        return ["the rest of the result is incomplete, so only its solution was checked"]
    return []


def _has_other_verdict(
    kind: str, problem: Any, path: Path, objectives: dict[str, float], audit: Audit
) -> bool:
    """Whether the file can be read, and has other objectives or violations than these."""
    try:
        other = check(kind, problem, path)
    except InputError:
        return False
    return other.objectives != objectives or other.violations != audit.violations
