"""From verdicts to what a reader wants first: conclusions, causes, questions and an outcome."""

import re
from collections.abc import Sequence

import pandas as pd

from layoutlab.core.paper import Paper
from layoutlab.review.grades import GRADES, claims_under, grade, recomputes
from layoutlab.review.readings import Readings
from layoutlab.review.trials import Trial, overall_answer
from layoutlab.review.verdicts import FAILING, gravest, with_commas


def _under_other_readings(readings: Readings, conclusion: str, verdict: str) -> tuple[str, str]:
    """Whether a conclusion holds under each open reading: the answer, and the count behind it."""
    agrees = readings.agrees(conclusion)
    holds = agrees[agrees.index.isin(readings.open)]
    if holds.empty:
        return "cannot tell", ""
    count = f"it holds under {holds.sum()} of {len(holds)} open readings"
    if holds.all():
        return "yes", count
    if holds.any():
        return "partly", count
    if verdict == "unresolved":
        return "not as we read it", count
    return "no", count


def conclusions(claims: pd.DataFrame, readings: Readings, trials: Sequence[Trial]) -> pd.DataFrame:
    """One paper's conclusions, each with three answers and what the answers rest on."""
    paper = readings.paper
    verdicts = claims.set_index("claim")["verdict"]
    rows = []
    for name, conclusion in paper.review["conclusions"].items():
        answer, count = _under_other_readings(readings, name, verdicts[name])
        elsewhere = [t for t in trials if t.conclusion == name and not t.on_papers_data]
        tally = claims_under(paper, claims, name)["verdict"].value_counts(sort=False)
        rows.append(
            {
                "conclusion": name,
                "statement": conclusion["statement"],
                "where": conclusion["where"],
                "recomputes": recomputes(paper, claims, name),
                "other readings": answer,
                "other data": overall_answer(elsewhere),
                "claims": ", ".join(f"{n} {verdict}" for verdict, n in tally.items()),
                "readings": count,
                "trials": "\n".join(f"On {trial.data}: {trial.answer}" for trial in elsewhere),
            }
        )
    return pd.DataFrame(rows)


def filled(text: str, claims: pd.DataFrame) -> str:
    """Put the ledger's numbers into a text: {id} is the computed value, {id:printed} the other."""
    rows = claims.set_index("claim")

    def value(placeholder: re.Match) -> str:
        claim, column = placeholder.groups()
        return with_commas(rows.at[claim, column or "computed"])

    return re.sub(r"\{([^:}]+)(?::(printed))?\}", value, " ".join(text.split()))


def causes(claims: pd.DataFrame) -> pd.DataFrame:
    """One row for each discrepancy of one paper, the gravest first."""
    known = Paper(claims["paper"].iloc[0]).review["causes"]
    unknown = {"title": "These fail under this run's reading", "text": ""}
    rows = []
    for name, own in claims[claims["cause"] != ""].groupby("cause", sort=False):
        cause = known.get(name, unknown)
        text = filled(cause["text"], claims)
        if cause.get("harmless"):
            text += " We do not hold this against any conclusion."
        rows.append(
            {
                "cause": name,
                "title": cause["title"],
                "verdict": gravest(own["verdict"]),
                "claims": list(own["claim"]),
                "copy": "may be at fault" if cause.get("copy") else "is an unlikely cause",
                "text": text,
            }
        )
    rows.sort(key=lambda row: FAILING.index(row["verdict"]))
    return pd.DataFrame(rows, columns=["cause", "title", "verdict", "claims", "copy", "text"])


def questions(claims: pd.DataFrame) -> list[tuple[str, list[str]]]:
    """What we would ask one paper's authors, with the open claims that each answer would settle."""
    paper = Paper(claims["paper"].iloc[0])
    unsettled = claims["claim"][~claims["verdict"].isin(["reproduced", "repaired"])]
    asked = []
    for question in paper.review["questions"]:
        concerned = unsettled[unsettled.isin(paper.under(*question["settles"]))]
        asked.append((filled(question["text"], claims), list(concerned)))
    return asked


def findings(claims: pd.DataFrame) -> pd.DataFrame:
    """A row for each paper: its subject, its grade, and the outcome in one sentence.

    `sentence` is the grade followed by the outcome. `claim` and `verdict` are those of the main
    conclusion.
    """
    rows = []
    for kind, own in claims.groupby("paper", sort=False):
        paper = Paper(str(kind))
        main = next(iter(paper.review["conclusions"]))
        if not (own["role"] == "conclusion").sum() > 1:  # release 0.1.0 judged no conclusions
            continue
        reached = grade(paper, own)
        outcome = filled(paper.review["outcome"], own)
        rows.append(
            {
                "paper": kind,
                "claim": main,
                "verdict": own.set_index("claim").at[main, "verdict"],
                "figure": paper.review["figure"],
                "sentence": f"{GRADES[reached].title}. {outcome}",
                "grade": reached,
                "subject": paper.review["subject"],
                "outcome": outcome,
            }
        )
    columns = ["paper", "claim", "verdict", "figure", "sentence", "grade", "subject", "outcome"]
    return pd.DataFrame(rows, columns=columns)
