"""A notebook's ledger: it is handed computed values and derives the verdicts."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import pandas as pd

from ..errors import CheckError
from ..files import FORMAT, Record, output_folder, read_json, recorded, write_json, write_text
from ..kinds import KINDS
from ..paper import Paper
from ..parameters import read_all
from .likeness import same_data
from .showing import Judged
from .verdicts import COLUMNS, NOT_JUDGED, Checked, Printed, scoreboard, verdict


def _flat(prefix: str, values: Any) -> dict[str, Any]:
    """Claim ids are paths: table/row/column."""
    if isinstance(values, pd.DataFrame):
        values = values.to_dict("index")
    if not isinstance(values, Mapping | pd.Series):
        return {prefix: values}
    return {
        claim: leaf
        for key, value in values.items()
        for claim, leaf in _flat(f"{prefix}/{key}", value).items()
    }


class Ledger:
    def __init__(self, kind: str, **parameters: Any) -> None:
        known = KINDS[kind].parameters
        self.parameters = {name: parameter.default for name, parameter in known.items()} | read_all(
            known, parameters
        )
        self.paper = Paper(kind, self.parameters["as_printed"])
        self._changed = KINDS[kind].changed(self.parameters)
        self._rows: dict[str, Record] = {}
        self._solutions: dict[str, Record] = {}

    def _under(self, group: str) -> list[str]:
        claims = [
            claim
            for claim in self.paper.claims.index
            if claim == group or claim.startswith(f"{group}/")
        ]
        if not claims:
            raise KeyError(f"{self.paper.kind} has no claim {group!r}")
        return claims

    def printed(self, group: str) -> pd.Series:
        """Printed numbers, for arithmetic that the paper does on its own results."""
        values = self.paper.claims.loc[self._under(group), "printed"].astype(float)
        return values.rename(lambda claim: claim.removeprefix(f"{group}/"))

    def repairs(self, *names: str) -> pd.DataFrame:
        table = self.paper.repairs.loc[list(names)].drop(columns="cell")
        return table.assign(applied=[self.paper.applies(name) for name in names])

    def _measures(self, record: Record, example: Record) -> dict[str, float]:
        package = KINDS[self.paper.kind].package
        return package.check(package.example(**example), record)

    def checked(self, name: str, record: Record, **example: Any) -> dict[str, Checked]:
        """Pass a solution of `example(**example)` through the checker, and keep it as evidence."""
        measures = self._measures(record, example)
        self._solutions[name] = {"format": FORMAT, "example": example, "solution": record}
        values = {measure: Checked(value) for measure, value in measures.items()}
        for measure, value in values.items():
            value.source = f"{name}:{measure}"
        return values

    def recorded(self, name: str) -> Record:
        """A solution of the recorded run."""
        return read_json(recorded() / self.paper.kind / f"{name}.json")["solution"]

    def canonical(self, name: str, record: Record, **example: Any) -> Record:
        """Check and keep a solution, or its recorded twin if the checker finds them equally good.

        Which of several optima a solver returns can depend on the machine; a picture must not.
        """
        found = self._measures(record, example)
        with suppress(FileNotFoundError, CheckError):
            twin = self.recorded(name)
            if (
                same_data(self._measures(twin, example), found)
                and twin["status"] == record["status"]
            ):
                record = twin
        self.checked(name, record, **example)
        return record

    def judge(
        self, group: str, values: Any = None, *, slack: Any = 0, lacking: str | None = None
    ) -> Judged:
        """Judge the claims of a group by a value, or by a dict, Series or DataFrame of values.

        `slack` is the further tolerance that the rounding of inputs earns. `lacking` names an
        input that is not available; any values are then from stand-ins and prove nothing.
        """
        if values is None and not lacking:
            raise ValueError(f"{group}: give values, or say what is lacking")
        computed = dict.fromkeys(self._under(group)) if values is None else _flat(group, values)
        slacks, claims = (
            _flat(group, slack),
            [claim for claim in self._under(group) if claim in computed],
        )
        if not claims:
            raise KeyError(f"no claim of {group!r} is among {list(computed)}")
        for claim in claims:
            self._rows[claim] = self._row(
                claim, computed[claim], slacks.get(claim, slacks.get(group, 0)), lacking
            )
        return Judged(group, [self._rows[claim] for claim in claims])

    def _row(self, claim: str, computed: Any, slack: float, lacking: str | None) -> Record:
        entry = self.paper.claims.loc[claim]
        printed = Printed(entry["printed"], entry["decimals"], entry["sense"])
        if pd.api.types.is_bool(computed):
            computed = "yes" if computed else "no"
        repairs = [name for name in entry["repairs"].split() if self.paper.applies(name)]
        off = [name for name in entry["repairs"].split() if name not in repairs]
        note = f"Without the repairs {', '.join(off)}." if off else entry["note"]
        if changed := self._changed & set(entry["parameters"].split()):
            outcome, note = NOT_JUDGED, f"This run changes {', '.join(sorted(changed))}."
        elif lacking:
            outcome, note = "unverifiable", f"Needs {lacking}. {note}".strip()
        elif computed is None:
            outcome, note = NOT_JUDGED, "This run leaves it out."
        else:
            outcome = verdict(printed, computed, slack, bool(repairs), entry["fitted"] in repairs)
        tolerance = (
            f"{printed.tolerance(slack):.2g}"
            if printed.last_digit is not None and not lacking
            else ""
        )
        facts = entry["where"], entry["quantity"], printed.text, printed.like(computed), tolerance
        return dict(
            zip(
                COLUMNS,
                (
                    self.paper.kind,
                    claim,
                    *facts,
                    outcome,
                    " ".join(repairs),
                    note,
                    getattr(computed, "source", ""),
                ),
            )
        )

    def close(self) -> pd.DataFrame:
        """The tally. A claim that the notebook never met, as in an older copy, is not judged."""
        rows = pd.DataFrame(
            self._rows.get(claim) or self._row(claim, None, 0, None)
            for claim in self.paper.claims.index
        )
        if out := output_folder():
            folder = out / "results" / self.paper.kind
            for stale in folder.glob("*.json"):
                stale.unlink()
            for name, solution in self._solutions.items():
                write_json(folder / f"{name}.json", solution)
            write_text(folder / "claims.csv", rows.to_csv(index=False, lineterminator="\n"))
        return scoreboard(rows)
