"""A front as JSON, as tables and in words."""

import numpy as np
import pandas as pd

from layoutlab.core.files import Record
from layoutlab.core.units import tidy
from layoutlab.dynamic.front import Result
from layoutlab.dynamic.problem import Problem


def to_record(problem: Problem, result: Result) -> Record:
    idle = [None] * (problem.locations - len(problem.names))
    names = np.array([*problem.names, *idle], dtype=object)
    front = [
        {
            "cost": tidy(cost),
            "closeness": tidy(closeness, np.abs(result.closeness).max()),
            "plan": names[plan.argsort(axis=1)].tolist(),
        }
        for cost, closeness, plan in zip(result.costs, result.closeness, result.plans)
    ]
    named = {"locations": list(problem.places)} if problem.places else {}
    return {
        "exact": result.exact,
        "method": result.method,
        "grid": problem.grid,
        **named,
        "front": front,
    }


def to_tables(record: Record) -> dict[str, pd.DataFrame]:
    front = pd.DataFrame(record["front"])[["cost", "closeness"]]
    front.insert(0, "point", front.index + 1)
    locations = [f"location_{k + 1}" for k in range(len(record["front"][0]["plan"][0]))]
    layouts = [
        (number, period, *layout)
        for number, point in enumerate(record["front"], start=1)
        for period, layout in enumerate(point["plan"], start=1)
    ]
    tables = {
        "front": front,
        "plans": pd.DataFrame(layouts, columns=["point", "period", *locations]),
    }
    if "locations" in record:
        tables["locations"] = pd.DataFrame({"location": locations, "name": record["locations"]})
    return tables


def to_measures(record: Record) -> Record:
    front = record["front"]
    ends = {"cost": front[0]["cost"], "closeness": front[-1]["closeness"]}
    return ends | {"points": len(front), "exact": record["exact"]}


def summarise(record: Record) -> str:
    front, method = record["front"], record["method"]
    how = f"exact, by {method}" if record["exact"] else f"found by {method}, not proven optimal"
    if len(front) == 1:
        score = f" and closeness {front[0]['closeness']:,}" * bool(front[0]["closeness"])
        return f"One best plan, with cost {front[0]['cost']:,}{score} ({how})."
    ends = [
        f"cost {point['cost']:,} with closeness {point['closeness']:,}"
        for point in (front[0], front[-1])
    ]
    return f"A front of {len(front)} plans ({how}), from {ends[0]} to {ends[1]}."
