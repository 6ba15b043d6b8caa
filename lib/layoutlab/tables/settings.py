"""The `key,value` table, and the options that override it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NoReturn

from layoutlab.core.errors import InputError
from layoutlab.tables.notes import Notes
from layoutlab.tables.table import Table


class Settings:
    def __init__(
        self,
        table: Table,
        overrides: Mapping[str, Any],
        required: Sequence[str],
        optional: Sequence[str],
        notes: Notes,
    ) -> None:
        keys = table.keywords("key", [*required, *optional])
        table.distinct(keys, "key", "setting")
        for key in required:
            if key not in keys and key not in overrides:
                raise InputError(f"{table.origin}, column 'key': the setting {key!r} is missing")
        self._table, self._overrides, self._notes = table, overrides, notes
        self._row = {key: row for row, key in enumerate(keys)}

    def __contains__(self, key: str) -> bool:
        filled = key in self._row and self._table.cells("value")[self._row[key]] != ""
        return filled or key in self._overrides

    def number(self, key: str, default: float | None = None, **checks: Any) -> float:
        if key in self._overrides:  # already checked, as a parameter
            self._notes.read.append(f"the option {key} = {self._overrides[key]:g}")
            if key in self._row:
                self._notes.unused.append(f"{key} of settings")
            return float(self._overrides[key])
        if default is not None and key not in self:
            self._notes.defaults.append(f"{key} = {default:g}")
            return default
        if key not in self._row:
            raise InputError(f"{self._table.origin}, column 'key': the setting {key!r} is missing")
        # The other settings stay in view as evidence of the decimal mark.
        entry = self._table.subset([self._row[key]])
        entry = replace(entry, columns={**entry.columns, "all": self._table.cells("value")})
        return float(entry.numbers("value", **checks)[0])

    def word(self, key: str, words: Sequence[str]) -> str:
        """The first of `words` is the default."""
        if key not in self:
            self._notes.defaults.append(f"{key} = {words[0]}")
            return words[0]
        return self._table.subset([self._row[key]]).keywords("value", words)[0]

    def ignore(self, *keys: str) -> None:
        self._notes.unused += [f"the setting {key}" for key in keys if key in self]

    def fail(self, key: str, cause: str) -> NoReturn:
        if key in self._row and key not in self._overrides:
            self._table.fail(self._row[key], "value", cause)
        raise InputError(f"{key}: {cause}")
