"""What a paper prints: its tables and claims, the repairs that we make, and the ways to read it."""

import io
import tomllib
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import product
from typing import Any

import pandas as pd

from layoutlab.core.errors import InputError, suggest
from layoutlab.core.files import home


class MissingData(LookupError):
    """An instance that the compendium may not ship is not on this machine."""


def pairs(reading: str) -> dict[str, str]:
    """A reading is written as question=answer, with commas between several."""
    parts = (part.partition("=") for part in reading.split(",") if part.strip())
    return {question.strip(): answer.strip() for question, _, answer in parts}


@lru_cache(maxsize=128)
def _parsed(content: bytes) -> pd.DataFrame:
    return pd.read_csv(io.BytesIO(content), dtype=str, keep_default_na=False)


@lru_cache(maxsize=128)
def _records(content: bytes) -> list[dict[str, str]]:
    return _parsed(content).to_dict("records")


@dataclass(frozen=True)
class Paper:
    """With `as_printed`, repairs that overrule the print are off. Those that fill a gap stay.

    `reading` gives other answers than ours to the questions that the paper leaves open.
    """

    kind: str
    as_printed: bool = False
    reading: str = ""

    def _file(self, name: str) -> bytes:
        """Hundreds of readings share these tables, so they are parsed once for each content."""
        return (home() / "data" / self.kind / f"{name}.csv").read_bytes()

    def printed(self, name: str) -> pd.DataFrame:
        """A table of `data/<kind>`, every cell as text, so that printed digits are kept."""
        return _parsed(self._file(name)).copy()

    @cached_property
    def claims(self) -> pd.DataFrame:
        return self.printed("claims").set_index("claim")

    @cached_property
    def repairs(self) -> pd.DataFrame:
        return self.printed("repairs").set_index("repair")

    @cached_property
    def readings(self) -> pd.DataFrame:
        """Each question with its answers, ours first. Every repair is such a question."""
        return self.printed("readings")

    @cached_property
    def review(self) -> dict[str, Any]:
        """The citation, the conclusions, the causes and the questions to the authors."""
        return tomllib.loads((home() / "data" / self.kind / "review.toml").read_text("utf-8"))

    @cached_property
    def _offered(self) -> dict[str, list[str]]:
        offered: dict[str, list[str]] = {}
        for row in _records(self._file("readings")):
            offered.setdefault(row["question"], []).append(row["answer"])
        return offered

    @cached_property
    def ours(self) -> dict[str, str]:
        return {question: answers[0] for question, answers in self._offered.items()}

    @cached_property
    def answers(self) -> dict[str, str]:
        overruling = self.repairs.index[self.repairs["printed"] != ""] if self.as_printed else ()
        given = pairs(self.reading)
        for question, answer in given.items():
            self._check(question, answer)
        return self.ours | dict.fromkeys(overruling, "printed") | given

    def _check(self, question: str, answer: str) -> None:
        if question not in self.ours:
            raise InputError(
                f"{self.kind} has no question {question!r}; {suggest(question, self.ours)}"
            )
        known = self._offered[question]
        if question in self.flagged("range"):
            low, *_, high = sorted(map(float, known))
            if not low <= pd.to_numeric(answer, errors="coerce") <= high:
                raise InputError(f"{question} must be from {low:g} to {high:g}, not {answer!r}")
        elif answer not in known:
            raise InputError(f"{question} has no answer {answer!r}; {suggest(answer, known)}")

    def flagged(self, column: str) -> list[str]:
        rows = _records(self._file("readings"))
        return list(dict.fromkeys(row["question"] for row in rows if row[column] == "yes"))

    @cached_property
    def variations(self) -> pd.DataFrame:
        """The readings that differ from ours in one answer, by their names."""
        others = self.readings[self.readings.duplicated("question")]
        return others.set_axis(others["question"] + "=" + others["answer"])

    def all_readings(self) -> list[str]:
        """Every combination of the crossed questions, alone and with each other variation."""
        crossed, names = self.flagged("crossed"), self.variations["question"]
        choices = [["", *names.index[names == question]] for question in crossed]
        choices.append(["", *names.index[~names.isin(crossed)]])
        return [",".join(filter(None, chosen)) for chosen in product(*choices)]

    def applies(self, repair: str) -> bool:
        return self.answers[repair] == self.ours[repair]

    def table(self, name: str) -> pd.DataFrame:
        """A table with its repairs. A repair's `cell` is table/row key/…/column, or several."""
        table = self.printed(name)
        for row in _records(self._file("repairs")):
            repair, printed = row["repair"], row["printed"]
            for cell in row["cell"].split("; "):
                if cell.startswith(f"{name}/") and (self.applies(repair) or not printed):
                    _, *keys, column = cell.split("/")
                    texts, at = table.to_numpy(), table.columns.get_loc(column)
                    named = (texts[:, : len(keys)] == keys).all(axis=1) & (texts[:, at] == printed)
                    for k in named.nonzero()[0]:
                        table.iat[k, at] = row["used"] if printed else self.answers[repair]
        return table

    def tables(self, *names: str) -> dict[str, pd.DataFrame]:
        return {name: self.table(name) for name in names}

    def under(self, *groups: str) -> list[str]:
        """Claim ids are paths, table/row/column, and a group is the start of some."""
        found = []
        for group in groups:
            own = [claim for claim in self.claims.index if f"{claim}/".startswith(f"{group}/")]
            if not own:
                raise KeyError(f"{self.kind} has no claim {group!r}")
            found += own
        return list(dict.fromkeys(found))
