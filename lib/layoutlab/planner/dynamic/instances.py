"""The paper's test problems with the flows from benchmark files, which we may not ship."""

from dataclasses import replace
from pathlib import Path

from layoutlab.core import validation
from layoutlab.core.errors import InputError
from layoutlab.core.files import third_party_folders
from layoutlab.core.paper import MissingData
from layoutlab.papers.dynamic import examples
from layoutlab.papers.dynamic.examples import SHAPES
from layoutlab.papers.dynamic.problem import Problem
from layoutlab.planner.dynamic.io.benchmark_files import read_file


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
        InputError: The instance is unknown, or the file with the flows holds another problem.
    """
    instance = validation.word("instance", instance, SHAPES)
    validation.flag("flows", flows)
    if not flows:
        return examples.without_flows(instance)
    if instance == "P1":
        return examples.example()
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
    chart_only = examples.without_flows(instance)
    return replace(chart_only, flows=found.flows, shift_costs=found.shift_costs)


def external_files() -> dict[str, Path]:
    """The files of P9, P17 and P28 that are on this machine, by instance.

    A file in the folder that the environment variable LAYOUTLAB_DATA names has priority.
    """
    found = {}
    for root in reversed(third_party_folders()):  # a later find replaces an earlier one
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
