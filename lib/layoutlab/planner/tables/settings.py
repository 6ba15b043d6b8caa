"""The table `settings`, with its columns key and value, and the options that override it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NoReturn

from layoutlab.core.errors import InputError
from layoutlab.core.phrases import listed
from layoutlab.planner.tables.converter import Converter
from layoutlab.planner.tables.declarations import Declaration
from layoutlab.planner.tables.header_units import split_brackets, split_unit
from layoutlab.planner.tables.headers import unit_in
from layoutlab.planner.tables.notes import Notes
from layoutlab.planner.tables.numerals import split_sign
from layoutlab.planner.tables.table import Table
from layoutlab.planner.tables.words import means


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
        declared: Declaration | None = None,
    ) -> None:
        known = [*required, *optional]
        texts = table.texts("key")
        names: list[object] = [_name_in(text, known) for text in texts]
        table = replace(table, columns={**table.columns, "key": names})
        keys = table.keywords("key", known)
        table.distinct(keys, "key", "setting")
        self._table = table
        self._overrides = overrides
        self._notes = notes
        self._row_of = {key: row for row, key in enumerate(keys)}
        self._converter = converter or Converter([], notes, {}, lambda period: None)
        self._declared = declared or Declaration(())
        self._asked: set[str] = set()
        self._units_of = {}
        for key, text, in_own_column in zip(keys, texts, table.texts("unit", optional=True)):
            self._units_of[key] = [unit for unit in (in_own_column, unit_in(text, key)) if unit]
        for key in required:
            if key not in keys and key not in overrides:
                self._fail_as_missing(key)

    def _fail_as_missing(self, key: str) -> NoReturn:
        explained = self._declared.explained(self._declared.column(key, "settings"))
        raise InputError(
            f"{self._table.origin}, column 'key': found {listed(self._row_of) or 'no setting'}; "
            f"the setting {key!r} is missing. {explained}".rstrip(". ")
        )

    def __contains__(self, key: str) -> bool:
        return key in self._overrides or self._is_in_table(key)

    def _is_in_table(self, key: str) -> bool:
        return key in self._row_of and self._table.cells("value")[self._row_of[key]] != ""

    def number(self, key: str, default: float | None = None, **checks: Any) -> float:
        """The value of a setting, or else `default` or the declared default.

        The `checks` are those of `Table.numbers`.
        """
        self._asked.add(key)
        declared = self._declared.column(key, "settings")
        if key in self._overrides:  # already checked, as a parameter
            self._note_override(key, f"{self._overrides[key]:g}")
            self._converter.scale(declared, "", f"the options, {key}")  # it warns if units differ
            return float(self._overrides[key])
        if default is None and declared.default:
            default = declared.default_number
        if default is not None and key not in self:
            self._notes.defaults.append(f"{key} = {default:g}")
            self._notes.assumed.add(key)
            return default
        if key not in self._row_of:
            self._fail_as_missing(key)

        entry = self._table.subset([self._row_of[key]])
        where = f"{entry.origin}, {key} in row {entry.rows[0]}"
        labels = self._units_of[key] or [""]
        scales = [self._converter.scale(declared, label, where) for label in labels]
        if len(set(scales)) > 1:
            self.fail(key, f"has two units, {' and '.join(labels)}; delete one")
        self._converter.check_sign(declared, split_sign(entry.cells("value")[0]).sign, where)
        # The other settings stay in view as evidence of the decimal mark.
        columns = {**entry.columns, "all": self._table.cells("value")}
        entry = replace(entry, columns=columns, scales={"value": scales[0]})
        return float(entry.numbers("value", **checks)[0])

    def word(self, key: str, words: Sequence[str]) -> str:
        """The value of a setting that is one of `words`. The first of them is the default."""
        self._asked.add(key)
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

    def warn_of_unread(self) -> None:
        """Name the settings that are given, but that the problem had no use for."""
        for key in [*self._row_of, *self._overrides]:
            if key in self and key not in self._asked:
                self._notes.unused.append(f"the setting {key}")
                self._notes.warn(
                    f"{self._table.origin}: the setting {key} was not used, as this problem has "
                    "no need of it, so it has no effect on the answer"
                )

    def fail(self, key: str, cause: str) -> NoReturn:
        """Refuse a setting, and name its row if it came from the table."""
        if key in self._row_of and key not in self._overrides:
            self._table.fail(self._row_of[key], "value", cause)
        raise InputError(f"{key}: {cause}")


def _name_in(text: str, keys: Sequence[str]) -> str:
    """A setting's name without its unit. The end of "cost per metre" is part of the name."""
    name, _ = split_brackets(text)
    return name if means(name, *keys) else split_unit(text)[0]
