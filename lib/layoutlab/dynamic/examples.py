"""The paper's four test problems, and invented stand-ins for those whose flows are missing.

The paper prints only the closeness charts. Its flows and shifting costs are from Balakrishnan and
Cheng, "Genetic search and the dynamic layout problem" (2000). Only those of P1 come with layoutlab.
"""

import os
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from layoutlab.core.errors import InputError
from layoutlab.core.files import external
from layoutlab.core.paper import MissingData, Paper
from layoutlab.dynamic.io.benchmark_files import read_file
from layoutlab.dynamic.io.reader import from_book, read_chart
from layoutlab.dynamic.problem import Problem, numbered, on_grid, stand_in
from layoutlab.tables import Book


class Shape(NamedTuple):
    """The size of a test problem."""

    rows: int
    columns: int
    periods: int


SHAPES = {
    "P1": Shape(rows=2, columns=3, periods=5),
    "P9": Shape(rows=2, columns=3, periods=10),
    "P17": Shape(rows=3, columns=5, periods=5),
    "P28": Shape(rows=3, columns=5, periods=10),
}


def example_tables() -> dict[str, pd.DataFrame]:
    """The test problem P1 as tables, to edit or to use as a pattern for your own.

    Returns:
        The tables `departments`, `flows`, `closeness` and `settings`, by name.
    """
    return Paper("dynamic").tables("departments", "flows", "closeness", "settings")


def example(instance: str = "P1", flows: bool = True) -> Problem:
    """One of the paper's test problems.

    Args:
        instance: "P1" or "P9", with 6 departments over 5 or 10 periods, or else "P17" or "P28",
            with 15 departments over 5 or 10 periods.
        flows: If False, all flows and shifting costs are 0. That leaves the grid and the chart,
            which are always available.

    Returns:
        The problem.

    Raises:
        MissingData: The flows are not on this machine. The message says how to get them.
        InputError: The file with the flows holds another problem.
    """
    rows, columns, periods = SHAPES[instance]
    count = rows * columns
    if not flows:
        no_flows = np.zeros((periods, count, count))
        return on_grid(rows, columns, no_flows, np.zeros(count), _printed_chart(instance))
    if instance == "P1":
        return from_book(Book(example_tables()))
    return with_flows_from(instance, _benchmark_file(instance))


def with_flows_from(instance: str, path: Path) -> Problem:
    """A test problem with the paper's chart, and the flows and shifting costs in a file."""
    rows, columns, periods = SHAPES[instance]
    count = rows * columns
    found = read_file(path)
    if found.flows.shape != (periods, count, count) or found.grid != (rows, columns):
        raise InputError(
            f"{path}: is not {instance}, which has {periods} periods on a {rows} × {columns} grid"
        )
    chart_only = example(instance, flows=False)
    return replace(chart_only, flows=found.flows, shift_costs=found.shift_costs)


def example_stand_in(instance: str, seed: int = 0) -> Problem:
    """A test problem with its real size and chart, but with invented flows.

    The flows for P9 are those of P1 twice over, with the departments shuffled in each period. That
    keeps the scale of the real benchmark.

    Args:
        instance: "P1", "P9", "P17" or "P28".
        seed: The seed of the random numbers.

    Returns:
        The problem. Its costs cannot be compared with the paper's.
    """
    if instance != "P9":
        rows, columns, periods = SHAPES[instance]
        return stand_in(rows, columns, periods, seed, _printed_chart(instance))

    p1 = example("P1")
    rng = np.random.default_rng(seed)
    flows = []
    for flow in np.concatenate([p1.flows, p1.flows]):
        order = rng.permutation(len(p1.names))
        flows.append(flow[np.ix_(order, order)])
    return replace(p1, flows=np.array(flows))


def example_or_stand_in(instance: str) -> tuple[Problem, str | None]:
    """The real test problem if its flows are on this machine, and else its stand-in.

    Args:
        instance: "P1", "P9", "P17" or "P28".

    Returns:
        The problem, and a text that says which data are missing, or None if the problem is real.
    """
    try:
        return example(instance), None
    except MissingData as missing:
        return example_stand_in(instance), str(missing)


def external_files() -> dict[str, Path]:
    """The files of P9, P17 and P28 that are on this machine, by instance.

    A file in the folder that the environment variable LAYOUTLAB_DATA names has priority.
    """
    roots = [Path(root) for root in (external(), os.environ.get("LAYOUTLAB_DATA")) if root]
    found = {}
    for root in roots:
        for folder in (root, root / "dynamic"):
            for instance in SHAPES:
                path = folder / f"{instance}.txt"
                if instance != "P1" and path.is_file():
                    found[instance] = path
    return found


def _benchmark_file(instance: str) -> Path:
    """The file with an instance's flows. If there is none, the error says how to get it."""
    path = external_files().get(instance)
    if path:
        return path
    if instance == "P17":
        remedy = "run `make data`"
    else:
        remedy = f"put the benchmark file at data/external/{instance}.txt"
    raise MissingData(f"the flows of {instance} ({remedy})")


def _printed_chart(instance: str) -> np.ndarray:
    """The paper has one closeness chart for 6 departments, and one for 15."""
    shape = SHAPES[instance]
    count = shape.rows * shape.columns
    table = Paper("dynamic").table("closeness" if count == 6 else "closeness15")
    return read_chart(Book({"closeness": table}), numbered(count))
