"""Data that our copies of the papers lack, and that a user supplies.

The parameter `supplied` names a folder, which `layoutlab template supplied` first writes with our
stand-ins. A **stand-in** is invented data in the right format. A **supplement** is one thing that
can be supplied, such as one test plant. It counts only when it is there and is no stand-in.

A paper that lacks data has the module `replications/<kind>/supplied.py`, which defines:

    SUPPLEMENTS   what can be supplied
    stand_ins()   our stand-in for each file, by its path in the folder: a table, or a text
"""

import os
import tempfile
import warnings
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from layoutlab.core.errors import InputError, InputWarning
from layoutlab.core.files import atomically, write_text
from layoutlab.core.paper import pairs
from layoutlab.core.phrases import listed
from layoutlab.planner.tables import Book
from layoutlab.planner.tables.writing import write_csv
from layoutlab.review.papers import PAPERS, has_module, paper_module

LABEL = "stand-in"  # every invented row or file of the template carries this word
GUIDE = "README.md"
STORED_COPY = "supplied"  # the folder in `results/<kind>` in which a run keeps what it was given

Numbers = dict[str, Any]  # arrays, each under the name of the table that it comes from


def _nowhere() -> Path | None:
    return None


@dataclass(frozen=True, kw_only=True)
class Supplement:
    """One thing that a user can supply.

    Attributes:
        name: What the ledger's notes call it, such as "fuzzy/6".
        path: The file or folder that holds it. Several supplements may share one.
        what: What it is, in words.
        claims: The claims that are computed from it, or the starts of their ids.
        read: Takes the path and returns the data. It raises an InputError that names the file.
        invented: Takes those data, and returns the numbers that our stand-in invents. It returns
            an empty dict if the data do not hold this supplement.
        needs: The repairs that its claims need, beyond those in the table of claims.
        replaces: The repairs and questions that these data make needless.
        elsewhere: Returns its path if the user has put it in another known place.
    """

    name: str
    path: str
    what: str
    claims: tuple[str, ...]
    read: Callable[[Path], Any]
    invented: Callable[[Any], Numbers]
    needs: tuple[str, ...] = ()
    replaces: tuple[str, ...] = ()
    elsewhere: Callable[[], Path | None] = _nowhere

    def settles(self, claim: str) -> bool:
        """Whether a claim is computed from this supplement."""
        return any(f"{claim}/".startswith(f"{group}/") for group in self.claims)


@dataclass(frozen=True)
class Supplied:
    """What a run was given for one paper. It is false if nothing counts.

    Attributes:
        given: The supplements that count.
        data: What was read for each of them, by its name.
        stand_ins: For each supplement that is still our stand-in, by name, what is unchanged.
        files: The content of each file that was read, by its path in the folder.
    """

    given: list[Supplement] = field(default_factory=list)
    data: dict[str, Any] = field(default_factory=dict)
    stand_ins: dict[str, list[str]] = field(default_factory=dict)
    files: dict[str, bytes] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return bool(self.given)

    def __contains__(self, name: str) -> bool:
        return name in self.data

    def behind(self, claim: str) -> list[Supplement]:
        """The supplements that were given, and from which a claim is computed."""
        return [supplement for supplement in self.given if supplement.settles(claim)]

    @property
    def replaced(self) -> set[str]:
        """The repairs and questions that the supplied data make needless."""
        return {question for supplement in self.given for question in supplement.replaces}

    def refuse_overruling(self, reading: str) -> None:
        """Raise an InputError if a reading answers a question that the supplied data answer."""
        for supplement in self.given:
            for question in pairs(reading):
                if question in supplement.replaces:
                    raise InputError(
                        f"parameter 'reading': the supplied {supplement.path} already answers "
                        f"{question!r}; leave one of the two out"
                    )

    def store(self, folder: Path) -> None:
        """Make a folder hold just these files, so that the run can be verified wherever it goes."""
        for old_file in _files_in(folder):
            if old_file.relative_to(folder).as_posix() not in self.files:
                old_file.unlink()
        for name, content in self.files.items():
            with atomically(folder / name) as draft:
                draft.write_bytes(content)


def supplements(kind: str) -> tuple[Supplement, ...]:
    """Everything that can be supplied for a paper."""
    if not has_module(kind, "supplied"):
        return ()
    return paper_module(kind, "supplied").SUPPLEMENTS


def write_stand_ins(kind: str, folder: Path) -> None:
    """Write our stand-in for everything that can be supplied for a paper."""
    if not supplements(kind):
        return
    stand_ins = import_module(f"layoutlab.replications.{kind}.supplied").stand_ins()
    for name, content in stand_ins.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        if isinstance(content, pd.DataFrame):
            write_csv(content, folder / name)
        else:
            write_text(folder / name, content)


def read_supplied(kind: str, folder: str | os.PathLike) -> Supplied:
    """Read and check what a user supplies for one paper. `folder` may be "" for none.

    Raises:
        InputError: A file cannot be used. The message names it.
    """
    paths = {}
    if folder:
        _check_contents(kind, Path(folder))
        paths = _paths_in(kind, Path(folder))
    supplied = _read(kind, paths)

    fallbacks = {}
    for supplement in supplements(kind):
        other_place = supplement.elsewhere()
        if other_place and supplement.name not in supplied:
            fallbacks[supplement.path] = other_place
    if fallbacks:
        supplied = _read(kind, paths | fallbacks)

    if supplied.stand_ins:
        message = f"these supplied data earn no verdict: {stand_ins_in_words(supplied)}"
        warnings.warn(message, InputWarning, stacklevel=2)
    return supplied


def stored_with(results: Path) -> Supplied:
    """What a finished run was given, from its folder `results/<kind>`."""
    kind = results.name
    with warnings.catch_warnings(action="ignore", category=InputWarning):  # the run has warned
        return _read(kind, _paths_in(kind, results / STORED_COPY))


def stand_ins_in_words(supplied: Supplied) -> str:
    """Which supplements still hold our invented numbers, and in which of their tables."""
    phrases = [f"{name} ({', '.join(tables)})" for name, tables in supplied.stand_ins.items()]
    return f"our stand-ins are still in {'; '.join(phrases)}"


def close(book: Book) -> None:
    """Finish reading a supplement. A table that was not used may be misnamed, so that warns."""
    for phrase in book.close().unused:
        if phrase.startswith(("table", "file")):
            book.notes.warn(f"{book.origin}: nothing was read from the {phrase}")


def _paths_in(kind: str, folder: Path) -> dict[str, Path]:
    """What the folder has, by the supplements' paths. A workbook may stand for a subfolder."""
    paths = {}
    for supplement in supplements(kind):
        candidates = [path for path in _places_for(supplement, folder) if any(_files_in(path))]
        if len(candidates) > 1:
            raise InputError(f"{candidates[0]} and {candidates[1]}: keep only one of the two")
        if candidates:
            paths[supplement.path] = candidates[0]
    return paths


def _places_for(supplement: Supplement, folder: Path) -> list[Path]:
    path = folder / supplement.path
    return [path] if path.suffix == ".txt" else [path, path.with_suffix(".xlsx")]


def _files_in(path: Path) -> Iterator[Path]:
    """The file itself, or all files below a folder. An open spreadsheet leaves one with a ~."""
    if path.is_file():
        yield path
    elif path.is_dir():
        for entry in sorted(path.iterdir()):
            if entry.name[0] not in ".~":
                yield from _files_in(entry)


def _check_contents(kind: str, folder: Path) -> None:
    """Refuse a folder in which nothing has a known name, and warn of any file that is misplaced."""
    known = [supplement for paper in PAPERS for supplement in supplements(paper)]
    places = [place for supplement in known for place in _places_for(supplement, folder)]
    used = {file for place in places for file in _files_in(place)}
    if not used:
        expected = listed(dict.fromkeys(supplement.path for supplement in known))
        raise InputError(
            f"parameter 'supplied': {folder} holds none of {expected}. "
            "For an example: layoutlab template supplied DIR"
        )
    misplaced = []
    for file in _files_in(folder):
        name = file.relative_to(folder)
        is_for_another_paper = name.parts[0] in PAPERS and name.parts[0] != kind
        if file not in used and name != Path(GUIDE) and not is_for_another_paper:
            misplaced.append(name.as_posix())
    if misplaced:
        message = f"{folder}: nothing was read from {listed(misplaced)}; {GUIDE} lists the names"
        warnings.warn(message, InputWarning, stacklevel=3)


def _read(kind: str, paths: Mapping[str, Path]) -> Supplied:
    """Read the files, and sort the supplements in them into stand-ins and those that count."""
    supplied = Supplied()
    if not paths:
        return supplied
    data_by_path = _data_in(kind, paths)
    with tempfile.TemporaryDirectory() as scratch, warnings.catch_warnings(action="ignore"):
        write_stand_ins(kind, Path(scratch))
        ours_by_path = _data_in(kind, {name: Path(scratch, name) for name in paths})

    for supplement in supplements(kind):
        if supplement.path not in paths:
            continue
        data = data_by_path[supplement.path]
        numbers = supplement.invented(data)
        if not numbers:
            continue
        our_numbers = supplement.invented(ours_by_path[supplement.path])
        unchanged = _unchanged(numbers, our_numbers, paths[supplement.path])
        if unchanged:
            supplied.stand_ins[supplement.name] = unchanged
        else:
            supplied.given.append(supplement)
            supplied.data[supplement.name] = data

    for name, path in paths.items():
        supplied.files.update(_contents(name, path))
    return supplied


def _data_in(kind: str, paths: Mapping[str, Path]) -> dict[str, Any]:
    readers = {supplement.path: supplement.read for supplement in supplements(kind)}
    return {name: readers[name](path) for name, path in paths.items()}


def _contents(name: str, path: Path) -> dict[str, bytes]:
    """The content of a supplement's files, by the paths that they have in a supplied folder."""
    if path.is_file():
        return {Path(name).with_suffix(path.suffix).as_posix(): path.read_bytes()}
    tables = [file for file in _files_in(path) if file.parent == path]
    return {f"{name}/{file.name}": file.read_bytes() for file in tables}


def _unchanged(numbers: Numbers, our_numbers: Numbers, path: Path) -> list[str]:
    """The tables that are still our stand-ins.

    We compare numbers, because saving a file in a spreadsheet changes its text. One real table may
    equal ours by chance, such as the floor's size. The user says so by deleting its label.
    """
    equal = [name for name in numbers if _are_equal(numbers[name], our_numbers[name])]
    if len(equal) == len(numbers):
        return equal
    return [name for name in equal if not _has_lost_its_label(path, name)]


def _are_equal(one: Any, other: Any) -> bool:
    return np.shape(one) == np.shape(other) and np.allclose(one, other, equal_nan=True)


def _has_lost_its_label(path: Path, table: str) -> bool:
    file = path / f"{table}.csv" if path.is_dir() else path
    if file.suffix != ".csv" or not file.is_file():
        return False
    return LABEL.encode() not in file.read_bytes().replace(b"\0", b"").lower()  # UTF-16 has zeros
