"""A layout as plain values, which the checker and the plots take and JSON can hold."""

from itertools import permutations

import numpy as np

from layoutlab.core.units import tidy
from layoutlab.floor.rectangle import Rectangle
from layoutlab.papers.fuzzy.method import Result
from layoutlab.papers.fuzzy.placement import Layout, Placer, TurnedMachines
from layoutlab.papers.fuzzy.problem import Problem
from layoutlab.papers.fuzzy.solution import (
    ChartPart,
    ClosenessLink,
    MachineBox,
    Solution,
)

RECORD_DECIMALS = 9  # a record states a closeness, and the fit, to this many decimals


def to_record(problem: Problem, result: Result) -> Solution:
    """The chart, the order of placement, and the layout with the paper's two costs."""
    layout = from_the_origin(problem, result.layout)
    geometry = Placer(problem).geometry(layout)

    # `tidy` removes the noise of arithmetic, which depends on the largest number that went into it.
    largest_coordinate = (layout.corners + geometry.sizes).max()
    flow_cost = tidy(layout.flow_cost, 10 * largest_coordinate * problem.flow.sum())
    dead_space = max(0, tidy(layout.dead_space, 10 * largest_coordinate**2))

    return {
        **chart_part(problem, result),
        "flow_cost": flow_cost,
        "dead_space": dead_space,
        "total": tidy(problem.flow_weight * flow_cost + problem.space_weight * dead_space),
        "layout": _boxes(problem, layout, geometry, largest_coordinate),
    }


def chart_part(problem: Problem, result: Result) -> ChartPart:
    part: ChartPart = {"method": result.method}
    if setting := result.setting:
        part["setting"] = {
            "operator": setting.operator,
            "r": setting.r,
            "defuzzifier": setting.defuzzifier,
        }
    part["closeness"] = closeness_links(problem, result.chart)
    part["order"] = [problem.names[machine] for machine in result.order]
    return part


def from_the_origin(problem: Problem, layout: Layout) -> Layout:
    """The same layout, moved so that its least x and its least y are 0."""
    corners = layout.corners - layout.corners.min(axis=0)
    return Placer(problem).priced(layout.order, corners, layout.turns)


def closeness_links(problem: Problem, chart: np.ndarray) -> list[ClosenessLink]:
    names = problem.names
    values = chart.round(RECORD_DECIMALS).tolist()
    return [
        {"from": names[source], "to": names[target], "value": values[source][target]}
        for source, target in permutations(range(len(names)), 2)
    ]


def _boxes(
    problem: Problem, layout: Layout, geometry: TurnedMachines, largest_coordinate: float
) -> list[MachineBox]:
    """A layout as a record holds it: one dict for each machine, in the problem's order."""

    def tidied(pair: np.ndarray) -> list[float]:
        return [tidy(value, largest_coordinate) for value in pair]

    boxes: list[MachineBox] = []
    for row in np.argsort(layout.order):
        place = Rectangle(*tidied(layout.corners[row]), *tidied(geometry.sizes[row]))
        box = place.named(problem.names[layout.order[row]])
        pickup = tidied(geometry.pickups[row])
        dropoff = tidied(geometry.dropoffs[row])
        boxes.append({**box, "pickup": pickup, "dropoff": dropoff})
    return boxes
