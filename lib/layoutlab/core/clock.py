"""The clock that budgets read. A comparison stops it while an algorithm's code is compiled."""

import threading
import time
from collections.abc import Callable


class Clock:
    """Seconds that never run backwards. Stops may be nested, and may come from any thread.

    Attributes:
        on_change: Is called after the clock has stopped, and after it has started again.
    """

    def __init__(self) -> None:
        self.on_change: Callable[[], object] = lambda: None
        self._lock = threading.Lock()
        self._stops = 0
        # The seconds left out so far, and the reading at which it stands if it is stopped. They
        # are one value, so that a reader needs no lock.
        self._state: tuple[float, float | None] = (0.0, None)

    def now(self) -> float:
        left_out, stands_at = self._state
        return time.monotonic() - left_out if stands_at is None else stands_at

    @property
    def is_stopped(self) -> bool:
        return self._stops > 0

    def stop(self) -> None:
        with self._lock:
            self._stops += 1
            if self._stops == 1:
                self._state = (self._state[0], self.now())
                self.on_change()

    def start(self) -> None:
        with self._lock:
            if self._stops == 1:  # this comes first, as a running clock may be interrupted
                self._state = (time.monotonic() - self.now(), None)
            self._stops -= 1
            if self._stops == 0:
                self.on_change()


CLOCK = Clock()
