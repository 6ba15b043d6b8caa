"""What runs in the kernel that marks a student's notebook: its limits, and the hidden test.

The stored tests of every homework that has been set import the names in `__all__`.
"""

import io
import reprlib
import sys
from contextlib import redirect_stderr
from typing import Any

from IPython import get_ipython

from layoutlab.teaching.exercises.checks import Check, Number, Order, SameMembers

__all__ = ["Number", "Order", "SameMembers", "expect"]

MOST_BYTES = 2 * 1024**3
MOST_ITEMS_SHOWN = 12
MOST_CHARACTERS_SHOWN = 80


class WrongAnswer(AssertionError):
    """Its text is the hint for the student."""


def load_ipython_extension(shell: Any) -> None:
    """IPython calls this when the kernel starts."""
    # IPython's own `exit` ends the kernel a moment later, so the next cell would get the blame.
    shell.user_ns.update(exit=sys.exit, quit=sys.exit)
    if sys.platform == "linux":  # else a list that grows for ever could stall the whole computer
        import resource

        _, hard_limit = resource.getrlimit(resource.RLIMIT_DATA)
        if hard_limit == resource.RLIM_INFINITY or hard_limit > MOST_BYTES:
            resource.setrlimit(resource.RLIMIT_DATA, (MOST_BYTES, hard_limit))


def expect(check: Check, variable: str) -> None:
    """Print a student's answer, and raise `WrongAnswer` unless it is right."""
    shell: Any = get_ipython()
    answer = shell.user_ns.get(variable)
    if answer is ... or answer is None:
        raise WrongAnswer("No answer.")
    with redirect_stderr(io.StringIO()):  # nbgrader gives no marks to a cell that warns
        sys.stdout.write(_shown(answer))
        try:
            fault = check.fault(answer)
        except (TypeError, ValueError):
            fault = "The answer does not have the form that the question asks for."
    if fault:
        raise WrongAnswer(fault)


def _shown(answer: Any) -> str:
    if hasattr(answer, "tolist"):  # a number or an array of numpy or pandas
        answer = answer.tolist()
    short = reprlib.Repr()
    short.maxlist = short.maxtuple = short.maxset = MOST_ITEMS_SHOWN
    short.maxstring = short.maxother = MOST_CHARACTERS_SHOWN
    return short.repr(answer)
