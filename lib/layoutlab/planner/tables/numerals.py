"""Numbers as people write them. A form with two readings is refused, never guessed."""

import datetime
import math
import re
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from layoutlab.planner.tables.text import ascii_digits

LARGEST = 1e30  # products of a few such numbers are still finite
ARABIC_DECIMAL_MARK = "٫"

PERCENT_SIGNS = "%٪"
# Each currency by its spellings, in lower case.
CURRENCIES = {
    **dict.fromkeys(["us$", "usd", "$"], "$"),
    **dict.fromkeys(["euros", "euro", "eur", "€"], "€"),
    **dict.fromkeys(["gbp", "£"], "£"),
    **dict.fromkeys(["jpy", "cny", "¥", "￥"], "¥"),
    **dict.fromkeys(["inr", "rs.", "₹"], "₹"),
    **dict.fromkeys(["irr", "﷼", "ریال"], "rial"),
    **{sign: sign for sign in ["تومان", "chf", "r$", "zł", "₺", "₽", "₩"]},
}

# For a number such as 1,234: takes its only sign, and gives the decimal mark if that is known.
MarkFinder = Callable[[str], str | None]

_MONTH = "(?:jan|feb|m[aä]r|apr|ma[iy]|jun|jul|aug|sep|o[ck]t|nov|de[cz])[a-z]*"
_DATE = re.compile(
    rf"""
    \d+ [-/.\ ]+ {_MONTH} .*                                # 3-Jan
    | {_MONTH} [-/.\ ]+ \d+ .*                              # Jan 3
    | \d{{1,4}} ([-/.]) \d\d? \1 \d{{1,4}} ([\ T].*)?       # 2024-01-03, perhaps with a time
    """,
    re.IGNORECASE | re.VERBOSE,
)
_DECIMAL_OR_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
# Most cells are such as 12 or 12.5, which have one reading. They take a short way, for speed.
_PLAIN = re.compile(r"-?[0-9]+(\.[0-9]{1,2}|\.[0-9]{4,})?|-?0\.[0-9]+")
_FRACTION = re.compile(r"(-?\d+) ?[/:] ?(\d+)")
_NUMBER_LIKE = re.compile(r"[+\-−]?[.,]?\d[\d.,٫٬'’/\s]*([eE][+-]?\d+)?")
_CURRENCY = "|".join(map(re.escape, CURRENCIES))
_SIGN_FIRST = re.compile(rf"([+\-−]?)\s?({_CURRENCY})\s?([+\-−]?[\d.,].*)", re.IGNORECASE)
_SIGN_LAST = re.compile(rf"(.*\d)\s?({_CURRENCY})", re.IGNORECASE)
_OTHER_SIGNS = str.maketrans("−–،⁄", "--,/")
_WAS_A_DATE = (
    "is a date; a spreadsheet may have turned a ratio such as 1/3 or a number such as 1.3 "
    "into it, so type the decimal number again"
)


class Percentage(float):
    """A spreadsheet's number that is shown in per cent. Its value is the share: 0.2 for 20%."""


class Signed(NamedTuple):
    """A cell without its per cent or currency sign, and that sign: "%", a currency, or ""."""

    number: object
    sign: str


def split_sign(cell: object) -> Signed:
    """Take the per cent or currency sign off a cell."""
    if not isinstance(cell, str) or (cell[:1].isdigit() and cell[-1].isdigit()):
        return Signed(cell, "")
    if cell.strip(PERCENT_SIGNS) not in (cell, ""):
        return Signed(cell.strip(PERCENT_SIGNS).strip(), "%")
    if match := _SIGN_FIRST.fullmatch(cell):
        return Signed(match[1] + match[3], CURRENCIES[match[2].lower()])
    if match := _SIGN_LAST.fullmatch(cell):
        return Signed(match[1], CURRENCIES[match[2].lower()])
    return Signed(cell, "")


def is_percentage(cell: object) -> bool:
    """Whether the user sees a per cent sign in this cell."""
    return isinstance(cell, Percentage) or split_sign(cell).sign == "%"


def _number_pattern(mark: str, separator: str) -> re.Pattern[str]:
    """Numbers with this decimal mark. The Indian grouping 12,34,567 is allowed too."""
    grouped = rf"[1-9]\d{{0,2}}({separator}\d{{2,3}})*{separator}\d{{3}}"
    return re.compile(rf"[+-]?(\d*|{grouped})(\{mark}\d*)?([eE][+-]?\d+)?")


_PATTERN_BY_MARK = {
    ".": _number_pattern(".", separator="[, '’٬]"),
    ",": _number_pattern(",", separator="[. '’٬]"),
}


def _plain(text: str) -> str:
    return ascii_digits(text).translate(_OTHER_SIGNS)


def decimal_mark(cells: Iterable[object]) -> str | None:
    """The mark that the cells prove: '2,5' proves a comma and '1,234,567' a point.

    The answer is None when they prove nothing, and '' when they prove both.
    """
    proven = set()
    for cell in {cell for cell in cells if isinstance(cell, str)}:
        text = _plain(str(split_sign(cell).number))
        fitting = [mark for mark, pattern in _PATTERN_BY_MARK.items() if pattern.fullmatch(text)]
        has_digit = any(letter.isdigit() for letter in text)
        if len(fitting) == 1 and has_digit and not _DATE.fullmatch(text):
            proven.add(fitting[0])
    if len(proven) > 1:
        return ""
    return proven.pop() if proven else None


def looks_numeric(cell: object) -> bool:
    """Whether a cell is meant as a number, even if `parse` may find it ambiguous."""
    if isinstance(cell, str):
        return bool(_PLAIN.fullmatch(cell) or _NUMBER_LIKE.fullmatch(str(split_sign(cell).number)))
    return isinstance(cell, int | float) and not isinstance(cell, bool)


def parse(cell: object, mark_for: MarkFinder, ratio: bool = False) -> float:
    """Read one cell, or raise ValueError with the cause. With `ratio`, 1/3 is a number too."""
    if isinstance(cell, datetime.date | datetime.time | datetime.timedelta):
        raise ValueError(f"{cell} {_WAS_A_DATE}")
    if isinstance(cell, bool) or not isinstance(cell, str | int | float):
        raise ValueError(f"{cell!r} is not a number")
    value = _parse_text(cell, mark_for, ratio) if isinstance(cell, str) else cell
    if not abs(value) <= LARGEST:  # written so that NaN fails too
        raise ValueError(f"{cell!r} is past the limit of {LARGEST:.0e}")
    return float(value)


def parse_plain(cells: Sequence[object]) -> np.ndarray:
    """Read many cells at once, or raise ValueError if any needs the care of `parse`."""
    for cell in cells:
        is_plain = _PLAIN.fullmatch(cell) if isinstance(cell, str) else type(cell) in (int, float)
        if not is_plain:
            raise ValueError(f"{cell!r} is not a plain number")
    values = np.array(cells, dtype=float)
    if not (np.abs(values) <= LARGEST).all():
        raise ValueError("a number is past the limit")
    return values


def rough_number(cell: object) -> float:
    """The size of a cell, or NaN. That is enough to tell a layout, but not to read a value."""
    try:
        return parse(split_sign(cell).number, lambda _: ".")
    except ValueError:
        return math.nan


def rough_numbers(cells: np.ndarray) -> np.ndarray:
    return np.reshape([rough_number(cell) for cell in cells.flat], cells.shape)


def _parse_text(cell: str, mark_for: MarkFinder, ratio: bool) -> float:
    if _PLAIN.fullmatch(cell):
        return float(cell)
    text = _plain(cell)
    if _DATE.fullmatch(text):
        raise ValueError(f"{cell!r} {_WAS_A_DATE}")
    if fraction := _FRACTION.fullmatch(text):
        return _parse_fraction(cell, fraction[1], fraction[2], ratio)

    if ARABIC_DECIMAL_MARK in text:
        text = text.replace(ARABIC_DECIMAL_MARK, ".")
        marks = ["."]
    elif ambiguous := _DECIMAL_OR_THOUSANDS.fullmatch(text):
        sign = ambiguous[1]
        mark = mark_for(sign)
        if not mark:
            before, after = text.split(sign)
            raise ValueError(
                f"{cell!r} is ambiguous: {sign!r} may be a thousands separator or a decimal "
                f"mark; write {before}{after} or {before}.{after}0, or give the decimal option"
            )
        marks = [mark]
    else:
        marks = [".", ","]

    starts_with_digit = re.match(r"[+-]?[.,]?\d", text)
    for mark in marks:
        if starts_with_digit and _PATTERN_BY_MARK[mark].fullmatch(text):
            without_separators = re.sub(rf"[^\d{mark}eE+-]", "", text)
            return float(without_separators.replace(mark, "."))
    raise ValueError(f"{cell!r} is not a number")


def _parse_fraction(cell: str, above: str, below: str, ratio: bool) -> float:
    is_persian = re.search("[۰-۹٠-٩]/[۰-۹٠-٩]", cell)  # Persian writes 1.8 with a slash
    if is_persian and (not ratio or float(above) == 0):
        return float(f"{above}.{below}")
    if is_persian:
        raise ValueError(
            f"{cell!r} is ambiguous: the ratio {above}/{below} or the decimal {above}.{below}; "
            "write it as a decimal"
        )
    if not ratio:
        raise ValueError(f"{cell!r} is a fraction or a date; write a decimal number")
    if float(below) == 0:
        return math.inf
    return float(above) / float(below)
