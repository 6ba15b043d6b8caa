"""Which tables a folder, a workbook or a dict of DataFrames holds. Each loads only when asked."""

import os
from collections.abc import Callable, Mapping
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple, TypeAlias

import pandas as pd

from layoutlab.core.errors import InputError
from layoutlab.core.phrases import listed
from layoutlab.planner.tables import grids, sheets
from layoutlab.planner.tables.declarations import TABLE_NAMES
from layoutlab.planner.tables.grids import Grid, Row
from layoutlab.planner.tables.words import means

Source: TypeAlias = str | os.PathLike | pd.DataFrame | Mapping[str, pd.DataFrame]
TEXT_FILES = (".csv", ".tsv", ".txt")
WORKBOOKS = (".xlsx", ".xlsm")
OTHER_TABLE_FILES = (*WORKBOOKS, ".xls", ".ods", ".json", ".xml", ".parquet")


class Page(NamedTuple):
    """One file, sheet or DataFrame, under the name that the user gave it."""

    title: str
    load: Callable[[], Grid]
    is_hidden: bool = False

    @property
    def rows(self) -> list[Row]:
        """Its rows for a first look. Whoever reads the page properly hears of its faults."""
        try:
            return self.load().rows
        except InputError:
            return []

    @property
    def found(self) -> str:
        """What a refusal says of it."""
        return self.load().found if self.rows else "empty or unreadable"


class Contents(NamedTuple):
    """The tables of a source, and the names of a folder's files that are no tables."""

    pages: list[Page]
    other_files: list[str]
    origin: str = ""  # only for some of a source's tables: what error messages call the source


def contents_of(source: Source | Contents, encoding: str | None) -> Contents:
    """List the tables of a source, without loading any."""
    if isinstance(source, Contents):
        return source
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
        return _files([entry for entry in visible if entry.is_file()], encoding)
    if path.is_file() and path.suffix.lower() in WORKBOOKS:
        return Contents(_sheets(path), [])
    if path.suffix.lower() in TEXT_FILES:
        return _files([path], encoding)
    raise InputError(
        f"{path}: found a {path.suffix.lstrip('.').upper() or 'plain'} file, which we do not read; "
        "expected a folder of CSV files or an .xlsx workbook"
    )


def _page(title: str, load: Callable[..., Grid], *arguments: object) -> Page:
    return Page(title, cache(partial(load, *arguments)))


def _frames(frames: Mapping[str, pd.DataFrame]) -> Contents:
    pages = []
    for name, frame in frames.items():
        if not isinstance(frame, pd.DataFrame):
            raise InputError(f"table {name!r}: expected a DataFrame, not {type(frame).__name__}")
        pages.append(_page(name, grids.from_frame, name, frame))
    return Contents(pages, [])


def _sheets(path: Path) -> list[Page]:
    pages = []
    for name, is_hidden in sheets.hidden_by_name(path).items():
        pages.append(_page(name, sheets.from_sheet, path, name)._replace(is_hidden=is_hidden))
    return pages


def _files(files: list[Path], encoding: str | None) -> Contents:
    """A folder's text files, and each workbook that is named after a table that they lack."""
    text_files = [file for file in files if file.suffix.lower() in TEXT_FILES]
    stems = [file.stem for file in text_files]
    lacking = [name for name in TABLE_NAMES if not any(means(stem, name) for stem in stems)]
    contents = Contents([], [])
    for file in files:
        if file in text_files:
            contents.pages.append(_page(file.stem, grids.from_csv, file, encoding))
        elif file.suffix.lower() in WORKBOOKS and means(file.stem, *lacking):
            contents.pages.append(_page(file.stem, _only_sheet, file))
        else:
            contents.other_files.append(file.name)
    return contents


def _only_sheet(path: Path) -> Grid:
    pages = [
        page for page in _sheets(path) if page.load().rows and not means(page.title, "remarks")
    ]
    if len(pages) != 1:
        found = listed(f"{page.title!r} ({page.found})" for page in pages) or "none"
        raise InputError(
            f"{path}: found the sheets {found}; expected one, as a file in a folder is one table"
        )
    return pages[0].load()
