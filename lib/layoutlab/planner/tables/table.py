"""Columns of cells, read as names, numbers or keywords. Errors name the file, row and column."""

import datetime
import math
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cache, cached_property
from itertools import chain
from typing import NoReturn

import numpy as np

from layoutlab.core.errors import InputError, suggest
from layoutlab.core.phrases import listed
from layoutlab.planner.tables.grids import Unusable
from layoutlab.planner.tables.numerals import (
    MarkFinder,
    decimal_mark,
    parse,
    parse_plain,
    split_sign,
)
from layoutlab.planner.tables.text import finder, finder_with_numbers, fold, name_key, same_name
from layoutlab.planner.tables.words import spellings

MAX_NAME_LENGTH = 200


def as_text(cell: object) -> str:
    """A cell as text. A spreadsheet or DataFrame holds the name 7 as the number 7.0."""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return str(cell)


@dataclass(frozen=True)
class Table:
    """Named columns of raw cells. In the methods, a `row` counts from 0 within the table.

    Attributes:
        origin: What error messages call the file or sheet.
        rows: The number under which the user sees each row.
        columns: The cells, by our name for the column.
        delimiter: What separates the cells, if they come from a text file.
        decimal: The decimal mark, if the user has named it.
        headers: For a column that the user heads differently, the header above each of its cells.
        across: For a column that the user wrote as a row, the number of that row.
        spare: The columns that were left out, by the user's header.
        skipped: The numbers of the rows that were left out.
        units: What a column's header gives as its unit, such as "mm".
        scales: The factor that brings a column into the problem's units, or one for each row.
        asked: The columns that have been read so far. Copies of the table share it.
    """

    origin: str
    rows: list[int]
    columns: Mapping[str, list[object]]
    delimiter: str | None = None
    decimal: str | None = None
    headers: Mapping[str, list[str]] = field(default_factory=dict)
    across: Mapping[str, int] = field(default_factory=dict)
    spare: Mapping[str, list[object]] = field(default_factory=dict)
    skipped: Sequence[int] = ()
    units: Mapping[str, str] = field(default_factory=dict)
    scales: Mapping[str, Fraction | list[Fraction]] = field(default_factory=dict)
    asked: set[str] = field(default_factory=set, compare=False)

    def __len__(self) -> int:
        return len(self.rows)

    def __contains__(self, column: str) -> bool:
        return column in self.columns

    def cells(self, column: str) -> list[object]:
        """The raw cells of a column.

        Args:
            column: Our name for it.

        Returns:
            A cell for each row. An optional column that is absent reads as blanks.
        """
        if column in self:
            return self.columns[column]
        return [""] * len(self)

    def is_filled(self, column: str) -> bool:
        """Whether a column is there, and has a cell that is not blank."""
        return any(cell != "" for cell in self.columns.get(column, ()))

    def header(self, column: str) -> str:
        """What the user calls a column."""
        return next(iter(self.headers.get(column, ())), column)

    def where(self, row: int, column: str) -> str:
        """Where the user sees a cell.

        Args:
            row: The cell's row.
            column: The cell's column.

        Returns:
            Such as "flows.csv, row 4, column 'to'".
        """
        number = self.across.get(column, self.rows[row])
        header = self.headers[column][row] if column in self.headers else column
        return f"{self.origin}, row {number}, column {header!r}"

    def fail(self, row: int, column: str, cause: str) -> NoReturn:
        """Raise an InputError about one cell.

        Args:
            row: The cell's row.
            column: The cell's column.
            cause: What is wrong with it.
        """
        raise InputError(f"{self.where(row, column)}: {cause}")

    def refuse(self, faulty: Iterable[object], column: str, cause: str) -> None:
        """Fail at the first faulty row, if there is one.

        Args:
            faulty: For each row, whether it is at fault.
            column: The column to blame.
            cause: What is wrong with such a cell.
        """
        for row, is_faulty in enumerate(faulty):
            if is_faulty:
                self.fail(row, column, cause)

    def limit(self, most: int, what: str, least: int = 1) -> None:
        """Refuse a table with too many or too few rows.

        Args:
            most: The largest number of rows.
            what: What the rows are, such as "machines".
            least: The smallest number of rows.
        """
        if len(self) > most:
            raise InputError(f"{self.origin}: {len(self):,} {what} are past the limit of {most:,}")
        if len(self) < least:
            raise InputError(f"{self.origin}: needs {least} or more {what}, and has {len(self)}")

    def subset(self, rows: Sequence[int]) -> "Table":
        """Some of the rows.

        Args:
            rows: Which to keep, and in what order.

        Returns:
            A table whose errors still name the user's row numbers.
        """
        return replace(
            self,
            rows=[self.rows[row] for row in rows],
            columns={name: [cells[row] for row in rows] for name, cells in self.columns.items()},
            headers={name: [texts[row] for row in rows] for name, texts in self.headers.items()},
            scales={
                name: [scale[row] for row in rows] if isinstance(scale, list) else scale
                for name, scale in self.scales.items()
            },
        )

    def distinct(self, keys: Iterable[Hashable], column: str, what: str) -> None:
        """Refuse two rows with the same key.

        Args:
            keys: A key for each row, such as a pair of names.
            column: The column to blame.
            what: What a key stands for, such as "flow".
        """
        first_row_of: dict[Hashable, int] = {}
        for row, key in enumerate(keys):
            first = first_row_of.setdefault(key, row)
            if first != row:
                self.fail(row, column, f"duplicate {what}, first in row {self.rows[first]}")

    def texts(self, column: str, optional: bool = False) -> list[str]:
        """Read a column as text.

        Args:
            column: Our name for it.
            optional: Whether a cell may be blank.

        Returns:
            A text for each row.
        """
        self.asked.add(column)
        for row, cell in enumerate(self.cells(column)):
            if isinstance(cell, Unusable):
                self.fail(row, column, f"the cell holds {cell.reason}")
            if isinstance(cell, datetime.date):
                self.fail(row, column, f"{cell} is a date; format the column as text and retype it")
            if cell == "" and not optional:
                self.fail(row, column, "the cell is empty")
        return [as_text(cell) for cell in self.cells(column)]

    def names(self, column: str) -> tuple[str, ...]:
        """Read a column that introduces things, so that each name is there once.

        Args:
            column: Our name for it.

        Returns:
            The names, as the user spells them.
        """
        names = self.texts(column)
        first_row_of: dict[str, int] = {}
        for row, name in enumerate(names):
            if len(name) > MAX_NAME_LENGTH:
                self.fail(row, column, f"a name has at most {MAX_NAME_LENGTH} characters")
            if any(letter < " " and letter not in "\t\r\n" for letter in name):
                self.fail(row, column, f"{name!r} holds a control character")
            first = first_row_of.setdefault(same_name(name), row)
            if first != row:
                self.fail(row, column, f"duplicate name {name!r}, first in row {self.rows[first]}")
        return tuple(names)

    def twins(self, column: str) -> list[tuple[int, int]]:
        """The pairs of rows whose names differ only in letter case."""
        names = [as_text(cell) for cell in self.cells(column)]
        first_row_of: dict[str, int] = {}
        pairs = []
        for row, name in enumerate(names):
            first = first_row_of.setdefault(name_key(name), row)
            if same_name(name) != same_name(names[first]):
                pairs.append((first, row))
        return pairs

    def mentioned(self, *columns: str, warn: Callable[[str], None]) -> tuple[str, ...]:
        """Collect the things that some columns name, for when no table lists them.

        Args:
            *columns: The columns, such as "from" and "to".
            warn: Is told of names that differ only in letter case, as they count as one.

        Returns:
            Each name once, as it is first spelt.
        """
        first_spelling: dict[str, str] = {}
        other_cases = set()
        for texts_of_row in zip(*map(self.texts, columns)):
            for text in texts_of_row:
                name = first_spelling.setdefault(name_key(text), text)
                if same_name(text) != same_name(name):
                    other_cases.add(text)
        if other_cases:
            warn(f"{self.origin}: letter case is ignored in {listed(sorted(other_cases))}")
        return tuple(first_spelling.values())

    def indices(self, column: str, names: Sequence[str], optional: bool = False) -> np.ndarray:
        """Read a column that refers to known things by name.

        Args:
            column: Our name for it.
            names: The known things. Any other name is refused.
            optional: Whether a cell may be blank.

        Returns:
            For each row, the position in `names`, or -1 for a blank.
        """
        find = finder(names)
        indices = []
        for row, text in enumerate(self.texts(column, optional)):
            index = find(text) if text else -1
            if index is None:
                self.fail(row, column, f"unknown name {text!r}; {suggest(text, names)}")
            indices.append(index)
        return np.array(indices, dtype=int)

    def mentions(self, column: str, names: Sequence[str], optional: bool = False) -> list[str]:
        """Like `indices`, but an unknown name is kept, for a checker to complain of.

        Args:
            column: Our name for it.
            names: The known things.
            optional: Whether a cell may be blank.

        Returns:
            For each row, the name as `names` spells it, or else the cell's own text.
        """
        find = finder_with_numbers(names)
        mentions = []
        for text in self.texts(column, optional):
            index = find(text)
            if index is None:  # our CSV files put an apostrophe before a name like a formula
                index = find(text.removeprefix("'"))
            mentions.append(text if index is None else names[index])
        return mentions

    def records(
        self, names: Sequence[str], required: list[str], optional: list[str], key: str = "name"
    ) -> list[dict]:
        """Read each row as a name and some numbers.

        Args:
            names: The known things, as for `mentions`.
            required: The columns of numbers that must be filled in.
            optional: The columns of numbers that may have blanks.
            key: The column of names.

        Returns:
            A dict for each row, by column, without the blanks.
        """
        numbers = {column: self.numbers(column).tolist() for column in required}
        for column in optional:
            numbers[column] = self.numbers(column, default=np.nan).tolist()
        records = []
        for row, name in enumerate(self.mentions(key, names)):
            record: dict = {key: name}
            for column, values in numbers.items():
                if not math.isnan(values[row]):
                    record[column] = values[row]
            records.append(record)
        return records

    def keywords(self, column: str, words: Iterable[str], default: str | None = None) -> list[str]:
        """Read a column whose cells are each one of a few words.

        Args:
            column: Our name for it.
            words: The allowed words. Their other spellings are allowed too.
            default: The word that a blank stands for. Without it, a blank is refused.

        Returns:
            For each row, one of `words`.
        """
        word_of = {spelling: word for word in words for spelling in spellings(word)}
        found = []
        for row, cell_text in enumerate(self.texts(column, optional=default is not None)):
            text = cell_text or default or ""
            if text and fold(text) not in word_of:
                self.fail(row, column, f"unknown word {text!r}; {suggest(text, word_of.values())}")
            found.append(word_of[fold(text)] if text else "")
        return found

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
        """Read a column of numbers. They may all have the sign of one currency.

        Args:
            column: Our name for it.
            low: The smallest allowed value.
            high: The largest allowed value.
            positive: Whether a value must be greater than 0.
            whole: Whether a value must be a whole number.
            ratio: Whether a cell may be a ratio such as 1/3.
            percent: Whether a cell may be a share such as 40%, which is read as 0.4.
            default: The value of a blank. Without it, a blank is refused.
            letters: The values of letters that may stand for numbers, such as {"A": 4}.

        Returns:
            A float for each row.
        """
        scale = self.scales.get(column, Fraction(1))
        self.asked.add(column)
        if isinstance(scale, Fraction):
            with suppress(ValueError, OverflowError):  # the long way below names the faulty cell
                values = parse_plain(self.cells(column)) * scale.numerator / scale.denominator
                for value in np.unique(values) if whole else (values.min(), values.max()):
                    _check_range(value, low, high, positive, whole)
                return values

        mark_for = self._decimal_marks(column)
        signs = [split_sign(cell).sign for cell in self.cells(column)]
        first_sign = next(filter(None, signs), "")
        scales = scale if isinstance(scale, list) else [scale] * len(self)

        def read(cell: object, sign: str, scale: Fraction) -> float:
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
            if sign and sign != first_sign:
                raise ValueError(f"{cell!r} is in {sign}, but a cell above is in {first_sign}")
            if sign == "%" and not percent:
                raise ValueError(f"{cell!r} is not a number that can be given in per cent")
            value = _parse_signed(cell, mark_for, ratio)
            if first_sign == "%" and not sign and value > 1:
                raise ValueError(f"{value:g} stands among percentages; add the % sign")
            if scale != 1:
                value = value * scale.numerator / scale.denominator
            _check_range(value, low, high, positive, whole)
            return value

        values = np.empty(len(self))
        for row, (cell, sign) in enumerate(zip(self.cells(column), signs)):
            try:
                values[row] = read(cell, sign, scales[row])
            except ValueError as error:
                self.fail(row, column, str(error))
        return values

    def _decimal_marks(self, column: str) -> MarkFinder:
        """How to read 1,234 or 1.234: as told, as the column or table proves, or not at all."""

        @cache
        def mark_for(sign: str) -> str | None:
            if self.decimal:
                return self.decimal
            proven = decimal_mark(self.cells(column))
            if proven is None:
                proven = self._decimal_mark_of_all_columns
            # Where commas separate the cells, a point is a decimal point unless disproved.
            if proven is None and sign == "." and self.delimiter == ",":
                return "."
            return proven

        return mark_for

    @cached_property
    def _decimal_mark_of_all_columns(self) -> str | None:
        return decimal_mark(chain.from_iterable(self.columns.values()))


def _parse_signed(cell: object, mark_for: MarkFinder, ratio: bool) -> float:
    number, sign = split_sign(cell)
    if sign == "%":
        return parse(number, mark_for) / 100
    if sign in ("$", "£") and not str(cell)[0].isdigit():  # $1,200 is written the English way
        return parse(number, lambda mark: mark_for(mark) or ".")
    return parse(number, mark_for, ratio)


def _check_range(value: float, low: float, high: float, positive: bool, whole: bool) -> None:
    if value < 0 and (positive or low == 0):
        raise ValueError(f"{value:g} is negative")
    if positive and value == 0:
        raise ValueError("must be greater than 0")
    if value < low:
        raise ValueError(f"{value:g} is below the limit of {low:g}")
    if value > high:
        raise ValueError(f"{value:g} is above the limit of {high:g}")
    if whole and not value.is_integer():
        raise ValueError(f"{value:g} is not a whole number")
