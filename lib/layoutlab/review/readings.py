"""How a paper's claims fare across its readings."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from ..paper import Paper, pairs
from .verdicts import Printed
from .worksheet import Computed


def _is_evidence(value: object) -> bool:
    """Not so a gap, or the illustration that stands in for an unverifiable claim."""
    return isinstance(value, str | int | float) and not pd.isna(value)


@dataclass(frozen=True)
class Readings:
    paper: Paper
    values: pd.DataFrame  # by reading, ours first, and claim
    computed: Mapping[str, Computed]  # by this run, for the tolerances

    def printed(self, claim: str) -> Printed:
        return Printed.of(self.paper.claims.loc[claim])

    def evidence(self, claim: str) -> pd.Series:
        column = self.values.get(claim, pd.Series(dtype=object))
        return column[column.map(_is_evidence).astype(bool)]

    def agrees(self, claim: str) -> pd.Series:
        """By reading, for those under which the claim has a value."""
        printed, slack = self.printed(claim), self.computed.get(claim, Computed()).slack
        return self.evidence(claim).map(lambda value: printed.agrees(value, slack)).astype(bool)

    @cached_property
    def open(self) -> list[str]:
        """Ours, and each single change of it that the paper does not rule out."""
        variations = self.paper.variations
        return ["", *variations.index[variations["open"] == "yes"]]

    def _remoteness(self, reading: str) -> tuple[int, int]:
        changes = [one for one in reading.split(",") if one]
        return sum(one not in self.open for one in changes), len(changes)

    def excuse(self, claim: str) -> str:
        """Why a miss may be ours: another reading agrees, or a lost input may. Else nothing."""
        agrees, values = self.agrees(claim), self.evidence(claim)
        if agrees.empty:
            return "No other reading has been tried."
        if agrees.any():
            nearest = min(agrees.index[agrees], key=self._remoteness)
            return f"It agrees under {nearest or 'our usual reading'}."
        printed, ranges = self.printed(claim), self.paper.flagged("range")
        if printed.last_digit is None:
            return ""
        choices = values.index.map(
            lambda name: ",".join(f"{q}={a}" for q, a in pairs(name).items() if q not in ranges)
        )
        for choice, own in pd.to_numeric(values, errors="coerce").groupby(choices):
            if own.min() <= float(printed.text) <= own.max():
                span = f"{printed.like(own.min())} to {printed.like(own.max())}"
                return (
                    f"Over the lost inputs it runs from {span}{f' under {choice}' * bool(choice)}."
                )
        return ""
