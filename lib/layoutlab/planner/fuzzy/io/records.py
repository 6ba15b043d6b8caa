"""Turns a result into a JSON record, and a record into tables, measures and words."""

from typing import get_args

import numpy as np
import pandas as pd

from layoutlab.core.phrases import listed
from layoutlab.core.units import tidy
from layoutlab.papers.fuzzy import records
from layoutlab.papers.fuzzy.method import Result
from layoutlab.papers.fuzzy.placement import Placer
from layoutlab.papers.fuzzy.problem import Problem
from layoutlab.papers.fuzzy.solution import Objective, Solution
from layoutlab.planner.fuzzy.solvers.chart_cost import chart_measures

MEASURES: tuple[Objective, ...] = get_args(Objective)
MOST_NAMES_IN_SUMMARY = 12


def to_record(problem: Problem, result: Result) -> Solution:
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
    layout = records.from_the_origin(problem, result.layout)
    geometry = Placer(problem).geometry(layout)
    in_problem_order = np.argsort(layout.order)
    centres = layout.corners + geometry.sizes / 2
    measures = chart_measures(
        problem, result.chart, centres[in_problem_order], geometry.sizes[in_problem_order]
    )

    record = records.to_record(problem, result)
    total = (
        problem.flow_weight * record["flow_cost"]
        + problem.space_weight * record["dead_space"]
        + problem.closeness_weight * measures.chart_cost
    )
    return {
        **records.chart_part(problem, result),
        "flow_cost": record["flow_cost"],
        "dead_space": record["dead_space"],
        "chart_cost": measures.chart_cost,
        "chart_fit": measures.chart_fit,
        "hazards": measures.hazards,
        "total": tidy(total),
        "layout": record["layout"],
    }


def to_tables(record: Solution) -> dict[str, pd.DataFrame]:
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


def to_measures(record: Solution) -> dict[str, float | None]:
    """Pick the numbers that stand for a solution in a row of a sweep.

    Args:
        record: A solution, as from `to_record`.

    Returns:
        Those of `flow_cost`, `dead_space`, `total`, `chart_cost` and `chart_fit` that it has.
    """
    return {name: record[name] for name in MEASURES if name in record}


def doubts(record: Solution) -> list[str]:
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


def summarise(record: Solution) -> str:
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
