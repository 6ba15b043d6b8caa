"""A chart and layout as JSON, as tables and in words."""

from collections.abc import Iterable
from itertools import permutations

import pandas as pd

from ..files import Record
from ..scale import tidy
from .placement import Placer
from .problem import Problem
from .solver import Result


def to_record(problem: Problem, result: Result) -> Record:
    names, placer, found = problem.names, Placer(problem), result.layout
    layout = placer.measured(found.order, found.corners - found.corners.min(axis=0), found.turns)
    sizes, pickups, dropoffs = placer.geometry(layout)
    reach = (layout.corners + sizes).max()

    def plain(values: Iterable[float]) -> list[float]:
        return [tidy(value, reach) for value in values]

    boxes = [
        {"name": names[machine]}
        | dict(zip(("x", "y", "length", "width"), plain([*corner, *size])))
        | {"pickup": plain(pickup), "dropoff": plain(dropoff)}
        for machine, corner, size, pickup, dropoff in zip(
            layout.order, layout.corners, sizes, pickups, dropoffs
        )
    ]
    flow_cost = tidy(layout.flow_cost, 10 * reach * problem.flow.sum())
    dead_space = max(0, tidy(layout.dead_space, 10 * reach**2))
    chart, pairs = result.chart.round(9).tolist(), permutations(range(len(names)), 2)
    return {
        "method": result.method,
        **({"setting": vars(result.setting).copy()} if result.setting else {}),
        "closeness": [{"from": names[i], "to": names[j], "value": chart[i][j]} for i, j in pairs],
        "order": [names[machine] for machine in result.order],
        "flow_cost": flow_cost,
        "dead_space": dead_space,
        "total": tidy(problem.flow_weight * flow_cost + problem.space_weight * dead_space),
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
