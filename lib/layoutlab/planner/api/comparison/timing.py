"""One run of a comparison, inside its worker: the clock and the time limit.

The method's solutions go to the parent at once, so that they outlive a worker which hangs or dies.
"""

import math
import pickle
import random
import signal
import sys
import textwrap
import threading
import time
import traceback
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import cloudpickle
import numpy as np
from numba.core import event

from layoutlab.core.budget import Budget
from layoutlab.core.clock import CLOCK
from layoutlab.core.errors import InputError, InputWarning
from layoutlab.planner.api import workers
from layoutlab.planner.api.comparison import isolation
from layoutlab.planner.api.comparison.methods import Method

# A method that watches its budget needs a moment to notice the end, and to hand in its answer.
GRACE_SECONDS = 0.5
GRACE_SHARE = 0.1  # of the time limit, on top of those seconds
SECONDS_TO_KILL = 1  # after that, for compiled code which takes no notice of an interrupt
LONGEST_PAUSE = 600  # seconds, for loading a method and for each time that it compiles
WATCH_SECONDS = 0.01
LONGEST_ERROR = 300  # characters; a message may hold a whole problem
COMPILER = "numba:compiler_lock"  # numba holds it while it compiles, or loads compiled code

OWN_RULE = "own rule"
TIME_LIMIT = "time limit"


class HandedIn(NamedTuple):
    """A pickled solution, and the seconds on the clock when the method handed it in."""

    seconds: float
    solution: bytes


class Ending(NamedTuple):
    """How a run ended.

    Attributes:
        seconds: The time on its clock.
        paused: The further seconds for which that clock stood still.
        stopping: `OWN_RULE` or `TIME_LIMIT`.
        error: What the method raised, if it did.
        needs_new_worker: Whether the method has left threads or processes behind.
    """

    seconds: float
    paused: float = 0
    stopping: str = TIME_LIMIT
    error: str = ""
    needs_new_worker: bool = False


def grace_for(time_limit: float) -> float:
    return GRACE_SECONDS + GRACE_SHARE * time_limit


class _OutOfTime(BaseException):
    """Interrupts a method. It is no `Exception`, so that `except Exception` lets it pass."""


class _RunBudget(Budget):
    """A budget whose pauses stop the clock, so that the parent hears of them."""

    @contextmanager
    def paused(self) -> Iterator[None]:
        CLOCK.stop()
        try:
            yield
        finally:
            CLOCK.start()


class _StopClockToCompile(event.Listener):
    """Keeps numba's work off the clock, whoever's code it compiles."""

    def on_start(self, _: object) -> None:
        CLOCK.stop()

    def on_end(self, _: object) -> None:
        CLOCK.start()


def timed_run(method: Method, problem: Any, seed: int, time_limit: float, cores: int) -> Ending:
    """Call a method, and send the parent each solution that it hands in."""
    workers.send(workers.DEADLINE, LONGEST_PAUSE)
    from layoutlab.planner.api import evaluation  # most functions will ask for it

    try:
        function = pickle.loads(method.pickled)
        if method.is_ours:
            function.load(problem)
    except Exception as error:
        return Ending(0, stopping="", error=f"the worker cannot load it: {_in_words(error)}")
    # A method that forgets its seed, and draws from these, can still be repeated.
    random.seed(seed)
    np.random.seed(seed % 2**32)  # noqa: NPY002
    evaluation.kernels.seed_numba(seed % 2**32)

    threads = threading.enumerate()
    with (
        isolation.on_own_cores(cores),
        isolation.settings_restored(),
        event.install_listener(COMPILER, _StopClockToCompile()),
        warnings.catch_warnings(action="ignore", category=InputWarning),
    ):
        ending = _TimedRun(time_limit, method.is_ours).make(function, problem, seed)
    return ending._replace(needs_new_worker=isolation.has_left_work_behind(threads))


class _TimedRun:
    """A run that is under way. A second thread watches the clock, and interrupts the first."""

    def __init__(self, time_limit: float, is_ours: bool) -> None:
        self._wall_start = time.monotonic()
        self._budget = _RunBudget(time_limit)
        self._budget.listener = self._hand_in
        self._latest = time_limit + grace_for(time_limit)
        self._is_ours = is_ours
        self._first_late_solution = math.inf  # the time of the first that came after the limit
        self._last_solution = b""
        self._is_interruptible = False
        self._has_ended = threading.Event()

    def make(self, function: Any, problem: Any, seed: int) -> Ending:
        signal.signal(signal.SIGINT, self._interrupt)
        CLOCK.on_change = self._send_deadline
        self._send_deadline()
        watcher = threading.Thread(target=self._watch, daemon=True)
        watcher.start()
        error = ""
        try:
            try:
                self._is_interruptible = True
                self._take(function(problem, seed, self._budget))
            finally:
                self._is_interruptible = False
        except _OutOfTime:
            pass
        except BaseException as raised:  # `sys.exit` too
            error = _in_words(raised, with_place=not self._is_ours)
        seconds = self._budget.elapsed
        paused = time.monotonic() - self._wall_start - seconds
        self._has_ended.set()
        watcher.join()
        CLOCK.on_change = lambda: None
        was_stopped = self._budget.ran_out or seconds >= self._budget.seconds
        return Ending(seconds, max(paused, 0), TIME_LIMIT if was_stopped else OWN_RULE, error)

    def _take(self, answer: Any) -> None:
        """Hand in what the method has returned, or each solution that it yields."""
        if not isinstance(answer, Iterator):
            self._hand_in(answer)
            return
        while True:
            try:
                solution = next(answer)
            except StopIteration as end:
                self._hand_in(end.value)
                return
            if self._is_overdue:
                return
            self._hand_in(solution)

    def _hand_in(self, solution: Any) -> None:
        if solution is None:
            return
        seconds = self._budget.elapsed
        if seconds > self._budget.seconds and not self._is_ours:
            self._first_late_solution = min(self._first_late_solution, seconds)
        try:
            pickled = pickle.dumps(solution)
        except Exception:  # such as an object of a class that was defined in a notebook
            pickled = cloudpickle.dumps(solution)
        if pickled != self._last_solution and seconds <= self._latest:
            self._last_solution = pickled
            self._send(workers.NOTE, HandedIn(seconds, pickled))

    def _send_deadline(self) -> None:
        seconds = self._latest - self._budget.elapsed + SECONDS_TO_KILL
        self._send(workers.DEADLINE, LONGEST_PAUSE if CLOCK.is_stopped else seconds)

    def _send(self, sort: str, value: Any) -> None:
        """An interrupt in the middle of a message would garble all later ones."""
        if threading.current_thread() is not threading.main_thread():
            workers.send(sort, value)
            return
        was_interruptible = self._is_interruptible
        self._is_interruptible = False
        workers.send(sort, value)
        self._is_interruptible = was_interruptible

    @property
    def _is_overdue(self) -> bool:
        """Whether the method must be interrupted.

        The grace after the time limit is for handing in a last answer. A method that has not seen
        its budget run out would search on in it. So its grace ends with its first late solution.
        """
        latest = self._latest
        if not self._budget.ran_out:
            latest = min(latest, self._first_late_solution + WATCH_SECONDS)
        return self._budget.elapsed > latest

    def _watch(self) -> None:
        while not self._has_ended.wait(max(self._budget.left, WATCH_SECONDS)):
            if self._is_overdue:
                _interrupt_main_thread()

    def _interrupt(self, *_: object) -> None:
        if self._is_interruptible and self._is_overdue and not CLOCK.is_stopped:
            raise _OutOfTime


def _interrupt_main_thread() -> None:
    if sys.platform == "win32":
        signal.raise_signal(signal.SIGINT)
    else:  # this also wakes a thread that sleeps
        signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGINT)


def _in_words(error: BaseException, with_place: bool = False) -> str:
    """An error's message, and the last line of the user's own code that led to it."""
    if isinstance(error, InputError):
        text = str(error)
    else:
        text = textwrap.shorten(f"{type(error).__name__}: {error}", LONGEST_ERROR, placeholder=" …")
    frames = traceback.extract_tb(error.__traceback__)
    own = [frame for frame in frames if not _is_installed(frame.filename)]
    if with_place and own:
        text += f" (in {own[-1].name}, line {own[-1].lineno})"
    return text


def _is_installed(file: str) -> bool:
    is_ours = Path(file).is_relative_to(Path(__file__).parents[3])
    is_pythons = file.startswith((sys.base_prefix + "/lib", "<frozen"))
    return is_ours or is_pythons or "site-packages" in file or file.endswith(".pyx")
