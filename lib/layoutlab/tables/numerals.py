"""Numbers as people write them. A form with two readings is refused, never guessed."""

import datetime
import math
import re
from collections.abc import Callable, Iterable

from layoutlab.tables.text import ascii_digits

LARGEST = 1e30  # products of a few such numbers are still finite

_MONTH = "(jan|feb|m[aä]r|apr|ma[iy]|jun|jul|aug|sep|o[ck]t|nov|de[cz])[a-z]*"
_DATE = re.compile(
    rf"\d+[-/. ]+{_MONTH}.*|{_MONTH}[-/. ]+\d+.*|\d{{1,4}}([-/.])\d\d?\3\d{{1,4}}([ T].*)?", re.I
)
_TWO_WAYS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_SPELT = {  # by decimal mark; the lakh grouping 12,34,567 is allowed too
    mark: re.compile(
        rf"[+-]?(\d*|[1-9]\d{{0,2}}({group}\d{{2,3}})*{group}\d{{3}})(\{mark}\d*)?([eE][+-]?\d+)?"
    )
    for mark, group in {".": "[, '’٬]", ",": "[. '’٬]"}.items()
}
_WAS_A_DATE = (
    "is a date; a spreadsheet may have turned a ratio such as 1/3 or a number such as 1.3 "
    "into it, so type the decimal number again"
)


def _plain(text: str) -> str:
    return (
        ascii_digits(text).replace("−", "-").replace("–", "-").replace("،", ",").replace("⁄", "/")
    )


def decimal_mark(cells: Iterable[object]) -> str | None:
    """The mark that the cells prove: '2,5' proves a comma and '1,234,567' a point.

    The answer is None when they prove nothing, and '' when they prove both.
    """
    proven = set()
    for text in {_plain(cell) for cell in cells if isinstance(cell, str)}:
        fits = [mark for mark, spelt in _SPELT.items() if spelt.fullmatch(text)]
        if len(fits) == 1 and any(c.isdigit() for c in text) and not _DATE.fullmatch(text):
            proven.add(fits[0])
    return "" if len(proven) > 1 else next(iter(proven), None)


def looks_numeric(cell: object) -> bool:
    if isinstance(cell, str):
        return bool(re.fullmatch(r"[+\-−]?[.,]?\d[\d.,٫٬'’/\s]*([eE][+-]?\d+)?\s?[%٪]?", cell))
    return isinstance(cell, int | float) and not isinstance(cell, bool)


def parse(cell: object, mark_for: Callable[[str], str | None], ratio: bool = False) -> float:
    """Read one cell, or raise ValueError with the cause.

    `mark_for(sign)` gives the decimal mark for a cell such as 1,234, whose only sign is `sign`.
    """
    if isinstance(cell, datetime.date | datetime.time | datetime.timedelta):
        raise ValueError(f"{cell} {_WAS_A_DATE}")
    if isinstance(cell, bool) or not isinstance(cell, str | int | float):
        raise ValueError(f"{cell!r} is not a number")
    value = _parse_text(cell, mark_for, ratio) if isinstance(cell, str) else cell
    if not abs(value) <= LARGEST:
        raise ValueError(f"{cell!r} is past the limit of {LARGEST:.0e}")
    return float(value)


def _parse_text(cell: str, mark_for: Callable[[str], str | None], ratio: bool) -> float:
    if cell.isascii() and cell.isdigit():
        return float(cell)
    text = _plain(cell)
    if _DATE.fullmatch(text):
        raise ValueError(f"{cell!r} {_WAS_A_DATE}")
    if slashed := re.fullmatch(r"(-?\d+) ?[/:] ?(\d+)", text):
        return _parse_slash(cell, slashed[1], slashed[2], ratio)
    marks = list(_SPELT)
    if "٫" in text:
        text, marks = text.replace("٫", "."), ["."]
    elif two_ways := _TWO_WAYS.fullmatch(text):
        mark = mark_for(two_ways[1])
        if not mark:
            whole, fraction = text.split(two_ways[1])
            raise ValueError(
                f"{cell!r} is ambiguous: {two_ways[1]!r} may be a thousands separator or a decimal "
                f"mark; write {whole}{fraction} or {whole}.{fraction}0, or give the decimal option"
            )
        marks = [mark]
    for mark in marks:
        if _SPELT[mark].fullmatch(text) and re.match(r"[+-]?[.,]?\d", text):
            return float(re.sub(rf"[^\d{mark}eE+-]", "", text).replace(mark, "."))
    raise ValueError(f"{cell!r} is not a number")


def _parse_slash(cell: str, above: str, below: str, ratio: bool) -> float:
    persian = bool(re.search("[۰-۹٠-٩]/[۰-۹٠-٩]", cell))  # Persian writes 1.8 with a slash
    if persian and (not ratio or float(above) == 0):
        return float(f"{above}.{below}")
    if persian:
        raise ValueError(
            f"{cell!r} is ambiguous: the ratio {above}/{below} or the decimal {above}.{below}; "
            "write it as a decimal"
        )
    if not ratio:
        raise ValueError(f"{cell!r} is a fraction or a date; write a decimal number")
    return float(above) / float(below) if float(below) else math.inf
