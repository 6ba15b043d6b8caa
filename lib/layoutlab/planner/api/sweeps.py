"""Solving many instances with many seeds and settings, on local cores or on a Dask cluster."""

import os
import time
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple, NotRequired, TypedDict

import joblib
import pandas as pd
from tqdm import tqdm

from layoutlab.compat.sweep_keys import ReleasedRuns
from layoutlab.core.budget import QUIET_SECONDS, Budget
from layoutlab.core.errors import InputError, InputWarning, UnusableProblem
from layoutlab.core.files import read_json, write_json
from layoutlab.core.problems import InputNotes
from layoutlab.planner.api.dispatch import Crew, Lost, on_cluster, on_this_machine
from layoutlab.planner.api.kinds import KINDS, Kind, kind_named
from layoutlab.planner.api.problems import FILE_OPTIONS, prepare
from layoutlab.planner.api.protocols import Measures
from layoutlab.planner.api.run_keys import KEY_VERSION, problem_hash, run_key
from layoutlab.planner.api.solve import solve_and_check
from layoutlab.planner.api.workers import WorkerLost

Options = dict[str, Any]  # of `solve`, by name


class StoredRun(TypedDict):
    """One file of a store. A run that failed has no result, and an `error` as its only measure."""

    measures: Measures
    result: NotRequired[dict[str, Any]]  # an answer's `json`


class Job(NamedTuple):
    """One run, as it is sent to a worker."""

    key: str
    kind: str
    problem: Any
    options: Options
    input_notes: InputNotes  # sent apart, because a pickled problem leaves its notes behind


class FinishedRun(NamedTuple):
    """What a worker sends back."""

    key: str
    record: StoredRun


@dataclass
class Agenda:
    """What a sweep has to do.

    Attributes:
        rows: The rows of the final table, still without their measures.
        jobs: The distinct runs, by key.
        refusals: Why some instances could not be read with some settings.
    """

    rows: list[dict[str, Any]] = field(default_factory=list)
    jobs: dict[str, Job] = field(default_factory=dict)
    refusals: list[UnusableProblem] = field(default_factory=list)


def sweep(
    kind: str,
    instances: Iterable[str] | Mapping[str, Any],
    seeds: Iterable[int] = (0,),
    settings: Mapping[str, Iterable[Any]] | None = None,
    *,
    store: str | os.PathLike | None = None,
    address: str | None = None,
    workers: int | None = None,
    progress: bool = True,
) -> pd.DataFrame:
    """Solve every instance with every seed and every combination of settings.

    Args:
        kind: The kind of problem, as for `solve`.
        instances: The problems by name, each in any form that `solve` takes. Or a list of names
            from the catalogue.
        seeds: The seeds of the random numbers.
        settings: Options of `solve`, each with the values to try, such as {"mu": [0, 0.5, 1]}.
        store: A folder that keeps each finished run. A second call does only the missing runs.
        address: The address of a Dask scheduler. Without it, the runs share this machine's cores.
        workers: The number of local processes. Default: one for each core.
        progress: Whether a sweep that lasts over two seconds shows a progress bar.

    Returns:
        A row for each run: the instance, the seed, the settings, the kind's measures such as
        `cost`, the `seconds` that it took, and under `run` the name of its file in the store. A run
        that fails has its message under `error`, and the other runs go on.

    Raises:
        InputError: An option is wrong, or no instance can be read.
    """
    entry = kind_named(kind)
    sources = named_instances(instances)
    agenda = make_agenda(entry, sources, list(seeds), _combinations(settings or {}))
    if agenda.refusals and not agenda.jobs:
        raise agenda.refusals[0]
    for refusal in agenda.refusals:
        warnings.warn(f"left out of the sweep: {refusal}", InputWarning, stacklevel=2)
    if store is not None:
        _adopt_released_keys(agenda, store)

    crew = Crew.new()
    if not workers or workers < 0:  # as in joblib, -1 means all cores and -2 all but one
        workers = joblib.effective_n_jobs(workers or -1)
    needs_processes = workers > 1 and not address  # a cluster has processes of its own
    perform = partial(_run_in_worker, crew) if needs_processes else _run
    records = work_through(agenda, perform, crew, store, address, workers, progress)
    measures = {key: record["measures"] for key, record in records}
    table = pd.DataFrame([{**row, **measures.get(row["run"], {})} for row in agenda.rows])
    if agenda.rows:
        table["run"] = table.pop("run")  # the least interesting column goes last
    return table


def named_instances(instances: Iterable[str] | Mapping[str, Any]) -> Mapping[str, Any]:
    """The instances by name. In a list, each name or path is its own name."""
    if isinstance(instances, Mapping):
        return instances
    if isinstance(instances, str | os.PathLike):
        instances = [instances]
    is_list = isinstance(instances, Iterable) and not isinstance(instances, pd.DataFrame)
    names = list(instances) if is_list else [instances]
    if not all(isinstance(name, str | os.PathLike) for name in names):
        raise InputError(
            "instances: expected a dict from names to paths, tables or problems, or a list of "
            "names from the catalogue"
        )
    return {str(name): name for name in names}


def work_through(
    agenda: Agenda,
    perform: Callable[[Job], FinishedRun],
    crew: Crew,
    store: str | os.PathLike | None,
    address: str | None,
    workers: int,
    progress: bool,
) -> Iterator[FinishedRun]:
    """Yield each run of the agenda: from the store if it is there, and else once it is done."""
    missing = []
    for key, job in agenda.jobs.items():
        record = _stored_run(store, key)
        if record is None:
            missing.append(job)
        else:
            yield FinishedRun(key, record)
    if not missing:
        return
    if store is not None:
        _make_store(store)

    if address:
        outcomes = on_cluster(perform, missing, address, crew)
    else:
        outcomes = on_this_machine(perform, missing, workers, crew)
    bar = tqdm(outcomes, total=len(missing), unit="run", delay=QUIET_SECONDS, disable=not progress)
    with closing(outcomes):
        for outcome in bar:
            if isinstance(outcome, Lost):
                outcome = FinishedRun(outcome.job.key, {"measures": {"error": outcome.reason}})
            if store is not None and "result" in outcome.record:  # a failed run is tried again
                write_json(_stored_file(store, outcome.key), outcome.record)
            yield outcome


def _combinations(settings: Mapping[str, Any]) -> list[Options]:
    """Every way to give each setting one of its values. A single value needs no list."""
    if "seed" in settings:
        raise InputError("settings: give the seeds as `seeds`")
    choices = {}
    for name, values in settings.items():
        choices[name] = list(values) if pd.api.types.is_list_like(values) else [values]
    if any(callable(method) for method in choices.get("method", [])):
        raise InputError("settings: a sweep runs our own methods; for a function, use `compare`")
    return [dict(zip(choices, combination)) for combination in product(*choices.values())]


def make_agenda(
    kind: Kind, instances: Mapping[str, Any], seeds: list[int], combinations: list[Options]
) -> Agenda:
    """Read every instance and check every option, before anything is solved."""
    agenda = Agenda()
    reader_options = (*kind.settings, *FILE_OPTIONS)
    last_read = None
    for (name, source), setting in product(instances.items(), combinations):
        for_reader = {key: value for key, value in setting.items() if key in reader_options}
        for_solver = {key: value for key, value in setting.items() if key not in reader_options}
        rows = [{"instance": name, "seed": seed, **setting} for seed in seeds]
        try:
            if (name, for_reader) != last_read:
                problem = prepare(kind, source, for_reader).problem
                last_read = (name, for_reader)
            options = prepare(kind, problem, for_solver).options
        except UnusableProblem as refusal:  # such as a floor too small for this instance
            agenda.refusals.append(refusal)
            agenda.rows += [row | {"run": None, "error": str(refusal)} for row in rows]
            continue

        data_hash = problem_hash(kind.name, problem)
        for row in rows:
            seeded = options | prepare(kind, problem, {"seed": row["seed"]}).options
            key = run_key(kind.name, data_hash, seeded)
            agenda.rows.append(row | {"run": key})
            agenda.jobs[key] = Job(key, kind.name, problem, seeded, problem.input_notes())
    return agenda


def _stored_file(store: str | os.PathLike, key: str) -> Path:
    return Path(store, f"{key}.json")


def _adopt_released_keys(agenda: Agenda, store: str | os.PathLike) -> None:
    """Give a run the key under which an earlier release has stored it, if one has."""
    if all(file.name.startswith(KEY_VERSION) for file in Path(store).glob("*.json")):
        return
    adopted = {}
    released: dict[int, ReleasedRuns] = {}  # by the problem's identity
    for key, job in list(agenda.jobs.items()):
        if _stored_file(store, key).exists():
            continue
        if id(job.problem) not in released:
            released[id(job.problem)] = ReleasedRuns(job.kind, job.problem)
        released_key = released[id(job.problem)].key_in(store, job.options)
        if released_key:
            adopted[key] = released_key
            agenda.jobs[released_key] = agenda.jobs.pop(key)._replace(key=released_key)
    for row in agenda.rows:
        row["run"] = adopted.get(row["run"], row["run"])


def _stored_run(store: str | os.PathLike | None, key: str) -> StoredRun | None:
    if store is None or not _stored_file(store, key).exists():
        return None
    try:
        return read_json(_stored_file(store, key))
    except InputError as error:
        warnings.warn(f"{error}, so that run is made again", InputWarning, stacklevel=4)
        return None


def _make_store(store: str | os.PathLike) -> None:
    """Refuse a store that cannot be made now, and not after the first run."""
    try:
        Path(store).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"store: cannot make the folder {store} ({error.strerror})") from None


def _run_in_worker(crew: Crew, job: Job) -> FinishedRun:
    """A worker may be killed from outside, for lack of memory or by hand. So it gets two tries."""
    for _ in range(2):
        try:
            return crew.worker().call(_run, job)
        except (WorkerLost, RuntimeError) as error:
            reason = str(error)
    return FinishedRun(job.key, {"measures": {"error": reason}})


def _run(job: Job) -> FinishedRun:
    """Solve one job, in a worker. An error becomes the outcome, so that the other runs go on."""
    started = time.monotonic()
    kind = KINDS[job.kind]
    options = dict(job.options)
    if "workers" in kind.solver_options:
        options.setdefault("workers", 1)  # the runs share the cores already
    try:
        budget = Budget(options.pop("time_limit", kind.time_limit))
        with warnings.catch_warnings(action="ignore", category=InputWarning):  # the result has them
            answer = solve_and_check(kind, job.problem, budget, options)
    except InputError as error:  # such as a floor that proves too small
        return FinishedRun(job.key, {"measures": {"error": str(error)}})
    except Exception as error:  # a fault of ours
        return FinishedRun(job.key, {"measures": {"error": f"{type(error).__name__}: {error}"}})

    measures = kind.solver_for(job.problem).to_measures(answer.json)
    measures = {**measures, "seconds": time.monotonic() - started}
    if answer.json.get("cut_short"):
        measures["cut_short"] = True
    all_warnings = job.input_notes["warnings"] + answer.json["input"]["warnings"]
    notes = job.input_notes | {"warnings": list(dict.fromkeys(all_warnings))}
    return FinishedRun(job.key, {"measures": measures, "result": answer.json | {"input": notes}})
