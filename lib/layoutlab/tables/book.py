"""A problem's tables, wherever they are kept: finding each table and its header."""

import os
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from difflib import get_close_matches
from functools import partial
from pathlib import Path

import pandas as pd

from ..errors import InputError, suggest
from . import grids
from .grids import Grid
from .settings import Settings
from .table import Table, as_text
from .text import fold, same_name

Source = str | os.PathLike | Mapping[str, pd.DataFrame]
DECIMAL_MARKS = {"point": ".", "comma": ","}
TITLE_ROWS = 30  # how far down a header may stand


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
        return self._table(self._grid(name), required, optional)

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
        extra = [group] if group else []
        listed, matrix = _header(grid, ends), _header(grid, names, same_name)
        if listed[1] == len(ends) or matrix[1] < min(2, len(names)) or matrix[0] > listed[0] > 0:
            if len(values) == 1:
                return self._table(grid, [*ends, *values], extra)
            return self._table(grid, ends, [*values, *extra])
        return self._unfold(grid, matrix[0], ends, values[0], names, group)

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

    def _table(self, grid: Grid, required: Sequence[str], optional: Sequence[str]) -> Table:
        at, _ = _header(grid, required)
        number, header = grid.rows[at][0], [as_text(cell) for cell in grid.rows[at][1]]
        wanted = {fold(column): column for column in (*required, *optional)}
        spare = {fold(text): text for text in header if text and fold(text) not in wanted}
        where = f"{grid.origin}, row {number}"
        positions = {}
        for key, column in wanted.items():
            found = [position for position, text in enumerate(header) if fold(text) == key]
            if len(found) > 1:
                raise InputError(f"{where}, column {column!r}: duplicate header")
            if found:
                positions[column] = found[0]
            elif near := _misspelling(key, spare):
                raise InputError(f"{where}, column {near!r}: unknown; did you mean {column!r}?")
            elif column in required:
                raise InputError(f"{where}: the column {column!r} is missing from the header")
        body = _body(grid, at)
        columns = {name: [cells[p] for _, cells in body] for name, p in positions.items()}
        return Table(grid.origin, [n for n, _ in body], columns, grid.delimiter, self._decimal)

    def _unfold(
        self,
        grid: Grid,
        at: int,
        ends: tuple[str, str],
        value: str,
        names: Sequence[str],
        group: str | None,
    ) -> Table:
        number, header = grid.rows[at][0], [as_text(cell) for cell in grid.rows[at][1]]
        known = {same_name(name) for name in names}
        grouping = next((p for p, text in enumerate(header) if group and fold(text) == group), None)
        body = _body(grid, at)

        def named_rows(position: int) -> int:
            return sum(same_name(as_text(cells[position])) in known for _, cells in body)

        others = [
            p for p, text in enumerate(header) if same_name(text) not in known and p != grouping
        ]
        if not others:
            raise InputError(f"{grid.origin}, row {number}: the matrix has no column of row names")
        labels = max(others, key=named_rows)
        targets = [p for p, text in enumerate(header) if same_name(text) in known]
        if len(targets) < len(names):  # a stranger may then be a misspelt name, not a note
            for text in filter(None, (header[p] for p in others if p != labels)):
                cause = f"unknown name; {suggest(text, names)}"
                raise InputError(f"{grid.origin}, row {number}, column {text!r}: {cause}")
        entries = [(n, cells, p) for n, cells in body for p in targets]
        columns: dict[str, list[object]] = {
            ends[0]: [cells[labels] for _, cells, _ in entries],
            ends[1]: [header[p] for _, _, p in entries],
            value: [cells[p] for _, cells, p in entries],
        }
        if group and grouping is not None:
            columns[group] = [cells[grouping] for _, cells, _ in entries]
        above = [header[p] for _, _, p in entries]
        headers = {ends[0]: [header[labels] or "1"] * len(entries), ends[1]: above, value: above}
        rows = [n for n, _, _ in entries]
        table = Table(grid.origin, rows, columns, grid.delimiter, self._decimal, headers)
        table.indices(ends[0], names)
        return table.subset(
            [i for i, cell in enumerate(columns[value]) if cell not in ("", "-", "–")]
        )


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


def _header(grid: Grid, words: Sequence[str], key: Callable[[str], str] = fold) -> tuple[int, int]:
    """The first row that holds the most of `words`, and how many it holds."""
    wanted = set(map(key, words))
    held = [
        len(wanted & {key(as_text(cell)) for cell in cells}) for _, cells in grid.rows[:TITLE_ROWS]
    ]
    return held.index(max(held)), max(held)


def _misspelling(key: str, spare: Mapping[str, str]) -> str | None:
    """A header that was probably meant as `key`: a typo, or one with a unit such as 'x (m)'."""
    near = get_close_matches(key, spare, 1, 0.8) or [k for k in spare if k.startswith(f"{key}(")]
    return spare[near[0]] if near else None


def _body(grid: Grid, at: int) -> list[grids.Row]:
    """The rows under the header, padded to its width, without repeats of it."""
    header = grid.rows[at][1]
    body = [(number, cells) for number, cells in grid.rows[at + 1 :] if cells != header]
    width = len(header)
    if grid.delimiter and body:
        labelled = max(p for p, cell in enumerate(header) if cell != "") + 1
        usual = max(width, Counter(len(cells) for _, cells in body).most_common(1)[0][0])
        for number, cells in body:
            if len(cells) > usual or any(cell != "" for cell in cells[labelled:]):
                raise InputError(
                    f"{grid.origin}, row {number}, column {labelled + 1}: more cells than the "
                    f"header has; put quotes around a value that contains {grid.delimiter!r}"
                )
    return [(n, cells if len(cells) >= width else cells + [""] * width) for n, cells in body]
