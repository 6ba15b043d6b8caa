"""The ledger of a manuscript, with the columns of our own papers', and its findings in order."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from layoutlab.core.phrases import counted, listed
from layoutlab.review.grades import Assessment, key_result
from layoutlab.review.manuscript import findings
from layoutlab.review.manuscript.contents import PrintedSolution
from layoutlab.review.manuscript.findings import FindingText
from layoutlab.review.manuscript.judged import Judged
from layoutlab.review.manuscript.judging import Judge
from layoutlab.review.manuscript.optimality import OurBest
from layoutlab.review.manuscript.slips import chance_in_words
from layoutlab.review.stored import Row
from layoutlab.review.verdicts import COLUMNS, FAILING, gravest

MOST_PLACES_NAMED = 6


class Discrepancy(NamedTuple):
    """A finding with its claims. `name` is their `cause` in the ledger, such as "finding 2"."""

    name: str
    title: str
    verdict: str
    text: str
    claims: list[str]
    question: str


class _Entry(NamedTuple):
    row: Row
    finding: FindingText | None
    judged: Judged | None = None
    solution: PrintedSolution | None = None


class ManuscriptLedger:
    """A row for each claim, and one for each printed solution that no claim is about.

    Attributes:
        judge: The judged manuscript.
        better: Each solution of ours that beats a printed value, with the first claim it beats.
        discrepancies: The findings, with the gravest first.
    """

    def __init__(self, judge: Judge) -> None:
        self.judge = judge
        self.better: list[tuple[OurBest, Judged]] = []
        self._entries = [self._for_claim(judged) for judged in judge.judged]
        cited = {claim.solution for claim in judge.manuscript.claims}
        self._entries += [
            self._for_solution(one) for one in judge.feasibilities if one not in cited
        ]
        self.discrepancies = self._gather_discrepancies()

    @cached_property
    def rows(self) -> pd.DataFrame:
        return pd.DataFrame([entry.row for entry in self._entries], columns=list(COLUMNS))

    @property
    def solutions(self) -> list[PrintedSolution | None]:
        """The printed solution of each row."""
        return [entry.solution for entry in self._entries]

    @property
    def assessment(self) -> Assessment:
        """Each place in the manuscript, such as one table, is a key result."""
        by_place = self.rows.groupby("where", sort=False)
        key_results = [key_result(str(place), list(rows.itertuples())) for place, rows in by_place]
        return Assessment(key_results, conclusions=[])

    def _row(self, **cells: str) -> Row:
        blank = dict.fromkeys(COLUMNS, "")
        return blank | {"paper": self.judge.manuscript.kind.name, "role": "result"} | cells

    def _for_claim(self, judged: Judged) -> _Entry:
        claim = judged.claim
        row = self._row(
            claim=claim.id,
            where=claim.where,
            quantity=f"{claim.quantity} ({claim.case.name})" if claim.case.name else claim.quantity,
            printed=claim.as_typed,
            verdict=judged.verdict,
            note=" ".join(judged.sentences),
            solution=claim.solution.name if claim.solution else "",
        )
        if judged.estimate:
            row["computed"] = claim.shown(judged.estimate.value)
            tolerance = claim.printed.tolerance(claim.slack(judged.estimate))
            row["tolerance"] = np.format_float_positional(tolerance, 2, fractional=False, trim="-")
        if judged.better:
            row["evidence"] = self._name_of_better(judged.better, judged)
        return _Entry(row, judged.finding, judged, claim.solution)

    def _name_of_better(self, ours: OurBest, judged: Judged) -> str:
        for number, (other, _) in enumerate(self.better, start=1):
            if other is ours:
                return better_name(number)
        self.better.append((ours, judged))
        return better_name(len(self.better))

    def _for_solution(self, solution: PrintedSolution) -> _Entry:
        feasibility = self.judge.feasibilities[solution]
        is_feasible = feasibility.verdict == "reproduced"
        claim = f"{solution.name}/feasible"
        while any(entered.id == claim for entered in self.judge.manuscript.claims):
            claim += "?"
        row = self._row(
            claim=claim,
            where=solution.name,
            quantity="feasibility",
            printed="feasible",
            computed="feasible" if is_feasible else "not feasible",
            verdict=feasibility.verdict,
            note=feasibility.text,
            solution=solution.name,
        )
        noun = self.judge.appraisers[solution.case].NOUN
        finding = None if is_feasible else findings.infeasible(feasibility, noun)
        return _Entry(row, finding, solution=solution)

    def _gather_discrepancies(self) -> list[Discrepancy]:
        by_finding: dict[FindingText, list[_Entry]] = {}
        for entry in self._entries:
            if entry.finding:
                by_finding.setdefault(entry.finding, []).append(entry)
        verdict_of = {
            finding: gravest(entry.row["verdict"] for entry in entries)
            for finding, entries in by_finding.items()
        }
        in_order = sorted(by_finding, key=lambda finding: FAILING.index(verdict_of[finding]))

        discrepancies = []
        for number, finding in enumerate(in_order, start=1):
            entries = by_finding[finding]
            name = f"finding {number}"
            for entry in entries:
                entry.row["cause"] = name
            places = dict.fromkeys(entry.row["where"] for entry in entries)
            question = f"{listed(places, MOST_PLACES_NAMED)}: {finding.question}"
            claims = [entry.row["claim"] for entry in entries]
            text = _text_of(entries)
            verdict = verdict_of[finding]
            discrepancies.append(Discrepancy(name, finding.title, verdict, text, claims, question))
        return discrepancies


def better_name(number: int) -> str:
    return f"better-{number}"


def _text_of(entries: list[_Entry]) -> str:
    """The first claim in full, as an example of all."""
    first = entries[0].row
    text = first["note"]
    if entries[0].judged:
        text = f"{first['where']}: {first['quantity']} is printed as {first['printed']}. {text}"
    if len(entries) == 1:
        return text
    text += f" This concerns {counted(len(entries), 'printed value')} in all."
    chances = [
        entry.judged.explanation.chance
        for entry in entries
        if entry.judged and entry.judged.explanation
    ]
    if len(chances) == len(entries) and min(chances) < chances[0] / 2:
        text += f" For the sharpest of them, {chance_in_words(min(chances)).replace('A', 'a', 1)}"
    return text
