"""Example tables for a user to edit."""

import os
import shutil
import tempfile
import textwrap
from contextlib import suppress
from pathlib import Path

import pandas as pd

from layoutlab.core.errors import InputError
from layoutlab.core.files import home
from layoutlab.planner.api.kinds import REVIEW, kind_named
from layoutlab.planner.tables.declarations import Declaration, declaration_in, declaration_of
from layoutlab.planner.tables.writing import write_csv, write_workbook

MANUSCRIPT_TABLES = Path(__file__).with_name("manuscript_tables.csv")
_TEMPLATE_HEADERS = {"season": "period", "loads": "demand"}  # by our name for the column


def example(kind: str) -> dict[str, pd.DataFrame]:
    """A paper's own problem, with its misprints repaired, as tables to edit and pass to `solve`.

    Args:
        kind: "fuzzy", "cells", "dynamic", "rank" or "workshop". Or "blocks", for the ranking
            paper's departments with assumed flows, or "plant", for our invented plant. Or "review",
            for an invented manuscript to pass to `review_paper`.

    Returns:
        New DataFrames, by the name of the table.
    """
    tables = _manuscript_tables() if kind == REVIEW else kind_named(kind).package.example_tables()
    for table in tables.values():
        for column in table.columns.drop("printed", errors="ignore"):  # it keeps trailing zeros
            with suppress(ValueError):  # a column of names stays text
                table[column] = pd.to_numeric(table[column])
    return tables


def _manuscript_tables() -> dict[str, pd.DataFrame]:
    files = sorted((home() / "data" / "manuscript").glob("*.csv"))
    files.sort(key=lambda file: (file.stem != "paper", file.stem != "claims"))
    return {file.stem: pd.read_csv(file, dtype=str, keep_default_na=False) for file in files}


def template(kind: str, path: str | os.PathLike) -> Path:
    """Write the tables of `example(kind)` to files, for editing in a spreadsheet.

    In a workbook, a comment on each header and setting gives its meaning and unit.

    Args:
        kind: As for `example`.
        path: A new .xlsx workbook, or else a new or empty folder for CSV files.

    Returns:
        The path, which `solve` takes as it is.

    Raises:
        InputError: The path is taken. A template never overwrites anything.
    """
    path = Path(path)
    tables = example(kind)
    if path.suffix.lower() in {".csv", ".xls", ".ods"}:
        raise InputError(f"{path}: a template is a folder of CSV files or one .xlsx")
    is_workbook = path.suffix.lower() == ".xlsx"
    is_taken = path.exists() and (is_workbook or not _is_empty_folder(path))
    if is_taken or path.is_symlink():
        raise InputError(f"{path}: already exists, and a template never overwrites")

    with tempfile.TemporaryDirectory() as drafts:
        if is_workbook:
            draft = Path(drafts, "book.xlsx")
            write_workbook(tables, draft, _explanations(kind, tables))
            _copy_to_new_file(draft, path)
        else:
            for name, table in tables.items():
                write_csv(table, Path(drafts, f"{name}.csv"))
            for name in tables:
                _copy_to_new_file(Path(drafts, f"{name}.csv"), path / f"{name}.csv")
    return path


def _declaration(kind: str) -> Declaration:
    return declaration_in(MANUSCRIPT_TABLES) if kind == REVIEW else declaration_of(kind)


def guide(kind: str) -> str:
    """Every table, column and setting that a kind takes, with its meaning and unit."""
    declared = _declaration(kind)
    lines = []
    for entry in declared.entries:
        indent = "  " if entry.column else ""
        line = f"{indent}{entry.column or entry.table}: {declared.explained(entry)}"
        lines.append(textwrap.fill(line.replace("`", ""), 100, subsequent_indent="      "))
    return "\n".join(lines)


def _explanations(kind: str, tables: dict[str, pd.DataFrame]) -> dict[tuple[str, str], str]:
    """What each header and each setting of a template means, by table and text."""
    declared = _declaration(kind)
    explanations: dict[tuple[str, str], str] = {}
    for name, table in tables.items():
        for text in table.get("key", table.columns):
            entry = declared.column(_TEMPLATE_HEADERS.get(text, text), name)
            if entry.meaning and entry.table == name:
                explanations[name, text] = declared.explained(entry)
    return explanations


def _is_empty_folder(path: Path) -> bool:
    return path.is_dir() and not any(path.iterdir())


def _copy_to_new_file(source: Path, target: Path) -> None:
    """Copy a file, and fail if the target has appeared in the meantime."""
    target.parent.mkdir(parents=True, exist_ok=True)
    with source.open("rb") as old, target.open("xb") as new:
        shutil.copyfileobj(old, new)
