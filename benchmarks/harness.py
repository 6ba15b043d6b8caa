"""Timing, and the register of studies."""

import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import pandas as pd

from layoutlab import Comparison
from layoutlab.planner.api.catalogue import all_instances

ROOT = Path(__file__).resolve().parents[1]
STUDIES: dict[str, Callable[[], pd.DataFrame]] = {}
PAGES: dict[str, Path] = {}  # where each study's table stands


def study(function: Any = None, *, page: str = "benchmarks.md") -> Any:
    """Register a study, as `@study` or as `@study(page=...)` with another page of the manual."""
    if function is None:
        return partial(study, page=page)
    STUDIES[function.__name__] = function
    PAGES[function.__name__] = ROOT / "docs" / page
    return function


def best_known(kind: str, collection: str = "") -> dict[str, float]:
    """The catalogue's best known values by name, for one kind and perhaps one folder of files."""
    values = {}
    for instance in all_instances(kind):
        if instance.best_known is not None and instance.files[0].startswith(collection):
            values[instance.name] = instance.best_known
    return values


def means_of(runs: Comparison, column: str) -> pd.DataFrame:
    """[instance, method]. A mean is NaN if one of its runs has failed."""
    by_cell = runs.table.groupby(["instance", "method"], sort=False)[column]
    return by_cell.agg(lambda values: values.mean(skipna=False)).unstack(sort=False)


def signed(per_cent: float) -> str:
    return "failed" if pd.isna(per_cent) else f"{round(per_cent, 2) + 0:+.2f}"


def timed(function: Callable, *args: Any, **options: Any) -> tuple[Any, float]:
    started = time.perf_counter()
    return function(*args, **options), time.perf_counter() - started


def quickest(function: Callable, *args: Any, repeats: int = 3) -> float:
    return min(timed(function, *args)[1] for _ in range(repeats))


def _with_peak(function: Callable, *args: Any) -> tuple[Any, float]:
    result, status = function(*args), Path("/proc/self/status")
    if status.exists():  # on Linux, getrusage would report the parent's peak
        return result, int(status.read_text("ascii").split("VmHWM:")[1].split()[0]) / 1e3
    if sys.platform == "win32":
        import psutil

        return result, psutil.Process().memory_info().peak_wset / 1e6
    import resource

    return result, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        1e6 if sys.platform == "darwin" else 1e3
    )


def in_own_process(function: Callable, *args: Any) -> tuple[Any, float]:
    """The result, and the peak memory in MB of a new process that does nothing else."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(_with_peak, function, *args).result()
