"""One clock for every long solve: time limit, Ctrl-C and the progress line."""

import math
import signal
import threading
import time
from collections.abc import Callable, Collection, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager

from tqdm import tqdm

QUIET_SECONDS = 2  # shorter solves show no progress line
POLL_SECONDS = 0.01


class Budget:
    """Tells a solver when to stop and hand over the best that it has."""

    def __init__(self, seconds: float | None = None, progress: bool = False) -> None:
        self.seconds = math.inf if seconds is None else seconds
        self.interrupted = False
        self._progress = progress
        self._started = time.monotonic()
        self._line: tqdm | None = None

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._started

    @property
    def left(self) -> float:
        return 0.0 if self.interrupted else max(0.0, self.seconds - self.elapsed)

    @property
    def spent(self) -> bool:
        return self.left == 0

    def restart(self) -> None:
        """Give back the time used so far, as after a first compilation."""
        self._started = time.monotonic()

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
