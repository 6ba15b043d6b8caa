"""Tests of a paper's conclusions. Each has a pass mark, and a control that ought to miss it.

A control is the same task done without the paper's idea: no search, equal weights, random orders.
If the control reaches the pass mark too, the test says nothing in favour of the idea.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from layoutlab.core.files import Record

PASSES = "passes"
FAILS = "fails"
NO_BETTER = "no better than the control"
NO_CONTROL = "passes, but has no control"


@dataclass(frozen=True)
class Attempt:
    """What the paper's method, or the control, achieved in a test."""

    name: str
    result: str
    passes: bool


@dataclass(frozen=True)
class Trial:
    conclusion: str  # the id of its claim
    data: str
    pass_mark: str
    method: Attempt
    control: Attempt | None  # None only from `Ledger.trial`
    on_papers_data: bool = False

    @property
    def answer(self) -> str:
        if not self.method.passes:
            return FAILS
        if self.control is None:
            return NO_CONTROL
        if self.control.passes:
            return NO_BETTER
        return PASSES

    @classmethod
    def from_record(cls, record: Record) -> "Trial":
        """The inverse of `dataclasses.asdict`."""
        method = Attempt(**record["method"])
        control = Attempt(**record["control"]) if record["control"] else None
        fields: Record = record | {"method": method, "control": control}
        return cls(**fields)


@dataclass(frozen=True)
class PassMark:
    """One rule, which judges the method and the control alike."""

    words: str
    is_reached_by: Callable[[Any], Any]
    describe: Callable[[Any], str]

    def attempt(self, name: str, result: Any) -> Attempt:
        return Attempt(name, self.describe(result), bool(self.is_reached_by(result)))

    def trial(
        self,
        conclusion: str,
        data: str,
        method: tuple[str, Any],
        control: tuple[str, Any],
        on_papers_data: bool = False,
    ) -> Trial:
        """`method` and `control` are each a name and a result."""
        attempts = self.attempt(*method), self.attempt(*control)
        return Trial(conclusion, data, self.words, *attempts, on_papers_data)


def overall_answer(trials: Sequence[Trial]) -> str:
    """One answer for several tests of a conclusion. It is "yes" only if every test passes."""
    answers = {trial.answer for trial in trials}
    if not answers:
        return "not tested"
    if answers == {PASSES}:
        return "yes"
    if PASSES in answers:
        return "partly"
    if NO_BETTER in answers:
        return NO_BETTER
    if NO_CONTROL in answers:
        return NO_CONTROL
    return "no"
