"""The rule that turns a printed and a computed value into a verdict, and tallies of verdicts."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from pathlib import Path
from typing import Any

import pandas as pd

from layoutlab.api.kinds import KINDS
from layoutlab.core.files import output_folder, recorded
from layoutlab.core.paper import Paper

VERDICTS = {
    "reproduced": "we get the printed value from the printed inputs, within their rounding",
    "repaired": "we get the printed value after we correct a misprint or fill a gap",
    "calibrated": "we chose an unknown input so as to get this value, so the match is no evidence",
    "improved": "the value is printed as the best one, and we have a better solution",
    "contradicted": "we get another value, in every plausible way of reading the paper",
    "unresolved": "we do not get the value, but our reading, our copy or our test may be why",
    "unverifiable": "checking the value needs data that we do not have",
}
HOLDING = ("reproduced", "repaired", "calibrated")
FAILING = ("contradicted", "improved", "unresolved")  # the gravest first
NOT_JUDGED = "not judged"
ROLES = {
    "conclusion": "what the authors say that they have shown",
    "result": "a number that takes the paper's method to compute",
    "arithmetic": "a copy, sum or comparison of printed numbers, which we only proofread",
}


class CheckedValue(float):
    """A value that an independent checker recomputed. `source` is solution:measure."""

    source: str


@dataclass(frozen=True)
class Printed:
    """A printed value: a number known to its last digit, or words."""

    text: str
    decimals: str = ""  # for a table that drops trailing zeros
    sense: str = ""  # "min" or "max", if it is printed as best or optimal

    @classmethod
    def of(cls, claim: Any) -> "Printed":
        return cls(claim["printed"], claim["decimals"], claim["sense"])

    @property
    def last_digit(self) -> int | None:
        """The power of ten of the last digit, or None for words."""
        try:
            return (
                -int(self.decimals)
                if self.decimals
                else int(Decimal(self.text).as_tuple().exponent)
            )
        except InvalidOperation:
            return None

    def tolerance(self, slack: float = 0) -> float:
        return 0 if self.last_digit is None else 0.5 * 10.0**self.last_digit + slack

    def agrees(self, computed: float | str, slack: float = 0) -> bool:
        if self.last_digit is None or isinstance(computed, str):
            return computed == self.text
        return abs(computed - float(self.text)) <= self.tolerance(slack) * (1 + 1e-9)

    def is_beaten_by(self, computed: float | str) -> bool:
        if not self.sense or not isinstance(computed, CheckedValue):
            return False
        return computed < float(self.text) if self.sense == "min" else computed > float(self.text)

    def like(self, computed: float | str | None) -> str:
        """A computed value, to one digit more than the printed one."""
        if computed is None or isinstance(computed, str):
            return computed or ""
        if self.last_digit is None or self.last_digit > 0:
            return f"{computed:.3g}" if self.last_digit else f"{computed:.8g}"
        # The nudge keeps a value such as 0.8125 from rounding differently on other machines.
        return f"{computed * (1 + 1e-11) + 1e-13:.{1 - self.last_digit}f}".rstrip("0").rstrip(".")


def verdict(
    printed: Printed, computed: float | str, slack: float, repaired: bool, fitted: bool
) -> str:
    """Under one reading. The ledger softens a failure that another reading does not share."""
    if printed.agrees(computed, slack):
        return "calibrated" if fitted else "repaired" if repaired else "reproduced"
    return "improved" if printed.is_beaten_by(computed) else "contradicted"


def with_commas(value: str) -> str:
    """A number as prose shows it: 409324 becomes 409,324. Words and short numbers stay."""
    whole, point, decimals = value.partition(".")
    if whole.isdecimal() and len(whole) > 3:
        return f"{int(whole):,}{point}{decimals}"
    return value


def read_claims(path: Path) -> pd.DataFrame:
    return pd.read_csv(path, dtype=str, keep_default_na=False)


def load_claims(kinds: Iterable[str] = KINDS, results: Path | None = None) -> pd.DataFrame:
    """The verdicts of the run in progress, or else of the recorded one."""
    running = output_folder()
    results = results or (running / "results" if running else recorded())
    tables = [read_claims(results / kind / "claims.csv") for kind in kinds]
    return pd.concat(map(_with_roles, tables), ignore_index=True)


def _with_roles(claims: pd.DataFrame) -> pd.DataFrame:
    """Release 0.1.0 stored no roles or causes. Its claims get today's."""
    if "role" in claims:
        return claims
    today = {kind: Paper(kind).claims for kind in claims["paper"].unique()}
    entries = pd.concat(today).reindex(list(zip(claims["paper"], claims["claim"])))
    causes = entries["cause"].fillna("").to_numpy() * claims["verdict"].isin(FAILING).to_numpy()
    return claims.assign(role=entries["role"].fillna("result").to_numpy(), cause=causes)


def counted(claims: pd.DataFrame) -> pd.DataFrame:
    """The claims that are evidence."""
    return claims[claims["role"] != "arithmetic"]


def gravest(verdicts: Iterable[str]) -> str:
    return min(verdicts, key=FAILING.index)


def scoreboard(claims: pd.DataFrame) -> pd.DataFrame:
    """Conclusions and results by verdict. Those that fail for one cause count once, as its gravest.

    `claims` is their number before that, and `arithmetic` the number of rows left out.
    """
    claims = _with_roles(claims)
    rows = {}
    for paper, own in claims.groupby("paper", sort=False):
        evidence = counted(own)
        caused = evidence["cause"] != ""
        by_cause = evidence[caused].groupby("cause")["verdict"].agg(gravest)
        tally = Counter([*evidence["verdict"][~caused], *by_cause])
        rows[paper] = {verdict: tally[verdict] for verdict in VERDICTS} | {
            NOT_JUDGED: int((own["verdict"] == NOT_JUDGED).sum()),
            "claims": len(evidence),
            "arithmetic": len(own) - len(evidence),
        }
    board = pd.DataFrame.from_dict(rows, orient="index").rename_axis("paper")
    if len(board) > 1:
        board.loc["all"] = board.sum()
    return board if board[NOT_JUDGED].any() else board.drop(columns=NOT_JUDGED)
