"""Where a table states its units: in or under its headers, in a column `unit`, or as signs."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

from layoutlab.planner.tables.converter import MEASURES, Converter, fits
from layoutlab.planner.tables.declarations import Declaration, Entry
from layoutlab.planner.tables.grids import TITLE_ROWS
from layoutlab.planner.tables.header_units import PER, PERIODS, split_brackets, split_unit, words_of
from layoutlab.planner.tables.headers import units_in_row
from layoutlab.planner.tables.numerals import looks_numeric, split_sign
from layoutlab.planner.tables.sources import Page
from layoutlab.planner.tables.table import Table, as_text
from layoutlab.planner.tables.text import fold
from layoutlab.planner.tables.words import means, spellings


def survey(pages: Iterable[Page], declared: Declaration) -> list[tuple[Entry, str]]:
    """Each column or setting that seems to be there, and its unit, before any table is read."""
    entry_of: dict[str, Entry] = {}
    for entry in declared.entries:
        if entry.measure[0] in MEASURES:
            for end in ("", "_low", "_high"):
                entry_of |= dict.fromkeys(spellings(entry.column + end), entry)
    found = []
    for page in pages:
        for text, unit in _texts_and_units(page):
            for name, own_unit in (split_brackets(text), split_unit(text)):
                if fold(name) in entry_of:
                    found.append((entry_of[fold(name)], own_unit or unit))
                    break
    return found


def _texts_and_units(page: Page) -> Iterator[tuple[str, str]]:
    """Each text near the top of a page, with any unit that another cell may give to it."""
    for above, below in pairwise(page.rows[:TITLE_ROWS]):
        yield from zip(map(as_text, above.cells), units_in_row(below.cells))

    headers: list[str] = []
    unit_column = None
    for _, cells in page.rows[:TITLE_ROWS]:
        texts = [cell for cell in cells if isinstance(cell, str) and not looks_numeric(cell)]
        unit = ""
        if unit_column is not None and unit_column < len(cells):
            unit = as_text(cells[unit_column])
        yield from ((text, unit) for text in [*texts, *headers])
        for position, cell in enumerate(cells):
            if unit_column is None and isinstance(cell, str) and means(cell, "unit"):
                unit_column = position
                headers = texts


def in_common_units(table: Table, declared: Declaration, converter: Converter) -> Table:
    """The table with the scales that convert its columns. A column `unit` is used if it fits."""
    entries = {name: declared.column(name) for name in table.columns if table.is_filled(name)}
    entries = {name: entry for name, entry in entries.items() if entry.measure[0] in MEASURES}
    label = next((label for label in table.spare if means(label, "unit")), "")
    row_units = [as_text(cell) for cell in table.spare.get(label, ())]
    if len(row_units) != len(table):  # the cells of a chart are not its rows
        row_units = []

    scales: dict[str, Fraction | list[Fraction]] = {}
    used_units = {""}
    for column, entry in entries.items():
        is_chart = len(set(table.headers.get(column, ()))) > 1
        where = f"{table.origin}, column {column if is_chart else table.header(column)!r}"
        own_unit = table.units.get(column, "")
        is_one_period = " " in column  # as "demand month 1" is
        if entry.measure[-1] == "period" and not is_chart and not is_one_period:
            own_unit = _with_period(own_unit, table.header(column))
        fitting = {unit for unit in set(row_units) if not own_unit and fits(unit, entry)}
        if fitting:
            used_units |= fitting
            labels = [unit if unit in fitting else "" for unit in row_units]
            scale_of = {unit: converter.scale(entry, unit, where) for unit in dict.fromkeys(labels)}
            scales[column] = [scale_of[unit] for unit in labels]
        else:
            scales[column] = converter.scale(entry, own_unit, where)
        signs = (split_sign(cell).sign for cell in table.cells(column))
        converter.check_sign(entry, next(filter(None, signs), ""), where)

    if len(used_units) == 1:
        return replace(table, scales=scales)
    for row, unit in enumerate(row_units):
        if unit not in used_units:
            table.fail(row, label, f"{unit!r} is not a unit of {', '.join(entries)}")
    spare = {other: cells for other, cells in table.spare.items() if other != label}
    return replace(table, scales=scales, spare=spare)


def _with_period(unit: str, header: str) -> str:
    """A unit, with any period that the rest of its header names, as "mean monthly loads" does."""
    name, _ = split_unit(header)
    _, *divisors = PER.split(name.replace("_", " "))
    periods = [word for word in words_of(name) if len(word) > 1 and fold(word) in PERIODS]
    return " per ".join([unit, *(divisors or periods)]).strip()
