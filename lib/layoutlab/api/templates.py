"""Example tables for a user to edit."""

import os
import shutil
import tempfile
from contextlib import suppress
from pathlib import Path

import pandas as pd

from layoutlab.api.kinds import PLANT, kind_named
from layoutlab.core.errors import InputError
from layoutlab.plant.examples import example_tables as plant_tables
from layoutlab.tables.writing import write_csv, write_workbook


def example(kind: str) -> dict[str, pd.DataFrame]:
    """The paper's problem, repaired, as tables to edit and pass to `solve`; or the 'plant'."""
    if kind == PLANT:
        tables = plant_tables()
    else:
        tables = kind_named(kind).package.example_tables()
    for table in tables.values():
        for column in table:
            with suppress(ValueError):
                table[column] = pd.to_numeric(table[column])
    return tables


def template(kind: str, path: str | os.PathLike) -> Path:
    """Write the example as one .xlsx or as a folder of CSV files. It never overwrites."""
    path, tables = Path(path), example(kind)
    workbook = path.suffix.lower() == ".xlsx"
    if path.suffix.lower() in {".csv", ".xls", ".ods"}:
        raise InputError(f"{path}: a template is a folder of CSV files or one .xlsx")
    if path.is_symlink() or (
        path.exists() and (workbook or not path.is_dir() or any(path.iterdir()))
    ):
        raise InputError(f"{path}: already exists, and a template never overwrites")
    targets = (
        {"book.xlsx": path}
        if workbook
        else {f"{name}.csv": path / f"{name}.csv" for name in tables}
    )
    with tempfile.TemporaryDirectory() as drafts:
        if workbook:
            write_workbook(tables, Path(drafts, "book.xlsx"))
        else:
            for name, table in tables.items():
                write_csv(table, Path(drafts, f"{name}.csv"))
        for draft, target in targets.items():
            target.parent.mkdir(parents=True, exist_ok=True)
            with Path(drafts, draft).open("rb") as source, target.open("xb") as new:
                shutil.copyfileobj(source, new)
    return path
