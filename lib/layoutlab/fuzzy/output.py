"""A chart and layout as JSON, as tables and in words."""

from itertools import permutations

import numpy as np
import pandas as pd

from ..files import Record
from .placement import Placer
from .problem import Problem
from .solver import Result


def _plain(values: object) -> list[float]:
    """Rounded to 15 digits only, since the costs are large multiples of these numbers."""
    numbers = (float(f"{value:.15g}") + 0.0 for value in np.asarray(values))
    return [int(number) if number.is_integer() else number for number in numbers]


def to_record(problem: Problem, result: Result) -> Record:
    names, placer, found = problem.names, Placer(problem), result.layout
    layout = placer.measured(found.order, found.corners - found.corners.min(axis=0), found.turns)
    boxes = [
        {"name": names[machine]}
        | dict(zip(("x", "y", "length", "width"), _plain([*corner, *size])))
        | {"pickup": _plain(pickup), "dropoff": _plain(dropoff)}
        for machine, corner, size, pickup, dropoff in zip(
            layout.order, layout.corners, *placer.geometry(layout)
        )
    ]
    pairs = permutations(range(len(names)), 2)
    return {
        "method": result.method,
        "closeness": [
            {"from": names[i], "to": names[j], "value": round(float(result.chart[i, j]), 9)}
            for i, j in pairs
        ],
        "order": [names[machine] for machine in result.order],
        **dict(
            zip(
                ("flow_cost", "dead_space", "total"),
                _plain(np.round([layout.flow_cost, layout.dead_space, layout.total], 7)),
            )
        ),
        "layout": sorted(boxes, key=lambda box: names.index(box["name"])),
    }


def to_tables(record: Record) -> dict[str, pd.DataFrame]:
    layout = pd.DataFrame(record["layout"])
    for point in ("pickup", "dropoff"):
        layout[[f"{point}_x", f"{point}_y"]] = layout.pop(point).tolist()
    return {"layout": layout, "closeness": pd.DataFrame(record["closeness"])}


def to_measures(record: Record) -> Record:
    return {key: record[key] for key in ("flow_cost", "dead_space", "total")}


def summarise(record: Record) -> str:
    order = ", ".join(record["order"][:12]) + " …" * (len(record["order"]) > 12)
    costs = (
        "Flow cost {flow_cost:,.8g} and dead space {dead_space:,.8g}, a weighted total of "
        "{total:,.8g}, by {method} (not proven optimal)."
    ).format(**record)
    return f"{costs} The chart's selection order is {order}."
