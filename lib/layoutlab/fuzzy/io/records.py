"""Turns a result into a JSON record, and a record into tables, measures and words."""

from dataclasses import asdict
from itertools import permutations

import numpy as np
import pandas as pd

from layoutlab.core.files import Record
from layoutlab.core.units import tidy
from layoutlab.fuzzy.placement import Layout, Placer, TurnedMachines
from layoutlab.fuzzy.problem import Problem
from layoutlab.fuzzy.solvers.chart_cost import RECORD_DECIMALS, chart_measures
from layoutlab.fuzzy.solvers.solve import Result
from layoutlab.tables.notes import listed

MEASURES = ("flow_cost", "dead_space", "total", "chart_cost", "chart_fit")
MOST_NAMES_IN_SUMMARY = 12


def to_record(problem: Problem, result: Result) -> Record:
    """Turn a result into plain values, which can be checked, drawn or written as JSON.

    Args:
        problem: The problem that was solved.
        result: What `solve` returned.

    Returns:
        A dict with these keys.
        `method` and `setting` say how the result was made.
        `closeness` lists the chart's links, and `order` has the names in the order of placement.
        `flow_cost`, `dead_space` and `chart_cost` are the costs, and `total` is their weighted sum.
        `chart_fit` is the correlation between closeness in the chart and nearness on the floor. It
        runs from −1 to 1, and is None if one of the two does not vary.
        `hazards` lists the pairs that touch although their `environment` rating is 6 or more.
        `layout` has each machine's `name`, lower-left corner `x` and `y`, `length` and `width` as
        placed, and `pickup` and `dropoff` points. The least x and the least y are 0.
    """
    placer = Placer(problem)
    found = result.layout
    layout = placer.priced(found.order, found.corners - found.corners.min(axis=0), found.turns)
    geometry = placer.geometry(layout)

    # `tidy` removes the noise of arithmetic, which depends on the largest number that went into it.
    largest_coordinate = (layout.corners + geometry.sizes).max()
    flow_cost = tidy(layout.flow_cost, 10 * largest_coordinate * problem.flow.sum())
    dead_space = max(0, tidy(layout.dead_space, 10 * largest_coordinate**2))

    in_problem_order = np.argsort(layout.order)
    centres = layout.corners + geometry.sizes / 2
    measures = chart_measures(
        problem, result.chart, centres[in_problem_order], geometry.sizes[in_problem_order]
    )
    total = (
        problem.flow_weight * flow_cost
        + problem.space_weight * dead_space
        + problem.closeness_weight * measures.chart_cost
    )

    record: Record = {"method": result.method}
    if result.setting:
        record["setting"] = asdict(result.setting)
    return record | {
        "closeness": closeness_links(problem, result.chart),
        "order": [problem.names[machine] for machine in result.order],
        "flow_cost": flow_cost,
        "dead_space": dead_space,
        "chart_cost": measures.chart_cost,
        "chart_fit": measures.chart_fit,
        "hazards": measures.hazards,
        "total": tidy(total),
        "layout": _boxes(problem, layout, geometry, largest_coordinate),
    }


def closeness_links(problem: Problem, chart: np.ndarray) -> list[Record]:
    """A chart as a record holds it: one dict for each link."""
    names = problem.names
    values = chart.round(RECORD_DECIMALS).tolist()
    return [
        {"from": names[source], "to": names[target], "value": values[source][target]}
        for source, target in permutations(range(len(names)), 2)
    ]


def _boxes(
    problem: Problem, layout: Layout, geometry: TurnedMachines, largest_coordinate: float
) -> list[Record]:
    """A layout as a record holds it: one dict for each machine, in the problem's order."""

    def tidied(pair: np.ndarray) -> list[float]:
        return [tidy(value, largest_coordinate) for value in pair]

    boxes = []
    for row in np.argsort(layout.order):
        x, y = tidied(layout.corners[row])
        length, width = tidied(geometry.sizes[row])
        box = {
            "name": problem.names[layout.order[row]],
            "x": x,
            "y": y,
            "length": length,
            "width": width,
            "pickup": tidied(geometry.pickups[row]),
            "dropoff": tidied(geometry.dropoffs[row]),
        }
        boxes.append(box)
    return boxes


def to_tables(record: Record) -> dict[str, pd.DataFrame]:
    """Turn a record into tables.

    Args:
        record: A solution, as from `to_record`.

    Returns:
        The table "layout", with a row for each machine, and "closeness", with a row for each link.
    """
    layout = pd.DataFrame(record["layout"])
    for point in ("pickup", "dropoff"):
        coordinates = layout.pop(point).tolist()
        layout[[f"{point}_x", f"{point}_y"]] = coordinates
    return {"layout": layout, "closeness": pd.DataFrame(record["closeness"])}


def to_measures(record: Record) -> Record:
    """Pick the numbers that stand for a solution in a row of a sweep.

    Args:
        record: A solution, as from `to_record`.

    Returns:
        Those of `flow_cost`, `dead_space`, `total`, `chart_cost` and `chart_fit` that it has.
    """
    return {name: record[name] for name in MEASURES if name in record}


def doubts(record: Record) -> list[str]:
    """Say what a user should be warned of in a feasible layout.

    Args:
        record: A solution, as from `to_record`.

    Returns:
        One warning if machines touch although they are rated hazardous, and otherwise none.
    """
    hazards = record.get("hazards", ())
    pairs = listed(" and ".join(pair) for pair in hazards)
    if not pairs:
        return []
    advice = "keep them apart with the table `apart`, or raise `closeness_weight`"
    return [f"these touch although rated hazardous: {pairs}; {advice}"]


def summarise(record: Record) -> str:
    """Describe a solution in a few sentences.

    Args:
        record: A solution, as from `to_record`.

    Returns:
        Its costs, the method, its fit to the chart and the order of placement, as one paragraph.
    """
    order = ", ".join(record["order"][:MOST_NAMES_IN_SUMMARY])
    if len(record["order"]) > MOST_NAMES_IN_SUMMARY:
        order += " …"

    sentences = [
        f"Flow cost {record['flow_cost']:,.8g} and dead space {record['dead_space']:,.8g}, "
        f"a weighted total of {record['total']:,.8g}, by {record['method']} (not proven optimal)."
    ]
    fit = record.get("chart_fit")
    if fit is not None:
        sentences.append(f"Its fit to the chart is {fit:+.2f}, on a scale of −1 to 1.")
    if "chart_cost" in record:
        sentences.append(f"The chart cost is {record['chart_cost']:,.6g}.")
    sentences.append(f"The chart's selection order is {order}.")
    return " ".join(sentences)
