"""Computes, stores and loads the studies.

A **study** is a computation that is too slow for every run, or that needs third-party files which
we may not ship. `make studies` computes it, and stores it in `data/recorded/studies`. A run only
loads it, unless it is stale or has not been recorded yet.

Each paper lists its own studies in `STUDIES` of `replications/<kind>/claims.py`. Every paper also
has the study "readings", which is in `readings_study`.
"""

import hashlib
import json
import sys
import warnings
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType

import pandas as pd

from layoutlab.core.errors import InputError, InputWarning, suggest
from layoutlab.core.files import (
    FORMAT,
    checksum_of_numbers,
    home,
    output_folder,
    read_json,
    recorded,
    third_party_folders,
    to_json,
    write_json,
)
from layoutlab.core.paper import MissingData, Paper
from layoutlab.core.progress import announced
from layoutlab.review.papers import PAPERS, paper_module
from layoutlab.review.readings_study import every_reading, values_under
from layoutlab.review.stored import (
    StoredStudy,
)
from layoutlab.review.worksheet import Worksheet

# The columns that can reach a computation. The others can change without making a study stale.
INPUT_COLUMNS = {
    "claims": ["claim", "printed"],
    "repairs": ["repair", "cell", "printed", "used"],
    "readings": ["question", "answer", "crossed"],
}
HASH_LENGTH = 16  # hexadecimal digits

_recomputed: dict[tuple[str, str], StoredStudy] = {}  # the stale studies, by kind and name


class StaleStudy(InputError):
    """A study is stale, and the third-party files to compute it again are not here."""


@dataclass(frozen=True)
class Study:
    """How to compute a study.

    Attributes:
        compute: Takes an empty worksheet, keeps its solutions on it, and returns the result.
        files: The third-party files that it reads.
        settings_in: The modules that hold its settings, besides the module of `compute`.
    """

    compute: Callable[[Worksheet], object]
    files: tuple[str, ...] = ()
    settings_in: tuple[ModuleType, ...] = ()

    @property
    def settings(self) -> dict[str, object]:
        """Each numeric constant of its modules, under a name such as "experiment.RUNS"."""
        settings = {}
        for module in (sys.modules[self.compute.__module__], *self.settings_in):
            short_name = module.__name__.rpartition(".")[2]
            for name, value in vars(module).items():
                if name.isupper() and _is_numeric(value):
                    settings[f"{short_name}.{name}"] = value
        return settings


def _is_numeric(value: object) -> bool:
    """Whether a value is a plain number, or a tuple of plain numbers."""
    if isinstance(value, tuple):
        return all(type(part) in (int, float) for part in value)
    return type(value) in (int, float)


def third_party(name: str) -> Path:
    """Find a third-party file in the folder LAYOUTLAB_DATA, in data/external or in the cache.

    A file such as "dynamic/P17.txt" may be in its subfolder, or directly in the folder. If it is
    nowhere, this raises MissingData. It never downloads, so that a run needs no network.
    """
    for folder in third_party_folders():
        for path in (folder / name, folder / Path(name).name):
            if path.is_file():
                return path
    raise MissingData(f"the third-party file {name} (run `make data`)")


def studies(kind: str) -> dict[str, Study]:
    """A paper's studies by name. "readings" comes last, since a claim may use another study."""
    module = paper_module(kind, "claims")
    files = getattr(module, "FILES", ())
    settings_in = getattr(module, "SETTINGS_IN", ())
    own_studies = getattr(module, "STUDIES", {})
    return own_studies | {"readings": Study(every_reading, files, settings_in)}


def stored_at(kind: str, name: str) -> Path:
    """The file that holds a recorded study."""
    return recorded() / "studies" / f"{kind}-{name}.json"


def compute(kind: str, name: str) -> StoredStudy:
    """Compute a study, and return it in the form in which it is stored."""
    study = studies(kind)[name]
    sheet = Worksheet(kind)
    result = study.compute(sheet)
    claims = sorted(sheet.quoted)
    return {
        "format": FORMAT,
        "claims": claims,
        "inputs": _input_hashes(kind, study, claims),
        "settings": _settings(kind, name),
        "result": result,
        "solutions": sheet.solutions,
    }


def load(kind: str, name: str) -> StoredStudy:
    """A recorded study. If it is missing or stale, it is computed for this run only."""
    if not stored_at(kind, name).exists():
        with announced(f"Computing the study {kind}-{name}. `make studies` would record it."):
            return _computed_for_this_run(kind, name)
    stored = read_json(stored_at(kind, name))
    changed = changed_inputs(kind, name, stored)
    if not changed:
        return stored
    reason = f"{', '.join(changed)} changed since the study {kind}-{name} was recorded"
    warnings.warn(f"{reason}; `make studies` records it again", InputWarning, stacklevel=2)
    try:
        with announced(f"Computing a study again, because {reason}."):
            return _computed_for_this_run(kind, name)
    except MissingData as lacking:
        raise StaleStudy(f"{reason}, and computing it needs {lacking}") from None


def _computed_for_this_run(kind: str, name: str) -> StoredStudy:
    """Compute a stale study only once, although a notebook and its report load it many times."""
    out = output_folder()
    file = out / "results" / "studies" / f"{kind}-{name}.json" if out else None
    study = _recomputed.get((kind, name))
    if study is None and file and file.exists():
        study = read_json(file)
    if study is None or changed_inputs(kind, name, study):
        study = json.loads(to_json(compute(kind, name)))  # in the form that a stored one has
    _recomputed[kind, name] = study
    if file:
        write_json(file, study)
    return study


def across_readings(kind: str) -> pd.DataFrame:
    """The study of readings as a table: a row for each reading, and a column for each claim."""
    result = load(kind, "readings")["result"]
    rows = [values_under(reading, result) for reading in result]
    return pd.DataFrame(rows, index=list(result), dtype=object)


def record(names: Iterable[str]) -> Iterable[str]:
    """Compute and store some studies, such as "rank-tables", and yield a line about each.

    Without any names, it records every study of every paper.
    """
    known = {}
    for kind in PAPERS:
        for name in studies(kind):
            known[f"{kind}-{name}"] = (kind, name)
    chosen = list(names) or list(known)
    unknown = sorted(set(chosen) - set(known))
    if unknown:
        raise InputError(f"unknown study {unknown[0]!r}; {suggest(unknown[0], known)}")

    for full_name in chosen:
        kind, name = known[full_name]
        try:
            _record_one(kind, name)
        except MissingData as lacking:
            yield f"{full_name}: left as it was, since it needs {lacking}"
        else:
            yield f"{full_name}: recorded"


def _record_one(kind: str, name: str) -> None:
    # A run may do without a third-party file, but a recorded study must be complete.
    for file in studies(kind)[name].files:
        third_party(file)  # it raises MissingData
    with announced(f"Computing the study {kind}-{name}."):
        write_json(stored_at(kind, name), compute(kind, name))


def changed_inputs(kind: str, name: str, stored: StoredStudy) -> list[str]:
    """The input files and the settings that have changed since a study was stored."""
    hashes = _input_hashes(kind, studies(kind)[name], stored["claims"])
    changed = [file for file, digest in hashes.items() if stored["inputs"].get(file) != digest]
    if "settings" in stored:  # a study that an earlier release stored has none
        for setting, value in _settings(kind, name).items():
            if stored["settings"].get(setting) != value:
                changed.append(f"the setting {setting}")
    return changed


def _settings(kind: str, name: str) -> dict[str, object]:
    """A study's settings as JSON holds them. The readings are run with a notebook's defaults."""
    settings = studies(kind)[name].settings
    if name == "readings":
        settings |= {key: parameter.default for key, parameter in PAPERS[kind].parameters.items()}
    return json.loads(json.dumps(settings))


def _input_hashes(kind: str, study: Study, claims: Iterable[str]) -> dict[str, str]:
    """Hashes of the paper's tables, and of those third-party files that are on this machine."""
    hashes = table_hashes(kind, claims)
    for name in study.files:
        with suppress(MissingData):
            text = third_party(name).read_text("utf-8")
            hashes[name] = checksum_of_numbers(text)[:HASH_LENGTH]
    return hashes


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
        columns = INPUT_COLUMNS.get(file.stem, table.columns)
        hashes[file.name] = _hash(table[columns].to_csv(index=False, lineterminator="\n"))
    return hashes


def _hash(text: str) -> str:
    """A short hash that does not depend on line endings or spacing."""
    evenly_spaced = " ".join(text.split())
    return hashlib.sha256(evenly_spaced.encode()).hexdigest()[:HASH_LENGTH]
