"""Recomputes a design's feasibility and objectives, with none of the solvers' code."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection

from ..errors import require, require_value
from ..files import Record
from .problem import Problem

SLACK = 1e-5  # in machines
SENSE = {"cost": 1, "utilisation": -1, "outside_operations": 1}


def check_design(
    problem: Problem, design: Record, readings: Collection[str] = ()
) -> dict[str, float]:
    """`readings` name other ways to read the paper's model, for the review of the paper."""
    p, machine_cell, part_cell = problem, design["machine_cell"], design["part_cell"]
    require(set(machine_cell) == set(p.machines), "not every machine has one cell")
    require(set(part_cell) == set(p.parts), "not every part has one cell")
    machines_in, parts_in = Counter(machine_cell.values()), Counter(part_cell.values())
    require({*machines_in, *parts_in} <= set(range(1, p.cells + 1)), "an unknown cell is used")
    for cell in range(1, p.cells + 1):
        require(
            p.min_machines <= machines_in[cell] <= p.max_machines,
            f"cell {cell} has {machines_in[cell]} machines",
        )
        require(parts_in[cell] >= p.min_parts, f"cell {cell} has too few parts")

    remedies = {(entry["machine"], entry["part"]): entry for entry in design["remedies"]}
    bought = {(entry["machine"], entry["cell"]): entry["count"] for entry in design["purchases"]}
    require(
        all(count >= 0 and count % 1 == 0 for count in bought.values()), "a purchase is not whole"
    )
    values = dict.fromkeys(SENSE, 0.0)
    at_home, visiting, duplicated = (defaultdict[object, float](float) for _ in range(3))
    for i, j, time in zip(p.machine, p.part, p.time):
        machine, part, demand = p.machines[i], p.parts[j], p.demand[j]
        if machine_cell[machine] == part_cell[part]:
            values["utilisation"] += time * demand
            at_home[machine] += time * demand / p.capacity[i]
            continue
        remedy = remedies.pop((machine, part), {"transferred": 0, "subcontracted": 0})
        moved, given_out = remedy["transferred"], remedy["subcontracted"]
        rest = demand - moved - given_out
        require(
            min(moved, given_out, rest) >= -SLACK * (1 + demand),
            f"{part} on {machine}: negative units",
        )
        values["outside_operations"] += demand
        values["cost"] += moved * p.transfer[j] + given_out * p.subcontract[j]
        visiting[machine] += time * moved / p.capacity[i]
        at_home[machine] += time * demand / p.capacity[i] * ("all work" in readings)
        copies = time * rest / p.capacity[i]
        where = machine_cell[machine] if "words" in readings else part_cell[part]
        duplicated[machine, where] += (
            math.ceil(copies - SLACK) if "whole machines" in readings else copies
        )
    require(not remedies, "a remedy is given for an operation that needs none")

    outlay = 0.0
    for i, machine in enumerate(p.machines):
        owned = math.floor(at_home[machine] + 1 + SLACK) + ("a machine more" in readings)
        require(
            at_home[machine] + visiting[machine] <= owned + SLACK or "free transfers" in readings,
            f"{machine} has no room for its transfers",
        )
        for cell in range(1, p.cells + 1):
            enough = duplicated[machine, cell] <= bought.get((machine, cell), 0) + SLACK
            require(enough, f"cell {cell} has too few copies of {machine}")
        spent = p.price[i] * sum(bought.get((machine, cell), 0) for cell in range(1, p.cells + 1))
        outlay = outlay * ("one budget" in readings) + spent
        affordable = outlay <= p.budget[i] * (1 + 1e-8) or "no budget" in readings
        require(affordable, f"{machine} is over its budget")
        values["cost"] += spent
    for name, value in values.items():
        require_value(name, design[name], value)
    return values


def check(problem: Problem, record: Record) -> dict[str, float]:
    """Checks one design, or a compromise with its payoff table and all that follows from them."""
    if "payoff" not in record:
        return check_design(problem, record)
    reached = check_design(problem, record | record["compromise"])
    rows = [check_design(problem, design) for design in record["payoff"]]
    levels = [1.0]
    for name, sense in SENSE.items():
        best, *_, worst = sorted((row[name] for row in rows), key=lambda value: sense * value)
        require_value(f"the ideal {name}", record["ideal"][name], best)
        if not math.isclose(best, worst, rel_tol=1e-7, abs_tol=1e-6):
            levels.append((reached[name] - worst) / (best - worst))
    require_value("the satisfaction", record["satisfaction"], max(0, min(levels)))
    ideal = {f"ideal_{name}": value for name, value in record["ideal"].items()}
    return reached | ideal | {"satisfaction": record["satisfaction"]}
