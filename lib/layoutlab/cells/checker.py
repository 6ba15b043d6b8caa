"""Recomputes a design's feasibility and objectives, with none of the solvers' code."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection

from layoutlab.cells.problem import Problem
from layoutlab.core.audit import Audit
from layoutlab.core.files import Record
from layoutlab.core.units import SLACK, TIE, tolerance

SENSE = {"cost": 1, "utilisation": -1, "outside_operations": 1}


def _check_cells(p: Problem, design: Record, audit: Audit) -> bool:
    machine_cell, part_cell = design["machine_cell"], design["part_cell"]
    whole = audit.each_once("every machine has one cell", list(machine_cell), p.machines)
    whole &= audit.each_once("every part has one cell", list(part_cell), p.parts)
    for name, cell in (*machine_cell.items(), *part_cell.items()):
        whole &= audit.require(
            "cells", cell in range(1, p.cells + 1), f"{name} is in the unknown cell {cell}"
        )
    machines_in, parts_in = Counter(machine_cell.values()), Counter(part_cell.values())
    for cell in range(1, p.cells + 1):
        fits = p.min_machines <= machines_in[cell] <= p.max_machines
        audit.require("cell size", fits, f"cell {cell} has {machines_in[cell]} machines")
        audit.require(
            "family size", parts_in[cell] >= p.min_parts, f"cell {cell} has too few parts"
        )
    return whole


def price(
    problem: Problem, design: Record, audit: Audit, readings: Collection[str] = ()
) -> dict[str, float]:
    """`readings` name other ways to read the paper's model, for the review of the paper."""
    p, machine_cell, part_cell = problem, design["machine_cell"], design["part_cell"]
    if not _check_cells(p, design, audit):
        return {}
    remedies = {(entry["machine"], entry["part"]): entry for entry in design["remedies"]}
    audit.require(
        "remedies", len(remedies) == len(design["remedies"]), "an operation is listed twice"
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
        rest, slack = demand - moved - given_out, tolerance(demand, demand)
        audit.require(
            "demand", min(moved, given_out, rest) >= -slack, f"{part} on {machine}: negative units"
        )
        audit.value(f"{part} on bought {machine}", remedy.get("on_bought_machines"), rest, slack)
        values["outside_operations"] += demand
        values["cost"] += moved * p.transfer[j] + given_out * p.subcontract[j]
        visiting[machine] += time * moved / p.capacity[i]
        at_home[machine] += time * demand / p.capacity[i] * ("all work" in readings)
        copies = time * rest / p.capacity[i]
        where = machine_cell[machine] if "words" in readings else part_cell[part]
        duplicated[machine, where] += (
            math.ceil(copies - SLACK) if "whole machines" in readings else copies
        )
        if rest > slack:  # however little work it is, it takes a machine
            duplicated[machine, where] = max(duplicated[machine, where], 2 * SLACK)
    for machine, part in remedies:
        audit.require("remedies", False, f"{part} on {machine} needs no remedy, but has one")

    bought, outlay = Counter[object](), 0.0
    for entry in design["purchases"]:
        key, count = (entry["machine"], entry["cell"]), entry["count"]
        known = key[0] in p.machines and key[1] in range(1, p.cells + 1)
        audit.require(
            "purchases",
            known and count >= 0 and count % 1 == 0,
            f"{count} of {key[0]} for cell {key[1]} cannot be bought",
        )
        bought[key] += count
    for i, machine in enumerate(
        p.machines
    ):  # loads are in machines, so the finest that matters is 1
        owned = math.floor(at_home[machine] + 1 + SLACK) + ("a machine more" in readings)
        room = at_home[machine] + visiting[machine] <= owned + SLACK or "free transfers" in readings
        audit.require("spare time", room, f"{machine} has no room for its transfers")
        for cell in range(1, p.cells + 1):
            enough = duplicated[machine, cell] <= bought[machine, cell] + SLACK
            audit.require("bought machines", enough, f"cell {cell} has too few copies of {machine}")
        spent = p.price[i] * sum(bought[machine, cell] for cell in range(1, p.cells + 1))
        outlay = outlay * ("one budget" in readings) + spent
        affordable = (
            outlay <= p.budget[i] + tolerance(outlay, p.price[i]) or "no budget" in readings
        )
        audit.require("budget", affordable, f"{machine} is over its budget")
        values["cost"] += spent
    for (name, value), largest in zip(values.items(), _largest(p)):
        audit.value(name, design.get(name), value, tolerance(largest))
    return values


def _largest(p: Problem) -> tuple[float, float, float]:
    """The order of size of each objective."""
    return p.units @ p.subcontract[p.part], p.units @ p.time, p.units.sum()


def check_design(
    problem: Problem, design: Record, readings: Collection[str] = ()
) -> dict[str, float]:
    audit = Audit()
    values = price(problem, design, audit, readings)
    audit.claim(set(SENSE) <= set(design), "an objective is not stated")
    outside = sum(
        design["machine_cell"].get(problem.machines[i]) != design["part_cell"].get(problem.parts[j])
        for i, j in zip(problem.machine, problem.part)
    )
    audit.claim(len(design["remedies"]) == outside, "not every exceptional element is listed")
    audit.close()
    return values


def check(problem: Problem, record: Record) -> dict[str, float]:
    """Checks one design, or a compromise with its payoff table and all that follows from them."""
    if "payoff" not in record:
        return check_design(problem, record)
    audit, reached = Audit(), check_design(problem, record | record["compromise"])
    rows, levels = [check_design(problem, design) for design in record["payoff"]], [1.0]
    audit.claim(len(rows) == len(SENSE), "the payoff table needs a row for each objective")
    audit.claim(record["status"] in ("optimal", "feasible"), "the status is unknown")
    optimal = record["status"] == "optimal"
    for (name, sense), own, largest in zip(SENSE.items(), rows, _largest(problem)):
        best, *_, worst = sorted((row[name] for row in rows), key=lambda value: sense * value)
        slack = tolerance(largest) + TIE * max(abs(best), abs(worst))
        audit.value(f"the ideal {name}", record["ideal"][name], best, slack)
        audit.value(f"the {name} of its own payoff row", own[name], best, slack)
        bound, limit = record["ideal_bound"][name], best if optimal else largest * (sense < 0)
        between = min(best, limit) - slack <= bound <= max(best, limit) + slack
        audit.claim(between, f"the bound on {name} does not fit the ideal and the status")
        if abs(best - worst) > slack:
            levels.append((reached[name] - worst) / (best - worst))
        elif sense * (reached[name] - worst) > slack:
            levels.append(0)
    level, bound = record["satisfaction"], record["satisfaction_bound"]
    audit.value("the satisfaction", level, max(0, min(levels)), SLACK)
    audit.claim(
        level <= bound <= (level if optimal else 1),
        "the bound on the satisfaction does not fit it and the status",
    )
    audit.close()
    ideal = {f"ideal_{name}": value for name, value in record["ideal"].items()}
    return reached | ideal | {"satisfaction": level}
