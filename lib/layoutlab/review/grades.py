"""The grade of a replication: how much of a paper could be checked, and how much of that held."""

from typing import NamedTuple

import pandas as pd

from layoutlab.core.paper import Paper
from layoutlab.review.trials import NO_BETTER
from layoutlab.review.verdicts import FAILING, HOLDING, NOT_JUDGED, counted


class Grade(NamedTuple):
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


class Part(NamedTuple):
    """A piece of a paper's evidence, such as a worked example or a comparison."""

    name: str
    results: int
    checked: int  # those for which we had the data
    agreeing: int  # without any fitting
    fitted: int

    @property
    def is_checkable(self) -> bool:
        return 2 * self.checked >= self.results

    @property
    def is_checkable_without_fitting(self) -> bool:
        return 2 * (self.checked - self.fitted) >= self.results


def parts(paper: Paper, claims: pd.DataFrame) -> list[Part]:
    """The grade counts parts, so that one long table cannot outweigh a whole case study."""
    results = claims[claims["role"] == "result"]
    found = []
    for name, groups in paper.review["parts"].items():
        verdicts = results["verdict"][results["claim"].isin(paper.under(*groups))]
        checked = ~verdicts.isin(["unverifiable", NOT_JUDGED])
        agreeing = verdicts.isin(["reproduced", "repaired"])
        fitted = verdicts == "calibrated"
        counts = (int(rows.sum()) for rows in (checked, agreeing, fitted))
        found.append(Part(name, len(verdicts), *counts))
    return found


def _is_enough(checkable: list[bool]) -> bool:
    """Whether at least half of the parts count as checked."""
    return 2 * sum(checkable) >= len(checkable)


def claims_under(paper: Paper, claims: pd.DataFrame, conclusion: str) -> pd.DataFrame:
    """A conclusion's own row and the results that it rests on, without mere arithmetic."""
    groups = paper.review["conclusions"][conclusion].get("rests_on", ())
    return counted(claims[claims["claim"].isin(paper.under(conclusion, *groups))])


def recomputes(paper: Paper, claims: pd.DataFrame, conclusion: str) -> str:
    """Whether a conclusion follows from the paper's own data. A harmless slip does not count."""
    rows = claims_under(paper, claims, conclusion)
    harmless = [name for name, cause in paper.review["causes"].items() if cause.get("harmless")]
    verdicts = set(rows["verdict"][~rows["cause"].isin(harmless)])
    holding = verdicts & set(HOLDING)
    if NOT_JUDGED in verdicts:
        return NOT_JUDGED
    if NO_BETTER in set(rows["computed"]):
        return NO_BETTER
    if holding and verdicts & set(FAILING):
        return "partly"
    if holding == {"calibrated"}:
        return "by calibration"
    if holding:
        return "yes"
    if verdicts & {"contradicted", "improved"}:
        return "no"
    if "unresolved" in verdicts:
        return "not as we read it"
    return "cannot tell"


def grade(paper: Paper, claims: pd.DataFrame) -> str:
    """A key of `GRADES`. The first conclusion in `review.toml` is the main one."""
    answers = [recomputes(paper, claims, name) for name in paper.review["conclusions"]]
    unchecked = {"cannot tell", NOT_JUDGED}
    checkable = [part.is_checkable for part in parts(paper, claims)]
    if "no" in answers and not {"yes", "partly", "by calibration"} & set(answers):
        return "failed"
    if answers[0] in unchecked or not _is_enough(checkable):
        return "inconclusive"
    if set(answers) - unchecked != {"yes"}:
        return "partial"
    if counted(claims)["verdict"].isin(["unverifiable", NOT_JUDGED]).any():
        return "as far as checkable"
    return "full"


def leans_on_fitting(paper: Paper, claims: pd.DataFrame) -> bool:
    """Whether enough could be checked only because fitted results count as having data."""
    if grade(paper, claims) == "inconclusive":
        return False
    return not _is_enough([part.is_checkable_without_fitting for part in parts(paper, claims)])
