"""How exact the numbers in a table are, to judge by their printed digits."""

import re
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from layoutlab.planner.tables.numerals import split_sign
from layoutlab.planner.tables.table import Table
from layoutlab.planner.tables.text import ascii_digits

FEWEST_SIGNIFICANT = 3  # no table is printed to fewer significant digits
_DECIMALS = re.compile(r"[.,٫/](\d*)")


class Digits(NamedTuple):
    """The digits of one printed number.

    Attributes:
        last: What a 1 in its last digit is worth: 0.01 for 3.20.
        significant: How many digits it has, without leading zeros: 3 for 3.20.
    """

    last: float
    significant: int


def digits_of(cell: object, value: float) -> Digits:
    """The digits of a cell that was read as `value`, in the unit of that value."""
    number, sign = split_sign(cell)
    text = ascii_digits(number) if isinstance(number, str) else f"{number:.15g}"
    mantissa = text.lower().partition("e")[0]
    significant = re.sub(r"\D", "", mantissa).lstrip("0")
    if significant:  # this holds whatever the separators, the exponent and the unit are
        return Digits(abs(value) / int(significant), len(significant))
    decimals = _DECIMALS.search(mantissa)
    places = len(decimals[1]) if decimals else 0
    if sign == "%":
        places += 2
    return Digits(10.0**-places, 0)


@dataclass(frozen=True)
class Rounding:
    """How far the true numbers may lie from those that a table prints.

    Attributes:
        half_digits: Half of the last digit of each number, by the row's key and then by column.
        is_whole: Whether the table has only whole numbers, which count as exact.
    """

    half_digits: Mapping[Hashable, Mapping[str, float]] = field(default_factory=dict)
    is_whole: bool = False

    @classmethod
    def of(
        cls, table: Table, keys: Sequence[Hashable], groups: Sequence[Sequence[str]]
    ) -> "Rounding":
        """The rounding of some columns of a table.

        Spreadsheets drop trailing zeros, so 5 beside 3.33 stands for 5.00. A table may also be
        printed to so many significant digits. We take whichever of the two leaves more room.

        Args:
            table: The table.
            keys: A key for each row, such as its name.
            groups: The columns, in groups that are printed alike, such as x and y.
        """
        columns = [column for group in groups for column in group]
        numbers = [number for column in columns for number in _numbers_in(table, column)]
        with_decimals = [number for number in numbers if number.has_decimals]
        half_digits: dict[Hashable, dict[str, float]] = {key: {} for key in keys}
        for group in groups:
            members = [number for number in numbers if number.column in group]
            models = [number for number in members if number.has_decimals] or with_decimals
            for number in members:
                last_digit = _last_digit_beside(number, models)
                half_digits[keys[number.row]][number.column] = last_digit / 2
        return cls(half_digits, is_whole=not with_decimals)

    def margin(self, key: Hashable, column: str) -> float:
        """How far one true number may lie from the printed one. It is 0 if none is printed."""
        if self.is_whole:
            return 0
        return self.half_digits.get(key, {}).get(column, 0)

    def widened(self) -> "Rounding":
        """The rounding if whole numbers are rounded too, or if decimals were cut off."""
        if self.is_whole:
            return replace(self, is_whole=False)
        doubled = {
            key: {column: 2 * half for column, half in row.items()}
            for key, row in self.half_digits.items()
        }
        return Rounding(doubled)

    def of_corners(self, shares: tuple[float, float]) -> "Rounding":
        """The rounding of a layout's corners, if its x and y lie at these shares of the sides."""
        half_digits = {}
        for name, row in self.half_digits.items():
            either_side = max(row.get("length", 0), row.get("width", 0))
            corner = {axis: row[axis] + share * either_side for axis, share in zip("xy", shares)}
            half_digits[name] = {**row, **corner}
        return replace(self, half_digits=half_digits)

    def with_columns_exchanged(self, *pairs: tuple[str, str]) -> "Rounding":
        """The rounding of a table in which the columns of each pair have changed places."""
        new_name = dict(pairs) | {second: first for first, second in pairs}
        exchanged = {
            key: {new_name.get(column, column): half for column, half in row.items()}
            for key, row in self.half_digits.items()
        }
        return replace(self, half_digits=exchanged)


class _Number(NamedTuple):
    """One filled cell. `scale` brings the column's own unit into the problem's."""

    row: int
    column: str
    digits: Digits
    scale: float

    @property
    def has_decimals(self) -> bool:
        return self.digits.last < self.scale / 2


def _numbers_in(table: Table, column: str) -> list[_Number]:
    if column not in table:
        return []
    scales = np.broadcast_to(np.array(table.scales.get(column, 1), float), len(table))
    values = table.numbers(column, default=np.nan)
    numbers = []
    for row in np.flatnonzero(~np.isnan(values)).tolist():
        digits = digits_of(table.cells(column)[row], values[row])
        if values[row] == 0:  # the value does not tell the unit
            digits = digits._replace(last=digits.last * scales[row])
        numbers.append(_Number(row, column, digits, scales[row]))
    return numbers


def _last_digit_beside(number: _Number, models: list[_Number]) -> float:
    """What a number's last digit is worth, once it has the trailing zeros of the models."""
    if not models:
        return number.digits.last
    by_decimals = min(model.digits.last for model in models)
    most_significant = max(model.digits.significant for model in models)
    if number.digits.significant == 0 or most_significant < FEWEST_SIGNIFICANT:
        return by_decimals
    dropped_zeros = max(most_significant - number.digits.significant, 0)
    by_significant_digits = number.digits.last / 10**dropped_zeros
    first_decimal = number.scale / 10  # 120 beside 2.25 is far more often exact than rounded
    return max(by_decimals, min(by_significant_digits, first_decimal))
