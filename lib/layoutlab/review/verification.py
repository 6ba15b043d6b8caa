"""`layoutlab verify`: rechecks a stored run without any solver.

It passes each stored solution through the checker again, and compares the checker's values with
the claims that cite the solution. It rechecks the verdicts, with `stored_verdicts`. If the folder
holds studies, it rechecks their solutions too.
"""

import math
from collections.abc import Callable, Iterable
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from layoutlab.core.errors import CheckError, InputError, require
from layoutlab.core.files import FORMAT, read_json, recorded
from layoutlab.core.paper import MissingData, Paper
from layoutlab.review import stored_verdicts, studies
from layoutlab.review.papers import PAPERS
from layoutlab.review.readings_study import values_under
from layoutlab.review.stored import (
    StoredSolution,
)
from layoutlab.review.supplied import Supplied, stored_with
from layoutlab.review.verdicts import Printed, read_claims
from layoutlab.review.worksheet import WORKSHEET, recheck

MEASURES_SHOWN = 3  # in the line about a solution


class Finding(NamedTuple):
    """The outcome of one check.

    Attributes:
        status: "ok", "FAILED" or "not checked".
        text: What was checked, and what was found.
    """

    status: str
    text: str


class _Citation(NamedTuple):
    """A claim that takes its value from a stored solution."""

    claim: str
    computed: str  # the value, as claims.csv shows it
    measure: str  # which of the checker's measures that value is


def default_folders() -> list[Path]:
    """The recorded run, and the run in the folder `build` if there is one."""
    folders = [recorded()]
    if Path("build/results").is_dir():
        folders.append(Path("build"))
    return folders


def verify(folder: Path, kinds: Iterable[str] = PAPERS) -> list[Finding]:
    """Recheck a run. `folder` is the output of `layoutlab reproduce`, or the `results` in it."""
    results = folder / "results" if (folder / "results").is_dir() else folder
    present_kinds = [kind for kind in kinds if (results / kind).is_dir()]
    if not present_kinds:
        raise InputError(f"{folder}: holds no results of `layoutlab reproduce`")

    findings = []
    study_files: list[Path] = []
    for kind in present_kinds:
        findings += _verify_paper(kind, results / kind)
        study_files += results.glob(f"studies/{kind}-*.json")
    for file in sorted(study_files):
        findings.append(_run_check(f"studies/{file.stem}", partial(_recheck_study, file)))
    return findings


def _run_check(name: str, check: Callable[[], str]) -> Finding:
    """Turn what a check returns or raises into a finding, so that one failure stops nothing."""
    try:
        return Finding("ok", f"{name}: {check()}")
    except MissingData as lacking:
        return Finding("not checked", f"{name}: needs {lacking}")
    except (CheckError, InputError, OSError) as error:
        return Finding("FAILED", f"{name}: {error}")
    except (LookupError, TypeError, ValueError, AttributeError) as error:
        return Finding("FAILED", f"{name}: malformed ({type(error).__name__}: {error})")


def _verify_paper(kind: str, folder: Path) -> list[Finding]:
    """Recheck the solutions and verdicts in a run's folder `results/<kind>`."""
    claims = read_claims(folder / "claims.csv")
    return [
        *_verify_solutions(kind, folder, claims),
        *_claims_that_lack_a_solution(kind, claims),
        _run_check(f"{kind}/claims.csv", partial(stored_verdicts.check_rows, folder)),
        _run_check(f"{kind}/verdicts", partial(_derive_verdicts_again, folder)),
    ]


def _verify_solutions(kind: str, folder: Path, claims: pd.DataFrame) -> list[Finding]:
    """A finding for each solution that is stored in the folder, or that a claim cites."""
    citations = _citations_by_solution(claims)
    stored = {file.stem for file in folder.glob("*.json") if file.name != WORKSHEET}
    supplied = cache(partial(stored_with, folder))  # read within a check, which reports its errors
    findings = []
    for name in sorted(stored | set(citations)):
        path = folder / f"{name}.json"
        check = partial(_recheck_solution, kind, path, citations.get(name, []), supplied)
        findings.append(_run_check(f"{kind}/{name}", check))
    return findings


def _citations_by_solution(claims: pd.DataFrame) -> dict[str, list[_Citation]]:
    citations: dict[str, list[_Citation]] = {}
    for row in claims.to_dict("records"):
        solution, _, measure = row["evidence"].partition(":")
        if solution:
            citation = _Citation(row["claim"], row["computed"], measure)
            citations.setdefault(solution, []).append(citation)
    return citations


def _recheck_solution(
    kind: str, path: Path, citations: list[_Citation], supplied: Callable[[], Supplied]
) -> str:
    """Check a stored solution, and that it has the value of each claim that cites it."""
    stored = read_json(path)
    printed_claims = Paper(kind).claims
    require(stored["format"] == FORMAT, f"unknown format {stored['format']!r}")
    measures = recheck(kind, stored, supplied())
    for citation in citations:
        printed = Printed.of(printed_claims.loc[citation.claim])
        value = printed.format_computed(measures[citation.measure])
        complaint = f"{citation.claim} says {citation.computed}, but the solution gives {value}"
        require(value == citation.computed, complaint)

    shown = list(measures)[:MEASURES_SHOWN]
    text = ", ".join(f"{measure} {measures[measure]:.8g}" for measure in shown)
    if citations:
        citing_claims = ", ".join(citation.claim for citation in citations)
        text += f" (for {citing_claims})"
    return text


def _claims_that_lack_a_solution(kind: str, claims: pd.DataFrame) -> list[Finding]:
    """A finding for each claim about a best value that cites no solution."""
    senses = Paper(kind).claims["sense"]  # "min" or "max" for a value that is printed as the best
    findings = []
    for row in claims[claims["evidence"] == ""].to_dict("records"):
        name = f"{kind}/{row['claim']}"
        if row["verdict"] == "improved":
            findings.append(Finding("FAILED", f"{name}: called improved without a solution"))
        elif senses.get(row["claim"]):
            text = f"{name}: cites no stored solution ({row['verdict']})"
            findings.append(Finding("not checked", text))
    return findings


def _derive_verdicts_again(folder: Path) -> str:
    needed = stored_verdicts.needed_to_derive(folder)
    if needed:
        raise MissingData(needed)
    return stored_verdicts.derive_again(folder)


def _recheck_study(file: Path) -> str:
    """Check that a study is not stale, and check each of its solutions whose problem we have."""
    stored = read_json(file)
    kind, name = file.stem.split("-", 1)
    changed = ", ".join(studies.changed_inputs(kind, name, stored))
    require(not changed, f"{changed} changed since it was recorded; run `make studies`")

    missing_data = []
    for solution_name, solution in stored["solutions"].items():
        try:
            _recheck_study_solution(kind, solution, stored["result"])
        except MissingData as lacking:
            missing_data.append(lacking)
        except CheckError as error:
            raise CheckError(f"{solution_name}: {error}") from None

    checked = len(stored["solutions"]) - len(missing_data)
    if not missing_data:
        return f"{checked} solutions"
    if checked == 0:
        raise missing_data[0]
    return f"{checked} solutions, and {len(missing_data)} need third-party files"


def _recheck_study_solution(kind: str, solution: StoredSolution, result: Any) -> None:
    """Check a study's solution. In the study of readings, also check the values taken from it."""
    measures = recheck(kind, solution)
    for claim, (reading, measure) in solution.get("gives", {}).items():
        stated = values_under(reading, result)[claim]
        is_right = isinstance(stated, int | float) and math.isclose(stated, measures[measure])
        require(is_right, f"{claim} is not the solution's value")
