"""Recomputes a grouping's feasibility and efficacy, with none of the solver's code."""

from collections import Counter
from itertools import product

from layoutlab.core.audit import Audit, rejects_missing_keys
from layoutlab.papers.cells.solution import cell_labels
from layoutlab.planner.cells.bare.problem import Problem
from layoutlab.planner.cells.bare.solution import MatrixMeasures, Solution, measures_of


@rejects_missing_keys()
def check(problem: Problem, record: Solution) -> dict[str, float]:
    """Check a grouping with code that the solver does not share.

    Args:
        problem: The matrix, and the limits on the cells.
        record: The solution, as a record from `to_record`.

    Returns:
        The recomputed "efficacy", and the numbers of "cells", "exceptional" elements and "voids".

    Raises:
        CheckError: The grouping is infeasible, or a stated value is wrong.
    """
    audit = Audit()
    values = measures_of(price(problem, record, audit))
    audit.claim(set(values) <= set(record), "a measure is not stated")
    audit.claim(record["operations"] == len(problem.machine), "the operations are miscounted")
    status = "optimal" if values.get("efficacy") == 1 else "feasible"
    audit.claim(record["status"] == status, "only an efficacy of 1 is known to be optimal")
    audit.close()
    return values


def price(problem: Problem, record: Solution, audit: Audit) -> MatrixMeasures:
    """Recompute a grouping's measures, and note each of its faults in the audit.

    The result is empty unless each machine and each part has one cell.
    """
    machine_cell = record["machine_cell"]
    part_cell = record["part_cell"]
    complete = audit.each_once("every machine has one cell", list(machine_cell), problem.machines)
    complete &= audit.each_once("every part has one cell", list(part_cell), problem.parts)
    if not complete:
        return {}
    cell_count = _check_cells(problem, record, audit)

    operations = {
        (problem.machines[machine], problem.parts[part])
        for machine, part in zip(problem.machine, problem.part)
    }
    pairs_in_cells = {
        (machine, part)
        for machine, part in product(problem.machines, problem.parts)
        if machine_cell[machine] == part_cell[part]
    }
    values: MatrixMeasures = {
        "efficacy": len(operations & pairs_in_cells) / len(operations | pairs_in_cells),
        "cells": cell_count,
        "exceptional": len(operations - pairs_in_cells),
        "voids": len(pairs_in_cells - operations),
    }
    stated = measures_of(record)
    for name, value in measures_of(values).items():
        audit.value(name, stated.get(name), value)
    return values


def _check_cells(problem: Problem, record: Solution, audit: Audit) -> int:
    """Check the number of cells and their sizes. Returns that number."""
    machines_in = Counter(record["machine_cell"].values())
    parts_in = Counter(record["part_cell"].values())
    cells = cell_labels(record)
    is_right_number = problem.cells is None or problem.cells == len(cells)
    audit.require("cells", is_right_number, f"there are {len(cells)}, not {problem.cells}")

    max_machines = problem.max_machines or len(problem.machines)
    for cell in cells:
        fits = problem.min_machines <= machines_in[cell] <= max_machines
        audit.require("cell size", fits, f"cell {cell} has {machines_in[cell]} machines")
        enough_parts = parts_in[cell] >= problem.min_parts
        audit.require("family size", enough_parts, f"cell {cell} has {parts_in[cell]} parts")
    return len(cells)
