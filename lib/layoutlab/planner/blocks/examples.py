"""The ranking paper's five departments, and invented problems of any size.

The areas are from Pooya, Alavi Tabari and Sibevei, "Layout selection with a hybrid PSI-PROMETHEE
approach". Our copy of their from–to chart has only two entries, and no floor or limit on shape. The
rest is assumed, so the example is a stand-in and no evidence about the paper.
"""

import numpy as np
import pandas as pd

from layoutlab.core import validation
from layoutlab.planner.blocks.problem import Department, Problem

AREAS = {"store": 124, "casting": 210, "grinding": 60, "machining": 142, "assembly": 264}  # m²
PRINTED_TRIPS = {("store", "casting"): 50, ("casting", "store"): 10}  # in one shift
ASSUMED_TRIPS = {
    ("casting", "grinding"): 40,
    ("grinding", "machining"): 40,
    ("machining", "assembly"): 40,
    ("assembly", "store"): 40,
}
ASSUMED_FLOOR = (32, 25)  # in metres; the departments fill it exactly
ASSUMED_MAX_ASPECT = 4


def example() -> Problem:
    """The ranking paper's five departments, with flows and a floor that are mostly assumed.

    Returns:
        The problem, in metres and in trips for one shift.
    """
    names = list(AREAS)
    flows = np.zeros((len(names), len(names)))
    for (source, target), trips in (PRINTED_TRIPS | ASSUMED_TRIPS).items():
        flows[names.index(source), names.index(target)] = trips
    departments = [Department(name, area, ASSUMED_MAX_ASPECT) for name, area in AREAS.items()]
    return Problem(ASSUMED_FLOOR, tuple(departments), flows)


def example_tables() -> dict[str, pd.DataFrame]:
    """The example as input tables. A column of remarks says which numbers are assumed.

    Returns:
        The tables `departments`, `flows` and `settings`, with every cell as text.
    """
    departments = pd.DataFrame({"name": list(AREAS), "area (m2)": list(AREAS.values())})
    departments["max_aspect"] = ASSUMED_MAX_ASPECT
    departments[["min_side", "x", "y", "length", "width"]] = ""

    rows = [(*pair, trips, "printed") for pair, trips in PRINTED_TRIPS.items()]
    rows += [(*pair, trips, "assumed") for pair, trips in ASSUMED_TRIPS.items()]
    flows = pd.DataFrame(rows, columns=["from", "to", "flow", "remarks"])

    keys = ["floor_length", "floor_width", "metric"]
    settings = pd.DataFrame({"key": keys, "value": [*ASSUMED_FLOOR, "rectilinear"]})
    tables = {"departments": departments, "flows": flows, "settings": settings}
    return {name: table.astype(str) for name, table in tables.items()}


def stand_in(count: int, seed: int, spare: float = 0.15) -> Problem:
    """An invented problem, for tests and benchmarks.

    Args:
        count: The number of departments.
        seed: The seed of the random areas and flows.
        spare: How much larger the floor is than the departments: 0.15 for 15 %.

    Returns:
        A problem in which each department sends material to about two others.
    """
    validation.count("count", count, low=2)
    validation.number("spare", spare)
    rng = np.random.default_rng(seed)
    areas = rng.integers(20, 200, count).tolist()
    departments = [Department(f"D{index + 1}", area, 4) for index, area in enumerate(areas)]
    flows = np.zeros((count, count))
    for source in range(count):
        others = np.delete(np.arange(count), source)
        flows[source, rng.choice(others, 2)] = rng.integers(1, 100, 2)
    floor_area = (1 + spare) * sum(areas)
    length = round(1.2 * floor_area**0.5)
    return Problem((length, floor_area / length), tuple(departments), flows)
