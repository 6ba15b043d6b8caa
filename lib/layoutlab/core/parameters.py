"""The parameters of notebooks and the options of solves, and the values that each may take."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from layoutlab.core.errors import InputError, suggest
from layoutlab.core.files import home

HUGE = 1e30  # the limit of a length or a price
TINY = 1e-30
TRUE_WORDS = ("true", "yes", "on", "1")
FALSE_WORDS = ("false", "no", "off", "0")


@dataclass(frozen=True)
class Parameter:
    """One parameter or option.

    Attributes:
        default: Its value when none is given.
        read: Takes a value, or its text from the command line, and returns the checked value. It
            raises ValueError with the cause.
    """

    default: Any
    read: Callable[[Any], Any]

    def checked(self, name: str, given: Any) -> Any:
        """The checked value. An InputError about it says the parameter's name."""
        try:
            return self.read(given)
        except ValueError as error:
            raise InputError(f"parameter {name!r}: {error}") from None


def number(default: float | None, low: float, high: float, whole: bool = False) -> Parameter:

    def read(given: Any) -> float:
        value = _as_float(given)
        if not low <= value <= high or (whole and not value.is_integer()):
            wanted = "a whole number" if whole else "a number"
            raise ValueError(f"must be {wanted} from {low:.12g} to {high:.12g}, not {str(given)!r}")
        return int(value) if value.is_integer() else value

    return Parameter(default, read)


def _as_float(given: Any) -> float:
    """The number, or NaN for anything else. NaN lies in no range."""
    if isinstance(given, bool):
        return math.nan
    try:
        return float(given)
    except (TypeError, ValueError, OverflowError):
        return math.nan


def choice(*words: str) -> Parameter:
    """One of some words, the first by default."""

    def read(given: Any) -> str:
        for word in words:
            if word.casefold() == str(given).strip().casefold():
                return word
        raise ValueError(f"unknown word {str(given)!r}; {suggest(str(given), words)}")

    return Parameter(words[0], read)


def subset(*words: str) -> Parameter:
    """Some of the words, all by default, given as a list or separated by commas."""
    one_word = choice(*words)

    def read(given: Any) -> str:
        chosen = set()
        for part in str(given).split(","):
            if part.strip(" )"):  # the text of a tuple of one ends in ",)"
                chosen.add(one_word.read(part.strip(" []()'\"")))
        if not chosen:
            raise ValueError(f"name at least one of {', '.join(words)}")
        return ",".join(word for word in words if word in chosen)

    return Parameter(",".join(words), read)


def flag(default: bool) -> Parameter:
    """True or false, in any of the usual spellings."""
    either = choice(*TRUE_WORDS, *FALSE_WORDS)
    return Parameter(default, lambda given: either.read(given) in TRUE_WORDS)


def path(must_be_folder: bool = False) -> Parameter:
    """A file or folder that exists. It is made absolute, as a notebook runs in another folder.

    JupyterLab runs a notebook in the notebook's own folder, while its user works in the project's.
    So a relative path is looked for in the current folder, and then in the project's.
    """

    def read(given: Any) -> str:
        if given is None or given == "":
            return ""
        location = Path(str(given)).expanduser()
        places = dict.fromkeys((folder / location).resolve() for folder in (Path.cwd(), home()))
        for place in places:
            if must_be_folder and place.is_file():
                raise ValueError(f"{given}: is a file, and a folder is needed")
            if place.exists():
                return str(place)
        tried = " and ".join(map(str, places))
        raise ValueError(f"{given}: no such file or folder; we looked for {tried}")

    return Parameter("", read)


def read_all(known: Mapping[str, Parameter], given: Mapping[str, Any]) -> dict[str, Any]:
    """The checked values of the given parameters. An unknown name or a bad value is refused."""
    values = {}
    for name, value in given.items():
        if name not in known:
            raise InputError(f"unknown parameter {name!r}; {suggest(name, known)}")
        values[name] = known[name].checked(name, value)
    return values
