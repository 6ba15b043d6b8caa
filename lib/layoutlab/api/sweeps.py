"""Studies of instances × seeds × settings, on local cores or a Dask cluster."""

import os
import time
import warnings
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import fields, replace
from itertools import product
from pathlib import Path
from typing import Any

import joblib
import pandas as pd
from tqdm import tqdm

from layoutlab.api.kinds import KINDS, kind_named
from layoutlab.api.problems import prepare
from layoutlab.api.solve import solve_and_check
from layoutlab.core.budget import QUIET_SECONDS, Budget
from layoutlab.core.errors import InputError, InputWarning, UnusableProblem
from layoutlab.core.files import Record, read_json, write_json
from layoutlab.core.problems import ADDED

Job = tuple[str, str, Any, Record, Record]  # key, kind, problem, options, notes on the input
STORE_VERSION = "0.1.0"  # part of every key, so it stays when the package's version moves


def _failure(error: Exception) -> Record:
    text = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
    return {"measures": {"error": text}}


def _run(job: Job) -> tuple[str, Record]:
    key, name, problem, options, notes = job
    kind, options, started = KINDS[name], dict(options), time.monotonic()
    if "workers" in kind.solver_options:
        options.setdefault("workers", 1)  # the runs share the cores already
    try:
        with warnings.catch_warnings(action="ignore", category=InputWarning):  # the result has them
            answer = solve_and_check(
                kind, problem, Budget(options.pop("time_limit", kind.time_limit)), options
            )
    except Exception as error:  # a floor that proves too small, or a fault of ours
        return key, _failure(error)
    measures = kind.solver_for(problem).to_measures(answer.json)
    measures["seconds"] = time.monotonic() - started
    notes = notes | {
        "warnings": [*dict.fromkeys(notes["warnings"] + answer.json["input"]["warnings"])]
    }
    return key, {"measures": measures, "result": answer.json | {"input": notes}}


def _content(kind: str, problem: Any) -> list:
    """What a run's key is made from, in the form in which release 0.1.0 hashed it."""
    if kind == "fuzzy":
        from layoutlab.api.sweep_keys import as_first_released

        problem = replace(problem, rules=as_first_released(problem.rules, problem.factors))
    values = ((getattr(problem, field.name), field.metadata) for field in fields(problem))
    return [value for value, marks in values if marks != ADDED or value]


def _on_cluster(jobs: list[Job], address: str) -> Iterator[tuple[str, Record]]:
    try:
        from distributed import Client, as_completed
    except ImportError:
        raise InputError("a cluster needs the 'dask' extra: pip install '.[dask]'") from None
    with Client(address, set_as_default=False) as client:  # it reruns what a lost worker held
        futures = as_completed(
            (client.submit(_run, job, pure=False) for job in jobs), loop=client.loop
        )
        yield from (future.result() for future in futures)


def sweep(
    kind: str,
    instances: Mapping[str, Any],
    seeds: Iterable[int] = (0,),
    settings: Mapping[str, Iterable[Any]] | None = None,
    *,
    store: str | os.PathLike | None = None,
    address: str | None = None,
    workers: int | None = None,
    progress: bool = True,
) -> pd.DataFrame:
    """Solve every instance with every seed and every combination of settings: one row a run.

    Each finished run is kept in the folder `store` under a hash of its data and options, so a
    second call does only what is missing. `address` is that of a Dask scheduler.
    """
    entry, seeds = kind_named(kind), list(seeds)
    if not isinstance(instances, Mapping):
        raise InputError("instances: expected a dict from names to paths, tables or problems")
    grid = {
        name: list(v) if pd.api.types.is_list_like(v) else [v]
        for name, v in (settings or {}).items()
    }
    if "seed" in grid:
        raise InputError("settings: give the seeds as `seeds`")
    rows, jobs, refusals, last_read = [], {}, [], None
    for (name, source), values in product(instances.items(), product(*grid.values())):
        setting = dict(zip(grid, values))
        reading = {
            k: v for k, v in setting.items() if k in (*entry.settings, "encoding", "decimal")
        }
        try:
            if (name, reading) != last_read:
                problem, last_read = prepare(entry, source, reading)[0], (name, reading)
            options = prepare(entry, problem, {k: setting[k] for k in setting if k not in reading})[
                1
            ]
        except UnusableProblem as refusal:  # such as a floor too small for this instance
            failed = {"run": None, "error": str(refusal)}
            refusals.append(refusal)
            rows += [{"instance": name, "seed": seed, **setting, **failed} for seed in seeds]
            continue
        data = joblib.hash(_content(kind, problem), "sha1")
        for seed in seeds:
            chosen = options | prepare(entry, problem, {"seed": seed})[1]
            key = joblib.hash([STORE_VERSION, kind, data, repr(sorted(chosen.items()))], "sha1")
            rows.append({"instance": name, "seed": seed, **setting, "run": key})
            jobs[key] = key, kind, problem, chosen, problem.input_notes()
    if refusals and not jobs:
        raise refusals[0]
    for error in refusals:
        warnings.warn(f"left out of the sweep: {error}", InputWarning, stacklevel=2)

    files = {key: Path(store, f"{key}.json") for key in jobs} if store is not None else {}
    done = {key: read_json(file)["measures"] for key, file in files.items() if file.exists()}
    todo = [job for key, job in jobs.items() if key not in done]
    if todo:
        local = joblib.Parallel(workers or -1, return_as="generator_unordered", batch_size=1)
        outcomes = _on_cluster(todo, address) if address else local(map(joblib.delayed(_run), todo))
        for key, outcome in tqdm(
            outcomes, total=len(todo), unit="run", delay=QUIET_SECONDS, disable=not progress
        ):
            done[key] = outcome["measures"]
            if files and "result" in outcome:
                write_json(files[key], outcome)
    table = pd.DataFrame([row | done.get(row["run"], {}) for row in rows])
    return table[[*table.columns.drop("run"), "run"]] if rows else table
