"""What a paper prints, as the files of `data/<kind>` hold it.

A *claim* is one printed result. A *repair* corrects a misprint, or fills a gap in the printed data.
A *question* is a point that the paper leaves open, and has several *answers*, of which ours is the
first. Whether to make a repair is such a question too. A *reading* answers some questions in
another way than we do, and is written as "question=answer,question=answer".
"""

import copy
import io
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from layoutlab.core import validation
from layoutlab.core.errors import InputError, suggest
from layoutlab.core.files import home

# What stands in for the files and the keys that a paper does without.
OPTIONAL_TABLES = {
    "repairs": b"repair,cell,printed,used,fault,evidence",
    "readings": b"question,answer,meaning,open,range,crossed",
}
OPTIONAL_IN_REVIEW: dict[str, Any] = {
    "is_persian_extract": False,
    "causes": {},
    "misprints": [],
    "picture": {},
    "questions": [],
    "tests": {},
    "uncounted": {},
}
REQUIRED_IN_REVIEW = ("citation", "title", "subject", "outcome", "figure", "parts", "conclusions")


class MissingData(LookupError):
    """An instance that the compendium may not ship is not on this machine."""


def pairs(reading: str) -> dict[str, str]:
    """The answer to each question that a reading names."""
    answers = {}
    for part in reading.split(","):
        if part.strip():
            question, _, answer = part.partition("=")
            answers[question.strip()] = answer.strip()
    return answers


# Hundreds of readings share the same tables, so each file's content is parsed only once.
@lru_cache(maxsize=128)
def _parsed(content: bytes) -> pd.DataFrame:
    return pd.read_csv(io.BytesIO(content), dtype=str, keep_default_na=False)


@lru_cache(maxsize=128)
def _records(content: bytes) -> list[dict[str, str]]:
    return _parsed(content).to_dict("records")


_parsed_toml = lru_cache(maxsize=32)(tomllib.loads)


@dataclass(frozen=True)
class Paper:
    """One paper's tables, claims and repairs, under one reading.

    Attributes:
        kind: The paper's folder in `data`, such as "cells".
        as_printed: Whether to leave misprints as they are. Repairs that fill a gap still apply.
        reading: Other answers than ours, as "question=answer,question=answer".
        supplied: Data that our copy lacks and a user has given, by name. See `review/supplied.py`.
    """

    kind: str
    as_printed: bool = False
    reading: str = ""
    supplied: Mapping[str, Any] = field(default_factory=dict, compare=False, repr=False)

    def __post_init__(self) -> None:
        validation.flag("as_printed", self.as_printed)

    def _file(self, name: str) -> bytes:
        path = home() / "data" / self.kind / f"{name}.csv"
        if name in OPTIONAL_TABLES and not path.exists():
            return OPTIONAL_TABLES[name]
        return path.read_bytes()

    def printed(self, name: str) -> pd.DataFrame:
        """A table of `data/<kind>`, every cell as text, so that printed digits are kept."""
        return _parsed(self._file(name)).copy()

    @cached_property
    def claims(self) -> pd.DataFrame:
        """The printed results, by the claim's id."""
        return self.printed("claims").set_index("claim")

    @cached_property
    def entries(self) -> dict[str, dict[str, str]]:
        """The rows of `claims` as dicts, which are much quicker to look up."""
        return dict(zip(self.claims.index, self.claims.to_dict("records")))

    @cached_property
    def repairs(self) -> pd.DataFrame:
        """Each repair by its name, with the printed value, the value used and the evidence."""
        return self.printed("repairs").set_index("repair")

    @cached_property
    def readings(self) -> pd.DataFrame:
        """A row for each answer to each question. A question's first row has our answer."""
        return self.printed("readings")

    @cached_property
    def review(self) -> dict[str, Any]:
        """The citation, the conclusions, the causes and the questions to the authors."""
        path = home() / "data" / self.kind / "review.toml"
        written = copy.deepcopy(_parsed_toml(path.read_text("utf-8")))
        for key in REQUIRED_IN_REVIEW:
            if key not in written:
                raise InputError(f"{path}: the key {key!r} is missing")
        return OPTIONAL_IN_REVIEW | written

    @cached_property
    def _offered(self) -> dict[str, list[str]]:
        """The possible answers to each question, with ours first."""
        offered: dict[str, list[str]] = {}
        for row in _records(self._file("readings")):
            offered.setdefault(row["question"], []).append(row["answer"])
        return offered

    @cached_property
    def ours(self) -> dict[str, str]:
        """Our answer to each question."""
        return {question: answers[0] for question, answers in self._offered.items()}

    @cached_property
    def answers(self) -> dict[str, str]:
        """The answer in force for each question: ours, unless `as_printed` or `reading` differs."""
        answers = dict(self.ours)
        if self.as_printed:
            corrects_a_misprint = self.repairs["printed"] != ""
            for repair in self.repairs.index[corrects_a_misprint]:
                answers[repair] = "printed"
        for question, answer in pairs(self.reading).items():
            self._check_answer(question, answer)
            answers[question] = answer
        return answers

    def _check_answer(self, question: str, answer: str) -> None:
        """Raise `InputError` unless the question exists and allows this answer."""
        if question not in self.ours:
            hint = suggest(question, self.ours)
            raise InputError(f"{self.kind} has no question {question!r}; {hint}")
        known = self._offered[question]
        if question in self.flagged("range"):  # any number between its listed answers will do
            low = min(map(float, known))
            high = max(map(float, known))
            if not low <= pd.to_numeric(answer, errors="coerce") <= high:
                raise InputError(f"{question} must be from {low:g} to {high:g}, not {answer!r}")
        elif answer not in known:
            raise InputError(f"{question} has no answer {answer!r}; {suggest(answer, known)}")

    def flagged(self, column: str) -> list[str]:
        """The questions that have a "yes" in this column of `readings`, each once."""
        rows = _records(self._file("readings"))
        questions = [row["question"] for row in rows if row[column] == "yes"]
        return list(dict.fromkeys(questions))

    @cached_property
    def variations(self) -> pd.DataFrame:
        """The rows of `readings` with other answers than ours, indexed by "question=answer"."""
        others = self.readings[self.readings.duplicated("question")]
        return others.set_axis(others["question"] + "=" + others["answer"])

    def all_readings(self) -> list[str]:
        """The readings to try. The first is ours, which is the empty text.

        The questions flagged as `crossed` get every combination of their answers. Each such
        combination comes alone, and with each single variation of another question.
        """
        crossed = self.flagged("crossed")
        questions = self.variations["question"]
        # A reading takes at most one variation from each group.
        groups = [questions.index[questions == question] for question in crossed]
        groups.append(questions.index[~questions.isin(crossed)])
        choices = [["", *group] for group in groups]
        readings = []
        for combination in product(*choices):
            chosen = [variation for variation in combination if variation]
            readings.append(",".join(chosen))
        return readings

    def applies(self, repair: str) -> bool:
        """Whether a repair is made as we make it, under this reading."""
        return self.answers[repair] == self.ours[repair]

    def table(self, name: str) -> pd.DataFrame:
        """A table of `data/<kind>`, as text, with the repairs that this reading makes."""
        table = self.printed(name)
        for row in _records(self._file("repairs")):
            repair = row["repair"]
            printed = row["printed"]
            for address in row["cell"].split("; "):
                if not address.startswith(f"{name}/"):
                    continue
                if not printed:  # a gap is always filled, with the reading's answer
                    _replace_cell(table, address, printed, self.answers[repair])
                elif self.applies(repair):
                    _replace_cell(table, address, printed, row["used"])
        return table

    def tables(self, *names: str) -> dict[str, pd.DataFrame]:
        """Several repaired tables, by name."""
        return {name: self.table(name) for name in names}

    def under(self, *groups: str) -> list[str]:
        """The ids of the claims in these groups, each once.

        An id is a path such as table/row/column, and a group is an id or its first parts.
        """
        found = []
        for group in groups:
            prefix = f"{group}/"
            own = [claim for claim in self.entries if claim == group or claim.startswith(prefix)]
            if not own:
                raise KeyError(f"{self.kind} has no claim {group!r}")
            found += own
        return list(dict.fromkeys(found))


def _replace_cell(table: pd.DataFrame, address: str, old: str, new: str) -> None:
    """Write `new` where a table holds `old` at an address of the form table/key/…/column.

    The keys pick the rows, by the values in their first columns.
    """
    _, *keys, column_name = address.split("/")
    column = table.columns.get_loc(column_name)
    texts = table.to_numpy()
    has_keys = (texts[:, : len(keys)] == keys).all(axis=1)
    holds_old = texts[:, column] == old
    for row in np.flatnonzero(has_keys & holds_old):
        table.iat[row, column] = new
