"""What was read, what was left unused, and which defaults stood in."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from layoutlab.core.errors import InputWarning
from layoutlab.core.problems import InputNotes

LEADS = {"read": "Read", "unused": "Not used", "defaults": "Defaults", "warnings": "Warning"}


@dataclass
class Notes:
    """The account of one reading, which every answer ends with. Each entry is a phrase."""

    read: list[str] = field(default_factory=list)
    unused: list[str] = field(default_factory=list)
    defaults: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    length_unit: str = ""  # that of all lengths, if a header names one
    assumed: set[str] = field(default_factory=set)  # what the defaults stand for, for programs

    def warn(self, *doubts: str) -> None:
        """Note each doubt, and raise it as an `InputWarning` too."""
        for doubt in doubts:
            self.warnings.append(doubt)
            warnings.warn(doubt, InputWarning, stacklevel=3)

    def record(self) -> InputNotes:
        """The notes as JSON, with each phrase once."""
        record: InputNotes = {
            "read": list(dict.fromkeys(self.read)),
            "unused": list(dict.fromkeys(self.unused)),
            "defaults": list(dict.fromkeys(self.defaults)),
            "warnings": list(dict.fromkeys(self.warnings)),
        }
        if self.length_unit:
            record["length_unit"] = self.length_unit
        return record


def in_words(record: Mapping[str, Any], of: str = "") -> list[str]:
    """A sentence for each part of the notes. `of` says whose they are, such as " (solution)"."""
    sentences = []
    for key, lead in LEADS.items():
        if record.get(key):
            sentences.append(f"{lead}{of}: {'; '.join(record[key])}.")
    return sentences
