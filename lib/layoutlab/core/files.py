"""Where the compendium's files are, and how to write a file so that nobody sees it half done."""

import hashlib
import json
import os
import re
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from layoutlab.core.errors import InputError

FORMAT = 1  # the version of results and stored solutions

_NUMBER = re.compile(r"-?\d+(?:\.\d+)?")


def home() -> Path:
    """The folder with `data` and `notebooks`: LAYOUTLAB_HOME, the wheel's copy, or the checkout."""
    if chosen := os.environ.get("LAYOUTLAB_HOME"):
        return Path(chosen).resolve()
    in_wheel = _package() / "home"
    checkout = _package().parents[1]
    return in_wheel if in_wheel.is_dir() else checkout


@cache
def _package() -> Path:
    """The folder of the package `layoutlab`."""
    return Path(__file__).resolve().parents[1]


def recorded() -> Path:
    """The folder of the reference run's verdicts and solutions, which `make refresh` rewrites."""
    return home() / "data" / "recorded"


def output_folder() -> Path | None:
    """Where a notebook writes. Only `layoutlab reproduce` sets it."""
    chosen = os.environ.get("LAYOUTLAB_OUT")
    return Path(chosen) if chosen else None


def external() -> Path:
    """The folder data/external, where third-party instances are kept.

    It lies in the checkout. An installed wheel has none, and looks in the working directory.
    """
    is_installed = _package() in home().parents
    root = Path.cwd() if is_installed else home()
    return root / "data" / "external"


def download_cache() -> Path:
    """Where a third-party file goes when it is first used: LAYOUTLAB_CACHE, or the user's cache."""
    if chosen := os.environ.get("LAYOUTLAB_CACHE"):
        return Path(chosen).expanduser()
    import pooch  # only now, since most commands never need it

    return Path(pooch.os_cache("layoutlab"))


def third_party_folders() -> list[Path]:
    """The folders that may hold third-party files, in the order in which we search them."""
    folders = [external(), download_cache()]
    if chosen := os.environ.get("LAYOUTLAB_DATA"):
        folders.insert(0, Path(chosen))
    return folders


@contextmanager
def atomically(path: Path) -> Iterator[Path]:
    """Yield a draft beside `path` that replaces it only if the block succeeds."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{uuid.uuid4().hex[:8]}-{path.name}")
    try:
        yield draft
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def to_json(value: object) -> str:
    """Strict JSON on one line: NaN is an error, and letters of any script stay readable."""
    return json.dumps(value, ensure_ascii=False, allow_nan=False)


def write_text(path: Path, text: str) -> None:
    """Write a file atomically, with the same bytes on every operating system."""
    with atomically(path) as draft:
        draft.write_text(text, encoding="utf-8", newline="\n")


def write_json(path: Path, value: object) -> None:
    """Write a value atomically, as one line of JSON."""
    write_text(path, to_json(value) + "\n")


def read_json(path: Path) -> Any:
    """Read a JSON file. Raises `InputError` if it is not valid JSON."""
    try:
        return json.loads(path.read_text(encoding="utf-8"))
    except ValueError as error:
        raise InputError(f"{path}: not valid JSON ({error})") from None


def checksum_of_numbers(text: str) -> str:
    """A checksum of the numbers in a text. Spacing, words and trailing zeros do not change it."""
    numbers = [float(number) for number in _NUMBER.findall(text)]
    return hashlib.sha256(repr(numbers).encode()).hexdigest()
