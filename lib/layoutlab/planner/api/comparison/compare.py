"""`compare`, which turns its arguments into the jobs of a sweep."""

import os
import warnings
from collections.abc import Iterable, Mapping
from typing import Any

from joblib import cpu_count

from layoutlab.core import validation
from layoutlab.core.errors import InputError, InputWarning, suggest
from layoutlab.planner.api.catalogue import Instance
from layoutlab.planner.api.comparison.indicators import InstanceFacts
from layoutlab.planner.api.comparison.methods import Method, method_from
from layoutlab.planner.api.comparison.results import Comparison
from layoutlab.planner.api.comparison.runs import Contest
from layoutlab.planner.api.dispatch import Crew
from layoutlab.planner.api.goals import goals_of
from layoutlab.planner.api.kinds import Kind, kind_named
from layoutlab.planner.api.named_sources import instance_meant
from layoutlab.planner.api.run_keys import run_key
from layoutlab.planner.api.sweeps import Agenda, make_agenda, named_instances, work_through


def compare(
    kind: str,
    instances: Iterable[str] | Mapping[str, Any],
    methods: Mapping[str, Any],
    seeds: Iterable[int] = range(10),
    time_limit: float = 5,
    *,
    store: str | os.PathLike | None = None,
    cores: int = 1,
    best_known: Mapping[str, float] | None = None,
    address: str | None = None,
    workers: int | None = None,
    progress: bool = True,
) -> Comparison:
    """Run your own algorithm beside ours, the paper's and standard rivals, on equal terms.

    Every run has the same time and the same number of cores, in a worker process. Our checker
    scores what it hands in. A run that raises, hangs or dies gets an `error`, and the others go on.
    docs/comparing.md has the details.

    Args:
        kind: The kind of problem, as for `solve`.
        instances: Names from the catalogue, such as ["nug12", "nug20"]. Or a dict of problems by
            name, each in any form that `solve` takes.
        methods: The methods by name. Each is one of these:
            A function, which is called as `function(problem, seed, budget)`. It returns anything
            that `check` takes, or yields such solutions as they improve. `budget.spent` tells it
            when the time is up, and `evaluator(problem)` prices its solutions quickly.
            The name of a method of `solve`: "auto" is ours, and "paper" is the paper's.
            For dynamic, a rival: "nsga2", "faq" or "2opt".
            A dict with such a `method` and options of `solve`. With `"whole_time": True`, the
            method ignores its own stopping rule, and goes on until the time is up.
        seeds: The seeds of the random numbers. Each method runs once with each.
        time_limit: The seconds that each run has. Compiling with numba does not count.
        store: A folder that keeps each finished run. A second call does only the runs that are
            missing, and those whose function has changed.
        cores: The number of cores that each run has.
        best_known: The best known value of some instances, by their names. It is for the column
            `gap`, and overrides the catalogue's.
        address: The address of a Dask scheduler. Without it, the runs share this machine's cores.
        workers: The number of runs at a time on this machine. Default: as many as it has cores for.
        progress: Whether a comparison that lasts over two seconds shows a progress bar.

    Returns:
        A `Comparison`. Its `table` has a row for each run. It also has `summary`, `by_instance`,
        `wilcoxon()`, `friedman()`, `figure()`, `to_latex()` and `save(folder)`.

    Raises:
        InputError: An argument is wrong, or an instance cannot be read.

    Example:
        >>> def in_order(problem, seed, budget):
        ...     return list(problem.names)
        >>> runs = layoutlab.compare("dynamic", ["nug12"], {"mine": in_order, "ours": "auto"})
        >>> runs.table.groupby("method")["gap"].mean()
    """
    entry = kind_named(kind)
    time_limit = entry.options["time_limit"].checked("time_limit", time_limit)
    if time_limit is None:
        raise InputError("time_limit: a comparison needs one, in seconds")
    workers = _runs_at_a_time(validation.count("cores", cores, low=1), workers, address)
    if not isinstance(methods, Mapping) or not methods:
        raise InputError('methods: expected a dict such as {"mine": function, "ours": "auto"}')
    ready = {str(name): method_from(entry, name, given, cores) for name, given in methods.items()}

    sources = named_instances(instances)
    by_instance = make_agenda(entry, sources, _distinct_seeds(seeds), [{}])
    if by_instance.refusals:  # a table for a paper must not lack an instance without a word
        raise by_instance.refusals[0]
    if not by_instance.rows:
        raise InputError("instances: there is none")
    facts = _facts(entry, sources, by_instance, best_known or {})

    contest = Contest(time_limit, Crew.new(cores))
    agenda = _for_each_method(by_instance, ready, contest)
    records = work_through(agenda, contest.perform, contest.crew, store, address, workers, progress)
    return Comparison(kind, agenda.rows, dict(records), facts, time_limit, cores)


def _runs_at_a_time(cores: int, workers: int | None, address: str | None) -> int:
    available = cpu_count()
    if workers is None:
        workers = max(available // cores, 1)
    validation.count("workers", workers, low=1)
    if workers * cores > available and not address:
        warnings.warn(
            f"the runs need {workers * cores} cores at a time, and this machine has {available}; "
            "they will slow each other down, so the comparison is not fair",
            InputWarning,
            stacklevel=3,
        )
    return workers


def _distinct_seeds(seeds: Iterable[int]) -> list[int]:
    if not isinstance(seeds, Iterable):
        raise InputError(f"seeds: expected several, such as range({seeds})")
    listed = list(seeds)
    validation.that(listed, "seeds", "there is none")
    validation.that(len(set(listed)) == len(listed), "seeds", "a repeated seed would count twice")
    return listed


def _facts(
    kind: Kind, sources: Mapping[str, Any], agenda: Agenda, best_known: Mapping[str, float]
) -> dict[str, InstanceFacts]:
    """The goals and the best known value of each instance."""
    for name, value in best_known.items():
        if name not in sources:
            hint = suggest(str(name), map(str, sources))
            raise InputError(f"best_known: unknown instance {name!r}; {hint}")
        validation.number(f"best_known[{name!r}]", value, positive=True)
    facts = {}
    for row in agenda.rows:
        name = row["instance"]
        if name not in facts:
            goals = goals_of(kind, agenda.jobs[row["run"]].problem)
            listed: Instance | None = instance_meant(kind.name, sources[name])
            in_catalogue = (
                listed.best_known if listed and listed.objective == goals.names[0] else None
            )
            facts[name] = InstanceFacts(goals, best_known.get(name, in_catalogue))
    return facts


def _for_each_method(
    by_instance: Agenda, methods: Mapping[str, Method], contest: Contest
) -> Agenda:
    """The methods take turns, so that a machine which slows down does so for all alike."""
    agenda = Agenda()
    terms = {"time_limit": contest.time_limit, "cores": contest.crew.cores}
    for row in by_instance.rows:
        job = by_instance.jobs[row["run"]]
        for name, method in methods.items():
            key = run_key(job.kind, job.key, terms | {"method": method.identity})
            agenda.rows.append(
                {"instance": row["instance"], "method": name, "seed": row["seed"], "run": key}
            )
            agenda.jobs[key] = job._replace(key=key, options=job.options | {"method": method})
    return agenda
