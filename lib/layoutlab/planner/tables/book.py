"""A problem's tables, wherever they are kept, and the account of what was done with them."""

import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from difflib import get_close_matches
from functools import cached_property

import pandas as pd

from layoutlab.core.errors import InputError, suggest
from layoutlab.core.phrases import counted, named
from layoutlab.planner.tables.assumptions import consequences
from layoutlab.planner.tables.forms import decide
from layoutlab.planner.tables.grids import Grid, Row
from layoutlab.planner.tables.header_units import Converter, split_unit
from layoutlab.planner.tables.headers import (
    TITLE_ROWS,
    find_header,
    is_numeric,
    suits,
    under_header,
)
from layoutlab.planner.tables.notes import Notes
from layoutlab.planner.tables.pairs import PairColumns, Pairs, pair_forms
from layoutlab.planner.tables.settings import Settings
from layoutlab.planner.tables.sources import Page, Source, contents_of
from layoutlab.planner.tables.table import Table, as_text
from layoutlab.planner.tables.text import fold
from layoutlab.planner.tables.words import CHOICES, means, spellings

DECIMAL_MARKS = {"point": ".", "comma": ","}
# The tables that are searched for units before any is read, as the units of all decide on one.
_TABLES_WITH_UNITS = (
    *("settings", "machines", "facilities", "departments", "parts", "operations", "routings"),
    *("flows", "costs", "distances", "locations", "apart", "obstacles", "aisles", "doors"),
)

_OWN_UNITS = ("alternatives", "decision")  # a criterion named length is like any other


class Book:
    """All tables of one problem. A kind's reader asks it for them by name.

    A table's **name** is ours, such as "flows". Its **title** is what the user calls it, such as
    "From-To".

    Args:
        source: A folder of CSV files, a workbook, a dict of DataFrames, or a single table.
        encoding: The encoding of CSV files that have no byte-order mark.
        decimal: "point" or "comma". It settles what a number such as 1,234 means.
        overrides: Checked values that take the place of those in the table `settings`.
        length_unit: The unit, such as "m", that lengths are converted to if they name another.

    Attributes:
        origin: What error messages call the source.
        notes: What has been read and assumed so far.
    """

    def __init__(
        self,
        source: Source,
        encoding: str | None = None,
        decimal: str | None = None,
        overrides: Mapping[str, object] | None = None,
        length_unit: str = "",
    ) -> None:
        if decimal is not None and decimal not in DECIMAL_MARKS:
            hint = suggest(decimal, DECIMAL_MARKS)
            raise InputError(f"decimal: unknown mark {decimal!r}; {hint}")
        self.origin = "the tables" if isinstance(source, Mapping | pd.DataFrame) else str(source)
        self.notes = Notes()
        self._overrides = overrides or {}
        self._length_unit = length_unit
        self._decimal = DECIMAL_MARKS.get(decimal or "")
        self._pages, self._other_files = contents_of(source, encoding)
        self._title_taken_for: dict[str, str] = {}
        self._used_titles: set[str] = set()
        self._defaulted: list[str] = []  # what the user did not give, so that a default stands in

    @property
    def titles(self) -> list[str]:
        """What the user calls each table."""
        return [page.title for page in self._pages]

    def title(self, name: str) -> str | None:
        """What the user calls one table.

        Args:
            name: Our name for the table.

        Returns:
            The title, or None if there is no such table.
        """
        if self._title_taken_for.get(name):
            return self._title_taken_for[name]
        for spelling in spellings(name):
            for title in self.titles:
                if fold(title) == spelling:
                    return title
        return None

    def take(self, name: str, title: str) -> None:
        """Let a table serve under a name that its title does not suggest.

        Args:
            name: Our name for the table.
            title: What the user calls it.
        """
        self._title_taken_for[name] = title

    def measure_in(self, length_unit: str) -> None:
        """Convert all lengths that name a unit to this one. Call it before any table is read.

        Args:
            length_unit: The unit, such as "m".
        """
        self._length_unit = length_unit
        self.notes.length_unit = length_unit

    def __contains__(self, name: str) -> bool:
        return self.title(name) is not None

    def has_optional(self, name: str) -> bool:
        """Like `in`, but a misspelt title is an error, as leaving a table out changes the answer.

        Args:
            name: Our name for the table.

        Returns:
            Whether the table is there.
        """
        if name in self:
            return True
        folded_titles = [fold(title) for title in self.titles]
        if near := get_close_matches(fold(name), folded_titles, n=1, cutoff=0.8):
            raise InputError(f"{self.origin}: unknown table {near[0]!r}; did you mean {name!r}?")
        self.lacks(name)
        return False

    def lacks(self, name: str) -> None:
        """Note that a default stands in. `close` then warns of unused tables that may hold more.

        Args:
            name: What is missing, such as "distances".
        """
        self._defaulted.append(name)

    def has_columns(self, name: str, *columns: str) -> bool:
        """Look for columns without reading them.

        Args:
            name: Our name for the table.
            *columns: Our names for the columns.

        Returns:
            Whether the table is there and has them all.
        """
        return name in self and find_header(self.grid(name), columns).matches == len(columns)

    def grid(self, name: str) -> Grid:
        """The raw cells of a table that must be there.

        Args:
            name: Our name for the table.

        Returns:
            Its rows that are not blank.
        """
        if not self.has_optional(name):
            raise InputError(
                f"{self.origin}: the table {name!r} is missing "
                f"(a file {name}.csv in a folder, or a sheet of that name)"
            )
        title = fold(self.title(name) or "")
        pages = [page for page in self._pages if fold(page.title) == title]
        if len(pages) > 1:
            raise InputError(f"{self.origin}: more than one table is named {name!r}")
        grid = pages[0].load()
        if not grid.rows:
            raise InputError(f"{grid.origin}: the table is empty")
        return grid

    def table(self, name: str, required: Sequence[str], optional: Sequence[str] = ()) -> Table:
        """Read a table that has a header and then one row for each thing.

        Args:
            name: Our name for the table.
            required: The columns that must be there.
            optional: The columns that may be there. Any others are noted as not used.

        Returns:
            The columns that were found, under our names for them.
        """
        table = under_header(self.grid(name), required, optional)
        return self.noted(name, table, optional)

    def settings(self, required: Sequence[str], optional: Sequence[str] = ()) -> Settings:
        """Read the table `settings`, which may be absent if no required setting needs it.

        Args:
            required: The settings that the table or the overrides must give.
            optional: The other settings that the table may give.

        Returns:
            The settings, still to be read one by one.
        """
        is_needed = any(key not in self._overrides for key in required)
        if self.has_optional("settings") or is_needed:
            table = self.table("settings", ["key", "value"], ["unit"])
        else:
            table = Table("settings", [], {})
        return Settings(table, self._overrides, required, optional, self.notes, self._converter)

    def pairs(
        self,
        name: str,
        ends: tuple[str, str],
        values: Sequence[str],
        names: Sequence[str],
        group: str | None = None,
    ) -> Table:
        """Read values for pairs of things, from a list of pairs or from a chart.

        Args:
            name: Our name for the table.
            ends: The columns of a list that name the two things, such as ("from", "to").
            values: The columns of a list that hold values. A chart fills the first of them.
            names: The things.
            group: An optional column, such as "period", that tells stacked charts apart.

        Returns:
            A table with one row for each pair, whichever form it came in.
        """
        columns = PairColumns(ends, values, group, takes_grades="closeness" in values)
        return self.noted_pairs(name, self.find_pairs(name, columns, names), columns)

    def names_in(self, name: str, ends: tuple[str, str], value: str) -> tuple[str, ...]:
        """The things that a table of pairs is about, for when no other table lists them.

        Args:
            name: Our name for the table.
            ends: The columns of a list that name the two things.
            value: The column of a list that holds the values.

        Returns:
            The names, in the order in which they first appear. A chart without names counts from 1.
        """
        columns = PairColumns(ends, [value], takes_grades=value == "closeness")
        return self.find_pairs(name, columns, None).names(self.notes.warn)

    def find_pairs(self, name: str, columns: PairColumns, names: Sequence[str] | None) -> Pairs:
        """Decide the form of a table of pairs, and warn of what was assumed.

        Args:
            name: Our name for the table.
            columns: What is wanted from it.
            names: The things, or None if no other table lists them.

        Returns:
            The pairs, still to be entered in the notes by `noted_pairs`.
        """
        grid = self.grid(name)
        pairs = decide(grid, pair_forms(grid, columns, names), columns.expected)
        for doubt in pairs.doubts:
            self.notes.warn(doubt)
        return pairs

    def noted_pairs(self, name: str, pairs: Pairs, columns: PairColumns) -> Table:
        """Enter a table of pairs in the notes.

        Args:
            name: Our name for the table.
            pairs: What was read from it.
            columns: What was wanted from it.

        Returns:
            Its table, ready to be read.
        """
        if not len(pairs.table):
            self.notes.warn(f"{pairs.table.origin}: holds no values")
        optional = [] if pairs.chart_names and not columns.group else columns.optional
        return self.noted(name, pairs.table, optional, pairs.extent)

    def noted(
        self, name: str, table: Table, optional: Sequence[str] = (), extent: str | None = None
    ) -> Table:
        """Enter a table in the notes, with its unused rows and columns.

        Args:
            name: Our name for the table.
            table: What was read from it.
            optional: Its optional columns. If one is blank and an unused column may have been
                meant for it, that gets a warning.
            extent: How the notes describe its size, if not as a number of rows.

        Returns:
            The table, with the user's decimal mark and the conversions of its units set.
        """
        title = self.title(name) or name
        self._used_titles.add(fold(title))

        remarks = [extent or counted(len(table), "row")]
        if not extent:
            for column, headers in table.headers.items():
                if headers and headers[0] != column:
                    remarks.append(f"{headers[0]!r} as {column}")
        remarks += self.grid(name).remarks
        called = name if fold(title) == fold(name) else f"{title!r} as {name}"
        self.notes.read.append(f"{called} ({', '.join(remarks)})")

        if table.spare:
            self.notes.unused.append(f"{named('column', map(repr, table.spare))} of {title}")
        if table.skipped:
            self.notes.unused.append(f"{named('row', table.skipped)} of {title}")
        self._warn_of_unused_columns(table, optional)
        scales = {}
        for column in table.columns if name not in _OWN_UNITS else ():
            if any(cell != "" for cell in table.cells(column)):
                header = table.headers.get(column, [column])[0]
                where = f"{table.origin}, column {column if extent else header!r}"
                scales[column] = self._converter.scale(column, table.units.get(column, ""), where)
        return replace(table, decimal=self._decimal, scales=scales)

    @cached_property
    def _converter(self) -> Converter:
        titles = {self.title(name) for name in _TABLES_WITH_UNITS}
        pages = [page for page in self._pages if page.title in titles]
        headers = [header for page in pages for header in _headers_with_units(page)]
        return Converter(headers, self.notes, self._length_unit)

    def _warn_of_unused_columns(self, table: Table, optional: Sequence[str]) -> None:
        blank = [column for column in optional if all(cell == "" for cell in table.cells(column))]
        blank = [column for column in blank if column != "unit"]  # it holds no numbers
        for label, cells in table.spare.items():
            meant_for = [column for column in blank if _could_serve_as(column, label, cells)]
            if meant_for:
                self.notes.warn(
                    f"{table.origin}: the column {label!r} was not used, so "
                    f"{consequences(meant_for)}; if it is meant as {' or '.join(meant_for)}, "
                    "give it that header"
                )

    def close(self) -> Notes:
        """Finish the notes with the tables and files that nothing has asked for.

        Returns:
            The notes.
        """
        unused = [page for page in self._pages if fold(page.title) not in self._used_titles]
        if unused:
            self.notes.unused.append(named("table", [repr(page.title) for page in unused]))
        if self._other_files:
            self.notes.unused.append(named("file", map(repr, self._other_files)))
        if self._defaulted:
            overlooked = [repr(page.title) for page in unused if _holds_a_table(page)]
            if overlooked:
                absent = list(dict.fromkeys(self._defaulted))
                self.notes.warn(
                    f"{self.origin}: nothing was read from {named('table', overlooked)}, so "
                    f"{consequences(absent)}; if it holds {' or '.join(absent)}, name and place "
                    "it as the template does"
                )
        return self.notes


def _could_serve_as(column: str, label: str, cells: Sequence[object]) -> bool:
    """Whether an unused column, headed `label`, holds the sort of cells that `column` takes."""
    holds_numbers = is_numeric(cells) and not means(label, "serial", "total")
    if column in CHOICES:
        return not holds_numbers and suits(column, cells)
    return holds_numbers


def _rows_if_readable(page: Page) -> list[Row]:
    """A page's rows for a first look. Whoever reads the page properly hears of its faults."""
    try:
        return page.load().rows
    except InputError:
        return []


def _headers_with_units(page: Page) -> Iterator[tuple[str, str]]:
    """Each text near the top of a page that has a unit, in brackets or in the column 'unit'."""
    unit_column = None
    for _, cells in _rows_if_readable(page)[:TITLE_ROWS]:
        texts = [cell for cell in cells if isinstance(cell, str)]
        yield from (header for header in map(split_unit, texts) if header[1])
        if unit_column is not None and unit_column < len(cells):
            yield from ((text, as_text(cells[unit_column])) for text in texts)
        for position, cell in enumerate(cells):
            if isinstance(cell, str) and means(cell, "unit"):
                unit_column = position


def _holds_a_table(page: Page) -> bool:
    """Whether a page has two rows of two cells or more, and so is more than a note."""
    with warnings.catch_warnings(action="ignore"):
        rows = _rows_if_readable(page)
    wide_rows = [row for row in rows if len(row.cells) - row.cells.count("") > 1]
    return len(wide_rows) > 1
