"""A problem's tables, wherever they are kept, and the account of what was done with them."""

import os
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from difflib import get_close_matches
from functools import cache, partial
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from layoutlab.core.errors import InputError, suggest
from layoutlab.tables import grids, sheets
from layoutlab.tables.grids import Grid
from layoutlab.tables.headers import find_header, is_numeric, suits, under_header
from layoutlab.tables.matrices import labelled, matrix_names, unfold
from layoutlab.tables.notes import Notes, counted, listed, named
from layoutlab.tables.settings import Settings
from layoutlab.tables.table import Table
from layoutlab.tables.text import fold
from layoutlab.tables.words import CHOICES, means, spellings

Source: TypeAlias = str | os.PathLike | pd.DataFrame | Mapping[str, pd.DataFrame]
DECIMAL_MARKS = {"point": ".", "comma": ","}
TEXT_FILES, WORKBOOKS = (".csv", ".tsv", ".txt"), (".xlsx", ".xlsm")


class Book:
    """A folder of CSV files, one workbook, a mapping of DataFrames, or a single table."""

    def __init__(
        self,
        source: Source,
        encoding: str | None = None,
        decimal: str | None = None,
        overrides: Mapping[str, object] | None = None,
    ) -> None:
        if decimal is not None and decimal not in DECIMAL_MARKS:
            raise InputError(
                f"decimal: unknown mark {decimal!r}; {suggest(decimal, DECIMAL_MARKS)}"
            )
        self.origin = "the tables" if isinstance(source, Mapping | pd.DataFrame) else str(source)
        self.notes, self._overrides = Notes(), overrides or {}
        self._decimal = DECIMAL_MARKS.get(decimal or "")
        loaders, self._other_files = _loaders(source, encoding)
        self._loaders = [(title, cache(loader)) for title, loader in loaders]
        self._taken: dict[str, str] = {}  # the title of the table that serves for each name
        self._used: set[str] = set()
        self._absent: list[str] = []  # what defaults stand in for

    @property
    def titles(self) -> list[str]:
        return [title for title, _ in self._loaders]

    def title(self, name: str) -> str | None:
        """What the user calls the table `name`."""
        found = (t for word in spellings(name) for t in self.titles if fold(t) == word)
        return self._taken.get(name) or next(found, None)

    def take(self, name: str, title: str) -> None:
        self._taken[name] = title

    def __contains__(self, name: str) -> bool:
        return self.title(name) is not None

    def has_optional(self, name: str) -> bool:
        """Like `in`, but a misspelt table is an error, as leaving it out changes the answer."""
        if name not in self:
            if near := get_close_matches(fold(name), list(map(fold, self.titles)), 1, 0.8):
                raise InputError(
                    f"{self.origin}: unknown table {near[0]!r}; did you mean {name!r}?"
                )
            self.lacks(name)
        return name in self

    def lacks(self, name: str) -> None:
        """Says that a default stands in for something that an unused table may hold."""
        self._absent.append(name)

    def has_columns(self, name: str, *columns: str) -> bool:
        return name in self and find_header(self.grid(name), columns)[1] == len(columns)

    def grid(self, name: str) -> Grid:
        if not self.has_optional(name):
            raise InputError(
                f"{self.origin}: the table {name!r} is missing "
                f"(a file {name}.csv in a folder, or a sheet of that name)"
            )
        title = fold(self.title(name) or "")
        loader, *others = (loader for other, loader in self._loaders if fold(other) == title)
        if others:
            raise InputError(f"{self.origin}: more than one table is named {name!r}")
        grid = loader()
        if not grid.rows:
            raise InputError(f"{grid.origin}: the table is empty")
        return grid

    def table(self, name: str, required: Sequence[str], optional: Sequence[str] = ()) -> Table:
        return self.noted(name, under_header(self.grid(name), required, optional), optional)

    def settings(self, required: Sequence[str], optional: Sequence[str] = ()) -> Settings:
        table = Table("settings", [], {})
        if self.has_optional("settings") or set(required) - set(self._overrides):
            table = self.table("settings", ["key", "value"])
        return Settings(table, self._overrides, required, optional, self.notes)

    def pairs(
        self,
        name: str,
        ends: tuple[str, str],
        values: Sequence[str],
        names: Sequence[str],
        group: str | None = None,
    ) -> Table:
        """Values for pairs of `names`, listed pair by pair or as a from–to matrix.

        A matrix fills the first of `values`. Matrices may be stacked, told apart by `group`.
        """
        grid = self._square(name)
        required = [*ends, *values] if len(values) == 1 else list(ends)
        optional = [column for column in (*values, group) if column and column not in required]
        table = None
        if find_header(grid, [*ends, *values])[1] <= len(ends):
            table = unfold(grid, ends, values[0], (names, names), group)
        extent = None if table is None else f"a matrix of {counted(len(table), 'value')}"
        if table is None:
            table = under_header(grid, required, optional)
        if not len(table):
            self.notes.warn(f"{grid.origin}: holds no values")
        return self.noted(name, table, optional, extent)

    def names_in(self, name: str, ends: tuple[str, str], value: str) -> tuple[str, ...]:
        """The things that a table of pairs is about, where no other table lists them."""
        grid = self._square(name)
        if find_header(grid, [*ends, value])[1] > len(ends):
            return under_header(grid, ends, ()).mentioned(*ends, warn=self.notes.warn)
        names, one_sided = matrix_names(grid)
        if len(names) < 2:
            raise InputError(
                f"{grid.origin}: expected the columns {ends[0]}, {ends[1]} and {value}, "
                "or a matrix with the same names along the top and down the side"
            )
        if one_sided:
            self.notes.warn(
                f"{grid.origin}: counts {listed(one_sided)} among the names, "
                "although not found both along the top and down the side"
            )
        return tuple(names)

    def _square(self, name: str) -> Grid:
        return labelled(self.grid(name)) if name == "distances" else self.grid(name)

    def noted(
        self, name: str, table: Table, optional: Sequence[str] = (), extent: str | None = None
    ) -> Table:
        """Enter a table in the notes, and warn of unused columns beside blank optional ones."""
        title = self.title(name) or name
        self._used.add(fold(title))
        renamed = {c: texts[0] for c, texts in table.headers.items() if texts and not extent}
        remarks = [
            extent or counted(len(table), "row"),
            *(f"{text!r} as {column}" for column, text in renamed.items() if text != column),
            *self.grid(name).remarks,
        ]
        called = name if fold(title) == fold(name) else f"{title!r} as {name}"
        self.notes.read.append(f"{called} ({', '.join(remarks)})")
        for noun, things in {"column": map(repr, table.spare), "row": table.skipped}.items():
            if things := list(things):
                self.notes.unused.append(f"{named(noun, things)} of {title}")
        blank = [c for c in optional if all(cell == "" for cell in table.cells(c))]
        for label, cells in table.spare.items():
            numeric = is_numeric(cells) and not means(label, "serial", "total")
            could = [
                c for c in blank if (not numeric and suits(c, cells) if c in CHOICES else numeric)
            ]
            if could:
                self.notes.warn(
                    f"{table.origin}: the column {label!r} is not used, and a default stands in "
                    f"for {listed(could)}; rename the column if it is meant for that"
                )
        return replace(table, decimal=self._decimal)

    def close(self) -> Notes:
        """The notes, with the tables and files that nothing has asked for."""
        idle = [(title, loader) for title, loader in self._loaders if fold(title) not in self._used]
        for noun, names in {"table": [t for t, _ in idle], "file": self._other_files}.items():
            if names:
                self.notes.unused.append(named(noun, map(repr, names)))
        tables = [repr(title) for title, loader in idle if self._absent and _holds_a_table(loader)]
        if tables:
            self.notes.warn(
                f"{self.origin}: nothing was read from {named('table', tables)}, and a default "
                f"stands in for {' or '.join(dict.fromkeys(self._absent))}"
            )
        return self.notes


def _holds_a_table(loader: Callable[[], Grid]) -> bool:
    try:
        with warnings.catch_warnings(action="ignore"):
            return sum(len(cells) - cells.count("") > 1 for _, cells in loader().rows) > 1
    except InputError:
        return False


def _loaders(
    source: Source, encoding: str | None
) -> tuple[list[tuple[str, Callable[[], Grid]]], list[str]]:
    """The tables by title, and the names of a folder's other files."""
    if isinstance(source, pd.DataFrame):
        source = {"table": source}
    if isinstance(source, Mapping):
        for name, frame in source.items():
            if not isinstance(frame, pd.DataFrame):
                raise InputError(
                    f"table {name!r}: expected a DataFrame, not {type(frame).__name__}"
                )
        return [(name, partial(grids.from_frame, name, f)) for name, f in source.items()], []
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"expected a path or a dict of DataFrames, not {type(source).__name__}")
    path = Path(source)
    if not path.exists():
        raise InputError(f"{path}: no such file or folder")
    if path.is_file() and path.suffix.lower() in WORKBOOKS:
        return [(n, partial(sheets.from_sheet, path, n)) for n in sheets.sheet_names(path)], []
    if not path.is_dir() and path.suffix.lower() not in TEXT_FILES:
        raise InputError(f"{path}: expected a folder of CSV files or an .xlsx workbook")
    files = [path]
    if path.is_dir():
        files = [f for f in sorted(path.iterdir()) if f.is_file() and f.name[0] not in ".~"]
    tables = [file for file in files if file.suffix.lower() in TEXT_FILES]
    others = [file.name for file in files if file not in tables]
    return [(file.stem, partial(grids.from_csv, file, encoding)) for file in tables], others
