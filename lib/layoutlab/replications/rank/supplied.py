"""The traffic table and the eight floor plans, which our copy has lost and a user may supply.

The paper's plans come from a spreadsheet add-in that works on a grid, where a department need not
be a rectangle. So a plan may give several rectangles for one department.
"""

from functools import partial
from itertools import combinations, permutations
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from layoutlab.core.errors import InputError
from layoutlab.floor.gaps import shared_extents
from layoutlab.floor.rectangle import Rectangle
from layoutlab.planner import blocks
from layoutlab.planner.blocks.examples import AREAS, ASSUMED_FLOOR, PRINTED_TRIPS
from layoutlab.planner.blocks.problem import Problem
from layoutlab.planner.tables import Book, Table
from layoutlab.review.supplied import LABEL, Numbers, Supplement, close

FOLDER = "rank"
PLANS = tuple(f"A{number}" for number in range(1, 9))
PLACE = ["x", "y", "length", "width"]
AREA_DOUBT = 0.1  # a plan on a grid rounds the areas; beyond this share, we warn
OVERLAP_ALLOWED = 0.01  # of the smaller rectangle's area, for coordinates that are rounded


class Factory(NamedTuple):
    """What a user has supplied for the ranking paper.

    Attributes:
        problem: The departments, their traffic, and how distance is measured.
        plans: For each plan that is there, a row for each rectangle: the index of its
            `department`, the `x` and `y` of its lower-left corner, its `length` and its `width`.
    """

    problem: Problem
    plans: dict[str, pd.DataFrame]

    def centres(self, plan: str) -> np.ndarray:
        """Each department's centre of area in a plan, indexed [department, axis]."""
        rectangles = self.plans[plan]
        areas = rectangles["length"] * rectangles["width"]
        middles = pd.DataFrame([place.centre for place in places_of(rectangles)])
        moments = middles.mul(areas, axis=0).groupby(rectangles["department"]).sum()
        return moments.div(areas.groupby(rectangles["department"]).sum(), axis=0).to_numpy()

    def handling_cost(self, plan: str, metric: str | None = None) -> float:
        """Each flow times the distance between two centres, summed. The paper's fifth criterion."""
        centres = self.centres(plan)
        offsets = centres[:, None] - centres
        norm = 2 if (metric or self.problem.metric) == "euclidean" else 1
        distances = np.linalg.norm(offsets, ord=norm, axis=2)
        return float((self.problem.flows * distances).sum())


def places_of(rectangles: pd.DataFrame) -> list[Rectangle]:
    return [Rectangle(*row) for row in rectangles[PLACE].to_numpy()]


def name_of(plan: str) -> str:
    """The name of the supplement that is this floor plan."""
    return f"{FOLDER}/{plan}"


def _read(path: Path) -> Factory:
    book = Book(path)
    problem = blocks.from_book(book)
    plans = {plan: _read_plan(book, plan, problem) for plan in PLANS if plan in book}
    if not plans:
        raise InputError(f"{path}: has no floor plan; name them {PLANS[0]}.csv to {PLANS[-1]}.csv")
    close(book)
    return Factory(problem, plans)


def _read_plan(book: Book, plan: str, problem: Problem) -> pd.DataFrame:
    table = book.table(plan, ["name", *PLACE])
    rectangles = pd.DataFrame({"department": table.indices("name", problem.names)})
    for column in PLACE:
        rectangles[column] = table.numbers(column, positive=column in ("length", "width"))
    _refuse_overlaps(table, rectangles)

    areas = (rectangles["length"] * rectangles["width"]).groupby(rectangles["department"]).sum()
    for index, department in enumerate(problem.departments):
        if index not in areas:
            raise InputError(f"{table.origin}: has no row for {department.name}")
        if abs(areas[index] / department.area - 1) > AREA_DOUBT:
            book.notes.warn(
                f"{table.origin}: {department.name} covers {areas[index]:.4g}, and its area is "
                f"{department.area:.4g}; are the lengths in the right unit?"
            )
    return rectangles


def _refuse_overlaps(table: Table, rectangles: pd.DataFrame) -> None:
    places = places_of(rectangles)
    for (earlier, one), (later, other) in combinations(enumerate(places), 2):
        length, width = shared_extents(one, other)
        shared_area = max(length, 0) * max(width, 0)
        if shared_area > OVERLAP_ALLOWED * min(one.area, other.area):
            table.fail(later, "x", f"overlaps the rectangle in row {table.rows[earlier]}")


def _invented(plan: str, factory: Factory) -> Numbers:
    if plan not in factory.plans:
        return {}
    by_name = np.argsort(factory.problem.names)  # so that sorting the rows changes nothing
    flows = factory.problem.flows[np.ix_(by_name, by_name)]
    return {"flows": flows, plan: factory.centres(plan)[by_name]}


SUPPLEMENTS = tuple(
    Supplement(
        name=name_of(plan),
        path=FOLDER,
        what=f"floor plan {plan}",
        claims=(f"costs/{plan}",),
        read=_read,
        invented=partial(_invented, plan),
    )
    for plan in PLANS
)


def stand_ins() -> dict[str, pd.DataFrame]:
    """The printed areas, mostly invented traffic, and eight invented plans."""
    departments = pd.DataFrame({"name": list(AREAS), "area": list(AREAS.values())})
    flows = blocks.example_tables()["flows"]
    is_printed = [trip in PRINTED_TRIPS for trip in zip(flows["from"], flows["to"])]
    tables = {
        "departments": departments.assign(remarks="from our copy"),
        "flows": flows.assign(remarks=np.where(is_printed, "from our copy", LABEL)),
        "settings": pd.DataFrame({"key": ["metric"], "value": ["rectilinear"]}),
    }
    orders = list(permutations(AREAS))
    for plan, order in zip(PLANS, orders[:: len(orders) // len(PLANS)]):
        tables[plan] = _in_two_bays(order).assign(remarks=LABEL)
    return {f"{FOLDER}/{name}.csv": table for name, table in tables.items()}


def _in_two_bays(order: tuple[str, ...]) -> pd.DataFrame:
    """A plan with the first two departments in a strip at the bottom, and the others above."""
    floor_length, _ = ASSUMED_FLOOR
    rows = []
    y = 0.0
    for bay in (order[:2], order[2:]):
        width = sum(AREAS[name] for name in bay) / floor_length
        x = 0.0
        for name in bay:
            length = AREAS[name] / width
            rows.append([name, x, y, length, width])
            x += length
        y += width
    return pd.DataFrame(rows, columns=["name", *PLACE]).round(3)
