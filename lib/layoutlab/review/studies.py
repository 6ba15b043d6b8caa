"""Recorded studies: too slow for `make`, or on files that we may not ship."""

import hashlib
import os
import warnings
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import joblib
import pandas as pd

from layoutlab.api.kinds import KINDS
from layoutlab.core.errors import InputError, InputWarning, suggest
from layoutlab.core.files import (
    FORMAT,
    Record,
    external,
    home,
    read_json,
    recorded,
    to_json,
    write_json,
)
from layoutlab.core.paper import MissingData, Paper
from layoutlab.review.worksheet import Worksheet, replication

MANY_READINGS = 100  # fewer are done before other processes have started
# The columns that can reach a computation. The others can change without making a study stale.
INPUT_COLUMNS = {
    "claims": ["claim", "printed"],
    "repairs": ["repair", "cell", "printed", "used"],
    "readings": ["question", "answer", "crossed"],
}


@dataclass(frozen=True)
class Study:
    compute: Callable[[Worksheet], Record]  # it keeps its solutions on the sheet
    files: tuple[str, ...] = ()  # third-party files


def third_party(name: str) -> Path:
    """A file of LAYOUTLAB_DATA or data/external, with or without its folder."""
    folder: str | Path
    for folder in (os.environ.get("LAYOUTLAB_DATA") or external(), external()):
        for path in (Path(folder, name), Path(folder, Path(name).name)):
            if path.is_file():
                return path
    raise MissingData(f"the third-party file {name}, in LAYOUTLAB_DATA")


def _under(kind: str, reading: str) -> tuple[Record, dict[str, Record]]:
    sheet = Worksheet(kind, reading=reading)
    sheet.replicate()
    values = {}
    for claim, (value, _, lacking) in sheet.values.items():
        source = getattr(value, "source", "")
        if source and not lacking:
            name, measure = source.split(":")
            sheet.solutions[name].setdefault("gives", {})[claim] = reading, measure
        if value is not None:
            value = value if isinstance(value, str) else float(f"{value:.12g}")
            values[claim] = {"illustration": value} if lacking else value
    return values, sheet.solutions


def every_reading(sheet: Worksheet) -> Record:
    """The claims' values under each reading, as far as they differ from those under ours."""
    kind, names = sheet.paper.kind, sheet.paper.all_readings()
    workers = -1 if len(names) > MANY_READINGS else 1
    runs = joblib.Parallel(workers, batch_size=20)(joblib.delayed(_under)(kind, n) for n in names)
    ours, result, seen = runs[0][0], {}, set()
    for name, (values, solutions) in zip(names, runs):
        claims = dict.fromkeys([*ours, *values])
        result[name] = {
            c: values.get(c) for c in claims if not name or values.get(c) != ours.get(c)
        }
        for key, stored in solutions.items():
            if to_json(stored["solution"]) not in seen:
                seen.add(to_json(stored["solution"]))
                sheet.solutions[f"{key} under {name or 'our reading'}"] = stored
    return result


def studies(kind: str) -> dict[str, Study]:
    """The readings come last, since a claim may draw on another study."""
    module = replication(kind)
    return module.STUDIES | {"readings": Study(every_reading, getattr(module, "FILES", ()))}


def _hash(text: str) -> str:
    """The same for any line endings and spacing."""
    return hashlib.sha256(" ".join(text.split()).encode()).hexdigest()[:16]


def table_hashes(kind: str, claims: Iterable[str] | None = None) -> dict[str, str]:
    """A hash of each table in `data/<kind>`, as it stands before any repair.

    With `claims`, only those rows of the table of claims count.
    """
    paper = Paper(kind)
    hashes = {}
    for file in sorted((home() / "data" / kind).glob("*.csv")):
        table = paper.printed(file.stem)
        if file.stem == "claims" and claims is not None:
            table = table[table["claim"].isin(set(claims))]
        table = table[INPUT_COLUMNS.get(file.stem, table.columns)]
        hashes[file.name] = _hash(table.to_csv(index=False, lineterminator="\n"))
    return hashes


def _inputs(kind: str, study: Study, claims: Iterable[str]) -> dict[str, str]:
    """Hashes of the paper's tables, and of those third-party files that are here."""
    hashes = table_hashes(kind, claims)
    for name in study.files:
        with suppress(MissingData):
            hashes[name] = _hash(third_party(name).read_text("utf-8"))
    return hashes


def stored_at(kind: str, name: str) -> Path:
    return recorded() / "studies" / f"{kind}-{name}.json"


def compute(kind: str, name: str) -> Record:
    study, sheet = studies(kind)[name], Worksheet(kind)
    claims = list(sheet.paper.claims.index) if name == "readings" else []
    facts = {"format": FORMAT, "claims": claims, "inputs": _inputs(kind, study, claims)}
    return facts | {"result": study.compute(sheet), "solutions": sheet.solutions}


def changed_inputs(kind: str, name: str, stored: Record) -> list[str]:
    now = _inputs(kind, studies(kind)[name], stored["claims"])
    return [file for file, digest in now.items() if stored["inputs"].get(file) != digest]


def load(kind: str, name: str) -> Record:
    """A recorded study. If its inputs have changed it is computed anew, for this run only."""
    stored = read_json(stored_at(kind, name))
    if changed := ", ".join(changed_inputs(kind, name, stored)):
        stale = f"{changed} changed since the study {kind}-{name} was recorded"
        warnings.warn(f"{stale}; `make studies` records it again", InputWarning, stacklevel=2)
        try:
            return compute(kind, name)
        except MissingData as lacking:
            raise InputError(f"{stale}, and computing it needs {lacking}") from None
    return stored


def across_readings(kind: str) -> pd.DataFrame:
    """A row for each reading, ours first, and a column for each claim that has a value."""
    result = load(kind, "readings")["result"]
    return pd.DataFrame([result[""] | row for row in result.values()], list(result), dtype=object)


def record(names: Iterable[str]) -> Iterable[str]:
    """Compute and store the named studies, or all. Yields a line about each."""
    known = {f"{kind}-{name}": (kind, name) for kind in KINDS for name in studies(kind)}
    chosen = list(names) or list(known)
    for name in sorted(set(chosen) - set(known)):
        raise InputError(f"unknown study {name!r}; {suggest(name, known)}")
    for name in chosen:
        kind, own = known[name]
        try:
            for file in studies(kind)[own].files:  # a record is whole, though a run may do without
                third_party(file)
            write_json(stored_at(kind, own), compute(kind, own))
            yield f"{name}: recorded"
        except MissingData as lacking:
            yield f"{name}: left as it was, since it needs {lacking}"
