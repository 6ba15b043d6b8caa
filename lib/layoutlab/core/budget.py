"""One clock for every long solve: time limit, Ctrl-C and the progress line."""

import math
import signal
import threading
from collections.abc import Callable, Collection, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import Any

from tqdm import tqdm

from layoutlab.core.clock import CLOCK

QUIET_SECONDS = 2  # shorter solves show no progress line
POLL_SECONDS = 0.01
COMPILING = "compiling the solver, which happens once and takes up to half a minute"


class Budget:
    """A time limit, which tells a solver when to stop and hand over the best that it has.

    The clock starts when the budget is made.

    Args:
        seconds: The time limit, or None for no limit.
        progress: Whether to show a progress line inside `running`, after the first two seconds.

    Attributes:
        seconds: The time limit. It is infinite if there is none.
        interrupted: Whether the user has pressed Ctrl-C inside `running`.
        ran_out: Whether a solver has been told that the time of this budget, or of a part of it,
            is up. Its result then depends on the speed of the machine.
        listener: Is called with each solution that is passed to `found`. A part has none.
    """

    def __init__(self, seconds: float | None = None, progress: bool = False) -> None:
        self.seconds = math.inf if seconds is None else seconds
        self.interrupted = False
        self.ran_out = False
        self.listener: Callable[[Any], object] | None = None
        self._shows_progress = progress
        self._started = CLOCK.now()
        self._progress_line: tqdm | None = None
        self._parent: Budget | None = None  # the budget that this one is a part of

    def part(self, share: float, most: float = math.inf) -> "Budget":
        """Make a budget for one phase of a solve. It ends at the latest when this one does.

        Args:
            share: The phase's share of the time that is left, from 0 to 1.
            most: The most seconds that the phase may take.

        Returns:
            A budget whose clock starts now. It shares this one's progress line.
        """
        part = Budget(min(share * self.left, most))
        part._parent = self
        part._progress_line = self._progress_line
        return part

    def silent(self) -> "Budget":
        """Make a budget for an inner solver whose own reports would mean nothing to the user.

        Returns:
            A budget that ends when this one does, and shows no progress.
        """
        part = self.part(1)
        part._progress_line = None
        return part

    @property
    def elapsed(self) -> float:
        """The seconds since the budget was made, without those spent inside `paused`."""
        return CLOCK.now() - self._started

    @property
    def left(self) -> float:
        """The seconds that are left. They are infinite without a limit, and 0 after Ctrl-C."""
        if self.interrupted:
            return 0.0
        own = max(0.0, self.seconds - self.elapsed)
        return min(own, self._parent.left) if self._parent else own

    @property
    def spent(self) -> bool:
        """Whether no time is left, so that the solver should stop."""
        is_spent = self.left == 0
        if is_spent:
            self._note_running_out()
        return is_spent

    def _note_running_out(self) -> None:
        self.ran_out = True
        if self._parent:
            self._parent._note_running_out()

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Leave the time of a `with` block uncounted. It is for compiling, which happens once.

        Returns:
            A context manager. If its block takes long, the progress line speaks of compiling.
        """
        pause_started = CLOCK.now()
        with self._parent.paused() if self._parent else self._status_if_slow(COMPILING):
            yield
        self._started += CLOCK.now() - pause_started

    @contextmanager
    def _status_if_slow(self, status: str) -> Iterator[None]:
        """Show a status for work that cannot report by itself, if the work takes long."""
        timer = threading.Timer(QUIET_SECONDS, self.report, [status])
        timer.start()
        try:
            yield
        finally:
            timer.cancel()

    def report(self, status: str | None = None) -> None:
        """Refresh the progress line, if there is one.

        Args:
            status: What the solver is doing, or None to keep the last status.
        """
        if self._progress_line is None:
            return
        if status is not None:
            self._progress_line.set_description_str(status, refresh=False)
        self._progress_line.update(0)

    def found(self, solution: Any) -> None:
        """Hand in a better solution while the search goes on. Outside `compare`, it does nothing.

        Args:
            solution: The solution, in any form that `check` takes.
        """
        if self.listener is not None:
            self.listener(solution)

    def supervise(self, jobs: Collection[Future], cancel: Callable[[], object]) -> None:
        """Wait for compiled code on other threads, which cannot notice the time or Ctrl-C itself.

        Args:
            jobs: The futures of the running jobs.
            cancel: Asks the jobs to stop. It is called again and again once the budget is spent,
                and once if the wait ends in an exception.
        """
        try:
            while wait(jobs, timeout=POLL_SECONDS).not_done:
                self.report()
                if self.spent:
                    cancel()
        except BaseException:
            cancel()
            raise

    def watch(self, job: Callable[[], Any], cancel: Callable[[], object]) -> Any:
        """Run one job on another thread, and `supervise` it.

        Args:
            job: The function to run. It takes no arguments.
            cancel: Asks the job to stop.

        Returns:
            What the job returns.
        """
        with ThreadPoolExecutor(1) as thread:
            future = thread.submit(job)
            self.supervise([future], cancel)
        if self.left == 0:  # a job with a clock of its own may have stopped between two polls
            self._note_running_out()
        return future.result()

    @contextmanager
    def running(self) -> Iterator["Budget"]:
        """Show the progress line and catch Ctrl-C during a `with` block.

        A first Ctrl-C spends the budget, and a second one raises `KeyboardInterrupt` as usual.

        Returns:
            A context manager that gives this budget.
        """

        def interrupt(*_: object) -> None:
            if self.interrupted:
                raise KeyboardInterrupt
            self.interrupted = True

        previous_handler = None
        if threading.current_thread() is threading.main_thread():  # no other may set a handler
            previous_handler = signal.signal(signal.SIGINT, interrupt)
        if self._shows_progress:
            self._progress_line = tqdm(
                bar_format="{elapsed}  {desc}", delay=QUIET_SECONDS, mininterval=1, miniters=0
            )
        try:
            yield self
        finally:
            if self._progress_line is not None:
                self._progress_line.close()
            if previous_handler is not None:
                signal.signal(signal.SIGINT, previous_handler)
