"""What was read, what was left unused, and which defaults stood in."""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field

from layoutlab.core.errors import InputWarning
from layoutlab.core.files import Record

LEADS = {"read": "Read", "unused": "Not used", "defaults": "Defaults", "warnings": "Warning"}


@dataclass
class Notes:
    """The account of one reading, which every answer ends with. Each entry is a phrase."""

    read: list[str] = field(default_factory=list)
    unused: list[str] = field(default_factory=list)
    defaults: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    length_unit: str = ""  # that of all lengths, if a header names one

    def warn(self, doubt: str) -> None:
        """Note a doubt, and raise it as an `InputWarning` too."""
        self.warnings.append(doubt)
        warnings.warn(doubt, InputWarning, stacklevel=3)

    def record(self) -> Record:
        """The notes as JSON, with each phrase once."""
        record: Record = {key: list(dict.fromkeys(getattr(self, key))) for key in LEADS}
        if self.length_unit:
            record["length_unit"] = self.length_unit
        return record


def in_words(record: Record, of: str = "") -> list[str]:
    """A sentence for each part of the notes. `of` says whose they are, such as " (solution)"."""
    sentences = []
    for key, lead in LEADS.items():
        if record.get(key):
            sentences.append(f"{lead}{of}: {'; '.join(record[key])}.")
    return sentences


def listed(things: Iterable[object], most: int = 12) -> str:
    """Such as 'a, b, c', or 'a, b and 7 more'."""
    texts = [str(thing) for thing in things]
    shown = ", ".join(texts[:most])
    if len(texts) > most:
        return f"{shown} and {len(texts) - most:,} more"
    return shown


def counted(count: int, noun: str) -> str:
    """Such as '1 row' or '1,200 rows'."""
    if count == 1:
        return f"1 {noun}"
    return f"{count:,} {noun}s"


def in_a_row(phrases: list[str]) -> str:
    """Such as "a, b and c"."""
    if len(phrases) == 1:
        return phrases[0]
    return f"{', '.join(phrases[:-1])} and {phrases[-1]}"


def named(noun: str, things: Iterable[object]) -> str:
    """Such as 'row 4' or 'rows 4, 7'."""
    things = list(things)
    if len(things) > 1:
        return f"{noun}s {listed(things)}"
    return f"{noun} {listed(things)}"
