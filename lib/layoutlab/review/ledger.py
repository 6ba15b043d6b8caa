"""The ledger, which a notebook uses to judge a paper and to show pieces of its report.

The **ledger** is the list of all claims of a paper, each with its verdict. It is a worksheet that
also judges: it is handed computed values, and derives the verdicts from them. `Ledger._verdict`
has the whole rule.

A run stores its ledger in `results/<kind>`, and `restore` reads it back without solving anything.
"""

from dataclasses import asdict
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd
from IPython.display import Markdown
from matplotlib.figure import Figure

from layoutlab.core.files import (
    FORMAT,
    output_folder,
    read_json,
    recorded,
    write_json,
    write_text,
)
from layoutlab.core.phrases import named
from layoutlab.review import studies
from layoutlab.review.conclusions import causes, conclusions
from layoutlab.review.papers import PAPERS, has_module, paper_module
from layoutlab.review.plots import plot_readings
from layoutlab.review.readings import Readings
from layoutlab.review.report_links import without_links
from layoutlab.review.report_text import Prose
from layoutlab.review.run_summary import differences_from_default
from layoutlab.review.stored import (
    Facts,
    Row,
)
from layoutlab.review.supplied import STORED_COPY, Supplement, read_supplied, stored_with
from layoutlab.review.supplied_text import SuppliedText
from layoutlab.review.trial_tables import every_test
from layoutlab.review.trials import NO_BETTER, Attempt, Trial
from layoutlab.review.verdict_tables import VerdictTable
from layoutlab.review.verdicts import (
    BY_READING,
    BY_SUPPLIED_DATA,
    COLUMNS,
    FAILING,
    NOT_JUDGED,
    UNEXPLAINED,
    Printed,
    scoreboard,
    source_of,
    verdict,
)
from layoutlab.review.worksheet import WORKSHEET, Computed, Worksheet


class _Judgement(NamedTuple):
    """A verdict, and a sentence on how it came about if it needs one."""

    verdict: str
    reason: str = ""


class Ledger(Worksheet):
    """Every result that a paper prints, with the value that we compute and a verdict.

    Each printed result is a "claim", with an id such as "table6/A1/cost". A fixed rule compares
    our value with the printed one. `docs/verdicts.md` explains the rule and the verdicts.

    Args:
        kind: The paper, such as "fuzzy", "cells", "dynamic", "rank" or "workshop".
        **parameters: The parameters of the paper's notebook. If one differs from the paper's
            value, the claims that it affects are not judged. For every paper, `as_printed=True`
            turns our corrections off, and `reading="question=answer"` reads an ambiguous part of
            the paper in another way. `supplied` names a folder with data that our copy lacks.

    Attributes:
        parameters: The value of every parameter, including those left at their defaults.
        paper: The paper's tables, claims and repairs, as this run reads them.
        values: What we have computed so far, by the id of the claim.
        solutions: The checked solutions, by name.
        supplied: What was read from the folder `supplied`. It is false if nothing there counts.

    Example:
        >>> ledger = Ledger("rank")
        >>> problem = ledger.replicate()
        >>> ledger.show("table6/A1").rows[0]["verdict"]
        'reproduced'
    """

    def __init__(self, kind: str, **parameters: Any) -> None:
        super().__init__(kind, **parameters)
        self._take(read_supplied(kind, self.parameters["supplied"]))
        self._changed_from_paper = PAPERS[kind].changed(self.parameters)
        self._facts: Facts = {}  # what the report's text quotes, besides the claims
        self._evidence_is_due = False

    # Computing

    def replicate(self) -> Any:
        """Compute every claim of the paper.

        Returns:
            The paper's problem, as this run reads it.
        """
        self._evidence_is_due = has_module(self.paper.kind, "evidence")
        return super().replicate()

    def _gather_evidence(self) -> None:
        """Add the report's further trials and facts. They are slow, so they wait until needed."""
        if self._evidence_is_due:
            self._evidence_is_due = False
            self._facts = paper_module(self.paper.kind, "evidence").examine(self)

    @cached_property
    def readings(self) -> Readings:
        """Every claim's value under every reading of the paper, from a recorded study.

        `readings.values` is a table with a row for each reading and a column for each claim.
        `readings.agrees(claim)` says under which readings we get the printed value.
        """
        return Readings(self.paper, studies.across_readings(self.paper.kind), self.values)

    def study(self, name: str) -> Any:
        """Load a study, which is a slow computation whose result comes with layoutlab.

        Args:
            name: The study's name, such as "tables" for `data/recorded/studies/rank-tables.json`.

        Returns:
            The study's result. Each study has its own keys.
        """
        return studies.load(self.paper.kind, name)["result"]

    def judge(
        self, group: str, values: Any = None, *, slack: Any = 0, lacking: str | None = None
    ) -> VerdictTable:
        """Note our values for a claim or for a group of claims, and show their verdicts.

        Args:
            group: A claim's id, or the start of several ids, such as "table6".
            values: One value, or a dict, Series or DataFrame of values, as for `put`.
            slack: The further tolerance for the rounding of the paper's inputs, as for `put`.
            lacking: The name of an input that we do not have. The claims are then unverifiable.

        Returns:
            A table of the verdicts, which displays itself. Its `rows` has a dict for each claim.
        """
        claims = self.put(group, values, slack=slack, lacking=lacking)
        return self._verdict_table(group, claims)

    def trial(self, conclusion: str, data: str, holds: bool, finding: str) -> None:
        """Note and print how a conclusion fares on other data.

        This test has no control, so a pass confirms nothing. `add_trial` takes one with a control.

        Args:
            conclusion: The id of the conclusion, as in the index of `conclusions()`.
            data: The data that were used, in words.
            holds: Whether the conclusion holds on those data.
            finding: What was found, in words.
        """
        attempt = Attempt("the paper's method", finding, bool(holds))
        self.add_trial(Trial(conclusion, data, "not stated", attempt, control=None))
        print(f"On {data}: {finding}")

    # Judging

    @property
    def rows(self) -> pd.DataFrame:
        """A row for each claim of the paper, as in `claims.csv`. Every cell is text.

        The columns `paper`, `claim`, `where`, `quantity` and `role` say what the claim is.
        `printed`, `computed` and `tolerance` give the comparison, and `verdict` its outcome.
        `repairs` names the repairs that our value needs, and `evidence` the checked solution that
        it comes from. `cause` names the discrepancy behind a failure, and `note` has remarks.
        `code` names the function that computed our value, and `solution` the stored solution that
        the value was read from.
        """
        rows = [self._row(claim) for claim in self.paper.claims.index]
        return pd.DataFrame(rows, columns=list(COLUMNS))

    def _row(self, claim: str) -> Row:
        entry = self.paper.entries[claim]
        printed = Printed.of(entry)
        computed = self.values.get(claim, Computed())
        judgement = self._verdict(claim, entry, computed)

        tolerance = ""
        if printed.last_digit is not None and not computed.lacking:
            tolerance = f"{printed.tolerance(computed.slack):.2g}"
        cause = self._cause(claim, entry) if judgement.verdict in FAILING else ""
        evidence = source_of(computed.value)
        return {
            "paper": self.paper.kind,
            "claim": claim,
            "where": entry["where"],
            "quantity": entry["quantity"],
            "printed": printed.text,
            "computed": printed.format_computed(computed.value),
            "tolerance": tolerance,
            "verdict": judgement.verdict,
            "repairs": " ".join(self._applied_repairs(claim, entry)),
            "note": self._note(claim, entry, judgement),
            "evidence": evidence,
            "role": entry["role"],
            "cause": cause,
            "code": self._places.get(claim, ""),
            "solution": evidence.partition(":")[0] or self._cited.get(claim, ""),
        }

    def _verdict(self, claim: str, entry: Row, computed: Computed) -> _Judgement:
        """Judge one claim. `entry` is its row in the paper's table of claims."""
        changed = self._changed_from_paper & set(entry["parameters"].split())
        if changed:
            return _Judgement(NOT_JUDGED, f"This run changes {', '.join(sorted(changed))}.")
        if computed.lacking:
            return _Judgement("unverifiable", f"Needs {computed.lacking}.")
        if computed.value is None:
            return _Judgement(NOT_JUDGED, "This run leaves it out.")
        if computed.value == NO_BETTER:
            return _Judgement("unresolved", "The control passes too, so our test gives no support.")

        repairs = self._applied_repairs(claim, entry)
        outcome = verdict(
            Printed.of(entry),
            computed.value,
            computed.slack,
            repaired=bool(repairs),
            fitted=entry["fitted"] in repairs,
        )
        if outcome not in FAILING:
            return _Judgement(outcome)

        # A failure stands only if no supplied file, reading or fault in our copy can be its reason.
        if self._supplements(claim):
            return _Judgement("unresolved", "The supplied data may differ from the authors'.")
        excuse = self.readings.excuse(claim)
        if excuse:
            return _Judgement("unresolved", excuse)
        if outcome == "improved":
            return _Judgement("improved")
        cause = self.paper.review["causes"].get(entry["cause"], {})
        if cause.get("copy"):
            return _Judgement("unresolved", "Our copy may be at fault.")
        return _Judgement("contradicted", self.readings.failure(claim))

    def _supplements(self, claim: str) -> list[Supplement]:
        """The supplied data that a claim's verdict rests on."""
        if self.values.get(claim, Computed()).lacking:
            return []
        return self.supplied.behind(claim)

    def _cause(self, claim: str, entry: Row) -> str:
        """The discrepancy that a failing claim belongs to."""
        if self._supplements(claim):
            return BY_SUPPLIED_DATA
        if entry["cause"]:
            return entry["cause"]
        return BY_READING if self.reading else UNEXPLAINED

    def _needed_repairs(self, claim: str, entry: Row) -> list[str]:
        """The repairs that a claim needs. Supplied data can add some, and make others needless."""
        needed = entry["repairs"].split()
        for supplement in self._supplements(claim):
            needed += supplement.needs
        return [name for name in dict.fromkeys(needed) if name not in self.supplied.replaced]

    def _applied_repairs(self, claim: str, entry: Row) -> list[str]:
        """Of the repairs that a claim needs, those that this run makes."""
        return [name for name in self._needed_repairs(claim, entry) if self.paper.applies(name)]

    def _note(self, claim: str, entry: Row, judgement: _Judgement) -> str:
        """The reason for a verdict, and then the remarks that fit this run."""
        if judgement.verdict == NOT_JUDGED:
            return judgement.reason
        sentences = [judgement.reason, self._remarks.get(claim, "")]
        supplements = [supplement.name for supplement in self._supplements(claim)]
        if supplements:
            sentences.insert(0, f"From the supplied {', '.join(supplements)}.")

        needed = self._needed_repairs(claim, entry)
        turned_off = [name for name in needed if not self.paper.applies(name)]
        if turned_off:
            sentences.append(f"Without the {named('repair', turned_off)}.")
        elif entry["note"] and not supplements:  # it was written for the default run
            sentences.append(
                f"In the default run: {entry['note']}" if self.reading else entry["note"]
            )
        return " ".join(filter(None, sentences))

    # Showing

    def show(self, *groups: str) -> VerdictTable:
        """Show the verdicts on some claims.

        Args:
            *groups: Each is a claim's id, or the start of several ids, such as "table6".

        Returns:
            A table of the verdicts, which displays itself. Its `rows` has a dict for each claim.
        """
        return self._verdict_table(groups[0], self.paper.under(*groups))

    def _verdict_table(self, group: str, claims: list[str]) -> VerdictTable:
        rows = [self._row(claim) for claim in claims]
        return VerdictTable(group, rows, self.paper.review["causes"])

    def repairs(self, *names: str) -> pd.DataFrame:
        """Show some repairs. A repair corrects a misprint, or fills a gap in our copy of the paper.

        Args:
            *names: The ids of the repairs, as in `data/<kind>/repairs.csv`.

        Returns:
            A row for each repair: what is printed, what we use, whose fault it is, our evidence,
            and whether this run applies it.
        """
        table = self.paper.repairs.loc[list(names)].drop(columns="cell")
        return table.assign(applied=[self.paper.applies(name) for name in names])

    def conclusions(self) -> pd.DataFrame:
        """Show the paper's conclusions, and how each of them fares.

        Returns:
            A row for each conclusion, with its `statement` and three answers. `recomputes` says
            whether it follows from the paper's own data, `other readings` whether it survives
            other readings of the paper, and `other data` whether it holds on other data.
        """
        table = prose_of(self).conclusions.set_index("conclusion")
        return table[["statement", "recomputes", "other readings", "other data"]]

    def causes(self) -> pd.DataFrame:
        """Show the discrepancies, each once, however many claims fail because of it.

        Returns:
            A row for each discrepancy, the gravest first: its `title`, its gravest `verdict`, its
            number of `claims`, and whether our `copy` of the paper may be at fault.
        """
        table = causes(self.rows).set_index("cause")
        table["claims"] = table["claims"].map(len)
        return table[["title", "verdict", "claims", "copy"]]

    def section(self, name: str) -> Markdown:
        """Show a section of the paper's report, without its figures.

        The words are written for the default run, so any other run shows the recorded section.

        Args:
            name: The section, such as "summary", "conclusions", "grade" or "discrepancies".

        Returns:
            The text, which displays itself.

        Raises:
            KeyError: The report has no such section. The message lists those that it has.
        """
        if not is_altered(self):
            return Markdown(prose_of(self).section(name))
        notice = "*This run changes a parameter. The text below describes the default run.*"
        return Markdown(f"{notice}\n\n{prose_of(self._default_run).section(name)}")

    @cached_property
    def _default_run(self) -> "Ledger":
        return default_run(self.paper.kind)

    def this_run(self) -> Markdown:
        """Say how this run differs from the default run, and what any supplied data show.

        Returns:
            The text, which displays itself.
        """
        default_rows = self._default_run.rows if is_altered(self) else self.rows
        text = differences_from_default(_altered_parameters(self), self.rows, default_rows)
        about_supplied = SuppliedText(self.paper.kind, self.supplied, self.rows)
        section = about_supplied.section(with_figure=False)
        return Markdown(f"{text}\n\n#{without_links(section)}".strip() if section else text)

    def tests(self, *names: str) -> Markdown:
        """Show each test of some conclusions, with its pass mark, its control and its strength.

        Args:
            *names: The ids of the conclusions. Default: all.

        Returns:
            The tables of tests, which display themselves.
        """
        self._gather_evidence()
        return Markdown(without_links(every_test(self.paper, self._trials, names)))

    def plot(self, name: str) -> Figure:
        """Draw one of the figures of the paper's report.

        A figure belongs to the report's words. So in a run that changes a parameter, it shows the
        default run, as `section` does. Only the figure "supplied" always shows this run.

        Args:
            name: A function in `replications/<kind>/figures.py`, such as "summary".

        Returns:
            The matplotlib figure.
        """
        draw = getattr(paper_module(self.paper.kind, "figures"), name)
        if is_altered(self) and name != "supplied":
            return draw(self._default_run)
        return draw(self)

    def plot_readings(self) -> Figure:
        """Draw the main results under our reading, and under each that differs in one answer.

        Returns:
            The matplotlib figure. It has a row for each reading, and a column for each result.
        """
        return plot_readings(self.readings)

    # Storing

    def close(self) -> pd.DataFrame:
        """Count the verdicts. Under `layoutlab reproduce`, also store the ledger for the report.

        Returns:
            This paper's row of the `scoreboard`. A claim without a value counts as "not judged".
        """
        out = output_folder()
        if out:
            self._store(out / "results" / self.paper.kind)
        return scoreboard(self.rows)

    def _store(self, folder: Path) -> None:
        """Write the solutions, the verdicts, and all that `restore` needs."""
        prose = prose_of(self)  # this comes first, because it may add trials and solutions
        for stale_file in folder.glob("*.json"):
            stale_file.unlink()
        for name, solution in self.solutions.items():
            write_json(folder / f"{name}.json", solution)
        _write_csv(folder / "claims.csv", prose.claims)
        _write_csv(folder / "conclusions.csv", prose.conclusions)
        worksheet = {
            "format": FORMAT,
            "inputs": studies.table_hashes(self.paper.kind),
            "parameters": _altered_parameters(self),
            "values": {claim: computed.to_record() for claim, computed in self.values.items()},
            "code": self._places,
            "cited": self._cited,
            "trials": [asdict(trial) for trial in self._trials],
            "facts": self._facts,
        }
        if self._remarks:
            worksheet["remarks"] = self._remarks
        self.supplied.store(folder / STORED_COPY)
        write_json(folder / WORKSHEET, worksheet)


def _write_csv(path: Path, table: pd.DataFrame) -> None:
    write_text(path, table.to_csv(index=False, lineterminator="\n"))


def _altered_parameters(ledger: Ledger) -> dict[str, Any]:
    """The parameters that differ from their defaults, except those that name a user's files."""
    known = PAPERS[ledger.paper.kind].parameters
    altered = {}
    for name in sorted(ledger.parameters):
        value = ledger.parameters[name]
        if name not in ("own_file", "supplied") and value != known[name].default:
            altered[name] = value
    return altered


def is_altered(ledger: Ledger) -> bool:
    """Whether a run differs from the default run, in a parameter or in its reading of the paper."""
    return bool(_altered_parameters(ledger))


def restore(folder: Path) -> Ledger:
    """The ledger of a finished run, from its folder `results/<kind>`. Nothing is solved again."""
    stored = read_json(folder / WORKSHEET)
    ledger = Ledger(folder.name, **stored["parameters"])
    ledger._take(stored_with(folder))
    for file in sorted(folder.glob("*.json")):
        if file.name != WORKSHEET:
            ledger.solutions[file.stem] = read_json(file)
    for claim, record in stored["values"].items():
        ledger.values[claim] = Computed.from_record(record)
    ledger._trials = [Trial.from_record(record) for record in stored["trials"]]
    ledger._facts = stored["facts"]
    ledger._places = stored.get("code", {})
    ledger._cited = stored.get("cited", {})
    ledger._remarks = stored.get("remarks", {})
    return ledger


def default_run(kind: str) -> Ledger:
    """The recorded run of a paper. For a new paper, which has none yet, it is computed."""
    if (recorded() / kind).is_dir():
        return restore(recorded() / kind)
    ledger = Ledger(kind)
    ledger.replicate()
    return ledger


def prose_of(ledger: Ledger) -> Prose:
    """The text of a ledger's report, with all the verdicts, trials and facts that it may quote."""
    ledger._gather_evidence()
    claims = ledger.rows
    return Prose(
        paper=ledger.paper,
        claims=claims,
        conclusions=conclusions(claims, ledger.readings, ledger._trials, ledger.supplied),
        trials=ledger._trials,
        facts=ledger._facts,
        supplied=ledger.supplied,
        values={claim: computed.value for claim, computed in ledger.values.items()},
    )
