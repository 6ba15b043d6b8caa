"""A printed table next to ours, for a report's findings. The cells that differ are marked."""

from collections.abc import Mapping, Sequence

import pandas as pd

from layoutlab.review.report_links import claim_link
from layoutlab.review.verdict_tables import markdown_table
from layoutlab.review.verdicts import FAILING, UNCHECKED, Printed, rounded, with_commas

DIFFERS = "≠"
FITTED = "(fitted)"
NO_DATA = "?"
KEYS = {
    DIFFERS: "We get another value.",
    FITTED: "We chose an input or a reading so as to get this value, so the match is no evidence.",
    NO_DATA: "We lack the data.",
}


def side_by_side(
    claims: pd.DataFrame,
    corner: str,
    rows: Mapping[str, str],
    columns: Mapping[str, str] | None = None,
) -> str:
    """A Markdown table with the printed values on the left, and ours on the right.

    Args:
        claims: A row for each claim of the paper, with its verdict and our unrounded `value`.
        corner: The heading above the labels of the rows.
        rows: For each label, the id of a claim. With `columns`, the id has a * for the column.
        columns: For each column's heading, what takes the place of the *.
    """
    by_id = claims.set_index("claim", drop=False)
    headings = {"": ""} if columns is None else columns
    body = []
    for label, pattern in rows.items():
        ids = [pattern.replace("*", part) for part in headings.values()]
        entries = [by_id.loc[claim] if claim in by_id.index else None for claim in ids]
        body.append([label, *map(_printed_cell, entries), *map(_our_cell, entries)])

    header = [corner, *_headings("Printed", list(headings)), *_headings("Ours", list(headings))]
    table = markdown_table(header, body)
    key = " ".join(f"{sign} {meaning}" for sign, meaning in KEYS.items() if sign in table)
    return f"{table}\n\n*{key or 'Every value agrees.'}*"


def _headings(side: str, columns: Sequence[str]) -> list[str]:
    return [f"{side}:<br>{column}" if column else side for column in columns]


def _printed_cell(entry: pd.Series | None) -> str:
    if entry is None:
        return ""
    text = entry["printed"]
    if Printed(text).last_digit is not None:
        text = with_commas(text).replace("-", "−")
    return claim_link(text, entry["claim"])


def _our_cell(entry: pd.Series | None) -> str:
    if entry is None:
        return ""
    if entry["verdict"] in UNCHECKED:
        return claim_link(NO_DATA, entry["claim"])
    link = claim_link(_with_the_printed_digits(entry), entry["claim"])
    if entry["verdict"] in FAILING:
        return f"<mark>**{link}&nbsp;{DIFFERS}**</mark>"
    if entry["verdict"] == "calibrated":
        return f"{link} {FITTED}"
    return link


def _with_the_printed_digits(entry: pd.Series) -> str:
    """Our value, rounded like the printed one. We round it only once, from its unrounded form."""
    last_digit = Printed(entry["printed"]).last_digit
    if last_digit is None or isinstance(entry["value"], str):
        return entry["computed"]
    return rounded(entry["value"], max(0, -last_digit))
