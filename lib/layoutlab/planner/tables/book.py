"""A problem's tables, wherever they are kept, and the account of what was done with them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from difflib import get_close_matches
from functools import cached_property

import pandas as pd

from layoutlab.core.errors import InputError, suggest
from layoutlab.core.phrases import counted, listed, named
from layoutlab.planner.tables import left_out
from layoutlab.planner.tables.converter import Converter
from layoutlab.planner.tables.declarations import (
    TABLE_NAMES,
    Declaration,
    Entry,
    all_entries,
    declaration_of,
)
from layoutlab.planner.tables.forms import decide
from layoutlab.planner.tables.grids import Grid
from layoutlab.planner.tables.headers import LABELS, find_header, headers_matching, under_header
from layoutlab.planner.tables.notes import Notes
from layoutlab.planner.tables.pairs import PairColumns, Pairs, pair_forms
from layoutlab.planner.tables.settings import Settings
from layoutlab.planner.tables.sources import Contents, Source, contents_of
from layoutlab.planner.tables.table import Table, as_text
from layoutlab.planner.tables.table_units import in_common_units, survey
from layoutlab.planner.tables.text import fold, same_name
from layoutlab.planner.tables.totals import doubtful_totals, right_totals
from layoutlab.planner.tables.words import spellings

DECIMAL_MARKS = {"point": ".", "comma": ","}
# For tables that no kind declares, such as those of a solution. Their columns still have units.
_ANY_COLUMNS = Declaration(tuple(entry for entry in all_entries() if entry.unit))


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
        declared: What the tables and columns mean. See `declare`.
        tables_read: Each table that has been read so far, by our name for it.
    """

    def __init__(
        self,
        source: Source | Contents,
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
        self.declared = _ANY_COLUMNS
        self.tables_read: dict[str, Table] = {}
        self._overrides = overrides or {}
        self._length_unit = length_unit
        self._decimal = DECIMAL_MARKS.get(decimal or "")
        self._pages, self._other_files, whole_source = contents_of(source, encoding)
        self.origin = whole_source or self.origin
        self._title_taken_for: dict[str, str] = {}
        self._used_titles: set[str] = set()
        self._defaulted: list[str] = []  # what the user did not give, so that a default stands in
        self._read_tables: list[Table] = []
        self._settings: Settings | None = None

    def declare(self, kind: str) -> None:
        """Read the tables as a kind declares them, and account for every filled cell.

        Args:
            kind: Such as "plant". Give it before any table is read.
        """
        self.declared = declaration_of(kind)
        if "length" in self.declared.fixed_units:
            self.measure_in(self.declared.fixed_units["length"])

    @property
    def _is_declared(self) -> bool:
        return self.declared is not _ANY_COLUMNS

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
        found = [
            page
            for spelling in spellings(name)
            for page in self._pages
            if fold(page.title) == spelling
        ]
        visible = [page for page in found if not page.is_hidden]
        return (visible or found)[0].title if found else None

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
            raise InputError(f"{self.origin}: {self._found()}; {self._expected(name)}")
        title = fold(self.title(name) or "")
        pages = [page for page in self._pages if fold(page.title) == title]
        if len(pages) > 1:
            raise InputError(f"{self.origin}: more than one table is named {name!r}")
        grid = pages[0].load()
        if not grid.rows:
            raise InputError(f"{grid.origin}: the table is empty")
        return grid

    def _found(self) -> str:
        found = [f"{page.title!r} ({page.found})" for page in self._pages]
        text = f"found {named('table', found)}" if found else "found no table"
        if self._other_files:
            text += f", and {named('file', map(repr, self._other_files))}, which we do not read"
        return text

    def _expected(self, name: str) -> str:
        text = f"the table {name!r} is missing (a file {name}.csv, or a sheet of that name)"
        if name in self.declared.tables:
            keys = "settings" if name == "settings" else "columns"
            text += f". {self.declared.tables[name].meaning}"
            text += f" It needs the {keys} {listed(self.declared.required(name))}"
        return text

    def table(
        self,
        name: str,
        required: Sequence[str] | None = None,
        optional: Sequence[str] = (),
        headed: Mapping[str, str] | None = None,
    ) -> Table:
        """Read a table that has a header and then one row for each thing.

        Args:
            name: Our name for the table.
            required: The columns that must be there. By default, the declaration gives both lists.
            optional: The columns that may be there. Any others are noted as not used.
            headed: For some columns, a regular expression for a header that this table may give
                them. Such a header wins over our own name.

        Returns:
            The columns that were found, under our names for them.
        """
        if required is None:
            required, optional = self.declared.required(name), self.declared.optional(name)
        grid = self.grid(name)
        table = under_header(grid, required, optional, *headers_matching(grid, headed or {}))
        return self.noted(name, table, optional)

    def settings(
        self, required: Sequence[str] | None = None, optional: Sequence[str] = ()
    ) -> Settings:
        """Read the table `settings`, which may be absent if no required setting needs it.

        Args:
            required: The settings that the table or the overrides must give. By default, the
                declaration gives both lists.
            optional: The other settings that the table may give.

        Returns:
            The settings, still to be read one by one.
        """
        if required is None:
            required = self.declared.required("settings")
            optional = self.declared.optional("settings")
        is_needed = any(key not in self._overrides for key in required)
        if self.has_optional("settings") or is_needed:
            table = self.table("settings", ["key", "value"], ["unit"])
            table.asked.update(table.columns)  # the settings give their own account
        else:
            table = Table("settings", [], {})
        self._settings = Settings(
            table, self._overrides, required, optional, self.notes, self.converter, self.declared
        )
        return self._settings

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
        self.notes.warn(*pairs.doubts)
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
        self._used_titles.add(title)
        table = in_common_units(table, self.declared, self.converter)

        remarks = [extent or counted(len(table), "row")]
        if not extent:
            for column, headers in table.headers.items():
                if headers and headers[0] != column:
                    remarks.append(f"{headers[0]!r} as {column}")
        remarks += self.grid(name).remarks
        if any(page.title == title and page.is_hidden for page in self._pages):
            remarks.append("a hidden sheet")
        called = name if fold(title) == fold(name) else f"{title!r} as {name}"
        self.notes.read.append(f"{called} ({', '.join(remarks)})")

        if table.spare:
            self.notes.unused.append(f"{named('column', map(repr, table.spare))} of {title}")
        if table.skipped:
            self.notes.unused.append(f"{named('row', table.skipped)} of {title}")
        self.notes.warn(*doubtful_totals(table, [one for one in LABELS if one in table]))
        if self._is_declared:
            self._account_for(name, table, optional)
        else:  # a stored result has many columns that a check skips
            columns = [Entry(name, column) for column in optional]
            self.notes.warn(*left_out.unused_columns(table, columns, only_if_meant=True))
        self.tables_read[name] = replace(table, decimal=self._decimal)
        return self.tables_read[name]

    def _account_for(self, name: str, table: Table, optional: Sequence[str]) -> None:
        """Warn of the rows and columns that were left out, and of those that look like slips."""
        columns = [self.declared.column(column, name) for column in optional]
        bare = [
            self.declared.column(one, name) for one in table.columns if not table.units.get(one)
        ]

        def matters(unit: str) -> bool:
            return any(self.converter.changes(unit, entry) for entry in bare)

        grid = self.grid(name)
        total_rows, total_columns = right_totals(grid, table)
        spare = {label: cells for label, cells in table.spare.items() if label not in total_columns}
        rows = [row for row in grid.rows if row.number not in total_rows]
        self.notes.warn(*left_out.unused_columns(replace(table, spare=spare), columns))
        self.notes.warn(*left_out.unused_rows(table, rows, matters))
        self._check_twins(name, table)
        self._read_tables.append(table)

    def _check_twins(self, name: str, table: Table) -> None:
        """Names that differ only in letter case are two things if other tables tell them apart."""
        twins = table.twins("name")
        if not twins:
            return
        others = [page for page in self._pages if page.title != self.title(name)]
        mentioned = {
            same_name(as_text(cell)) for page in others for row in page.rows for cell in row.cells
        }
        for first, second in twins:
            names = [as_text(table.cells("name")[row]) for row in (first, second)]
            cause = f"{names[1]!r} differs only in letter case from {names[0]!r}"
            cause += f" in row {table.rows[first]}"
            mentions = sum(same_name(one) in mentioned for one in names)
            if mentions == 1:
                table.fail(second, "name", f"{cause}; delete one, or give it another name")
            if mentions == 0:
                self.notes.warn(f"{table.where(second, 'name')}: {cause}, yet both count")

    @cached_property
    def converter(self) -> Converter:
        """What brings all columns to the same units."""
        titles = {self.title(name) for name in TABLE_NAMES}
        pages = [page for page in self._pages if page.title in titles]
        found = survey(pages, self.declared)
        found += [(self.declared.column(key), "") for key in self._overrides]
        fixed = {"length": self._length_unit, **self.declared.fixed_units}
        return Converter(found, self.notes, fixed, self._count_in_a_year)

    def _count_in_a_year(self, period: str) -> float | None:
        key = f"{period}s_per_year"
        if self._settings is None or key not in self._settings:
            return None
        return self._settings.number(key, positive=True)

    def close(self) -> Notes:
        """Finish the notes with whatever nothing has asked for.

        Returns:
            The notes.
        """
        unused = [page for page in self._pages if page.title not in self._used_titles]
        if unused:
            self.notes.unused.append(named("table", [repr(page.title) for page in unused]))
        if self._other_files:
            self.notes.unused.append(named("file", map(repr, self._other_files)))
        self.notes.warn(*self.converter.doubts())
        if self._settings is not None and self._is_declared:
            self._settings.warn_of_unread()
        for table in self._read_tables:
            self.notes.warn(*left_out.unread_columns(table))

        if self._is_declared or self._defaulted:
            self.notes.warn(
                *left_out.unused_tables(
                    self.origin, unused, self._other_files, self.declared, self._defaulted
                )
            )
        return self.notes
