"""Rechecks a stored run without a solver: its solutions, its verdicts and the studies."""

import math
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

from layoutlab.api.kinds import KINDS
from layoutlab.core.errors import CheckError, InputError, require
from layoutlab.core.files import FORMAT, Record, read_json, recorded
from layoutlab.core.paper import MissingData, Paper
from layoutlab.review import stored_verdicts, studies
from layoutlab.review.verdicts import Printed, read_claims
from layoutlab.review.worksheet import WORKSHEET, recheck

Finding = tuple[str, str]  # "ok", "FAILED" or "not checked", and about what


def default_folders() -> list[Path]:
    return [recorded(), *([Path("build")] if Path("build/results").is_dir() else [])]


def verify(folder: Path, kinds: Iterable[str] = KINDS) -> list[Finding]:
    """`folder` is the output of `layoutlab reproduce`, or the results in it."""
    results = folder / "results" if (folder / "results").is_dir() else folder
    kinds = [kind for kind in kinds if (results / kind).is_dir()]
    if not kinds:
        raise InputError(f"{folder}: holds no results of `layoutlab reproduce`")
    findings = [finding for kind in kinds for finding in _verify_kind(kind, results / kind)]
    for file in sorted(f for kind in kinds for f in results.glob(f"studies/{kind}-*.json")):
        findings.append(_finding(f"studies/{file.stem}", partial(_recheck_study, file)))
    return findings


def _finding(name: str, check: Callable[[], str]) -> Finding:
    try:
        return "ok", f"{name}: {check()}"
    except MissingData as lacking:
        return "not checked", f"{name}: needs {lacking}"
    except (CheckError, InputError, OSError) as error:
        return "FAILED", f"{name}: {error}"
    except (LookupError, TypeError, ValueError, AttributeError) as error:
        return "FAILED", f"{name}: malformed ({type(error).__name__}: {error})"


def _recheck_study(file: Path) -> str:
    (kind, name), stored = file.stem.split("-"), read_json(file)
    changed = ", ".join(studies.changed_inputs(kind, name, stored))
    require(not changed, f"{changed} changed since it was recorded; run `make studies`")
    lacking = []
    for key, solution in stored["solutions"].items():
        try:
            _recheck_values(kind, solution, stored["result"])
        except MissingData as absent:
            lacking.append(absent)
        except CheckError as error:
            raise CheckError(f"{key}: {error}") from None
    checked = len(stored["solutions"]) - len(lacking)
    if lacking and not checked:
        raise lacking[0]
    return f"{checked} solutions" + f", and {len(lacking)} need third-party files" * bool(lacking)


def _recheck_values(kind: str, solution: Record, result: Record) -> None:
    """A solution of the study of readings names the claims whose values it gives."""
    measures = recheck(kind, solution)
    for claim, (reading, measure) in solution.get("gives", {}).items():
        stated = (result[""] | result[reading])[claim]
        require(math.isclose(stated, measures[measure]), f"{claim} is not the solution's value")


def _verify_kind(kind: str, folder: Path) -> list[Finding]:
    claims, findings = read_claims(folder / "claims.csv"), []
    sources = claims["evidence"].str.partition(":")
    stored = {file.stem for file in folder.glob("*.json") if file.name != WORKSHEET}
    for name in sorted(stored | set(sources[0]) - {""}):
        citing = (
            claims[sources[0] == name]
            .assign(measure=sources[2][sources[0] == name])
            .to_dict("records")
        )
        check = partial(_recheck, kind, folder / f"{name}.json", citing)
        findings.append(_finding(f"{kind}/{name}", check))
    for claim in claims[claims["evidence"] == ""].to_dict("records"):
        if claim["verdict"] == "improved":
            findings.append(
                ("FAILED", f"{kind}/{claim['claim']}: called improved without a solution")
            )
        elif Paper(kind).claims["sense"].get(claim["claim"]):
            findings.append(
                (
                    "not checked",
                    f"{kind}/{claim['claim']}: cites no stored solution ({claim['verdict']})",
                )
            )
    return findings + _verify_verdicts(kind, folder)


def _verify_verdicts(kind: str, folder: Path) -> list[Finding]:
    def derive() -> str:
        if reason := stored_verdicts.why_not_derivable(folder):
            raise MissingData(f"a new run to derive them again, because {reason}")
        return stored_verdicts.derive_again(folder)

    return [
        _finding(f"{kind}/claims.csv", partial(stored_verdicts.check_rows, folder)),
        _finding(f"{kind}/verdicts", derive),
    ]


def _recheck(kind: str, path: Path, citing: list[dict]) -> str:
    stored, printed_as = read_json(path), Paper(kind).claims
    require(stored["format"] == FORMAT, f"unknown format {stored['format']!r}")
    measures = recheck(kind, stored)
    for row in citing:
        printed = Printed.of(printed_as.loc[row["claim"]])
        value = printed.like(measures[row["measure"]])
        require(
            value == row["computed"],
            f"{row['claim']} says {row['computed']}, but the solution gives {value}",
        )
    values = ", ".join(f"{measure} {value:.8g}" for measure, value in list(measures.items())[:3])
    return values + (f" (for {', '.join(row['claim'] for row in citing)})" if citing else "")
