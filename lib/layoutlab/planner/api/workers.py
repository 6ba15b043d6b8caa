"""Worker processes, each of which can hang or die without harm to the others.

A **worker** is a Python process that calls one function at a time for its parent. It lives on from
call to call, so that imports and compiled code are paid for once. A pool such as joblib's will not
do, because it breaks as a whole when one of its processes dies.
"""

import math
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import IO, Any

import cloudpickle

POLL_SECONDS = 0.2
START = "import sys; sys.path[:] = sys.argv[1:]; from {module} import serve; serve()"

# What a message from a worker is. Each comes with one value.
NOTE = "note"  # anything that the call wants to get out while it still can
DEADLINE = "deadline"  # the seconds from now after which the parent shall kill the worker
RETURNED = "returned"
RAISED = "raised"


class WorkerLost(Exception):
    """A worker died during a call. The message says how."""


class Overdue(WorkerLost):
    """A worker was killed, because its call had passed its own deadline."""


class Worker:
    """The parent's handle on one process. A lost process is replaced at the next call.

    Args:
        environment: Further environment variables for the process.
    """

    def __init__(self, environment: Mapping[str, str]) -> None:
        self._environment = environment
        self._process: subprocess.Popen | None = None
        self._inbox: queue.SimpleQueue = queue.SimpleQueue()
        self._is_closed = False

    def call(
        self, function: Callable, *arguments: Any, on_note: Callable[[Any], object] = print
    ) -> Any:
        """Call a function in the process, and return its value.

        Raises:
            WorkerLost: The process died, or was killed at its deadline.
            RuntimeError: The function raised an error.
        """
        process = self._running_process()
        assert process.stdin is not None
        with suppress(OSError):  # if it has died, the loop below says how
            _write(process.stdin, cloudpickle.dumps((function, arguments)))
        deadline = math.inf
        while time.monotonic() < deadline:
            try:
                message = self._inbox.get(timeout=POLL_SECONDS)
            except queue.Empty:
                if process.poll() is None:
                    continue
                message = None  # a process of its own making may hold the pipe open
            if message is None:
                raise WorkerLost(self._how_it_ended(process))
            sort, value = pickle.loads(message)
            if sort == RETURNED:
                return value
            if sort == RAISED:
                raise RuntimeError(value)
            if sort == DEADLINE:
                deadline = time.monotonic() + value
            else:
                on_note(value)
        self.kill()
        raise Overdue

    def _running_process(self) -> subprocess.Popen:
        if self._is_closed:
            raise WorkerLost("the runs were called off")
        if self._process is None or self._process.poll() is not None:
            self.kill()
            command = [sys.executable, "-c", START.format(module=__name__), *sys.path]
            # In a session of its own, it does not get the user's Ctrl-C, and can be killed whole.
            self._process = subprocess.Popen(
                command,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=os.environ | self._environment,
                start_new_session=True,
            )
            self._inbox = queue.SimpleQueue()
            _start_reading(self._process.stdout, self._inbox.put)
        return self._process

    def _how_it_ended(self, process: subprocess.Popen) -> str:
        with suppress(subprocess.TimeoutExpired):
            process.wait(1)
        self.kill()
        if process.returncode < 0:
            return f"its process was killed by signal {-process.returncode}"
        return f"its process ended with the exit code {process.returncode}"

    def kill(self) -> None:
        """End the process, and any that it has started."""
        process, self._process = self._process, None
        if process is None:
            return
        _kill_group(process.pid)
        process.kill()
        process.wait()
        with suppress(OSError):
            assert process.stdin is not None
            process.stdin.close()

    def close(self) -> None:
        """Kill the process, and start no other. It may be called from another thread."""
        self._is_closed = True
        self.kill()


def _kill_group(leader: int) -> None:
    if sys.platform != "win32":
        with suppress(OSError):
            os.killpg(leader, signal.SIGKILL)


def _write(pipe: IO[bytes], message: bytes) -> None:
    pipe.write(len(message).to_bytes(8, "big") + message)
    pipe.flush()


def _start_reading(pipe: Any, deliver: Callable[[bytes | None], object]) -> None:
    """Deliver each message from a pipe, and then None when the other side is gone."""

    def read_all() -> None:
        with pipe:
            while len(header := pipe.read(8)) == 8:
                size = int.from_bytes(header, "big")
                message = pipe.read(size)
                if len(message) < size:
                    break
                deliver(message)
        deliver(None)

    threading.Thread(target=read_all, daemon=True).start()


# The worker's own side

_to_parent: list[IO[bytes]] = []  # the pipe, once this process serves
_sending = threading.Lock()


def send(sort: str, value: Any) -> None:
    """Send the parent a `NOTE` or a `DEADLINE`, from within a call."""
    message = pickle.dumps((sort, value))
    with _sending:
        _write(_to_parent[0], message)


def serve() -> None:
    """The main program of a worker."""
    # The two pipes move aside, so that a call's own printing and reading cannot disturb them.
    from_parent = os.fdopen(os.dup(0), "rb")
    _to_parent.append(os.fdopen(os.dup(1), "wb"))
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    del sys.argv[1:]

    requests: queue.SimpleQueue = queue.SimpleQueue()

    def deliver(request: bytes | None) -> None:
        if request is None:  # the parent is gone, so nobody else would end a call that hangs
            _kill_group(os.getpid())
            os._exit(0)
        requests.put(request)

    _start_reading(from_parent, deliver)
    while True:
        request = requests.get()
        try:
            function, arguments = pickle.loads(request)
            outcome = (RETURNED, function(*arguments))
        except Exception as error:
            outcome = (RAISED, f"{type(error).__name__}: {error}")
        sys.stdout.flush()
        send(*outcome)
