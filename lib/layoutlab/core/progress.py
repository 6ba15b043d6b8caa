"""Tells a waiting user why a long computation runs, and how far it has come.

The messages are whole lines on standard error. So they can be read in a notebook, and in a terminal
that several notebooks share. A single solve has a progress line of its own, in `budget.py`.
"""

import sys
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TypeVar

Item = TypeVar("Item")

QUIET_SECONDS = 2  # shorter work says nothing
SECONDS_BETWEEN_LINES = 10


@dataclass
class _Work:
    """A computation that is under way."""

    reason: str
    status: str = "still running"
    is_counting: bool = False


_under_way: list[_Work] = []  # the innermost comes last


@contextmanager
def announced(reason: str) -> Iterator[None]:
    """If the `with` block takes long, say what it does and why, and then report at intervals."""
    work = _Work(reason)
    finished = threading.Event()
    reporter = threading.Thread(target=_report, args=(work, finished), daemon=True)
    _under_way.append(work)
    reporter.start()
    try:
        yield
    finally:
        finished.set()
        reporter.join()
        _under_way.pop()


def steps(items: Iterable[Item], total: int, noun: str) -> Iterator[Item]:
    """Yield the items. Within `announced`, the reports count them, as in "3 of 30 runs done"."""
    work = _under_way[-1] if _under_way else None
    if work is None or work.is_counting:  # of two nested loops, the outer one is counted
        yield from items
        return
    work.is_counting = True
    work.status = f"0 of {total} {noun} done"
    for done, item in enumerate(items, start=1):
        yield item
        work.status = f"{done} of {total} {noun} done"
    work.is_counting = False


def _report(work: _Work, finished: threading.Event) -> None:
    started = time.monotonic()
    if finished.wait(QUIET_SECONDS):
        return
    say(work.reason)
    while not finished.wait(SECONDS_BETWEEN_LINES):
        say(f"  {work.status}, after {time.monotonic() - started:.0f} s")


def say(line: str) -> None:
    """Write one line of progress at once."""
    sys.stderr.write(f"{line}\n")
    sys.stderr.flush()
