"""Sums up a paper's verdicts: its conclusions, its discrepancies, our questions and the outcome.

A **conclusion** is what the authors say that they have shown. We ask three questions of each. Does
it follow from the paper's own data? Does it survive other readings? Does it hold on other data?

A **cause** is one discrepancy, such as one wrong table. Several claims can fail for one cause, and
the report then counts the fault once.

The wording of conclusions, causes and questions is in `data/<kind>/review.toml`.
"""

import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import pandas as pd

from layoutlab.core.paper import Paper
from layoutlab.review.grades import Assessment, claims_under, main_conclusion, recomputes
from layoutlab.review.readings import Readings
from layoutlab.review.stored import (
    Row,
)
from layoutlab.review.supplied import Supplied
from layoutlab.review.trials import Trial, overall_answer, trials_on_other_data
from layoutlab.review.verdicts import (
    BY_READING,
    BY_SUPPLIED_DATA,
    CONFIRMING,
    FAILING,
    UNEXPLAINED,
    gravest,
    with_commas,
)

Link = Callable[[str, str], str]

_PLACEHOLDER = re.compile(r"\{(?P<claim>[^:}]+)(?::(?P<column>printed))?\}")  # {id} or {id:printed}

ANSWER_COLUMNS = "coverage", "agreement", "tested", "held"  # of `findings`

# These describe claims that do not fail in the default run, and so have no cause in review.toml.
_UNLISTED_CAUSES: dict[str, dict[str, Any]] = {
    BY_SUPPLIED_DATA: {
        "title": "We do not get these from the supplied data",
        "text": "The data may not be exactly those that the authors used, or we may read them or "
        "the paper in another way than the authors did.",
        "copy": True,
    },
    BY_READING: {"title": "These fail under this run's reading", "text": "", "copy": True},
    UNEXPLAINED: {
        "title": "These fail for a reason that we have not described",
        "text": "",
        "copy": True,
    },
}


class Question(NamedTuple):
    """A question to the authors, and the unconfirmed claims that their answer would settle."""

    text: str
    settles: list[str]


class _UnderOtherReadings(NamedTuple):
    """Whether a conclusion survives other readings, and a phrase that counts them."""

    answer: str
    tally: str


_CANNOT_TELL = _UnderOtherReadings("cannot tell", tally="")


def conclusions(
    claims: pd.DataFrame, readings: Readings, trials: Sequence[Trial], supplied: Supplied
) -> pd.DataFrame:
    """A row for each conclusion of one paper, with the three answers and what each rests on."""
    paper = readings.paper
    verdicts = claims.set_index("claim")["verdict"]
    rows = []
    for name, conclusion in paper.review["conclusions"].items():
        if supplied.behind(name):  # the other readings were tried without these data
            other_readings = _CANNOT_TELL
        else:
            other_readings = _under_other_readings(readings, name, verdicts[name])
        other_trials = trials_on_other_data(name, trials)
        tally = claims_under(paper, claims, name)["verdict"].value_counts(sort=False)
        row = {
            "conclusion": name,
            "statement": conclusion["statement"],
            "where": conclusion["where"],
            "recomputes": recomputes(paper, claims, name),
            "other readings": other_readings.answer,
            "other data": overall_answer(other_trials),
            "claims": ", ".join(f"{count} {verdict}" for verdict, count in tally.items()),
            "readings": other_readings.tally,
            "trials": "\n".join(f"On {trial.data}: {trial.answer}" for trial in other_trials),
        }
        rows.append(row)
    return pd.DataFrame(rows)


def _under_other_readings(readings: Readings, conclusion: str, verdict: str) -> _UnderOtherReadings:
    """Whether a conclusion's own claim holds under each of the open readings."""
    agrees = readings.agrees(conclusion)
    holds = agrees[agrees.index.isin(readings.open)]
    if holds.empty:
        return _CANNOT_TELL
    if holds.all():
        answer = "yes"
    elif holds.any():
        answer = "partly"
    elif verdict == "unresolved":
        answer = "not as we read it"
    else:
        answer = "no"
    tally = f"it holds under {holds.sum()} of {len(holds)} open readings"
    return _UnderOtherReadings(answer, tally)


def fill_in_values(text: str, claims: pd.DataFrame, link: Link | None = None) -> str:
    """Put a text on one line, and replace {id} and {id:printed} by the values of that claim.

    `link` takes a value and the id of its claim, and returns what to put in.
    """

    def value_of(placeholder: re.Match) -> str:
        claim = placeholder["claim"]
        column = claims[placeholder["column"] or "computed"]
        value = with_commas(dict(zip(claims["claim"].to_list(), column.to_list()))[claim])
        return link(value, claim) if link else value

    one_line = " ".join(text.split())
    return _PLACEHOLDER.sub(value_of, one_line)


def _paper_of(claims: pd.DataFrame) -> Paper:
    """The paper that a table of one paper's verdicts is about."""
    return Paper(claims["paper"].iloc[0])


def causes(
    claims: pd.DataFrame, described: pd.DataFrame | None = None, link: Link | None = None
) -> pd.DataFrame:
    """A row for each discrepancy of one paper, the gravest first.

    The texts quote the values in `described`, which are by default those in `claims`. `link` is as
    for `fill_in_values`.
    """
    listed = _paper_of(claims).review["causes"]
    described = claims if described is None else described
    failing = claims[claims["cause"] != ""]
    rows = []
    for name, own_claims in failing.groupby("cause", sort=False):
        cause = listed.get(name) or _UNLISTED_CAUSES.get(name, _UNLISTED_CAUSES[UNEXPLAINED])
        text = fill_in_values(cause["text"], described, link)
        if cause.get("harmless"):
            text += " We do not hold this against any conclusion."
        row = {
            "cause": name,
            "title": cause["title"],
            "verdict": gravest(own_claims["verdict"]),
            "claims": list(own_claims["claim"]),
            "copy": "may be at fault" if cause.get("copy") else "is an unlikely cause",
            "text": text,
        }
        rows.append(row)
    rows.sort(key=lambda row: FAILING.index(row["verdict"]))
    return pd.DataFrame(rows, columns=["cause", "title", "verdict", "claims", "copy", "text"])


def questions(claims: pd.DataFrame, has_supplied_data: bool = False) -> list[Question]:
    """What we would ask the authors of one paper.

    A question that asks for data has other words for a run with supplied data, or none at all.
    """
    paper = _paper_of(claims)
    is_confirmed = claims["verdict"].isin(CONFIRMING)
    unconfirmed = claims.loc[~is_confirmed, "claim"]
    asked = []
    for question in paper.review["questions"]:
        concerned = paper.under(*question["settles"])
        settles = [claim for claim in unconfirmed if claim in concerned]
        text = question["text"]
        if has_supplied_data:
            text = question.get("text_if_supplied", text)
        if text:
            asked.append(Question(fill_in_values(text, claims), settles))
    return asked


def findings(claims: pd.DataFrame) -> pd.DataFrame:
    """Sum up each paper in one row.

    Args:
        claims: A row for each claim, from `load_claims`.

    Returns:
        A row for each `paper`, with its `subject` and the `outcome` in a sentence or two. `tested`
        says how much could be tested, and `held` how much of that held. `coverage` and `agreement`
        are those two answers as keywords, and `grade` is both in one word, such as "partial".
        `sentence` has both answers and the outcome. `claim` and `verdict` are those of the paper's
        main conclusion. `figure` names a picture in the folder `figures`.
    """
    rows = []
    for kind, own_claims in claims.groupby("paper", sort=False):
        paper = Paper(str(kind))
        judged = (own_claims["role"] == "conclusion").sum()
        is_from_the_first_release = judged <= 1 < len(paper.review["conclusions"])
        if not is_from_the_first_release:  # such a run has too few conclusions to be summed up
            rows.append(_finding(paper, own_claims))
    columns = ["paper", "claim", "verdict", "figure", "sentence", "grade", "subject", "outcome"]
    return pd.DataFrame(rows, columns=[*columns, *ANSWER_COLUMNS])


def _finding(paper: Paper, claims: pd.DataFrame) -> Row:
    main = main_conclusion(paper)
    assessment = Assessment.of(paper, claims)
    finding = {
        "paper": paper.kind,
        "claim": main,
        "verdict": claims.set_index("claim").at[main, "verdict"],
        "figure": paper.review["figure"],
        "grade": assessment.grade,
        "subject": paper.review["subject"],
        "outcome": fill_in_values(paper.review["outcome"], claims),
        "coverage": assessment.coverage,
        "agreement": assessment.agreement,
        "tested": assessment.tested.in_full,
        "held": assessment.held.in_full,
    }
    return finding | {"sentence": in_sentences(finding)}


def in_sentences(finding: Row) -> str:
    """The outcome and the two answers of a row of `findings`, as one paragraph."""
    return (
        f"{finding['outcome']} How much could we test? {finding['tested']} "
        f"How much of that held? {finding['held']}"
    )
