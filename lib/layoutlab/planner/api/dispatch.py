"""Spreads the runs of a sweep or a comparison over this machine's cores, or over a Dask cluster."""

import sys
import threading
import time
import uuid
import warnings
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent import futures
from functools import partial
from typing import Any, NamedTuple

from layoutlab.core.errors import InputError, InputWarning
from layoutlab.planner.api.workers import Worker

CONNECT_SECONDS = 5
QUIET_SECONDS = 2  # without a worker, before we say so
SECONDS_BETWEEN_REMINDERS = 30
POLL_SECONDS = 0.02
# Libraries read these when they are imported, and then start no more threads than that.
THREAD_VARIABLES = (
    *("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"),
    *("VECLIB_MAXIMUM_THREADS", "NUMBA_NUM_THREADS", "POLARS_MAX_THREADS"),
)


class Crew(NamedTuple):
    """The workers of one call of `sweep` or `compare`. Each thread that does runs has one.

    It holds no process itself, so that it can be sent to the machines of a cluster.
    """

    name: str
    cores: int  # of each worker

    @classmethod
    def new(cls, cores: int = 1) -> "Crew":
        return cls(uuid.uuid4().hex, cores)

    def worker(self) -> Worker:
        """The worker of this thread."""
        key = (self.name, threading.get_ident())
        if key not in _workers:
            _workers[key] = Worker(dict.fromkeys(THREAD_VARIABLES, str(self.cores)))
        return _workers[key]

    def dismiss(self) -> None:
        """Kill this crew's workers in this process."""
        for key in [key for key in list(_workers) if key[0] == self.name]:
            _workers.pop(key).close()


_workers: dict[tuple[str, int], Worker] = {}


class Lost(NamedTuple):
    """What stands for the outcome of a job that the cluster has given up."""

    job: Any
    reason: str


def on_this_machine(
    perform: Callable[[Any], Any], jobs: Sequence[Any], threads: int, crew: Crew
) -> Generator[Any, None, None]:
    """Yield the outcome of each job as it ends. `perform` leaves the work to the crew."""
    if threads == 1:  # on this thread, a Ctrl-C also reaches a job that needs no worker
        try:
            yield from map(perform, jobs)
        finally:
            crew.dismiss()
        return
    pool = futures.ThreadPoolExecutor(threads)
    try:
        for future in futures.as_completed([pool.submit(perform, job) for job in jobs]):
            yield future.result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        crew.dismiss()  # after a Ctrl-C, this ends the runs that are under way
        pool.shutdown()
        crew.dismiss()  # one may have been started in the meantime


def on_cluster(
    perform: Callable[[Any], Any], jobs: Sequence[Any], address: str, crew: Crew
) -> Generator[Any, None, None]:
    """Yield the outcome of each job as it ends, or a `Lost`. Dask reruns a lost worker's jobs."""
    with _connect(address) as client:
        job_of = {client.submit(perform, job, pure=False): job for job in jobs}
        try:
            for future in _as_completed(client, list(job_of), address):
                yield _outcome(future, job_of[future], address)
        finally:
            if client.status == "running":
                client.cancel(list(job_of))
                client.run(Crew.dismiss, crew, on_error="ignore")


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("a cluster needs the 'dask' extra: pip install '.[dask]'") from None
    try:
        return Client(address, set_as_default=False, timeout=CONNECT_SECONDS)
    except (OSError, ValueError, TypeError):
        raise InputError(
            f"address: no Dask scheduler answers at {address}; start one with `dask scheduler`, or "
            "leave the address out to use this machine"
        ) from None


def _as_completed(client: Any, pending: list[Any], address: str) -> Iterator[Any]:
    """Like Dask's own, but it speaks up while no worker is there. One may yet be on its way."""
    from distributed import as_completed

    completed = as_completed(pending, loop=client.loop)
    next_look = time.monotonic() + QUIET_SECONDS
    say: Callable[[str], object] = partial(warnings.warn, category=InputWarning, stacklevel=2)
    while not completed.is_empty():
        if completed.has_ready():
            yield next(completed)
            continue
        time.sleep(POLL_SECONDS)
        if client.status != "running":
            raise InputError(_scheduler_is_gone(address))
        if time.monotonic() < next_look:
            continue
        next_look = time.monotonic() + QUIET_SECONDS
        if not _has_workers(client, address):
            say(
                f"the Dask scheduler at {address} has no workers, so the runs wait; start one "
                f"with `dask worker {address}`, or press Ctrl-C"
            )
            say = partial(print, file=sys.stderr, flush=True)  # a warning shows only once
            next_look += SECONDS_BETWEEN_REMINDERS


def _has_workers(client: Any, address: str) -> bool:
    try:
        return bool(client.nthreads())
    except OSError:
        raise InputError(_scheduler_is_gone(address)) from None


def _scheduler_is_gone(address: str) -> str:
    return (
        f"address: the Dask scheduler at {address} is gone; if you gave a store, call again to do "
        "the missing runs"
    )


def _outcome(future: Any, job: Any, address: str) -> Any:
    from distributed import KilledWorker

    try:
        return future.result()
    except KilledWorker:
        return Lost(job, "each Dask worker that took this run has died")
    except futures.CancelledError:
        raise InputError(_scheduler_is_gone(address)) from None
    except ImportError as error:
        raise InputError(f"address: a Dask worker lacks a package ({error})") from None
