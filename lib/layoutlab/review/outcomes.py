"""Each paper's two answers and outcome in one run, for the report's index and for the overview."""

from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from layoutlab.review.conclusions import ANSWER_COLUMNS, findings, in_sentences
from layoutlab.review.ledger import Ledger, is_altered, restore
from layoutlab.review.papers import PAPERS
from layoutlab.review.stored import (
    Row,
)
from layoutlab.review.supplied_text import SuppliedText
from layoutlab.review.verdicts import current_results, load_claims

NO_GRADE = "This run changes a parameter or our reading of the paper, so we do not sum it up."


def outcomes(kinds: Iterable[str] = PAPERS, results: Path | None = None) -> pd.DataFrame:
    """Sum up each paper in one row, in words that are true of a run.

    Args:
        kinds: The papers, such as ["rank", "cells"]. Default: all that the run has.
        results: The folder `results` of a run. Default: as for `load_claims`.

    Returns:
        The table of `findings`. If the run changes a parameter of a paper, its answers and its
        `grade` are empty, and its `outcome` says why.
        If the run was given data, the `outcome` says what they show.
    """
    results = results or current_results()
    claims = load_claims(kinds, results)
    rows = []
    for finding in findings(claims).to_dict("records"):
        kind = finding["paper"]
        own_claims = claims[claims["paper"] == kind]
        rows.append(finding | _corrections(finding, restore(results / kind), own_claims))
    return pd.DataFrame(rows)


def _corrections(finding: Row, ledger: Ledger, claims: pd.DataFrame) -> Row:
    """What must change in a finding, whose words are written for the default run."""
    if is_altered(ledger):
        empty = dict.fromkeys(["grade", *ANSWER_COLUMNS], "")
        return empty | {"outcome": NO_GRADE, "sentence": NO_GRADE}
    if not ledger.supplied:
        return {}
    tally = SuppliedText(ledger.paper.kind, ledger.supplied, claims).tally()
    outcome = f"{ledger.paper.review['supplied']['outcome']} {tally}".strip()
    return {"outcome": outcome, "sentence": in_sentences(finding | {"outcome": outcome})}
