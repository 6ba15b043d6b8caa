"""Fetches the third-party benchmark files, which are not ours to ship."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any
from urllib.parse import quote

import numpy as np
import pandas as pd
import pooch

from layoutlab.core.errors import InputError
from layoutlab.core.files import home, write_text
from layoutlab.dynamic.problem import grid_distance
from layoutlab.tables.notes import counted

HOST = "https://raw.githubusercontent.com"
P17 = "dynamic/upstream/data/d15l5/set1/"


def sources() -> pd.DataFrame:
    return pd.read_csv(home() / "data" / "sources.csv", dtype=str)


def download(folder: Path, mirror: str | None = None, p17: str | None = None) -> Iterator[str]:
    """Fetch what is missing or damaged, and yield a line about each set of files.

    A `mirror` is laid out as the host is. With `p17`, a mirror of its repository, only it comes.
    """
    table, faults = sources(), list[str]()
    pooch.get_logger().setLevel("WARNING")
    table["root"] = f"{(mirror or HOST).rstrip('/')}/" + table["repository"] + "/" + table["commit"]
    if p17:
        table = table[table["file"].str.startswith(P17)].assign(root=p17.rstrip("/"))
    for name, rows in table.groupby(table["file"].str.split("/").str[0], sort=False):
        failed = [_fault(folder, row) for row in rows.itertuples()]
        faults += filter(None, failed)
        if name == "dynamic" and not any(failed):
            _assemble_p17(folder)
        yield f"{folder / name}: {failed.count(None)} of {counted(len(rows), 'file')}"
    if faults:
        raise InputError(f"{counted(len(faults), 'file')} not fetched; the first: {faults[0]}")


def _fault(folder: Path, row: Any) -> str | None:
    """Fetch one file unless it is there and whole. Returns what went wrong, if anything did."""
    target, address = folder / row.file, f"{row.root}/{quote(row.path)}"
    try:
        pooch.retrieve(address, f"sha256:{row.sha256}", target.name, target.parent)
    except ValueError as error:
        is_damaged = "hash" in str(error)
        return f"{address} fails its checksum" if is_damaged else f"{address}: {error}"
    except OSError as error:
        return f"cannot download {address}: {error}"
    return None


def _assemble_p17(folder: Path) -> None:
    """One benchmark text file from a header, and a file for each period."""
    names = "input1", *(f"data{period}" for period in range(1, 6))
    header, *periods = ((folder / P17 / f"{n}.txt").read_text("ascii").split() for n in names)
    # The header has sizes, a first layout and shifting costs. A period starts with its flows.
    matrices = np.array([grid_distance(3, 5).ravel(), *(words[:225] for words in periods)], float)
    rows = [header[:2], header[17:32], *matrices.astype(int).reshape(-1, 15)]
    write_text(folder / "P17.txt", "".join(" ".join(map(str, row)) + "\n" for row in rows))
