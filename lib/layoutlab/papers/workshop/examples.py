"""Problems to try: the paper's two examples, and invented ones of any size."""

from collections.abc import Mapping
from itertools import combinations

import numpy as np
import pandas as pd

from layoutlab.core import validation
from layoutlab.core.paper import Paper
from layoutlab.core.parameters import HUGE, TINY, number, read_all
from layoutlab.papers.workshop.problem import FLOOR, Item, Pair, Problem

SETTINGS = {
    "floor_length": number(24, low=TINY, high=HUGE),
    "floor_width": number(16, low=TINY, high=HUGE),
    "clearance": number(0, low=0, high=HUGE),
}

# The recipe of `stand_in`.
SHORTEST_SIDE = 2
LONGEST_SIDE = 6
HEAVIEST_WEIGHT = 9
DEPARTMENT_AREA_FACTOR = 1.7  # a department's area over that of its facilities
DEPARTMENT_ASPECT = 1.2  # its length over its width
LEAST_DEPARTMENT_LENGTH = 8.0
LEAST_DEPARTMENT_WIDTH = 6.0
FLOOR_AREA_FACTOR = 2  # the floor's area over that of what stands on it
EXTRA_FLOOR_LENGTH = 2  # which comes on top, so that the floor is not square
SAME_DEPARTMENT_ODDS = 8.0  # how much likelier a link is within a department than between two


def example_tables() -> dict[str, pd.DataFrame]:
    """The paper's workshop as input tables, which you can edit and pass to `layoutlab.solve`.

    The weights are the paper's. Our copy of the paper has no dimensions, so those are assumed.

    Returns:
        The tables "facilities", "departments", "settings" and "weights", by name.
    """
    paper = Paper("workshop")
    tables = {}
    for name in ("facilities", "departments", "settings"):
        tables[name] = paper.table(f"assumed_{name}")
    return tables | paper.tables("weights")


def example(departments: bool = True, **floor: float) -> Problem:
    """The paper's workshop, with the paper's weights and our assumed dimensions.

    Args:
        departments: Whether the facilities have to stay in their departments.
        **floor: `floor_length`, `floor_width` or `clearance`, to override the assumed settings.

    Returns:
        The problem that `example_tables` describes, with these changes.
    """
    return problem_from(example_tables(), departments, **floor)


def problem_from(tables: Mapping[str, pd.DataFrame], departments: bool, **floor: float) -> Problem:
    """The workshop in tables like the example's. The other arguments are those of `example`."""
    validation.flag("departments", departments)
    facility_names = list(tables["facilities"]["name"])
    department_rows = list(tables["departments"].itertuples()) if departments else []
    names = facility_names + [row.name for row in department_rows]

    items = []
    for row in tables["facilities"].itertuples():
        parent = names.index(row.department) if departments and row.department else FLOOR
        corner = (float(row.x), float(row.y)) if row.x else None
        items.append(Item(row.name, float(row.length), float(row.width), parent, corner))
    for row in department_rows:
        items.append(Item(row.name, float(row.length), float(row.width), is_department=True))

    weights = {}
    for row in tables["weights"].itertuples():
        first, second = sorted([names.index(row.a), names.index(row.b)])
        weights[first, second] = float(row.weight)

    settings = dict(tables["settings"].to_numpy()) | read_all(SETTINGS, floor)
    size = (float(settings["floor_length"]), float(settings["floor_width"]))
    clearance = float(settings.get("clearance", 0))
    return Problem(size, tuple(items), dict(sorted(weights.items())), clearance)


def counting_example() -> Problem:
    """The eight facilities of the paper's Figure 4, for counting variables and constraints.

    Returns:
        A problem in which every pair of facilities has a weight. Its sizes and weights are
        arbitrary, because their values do not affect the counts.
    """
    table = Paper("workshop").table("figure4")
    facility_count = len(table)
    departments = sorted(set(table["department"]) - {""})
    items = []
    for name, department in zip(table["name"], table["department"]):
        parent = facility_count + departments.index(department) if department else FLOOR
        items.append(Item(name, length=2, width=1, parent=parent))
    for name in departments:
        items.append(Item(name, length=5, width=4, is_department=True))
    weights: dict[Pair, float] = {}
    for second in range(facility_count):
        for first in range(second):
            weights[first, second] = 1
    return Problem(floor=(20, 20), items=tuple(items), weights=weights)


def stand_in(facilities: int, departments: int, seed: int) -> Problem:
    """Invent a problem of any size, for tests and timings.

    The facilities have whole sides from 2 to 6. A chain of links runs through all of them, and
    half as many links again join random pairs, mostly within a department. The weights are whole
    numbers from 1 to 9. The floor has a little over twice the area of what stands on it.

    Args:
        facilities: The number of facilities, at least 3. They are named F1, F2 and so on.
        departments: The number of departments, named D1, D2 and so on, among which the facilities
            are divided evenly. It may be 0.
        seed: The seed of the random numbers.

    Returns:
        A problem whose items are the facilities, followed by the departments.
    """
    validation.count("facilities", facilities, low=3)
    validation.count("departments", departments)
    rng = np.random.default_rng(seed)
    sizes = rng.integers(SHORTEST_SIDE, LONGEST_SIDE + 1, (facilities, 2)).astype(float)
    items = []
    for index, (length, width) in enumerate(sizes.tolist()):
        parent = FLOOR
        if departments:
            parent = int(facilities + index * departments // facilities)
        items.append(Item(f"F{index + 1}", length, width, parent))
    weights = _random_weights(items, rng)

    for department in range(departments):
        members = [item for item in items if item.parent == facilities + department]
        items.append(_department_around(members, name=f"D{department + 1}"))

    on_floor = [item for item in items if item.parent == FLOOR]
    floor_width = float(np.ceil(np.sqrt(FLOOR_AREA_FACTOR * _total_area(on_floor))))
    floor = (floor_width + EXTRA_FLOOR_LENGTH, floor_width)
    return Problem(floor, tuple(items), weights)


def _total_area(items: list[Item]) -> float:
    return sum(item.length * item.width for item in items)


def _department_around(members: list[Item], name: str) -> Item:
    """A department with whole sides, and with room to spare for these facilities."""
    area = DEPARTMENT_AREA_FACTOR * _total_area(members)
    length = max(LEAST_DEPARTMENT_LENGTH, float(np.ceil(np.sqrt(DEPARTMENT_ASPECT * area))))
    width = max(LEAST_DEPARTMENT_WIDTH, float(np.ceil(area / length)))
    return Item(name, length, width, is_department=True)


def _random_weights(facilities: list[Item], rng: np.random.Generator) -> dict[Pair, float]:
    """Weights for a chain through the facilities, and for half as many other pairs."""
    count = len(facilities)
    chain = [(index, index + 1) for index in range(count - 1)]
    candidates = [(i, j) for i, j in combinations(range(count), 2) if j > i + 1]
    are_siblings = [facilities[i].parent == facilities[j].parent for i, j in candidates]
    odds = np.where(are_siblings, SAME_DEPARTMENT_ODDS, 1.0)
    extra_count = min(count // 2, len(candidates))
    drawn = rng.choice(len(candidates), extra_count, replace=False, p=odds / odds.sum())
    pairs = chain + [candidates[index] for index in drawn]
    return {pair: float(rng.integers(1, HEAVIEST_WEIGHT + 1)) for pair in pairs}
