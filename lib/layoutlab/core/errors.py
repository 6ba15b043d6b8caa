"""What can go wrong, in the terms in which a user hears of it."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """The input cannot be used. The message says where and why."""


class UnusableProblem(InputError):
    """The fault lies in one problem's data, and not in how the program was called."""


class InputWarning(UserWarning):
    """The input can be used, but the user should look at it."""


class CheckError(AssertionError):
    """An independent checker rejected a solution."""


def require(condition: object, complaint: str) -> None:
    """The checkers' `assert`, which `python -O` cannot switch off."""
    if not condition:
        raise CheckError(complaint)


def suggest(word: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown word: its near miss, or else the choices."""
    by_case = {name.casefold(): name for name in known}
    if near := get_close_matches(word.casefold(), by_case, n=1):
        return f"did you mean {by_case[near[0]]!r}?"
    choices = list(by_case.values())
    return "expected one of " + ", ".join(choices[:12]) + (" …" if len(choices) > 12 else "")
