"""A problem's tables, wherever they are kept."""

import os
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from difflib import get_close_matches
from functools import partial
from pathlib import Path

import pandas as pd

from ..errors import InputError, InputWarning, suggest
from . import grids
from .grids import Grid
from .headers import find_header, under_header
from .matrices import unfold
from .settings import Settings
from .table import Table
from .text import fold

Source = str | os.PathLike | Mapping[str, pd.DataFrame]
DECIMAL_MARKS = {"point": ".", "comma": ","}


class Book:
    """A folder of CSV files, one workbook, or a mapping of DataFrames."""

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
        self.origin = "the tables" if isinstance(source, Mapping) else str(source)
        self._overrides = overrides or {}
        self._decimal = DECIMAL_MARKS.get(decimal or "")
        self._loaders: dict[str, list[Callable[[], Grid]]] = {}
        for name, loader in _loaders(source, encoding):
            self._loaders.setdefault(fold(name), []).append(loader)

    def __contains__(self, name: str) -> bool:
        return fold(name) in self._loaders

    def has_optional(self, name: str) -> bool:
        """Like `in`, but a misspelt table is an error, as leaving it out changes the answer."""
        if name not in self and (near := get_close_matches(fold(name), self._loaders, 1, 0.8)):
            raise InputError(f"{self.origin}: unknown table {near[0]!r}; did you mean {name!r}?")
        return name in self

    def table(self, name: str, required: Sequence[str], optional: Sequence[str] = ()) -> Table:
        return replace(under_header(self._grid(name), required, optional), decimal=self._decimal)

    def settings(self, required: Sequence[str], optional: Sequence[str] = ()) -> Settings:
        table = Table("settings", [], {})
        if self.has_optional("settings") or set(required) - set(self._overrides):
            table = self.table("settings", ["key", "value"])
        return Settings(table, self._overrides, required, optional)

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
        grid = self._grid(name)
        required = [*ends, *values] if len(values) == 1 else list(ends)
        optional = [column for column in (*values, group) if column and column not in required]
        table = None
        if find_header(grid, [*ends, *values])[1] <= len(ends):
            table = unfold(grid, ends, values[0], names, group)
        if table is None:
            table = under_header(grid, required, optional)
        if not len(table):
            warnings.warn(f"{grid.origin}: holds no values", InputWarning, stacklevel=2)
        return replace(table, decimal=self._decimal)

    def _grid(self, name: str) -> Grid:
        if not self.has_optional(name):
            raise InputError(
                f"{self.origin}: the table {name!r} is missing "
                f"(a file {name}.csv, or a sheet of that name)"
            )
        loader, *others = self._loaders[fold(name)]
        if others:
            raise InputError(f"{self.origin}: more than one table is named {name!r}")
        grid = loader()
        if not grid.rows:
            raise InputError(f"{grid.origin}: the table is empty")
        return grid


def _loaders(source: Source, encoding: str | None) -> list[tuple[str, Callable[[], Grid]]]:
    if isinstance(source, Mapping):
        for name, frame in source.items():
            if not isinstance(frame, pd.DataFrame):
                raise InputError(
                    f"table {name!r}: expected a DataFrame, not {type(frame).__name__}"
                )
        return [(name, partial(grids.from_frame, name, frame)) for name, frame in source.items()]
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"expected a path or a dict of DataFrames, not {type(source).__name__}")
    path = Path(source)
    if path.is_dir():
        files = [f for f in sorted(path.iterdir()) if f.suffix.lower() in {".csv", ".tsv", ".txt"}]
        files = [f for f in files if f.is_file() and not f.name.startswith((".", "~"))]
        return [(file.stem, partial(grids.from_csv, file, encoding)) for file in files]
    if not path.exists():
        raise InputError(f"{path}: no such file or folder")
    if path.suffix.lower() in {".xlsx", ".xlsm"}:
        return [(name, partial(grids.from_sheet, path, name)) for name in grids.sheet_names(path)]
    raise InputError(f"{path}: expected a folder of CSV files or an .xlsx workbook")
