"""The `key,value` table, and the options that override it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NoReturn

from ..errors import InputError
from .table import Table


class Settings:
    def __init__(
        self,
        table: Table,
        overrides: Mapping[str, Any],
        required: Sequence[str],
        optional: Sequence[str],
    ) -> None:
        keys = table.keywords("key", [*required, *optional])
        table.distinct(keys, "key", "setting")
        for key in required:
            if key not in keys and key not in overrides:
                raise InputError(f"{table.origin}, column 'key': the setting {key!r} is missing")
        self._table, self._overrides, self._row = (
            table,
            overrides,
            {key: row for row, key in enumerate(keys)},
        )

    def number(self, key: str, default: float | None = None, **checks: Any) -> float:
        if key in self._overrides:  # already checked, as a parameter
            return float(self._overrides[key])
        if default is not None and key not in self._row:
            return default
        # The other settings stay in view as evidence of the decimal mark.
        entry = self._table.subset([self._row[key]])
        entry = replace(entry, columns={**entry.columns, "all": self._table.cells("value")})
        return float(entry.numbers("value", default=default, **checks)[0])

    def fail(self, key: str, cause: str) -> NoReturn:
        if key in self._row and key not in self._overrides:
            self._table.fail(self._row[key], "value", cause)
        raise InputError(f"{key}: {cause}")
