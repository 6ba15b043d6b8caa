"""From verdicts to what a reader wants first: conclusions, causes and a bottom line."""

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import pandas as pd

from ..paper import Paper
from .verdicts import FAILING, HOLDING, NOT_JUDGED, counted, gravest

if TYPE_CHECKING:
    from .readings import Readings


class Trial(NamedTuple):
    conclusion: str
    data: str
    holds: bool
    finding: str


def _beneath(paper: Paper, claims: pd.DataFrame, conclusion: str) -> pd.DataFrame:
    groups = paper.review["conclusions"][conclusion].get("rests_on", ())
    return claims[claims["claim"].isin(paper.under(conclusion, *groups))]


def recomputes(paper: Paper, claims: pd.DataFrame, conclusion: str) -> str:
    """From the counted claims under a conclusion. A harmless cause does not count against it."""
    own = counted(_beneath(paper, claims, conclusion))
    harmless = [name for name, cause in paper.review["causes"].items() if cause.get("harmless")]
    verdicts = set(own["verdict"][~own["cause"].isin(harmless)])
    if NOT_JUDGED in verdicts:
        return NOT_JUDGED
    if verdicts & set(HOLDING):
        fitted = verdicts & set(HOLDING) == {"calibrated"}
        return "partly" if verdicts & set(FAILING) else "by calibration" if fitted else "yes"
    if verdicts & {"contradicted", "improved"}:
        return "no"
    return "not as we read it" if "unresolved" in verdicts else "cannot tell"


def _answer(outcomes: Sequence[bool], none: str, never: str = "no") -> str:
    if not outcomes:
        return none
    return "yes" if all(outcomes) else "partly" if any(outcomes) else never


def conclusions(
    claims: pd.DataFrame, readings: "Readings", trials: Sequence[Trial]
) -> pd.DataFrame:
    """One paper's conclusions, each with its three answers and what they rest on."""
    paper, rows = readings.paper, []
    for name, conclusion in paper.review["conclusions"].items():
        agrees = readings.agrees(name)
        holds = agrees[agrees.index.isin(readings.open)]
        count = f"it holds under {holds.sum()} of {len(holds)} open readings"
        refuted = claims["verdict"][claims["claim"] == name].item() != "unresolved"
        never = "no" if refuted else "not as we read it"
        own = [trial for trial in trials if trial.conclusion == name]
        tally = counted(_beneath(paper, claims, name))["verdict"].value_counts(sort=False)
        rows.append(
            {
                "conclusion": name,
                "statement": conclusion["statement"],
                "where": conclusion["where"],
                "recomputes": recomputes(paper, claims, name),
                "other readings": _answer(holds.tolist(), "cannot tell", never),
                "other data": _answer([trial.holds for trial in own], "not tested"),
                "claims": ", ".join(f"{n} {verdict}" for verdict, n in tally.items()),
                "readings": count * bool(len(holds)),
                "trials": "\n".join(f"On {trial.data}: {trial.finding}" for trial in own),
            }
        )
    return pd.DataFrame(rows)


def grade(paper: Paper, claims: pd.DataFrame) -> str:
    answers = {recomputes(paper, claims, name) for name in paper.review["conclusions"]}
    if answers == {"yes"}:
        return "full"
    return "failed" if "no" in answers and answers <= {"no", "cannot tell"} else "partial"


def filled(text: str, claims: pd.DataFrame) -> str:
    """Prose takes numbers from the ledger: {id} is the computed value, {id:printed} the other."""
    rows = claims.set_index("claim")
    return re.sub(
        r"\{([^:}]+)(?::(printed))?\}",
        lambda found: rows.at[found[1], found[2] or "computed"],
        " ".join(text.split()),
    )


def causes(claims: pd.DataFrame) -> pd.DataFrame:
    """One row for each discrepancy of one paper, the gravest first."""
    known, rows = Paper(claims["paper"].iloc[0]).review["causes"], []
    for name, own in claims[claims["cause"] != ""].groupby("cause", sort=False):
        cause = known.get(name, {"title": "These fail under this run's reading", "text": ""})
        copy = "may be at fault" if cause.get("copy") else "is an unlikely cause"
        text = filled(cause["text"], claims)
        text += " We do not hold it against any conclusion." * cause.get("harmless", False)
        rows.append((name, cause["title"], gravest(own["verdict"]), [*own["claim"]], copy, text))
    rows.sort(key=lambda row: FAILING.index(row[2]))
    return pd.DataFrame(rows, columns=["cause", "title", "verdict", "claims", "copy", "text"])


def questions(claims: pd.DataFrame) -> list[tuple[str, list[str]]]:
    """What we would ask one paper's authors, with the open claims that each answer would settle."""
    paper = Paper(claims["paper"].iloc[0])
    unsettled = claims["claim"][~claims["verdict"].isin(["reproduced", "repaired"])]
    asked = [
        (filled(one["text"], claims), [*unsettled[unsettled.isin(paper.under(*one["settles"]))]])
        for one in paper.review["questions"]
    ]
    return sorted(asked, key=lambda question: -len(question[1]))


def findings(claims: pd.DataFrame) -> pd.DataFrame:
    """Each paper's bottom line, with this run's grade and numbers, and its main conclusion."""
    rows = []
    for kind, own in claims.groupby("paper", sort=False):
        paper = Paper(str(kind))
        main, reached = next(iter(paper.review["conclusions"])), grade(paper, own)
        if set(paper.review["conclusions"]) <= set(own["claim"]):  # not so in a run of 0.1.0
            sentence = f"A {reached} replication. {filled(paper.review['bottom_line'], own)}"
            verdict = own.set_index("claim").at[main, "verdict"]
            rows.append((kind, main, verdict, paper.review["figure"], sentence, reached))
    return pd.DataFrame(rows, columns=["paper", "claim", "verdict", "figure", "sentence", "grade"])
