"""What the problem classes of all kinds share."""

from copy import deepcopy
from typing import NotRequired, TypedDict


class InputNotes(TypedDict):
    """How a problem or a solution was read, as lists of phrases. It is `input` in the JSON."""

    read: list[str]
    unused: list[str]
    defaults: list[str]
    warnings: list[str]
    length_unit: NotRequired[str]


class ProblemBase:
    """A frozen dataclass that is valid however it was made, and can say how it was read.

    The notes are kept in a slot, apart from the problem's data. So a copy leaves them behind,
    which is right: an edited copy of a problem is no longer what the tables said.
    """

    __slots__ = ("_input_notes",)
    _input_notes: InputNotes

    def __post_init__(self) -> None:
        """Raise InputError unless the fields are valid. Each kind does so with core/validation."""

    def input_notes(self) -> InputNotes:
        """How this problem was read.

        Returns:
            Lists of sentences under the keys `read`, `unused`, `defaults` and `warnings`.
        """
        try:
            return deepcopy(self._input_notes)
        except AttributeError:  # the slot stays empty unless `layoutlab.read` made this problem
            made_here = ["a problem made in Python"]
            return {"read": made_here, "unused": [], "defaults": [], "warnings": []}

    def __getstate__(self) -> dict[str, object]:
        """What a copy or a pickle takes along: the data, without the notes."""
        return vars(self)


def attach_input_notes(problem: ProblemBase, notes: InputNotes) -> None:
    object.__setattr__(problem, "_input_notes", notes)  # problems are frozen dataclasses
