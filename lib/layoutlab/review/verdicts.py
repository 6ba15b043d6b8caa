"""The rule that turns a printed and a computed value into a verdict, and tables of verdicts.

A **claim** is one result that a paper prints, such as a table entry or a number in the text. Each
claim is a row of `data/<kind>/claims.csv`. Its id is a path, such as "table6/A1/cost".

A **verdict** says how the value that we compute compares with the printed one. `VERDICTS` lists
the seven verdicts. Nobody types a verdict: it always follows from the two values.

The two values agree if they differ by no more than the **tolerance**. That is half of the last
printed digit, plus a **slack** for what the rounding of the paper's inputs can do.

A claim's **role** says whether it is evidence for the paper's method. `ROLES` lists the roles.
"""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from layoutlab.core.files import output_folder, recorded
from layoutlab.core.paper import Paper
from layoutlab.review.papers import PAPERS

VERDICTS = {
    "reproduced": "we get the printed value from the printed inputs, within their rounding",
    "repaired": "we get the printed value after we correct a misprint or fill a gap",
    "calibrated": "we chose an unknown input so as to get this value, so the match is no evidence",
    "improved": "the value is printed as the best one, and we have a better solution",
    "contradicted": "we get another value, in every plausible way of reading the paper",
    "unresolved": "we do not get the value, but our reading, our copy or our test may be why",
    "unverifiable": "checking the value needs data that we do not have",
}
NOT_JUDGED = "not judged"  # the run left the claim out, or changed a parameter that affects it

# The columns of a ledger. `Ledger.rows` explains them.
COLUMNS = (
    *("paper", "claim", "where", "quantity", "printed", "computed", "tolerance", "verdict"),
    *("repairs", "note", "evidence", "role", "cause", "code", "solution"),
)

HOLDING = ("reproduced", "repaired", "calibrated")  # we get the printed value
CONFIRMING = ("reproduced", "repaired")  # we get it, and without fitting an input to it
FAILING = ("contradicted", "improved", "unresolved")  # we get another value; the gravest first
UNCHECKED = ("unverifiable", NOT_JUDGED)  # we have no value to compare

# The causes that no paper lists, because only another run than the default one has them.
BY_SUPPLIED_DATA = "supplied data"
BY_READING = "this run's reading"
UNEXPLAINED = "not explained"

ROLES = {
    "conclusion": "what the authors say that they have shown",
    "result": "a number that takes the paper's method to compute",
    "arithmetic": "a copy, sum or comparison of printed numbers, which we only proofread",
}

# A value such as 0.8125 lies exactly between two roundings, so its last bit decides, and machines
# differ in that bit. Values are nudged off the halfway point before they are rounded.
RELATIVE_NUDGE = 1e-11
ABSOLUTE_NUDGE = 1e-13

FLOATING_POINT_MARGIN = 1e-9  # relative; it lets a miss of exactly the tolerance agree


class CheckedValue(float):
    """A number that an independent checker recomputed from a stored solution.

    Attributes:
        source: The names of the solution and of the measure, as in "best:cost".
    """

    source: str

    @classmethod
    def of(cls, value: float, source: str) -> "CheckedValue":
        """A number, marked with the solution and the measure that it comes from."""
        checked = cls(value)
        checked.source = source
        return checked


def source_of(value: object) -> str:
    """The source of a `CheckedValue`, or "" for any other value."""
    return getattr(value, "source", "")


@dataclass(frozen=True)
class Printed:
    """A printed value: either words, or a number that is known to its last digit.

    Attributes:
        text: The value exactly as it is printed.
        decimals: The number of decimals, if the paper's table drops trailing zeros.
        sense: "min" or "max", if the value is printed as the best or the optimal one.
    """

    text: str
    decimals: str = ""
    sense: str = ""

    @classmethod
    def of(cls, claim: Any) -> "Printed":
        """The printed value in a row of the paper's table of claims."""
        return cls(claim["printed"], claim["decimals"], claim["sense"])

    @cached_property
    def last_digit(self) -> int | None:
        """The power of ten of the last digit, such as -2 for 0.87. It is None for words."""
        if self.decimals:
            return -int(self.decimals)
        try:
            number = Decimal(self.text)
        except InvalidOperation:
            return None
        return int(number.as_tuple().exponent)

    def tolerance(self, slack: float = 0) -> float:
        """Half of the last printed digit, plus the slack. Words have no tolerance."""
        if self.last_digit is None:
            return 0
        return 0.5 * 10.0**self.last_digit + slack

    def agrees(self, computed: float | str, slack: float = 0) -> bool:
        """Whether a computed number is within the tolerance, or computed words are the same."""
        if self.last_digit is None or isinstance(computed, str):
            return computed == self.text
        miss = abs(computed - float(self.text))
        return miss <= self.tolerance(slack) * (1 + FLOATING_POINT_MARGIN)

    def is_beaten_by(self, computed: float | str) -> bool:
        """Whether this is printed as the best value, and a checked solution has a better one."""
        if not self.sense or not isinstance(computed, CheckedValue):
            return False
        if self.sense == "min":
            return computed < float(self.text)
        return computed > float(self.text)

    def format_computed(self, computed: float | str | None) -> str:
        """A computed value as text, with one digit more than the printed value has."""
        if computed is None:
            return ""
        if isinstance(computed, str):
            return computed
        if self.last_digit is None:
            return f"{computed:.8g}"
        if self.last_digit > 0:  # it is printed with an exponent, as in 3e5
            return f"{computed:.3g}"
        decimals = 1 - self.last_digit
        nudged = computed * (1 + RELATIVE_NUDGE) + ABSOLUTE_NUDGE
        return f"{nudged:.{decimals}f}".rstrip("0").rstrip(".")


def verdict(
    printed: Printed, computed: float | str, slack: float, repaired: bool, fitted: bool
) -> str:
    """The verdict under one reading of the paper.

    The ledger afterwards turns a failure into "unresolved" if another reading avoids it.

    Args:
        printed: The paper's value.
        computed: Our value.
        slack: The further tolerance for the rounding of the paper's inputs.
        repaired: Whether our value needs a repair.
        fitted: Whether we chose that repair so as to get this very value.
    """
    if printed.agrees(computed, slack):
        if fitted:
            return "calibrated"
        if repaired:
            return "repaired"
        return "reproduced"
    if printed.is_beaten_by(computed):
        return "improved"
    return "contradicted"


def gravest(verdicts: Iterable[str]) -> str:
    """Of some failing verdicts, the one that weighs most against the paper."""
    return min(verdicts, key=FAILING.index)


def with_commas(value: str) -> str:
    """A number as prose shows it: 409324 becomes 409,324. Words and short numbers stay."""
    whole, point, decimals = value.partition(".")
    if whole.isdecimal() and len(whole) > 3:
        return f"{int(whole):,}{point}{decimals}"
    return value


def rounded(number: float, decimals: int) -> str:
    """A number as prose shows it, with commas between thousands and a true minus sign."""
    nudged = round(number * (1 + RELATIVE_NUDGE), decimals) + 0.0  # adding 0 turns −0 into 0
    return f"{nudged:,.{decimals}f}".replace("-", "−")


def read_claims(path: Path) -> pd.DataFrame:
    """Read a table of verdicts. Every cell stays text, so that the printed digits are kept."""
    return pd.read_csv(path, dtype=str, keep_default_na=False)


def load_claims(kinds: Iterable[str] = PAPERS, results: Path | None = None) -> pd.DataFrame:
    """Load the verdicts on the printed results of some papers.

    Args:
        kinds: The papers, such as ["rank", "cells"]. Default: all that the run has.
        results: The folder `results` of a run. Default: that of the `layoutlab reproduce` in
            progress, or else the recorded run that comes with layoutlab.

    Returns:
        A row for each claim, with the columns of `Ledger.rows`. Every cell is text.
    """
    results = results or current_results()
    if kinds is PAPERS:  # a paper may have been added since the run
        kinds = [kind for kind in PAPERS if (results / kind).is_dir()] or PAPERS
    tables = [read_claims(results / kind / "claims.csv") for kind in kinds]
    return pd.concat([_with_roles(table) for table in tables], ignore_index=True)


def current_results() -> Path:
    """The results of the run in progress, or else of the recorded run."""
    running = output_folder()
    if running:
        return running / "results"
    return recorded()


def _with_roles(claims: pd.DataFrame) -> pd.DataFrame:
    """Add the roles and causes from `data/<kind>` to a table of release 0.1.0, which has none."""
    if "role" in claims:
        return claims
    by_paper = {kind: Paper(kind).claims for kind in claims["paper"].unique()}
    keys = list(zip(claims["paper"], claims["claim"]))
    entries = pd.concat(by_paper).reindex(keys)

    roles = entries["role"].fillna("result").to_numpy()
    causes = entries["cause"].fillna("").to_numpy()
    fails = claims["verdict"].isin(FAILING)
    return claims.assign(role=roles, cause=np.where(fails, causes, ""))


def without_arithmetic(claims: pd.DataFrame) -> pd.DataFrame:
    """The conclusions and the results, which are the claims that count as evidence."""
    return claims[claims["role"] != "arithmetic"]


def scoreboard(claims: pd.DataFrame) -> pd.DataFrame:
    """Count each paper's conclusions and results by verdict.

    Claims that fail for one cause, such as one wrong table, count once, under the gravest of
    their verdicts. So the counts of a paper can add up to less than its number of claims.

    Args:
        claims: A row for each claim, from `load_claims` or `Ledger.rows`.

    Returns:
        A row for each paper, and a row "all" if there are several. There is a column for each
        verdict, and one for "not judged" if any claim is. The column "claims" is the number of
        conclusions and results. The column "arithmetic" is the number of the other claims, which
        we only proofread.
    """
    by_paper = _with_roles(claims).groupby("paper", sort=False)
    rows = {paper: _scoreboard_row(own_claims) for paper, own_claims in by_paper}
    board = pd.DataFrame.from_dict(rows, orient="index").rename_axis("paper")
    if len(board) > 1:
        board.loc["all"] = board.sum()
    if not board[NOT_JUDGED].any():
        board = board.drop(columns=NOT_JUDGED)
    return board


def _scoreboard_row(claims: pd.DataFrame) -> dict[str, int]:
    evidence = without_arithmetic(claims)
    has_cause = evidence["cause"] != ""
    verdict_by_cause = evidence[has_cause].groupby("cause")["verdict"].agg(gravest)
    other_verdicts = evidence.loc[~has_cause, "verdict"]
    tally = Counter([*other_verdicts, *verdict_by_cause])

    row = {name: tally[name] for name in VERDICTS}
    row[NOT_JUDGED] = int((claims["verdict"] == NOT_JUDGED).sum())
    row["claims"] = len(evidence)
    row["arithmetic"] = len(claims) - len(evidence)
    return row
