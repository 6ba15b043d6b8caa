"""Lets the name of a benchmark instance stand for a path: from the name to its file or tables."""

import os
from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from layoutlab.core.errors import UnusableProblem
from layoutlab.planner.api.catalogue import Instance, all_instances, instance_named
from layoutlab.planner.tables import Source
from layoutlab.planner.tables.notes import Notes

MOST_SUGGESTIONS = 3


def instance_meant(kind: str, source: Any) -> Instance | None:
    """The instance that a source names. None if the source is a path, or is no text at all.

    Raises:
        UnusableProblem: The name belongs to another kind, or it seems to be misspelt.
    """
    if not isinstance(source, str | os.PathLike):
        return None
    path = Path(source)
    if path.exists() or len(path.parts) != 1:
        return None
    instance = instance_named(path.name)
    if instance is None:
        if not path.suffix:  # with one, the user has surely meant a file
            _refuse_if_misspelt(kind, path.name)
        return None
    if instance.kind != kind:
        raise UnusableProblem(
            f"{path}: is a benchmark instance of the kind {instance.kind}, and not {kind}. "
            f"For the names of this kind: layoutlab instances {kind}"
        )
    return instance


def hides_an_instance(kind: str, source: Any) -> bool:
    """Whether a file or folder has the name of an instance, as it does after `--out SC30`."""
    if not isinstance(source, str | os.PathLike):
        return False
    instance = instance_named(str(Path(source)))
    return instance is not None and instance.kind == kind


def _refuse_if_misspelt(kind: str, word: str) -> None:
    """Suggest the names that begin with the word, as AB20-ar03 does with AB20, or similar ones."""
    names = {instance.name.casefold(): instance.name for instance in all_instances(kind)}
    folded = word.casefold()
    longer = [name for name in names if name.startswith(f"{folded}-")]
    similar = longer or get_close_matches(folded, names, MOST_SUGGESTIONS, cutoff=0.7)
    if similar:
        choices = " or ".join(repr(names[name]) for name in similar)
        raise UnusableProblem(
            f"{word}: no such file or folder, and no such benchmark instance; "
            f"did you mean {choices}?"
        )


def source_of(instance: Instance) -> Source:
    """An instance in a form that its kind reads: a text file, or tables. This may download it."""
    # These imports wait until now, so that reading a user's own files stays quick.
    from layoutlab.planner.api.downloads import local_copies
    from layoutlab.planner.rank.io.benchmark_files import brans_tables, yang_kuo_tables
    from layoutlab.planner.workshop.io.benchmark_files import plant_tables

    paths = local_copies(instance.files)
    if instance.floor_side is not None:
        sizes_file, flows_file = paths
        return plant_tables(sizes_file, flows_file, instance.floor_side)
    (path,) = paths
    if instance.name == "Brans1986":
        return brans_tables(path)
    if instance.name == "YangKuo2003":
        return yang_kuo_tables(path)
    return path


def completed(instance: Instance, problem: Any, notes: Notes) -> Any:
    """The problem with what its file lacks, which for P17 is the chart. The notes get its name."""
    notes.read.insert(0, f"the benchmark instance {instance.name} ({instance.source})")
    if instance.own_settings:
        notes.defaults.append("our own settings, so costs do not compare with published ones")
    if instance.name != "P17":
        return problem

    from layoutlab.papers.dynamic.examples import without_flows
    from layoutlab.planner.dynamic.io.benchmark_files import NO_CHART

    notes.defaults.remove(NO_CHART)
    notes.read.append("the closeness chart of the dynamic paper")
    return replace(without_flows("P17"), flows=problem.flows, shift_costs=problem.shift_costs)
