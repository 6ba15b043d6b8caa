"""Cell designs as JSON, as tables and in words."""

import numpy as np
import pandas as pd

from layoutlab.cells.problem import Design, Objectives, Problem, outside
from layoutlab.cells.solvers.solve import Result
from layoutlab.core.files import Record
from layoutlab.core.units import tidy


def _named(values: object) -> Record:
    return dict(zip(Objectives._fields, map(tidy, np.asarray(values))))


def design_record(problem: Problem, design: Design) -> Record:
    p = problem
    remedies = [
        {
            "machine": p.machines[p.machine[n]],
            "part": p.parts[p.part[n]],
            "transferred": tidy(design.transferred[n]),
            "subcontracted": tidy(design.subcontracted[n]),
            "on_bought_machines": tidy(
                p.units[n] - design.transferred[n] - design.subcontracted[n], 1e4 * p.units[n]
            ),
        }
        for n in np.flatnonzero(outside(p, design.machine_cell, design.part_cell))
    ]
    purchases = [
        {"machine": p.machines[i], "cell": k + 1, "count": int(count)}
        for (i, k), count in np.ndenumerate(design.bought)
        if count
    ]
    return _named(design.objectives) | {
        "machine_cell": dict(zip(p.machines, (design.machine_cell + 1).tolist())),
        "part_cell": dict(zip(p.parts, (design.part_cell + 1).tolist())),
        "remedies": remedies,
        "purchases": purchases,
    }


def to_record(problem: Problem, result: Result) -> Record:
    plan = design_record(problem, result.compromise)
    return {
        "status": "optimal" if result.optimal else "feasible",
        "ideal": _named(result.bounds[0]),
        "ideal_bound": _named(result.ideal_bound),
        "compromise": {name: plan.pop(name) for name in Objectives._fields},
        "satisfaction": tidy(result.satisfaction),
        "satisfaction_bound": tidy(
            result.satisfaction
            if result.optimal
            else max(result.satisfaction_bound, result.satisfaction)
        ),
        **plan,
        "payoff": [design_record(problem, row) for row in result.payoff],
    }


def members(record: Record) -> pd.DataFrame:
    rows = [
        (cell, kind, name)
        for kind in ("machine", "part")
        for name, cell in record[f"{kind}_cell"].items()
    ]
    return pd.DataFrame(sorted(rows, key=lambda row: row[:2]), columns=["cell", "kind", "name"])


def to_tables(record: Record) -> dict[str, pd.DataFrame]:
    rows = {f"best {name}": row for name, row in zip(Objectives._fields, record["payoff"])}
    rows |= {"compromise": record["compromise"], "proven bound": record["ideal_bound"]}
    objectives = pd.DataFrame([{"design": name} | row for name, row in rows.items()])
    remedies = ["machine", "part", "transferred", "subcontracted", "on_bought_machines"]
    return {
        "objectives": objectives[["design", *Objectives._fields]],
        "cells": members(record),
        "remedies": pd.DataFrame(record["remedies"], columns=remedies),
        "purchases": pd.DataFrame(record["purchases"], columns=["machine", "cell", "count"]),
    }


def to_measures(record: Record) -> Record:
    return {key: record[key] for key in ("status", "satisfaction")} | record["compromise"]


def _lack_of_conflict(record: Record) -> str:
    """Why the satisfaction is 0 or 1, if it is."""
    known = "" if record["status"] == "optimal" else " found"
    if record["satisfaction"] > 1 - 1e-9:
        return f" The objectives do not conflict: this design is the best{known} for all three."
    if record["satisfaction"] > 1e-9:
        return ""
    table = pd.DataFrame(record["payoff"])[list(Objectives._fields)]
    spans = (
        f"{name.replace('_', ' ')} by {np.ptp(column) / (column.max() or 1):.1%}"
        for name, column in table.items()
    )
    known = " found" * (record["satisfaction_bound"] > 1e-6)
    return (
        f" The best designs for the three objectives differ in {', '.join(spans)}, and no design"
        f"{known} lies between them on all three. So the choice is among the payoff table's rows."
    )


def summarise(record: Record) -> str:
    text = (
        "A compromise with satisfaction {satisfaction:.4f}: cost {cost:,.7g}, "
        "utilisation {utilisation:,.7g} and {outside_operations:,.7g} outside operations."
    ).format(**to_measures(record))
    text += _lack_of_conflict(record)
    if record["status"] == "optimal":
        return f"{text} It is proven optimal and efficient."
    gaps = (
        f"{name.replace('_', ' ')} {abs(value - record['ideal_bound'][name]) / (value or 1):.1%}"
        for name, value in record["ideal"].items()
    )
    return (
        f"{text} Time ran out. Gaps of the ideal values: {', '.join(gaps)}. "
        f"On this payoff table the satisfaction is at most {record['satisfaction_bound']:.4f}."
    )
