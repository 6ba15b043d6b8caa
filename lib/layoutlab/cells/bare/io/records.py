"""A grouping as JSON, as a table, in words and as a picture."""

from typing import TYPE_CHECKING

import pandas as pd

from layoutlab.cells.bare.problem import Problem
from layoutlab.cells.bare.solver import Result
from layoutlab.cells.io.records import members
from layoutlab.core.files import Record
from layoutlab.tables.notes import counted

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def to_record(problem: Problem, result: Result) -> Record:
    machines, parts = result.machine_cell.tolist(), result.part_cell.tolist()
    number = {cell: k for k, cell in enumerate(dict.fromkeys(machines), start=1)}
    inside = int((result.machine_cell[problem.machine] == result.part_cell[problem.part]).sum())
    return {
        "status": "optimal" if result.efficacy == 1 else "feasible",
        "efficacy": float(result.efficacy),
        "cells": len(number),
        "operations": len(problem.machine),
        "exceptional": len(problem.machine) - inside,
        "voids": sum(map(parts.count, machines)) - inside,
        "machine_cell": {name: number[cell] for name, cell in zip(problem.machines, machines)},
        "part_cell": {name: number[cell] for name, cell in zip(problem.parts, parts)},
    }


def to_tables(record: Record) -> dict[str, pd.DataFrame]:
    return {"cells": members(record)}


def to_measures(record: Record) -> Record:
    return {key: record[key] for key in ("efficacy", "cells", "exceptional", "voids")}


def summarise(record: Record) -> str:
    proof = "" if record["status"] == "optimal" else " (not proven optimal)"
    cells = counted(record["cells"], "cell")
    return (
        f"Grouping efficacy {record['efficacy']:.4f}{proof} with {cells}: "
        f"{record['exceptional']:,} of {counted(record['operations'], 'operation')} outside them, "
        f"and {counted(record['voids'], 'void')}."
    )


def draw(problem: Problem, record: Record) -> "Figure":
    from layoutlab.cells.plots import draw_matrix

    title = f"{counted(record['cells'], 'cell')} with grouping efficacy {record['efficacy']:.4f}"
    return draw_matrix(problem, record, title)
