"""Rechecks the verdicts of a stored run, so that a relabelled row cannot pass `layoutlab verify`.

There are two checks. `check_rows` needs only the rounded values in the run's `claims.csv`.
`derive_again` is stricter, but needs the run's unrounded values and the same tables as the run had.
Each takes the run's folder `results/<kind>`. It returns a line on what it checked, or raises a
CheckError.
"""

import math
from pathlib import Path

import pandas as pd

from layoutlab.core.errors import require
from layoutlab.core.files import read_json
from layoutlab.review import studies
from layoutlab.review.ledger import Ledger, is_altered, prose_of, restore
from layoutlab.review.readings import OUR_READING
from layoutlab.review.stored import (
    Row,
)
from layoutlab.review.verdicts import (
    BY_READING,
    FAILING,
    NOT_JUDGED,
    UNEXPLAINED,
    Printed,
    read_claims,
)
from layoutlab.review.worksheet import WORKSHEET

# The columns of claims.csv and of conclusions.csv that must come out the same again.
DERIVED_COLUMNS = ["printed", "computed", "tolerance", "verdict", "repairs", "role", "cause"]
ANSWER_COLUMNS = ["recomputes", "other readings", "other data"]

# By what share of the tolerance the rounding in a row can shift a comparison. Up to 0.1 comes from
# the computed value, which has one digit more than the printed one. Up to 0.05 comes from the
# tolerance itself, which has two significant digits.
ROUNDING_SHARE = 0.15


def check_rows(folder: Path) -> str:
    """Check that each verdict fits the values in its own row. This works for any release's run."""
    rows = read_claims(folder / "claims.csv").to_dict("records")
    for row in rows:
        values = f"printed {row['printed']!r}, computed {row['computed']!r}"
        complaint = f"{row['claim']} cannot be {row['verdict']!r} with {values}"
        require(row["verdict"] in _possible_verdicts(row), complaint)
    return f"{len(rows)} verdicts fit the values in their rows"


def _possible_verdicts(row: Row) -> set[str]:
    """The verdicts that the other columns of a row allow."""
    if row["note"].startswith("Needs "):
        return {"unverifiable"}
    if not row["computed"]:
        return {NOT_JUDGED}
    holding = {"repaired", "calibrated"} if row["repairs"] else {"reproduced"}
    agrees = _agrees(row)
    if agrees is None:
        return {NOT_JUDGED, *holding, *FAILING}
    if agrees:
        return {NOT_JUDGED, *holding}
    return {NOT_JUDGED, *FAILING}


def _agrees(row: Row) -> bool | None:
    """Whether a row's two values agree, or None if the miss is too near the tolerance to tell."""
    is_number = Printed(row["computed"]).last_digit is not None
    if not row["tolerance"] or not is_number:
        return row["computed"] == row["printed"]
    miss = abs(float(row["computed"]) - float(row["printed"]))
    tolerance = float(row["tolerance"])
    if abs(miss - tolerance) <= ROUNDING_SHARE * tolerance:
        return None
    return miss < tolerance


def needed_to_derive(folder: Path) -> str:
    """What `derive_again` lacks for a run, or "" if nothing."""
    kind = folder.name
    if not (folder / WORKSHEET).exists():
        return f"a new run, because earlier releases wrote no {WORKSHEET}"
    worksheet = read_json(folder / WORKSHEET)
    if worksheet["inputs"] != studies.table_hashes(kind):
        return f"a new run, because the tables in data/{kind} have changed since this one"
    if "code" not in worksheet:
        return "a new run, because this one is from an earlier release, which had other studies"
    study_file = studies.stored_at(kind, "readings")
    if not study_file.exists() or studies.changed_inputs(kind, "readings", read_json(study_file)):
        return f"`layoutlab study {kind}-readings`, because that study is missing or stale"
    return ""


def derive_again(folder: Path) -> str:
    """Judge the run's unrounded values by the ledger's rule, and compare the verdicts."""
    ledger = restore(folder)
    # Only `Ledger.replicate` leads to facts. A run without them holds values from a user's code.
    was_replicated = bool(read_json(folder / WORKSHEET)["facts"])
    if was_replicated and not is_altered(ledger):
        _compare_with_study(ledger)

    derived = prose_of(ledger)
    stored_claims = read_claims(folder / "claims.csv")
    if not ledger.reading:  # earlier releases blamed the reading for any unlisted failure
        stored_claims["cause"] = stored_claims["cause"].replace(BY_READING, UNEXPLAINED)
    _compare_tables(stored_claims, derived.claims, "claim", DERIVED_COLUMNS)
    stored_conclusions = read_claims(folder / "conclusions.csv")
    _compare_tables(stored_conclusions, derived.conclusions, "conclusion", ANSWER_COLUMNS)
    return f"{len(derived.claims)} verdicts and {len(stored_conclusions)} conclusions derived again"


def _compare_with_study(ledger: Ledger) -> None:
    """Check a default run's values against the study of readings, which computed them too."""
    in_study = ledger.readings.values.loc[OUR_READING]
    for claim, computed in ledger.values.items():
        expected = in_study.get(claim)
        if computed.lacking or not isinstance(expected, str | float):
            continue  # the run or the study lacked an input
        if ledger.supplied.behind(claim):
            continue  # the study had other data
        if isinstance(expected, str):
            is_same = computed.value == expected
        else:
            is_same = math.isclose(computed.value, expected, rel_tol=1e-6, abs_tol=1e-9)
        require(is_same, f"{claim} is {computed.value}, but the study of readings has {expected}")


def _compare_tables(
    stored: pd.DataFrame, derived: pd.DataFrame, id_column: str, columns: list[str]
) -> None:
    """Check that two tables have the same rows in the same order, and agree in some columns."""
    has_same_rows = list(stored[id_column]) == list(derived[id_column])
    require(has_same_rows, f"a {id_column} is missing, added or out of place")
    for found, expected in zip(stored.to_dict("records"), derived.to_dict("records")):
        for column in columns:
            difference = f"{column} is {found[column]!r}, but we derive {expected[column]!r}"
            require(found[column] == expected[column], f"{found[id_column]}: its {difference}")
