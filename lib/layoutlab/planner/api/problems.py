"""From a user's tables and options to a validated problem."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple, cast

from layoutlab.core.errors import InputError, UnusableProblem
from layoutlab.core.parameters import read_all
from layoutlab.core.problems import ProblemBase, attach_input_notes
from layoutlab.planner.api.kinds import Kind, kind_named
from layoutlab.planner.api.named_sources import (
    completed,
    hides_an_instance,
    instance_meant,
    source_of,
)
from layoutlab.planner.api.protocols import ReadsTextFiles, ReadsVariants
from layoutlab.planner.tables import Book, Source
from layoutlab.planner.tables.notes import Notes
from layoutlab.planner.tables.sources import OTHER_TABLE_FILES

TABLE_SUFFIXES = {*OTHER_TABLE_FILES, ".csv", ".tsv"}
FILE_OPTIONS = ("encoding", "decimal")  # they say how to read a file, and not what to solve


class Task(NamedTuple):
    """A problem, and the checked options for its solver."""

    problem: Any
    options: dict[str, Any]


def read(
    kind: str,
    source: Source | Any,
    encoding: str | None = None,
    decimal: str | None = None,
    **settings: Any,
) -> Any:
    """Read and validate a problem without solving it.

    Args:
        kind: "fuzzy", "cells", "dynamic", "rank", "workshop", "blocks" or "plant".
        source: A folder of CSV files, a workbook, a single file, or a dict of DataFrames by table
            name. It may also be the name of a benchmark instance, such as "SC30", unless a file or
            folder has that name. A problem that has already been read is returned unchanged.
        encoding: The encoding of CSV files that have no byte-order mark, such as "cp1250".
        decimal: "point" or "comma". It settles what a number such as 1,234 means.
        **settings: Values that override the table `settings`, such as `clearance=1`.

    Returns:
        The `Problem` of the kind's package. Its `input_notes()` say how it was read.

    Raises:
        InputError: The input cannot be used. The message names the file, row, column and cause.
    """
    entry = kind_named(kind)
    overrides = read_all(entry.settings, settings)
    if entry.is_problem(source):
        if overrides:
            raise InputError(f"{', '.join(overrides)}: can be set only when the tables are read")
        cast(ProblemBase, source).__post_init__()  # its arrays may have been edited in place
        return source
    instance = instance_meant(kind, source)
    if instance:
        source = source_of(instance)
        encoding = None  # the user's encoding is for their own files, such as a solution
    try:
        problem, notes = read_source(entry, source, encoding, decimal, overrides)
    except InputError as error:
        message = str(error)
        if not message.endswith("?"):
            message += "."
        if hides_an_instance(kind, source):
            message += f" To read the benchmark instance, rename the file or folder {source}."
        raise UnusableProblem(f"{message} For an example: layoutlab template {kind} DIR") from None
    if instance:
        problem = completed(instance, problem, notes)
    attach_input_notes(problem, notes.record())
    return problem


def read_source(
    kind: Kind, source: Any, encoding: str | None, decimal: str | None, overrides: Mapping[str, Any]
) -> tuple[Any, Notes]:
    """The problem and the notes on reading it, from a benchmark text file or else from tables."""
    if kind.reads_text_files and _may_be_text_file(source):
        notes = Notes()
        package = cast(ReadsTextFiles, kind.package)
        problem = package.read_file(Path(source), encoding, notes, overrides)
        if problem is not None:
            return problem, notes
    book = Book(source, encoding, decimal, overrides)
    if kind.variants:
        problem = cast(ReadsVariants, kind.package).read_tables(book)
    else:
        problem = kind.package.from_book(book)
    return problem, book.close()


def _may_be_text_file(source: Any) -> bool:
    if not isinstance(source, str | os.PathLike):
        return False
    path = Path(source)
    return path.is_file() and path.suffix.lower() not in TABLE_SUFFIXES


def prepare(kind: Kind, source: Source | Any, options: Mapping[str, Any]) -> Task:
    """Check the options, read the problem with those that concern it, and keep the rest.

    An option whose value is None counts as not given.
    """
    given = {name: value for name, value in options.items() if value is not None}
    for_reader = {name: given.pop(name) for name in FILE_OPTIONS if name in given}
    for_solver = read_all(kind.options, given)
    kind.check(for_solver)
    for name in kind.settings:
        if name in for_solver:
            for_reader[name] = for_solver.pop(name)
    return Task(read(kind.name, source, **for_reader), for_solver)
