"""What was read, what was left unused, and which defaults stood in."""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field

from layoutlab.core.errors import InputWarning
from layoutlab.core.files import Record

LEADS = {"read": "Read", "unused": "Not used", "defaults": "Defaults", "warnings": "Warning"}


@dataclass
class Notes:
    read: list[str] = field(default_factory=list)
    unused: list[str] = field(default_factory=list)
    defaults: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def warn(self, doubt: str) -> None:
        self.warnings.append(doubt)
        warnings.warn(doubt, InputWarning, stacklevel=3)

    def record(self) -> Record:
        return {key: list(dict.fromkeys(entries)) for key, entries in vars(self).items()}


def in_words(record: Record, of: str = "") -> list[str]:
    return [
        f"{lead}{of}: {'; '.join(record[key])}." for key, lead in LEADS.items() if record.get(key)
    ]


def listed(things: Iterable[object], most: int = 12) -> str:
    texts = [str(thing) for thing in things]
    return ", ".join(texts[:most]) + f" and {len(texts) - most:,} more" * (len(texts) > most)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def named(noun: str, things: Iterable[object]) -> str:
    """Such as 'row 4' or 'rows 4, 7'."""
    things = list(things)
    return f"{noun}{'s' * (len(things) > 1)} {listed(things)}"
