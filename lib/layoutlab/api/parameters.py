"""Parameters of notebooks and solves. Each reads a value, typed or as text, or says why not."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from layoutlab.core.errors import InputError, suggest


@dataclass(frozen=True)
class Parameter:
    default: Any
    read: Callable[[Any], Any]  # raises ValueError with the cause


def number(default: float | None, low: float, high: float, whole: bool = False) -> Parameter:
    def read(given: Any) -> float:
        try:
            value = math.nan if isinstance(given, bool) else float(given)
        except (TypeError, ValueError):
            value = math.nan
        if not low <= value <= high or (whole and value % 1):
            kind = "a whole number" if whole else "a number"
            raise ValueError(f"must be {kind} from {low:.12g} to {high:.12g}, not {given!r}")
        return int(value) if value.is_integer() else value

    return Parameter(default, read)


def choice(*words: str) -> Parameter:
    """One of some words, the first by default."""

    def read(given: Any) -> str:
        for word in words:
            if word.casefold() == str(given).strip().casefold():
                return word
        raise ValueError(f"unknown word {given!r}; {suggest(str(given), words)}")

    return Parameter(words[0], read)


def subset(*words: str) -> Parameter:
    """Some of the words, all by default, given as a list or separated by commas."""

    def read(given: Any) -> str:
        chosen = {
            choice(*words).read(part.strip(" []()'\""))
            for part in str(given).split(",")
            if part.strip(" )")
        }
        if not chosen:
            raise ValueError(f"name at least one of {', '.join(words)}")
        return ",".join(word for word in words if word in chosen)

    return Parameter(",".join(words), read)


def flag(default: bool) -> Parameter:
    words = ("true", "yes", "on", "1", "false", "no", "off", "0")
    return Parameter(default, lambda given: choice(*words).read(given) in words[:4])


def path() -> Parameter:
    """Made absolute, since a notebook runs in another folder than its caller."""

    def read(given: Any) -> str:
        if given and not Path(given).expanduser().exists():
            raise ValueError(f"{given}: no such file or folder")
        return str(Path(given).expanduser().resolve()) if given else ""

    return Parameter("", read)


def read_all(known: Mapping[str, Parameter], given: Mapping[str, Any]) -> dict[str, Any]:
    values = {}
    for name, value in given.items():
        if name not in known:
            raise InputError(f"unknown parameter {name!r}; {suggest(name, known)}")
        try:
            values[name] = known[name].read(value)
        except ValueError as error:
            raise InputError(f"parameter {name!r}: {error}") from None
    return values
