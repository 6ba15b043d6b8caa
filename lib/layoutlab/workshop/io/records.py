"""A workshop layout as JSON, as a table and in words."""

import pandas as pd

from layoutlab.core.files import Record
from layoutlab.core.units import tidy
from layoutlab.workshop.problem import Problem, Result


def to_record(problem: Problem, result: Result) -> Record:
    layout = [
        {"name": item.name}
        | dict(
            zip(
                ("x", "y", "length", "width"),
                (*(tidy(at, max(problem.floor)) for at in centre - size / 2), *map(tidy, size)),
            )
        )
        for item, centre, size in zip(problem.items, result.centres, result.sizes)
    ]
    return {
        "status": "optimal" if result.optimal else "feasible",
        "cost": tidy(result.cost),
        "bound": tidy(result.bound),
        "layout": layout,
    }


def to_tables(record: Record) -> dict[str, pd.DataFrame]:
    return {"layout": pd.DataFrame(record["layout"])}


def to_measures(record: Record) -> Record:
    return {key: record[key] for key in ("status", "cost", "bound")}


def summarise(record: Record) -> str:
    cost, bound = record["cost"], record["bound"]
    if record["status"] == "optimal":
        return f"Weighted distance {cost:,.8g}, proven optimal."
    gap = f"a gap of {1 - bound / cost:.1%}"
    return f"Weighted distance {cost:,.8g}. No layout is below {bound:,.8g}, {gap}."
