"""Tests of a paper's conclusions.

A conclusion is a sentence, such as "our method finds better layouts", so it cannot be compared
like a number. It needs a test. A **trial** is one such test on one set of data. The reports
simply call it a test.

Each trial has a **pass mark**, which is the rule that says what counts as success, and a
**control**. The control is the same task done without the paper's idea: no search, equal weights,
or random orders. If the control reaches the pass mark too, the trial says nothing in favour of the
idea.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from layoutlab.review.places import calling_place

# The answers that a trial can give.
PASSES = "passes"
FAILS = "fails"
NO_BETTER = "no better than the control"
NO_CONTROL = "passes, but has no control"


@dataclass(frozen=True)
class Attempt:
    """What the paper's method, or the control, achieved in a trial.

    Attributes:
        name: What was run, such as "equal weights".
        result: What it achieved, in words.
        passes: Whether that reaches the pass mark.
    """

    name: str
    result: str
    passes: bool


@dataclass(frozen=True)
class Trial:
    """One test of one conclusion on one set of data.

    Attributes:
        conclusion: The id of the conclusion's claim.
        data: The data, in words.
        pass_mark: The rule for success, in words.
        method: What the paper's method achieved.
        control: What the control achieved. Only a trial from `Ledger.trial` has none.
        on_papers_data: Whether the data are the paper's own.
        code: The function that ran the test. See `places`.
    """

    conclusion: str
    data: str
    pass_mark: str
    method: Attempt
    control: Attempt | None
    on_papers_data: bool = False
    code: str = ""

    @property
    def answer(self) -> str:
        """`PASSES` if the method reaches the pass mark and the control misses it, or why not."""
        if not self.method.passes:
            return FAILS
        if self.control is None:
            return NO_CONTROL
        if self.control.passes:
            return NO_BETTER
        return PASSES

    @classmethod
    def from_record(cls, record: Mapping[str, Any]) -> "Trial":
        """The inverse of `dataclasses.asdict`."""
        fields = dict(record)
        fields["method"] = Attempt(**record["method"])
        fields["control"] = Attempt(**record["control"]) if record["control"] else None
        return cls(**fields)


@dataclass(frozen=True)
class PassMark:
    """One rule for success, which judges the method and the control alike.

    Attributes:
        words: The rule, as the report states it.
        is_reached_by: Takes a result, and says whether it is a success.
        describe: Takes a result, and puts it into words for the report.
    """

    words: str
    is_reached_by: Callable[[Any], Any]
    describe: Callable[[Any], str]

    def attempt(self, name: str, result: Any) -> Attempt:
        """Describe one result, and judge it by this rule."""
        return Attempt(name, self.describe(result), bool(self.is_reached_by(result)))

    def trial(
        self,
        conclusion: str,
        data: str,
        method: tuple[str, Any],
        control: tuple[str, Any],
        on_papers_data: bool = False,
    ) -> Trial:
        """Judge a method and its control by this rule. Each is given as a name and a result."""
        return Trial(
            conclusion=conclusion,
            data=data,
            pass_mark=self.words,
            method=self.attempt(*method),
            control=self.attempt(*control),
            on_papers_data=on_papers_data,
            code=calling_place(),
        )


def trials_of(conclusion: str, trials: Sequence[Trial]) -> list[Trial]:
    return [trial for trial in trials if trial.conclusion == conclusion]


def trials_on_other_data(conclusion: str, trials: Sequence[Trial]) -> list[Trial]:
    """The trials that test one conclusion on data that are not the paper's."""
    return [trial for trial in trials_of(conclusion, trials) if not trial.on_papers_data]


def overall_answer(trials: Sequence[Trial]) -> str:
    """One answer for several trials of a conclusion. It is "yes" only if every trial passes."""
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
