"""Says how a run differs from the default run, for which the reports are written."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from layoutlab.core.phrases import counted
from layoutlab.review.verdict_tables import markdown_table
from layoutlab.review.verdicts import NOT_JUDGED, UNCHECKED, with_commas

MOST_ROWS = 15


def differences_from_default(
    changed: Mapping[str, Any], claims: pd.DataFrame, default_claims: pd.DataFrame
) -> str:
    """The changed parameters, and the claims whose verdicts they change, as Markdown."""
    if not changed:
        return "This run changes no parameter, so the text below is filled in with its own numbers."
    settings = ", ".join(f"`{name} = {value!r}`" for name, value in changed.items())
    paragraphs = [
        f"**This run sets {settings}.** The findings and their pictures are written for the "
        "default run, and they show that run. The tables of tests and of claims in the appendix "
        "show this run."
    ]
    not_judged = int((claims["verdict"] == NOT_JUDGED).sum())
    if not_judged:
        paragraphs.append(
            f"This run gives no verdict on {counted(not_judged, 'claim')}, because the paper "
            "prints its results for other settings."
        )

    both = claims.merge(default_claims, on="claim", suffixes=("", " by default"))
    is_judged = ~both["verdict"].isin(UNCHECKED)
    different = both[is_judged & (both["verdict"] != both["verdict by default"])]
    if different.empty:
        paragraphs.append("Every claim that it judges has the verdict of the default run.")
    else:
        paragraphs.append(f"It changes the verdict on {counted(len(different), 'claim')}.")
        paragraphs.append(_table(different))
    return "\n\n".join(paragraphs)


def _table(different: pd.DataFrame) -> str:
    rows = []
    for row in different.head(MOST_ROWS).to_dict("records"):
        values = [with_commas(row["printed"]), with_commas(row["computed"])]
        claim = f"{row['where']}: {row['quantity']}"
        rows.append([claim, *values, row["verdict"], row["verdict by default"]])
    table = markdown_table(["Claim", "Printed", "Computed", "This run", "The default run"], rows)
    if len(different) > MOST_ROWS:
        table += f"\n\nThese are the first {MOST_ROWS}. The appendix has every claim."
    return table
