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

# P17 is one of the dynamic paper's test problems. Its source keeps it as six files in this folder.
P17 = "dynamic/upstream/data/d15l5/set1/"
P17_DEPARTMENTS = 15
P17_PERIODS = 5


def sources() -> pd.DataFrame:
    """One row for each file: where it is published, its checksum, and where we keep it."""
    return pd.read_csv(home() / "data" / "sources.csv", dtype=str)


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
    files = sources()
    if p17:
        files = files[files["file"].str.startswith(P17)].assign(root=p17.rstrip("/"))
    else:
        host = (mirror or HOST).rstrip("/")
        files["root"] = host + "/" + files["repository"] + "/" + files["commit"]

    faults: list[str] = []
    collection_of_file = files["file"].str.split("/").str[0]
    for collection, rows in files.groupby(collection_of_file, sort=False):
        outcomes = [_fetch(folder, row) for row in rows.itertuples()]
        new_faults = [fault for fault in outcomes if fault is not None]
        faults += new_faults
        if collection == "dynamic" and not new_faults:
            _assemble_p17(folder)
        fetched = len(rows) - len(new_faults)
        yield f"{folder / collection}: {fetched} of {counted(len(rows), 'file')}"
    if faults:
        raise InputError(f"{counted(len(faults), 'file')} not fetched; the first: {faults[0]}")


def _fetch(folder: Path, row: Any) -> str | None:
    """Fetch one file unless it is there and whole. Returns what went wrong, if anything did."""
    target = folder / row.file
    address = f"{row.root}/{quote(row.path)}"
    try:
        pooch.retrieve(address, f"sha256:{row.sha256}", target.name, target.parent)
    except ValueError as error:
        if "hash" in str(error):
            return f"{address} fails its checksum"
        return f"{address}: {error}"
    except OSError as error:
        return f"cannot download {address}: {error}"
    return None


def _assemble_p17(folder: Path) -> None:
    """Join P17's header file and its file for each period into one benchmark text file."""

    def numbers_in(name: str) -> list[str]:
        return (folder / P17 / f"{name}.txt").read_text("ascii").split()

    # The header has the two sizes, a first layout, and then the shifting costs.
    header = numbers_in("input1")
    sizes = header[:2]
    shift_costs = header[2 + P17_DEPARTMENTS : 2 + 2 * P17_DEPARTMENTS]

    matrices = [grid_distance(3, 5).ravel()]
    for period in range(1, P17_PERIODS + 1):
        flows = numbers_in(f"data{period}")[: P17_DEPARTMENTS**2]  # other numbers follow them
        matrices.append(np.array(flows, float))
    matrix_rows = np.array(matrices, float).astype(int).reshape(-1, P17_DEPARTMENTS)

    lines = [" ".join(map(str, row)) for row in (sizes, shift_costs, *matrix_rows)]
    write_text(folder / "P17.txt", "\n".join(lines) + "\n")
