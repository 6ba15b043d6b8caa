"""Keeps a run from disturbing others: those beside it, and those that its worker makes later."""

import os
import random
import socket
import sys
import threading
from collections.abc import Collection, Iterator
from contextlib import ExitStack, chdir, contextmanager, suppress
from pathlib import Path

import numpy as np
from tqdm import TMonitor


@contextmanager
def settings_restored() -> Iterator[None]:
    """Undo changes to the working folder, the environment and NumPy's handling of errors."""
    environment = dict(os.environ)
    try:
        with chdir(Path.cwd()), np.errstate(**np.geterr()):
            yield
    finally:
        if os.environ != environment:
            os.environ.clear()
            os.environ.update(environment)


def has_left_work_behind(earlier_threads: Collection[threading.Thread]) -> bool:
    """Whether a new thread or a child process is there, which could slow down the next run."""
    for thread in threading.enumerate():
        if thread not in earlier_threads and not isinstance(thread, TMonitor):  # that one sleeps
            return True
    if sys.platform == "win32":
        return False
    try:
        os.waitpid(-1, os.WNOHANG)
    except ChildProcessError:
        return False
    return True


@contextmanager
def on_own_cores(count: int) -> Iterator[None]:
    """Hold this process to so many cores, however many threads it starts. Only Linux can."""
    if sys.platform != "linux":
        yield
        return
    allowed = sorted(os.sched_getaffinity(0))
    with ExitStack() as claims:
        # Other workers on this machine, of any comparison, are told apart by these claims.
        cores: list[int] = []
        for core in allowed:
            if len(cores) < count and _claim(core, claims):
                cores.append(core)
        taken = [core for core in allowed if core not in cores]
        cores += random.SystemRandom().sample(taken, min(count - len(cores), len(taken)))
        _set_cores(cores)
        try:
            yield
        finally:
            _set_cores(allowed)


def _claim(core: int, claims: ExitStack) -> bool:
    """Take a name that only one process can hold, and that is free again if the process dies."""
    claim = claims.enter_context(socket.socket(socket.AF_UNIX))
    try:
        claim.bind(f"\0layoutlab-core-{core}")
    except OSError:
        return False
    return True


def _set_cores(cores: list[int]) -> None:
    if sys.platform == "linux":
        for thread in Path("/proc/self/task").glob("*"):
            with suppress(OSError):  # it has just ended
                os.sched_setaffinity(int(thread.name), cores)
