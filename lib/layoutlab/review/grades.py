"""Two answers about a paper: how much of it could be tested, and how much of that held.

Both count the paper's **key results**. A key result is a piece of evidence that carries a
conclusion, such as one table. We count those and not single numbers, so that one long table cannot
outweigh a whole case study. `parts` in `data/<kind>/review.toml` lists them. Running times and
plots are listed under `uncounted`, and take no part in the answers.

A value that we matched by fitting an input to it is no evidence, so it counts as not tested.

In this module, `claims` is always the table of one paper's verdicts.
"""

from collections import Counter
from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

import pandas as pd

from layoutlab.core.paper import Paper
from layoutlab.core.phrases import counted, in_a_row
from layoutlab.review.trials import NO_BETTER
from layoutlab.review.verdicts import (
    CONFIRMING,
    FAILING,
    NOT_JUDGED,
    gravest,
)


class Reply(NamedTuple):
    """An answer in a few words, and then in whole sentences."""

    title: str
    text: str

    @property
    def in_full(self) -> str:
        """The title as a sentence of its own, followed by the text."""
        return f"{self.title}. {self.text}"


# The possible answers to "How much could we test?", and what each means.
COVERAGE = {
    "all": Reply("All", "We could test every key result."),
    "at least half": Reply("At least half", "We could test at least half of the key results."),
    "less than half": Reply(
        "Less than half",
        "We could test some key results, but fewer than half. "
        "This does not say that the paper is wrong.",
    ),
    "nothing": Reply("Nothing", "We could test no key result."),
}
# The possible answers to "How much of that held?".
AGREEMENT = {
    "all": Reply(
        "All of it",
        "Every key result that we tested held, and no conclusion failed our test of it.",
    ),
    "part": Reply(
        "Part of it",
        "At least one key result held in full. Another did not, or a conclusion failed our test.",
    ),
    "not confirmed": Reply(
        "Not confirmed",
        "The main conclusion failed our test, or no key result that we tested held in full. "
        "The report says whether our copy or our reading may be why.",
    ),
    "nothing to judge": Reply("Nothing to judge", "We could test no key result."),
}

# How a key result came out, and the words for that after a count.
HELD = "held"
HELD_IN_PART = "held in part"
NOT_TESTED = "not tested"
_OUTCOME_OF_A_MISS = {
    "contradicted": "did not hold",
    "improved": "can be improved on",
    "unresolved": "stayed unresolved",
}

# A conclusion's `tested_on` in review.toml says that our test of it does not run the paper's
# method on the paper's data. `recomputes` then gives one of these answers in place of "yes".
ONLY_ON = {"invented data": "on invented data", "printed results": "on printed results"}

_REFUTING = {"no", "not as we read it", NO_BETTER}
_UNTESTED_MAIN_CONCLUSION = {
    "cannot tell": "We could not test the main conclusion.",
    NOT_JUDGED: "We could not test the main conclusion.",
    "by calibration": (
        "We get the main result only by fitting our assumptions to it, which is no test."
    ),
    "on invented data": "We could test the main conclusion only on invented data.",
    "on printed results": "We could only proofread the main conclusion.",
}


class KeyResult(NamedTuple):
    """A piece of a paper's evidence, with the counts of its printed values.

    Attributes:
        name: What the report calls it.
        claims: The ids of its printed values.
        agreeing: How many of them we get, without fitting an input to them.
        repaired: How many of those need a repair.
        fitted: How many we get only because we fitted an input to them.
        slips: How many we miss for a harmless cause, such as one misprinted entry.
        misses: The verdict on each other value that we do not get.
    """

    name: str
    claims: list[str]
    agreeing: int
    repaired: int
    fitted: int
    slips: int
    misses: list[str]

    @property
    def differing(self) -> int:
        """For how many of the values we get another one."""
        return self.slips + len(self.misses)

    @property
    def unchecked(self) -> int:
        """For how many of the values we had no data."""
        return len(self.claims) - self.agreeing - self.fitted - self.differing

    @property
    def outcome(self) -> str:
        """`HELD`, `HELD_IN_PART`, `NOT_TESTED`, or a phrase that says how it missed."""
        if self.agreeing:
            return HELD_IN_PART if self.misses else HELD
        if self.misses:
            return _OUTCOME_OF_A_MISS[gravest(self.misses)]
        if self.slips:  # a slip is overlooked only if some other value agrees
            return _OUTCOME_OF_A_MISS["unresolved"]
        return NOT_TESTED


def key_results(paper: Paper, claims: pd.DataFrame) -> list[KeyResult]:
    """The key results of a paper, each with the counts of its values."""
    results = [row for row in claims.itertuples() if row.role == "result"]
    harmless = _harmless_causes(paper)
    found = []
    for name, groups in paper.review["parts"].items():
        concerned = paper.under(*groups)
        rows = [row for row in results if row.claim in concerned]
        found.append(key_result(name, rows, harmless))
    return found


def key_result(name: str, rows: Sequence[Any], harmless: Collection[str] = ()) -> KeyResult:
    """The counts for some rows of a ledger. `harmless` names the causes that are mere slips."""
    verdicts = [row.verdict for row in rows]
    failing = [row for row in rows if row.verdict in FAILING]
    return KeyResult(
        name=name,
        claims=[row.claim for row in rows],
        agreeing=sum(verdict in CONFIRMING for verdict in verdicts),
        repaired=verdicts.count("repaired"),
        fitted=verdicts.count("calibrated"),
        slips=sum(row.cause in harmless for row in failing),
        misses=[row.verdict for row in failing if row.cause not in harmless],
    )


def _harmless_causes(paper: Paper) -> list[str]:
    return [name for name, cause in paper.review["causes"].items() if cause.get("harmless")]


def claims_under(paper: Paper, claims: pd.DataFrame, conclusion: str) -> pd.DataFrame:
    """A conclusion's own claim and the results that it rests on, without mere arithmetic."""
    rests_on = paper.review["conclusions"][conclusion].get("rests_on", ())
    is_concerned = claims["claim"].isin(paper.under(conclusion, *rests_on))
    return claims[is_concerned & (claims["role"] != "arithmetic")]


def recomputes(paper: Paper, claims: pd.DataFrame, conclusion: str) -> str:
    """Whether a conclusion follows from the paper's own data: "yes", "no", or a word in between.

    The conclusion's own claim decides. The results that it rests on can lower the answer, but a
    harmless slip in them does not.
    """
    rows = claims_under(paper, claims, conclusion)
    own = set(rows.loc[rows["claim"] == conclusion, "verdict"])
    verdicts = set(rows.loc[~rows["cause"].isin(_harmless_causes(paper)), "verdict"])

    if NOT_JUDGED in verdicts:
        return NOT_JUDGED
    if NO_BETTER in set(rows["computed"]):
        return NO_BETTER
    if own & set(FAILING):
        return "no" if verdicts & {"contradicted", "improved"} else "not as we read it"
    if "calibrated" in own:
        return "by calibration"
    if not own & set(CONFIRMING):
        return "cannot tell"

    tested_on = paper.review["conclusions"][conclusion].get("tested_on")
    if tested_on and not rows.loc[rows["role"] == "result", "verdict"].isin(CONFIRMING).any():
        return ONLY_ON[tested_on]
    return "partly" if verdicts & set(FAILING) else "yes"


def main_conclusion(paper: Paper) -> str:
    """The id of a paper's main conclusion, which is the first one in its `review.toml`."""
    return next(iter(paper.review["conclusions"]))


class Assessment(NamedTuple):
    """All that the two answers rest on.

    Attributes:
        key_results: The paper's key results.
        conclusions: The answer of `recomputes` for each conclusion, with the main one first.
    """

    key_results: list[KeyResult]
    conclusions: list[str]

    @classmethod
    def of(cls, paper: Paper, claims: pd.DataFrame) -> "Assessment":
        """The assessment of a paper, from its verdicts."""
        answers = [recomputes(paper, claims, name) for name in paper.review["conclusions"]]
        return cls(key_results(paper, claims), answers)

    @property
    def _main(self) -> str:
        """The answer of `recomputes` for the main conclusion. A manuscript has none."""
        return self.conclusions[0] if self.conclusions else ""

    @property
    def _outcomes(self) -> list[str]:
        """How each key result that we could test came out."""
        return [one.outcome for one in self.key_results if one.outcome != NOT_TESTED]

    @property
    def _failed_conclusions(self) -> int:
        return sum(answer in _REFUTING for answer in self.conclusions)

    @property
    def coverage(self) -> str:
        """How much could be tested, as a key of `COVERAGE`."""
        tested = len(self._outcomes)
        if tested == 0:
            return "nothing"
        if tested == len(self.key_results):
            return "all"
        return "at least half" if 2 * tested >= len(self.key_results) else "less than half"

    @property
    def agreement(self) -> str:
        """How much of that held, as a key of `AGREEMENT`."""
        if self._main in _REFUTING:
            return "not confirmed"
        if not self._outcomes:
            return "nothing to judge"
        if HELD not in self._outcomes:
            return "not confirmed"
        if set(self._outcomes) == {HELD} and not self._failed_conclusions:
            return "all"
        return "part"

    @property
    def tested(self) -> Reply:
        """The answer to "How much could we test?", with this paper's counts."""
        count = f"We could test {len(self._outcomes)} of the {len(self.key_results)} key results."
        if len(self.key_results) == 1:
            count = f"We {'could' if self._outcomes else 'could not'} test the one key result."
        about_the_main = _UNTESTED_MAIN_CONCLUSION.get(self._main, "")
        return Reply(COVERAGE[self.coverage].title, f"{count} {about_the_main}".strip())

    @property
    def held(self) -> Reply:
        """The answer to "How much of that held?", with this paper's counts."""
        sentences = [_outcomes_in_words(self._outcomes)]
        holding = [one for one in self.key_results if one.outcome == HELD]
        if any(one.repaired for one in holding):
            sentences.append("That needed repairs to our copy.")
        slips = sum(one.slips for one in holding)
        if slips:
            values = counted(slips, "printed value")
            sentences.append(f"We differ on {values}, but no conclusion depends on that.")
        if self._main in _REFUTING:
            sentences.append("The main conclusion did not pass our test.")
        elif self._failed_conclusions:
            count = f"{self._failed_conclusions} of the paper's conclusions"
            sentences.append(f"Besides, {count} did not pass our test.")
        return Reply(AGREEMENT[self.agreement].title, " ".join(sentences))

    @property
    def grade(self) -> str:
        """Both answers in the one word that the column `grade` of `findings` has always held."""
        if self.agreement == "not confirmed":
            return "failed"
        is_main_tested = self._main not in _UNTESTED_MAIN_CONCLUSION
        if self.coverage in ("nothing", "less than half") or not is_main_tested:
            return "inconclusive"
        if self.agreement == "part":
            return "partial"
        is_complete = self.coverage == "all" and set(self.conclusions) == {"yes"}
        return "full" if is_complete else "as far as checkable"


def _outcomes_in_words(outcomes: list[str]) -> str:
    """Such as "Of the 4 that we tested, 3 held and 1 did not hold."."""
    if not outcomes:
        return "No key result was tested."
    if len(outcomes) == 1:
        return f"That one key result {outcomes[0]}."
    if set(outcomes) == {HELD}:
        return f"The {len(outcomes)} that we tested held."
    counts = Counter(outcomes)
    order = [HELD, HELD_IN_PART, *_OUTCOME_OF_A_MISS.values()]
    phrases = [f"{counts[outcome]} {outcome}" for outcome in order if counts[outcome]]
    if HELD not in counts:
        return f"None of the {len(outcomes)} that we tested held in full: {in_a_row(phrases)}."
    return f"Of the {len(outcomes)} that we tested, {in_a_row(phrases)}."
