"""Which tables a folder, a workbook or a dict of DataFrames holds. Each loads only when asked."""

import os
from collections.abc import Callable, Mapping
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple, TypeAlias

import pandas as pd

from layoutlab.core.errors import InputError
from layoutlab.planner.tables import grids, sheets
from layoutlab.planner.tables.grids import Grid

Source: TypeAlias = str | os.PathLike | pd.DataFrame | Mapping[str, pd.DataFrame]
TEXT_FILES = (".csv", ".tsv", ".txt")
WORKBOOKS = (".xlsx", ".xlsm")


class Page(NamedTuple):
    """One file, sheet or DataFrame, under the name that the user gave it."""

    title: str
    load: Callable[[], Grid]


class Contents(NamedTuple):
    """The tables of a source, and the names of a folder's files that are no tables."""

    pages: list[Page]
    other_files: list[str]


def contents_of(source: Source, encoding: str | None) -> Contents:
    """List the tables of a source, without loading any."""
    if isinstance(source, pd.DataFrame):
        return _frames({"table": source})
    if isinstance(source, Mapping):
        return _frames(source)
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"expected a path or a dict of DataFrames, not {type(source).__name__}")

    path = Path(source)
    if not path.exists():
        raise InputError(f"{path}: no such file or folder")
    if path.is_dir():
        # Hidden files start with a dot, and an open spreadsheet leaves one that starts with ~.
        visible = [entry for entry in sorted(path.iterdir()) if entry.name[0] not in ".~"]
        return _text_files([entry for entry in visible if entry.is_file()], encoding)
    if path.is_file() and path.suffix.lower() in WORKBOOKS:
        names = sheets.sheet_names(path)
        return Contents([_page(name, sheets.from_sheet, path, name) for name in names], [])
    if path.suffix.lower() in TEXT_FILES:
        return _text_files([path], encoding)
    raise InputError(f"{path}: expected a folder of CSV files or an .xlsx workbook")


def _page(title: str, load: Callable[..., Grid], *arguments: object) -> Page:
    return Page(title, cache(partial(load, *arguments)))


def _frames(frames: Mapping[str, pd.DataFrame]) -> Contents:
    pages = []
    for name, frame in frames.items():
        if not isinstance(frame, pd.DataFrame):
            raise InputError(f"table {name!r}: expected a DataFrame, not {type(frame).__name__}")
        pages.append(_page(name, grids.from_frame, name, frame))
    return Contents(pages, [])


def _text_files(files: list[Path], encoding: str | None) -> Contents:
    contents = Contents([], [])
    for file in files:
        if file.suffix.lower() in TEXT_FILES:
            contents.pages.append(_page(file.stem, grids.from_csv, file, encoding))
        else:
            contents.other_files.append(file.name)
    return contents
