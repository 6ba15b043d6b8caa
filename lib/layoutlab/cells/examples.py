"""Shafer's example, with the paper's fuzzy ranges."""

from dataclasses import replace

import numpy as np
import pandas as pd

from layoutlab.cells.io.reader import from_book
from layoutlab.cells.problem import Design, Problem, design
from layoutlab.core.paper import Paper
from layoutlab.tables import Book


def example_tables() -> dict[str, pd.DataFrame]:
    return tables_of(Paper("cells"))


def tables_of(paper: Paper) -> dict[str, pd.DataFrame]:
    tables = paper.tables("machines", "parts", "operations", "settings")
    operations, parts = tables["operations"], tables["parts"]
    lost = operations["time_high"] == ""
    operations["time_high"] = operations["time_high"].mask(lost, operations["time_low"])
    if not paper.applies("operations"):
        tables["operations"] = operations[~lost]
    if not paper.applies("demand-rows"):
        parts[["demand_low", "demand_high"]] = parts[["demand_least", "demand_low"]].to_numpy()
    return tables | {"parts": parts.drop(columns="demand_least")}


def example(mu: float = 0.5) -> Problem:
    return from_book(Book(example_tables(), overrides={"mu": mu}))


def printed_design(problem: Problem) -> Design:
    """Table 6's cells with Table 5's remedies, whether or not they are feasible."""
    paper, p = Paper("cells"), problem
    cell = paper.table("table6").set_index("name")["cell"].astype(int) - 1
    transferred, subcontracted = np.zeros((2, len(p.time)))
    bought = np.zeros((len(p.machines), p.cells))
    for machine, part, moved, given_out, count in paper.table("table5").to_numpy():
        i = p.machines.index(machine)
        operation = (p.machine == i) & (p.part == p.parts.index(part))
        transferred[operation], subcontracted[operation] = float(moved), float(given_out)
        bought[i, cell[part]] += int(count)
    remedies = transferred, subcontracted, bought
    return design(p, cell[list(p.machines)].to_numpy(), cell[list(p.parts)].to_numpy(), remedies)


def with_lost_times(problem: Problem, first: float, second: float) -> Problem:
    """The example with other values for the two times that our copy lost."""
    time = problem.time.copy()
    for (machine, part), value in {("M4", "P8"): first, ("M9", "P7"): second}.items():
        time[
            (problem.machine == problem.machines.index(machine))
            & (problem.part == problem.parts.index(part))
        ] = value
    return replace(problem, time=time)
