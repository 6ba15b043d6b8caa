"""Brings every column of a problem to the same units. A unit is converted, or refused by name.

A column's declared unit, such as "money per load per length", says which **dimensions** its label
may name. Each dimension has one **target** unit in a problem. The kind may fix it. Otherwise it is
metres if any length is in metres, and else the largest unit that is named. For periods and for
what is counted, it is the first that is named. A unit that we do not know converts only to itself.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from typing import NamedTuple

from layoutlab.core.errors import InputError
from layoutlab.core.phrases import listed
from layoutlab.planner.tables import header_units as units
from layoutlab.planner.tables.declarations import Entry
from layoutlab.planner.tables.header_units import Unit, multiple_of, words_of
from layoutlab.planner.tables.notes import Notes
from layoutlab.planner.tables.numerals import CURRENCIES
from layoutlab.planner.tables.text import fold
from layoutlab.planner.tables.words import means

COUNTS = ("loads", "pieces")
MEASURES = ("length", "area", "time", "money", "years", "number", *COUNTS)
_SURVEYED = ("length", "time", "money")
_CURRENCY_WORDS = CURRENCIES | {"dollars": "$", "dollar": "$", "pounds": "£", "rupees": "₹"}
_LENGTH_OF_A_SHIFT = re.compile(r"[\d.]+[ -]?(h|hr|hour)[ -](?=shift|day|week)", re.IGNORECASE)
_SEVERAL_PERIODS = re.compile(r"\b\d+[ -](years?|quarters?|months?|weeks?|days?|shifts?)\b")
_ONE = Fraction(1)


class Factor(NamedTuple):
    """One unit in a label, with its power: 2 in "m²", and -1 for the month in "loads per month"."""

    dimension: str  # blank for a plain factor, such as "thousands"
    unit: Unit
    power: int = 1


def factors_in(label: str, entry: Entry) -> list[Factor]:
    """The units that a label gives to a column. Raises ValueError if one cannot be its unit."""
    measure, *divided_by = entry.measure
    is_ratio = measure == "number" and "/" in label.lstrip("/")  # such as "length/width"
    if measure not in MEASURES or is_ratio or label == "-":
        return []
    if measure in ("length", "area") or (measure == "time" and fold(label[1:]) in units.TIMES):
        label = label.lstrip("/")  # as scientists write "length / m"
    if measure in COUNTS:
        label = _SEVERAL_PERIODS.sub(r"per \g<0>", label)
    head, *divisors = units.PER.split(label)
    factors = _head_factors(head.strip().removeprefix("in "), measure)
    if measure in COUNTS and _money(head).family in CURRENCIES.values():
        divided_by.append("length")  # flows that are already priced
    for divisor in divisors:
        # "cost per metre ($/ft)" names a length twice, and the brackets are the more deliberate.
        named = {factor.dimension for factor in factors if factor.power < 0}
        words = words_of(_LENGTH_OF_A_SHIFT.sub("", divisor))
        found = [_divisor(word, measure, divided_by) for word in words]
        factors += [factor for factor in found if factor and factor.dimension not in named]
    return factors


def _head_factors(text: str, measure: str) -> list[Factor]:
    """The units in what stands before the first "per"."""
    key = fold(text).rstrip(".")
    if not text:
        return []
    if measure == "length" and key in units.LENGTHS:
        return [Factor("length", units.LENGTHS[key])]
    if measure == "area" and (side := units.side_unit(text)):
        return [Factor("length", side, power=2)]
    if measure == "time":
        return [Factor("time", units.TIMES.get(key) or Unit(text, key))]
    if measure == "money":
        money = _money(text)
        return [Factor("money", money)] if money.family or money.size != 1 else []
    if measure == "years" and key in units.PERIODS and units.PERIODS[key].family == "year":
        return [Factor("", units.PERIODS[key])]
    if measure in COUNTS:
        return [factor for word in words_of(text) if (factor := _counted(word))]
    names_a_unit = any(units.is_known_unit(word) or multiple_of(word) for word in words_of(text))
    if measure == "number" and not names_a_unit and "%" not in text:
        return []
    examples = {"length": "mm, m, ft or yd", "area": "m² or ft²", "years": "years or months"}
    if measure in examples:
        raise ValueError(
            f"{text!r} is not a unit of {measure}; use one such as {examples[measure]}"
        )
    raise ValueError(f"{text!r} cannot be converted; give a plain number, without a unit")


def _money(text: str) -> Unit:
    """A currency and its multiple. "thousands" and "cents" go with any currency, so have none."""
    rest = text
    names = []
    for spelling in sorted(_CURRENCY_WORDS, key=len, reverse=True):
        rest, count = re.subn(re.escape(spelling), " ", rest, flags=re.IGNORECASE)
        if count:
            names.append(_CURRENCY_WORDS[spelling])
    size = _ONE
    for word in words_of(rest):
        if multiple := multiple_of("M" if word == "m" else word):
            size *= multiple
        elif word.isalpha() and not units.is_thing(word) and not units.FILLER.fullmatch(fold(word)):
            names.append(word.upper())
    return Unit(text, " ".join(dict.fromkeys(names)), size)


def _counted(word: str) -> Factor | None:
    """What a word says of a count. Any other word names the things, as "coils" does."""
    key = fold(word)
    if multiple := multiple_of(word):
        return Factor("", Unit(word, "", multiple))
    if key in units.PERIODS and len(key) > 1:
        return Factor("period", units.PERIODS[key], power=-1)
    if key in units.MASSES:
        return Factor("amount", units.MASSES[key])
    return Factor("amount", Unit(word, "a count")) if units.is_thing(word) else None


def _divisor(word: str, measure: str, allowed: list[str]) -> Factor | None:
    """What a word after "per" divides by."""
    key = fold(word)
    if units.FILLER.fullmatch(key) or units.is_thing(word) or means(word, "amount"):
        return None
    if key in units.LENGTHS and "length" in allowed:
        return Factor("length", units.LENGTHS[key], power=-1)
    if key in units.MASSES and ("load" in allowed or "piece" in allowed):
        return Factor("amount", units.MASSES[key], power=-1)
    if size := multiple_of(word) or (word.isdecimal() and Fraction(word)):
        return Factor("", Unit(word, "", size), power=-1)
    if "period" in allowed and (key in units.PERIODS or measure != "money"):
        return Factor("period", units.PERIODS.get(key) or Unit(word, key), power=-1)
    names_the_thing = key == "shift" or not units.is_known_unit(word)  # as in "$ per relocation"
    if names_the_thing and "length" not in allowed and "period" not in allowed:
        return None
    raise ValueError(f"'per {word}' cannot be converted")


def fits(label: str, entry: Entry) -> bool:
    """Whether a label surely is a unit of this column, as "ft" is of a length."""
    try:
        factors = factors_in(label, entry)
    except ValueError:
        return False
    known = {"", "length", "time", "mass", "a count", *CURRENCIES.values()}
    known |= {unit.family for unit in units.PERIODS.values()}
    return bool(factors) and all(factor.unit.family in known for factor in factors)


class Converter:
    """Holds the target units of one problem, and gives the factor that brings a column to them.

    Args:
        survey: Each column that the problem's tables seem to have, and its label, which may be "".
        notes: Is told of each conversion.
        fixed: The unit of each dimension that is already settled, such as {"length": "m"}.
        per_year: Gives how many of a period, such as "shift", a year has, if the user has said so.
    """

    def __init__(
        self,
        survey: Iterable[tuple[Entry, str]],
        notes: Notes,
        fixed: Mapping[str, str],
        per_year: Callable[[str], float | None],
    ) -> None:
        self._notes = notes
        self._per_year = per_year
        self._targets = _likely_targets(survey)
        for dimension, name in fixed.items():
            if unit := (units.LENGTHS | units.PERIODS).get(fold(name)):
                self._targets[dimension] = unit
        self._first_place: dict[str, str] = {}  # by dimension, where its family was first named
        self._without_unit: dict[str, list[str]] = defaultdict(list)
        self._in_doubt: set[str] = set()  # the dimensions in which "no unit" may be another unit
        self.families: dict[str, set[str]] = {}  # of the units of each column that has been read
        self.period = ""  # the first that a column names, such as "month"

    def scale(self, entry: Entry, label: str, where: str) -> Fraction:
        """The factor that brings a column into the problem's units.

        Args:
            entry: The column or setting.
            label: The unit that the user gives it, which may be "".
            where: What messages call the column.
        """
        try:
            factors = factors_in(label, entry)
        except ValueError as error:
            raise InputError(f"{where}: {error}. We expect {entry.unit} here") from None
        dimension = "length" if entry.measure[0] == "area" else entry.measure[0]
        if not any(factor.dimension == dimension for factor in factors):
            self._without_unit[dimension].append(where)

        self.families[entry.column] = {factor.unit.family for factor in factors}
        scale = _ONE
        for factor in factors:
            scale *= self._ratio(factor, where) ** factor.power
        if scale != 1:
            self._notes.read.append(f"{entry.column} ({label}) multiplied by {float(scale):,.6g}")
        return scale

    def check_sign(self, entry: Entry, sign: str, where: str) -> None:
        """Refuse a currency sign in a column's cells if the problem has another currency."""
        if entry.measure[0] == "money" and sign != "%":
            self._check_family("money", Unit(sign, sign), where)

    def changes(self, label: str, entry: Entry) -> bool:
        """Whether a column would mean something else if it had this label in place of none."""
        return fits(label, entry) and any(
            factor.unit != self._targets.get(factor.dimension) and factor.unit.family != "a count"
            for factor in factors_in(label, entry)
        )

    def _ratio(self, factor: Factor, where: str) -> Fraction:
        """How many of its dimension's target unit one such unit is."""
        dimension, unit, power = factor
        if not dimension:
            return unit.size
        is_first = dimension not in self._targets
        target = self._targets.setdefault(dimension, unit)
        if dimension == "period":
            self.period = self.period or unit.name
            if unit.family != target.family:
                return self._in_years(unit, target, where) / self._in_years(target, unit, where)
        else:
            self._check_family(dimension, unit, where)

        if dimension == "length" and power > 0:
            self._notes.length_unit = target.name
        # A rate per kilometre, with no other length named, puts all lengths in kilometres.
        rate_sets_the_unit = power < 0 and is_first and unit != units.LENGTHS["m"]
        is_converted = power > 0 and unit.size != target.size
        is_multiple = dimension == "money" and unit.size != 1
        if is_converted or rate_sets_the_unit or is_multiple:
            self._in_doubt.add(dimension)
        return unit.size / target.size

    def _check_family(self, dimension: str, unit: Unit, where: str) -> None:
        if not unit.family:
            return
        if dimension not in self._first_place:
            self._first_place[dimension] = where
            target = self._targets.get(dimension, unit)
            self._targets[dimension] = target._replace(family=unit.family)
        first_family = self._targets[dimension].family
        if unit.family != first_family:
            raise InputError(
                f"{where}: its unit ({unit.name}) cannot be converted to that of "
                f"{self._first_place[dimension]} ({first_family}); give both in one unit"
            )

    def _in_years(self, period: Unit, other: Unit, where: str) -> Fraction:
        if period.family == "year":
            return period.size
        if count := self._per_year(period.family):
            return 1 / Fraction(str(count))
        advice = "give all amounts for the same period"
        if period.family in ("week", "day", "shift", "hour"):
            advice += f", or say how many {period.name}s a year has in the setting "
            advice += f"{period.family}s_per_year"
        raise InputError(
            f"{where}: 'per {period.name}' and 'per {other.name}' cannot be converted; {advice}"
        )

    def doubts(self) -> list[str]:
        """A warning for the columns that name no unit, where the others leave it in doubt."""
        doubts = []
        for dimension in sorted(self._in_doubt.intersection(self._without_unit)):
            by_table = defaultdict(list)
            for where in dict.fromkeys(self._without_unit[dimension]):
                table, _, column = where.rpartition(", ")
                by_table[table].append(column)
            doubts += [
                f"{table}: no unit is named for {listed(columns)}, though others have one, so that "
                f"is taken to be in {self._targets[dimension].name}; name the unit to confirm"
                for table, columns in by_table.items()
            ]
        return doubts


def _likely_targets(survey: Iterable[tuple[Entry, str]]) -> dict[str, Unit]:
    """The target of each dimension for which all columns together decide it."""
    # By dimension and power. A rate per foot has the power -1, so it puts no length in feet.
    named: dict[tuple[str, int], list[Unit]] = defaultdict(list)
    for entry, label in survey:
        if entry.measure[0] == "money":  # an unknown currency counts too, and so does none
            money = _money(units.PER.split(label)[0].strip().removeprefix("in "))
            if not money.family and money.size == 1:
                money = Unit("single units of money", "")
            named["money", 1].append(money)
        elif fits(label, entry):
            for dimension, unit, power in factors_in(label, entry):
                named[dimension, power].append(unit)

    targets = {}
    for dimension in _SURVEYED:
        found = named[dimension, 1] or named[dimension, 2]  # areas count only without lengths
        with_family = [unit for unit in found if unit.family]
        plain = [unit for unit in found if unit.size == 1]
        if units.LENGTHS["m"] in found:
            targets[dimension] = units.LENGTHS["m"]
        elif found:
            targets[dimension] = max(with_family or plain or found, key=lambda unit: unit.size)
    return targets
