"""The units that we know, and the unit in a header such as "length (mm)" or "loads per month"."""

import re
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from layoutlab.planner.tables.numerals import CURRENCIES
from layoutlab.planner.tables.text import fold
from layoutlab.planner.tables.words import means


class Unit(NamedTuple):
    """A unit. Those of one family convert into each other, by the ratio of their sizes."""

    name: str
    family: str
    size: Fraction = Fraction(1)


def _by_spelling(family: str, sizes: dict[str, str]) -> dict[str, Unit]:
    units: dict[str, Unit] = {}
    for spellings, size in sizes.items():
        names = spellings.split()
        units |= {fold(name): Unit(names[0], family, Fraction(size)) for name in names}
    return units


LENGTHS = _by_spelling(
    "length",
    {
        "mm millimetre millimetres millimeter millimeters میلی‌متر": "0.001",
        "cm centimetre centimetres centimeter centimeters سانتی‌متر": "0.01",
        "dm": "0.1",
        "m metre metres meter meters متر": "1",
        "km kilometre kilometres kilometer kilometers کیلومتر": "1000",
        'in inch inches "': "0.0254",
        "ft foot feet '": "0.3048",
        "yd yard yards": "0.9144",
        "mile miles mi": "1609.344",
    },
)
TIMES = _by_spelling(
    "time",
    {
        "s sec secs second seconds ثانیه": "1",
        "min mins minute minutes دقیقه": "60",
        "h hr hrs hour hours ساعت": "3600",
    },
)
MASSES = _by_spelling("mass", {"kg kilogram kilograms": "1", "t tonne tonnes": "1000"})
MASSES |= _by_spelling("mass", {"lb lbs": "0.45359237"})
# Sizes are in years. Only the user knows how many weeks or shifts a working year has.
PERIODS = {
    **_by_spelling("year", {"year years yr yrs y a annum pa yearly annual annually سال": "1"}),
    **_by_spelling("year", {"quarter quarters qtr quarterly فصل": "1/4"}),
    **_by_spelling("year", {"month months mo mth monthly ماه": "1/12"}),
    **_by_spelling("year", {"سالانه": "1", "ماهانه": "1/12"}),
    **_by_spelling("week", {"week weeks wk weekly هفته هفتگی": "1"}),
    **_by_spelling("day", {"day days d daily روز روزانه": "1"}),
    **_by_spelling("shift", {"shift shifts شیفت": "1"}),
    **_by_spelling("hour", {"hour hours hr h hourly ساعت": "1"}),
}
MULTIPLES = _by_spelling(
    "",
    {
        "cents cent ct ¢ pence": "0.01",
        "dozen dozens doz": "12",
        "hundred hundreds": "100",
        "thousand thousands k tsd هزار": "1e3",
        "lakh lakhs": "1e5",
        "million millions mio mn mln میلیون": "1e6",
        "crore crores": "1e7",
        "billion billions bn میلیارد": "1e9",
    },
)
# What is counted. We take each of these as one load or one piece.
_THING = re.compile(
    "(load|trip|move|pallet|batch|lot|box|bin|container|crate|unit|piece|pc|part|item|each"
    "|machine|department|operation|job|بار|عدد|قطعه|واحد)(e?s)?"
)
# These say nothing about the size of a unit.
FILLER = re.compile(
    "in|of|and|x|one|off|us|total|approx|about|net|avg|average|mean|low|high|money|cost|currency"
    "|working|distance|length|period|season|time"
)

PER = re.compile(r"/|\bper\b|\bدر\b", re.IGNORECASE)
_IN_BRACKETS = re.compile(r"(.+?)\s*[(\[\uff08](.+)[)\]\uff09]\s*:?")
_AFTER_PER = re.compile(r"(.+?)(\s*/\s*|[\s_]+(?:per|a|each|در)[\s_]+)(.+)", re.IGNORECASE)
_AS_SUFFIX = re.compile(r"(.+?)(?: in |[\s_,/]+)((?:\d+ )?\S+)")
_AS_PREFIX = re.compile(r"(\w+ly|annual)[\s_]+(.+)", re.IGNORECASE)
_SQUARED = re.compile(r"(?:sq\.?|square)\s*(.+)|(.+?)\s*(?:\^?2|²|مربع)", re.IGNORECASE)
_AMBIGUOUS_LETTERS = ("a", "d", "y")  # outside brackets, they are more often names than periods


def words_of(label: str) -> list[str]:
    """The words, numbers and signs of a label, as in ["1,000", "$"]."""
    return re.findall(r"10\^\d|['\d][\d,.']*s?|[^\W\d_][^\W\d_]*(?:\u200c\w+)?|[$€£¥¢]", label)


def is_thing(word: str) -> bool:
    """Whether a word names what is counted, as "pallets" does."""
    return bool(_THING.fullmatch(fold(word)))


def multiple_of(word: str) -> Fraction | None:
    """1000 for "k", "'000" or "thousands", and None if the word is no multiple."""
    if word == "M":
        return Fraction(10**6)
    if power := re.fullmatch(r"10\^(\d)", word):
        return Fraction(10 ** int(power[1]))
    if zeros := re.fullmatch(r"1?(00+)s?", re.sub("[,.']", "", word)):
        return Fraction(10 ** len(zeros[1]))
    return MULTIPLES[fold(word)].size if fold(word) in MULTIPLES else None


def side_unit(label: str) -> Unit | None:
    """The unit of length in a unit of area: metres for "m²", "m2" or "sq m"."""
    match = _SQUARED.fullmatch(label.strip().removeprefix("in "))
    return LENGTHS.get(fold(match[1] or match[2]).rstrip(".")) if match else None


def is_known_unit(word: str) -> bool:
    """Whether a word by itself is surely a unit."""
    key = fold(word)
    known = (LENGTHS, TIMES, PERIODS, CURRENCIES)
    return key not in _AMBIGUOUS_LETTERS and any(key in units for units in known)


def split_brackets(header: str) -> tuple[str, str]:
    """A header without its last brackets, and what they hold."""
    match = _IN_BRACKETS.fullmatch(header)
    return (match[1], match[2].strip()) if match else (header, "")


@lru_cache(maxsize=4096)
def split_unit(header: str) -> tuple[str, str]:
    """A header's name and its unit.

    "length (m)" and "length_m" give ("length", "m"), and "monthly loads (thousands)" gives
    ("loads", "thousands per monthly").
    """
    name, unit = split_brackets(header)
    if (match := _AFTER_PER.fullmatch(name)) and _divides(match[3]):
        divider = "/" if "/" in match[2] else " per "
        return match[1], f"{unit}{divider}{match[3]}".strip()
    if (match := _AS_PREFIX.fullmatch(name)) and fold(match[1]) in PERIODS:
        return match[2], f"{unit} per {match[1]}".strip()
    if not unit and (match := _AS_SUFFIX.fullmatch(name)):
        is_area = means(match[1], "area") and side_unit(match[2])
        if is_area or is_known_unit(match[2].split()[-1]) or fold(match[2]) in MULTIPLES:
            return match[1], match[2]
    return name, unit


def _divides(text: str) -> bool:
    """Whether what follows "per" or "/" has a unit, as it has in "cost/ft" and not in "max/min"."""
    keys = {fold(word) for word in words_of(text)}.difference(_AMBIGUOUS_LETTERS)
    return any(key in LENGTHS or key in PERIODS or key in MASSES for key in keys)
