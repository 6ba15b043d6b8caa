"""How a paper's claims fare across its readings."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from layoutlab.core.paper import Paper, pairs
from layoutlab.review.verdicts import Printed
from layoutlab.review.worksheet import Computed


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

    def is_plausible(self, reading: str) -> bool:
        """Not so if the paper speaks against one of its answers. A lost number may be anything."""
        lost_numbers = self.paper.flagged("range")
        return all(
            f"{question}={answer}" in self.open or question in lost_numbers
            for question, answer in pairs(reading).items()
        )

    @cached_property
    def plausible(self) -> list[str]:
        return [reading for reading in self.values.index if self.is_plausible(reading)]

    def in_words(self, reading: str) -> str:
        if not reading:
            return "our usual reading"
        meanings = self.paper.variations.loc[reading.split(","), "meaning"]
        return f"this reading: {'; '.join(meanings)} ({reading})"

    def _simplest(self, readings: pd.Index) -> str:
        return min(readings, key=lambda reading: len(pairs(reading)))

    def excuse(self, claim: str) -> str:
        """Why a miss may be ours: another reading agrees, or a lost input may. Else nothing."""
        agrees = self.agrees(claim)
        if agrees.empty:
            return "No other reading has been tried."
        agreeing = agrees.index[agrees].intersection(self.plausible, sort=False)
        if len(agreeing):
            return f"It agrees under {self.in_words(self._simplest(agreeing))}."
        return self._excuse_by_lost_numbers(claim)

    def _excuse_by_lost_numbers(self, claim: str) -> str:
        """We try only a few values of a lost number, so the printed value may lie between two."""
        printed = self.printed(claim)
        if printed.last_digit is None:
            return ""
        lost_numbers = self.paper.flagged("range")

        def other_answers(reading: str) -> str:
            answers = pairs(reading).items()
            return ",".join(f"{q}={answer}" for q, answer in answers if q not in lost_numbers)

        values = pd.to_numeric(self.evidence(claim), errors="coerce")
        values = values[values.index.isin(self.plausible)]
        for reading, own in values.groupby(values.index.map(other_answers)):
            if own.min() <= float(printed.text) <= own.max():
                span = f"{printed.like(own.min())} to {printed.like(own.max())}"
                under = f", under {self.in_words(reading)}" if reading else ""
                return f"Depending on inputs that we lack, it runs from {span}{under}."
        return ""

    def failure(self, claim: str) -> str:
        """What to say of a claim that has no excuse."""
        sentence = f"It fails under all {len(self.plausible)} plausible readings that we tried."
        agrees = self.agrees(claim)
        if agrees.any():
            reading = self.in_words(self._simplest(agrees.index[agrees]))
            sentence += f" It agrees only against the paper's own text, under {reading}."
        return sentence
