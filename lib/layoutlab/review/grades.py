"""The grade of a replication: how much of a paper could be checked, and how much of that held.

A **grade** sums up a whole paper in one of the five phrases of `GRADES`. It follows from the
verdicts, by the rule in the function `grade`.

To say how much could be checked, we divide a paper's results into **parts**, such as a worked
example or a comparison. The grade counts parts and not numbers, so that one long table cannot
outweigh a whole case study. `data/<kind>/review.toml` lists the parts.

In this module, `claims` is always the table of one paper's verdicts.
"""

from typing import NamedTuple

import pandas as pd

from layoutlab.core.paper import Paper
from layoutlab.review.trials import NO_BETTER
from layoutlab.review.verdicts import (
    CONFIRMING,
    FAILING,
    HOLDING,
    NOT_JUDGED,
    UNCHECKED,
    without_arithmetic,
)


class Grade(NamedTuple):
    """A grade as a report shows it: a short title, and its meaning in whole sentences."""

    title: str
    meaning: str


GRADES = {
    "full": Grade(
        "Confirmed in full",
        "We had the data for every result, and every conclusion follows.",
    ),
    "as far as checkable": Grade(
        "Confirmed as far as we can check",
        "We could test the main conclusion, and check at least half of the parts. "
        "Every conclusion that we could test follows.",
    ),
    "partial": Grade(
        "Partly confirmed",
        "We could test the main conclusion, and check at least half of the parts. "
        "At least one conclusion is not fully confirmed.",
    ),
    "inconclusive": Grade(
        "Too little can be checked",
        "We could not test the main conclusion, or could check fewer than half of the parts. "
        "This grade does not say that the paper is wrong.",
    ),
    "failed": Grade(
        "Not confirmed",
        "At least one conclusion does not follow, and no conclusion is confirmed even in part.",
    ),
}

# Two groups of the answers that `recomputes` gives.
_SUPPORTED = {"yes", "partly", "by calibration"}
_UNTESTED = {"cannot tell", NOT_JUDGED}


class Part(NamedTuple):
    """A piece of a paper's evidence, such as a worked example or a comparison.

    Attributes:
        name: What the report calls it.
        results: The number of its printed results.
        checked: For how many of the results we had the data.
        agreeing: How many of the results we get, without fitting an input to them.
        fitted: How many of the results we get only because we fitted an input to them.
    """

    name: str
    results: int
    checked: int
    agreeing: int
    fitted: int

    @property
    def differing(self) -> int:
        """For how many of the results we get another value."""
        return self.checked - self.agreeing - self.fitted

    @property
    def unchecked(self) -> int:
        """For how many of the results we had no data."""
        return self.results - self.checked

    @property
    def is_checkable(self) -> bool:
        """Whether we had the data for at least half of the results."""
        return self.checked >= self.results / 2

    @property
    def is_checkable_without_fitting(self) -> bool:
        """Whether the part is checkable even if the fitted results count as having no data."""
        return self.checked - self.fitted >= self.results / 2


def parts(paper: Paper, claims: pd.DataFrame) -> list[Part]:
    """The parts of a paper, each with the counts of its results."""
    results = claims[claims["role"] == "result"]
    found = []
    for name, groups in paper.review["parts"].items():
        is_in_part = results["claim"].isin(paper.under(*groups))
        verdicts = results.loc[is_in_part, "verdict"]
        part = Part(
            name=name,
            results=len(verdicts),
            checked=sum(verdict not in UNCHECKED for verdict in verdicts),
            agreeing=sum(verdict in CONFIRMING for verdict in verdicts),
            fitted=sum(verdict == "calibrated" for verdict in verdicts),
        )
        found.append(part)
    return found


def _at_least_half(conditions: list[bool]) -> bool:
    return sum(conditions) >= len(conditions) / 2


def claims_under(paper: Paper, claims: pd.DataFrame, conclusion: str) -> pd.DataFrame:
    """A conclusion's own claim and the results that it rests on, without mere arithmetic."""
    rests_on = paper.review["conclusions"][conclusion].get("rests_on", ())
    is_concerned = claims["claim"].isin(paper.under(conclusion, *rests_on))
    return without_arithmetic(claims[is_concerned])


def recomputes(paper: Paper, claims: pd.DataFrame, conclusion: str) -> str:
    """Whether a conclusion follows from the paper's own data: "yes", "no", or a word in between.

    A harmless slip, such as one misprinted entry, does not count against the conclusion.
    """
    rows = claims_under(paper, claims, conclusion)
    harmless = [name for name, cause in paper.review["causes"].items() if cause.get("harmless")]
    is_harmless = rows["cause"].isin(harmless)
    verdicts = set(rows.loc[~is_harmless, "verdict"])
    holding = verdicts & set(HOLDING)
    failing = verdicts & set(FAILING)

    if NOT_JUDGED in verdicts:
        return NOT_JUDGED
    if NO_BETTER in set(rows["computed"]):
        return NO_BETTER
    if holding and failing:
        return "partly"
    if holding == {"calibrated"}:
        return "by calibration"
    if holding:
        return "yes"
    if "contradicted" in failing or "improved" in failing:
        return "no"
    if "unresolved" in failing:
        return "not as we read it"
    return "cannot tell"


def main_conclusion(paper: Paper) -> str:
    """The id of a paper's main conclusion, which is the first one in its `review.toml`."""
    return next(iter(paper.review["conclusions"]))


def grade(paper: Paper, claims: pd.DataFrame) -> str:
    """A paper's grade, as a key of `GRADES`."""
    answer_of = {name: recomputes(paper, claims, name) for name in paper.review["conclusions"]}
    answers = set(answer_of.values())
    is_main_tested = answer_of[main_conclusion(paper)] not in _UNTESTED
    is_enough_checked = _at_least_half([part.is_checkable for part in parts(paper, claims)])

    if "no" in answers and answers.isdisjoint(_SUPPORTED):
        return "failed"
    if not is_main_tested or not is_enough_checked:
        return "inconclusive"
    if answers - _UNTESTED != {"yes"}:
        return "partial"
    verdicts = without_arithmetic(claims)["verdict"]
    if verdicts.isin(UNCHECKED).any():
        return "as far as checkable"
    return "full"


def leans_on_fitting(paper: Paper, claims: pd.DataFrame) -> bool:
    """Whether enough could be checked only because fitted results count as having data."""
    if grade(paper, claims) == "inconclusive":
        return False
    return not _at_least_half([part.is_checkable_without_fitting for part in parts(paper, claims)])
