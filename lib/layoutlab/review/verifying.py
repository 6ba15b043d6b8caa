"""Rechecks stored solutions, and the ledger rows that cite them, with the checkers alone."""

from pathlib import Path

from ..errors import CheckError, InputError, require
from ..files import FORMAT, read_json, recorded
from ..kinds import KINDS
from ..paper import MissingData, Paper
from .verdicts import Printed, read_claims

Finding = tuple[str, str]  # "ok", "FAILED" or "not checked", and about what


def default_folders() -> list[Path]:
    return [recorded(), *([Path("build")] if Path("build/results").is_dir() else [])]


def verify(folder: Path) -> list[Finding]:
    """`folder` is the output of `layoutlab reproduce`, or the results in it."""
    results = folder / "results" if (folder / "results").is_dir() else folder
    kinds = [kind for kind in KINDS if (results / kind).is_dir()]
    if not kinds:
        raise InputError(f"{folder}: holds no results of `layoutlab reproduce`")
    return [finding for kind in kinds for finding in _verify_kind(kind, results / kind)]


def _verify_kind(kind: str, folder: Path) -> list[Finding]:
    claims, findings = read_claims(folder / "claims.csv"), []
    sources = claims["evidence"].str.partition(":")
    for name in sorted({file.stem for file in folder.glob("*.json")} | set(sources[0]) - {""}):
        citing = (
            claims[sources[0] == name]
            .assign(measure=sources[2][sources[0] == name])
            .to_dict("records")
        )
        try:
            findings.append(
                ("ok", f"{kind}/{name}: {_recheck(kind, folder / f'{name}.json', citing)}")
            )
        except MissingData as lacking:
            findings.append(("not checked", f"{kind}/{name}: needs {lacking}"))
        except (CheckError, InputError, OSError) as error:
            findings.append(("FAILED", f"{kind}/{name}: {error}"))
        except (LookupError, TypeError, ValueError, AttributeError) as error:
            findings.append(
                ("FAILED", f"{kind}/{name}: malformed ({type(error).__name__}: {error})")
            )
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
    return findings


def _recheck(kind: str, path: Path, citing: list[dict]) -> str:
    stored, package, printed_as = read_json(path), KINDS[kind].package, Paper(kind).claims
    require(stored["format"] == FORMAT, f"unknown format {stored['format']!r}")
    measures = package.check(package.example(**stored["example"]), stored["solution"])
    for row in citing:
        printed = Printed(*printed_as.loc[row["claim"], ["printed", "decimals", "sense"]])
        value = printed.like(measures[row["measure"]])
        require(
            value == row["computed"],
            f"{row['claim']} says {row['computed']}, but the solution gives {value}",
        )
    values = ", ".join(f"{measure} {value:.8g}" for measure, value in list(measures.items())[:3])
    return values + (f" (for {', '.join(row['claim'] for row in citing)})" if citing else "")
