"""From a problem to a checked answer, or to a model file for another solver."""

import os
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any, cast

from layoutlab.core.budget import Budget
from layoutlab.core.errors import InputError, InputWarning
from layoutlab.core.files import FORMAT
from layoutlab.planner.api.answer import Answer
from layoutlab.planner.api.kinds import Kind, kind_named
from layoutlab.planner.api.problems import prepare
from layoutlab.planner.api.protocols import ExportsModels, ReportsDoubts
from layoutlab.planner.tables import Source


def solve(kind: str, source: Source | Any, *, progress: bool = True, **options: Any) -> Answer:
    """Read a problem, solve it, and check the solution with code that the solver does not share.

    At the time limit, or at a first Ctrl-C, you get the best solution found so far.

    Args:
        kind: The problem to solve.
            "fuzzy" rates how close machines should be, and places them on an open floor.
            "cells" groups machines and parts into cells.
            "dynamic" gives each department a location in each period.
            "rank" ranks alternatives, such as candidate layouts, by several criteria.
            "workshop" places rectangles on a walled floor, and within their departments.
            "blocks" gives each department a rectangle of its area, in a shape of our choice.
            "plant" plans a whole factory in its building, and writes the files to hand over.
        source: A folder of CSV files, a workbook, a dict of DataFrames by table name, a problem
            from `read`, or the name of a benchmark instance, such as "SC30".
        progress: Whether a solve that lasts over two seconds shows a progress line.
        **options: Any of those below.

    Options for every kind:
        seed: The seed of the random numbers. Default 0.
        time_limit: In seconds. Default 60, but 110 for plant, and none for dynamic and rank.
        method: "auto" (the default) is our best method, and "paper" is the paper's own. There are
            also "tight" for cells, "exact" and "search" for dynamic, and "strong" for workshop.
            Rank and plant have only "auto", and blocks has "auto" and "exchange".
        encoding: The encoding of CSV files that have no byte-order mark, such as "cp1250".
        decimal: "point" or "comma". It settles what a number such as 1,234 means.

    Options for fuzzy:
        operator: How rules are combined: "minmax" (the default), "werners" or "yager".
        r: The parameter of "werners" (0 to 1) or of "yager" (1 to 100). Default 1.
        defuzzifier: How a fuzzy rating becomes a number: "coa" (the default), "fom", "lom" or
            "centroid".
        flow_weight, space_weight, closeness_weight: The prices of material flow, of empty floor
            and of ignoring the closeness chart. They override the table `settings`.
        clearance: The least gap between two machines. It overrides the table `settings`.
        effort: About how many million moves the search may make. Unlike a time limit, it gives
            the same answer on every machine. If the time limit comes first, the answer says so.

    Options for cells, which override the table `settings`:
        cells: The number of cells.
        mu: Which value of each uncertain range is used, from 0 to 1.

    Options for dynamic:
        iterations: The rounds of the search. Default 30, or fewer for a large problem.
        workers: The number of threads. Default: all cores. The answer does not depend on it.
        rows, columns: The grid of locations. They override the table `settings`.

    Options for workshop:
        floor_length, floor_width, clearance: They override the table `settings`.
        effort: As for fuzzy.

    Options for blocks:
        candidates: How many layouts to return, which really differ. Default 1.
        floor_length, floor_width, metric, closeness_weight: They override the table `settings`.
        max_aspect: The limit on the shape of each department that has none of its own. Default 4.
        effort: As for fuzzy.
        workers: As for dynamic.

    Options for plant:
        floor_length, floor_width, cost_per_metre, clearance, aisle_width, payback_years, max_moves,
            cells: They override the table `settings`.
        effort: As for fuzzy.

    Returns:
        An `Answer`, with `summary`, `tables`, `json`, `figure()` and `save(folder)`. It displays
        itself in Jupyter.

    Raises:
        InputError: The input or an option cannot be used. The message says where and why.

    Example:
        >>> tables = layoutlab.example("rank")
        >>> layoutlab.solve("rank", tables).json["ranking"][0]
        'A1'
    """
    entry = kind_named(kind)
    problem, for_solver = prepare(entry, source, options)
    relies_on_effort = "effort" in for_solver and "time_limit" not in for_solver
    seconds = for_solver.pop("time_limit", entry.time_limit)
    with Budget(seconds, progress).running() as budget:
        answer = solve_and_check(entry, problem, budget, for_solver)
    if relies_on_effort and answer.json.get("cut_short"):
        doubt = (
            f"the default time limit of {seconds:g} s came before the effort was spent, so another "
            "machine may give another answer; give a longer time_limit"
        )
        answer.json["input"]["warnings"].append(doubt)
        warnings.warn(doubt, InputWarning, stacklevel=2)
    return answer


def solve_and_check(kind: Kind, problem: Any, budget: Budget, options: Mapping[str, Any]) -> Answer:
    """Run the kind's solver on a validated problem, and then its checker on the result."""
    solver = kind.solver_for(problem)
    result = solver.solve(problem, budget, **options)
    record = {"format": FORMAT, "kind": kind.name, **solver.to_record(problem, result)}
    solver.check(problem, record)
    record["input"] = problem.input_notes()
    doubts = []
    if kind.reports_doubts:
        doubts += cast(ReportsDoubts, solver).doubts(record)
    if "why_unproven" in record:
        doubts.append(record["why_unproven"])
    for doubt in doubts:
        record["input"]["warnings"].append(doubt)
        warnings.warn(doubt, InputWarning, stacklevel=3)
    if budget.interrupted:
        record["interrupted"] = True
    elif budget.ran_out and "effort" in kind.solver_options and record.get("status") != "optimal":
        record["cut_short"] = True
    return Answer(kind.name, problem, record)


def export(kind: str, source: Source | Any, path: str | os.PathLike, **options: Any) -> None:
    """Write a problem's mixed-integer model to a file that other solvers read.

    Args:
        kind: "cells", whose model minimises the cost, or "workshop".
        source: The problem, in any form that `solve` takes.
        path: The file to write. Its name ends in .lp or .mps.
        **options: Those of `solve`. With `method="paper"`, the model is the paper's and not ours.

    Raises:
        InputError: The input cannot be used, or the kind has no such model.
    """
    entry = kind_named(kind)
    if not entry.exports_models:
        raise InputError(f"{kind} has no mixed-integer model to export")
    problem, for_solver = prepare(entry, source, options)
    if entry.solver_for(problem) is not entry.package:
        raise InputError("a bare matrix has no mixed-integer model to export")
    method = for_solver.get("method", "auto")
    cast(ExportsModels, entry.package).export(problem, Path(path), method)
