"""The paper's example: nine machines and ten parts from Shafer, Kern and Wei, with fuzzy ranges."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from layoutlab.core.paper import Paper
from layoutlab.papers.cells.problem import Design, Problem, Remedies, design
from layoutlab.papers.cells.ranges import MU, curved, within


def example_tables() -> dict[str, pd.DataFrame]:
    """Get the paper's example as tables, which you can edit and then solve.

    Returns:
        The tables "machines", "parts", "operations" and "settings", with our repairs applied.
    """
    return tables_of(Paper("cells"))


def tables_of(paper: Paper) -> dict[str, pd.DataFrame]:
    """The example's tables, with the repairs that this reading of the paper applies."""
    tables = paper.tables("machines", "parts", "operations", "settings")

    # Our copy lost two times. A repair gives the low end of each, which serves for both ends.
    operations = tables["operations"]
    is_lost = operations["time_high"] == ""
    operations["time_high"] = operations["time_high"].mask(is_lost, operations["time_low"])
    if not paper.applies("operations"):
        tables["operations"] = operations[~is_lost]

    # Table 3 has three rows of demand. The repair takes the last two as the range.
    parts = tables["parts"]
    if not paper.applies("demand-rows"):
        parts[["demand_low", "demand_high"]] = parts[["demand_least", "demand_low"]].to_numpy()
    return tables | {"parts": parts.drop(columns="demand_least")}


def example(mu: float = 0.5) -> Problem:
    """Get the paper's example, with nine machines, ten parts and three cells.

    Args:
        mu: The degree of precision, from 0 to 1. Each uncertain number runs from the low end of its
            range at 0 to the high end at 1. Demand runs the other way.

    Returns:
        The plant, with one value for each number.
    """
    return problem_from(example_tables(), MU.checked("mu", mu))


def problem_from(tables: Mapping[str, pd.DataFrame], mu: float, curvature: float = 0) -> Problem:
    """The plant in tables like the example's, with the value of each range that `mu` picks."""

    def value(table: str, quantity: str, share: float) -> np.ndarray:
        low = tables[table][f"{quantity}_low"].to_numpy(float)
        high = tables[table][f"{quantity}_high"].to_numpy(float)
        return within(low, high, share)

    machines = tuple(tables["machines"]["name"])
    parts = tuple(tables["parts"]["name"])
    operations = tables["operations"]
    settings = tables["settings"].set_index("key")["value"]
    return Problem(
        machines=machines,
        parts=parts,
        price=value("machines", "price", mu),
        capacity=value("machines", "capacity", curved(mu, curvature)),
        budget=value("machines", "budget", mu),
        subcontract=value("parts", "subcontract", mu),
        transfer=value("parts", "transfer", mu),
        demand=value("parts", "demand", 1 - mu),
        machine=np.array([machines.index(name) for name in operations["machine"]]),
        part=np.array([parts.index(name) for name in operations["part"]]),
        time=value("operations", "time", mu),
        cells=int(settings["cells"]),
        min_machines=int(settings["min_machines"]),
        max_machines=int(settings["max_machines"]),
        min_parts=int(settings["min_parts"]),
    )


def printed_design(problem: Problem) -> Design:
    """Get the design that the paper prints: the cells of Table 6 with the remedies of Table 5.

    Args:
        problem: The paper's example, from `example`.

    Returns:
        The design, with its objectives for this problem. It need not be feasible.
    """
    paper = Paper("cells")
    printed_cell = paper.table("table6").set_index("name")["cell"]
    cell_of = printed_cell.astype(int) - 1

    transferred = np.zeros(len(problem.time))
    subcontracted = np.zeros(len(problem.time))
    bought = np.zeros((len(problem.machines), problem.cells))
    for row in paper.table("table5").to_numpy():
        machine, part, units_transferred, units_subcontracted, machines_bought = row
        operation = _operation_mask(problem, machine, part)
        transferred[operation] = float(units_transferred)
        subcontracted[operation] = float(units_subcontracted)
        bought[problem.machines.index(machine), cell_of[part]] += int(machines_bought)

    machine_cell = cell_of[list(problem.machines)].to_numpy()
    part_cell = cell_of[list(problem.parts)].to_numpy()
    return design(problem, machine_cell, part_cell, Remedies(transferred, subcontracted, bought))


def with_lost_times(problem: Problem, first: float, second: float) -> Problem:
    """Try other values for the two operation times that our copy of the paper has lost.

    Args:
        problem: The paper's example, from `example`.
        first: The minutes that machine M4 takes for one unit of part P8.
        second: The minutes that machine M9 takes for one unit of part P7.

    Returns:
        A copy of the problem with these two times.
    """
    time = problem.time.copy()
    time[_operation_mask(problem, "M4", "P8")] = first
    time[_operation_mask(problem, "M9", "P7")] = second
    return replace(problem, time=time)


def _operation_mask(problem: Problem, machine: str, part: str) -> np.ndarray:
    """A mask that selects the operation of this machine and part, if there is one."""
    on_machine = problem.machine == problem.machines.index(machine)
    of_part = problem.part == problem.parts.index(part)
    return on_machine & of_part
