"""A notebook's ledger: it is handed computed values and derives the verdicts."""

from dataclasses import asdict
from functools import cached_property
from importlib import import_module
from pathlib import Path
from typing import Any

import pandas as pd
from IPython.display import Markdown
from matplotlib.figure import Figure

from layoutlab.api.kinds import KINDS
from layoutlab.core.files import (
    FORMAT,
    Record,
    output_folder,
    read_json,
    recorded,
    write_json,
    write_text,
)
from layoutlab.review import studies
from layoutlab.review.conclusions import causes, conclusions
from layoutlab.review.plots import plot_readings
from layoutlab.review.readings import Readings
from layoutlab.review.report_text import Prose, trials_table
from layoutlab.review.trials import NO_BETTER, Attempt, Trial
from layoutlab.review.verdict_tables import Judged
from layoutlab.review.verdicts import FAILING, NOT_JUDGED, Printed, scoreboard, verdict
from layoutlab.review.worksheet import WORKSHEET, Computed, Worksheet


class Ledger(Worksheet):
    def __init__(self, kind: str, **parameters: Any) -> None:
        super().__init__(kind, **parameters)
        self._changed = KINDS[kind].changed(self.parameters)
        self._facts: Record = {}
        self._awaits_examining = False

    def replicate(self) -> Any:
        """Compute every claim of the paper, and return its problem as this run reads it."""
        self._awaits_examining = True
        return super().replicate()

    def _examine(self) -> None:
        """Gather the report's further evidence, once and only if something asks for it."""
        if self._awaits_examining:
            self._awaits_examining = False
            evidence = import_module(f"layoutlab.review.papers.{self.paper.kind}.evidence")
            self._facts = evidence.examine(self)

    @cached_property
    def readings(self) -> Readings:
        """Every claim's value under every reading."""
        return Readings(self.paper, studies.across_readings(self.paper.kind), self.values)

    def repairs(self, *names: str) -> pd.DataFrame:
        table = self.paper.repairs.loc[list(names)].drop(columns="cell")
        return table.assign(applied=[self.paper.applies(name) for name in names])

    def study(self, name: str) -> Record:
        """The result of a recorded study."""
        return studies.load(self.paper.kind, name)["result"]

    def judge(
        self, group: str, values: Any = None, *, slack: Any = 0, lacking: str | None = None
    ) -> Judged:
        """Judge the claims of a group by these values; see `put`."""
        return self._judged(group, self.put(group, values, slack=slack, lacking=lacking))

    def show(self, *groups: str) -> Judged:
        """The verdicts on some groups of claims."""
        return self._judged(groups[0], self.paper.under(*groups))

    def _judged(self, group: str, claims: list[str]) -> Judged:
        return Judged(group, [self._row(claim) for claim in claims], self.paper.review["causes"])

    def trial(self, conclusion: str, data: str, holds: bool, finding: str) -> None:
        """Note how a conclusion fares on other data. Without a control, a pass confirms nothing."""
        attempt = Attempt("the paper's method", finding, bool(holds))
        self.add_trial(Trial(conclusion, data, "not stated", attempt, control=None))
        print(f"On {data}: {finding}")

    def _verdict(self, claim: str, entry: Record, printed: Printed) -> tuple[str, str]:
        """The verdict, and a sentence on how it came about."""
        value, slack, lacking = self.values.get(claim, Computed())
        if changed := self._changed & set(entry["parameters"].split()):
            return NOT_JUDGED, f"This run changes {', '.join(sorted(changed))}."
        if lacking:
            return "unverifiable", f"Needs {lacking}."
        if value is None:
            return NOT_JUDGED, "This run leaves it out."
        if value == NO_BETTER:
            return "unresolved", "The control passes too, so our test gives no support."
        repairs = set(filter(self.paper.applies, entry["repairs"].split()))
        outcome = verdict(printed, value, slack, bool(repairs), entry["fitted"] in repairs)
        excuse = self.readings.excuse(claim) if outcome in FAILING else None
        if excuse:
            return "unresolved", excuse
        if outcome == "contradicted":
            if self.paper.review["causes"].get(entry["cause"], {}).get("copy"):
                return "unresolved", "Our copy may be at fault."
            return outcome, self.readings.failure(claim)
        return outcome, ""

    def _row(self, claim: str) -> Record:
        entry = self.paper.claims.loc[claim].to_dict()
        value, slack, lacking = self.values.get(claim, Computed())
        printed = Printed.of(entry)
        outcome, why = self._verdict(claim, entry, printed)
        repairs = [name for name in entry["repairs"].split() if self.paper.applies(name)]
        off = [name for name in entry["repairs"].split() if name not in repairs]
        note = f"Without the repairs {', '.join(off)}." if off else entry["note"]
        has_tolerance = printed.last_digit is not None and not lacking
        cause = entry["cause"] or "this run's reading"
        return {
            "paper": self.paper.kind,
            "claim": claim,
            "where": entry["where"],
            "quantity": entry["quantity"],
            "printed": printed.text,
            "computed": printed.like(value),
            "tolerance": f"{printed.tolerance(slack):.2g}" if has_tolerance else "",
            "verdict": outcome,
            "repairs": " ".join(repairs),
            "note": why if outcome == NOT_JUDGED else f"{why} {note}".strip(),
            "evidence": getattr(value, "source", ""),
            "role": entry["role"],
            "cause": cause if outcome in FAILING else "",
        }

    @property
    def rows(self) -> pd.DataFrame:
        return pd.DataFrame(map(self._row, self.paper.claims.index))

    def conclusions(self) -> pd.DataFrame:
        """Whether each recomputes, survives other readings, and holds on other data."""
        table = prose_of(self).conclusions.set_index("conclusion")
        return table[["statement", "recomputes", "other readings", "other data"]]

    def causes(self) -> pd.DataFrame:
        """The discrepancies, each once."""
        table = causes(self.rows).set_index("cause")
        return table.assign(claims=table["claims"].map(len))[["title", "verdict", "claims", "copy"]]

    def section(self, name: str) -> Markdown:
        """A section of the paper's report, such as "summary", without its figures.

        The words are written for the default run, so any other run shows the recorded section.
        """
        if not is_altered(self):
            return Markdown(prose_of(self).section(name))
        default_run = restore(recorded() / self.paper.kind)
        notice = "*This run changes a parameter. The text below describes the default run.*"
        return Markdown(f"{notice}\n\n{prose_of(default_run).section(name)}")

    def tests(self, *names: str) -> Markdown:
        """Each test of these conclusions, or of all, with its pass mark and its control."""
        self._examine()
        statements = self.paper.review["conclusions"]
        tables = []
        for name in names or statements:
            if own := [trial for trial in self._trials if trial.conclusion == name]:
                tables.append(f"**{statements[name]['statement']}**\n\n{trials_table(own)}")
        return Markdown("\n\n".join(tables))

    def plot(self, name: str) -> Figure:
        """One of the report's figures, such as "summary"."""
        figures = import_module(f"layoutlab.review.papers.{self.paper.kind}.figures")
        return getattr(figures, name)(self)

    def plot_readings(self) -> Figure:
        return plot_readings(self.readings)

    def close(self) -> pd.DataFrame:
        """The tally. A claim that the notebook never met, as in an older copy, is not judged."""
        if out := output_folder():
            self._store(out / "results" / self.paper.kind)
        return scoreboard(self.rows)

    def _store(self, folder: Path) -> None:
        prose = prose_of(self)
        for stale in folder.glob("*.json"):
            stale.unlink()
        for name, solution in self.solutions.items():
            write_json(folder / f"{name}.json", solution)
        for name, table in {"claims": prose.claims, "conclusions": prose.conclusions}.items():
            write_text(folder / f"{name}.csv", table.to_csv(index=False, lineterminator="\n"))
        worksheet = {
            "format": FORMAT,
            "inputs": studies.table_hashes(self.paper.kind),
            "parameters": {name: self.parameters[name] for name in sorted(self._chosen)},
            "values": {claim: computed.to_record() for claim, computed in self.values.items()},
            "trials": [asdict(trial) for trial in self._trials],
            "facts": self._facts,
        }
        write_json(folder / WORKSHEET, worksheet)

    @property
    def _chosen(self) -> set[str]:
        """The parameters that differ from their defaults and can change a result."""
        known = KINDS[self.paper.kind].parameters
        differing = {
            name for name, value in self.parameters.items() if value != known[name].default
        }
        return differing - {"own_file"}


def is_altered(ledger: Ledger) -> bool:
    return bool(ledger._chosen)


def restore(folder: Path) -> Ledger:
    """The ledger of a finished run, from its folder `results/<kind>`. Nothing is solved again."""
    stored = read_json(folder / WORKSHEET)
    ledger = Ledger(folder.name, **stored["parameters"])
    ledger.values = {claim: Computed.from_record(one) for claim, one in stored["values"].items()}
    ledger._trials = [Trial.from_record(trial) for trial in stored["trials"]]
    ledger._facts = stored["facts"]
    return ledger


def prose_of(ledger: Ledger) -> Prose:
    """All that the report's text may quote."""
    ledger._examine()
    rows = ledger.rows
    answers = conclusions(rows, ledger.readings, ledger._trials)
    return Prose(ledger.paper, rows, answers, ledger._trials, ledger._facts)
