"""One clock for every long solve: time limit, Ctrl-C and the progress line."""

import math
import signal
import threading
import time
from collections.abc import Callable, Collection, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import Any

from tqdm import tqdm

QUIET_SECONDS = 2  # shorter solves show no progress line
POLL_SECONDS = 0.01
COMPILING = "compiling the solver, which happens once and takes up to half a minute"


class Budget:
    """Tells a solver when to stop and hand over the best that it has."""

    def __init__(self, seconds: float | None = None, progress: bool = False) -> None:
        self.seconds = math.inf if seconds is None else seconds
        self.interrupted = False
        self._progress = progress
        self._started = time.monotonic()
        self._line: tqdm | None = None
        self._whole: Budget | None = None

    def part(self, share: float, most: float = math.inf) -> "Budget":
        """A budget for one phase: a share of what is left, which ends when this one does."""
        part = Budget(min(share * self.left, most))
        part._whole, part._line = self, self._line
        return part

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._started

    @property
    def left(self) -> float:
        own = 0.0 if self.interrupted else max(0.0, self.seconds - self.elapsed)
        return min(own, self._whole.left) if self._whole else own

    @property
    def spent(self) -> bool:
        return self.left == 0

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Time spent inside is given back. It is for compiling, which happens once."""
        before = time.monotonic()
        with self._whole.paused() if self._whole else self._saying(COMPILING):
            yield
        self._started += time.monotonic() - before

    @contextmanager
    def _saying(self, status: str) -> Iterator[None]:
        """A status for work that cannot report by itself, if it lasts."""
        timer = threading.Timer(QUIET_SECONDS, self.report, [status])
        timer.start()
        try:
            yield
        finally:
            timer.cancel()

    def report(self, status: str | None = None) -> None:
        if self._line is not None:
            if status is not None:
                self._line.set_description_str(status, refresh=False)
            self._line.update(0)

    def supervise(self, jobs: Collection[Future], cancel: Callable[[], object]) -> None:
        """Wait for compiled code on other threads, since it cannot notice Ctrl-C by itself."""
        try:
            while wait(jobs, timeout=POLL_SECONDS).not_done:
                self.report()
                if self.spent:
                    cancel()
        except BaseException:
            cancel()
            raise

    def watch(self, job: Callable[[], Any], cancel: Callable[[], object]) -> Any:
        """Run one such job, and return its result."""
        with ThreadPoolExecutor(1) as thread:
            future = thread.submit(job)
            self.supervise([future], cancel)
        return future.result()

    @contextmanager
    def running(self) -> Iterator["Budget"]:
        """Inside, a first Ctrl-C spends the budget and a second one raises as usual."""

        def interrupt(*_: object) -> None:
            if self.interrupted:
                raise KeyboardInterrupt
            self.interrupted = True

        on_main_thread = threading.current_thread() is threading.main_thread()
        previous = signal.signal(signal.SIGINT, interrupt) if on_main_thread else None
        if self._progress:
            self._line = tqdm(
                bar_format="{elapsed}  {desc}", delay=QUIET_SECONDS, mininterval=1, miniters=0
            )
        try:
            yield self
        finally:
            if self._line is not None:
                self._line.close()
            if previous is not None:
                signal.signal(signal.SIGINT, previous)
