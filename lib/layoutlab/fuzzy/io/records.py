"""A chart and layout as JSON, as tables and in words."""

from collections.abc import Iterable
from itertools import permutations

import numpy as np
import pandas as pd

from layoutlab.core.files import Record
from layoutlab.core.units import tidy
from layoutlab.fuzzy.placement import Placer
from layoutlab.fuzzy.problem import Problem
from layoutlab.fuzzy.solvers.chart_cost import measures
from layoutlab.fuzzy.solvers.solve import Result
from layoutlab.tables.notes import listed


def closeness_links(problem: Problem, chart: np.ndarray) -> list[Record]:
    names, values = problem.names, chart.round(9).tolist()
    pairs = permutations(range(len(names)), 2)
    return [{"from": names[i], "to": names[j], "value": values[i][j]} for i, j in pairs]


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
    rows = np.argsort(layout.order)
    honour = measures(problem, result.chart, (layout.corners + sizes / 2)[rows], sizes[rows])
    total = problem.flow_weight * flow_cost + problem.space_weight * dead_space
    return {
        "method": result.method,
        **({"setting": vars(result.setting).copy()} if result.setting else {}),
        "closeness": closeness_links(problem, result.chart),
        "order": [names[machine] for machine in result.order],
        "flow_cost": flow_cost,
        "dead_space": dead_space,
        **honour,
        "total": tidy(total + problem.closeness_weight * honour["chart_cost"]),
        "layout": sorted(boxes, key=lambda box: names.index(box["name"])),
    }


def to_tables(record: Record) -> dict[str, pd.DataFrame]:
    layout = pd.DataFrame(record["layout"])
    for point in ("pickup", "dropoff"):
        layout[[f"{point}_x", f"{point}_y"]] = layout.pop(point).tolist()
    return {"layout": layout, "closeness": pd.DataFrame(record["closeness"])}


def to_measures(record: Record) -> Record:
    keys = "flow_cost", "dead_space", "total", "chart_cost", "chart_fit"
    return {key: record[key] for key in keys if key in record}


def doubts(record: Record) -> list[str]:
    """What the user should be warned of in a layout."""
    pairs = listed(" and ".join(pair) for pair in record.get("hazards", ()))
    advice = "keep them apart with the table `apart`, or raise `closeness_weight`"
    return [f"these touch although rated hazardous: {pairs}; {advice}"] * bool(pairs)


def summarise(record: Record) -> str:
    order = ", ".join(record["order"][:12]) + " …" * (len(record["order"]) > 12)
    costs = (
        "Flow cost {flow_cost:,.8g} and dead space {dead_space:,.8g}, a weighted total of "
        "{total:,.8g}, by {method} (not proven optimal)."
    ).format(**record)
    if record.get("chart_fit") is not None:
        costs += f" Its fit to the chart is {record['chart_fit']:+.2f}, on a scale of −1 to 1."
    if "chart_cost" in record:
        costs += f" The chart cost is {record['chart_cost']:,.6g}."
    return f"{costs} The chart's selection order is {order}."
