"""Units in headers, such as "length (mm)", and the conversion between columns that differ.

If all lengths of a problem name the same unit, they stay as they are. If they name several, all
are converted to metres if metres are among them, and else to the largest. Times and sums of money
follow the same rule, and an area is converted to the square of the lengths' unit. A column that
names no unit is never converted.
"""

import re
from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from layoutlab.core.errors import InputError
from layoutlab.planner.tables.notes import Notes
from layoutlab.planner.tables.numerals import CURRENCIES
from layoutlab.planner.tables.text import fold
from layoutlab.planner.tables.words import means

LENGTH = "length"
AREA = "area"
TIME = "time"
MONEY = "money"
COUNT = "count"

_COLUMNS = {
    LENGTH: "length width x y distance pickup_x pickup_y dropoff_x dropoff_y floor_length "
    "floor_width clearance neighbour_distance door_x door_y min_side aisle_width",
    AREA: "area",
    TIME: "time capacity",
    MONEY: "price budget subcontract transfer shift_cost unit_cost cost_per_metre",
    COUNT: "flow demand loads",
}
_QUANTITY_OF = {column: name for name, columns in _COLUMNS.items() for column in columns.split()}


class Unit(NamedTuple):
    """A unit. Those of one family convert into each other, by the ratio of their sizes."""

    name: str
    family: str
    size: Fraction


def _by_spelling(family: str, sizes: dict[str, str]) -> dict[str, Unit]:
    units = {}
    for spellings, size in sizes.items():
        names = spellings.split()
        for name in names:
            units[fold(name)] = Unit(names[0], family, Fraction(size))
    return units


_LENGTHS = _by_spelling(
    LENGTH,
    {
        "mm millimetre millimetres millimeter millimeters میلی‌متر": "0.001",
        "cm centimetre centimetres centimeter centimeters سانتی‌متر": "0.01",
        "dm": "0.1",
        "m metre metres meter meters متر": "1",
        "km kilometre kilometres kilometer kilometers": "1000",
        'in inch inches "': "0.0254",
        "ft foot feet '": "0.3048",
        "yd yard yards": "0.9144",
    },
)
_TIMES = _by_spelling(
    TIME,
    {
        "s sec secs second seconds ثانیه": "1",
        "min mins minute minutes دقیقه": "60",
        "h hr hrs hour hours ساعت": "3600",
    },
)
# A working day or year has no fixed number of hours, so these are never converted.
_CALENDAR = _by_spelling(
    "calendar",
    dict.fromkeys(["shift", "day d daily", "week wk weekly", "month mo monthly"], "1")
    | {"quarter": "1", "year yr y a annum yearly annual": "1"},
)
_MULTIPLES = {
    10**3: re.compile(r"thousands?|k|'?1?[,.]?000s?|هزار", re.IGNORECASE),
    10**6: re.compile(r"millions?|mio|mn|M|میلیون"),
}
_IN_BRACKETS = re.compile(r"(.+?)\s*[(\[\uff08](.+)[)\]\uff09]\s*:?")
_AS_SUFFIX = re.compile(r"(.+?)(?: in |[\s_,/]+)(\S+)")
_SQUARED = re.compile(r"(?:sq\.?|square)\s*(.+)|(.+?)\s*(?:\^?2|²|مربع)", re.IGNORECASE)
_PER = re.compile(r"/|\bper\b", re.IGNORECASE)


def quantity_of(column: str) -> str | None:
    """What one of our columns or settings measures, if units matter to it."""
    return _QUANTITY_OF.get(column.removesuffix("_low").removesuffix("_high"))


def split_unit(header: str) -> tuple[str, str]:
    """A header's name and its unit: "length (m)" and "length_m" are both ("length", "m")."""
    if match := _IN_BRACKETS.fullmatch(header):
        return match[1], match[2].strip()
    if match := _AS_SUFFIX.fullmatch(header):
        suffix = fold(match[2])
        is_known = suffix in _LENGTHS or suffix in _TIMES or suffix in CURRENCIES
        if is_known or (means(match[1], AREA) and _side_unit(match[2])):
            return match[1], match[2]
    return header, ""


def _multiple(text: str) -> int:
    """1000 for "k$" or "thousands", and 1 if the text names no multiple."""
    for word in re.findall(r"[^\W\d_]+|['\d,.]+s?", text):
        for multiple, pattern in _MULTIPLES.items():
            if pattern.fullmatch(word):
                return multiple
    return 1


def _unit(quantity: str, label: str) -> Unit | None:
    """The unit that a label such as "min/part" gives to a quantity, if it is one that we know."""
    text = _PER.split(label)[0].strip().removeprefix("in ")
    if quantity == LENGTH:
        return _LENGTHS.get(fold(text).rstrip("."))
    if quantity == TIME:
        return _TIMES.get(fold(text).rstrip("."))
    if quantity == MONEY:
        for spelling, currency in CURRENCIES.items():
            if spelling in text.casefold():
                rest = re.sub(re.escape(spelling), " ", text, flags=re.IGNORECASE)
                return Unit(text, currency, Fraction(_multiple(rest)))
    return None


def _side_unit(label: str) -> Unit | None:
    """The unit of length in a unit of area: metres for "m²", "m2" or "sq m"."""
    match = _SQUARED.fullmatch(label.strip())
    return _unit(LENGTH, match[1] or match[2]) if match else None


def _divisors(label: str) -> list[str]:
    """What follows each "/" or "per" in a label, folded."""
    return [fold(part) for part in _PER.split(label)[1:]]


class Converter:
    """Brings all columns of one problem to the same units.

    Args:
        headers: The name and the unit of everything that may be a header in the problem's tables.
        notes: Is told of each conversion.
        length_unit: The unit that lengths must come out in, if an earlier reading has fixed it.
    """

    def __init__(
        self, headers: Iterable[tuple[str, str]], notes: Notes, length_unit: str = ""
    ) -> None:
        self._notes = notes
        self._stated: dict[str, list[Unit]] = defaultdict(list)
        for name, label in headers:
            for column, quantity in _QUANTITY_OF.items():
                unit = _unit(quantity, label)
                if unit and means(name, column, f"{column}_low", f"{column}_high"):
                    self._stated[quantity].append(unit)
        self._fixed_length = _LENGTHS.get(fold(length_unit))
        self._first_seen: dict[str, tuple[str, str]] = {}

    def _target(self, quantity: str) -> Unit | None:
        if quantity == LENGTH and self._fixed_length:
            return self._fixed_length
        stated = self._stated[quantity]
        if _LENGTHS["m"] in stated:
            return _LENGTHS["m"]
        return max(stated, key=lambda unit: unit.size, default=None)

    def scale(self, column: str, label: str, where: str) -> Fraction:
        """The factor that brings a column into the problem's units.

        Args:
            column: Our name for the column or setting.
            label: The unit in its header, which may be "".
            where: What messages call the column.

        Returns:
            1 if the column needs no conversion.
        """
        quantity = quantity_of(column)
        if quantity is None:
            return Fraction(1)
        if quantity == AREA:
            return self._area_scale(label, where)
        if quantity == COUNT or column.startswith("capacity"):
            self._check_calendar(label, where)
        if quantity == COUNT:
            multiple = _multiple(_PER.split(label)[0].replace("M", ""))  # M may be metres
            if multiple > 1:
                self._notes.read.append(f"{column} ({label}) multiplied by {multiple:,}")
            return Fraction(multiple)

        unit = _unit(quantity, label)
        if unit is None:
            self._check_unknown_unit(quantity, label, where)
            scale = Fraction(1)
        else:
            scale = self._convert(column, quantity, unit, where)
        return scale * self._per_length(column, label)

    def _area_scale(self, label: str, where: str) -> Fraction:
        unit = _side_unit(label)
        if unit:
            return self._convert("the side of an area", LENGTH, unit, where) ** 2
        if label:
            raise InputError(f"{where}: {label!r} is not a unit of area; use one such as m² or ft²")
        self._check_unknown_unit(LENGTH, label, where)
        return Fraction(1)

    def _convert(self, column: str, quantity: str, unit: Unit, where: str) -> Fraction:
        self._expect_same(quantity, unit.family, where)
        target = self._target(quantity) or unit
        if quantity == LENGTH:
            self._notes.length_unit = target.name
        if unit.size != target.size:
            self._notes.read.append(f"{column} converted from {unit.name} to {target.name}")
        return unit.size / target.size

    def _per_length(self, column: str, label: str) -> Fraction:
        """A cost for each foot becomes a cost for each metre, if distances are in metres."""
        target = self._target(LENGTH)
        for divisor in _divisors(label):
            unit = _LENGTHS.get(divisor)
            if column == "unit_cost" and unit and target and unit != target:
                self._notes.read.append(f"{column} converted to a cost for each {target.name}")
                return target.size / unit.size
        return Fraction(1)

    def _check_unknown_unit(self, quantity: str, label: str, where: str) -> None:
        """Refuse a label that changes the meaning, as in "x (centre)". Warn if there is none."""
        named = _PER.split(label)[0].strip()
        if named and quantity == LENGTH:
            known = ", ".join(dict.fromkeys(unit.name for unit in _LENGTHS.values()))
            raise InputError(f"{where}: {label!r} is not a unit of length; use one of {known}")
        if named and quantity == TIME:
            self._expect_same(quantity, fold(named), where)
            return
        target = self._target(quantity)
        if target and len({unit.size for unit in self._stated[quantity]}) > 1:
            self._notes.warn(
                f"{where}: has no unit and the others differ, so it is taken to be in {target.name}"
            )

    def _check_calendar(self, label: str, where: str) -> None:
        for word in [*_divisors(label), fold(label)]:
            if word in _CALENDAR:
                self._expect_same("calendar", f"a {_CALENDAR[word].name}", where)

    def _expect_same(self, topic: str, family: str, where: str) -> None:
        first_family, first_where = self._first_seen.setdefault(topic, (family, where))
        if family != first_family:
            raise InputError(
                f"{where}: its unit ({family}) cannot be converted to that of {first_where} "
                f"({first_family}); give both in one unit"
            )
