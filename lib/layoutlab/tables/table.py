"""Typed columns, with errors that name the file, row, column and cause."""

import datetime
import math
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import chain
from typing import NoReturn

import numpy as np

from layoutlab.core.errors import InputError, suggest
from layoutlab.tables.grids import Unusable
from layoutlab.tables.notes import listed
from layoutlab.tables.numerals import decimal_mark, parse
from layoutlab.tables.text import finder, fold, same_name
from layoutlab.tables.words import means, spellings

MAX_NAME_LENGTH = 200


def as_text(cell: object) -> str:
    """A spreadsheet or DataFrame holds the name 7 as the number 7.0."""
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)


@dataclass(frozen=True)
class Table:
    origin: str
    rows: list[int]
    columns: Mapping[str, list[object]]
    delimiter: str | None = None
    decimal: str | None = None
    # Where the user sees a cell, if not in `rows` under the column's own name.
    headers: Mapping[str, list[str]] = field(default_factory=dict)
    across: Mapping[str, int] = field(default_factory=dict)  # the row of a column that lies flat
    # The columns and rows that the table leaves out.
    spare: Mapping[str, list[object]] = field(default_factory=dict)
    skipped: Sequence[int] = ()

    def __len__(self) -> int:
        return len(self.rows)

    def __contains__(self, column: str) -> bool:
        return column in self.columns

    def cells(self, column: str) -> list[object]:
        """An optional column that is absent reads as blank."""
        return self.columns[column] if column in self else [""] * len(self)

    def where(self, row: int, column: str) -> str:
        header = self.headers[column][row] if column in self.headers else column
        return f"{self.origin}, row {self.across.get(column, self.rows[row])}, column {header!r}"

    def fail(self, row: int, column: str, cause: str) -> NoReturn:
        raise InputError(f"{self.where(row, column)}: {cause}")

    def refuse(self, faulty: Iterable[object], column: str, cause: str) -> None:
        """Fail at the first row for which `faulty` is true."""
        for row, fault in enumerate(faulty):
            if fault:
                self.fail(row, column, cause)

    def limit(self, most: int, what: str, least: int = 1) -> None:
        if len(self) > most:
            raise InputError(f"{self.origin}: {len(self):,} {what} are past the limit of {most:,}")
        if len(self) < least:
            raise InputError(f"{self.origin}: needs {least} or more {what}, and has {len(self)}")

    def subset(self, rows: Sequence[int]) -> "Table":
        return replace(
            self,
            rows=[self.rows[row] for row in rows],
            columns={name: [cells[row] for row in rows] for name, cells in self.columns.items()},
            headers={name: [texts[row] for row in rows] for name, texts in self.headers.items()},
        )

    def distinct(self, keys: Iterable[Hashable], column: str, what: str) -> None:
        first: dict[Hashable, int] = {}
        for row, key in enumerate(keys):
            if first.setdefault(key, row) != row:
                self.fail(row, column, f"duplicate {what}, first in row {self.rows[first[key]]}")

    def texts(self, column: str, optional: bool = False) -> list[str]:
        for row, cell in enumerate(self.cells(column)):
            if isinstance(cell, Unusable):
                self.fail(row, column, f"the cell holds {cell.reason}")
            if isinstance(cell, datetime.date):
                self.fail(row, column, f"{cell} is a date; format the column as text and retype it")
            if cell == "" and not optional:
                self.fail(row, column, "the cell is empty")
        return [as_text(cell) for cell in self.cells(column)]

    def names(self, column: str) -> tuple[str, ...]:
        """A column that introduces things, so each is there once."""
        names = self.texts(column)
        first: dict[str, int] = {}
        for row, name in enumerate(names):
            if len(name) > MAX_NAME_LENGTH:
                self.fail(row, column, f"a name has at most {MAX_NAME_LENGTH} characters")
            if any(c < " " and c not in "\t\r\n" for c in name):
                self.fail(row, column, f"{name!r} holds a control character")
            earlier = first.setdefault(same_name(name), row)
            if earlier != row:
                self.fail(
                    row, column, f"duplicate name {name!r}, first in row {self.rows[earlier]}"
                )
        if names and means(names[-1], "total"):
            self.fail(-1, column, f"{names[-1]!r} looks like a row of totals; delete or rename it")
        return tuple(names)

    def mentioned(self, *columns: str, warn: Callable[[str], None]) -> tuple[str, ...]:
        """The things that columns name, where no table lists them, each as it is first spelt."""
        texts = [text for row in zip(*map(self.texts, columns)) for text in row]
        first = {same_name(text).casefold(): text for text in reversed(texts)}
        names = [first[same_name(text).casefold()] for text in texts]
        if twins := {t for t, name in zip(texts, names) if same_name(t) != same_name(name)}:
            warn(f"{self.origin}: letter case is ignored in {listed(sorted(twins))}")
        return tuple(dict.fromkeys(names))

    def indices(self, column: str, names: Sequence[str], optional: bool = False) -> np.ndarray:
        """A column that refers to things by name. A blank, where allowed, is -1."""
        texts, find = self.texts(column, optional), finder(names)
        for row, text in enumerate(texts):
            if text and find(text) is None:
                self.fail(row, column, f"unknown name {text!r}; {suggest(text, names)}")
        return np.array([find(text) if text else -1 for text in texts], dtype=int)

    def mentions(self, column: str, names: Sequence[str], optional: bool = False) -> list[str]:
        """Like `indices`, but a stranger stays as it is, for a checker to complain of."""
        texts, find = self.texts(column, optional), finder(names)
        # Our CSV files put an apostrophe before a name that looks like a formula.
        found = [find(text if find(text) is not None else text.removeprefix("'")) for text in texts]
        return [text if k is None else names[k] for text, k in zip(texts, found)]

    def records(
        self, names: Sequence[str], required: list[str], optional: list[str], key: str = "name"
    ) -> list[dict]:
        """A dict for each row: the name that it mentions, and the numbers that are filled in."""
        columns = {column: self.numbers(column).tolist() for column in required}
        columns |= {column: self.numbers(column, default=np.nan).tolist() for column in optional}
        return [
            {key: name} | {k: x[row] for k, x in columns.items() if not math.isnan(x[row])}
            for row, name in enumerate(self.mentions(key, names))
        ]

    def keywords(self, column: str, words: Iterable[str], default: str | None = None) -> list[str]:
        known = {other: word for word in words for other in spellings(word)}
        texts = [text or default or "" for text in self.texts(column, default is not None)]
        for row, text in enumerate(texts):
            if fold(text) not in known:
                self.fail(row, column, f"unknown word {text!r}; {suggest(text, known.values())}")
        return [known[fold(text)] for text in texts]

    def numbers(
        self,
        column: str,
        *,
        low: float = -math.inf,
        high: float = math.inf,
        positive: bool = False,
        whole: bool = False,
        ratio: bool = False,
        percent: bool = False,
        default: float | None = None,
        letters: Mapping[str, float] | None = None,
    ) -> np.ndarray:
        """A column of numbers. `default` stands for a blank, and `letters` for a scale."""
        mark_for = self._decimal_marks(column)

        def in_percent(cell: object) -> bool:
            return percent and isinstance(cell, str) and cell.strip("%٪") != cell

        any_in_percent = percent and any(map(in_percent, self.cells(column)))

        def read(cell: object) -> float:
            if isinstance(cell, Unusable):
                raise ValueError(f"the cell holds {cell.reason}")
            if cell == "":
                if default is None:
                    raise ValueError("the cell is empty")
                return default
            if letters and isinstance(cell, str) and cell.isalpha():
                if cell.upper() not in letters:
                    raise ValueError(f"{cell!r} is not a number or one of {', '.join(letters)}")
                return letters[cell.upper()]
            if in_percent(cell):
                value = parse(str(cell).strip("%٪ "), mark_for) / 100
            else:
                value = parse(cell, mark_for, ratio)
                if value > 1 and any_in_percent:
                    raise ValueError(f"{value:g} stands among percentages; add the % sign")
            if value < 0 and (positive or low == 0):
                raise ValueError(f"{value:g} is negative")
            if positive and value == 0:
                raise ValueError("must be greater than 0")
            if not low <= value <= high:
                bound = (
                    f"below the limit of {low:g}" if value < low else f"above the limit of {high:g}"
                )
                raise ValueError(f"{value:g} is {bound}")
            if whole and not value.is_integer():
                raise ValueError(f"{value:g} is not a whole number")
            return value

        values = np.empty(len(self))
        for row, cell in enumerate(self.cells(column)):
            try:
                values[row] = read(cell)
            except ValueError as error:
                self.fail(row, column, str(error))
        return values

    def _decimal_marks(self, column: str) -> Callable[[str], str | None]:
        """How to read 1,234 or 1.234: as told, as the column or table proves, or not at all."""

        @cache
        def mark_for(sign: str) -> str | None:
            if self.decimal:
                return self.decimal
            proven = decimal_mark(self.cells(column))
            if proven is None:
                proven = decimal_mark(chain.from_iterable(self.columns.values()))
            # Where commas separate the cells, a point is a decimal point unless disproved.
            if proven is None and sign == "." and self.delimiter == ",":
                return "."
            return proven

        return mark_for
