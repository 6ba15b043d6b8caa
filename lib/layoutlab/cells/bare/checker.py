"""Recomputes a grouping's efficacy, with none of the solver's code."""

from collections import Counter
from itertools import product

from layoutlab.cells.bare.problem import Problem
from layoutlab.core.audit import Audit
from layoutlab.core.files import Record


def price(problem: Problem, record: Record, audit: Audit) -> dict[str, float]:
    p, machine_cell, part_cell = problem, record["machine_cell"], record["part_cell"]
    whole = audit.each_once("every machine has one cell", list(machine_cell), p.machines)
    if not (audit.each_once("every part has one cell", list(part_cell), p.parts) and whole):
        return {}
    machines_in, parts_in = Counter(machine_cell.values()), Counter(part_cell.values())
    cells = sorted({*machines_in, *parts_in})
    audit.require("cells", p.cells in (None, len(cells)), f"there are {len(cells)}, not {p.cells}")
    for cell in cells:
        fits = p.min_machines <= machines_in[cell] <= (p.max_machines or len(p.machines))
        audit.require("cell size", fits, f"cell {cell} has {machines_in[cell]} machines")
        enough = parts_in[cell] >= p.min_parts
        audit.require("family size", enough, f"cell {cell} has {parts_in[cell]} parts")
    operations = {(p.machines[i], p.parts[j]) for i, j in zip(p.machine, p.part)}
    blocks = {(m, j) for m, j in product(p.machines, p.parts) if machine_cell[m] == part_cell[j]}
    values = {
        "efficacy": len(operations & blocks) / len(operations | blocks),
        "cells": len(cells),
        "exceptional": len(operations - blocks),
        "voids": len(blocks - operations),
    }
    for name, value in values.items():
        audit.value(name, record.get(name), value)
    return values


def check(problem: Problem, record: Record) -> dict[str, float]:
    audit = Audit()
    values = price(problem, record, audit)
    audit.claim(set(values) <= set(record), "a measure is not stated")
    audit.claim(record["operations"] == len(problem.machine), "the operations are miscounted")
    status = "optimal" if values.get("efficacy") == 1 else "feasible"
    audit.claim(record["status"] == status, "only an efficacy of 1 is known to be optimal")
    audit.close()
    return values
