"""The table `settings`, with its columns key and value, and the options that override it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NoReturn

from layoutlab.core.errors import InputError
from layoutlab.planner.tables.header_units import Converter, split_unit
from layoutlab.planner.tables.notes import Notes
from layoutlab.planner.tables.table import Table


class Settings:
    """A problem's single values. Reading one notes whether an option or a default gave it."""

    def __init__(
        self,
        table: Table,
        overrides: Mapping[str, Any],
        required: Sequence[str],
        optional: Sequence[str],
        notes: Notes,
        converter: Converter | None = None,
    ) -> None:
        names_and_units = [split_unit(text) for text in table.texts("key")]
        table = replace(
            table, columns={**table.columns, "key": [name for name, _ in names_and_units]}
        )
        keys = table.keywords("key", [*required, *optional])
        table.distinct(keys, "key", "setting")
        self._table = table
        self._overrides = overrides
        self._notes = notes
        self._row_of = {key: row for row, key in enumerate(keys)}
        self._converter = converter or Converter([], notes)
        self._unit_of = {}
        for key, (_, unit), in_own_column in zip(keys, names_and_units, table.cells("unit")):
            self._unit_of[key] = unit or str(in_own_column)
        for key in required:
            if key not in keys and key not in overrides:
                self._fail_as_missing(key)

    def _fail_as_missing(self, key: str) -> NoReturn:
        raise InputError(f"{self._table.origin}, column 'key': the setting {key!r} is missing")

    def __contains__(self, key: str) -> bool:
        if key in self._overrides:
            return True
        return key in self._row_of and self._table.cells("value")[self._row_of[key]] != ""

    def number(self, key: str, default: float | None = None, **checks: Any) -> float:
        """The value of a setting. The `checks` are those of `Table.numbers`."""
        if key in self._overrides:  # already checked, as a parameter
            self._note_override(key, f"{self._overrides[key]:g}")
            self._converter.scale(key, "", f"the option {key}")  # it warns if units differ
            return float(self._overrides[key])
        if default is not None and key not in self:
            self._notes.defaults.append(f"{key} = {default:g}")
            return default
        if key not in self._row_of:
            self._fail_as_missing(key)
        entry = self._table.subset([self._row_of[key]])
        scale = self._converter.scale(key, self._unit_of[key], entry.where(0, "key"))
        # The other settings stay in view as evidence of the decimal mark.
        columns = {**entry.columns, "all": self._table.cells("value")}
        entry = replace(entry, columns=columns, scales={"value": scale})
        return float(entry.numbers("value", **checks)[0])

    def word(self, key: str, words: Sequence[str]) -> str:
        """The value of a setting that is one of `words`. The first of them is the default."""
        if key in self._overrides:  # already checked, as a parameter
            self._note_override(key, self._overrides[key])
            return str(self._overrides[key])
        if key not in self:
            self._notes.defaults.append(f"{key} = {words[0]}")
            return words[0]
        entry = self._table.subset([self._row_of[key]])
        return entry.keywords("value", words)[0]

    def _note_override(self, key: str, value: str) -> None:
        self._notes.read.append(f"the option {key} = {value}")
        if key in self._row_of:
            self._notes.unused.append(f"{key} of settings")

    def ignore(self, *keys: str) -> None:
        """Note that these settings, if they are given, have no effect on this problem."""
        self._notes.unused += [f"the setting {key}" for key in keys if key in self]

    def fail(self, key: str, cause: str) -> NoReturn:
        """Refuse a setting, and name its row if it came from the table."""
        if key in self._row_of and key not in self._overrides:
            self._table.fail(self._row_of[key], "value", cause)
        raise InputError(f"{key}: {cause}")
