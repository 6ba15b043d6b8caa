"""How a paper's claims fare under other readings of the paper.

A paper leaves questions open, such as "which logarithm?", and our copy has lost some numbers. A
**reading** gives one answer to each such question. `data/<kind>/readings.csv` lists the questions
and their answers. A reading is named by the answers in which it differs from ours, as in
"u-v=printed,budget-per-type=printed". So the name of our own reading is the empty text.

A reading is **plausible** unless other places in the paper speak against one of its answers. The
**open** readings are ours, and the plausible ones that differ from ours in just one answer.

We call a claim contradicted only if it fails under every plausible reading.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import pandas as pd

from layoutlab.core.paper import Paper, pairs
from layoutlab.review.trials import NO_BETTER
from layoutlab.review.verdicts import Printed
from layoutlab.review.worksheet import Computed

OUR_READING = ""


def _is_evidence(value: object) -> bool:
    """Whether a value is a number or words, as opposed to a gap or to an illustration."""
    return isinstance(value, str | int) or (isinstance(value, float) and not math.isnan(value))


def _simplest(readings: pd.Index) -> str:
    """The reading that differs from ours in the fewest answers."""
    return min(readings, key=lambda reading: len(pairs(reading)))


class Tally(NamedTuple):
    """How many claims we can compute under one reading, and how many of them agree."""

    meaning: str
    is_open: bool
    agreeing: int
    computed: int


@dataclass(frozen=True)
class Readings:
    """The value of each claim of a paper under each reading.

    Attributes:
        paper: The paper.
        values: A row for each reading, ours first, and a column for each claim. A value that
            comes from stand-in data is wrapped as {"illustration": value}.
        computed: What this run computed for each claim. Only the slacks are used.
    """

    paper: Paper
    values: pd.DataFrame
    computed: Mapping[str, Computed]

    def printed(self, claim: str) -> Printed:
        """The value that the paper prints for a claim."""
        return Printed.of(self.paper.entries[claim])

    def evidence(self, claim: str) -> pd.Series:
        """A claim's value by reading, for the readings under which we can compute it."""
        column = self.values.get(claim, pd.Series(dtype=object))
        return column[[_is_evidence(value) for value in column.to_list()]]

    def agrees(self, claim: str) -> pd.Series:
        """Whether we get the printed value, for each reading under which we can compute it."""
        printed = self.printed(claim)
        slack = self.computed.get(claim, Computed()).slack
        values = self.evidence(claim)
        agreeing = [value for value in values.unique() if printed.agrees(value, slack)]
        return values.isin(agreeing)

    @cached_property
    def open(self) -> list[str]:
        """Our reading, and each change of one answer that the paper does not rule out."""
        variations = self.paper.variations
        is_open = variations["open"] == "yes"
        return [OUR_READING, *variations.index[is_open]]

    def tallies(self) -> list[Tally]:
        """How our reading fares, and each change of one answer."""
        meanings = {OUR_READING: "our reading"} | self.paper.variations["meaning"].to_dict()
        agreements = [self.agrees(claim) for claim in self.paper.claims.index]
        tallies = []
        for reading, meaning in meanings.items():
            outcomes = [agrees[reading] for agrees in agreements if reading in agrees.index]
            tallies.append(Tally(meaning, reading in self.open, sum(outcomes), len(outcomes)))
        return tallies

    @cached_property
    def _lost_numbers(self) -> list[str]:
        """The questions that ask for a number which our copy has lost."""
        return self.paper.flagged("range")

    def is_plausible(self, reading: str) -> bool:
        """Whether the paper speaks against none of its answers. A lost number may be anything."""
        return all(
            f"{question}={answer}" in self.open or question in self._lost_numbers
            for question, answer in pairs(reading).items()
        )

    @cached_property
    def plausible(self) -> list[str]:
        """The plausible readings, among all that we tried."""
        return [reading for reading in self.values.index if self.is_plausible(reading)]

    def in_words(self, reading: str) -> str:
        """A phrase that describes a reading, to follow the word "under"."""
        if reading == OUR_READING:
            return "our usual reading"
        meanings = self.paper.variations.loc[reading.split(","), "meaning"]
        return f"this reading: {'; '.join(meanings)} ({reading})"

    def excuse(self, claim: str) -> str:
        """A sentence on why a failing claim may not be the paper's fault, or "" if there is none.

        Another plausible reading may give the printed value, or some value of a lost number may.
        """
        key = claim, self.computed.get(claim, Computed()).slack
        if key not in self._excuses:
            self._excuses[key] = self._find_excuse(claim)
        return self._excuses[key]

    @cached_property
    def _excuses(self) -> dict[tuple[str, float], str]:
        """The excuses found so far, by claim and slack. Each section of a report asks again."""
        return {}

    def _find_excuse(self, claim: str) -> str:
        agrees = self.agrees(claim)
        if agrees.empty:
            return "No other reading has been tried."
        agreeing = agrees.index[agrees]
        plausible_and_agreeing = agreeing.intersection(self.plausible, sort=False)
        if not plausible_and_agreeing.empty:
            return f"It agrees under {self.in_words(_simplest(plausible_and_agreeing))}."
        values = self.evidence(claim)
        undecided = values.index[values == NO_BETTER].intersection(self.plausible, sort=False)
        if not undecided.empty:
            return f"It passes, as does the control, under {self.in_words(_simplest(undecided))}."
        return self._excuse_by_lost_numbers(claim)

    def _excuse_by_lost_numbers(self, claim: str) -> str:
        """We try only a few values of a lost number, so the printed value may lie between two."""
        printed = self.printed(claim)
        if printed.last_digit is None:
            return ""
        numbers = pd.to_numeric(self.evidence(claim), errors="coerce")
        numbers = numbers[numbers.index.isin(self.plausible)]

        # The readings in one group differ only in the values that they give to lost numbers.
        groups = numbers.groupby(numbers.index.map(self._without_lost_numbers))
        for reading, group in groups:
            if group.min() <= float(printed.text) <= group.max():
                lowest = printed.format_computed(group.min())
                highest = printed.format_computed(group.max())
                sentence = f"Depending on inputs that we lack, it runs from {lowest} to {highest}"
                if reading != OUR_READING:
                    sentence += f", under {self.in_words(reading)}"
                return f"{sentence}."
        return ""

    def _without_lost_numbers(self, reading: str) -> str:
        """A reading's name, without its answers to the questions about lost numbers."""
        return ",".join(
            f"{question}={answer}"
            for question, answer in pairs(reading).items()
            if question not in self._lost_numbers
        )

    def failure(self, claim: str) -> str:
        """What the ledger says of a failing claim that has no excuse."""
        text = f"It fails under all {len(self.plausible)} plausible readings that we tried."
        agrees = self.agrees(claim)
        if agrees.any():
            reading = self.in_words(_simplest(agrees.index[agrees]))
            text += f" It agrees only against the paper's own text, under {reading}."
        return text
