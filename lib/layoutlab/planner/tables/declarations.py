"""What each kind's tables and columns mean. Reading, messages, templates and the manual ask here.

A kind declares its tables once, in its `io/tables.csv`. That file has a row for each table, with a
blank `column`, and then a row for each of its columns. The rows of `settings` are its keys.

    unit         The full unit, such as "money per load per length". converter.py knows the words.
                 "range of" allows two columns, NAME_low and NAME_high. "yes or no" lists keywords.
    default      The value of a setting that is not given.
    meaning      A sentence for users.
    without      What follows if it is left out, to come after "so". This makes it optional.
    other_names  What else it may be called, with | between them, and the likeliest first. They
                 hold wherever our name is used, so they stand in one file only.

A blank field is taken from shared_tables.csv, and so are the columns of a table that is declared
there. Rows of the table "units" fix the unit of a dimension, such as metres for every length.
"""

import csv
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import NamedTuple

_PLANNER = Path(__file__).parents[1]
_SHARED = _PLANNER / "tables" / "shared_tables.csv"
_RANGE = "range of "


class Entry(NamedTuple):
    """One row of a declaration: a table, a column or a setting."""

    table: str
    column: str
    unit: str = ""
    default: str = ""
    meaning: str = ""
    without: str = ""
    other_names: str = ""

    @property
    def is_optional(self) -> bool:
        return bool(self.without or self.default)

    @property
    def if_left_out(self) -> str:
        """What follows if it is not given, as a sentence, or "" if it must be given."""
        text = f"it is {self.default}" if self.default else self.without
        return f"{text[0].upper()}{text[1:]}." if text else ""

    @property
    def default_number(self) -> float:
        """The default. A whole one is an int, as it is in the keys of released sweep stores."""
        return int(self.default) if self.default.isdecimal() else float(self.default)

    @property
    def is_range(self) -> bool:
        return self.unit.startswith(_RANGE)

    @property
    def choices(self) -> list[str]:
        """The keywords that it takes, if it takes any."""
        return self.unit.split(" or ") if " or " in self.unit else []

    @property
    def measure(self) -> list[str]:
        """What it measures, and then what that is divided by, as in ["loads", "period"]."""
        return self.unit.removeprefix(_RANGE).split(" per ")


@dataclass(frozen=True)
class Declaration:
    """The tables of one kind.

    Attributes:
        entries: Each table, followed by its columns.
        fixed_units: The unit of each dimension that is not the user's to choose.
    """

    entries: tuple[Entry, ...]
    fixed_units: Mapping[str, str] = field(default_factory=dict)

    @property
    def tables(self) -> dict[str, Entry]:
        return {entry.table: entry for entry in self.entries if not entry.column}

    def columns(self, table: str) -> dict[str, Entry]:
        return {one.column: one for one in self.entries if one.table == table and one.column}

    def required(self, table: str) -> list[str]:
        return [name for name, entry in self.columns(table).items() if not entry.is_optional]

    def optional(self, table: str) -> list[str]:
        return [name for name, entry in self.columns(table).items() if entry.is_optional]

    def column(self, name: str, table: str = "") -> Entry:
        """The column or setting of this name, if possible in `table`. An unknown one is blank.

        Both "demand_low" and the column "demand 2025" of one period count as "demand".
        """
        plain = name.partition(" ")[0].removesuffix("_low").removesuffix("_high")
        found = [entry for entry in self.entries if entry.column == plain]
        in_table = [entry for entry in found if entry.table == table]
        return [*in_table, *found, Entry(table, name)][0]

    def full_unit(self, entry: Entry) -> str:
        """An entry's unit with the fixed units filled in, such as "loads per year"."""
        return " ".join(self.fixed_units.get(word, word) for word in entry.unit.split())

    def explained(self, entry: Entry) -> str:
        """What a template or a message says of a table, a column or a setting."""
        sentences = [entry.meaning]
        if entry.unit not in ("", "text"):
            sentences.append(f"{'Write' if entry.choices else 'Unit:'} {self.full_unit(entry)}.")
        if entry.is_optional:
            sentences.append(f"If left out: {entry.if_left_out}")
        return " ".join(sentences)


@cache
def _entries_in(path: Path) -> list[Entry]:
    with path.open(encoding="utf-8", newline="") as file:
        return [Entry(**row) for row in csv.DictReader(file)]


@cache
def declaration_of(kind: str) -> Declaration:
    """The tables of a kind, such as "plant", or of its variant, such as "cells/bare"."""
    shared = {(entry.table, entry.column): entry for entry in _entries_in(_SHARED)}
    entries = []
    fixed_units = {}
    for own in _entries_in(_PLANNER / kind / "io" / "tables.csv"):
        if own.table == "units":
            fixed_units[own.column] = own.unit
            continue
        common = shared.get((own.table, own.column)) or shared.get(("any", own.column)) or own
        entries.append(Entry(*(mine or theirs for mine, theirs in zip(own, common))))
        if not own.column:
            entries += Declaration(tuple(shared.values())).columns(own.table).values()
    return Declaration(tuple(entries), fixed_units)


def declaration_in(path: Path) -> Declaration:
    """The tables that one file declares in full."""
    return Declaration(tuple(_entries_in(path)))


def all_entries() -> Iterator[Entry]:
    """Every row of every declaration, as it is written."""
    for pattern in ("tables/shared_tables.csv", "*/io/tables.csv", "*/*/io/tables.csv"):
        for path in sorted(_PLANNER.glob(pattern)):
            yield from (entry for entry in _entries_in(path) if entry.table != "units")


TABLE_NAMES = frozenset(entry.table for entry in all_entries())
