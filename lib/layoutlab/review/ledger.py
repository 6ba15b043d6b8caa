"""A notebook's ledger: it is handed computed values and derives the verdicts."""

from functools import cached_property
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from ..files import Record, output_folder, write_json, write_text
from ..kinds import KINDS
from . import studies
from .conclusions import Trial, causes, conclusions
from .picturing import plot_readings
from .readings import Readings
from .showing import Judged
from .verdicts import FAILING, NOT_JUDGED, Printed, scoreboard, verdict
from .worksheet import Computed, Worksheet


class Ledger(Worksheet):
    def __init__(self, kind: str, **parameters: Any) -> None:
        super().__init__(kind, **parameters)
        self._changed = KINDS[kind].changed(self.parameters)
        self._trials: list[Trial] = []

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
        """Note how a conclusion fares on other data than the paper's."""
        self.paper.review["conclusions"][conclusion]  # an unknown one is an error now
        self._trials = [t for t in self._trials if t[:2] != (conclusion, data)]
        self._trials.append(Trial(conclusion, data, bool(holds), finding))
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
        repairs = set(filter(self.paper.applies, entry["repairs"].split()))
        outcome = verdict(printed, value, slack, bool(repairs), entry["fitted"] in repairs)
        excuse = self.readings.excuse(claim) if outcome in FAILING else None
        if excuse:
            return "unresolved", excuse
        if outcome == "contradicted":
            if self.paper.review["causes"].get(entry["cause"], {}).get("copy"):
                return "unresolved", "Our copy may be at fault."
            return outcome, f"It fails under all {len(self.readings.values)} readings tried."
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
            "cause": (entry["cause"] or "this run's reading") * (outcome in FAILING),
        }

    @property
    def rows(self) -> pd.DataFrame:
        return pd.DataFrame(map(self._row, self.paper.claims.index))

    def conclusions(self) -> pd.DataFrame:
        """Whether each recomputes, survives other readings, and holds on other data."""
        table = conclusions(self.rows, self.readings, self._trials).set_index("conclusion")
        return table[["statement", "recomputes", "other readings", "other data"]]

    def causes(self) -> pd.DataFrame:
        """The discrepancies, each once."""
        table = causes(self.rows).set_index("cause")
        return table.assign(claims=table["claims"].map(len))[["title", "verdict", "claims", "copy"]]

    def plot_readings(self) -> Figure:
        return plot_readings(self.readings)

    def close(self) -> pd.DataFrame:
        """The tally. A claim that the notebook never met, as in an older copy, is not judged."""
        rows = self.rows
        if out := output_folder():
            folder = out / "results" / self.paper.kind
            for stale in folder.glob("*.json"):
                stale.unlink()
            for name, solution in self.solutions.items():
                write_json(folder / f"{name}.json", solution)
            answers = conclusions(rows, self.readings, self._trials)
            for name, table in {"claims": rows, "conclusions": answers}.items():
                write_text(folder / f"{name}.csv", table.to_csv(index=False, lineterminator="\n"))
        return scoreboard(rows)
