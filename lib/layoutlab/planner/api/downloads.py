"""Fetches the third-party benchmark files, which are not ours to ship.

`data/sources.csv` lists the files that are published just as we use them. `data/assembled.csv`
lists the others, which we assemble from sources that hold their numbers in another form.
"""

import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from urllib.parse import quote

import pandas as pd
import pooch

from layoutlab.core.errors import InputError
from layoutlab.core.files import checksum_of_numbers, home, write_text
from layoutlab.core.phrases import counted
from layoutlab.planner.api.assembly import RECIPES

HOST = "https://raw.githubusercontent.com"

# P17 is one of the dynamic paper's test problems. We keep its six source files in this folder.
P17 = "dynamic/upstream/data/d15l5/set1/"
P17_FILE = "dynamic/P17.txt"


class _NotFetched(Exception):
    """One file could not be fetched. The others still can."""


def sources() -> pd.DataFrame:
    """One row for each file: where it is published, its checksum, and where we keep it."""
    return pd.read_csv(home() / "data" / "sources.csv", dtype=str)


def assembled() -> pd.DataFrame:
    """One row for each assembled file: its sources, its recipe, and the checksum of its numbers."""
    return pd.read_csv(home() / "data" / "assembled.csv", dtype=str)


def download(folder: Path, mirror: str | None = None, p17: str | None = None) -> Iterator[str]:
    """Fetch the files that are missing or damaged.

    Args:
        folder: Where the files go, in a subfolder for each collection.
        mirror: The address of a server that is laid out as `HOST` is.
        p17: The address of a copy of P17's repository. With it, only P17 is fetched.

    Yields:
        A line for each collection, which says how many of its files are there.
    """
    pooch.get_logger().setLevel("WARNING")
    files = pd.concat([sources(), assembled()]).fillna("")
    if p17:
        is_for_p17 = files["file"].str.startswith((P17, P17_FILE))
        files = files[is_for_p17].assign(root=p17.rstrip("/"))
    else:
        host = (mirror or HOST).rstrip("/")
        files["root"] = host + "/" + files["repository"] + "/" + files["commit"]

    faults = []
    collection_of_file = files["file"].str.split("/").str[0]
    for collection, rows in files.groupby(collection_of_file, sort=False):
        fetched = 0
        for row in rows.itertuples():
            try:
                if row.recipe:
                    _assemble(folder, row)
                else:
                    _fetch(row.root, row.path, folder / row.file, f"sha256:{row.sha256}")
                fetched += 1
            except _NotFetched as fault:
                faults.append(fault)
        yield f"{folder / collection}: {fetched} of {counted(len(rows), 'file')}"

    if (folder / P17_FILE).exists():  # programs for earlier releases look for it at the top
        shutil.copyfile(folder / P17_FILE, folder / "P17.txt")
    if faults:
        raise InputError(f"{counted(len(faults), 'file')} not fetched; the first: {faults[0]}")


def _fetch(root: str, path: str, target: Path, checksum: str | None) -> None:
    """Fetch one file unless it is there and whole."""
    address = f"{root}/{quote(path)}"
    try:
        pooch.retrieve(address, checksum, target.name, target.parent)
    except ValueError as error:
        if "hash" in str(error):
            raise _NotFetched(f"{address} fails its checksum") from None
        raise _NotFetched(f"{address}: {error}") from None
    except OSError as error:
        raise _NotFetched(f"cannot download {address}: {error}") from None


def _assemble(folder: Path, row: Any) -> None:
    """Make one file from its sources, unless it is there and has the right numbers."""
    target = folder / row.file
    if target.exists() and checksum_of_numbers(_text_of(target)) == row.sha256:
        return
    texts = [_source_text(folder, row.root, path) for path in row.path.split()]
    try:
        text = RECIPES[row.recipe](*texts)
    except (LookupError, StopIteration, SyntaxError, TypeError, ValueError):
        text = ""  # a damaged source, which the checksum reports
    if checksum_of_numbers(text) != row.sha256:
        raise _NotFetched(f"{row.file} fails its checksum, when assembled from {row.root}")
    write_text(target, text)


def _source_text(folder: Path, root: str, path: str) -> str:
    """The text of one source. Only those of P17 are kept, and so may be here already."""
    kept = folder / "dynamic" / "upstream" / path
    if kept.exists():
        return _text_of(kept)
    with tempfile.TemporaryDirectory() as scratch:
        _fetch(root, path, Path(scratch, "source"), checksum=None)
        return _text_of(Path(scratch, "source"))


def _text_of(path: Path) -> str:
    return path.read_text("utf-8", errors="replace")
