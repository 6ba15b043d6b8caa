"""A grouping as a record (a dict ready for JSON), as a table, as a summary and as a figure."""

from typing import TYPE_CHECKING

import pandas as pd

from layoutlab.core.phrases import counted
from layoutlab.planner.cells.bare.io.members import members_table
from layoutlab.planner.cells.bare.problem import Problem
from layoutlab.planner.cells.bare.solution import Solution, measures_of
from layoutlab.planner.cells.bare.solver import Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def to_record(problem: Problem, result: Result) -> Solution:
    """Turn what `solve` returned into a dict that can be written as JSON.

    Args:
        problem: The problem that was solved.
        result: What `solve` returned.

    Returns:
        A dict with `status`, which is "optimal" only for an efficacy of 1; the grouping
        `efficacy`; the numbers of `cells`, `operations`, `exceptional` elements (operations
        outside the cells) and `voids` (empty places inside them); and `machine_cell` and
        `part_cell`, which map each name to its cell, numbered from 1.
    """
    machine_cells = result.machine_cell.tolist()
    part_cells = result.part_cell.tolist()
    by_first_machine = dict.fromkeys(machine_cells)
    number_of = {cell: number for number, cell in enumerate(by_first_machine, start=1)}

    operations = len(problem.machine)
    is_inside = result.machine_cell[problem.machine] == result.part_cell[problem.part]
    operations_inside = int(is_inside.sum())
    places_inside = sum(part_cells.count(cell) for cell in machine_cells)
    return {
        "status": "optimal" if result.efficacy == 1 else "feasible",
        "efficacy": float(result.efficacy),
        "cells": len(number_of),
        "operations": operations,
        "exceptional": operations - operations_inside,
        "voids": places_inside - operations_inside,
        "machine_cell": {
            name: number_of[cell] for name, cell in zip(problem.machines, machine_cells)
        },
        "part_cell": {name: number_of[cell] for name, cell in zip(problem.parts, part_cells)},
    }


def to_tables(record: Solution) -> dict[str, pd.DataFrame]:
    """Lay a result out as tables.

    Args:
        record: A result, from `to_record`.

    Returns:
        The one table `cells`, which has a row for each machine and part.
    """
    return {"cells": members_table(record)}


def to_measures(record: Solution) -> dict[str, float]:
    """Pick the few values that stand for a result in a row of a sweep.

    Args:
        record: A result, from `to_record`.

    Returns:
        The `efficacy`, and the numbers of `cells`, `exceptional` elements and `voids`.
    """
    return measures_of(record)


def summarise(record: Solution) -> str:
    """Describe a result in one sentence.

    Args:
        record: A result, from `to_record`.

    Returns:
        The grouping efficacy, and the counts that it comes from.
    """
    caveat = "" if record["status"] == "optimal" else " (not proven optimal)"
    cells = counted(record["cells"], "cell")
    operations = counted(record["operations"], "operation")
    voids = counted(record["voids"], "void")
    return (
        f"Grouping efficacy {record['efficacy']:.4f}{caveat} with {cells}: "
        f"{record['exceptional']:,} of {operations} outside them, and {voids}."
    )


def draw(problem: Problem, record: Solution) -> "Figure":
    """Draw the machine–part matrix, sorted so that each cell is a block.

    Args:
        problem: The problem that was solved.
        record: Its result, from `to_record`.

    Returns:
        A new figure.
    """
    from layoutlab.papers.cells.plots import draw_matrix

    title = f"{counted(record['cells'], 'cell')} with grouping efficacy {record['efficacy']:.4f}"
    return draw_matrix(problem, record, title)
