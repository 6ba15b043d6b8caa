"""The errors and the warning that a user can meet, and help with their messages."""

import warnings
from collections.abc import Iterable
from difflib import get_close_matches

MOST_CHOICES_SHOWN = 12


class InputError(ValueError):
    """The input cannot be used. The message says where and why."""

    def _render_traceback_(self) -> list[str]:
        """Jupyter shows these lines in place of a traceback, which would only hide the message."""
        return [f"InputError: {self}"]


class UnusableProblem(InputError):
    """The fault lies in one problem's data, and not in how the program was called."""


class InputWarning(UserWarning):
    """The input can be used, but the user should look at it."""


class CheckError(AssertionError):
    """An independent checker rejected a solution."""


def require(condition: object, complaint: str) -> None:
    """Raise a `CheckError` unless the condition holds. Unlike `assert`, it survives `python -O`."""
    if not condition:
        raise CheckError(complaint)


def warn(message: str) -> None:
    """Give an `InputWarning`."""
    warnings.warn(message, InputWarning, stacklevel=2)


def suggest(word: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown word: a similar known word, or else the choices."""
    by_lower_case = {name.casefold(): name for name in known}
    if similar := get_close_matches(word.casefold(), by_lower_case, n=1):
        return f"did you mean {by_lower_case[similar[0]]!r}?"
    choices = list(by_lower_case.values())
    message = "expected one of " + ", ".join(choices[:MOST_CHOICES_SHOWN])
    if len(choices) > MOST_CHOICES_SHOWN:
        message += " …"
    return message
