"""The rule that turns a printed and a computed value into a verdict, and tallies of verdicts."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from pathlib import Path

import pandas as pd

from ..files import output_folder, recorded
from ..kinds import KINDS
from ..paper import Paper

VERDICTS = {
    "reproduced": "follows from the printed inputs, within their rounding",
    "repaired": "follows once the named repairs apply",
    "calibrated": "an unknown was fitted to this very number, so agreement is no evidence",
    "improved": "printed as best or optimal, and we hold a checked solution that is better",
    "contradicted": "cannot follow from the paper's own data and formulas",
    "unverifiable": "needs an input that is not available",
}
NOT_JUDGED = "not judged"
COLUMNS = [
    "paper",
    "claim",
    "where",
    "quantity",
    "printed",
    "computed",
    "tolerance",
    "verdict",
    "repairs",
    "note",
    "evidence",
]


class Checked(float):
    """A value that an independent checker recomputed. `source` is solution:measure."""

    source: str


@dataclass(frozen=True)
class Printed:
    """A printed value: a number known to its last digit, or words."""

    text: str
    decimals: str = ""  # for a table that drops trailing zeros
    sense: str = ""  # "min" or "max", if it is printed as best or optimal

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
        if not self.sense or not isinstance(computed, Checked):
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
    if printed.agrees(computed, slack):
        return "calibrated" if fitted else "repaired" if repaired else "reproduced"
    return "improved" if printed.is_beaten_by(computed) else "contradicted"


def read_claims(path: Path) -> pd.DataFrame:
    return pd.read_csv(path, dtype=str, keep_default_na=False)


def load_claims(kinds: Iterable[str] = KINDS, results: Path | None = None) -> pd.DataFrame:
    """The verdicts of the run in progress, or else of the recorded one."""
    running = output_folder()
    results = results or (running / "results" if running else recorded())
    return pd.concat(
        [read_claims(results / kind / "claims.csv") for kind in kinds], ignore_index=True
    )


def scoreboard(claims: pd.DataFrame) -> pd.DataFrame:
    columns = [*VERDICTS, NOT_JUDGED] if (claims["verdict"] == NOT_JUDGED).any() else list(VERDICTS)
    board = pd.crosstab(claims["paper"], claims["verdict"]).reindex(
        claims["paper"].unique(), columns=columns, fill_value=0
    )
    board["claims"] = board.sum(axis=1)
    if len(board) > 1:
        board.loc["all"] = board.sum()
    return board.rename_axis(columns=None)


def findings(claims: pd.DataFrame) -> pd.DataFrame:
    """The headline findings that these verdicts bear out, with the run's numbers filled in."""
    listed = pd.concat(
        Paper(kind).printed("findings").assign(paper=kind) for kind in claims["paper"].unique()
    )
    borne_out = listed.merge(claims, on=["paper", "claim", "verdict"])
    sentences = [row["sentence"].format(**row) for _, row in borne_out.iterrows()]
    return borne_out.assign(sentence=sentences)[["paper", "claim", "verdict", "figure", "sentence"]]
