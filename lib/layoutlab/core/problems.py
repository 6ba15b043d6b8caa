"""What the problem classes of all kinds share."""

from copy import deepcopy

from layoutlab.core.files import Record

# Metadata for a dataclass field that the first release lacked. While such a field is empty, it
# stays out of a sweep's key, so that the runs which that release stored are still found.
ADDED = {"added": True}


class ProblemBase:
    """Lets a problem say how it was read from a user's tables.

    The notes are kept in a slot, apart from the problem's data. So a copy leaves them behind,
    which is right: an edited copy of a problem is no longer what the tables said.
    """

    __slots__ = ("_input_notes",)
    _input_notes: Record

    def input_notes(self) -> Record:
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


def attach_input_notes(problem: ProblemBase, notes: Record) -> None:
    """Store on a problem that has just been read how it was read."""
    object.__setattr__(problem, "_input_notes", notes)  # problems are frozen dataclasses
