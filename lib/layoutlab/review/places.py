"""Notes which of our functions computes a value, at the moment when it does.

A **place** is such a function, written as "layoutlab.replications.rank.claims:_put_weights". It is
read from the call stack and never typed, so it cannot go stale.
"""

import inspect
from types import FrameType

# These only pass a value on.
_BOOKKEEPING = {
    f"layoutlab.review.{module}" for module in ("places", "trials", "worksheet", "ledger")
}


def calling_place() -> str:
    """The place that has handed a value to the ledger, or "" if a user's own code has."""
    frame: FrameType | None = inspect.currentframe()
    while frame and frame.f_globals.get("__name__") in _BOOKKEEPING:
        frame = frame.f_back
    if frame is None or not frame.f_globals.get("__name__", "").startswith("layoutlab."):
        return ""
    outermost_function = frame.f_code.co_qualname.partition(".")[0]
    return f"{frame.f_globals['__name__']}:{outermost_function}"
