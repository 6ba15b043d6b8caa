"""Where the compendium lives, and writes that are never seen half done."""

import json
import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from layoutlab.core.errors import InputError

Record = dict[str, Any]  # a solution as JSON holds it
FORMAT = 1  # the version of results and stored solutions


def home() -> Path:
    """The folder with `data` and `notebooks`: LAYOUTLAB_HOME, the wheel's copy, or the checkout."""
    if chosen := os.environ.get("LAYOUTLAB_HOME"):
        return Path(chosen).resolve()
    package = Path(__file__).resolve().parents[1]
    return package / "home" if (package / "home").is_dir() else package.parents[1]


def recorded() -> Path:
    """Verdicts and solutions of the reference run, which `make refresh` rewrites."""
    return home() / "data" / "recorded"


def output_folder() -> Path | None:
    """Where a notebook writes. Only `layoutlab reproduce` sets it."""
    return Path(os.environ["LAYOUTLAB_OUT"]) if os.environ.get("LAYOUTLAB_OUT") else None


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
    return json.dumps(value, ensure_ascii=False, allow_nan=False)


def write_text(path: Path, text: str) -> None:
    with atomically(path) as draft:
        draft.write_text(text, encoding="utf-8", newline="\n")


def write_json(path: Path, value: object) -> None:
    write_text(path, to_json(value) + "\n")


def read_json(path: Path) -> Record:
    try:
        return json.loads(path.read_text(encoding="utf-8"))
    except ValueError as error:
        raise InputError(f"{path}: not valid JSON ({error})") from None


def external() -> Path:
    """Where third-party instances are kept: data/external, here or in the checkout."""
    installed = Path(__file__).resolve().parents[1] in home().parents
    return (Path.cwd() if installed else home()) / "data" / "external"
