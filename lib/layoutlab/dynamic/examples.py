"""The paper's four instances from Balakrishnan and Cheng, where they can be had."""

import os
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from layoutlab.core.errors import InputError
from layoutlab.core.files import external
from layoutlab.core.paper import MissingData, Paper
from layoutlab.dynamic.io.benchmark_files import read_file
from layoutlab.dynamic.io.reader import from_book, read_chart
from layoutlab.dynamic.problem import Problem, numbered, on_grid, stand_in
from layoutlab.tables import Book

SHAPES = {
    "P1": (2, 3, 5),
    "P9": (2, 3, 10),
    "P17": (3, 5, 5),
    "P28": (3, 5, 10),
}  # rows, columns, periods


def example_tables() -> dict[str, pd.DataFrame]:
    return Paper("dynamic").tables("departments", "flows", "closeness", "settings")


def _chart(instance: str) -> np.ndarray:
    rows, columns, _ = SHAPES[instance]
    table = Paper("dynamic").table("closeness" if rows * columns == 6 else "closeness15")
    return read_chart(Book({"closeness": table}), numbered(rows * columns))


def external_files() -> dict[str, Path]:
    """The third-party instances that are on this machine. LAYOUTLAB_DATA has priority."""
    folders = [Path(folder) for folder in (external(), os.environ.get("LAYOUTLAB_DATA")) if folder]
    paths = (
        folder / inner / f"{name}.txt"
        for folder in folders
        for inner in ("", "dynamic")
        for name in SHAPES
    )
    return {path.stem: path for path in paths if path.stem != "P1" and path.is_file()}


def example(instance: str = "P1", flows: bool = True) -> Problem:
    """The real instance, or MissingData. Without `flows` it is the printed chart alone."""
    rows, columns, periods = SHAPES[instance]
    count = rows * columns
    if not flows:
        return on_grid(
            rows, columns, np.zeros((periods, count, count)), np.zeros(count), _chart(instance)
        )
    if instance == "P1":
        return from_book(Book(example_tables()))
    path = external_files().get(instance)
    if not path:
        how = (
            "run `make data`"
            if instance == "P17"
            else f"put the benchmark file at data/external/{instance}.txt"
        )
        raise MissingData(f"the flows of {instance} ({how})")
    found = read_file(path)
    if found.flows.shape != (periods, count, count) or found.grid != (rows, columns):
        raise InputError(
            f"{path}: is not {instance}, which has {periods} periods on a {rows} × {columns} grid"
        )
    return replace(example(instance, flows=False), flows=found.flows, shift_costs=found.shift_costs)


def example_stand_in(instance: str, seed: int = 0) -> Problem:
    """Invented flows of the instance's size, with its printed chart.

    For P9 they are P1's twice over, with the departments shuffled in each period, which keeps
    the benchmark's scale.
    """
    if instance == "P9":
        p1, rng = example(), np.random.default_rng(seed)
        orders = (rng.permutation(len(p1.names)) for _ in range(2 * p1.periods))
        flows = [flow[np.ix_(order, order)] for flow, order in zip([*p1.flows] * 2, orders)]
        return replace(p1, flows=np.array(flows))
    return stand_in(*SHAPES[instance], seed, _chart(instance))


def example_or_stand_in(instance: str) -> tuple[Problem, str | None]:
    """The problem, and what is lacking if it is a stand-in."""
    try:
        return example(instance), None
    except MissingData as lacking:
        return example_stand_in(instance), str(lacking)
