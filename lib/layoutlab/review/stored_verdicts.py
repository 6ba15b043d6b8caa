"""Derives a stored run's verdicts again, so that a relabelled row cannot pass `verify`."""

import math
from pathlib import Path

import pandas as pd

from layoutlab.core.errors import require
from layoutlab.core.files import Record, read_json
from layoutlab.review import studies
from layoutlab.review.ledger import Ledger, is_altered, prose_of, restore
from layoutlab.review.verdicts import FAILING, NOT_JUDGED, Printed, read_claims
from layoutlab.review.worksheet import WORKSHEET

DERIVED_COLUMNS = ["printed", "computed", "tolerance", "verdict", "repairs", "role", "cause"]
ANSWER_COLUMNS = ["recomputes", "other readings", "other data"]


def check_rows(folder: Path) -> str:
    """Each verdict must fit the values in its own row. This works for a run of any release."""
    rows = read_claims(folder / "claims.csv").to_dict("records")
    for row in rows:
        values = f"printed {row['printed']!r}, computed {row['computed']!r}"
        complaint = f"{row['claim']} cannot be {row['verdict']!r} with {values}"
        require(row["verdict"] in _possible_verdicts(row), complaint)
    return f"{len(rows)} verdicts fit the values in their rows"


def _possible_verdicts(row: Record) -> set[str]:
    unjudged = {NOT_JUDGED}
    if row["note"].startswith("Needs "):
        return {"unverifiable"}
    if not row["computed"]:
        return unjudged
    holding = {"repaired", "calibrated"} if row["repairs"] else {"reproduced"}
    agrees = _agrees(row)
    if agrees is None:
        return unjudged | holding | set(FAILING)
    return unjudged | (holding if agrees else set(FAILING))


def _agrees(row: Record) -> bool | None:
    """None if the row's rounded numbers are too near the tolerance to tell."""
    digit = Printed(row["computed"]).last_digit
    if not row["tolerance"] or digit is None:
        return row["computed"] == row["printed"]
    miss = abs(float(row["computed"]) - float(row["printed"]))
    tolerance = float(row["tolerance"])
    doubt = 0.15 * tolerance  # the computed value has one more digit, and the tolerance has two
    if abs(miss - tolerance) <= doubt:
        return None
    return miss < tolerance


def why_not_derivable(folder: Path) -> str:
    """Nothing, if today's tables and studies are those that the run was judged with."""
    kind = folder.name
    if not (folder / WORKSHEET).exists():
        return f"the run has no {WORKSHEET}, which earlier releases did not write"
    if read_json(folder / WORKSHEET)["inputs"] != studies.table_hashes(kind):
        return f"the tables in data/{kind} have changed since the run"
    study = studies.stored_at(kind, "readings")
    if not study.exists() or studies.changed_inputs(kind, "readings", read_json(study)):
        return f"the study {kind}-readings is missing or stale"
    return ""


def derive_again(folder: Path) -> str:
    """Judge the run's unrounded values by the ledger's own rule, and compare."""
    ledger = restore(folder)
    was_replicated = bool(read_json(folder / WORKSHEET)["facts"])  # else it holds a user's values
    if was_replicated and not is_altered(ledger):
        _compare_with_study(ledger)
    derived = prose_of(ledger)
    _compare(read_claims(folder / "claims.csv"), derived.claims, "claim", DERIVED_COLUMNS)
    stored_answers = read_claims(folder / "conclusions.csv")
    _compare(stored_answers, derived.conclusions, "conclusion", ANSWER_COLUMNS)
    return f"{len(derived.claims)} verdicts and {len(stored_answers)} conclusions derived again"


def _compare_with_study(ledger: Ledger) -> None:
    """The study of readings computed the default run's values too, and is stored apart from it."""
    in_study = ledger.readings.values.loc[""]
    for claim, computed in ledger.values.items():
        expected = in_study.get(claim)
        if computed.lacking or not isinstance(expected, str | float):
            continue  # one of the two lacked a third-party file
        if isinstance(expected, str):
            same = computed.value == expected
        else:
            same = math.isclose(computed.value, expected, rel_tol=1e-6, abs_tol=1e-9)
        require(same, f"{claim} is {computed.value}, but the study of readings has {expected}")


def _compare(stored: pd.DataFrame, derived: pd.DataFrame, key: str, columns: list[str]) -> None:
    require(list(stored[key]) == list(derived[key]), f"a {key} is missing, added or out of place")
    for found, expected in zip(stored.to_dict("records"), derived.to_dict("records")):
        for column in columns:
            difference = f"{column} is {found[column]!r}, but we derive {expected[column]!r}"
            require(found[column] == expected[column], f"{found[key]}: its {difference}")
