"""Abbasi, Mehregan and Jafarnejad."""

from collections.abc import Collection, Sequence
from itertools import product
from typing import Any

import numpy as np

from ... import workshop
from ...budget import Budget
from ...errors import CheckError
from ...files import Record
from ...kinds import KINDS
from ...paper import Paper
from ...tables import Book
from ...workshop.problem import Item, Problem, placed
from ..studies import Study
from ..worksheet import Worksheet, remembered

SIGNS = "halves", "distance", "separation", "containment"
OTHER_FLOOR_SECONDS = 120  # the assumed floor runs to a proof, whatever the machine's speed
PAIR = Problem((6, 6), (Item("a", 3, 1), Item("b", 2, 1)), {(0, 1): 1})
NESTED = Problem(
    (8, 6), (Item("a", 2, 1, parent=2), Item("b", 2, 1), Item("shop", 4, 3, is_department=True)), {}
)


def _problem(paper: Paper, departments: bool = True, **floor: float) -> Problem:
    tables = workshop.example_tables()
    if not paper.applies("sizes"):
        name, *sides = paper.answers["sizes"].replace("x", "-").split("-")
        tables["departments"].loc[tables["departments"]["name"] == name, ["length", "width"]] = (
            sides
        )
    problem = workshop.from_book(Book(tables, overrides=floor))
    return problem if departments else problem.without_departments()


def check(
    paper: Paper, record: Record, stand_in: int | None = None, **example: Any
) -> dict[str, float]:
    if stand_in is None:
        return workshop.check(_problem(paper, **example), record)
    plant = workshop.stand_in(6, 2, stand_in)
    return workshop.check(plant if example["departments"] else plant.without_departments(), record)


@remembered
def is_faithful(
    problem: Problem, others: Sequence[tuple[float, float]], misprints: Collection[str]
) -> bool:
    """Whether Model 2 and the checker agree on every place and turn of the first item.

    They must agree on what is allowed, and on its cost. The other items stay at `others`.
    """
    model = workshop.published_model(problem, misprints)
    columns = [v.index for row in (*model.centres, *model.sizes) for v in row]
    sizes = np.array([(item.length, item.width) for item in problem.items], float)
    for x, y, turned in product(np.arange(0.5, 8), np.arange(0.5, 6), (False, True)):
        centres = np.array([(x, y), *others])
        sides = np.r_[sizes[:1, ::-1] if turned else sizes[:1], sizes[1:]]
        values = np.r_[centres, sides].ravel()
        model.highs.changeColsBounds(len(columns), np.array(columns, np.int32), values, values)
        model.highs.run()
        solved = model.highs.modelStatusToString(model.highs.getModelStatus()) == "Optimal"
        try:
            record = workshop.to_record(problem, placed(problem, centres, sides))
            cost = workshop.check(problem, record)["cost"]
        except CheckError:
            if solved:
                return False
        else:
            if not solved or not np.isclose(model.highs.getObjectiveValue(), cost):
                return False
    return True


def replicate(sheet: Worksheet) -> Problem:
    paper, given = sheet.paper, sheet.parameters
    misprints = [name for name in SIGNS if not paper.applies(name)]
    model = workshop.published_model(PAIR, misprints)
    cases = product((0, 1), repeat=2)
    sheet.put("table1", {f"{p}{q}": workshop.active_separation(model, p, q) for p, q in cases})
    sheet.put("conclusion/linear", is_faithful(PAIR, [(3, 2.5)], misprints))
    # The second facility stands clear of the department, and then inside it.
    places = [(7, 4.5), (3, 2.5)], [(4, 3.5), (3, 2.5)]
    sheet.put("conclusion/departments", all(is_faithful(NESTED, p, misprints) for p in places))

    eight = workshop.counting_example()
    counts = {
        name: workshop.count(workshop.published_model(problem, misprints))
        for name, problem in {"without": eight.without_departments(), "with": eight}.items()
    }
    sheet.put("formulas", counts["without"])
    for count in counts.values() if not paper.applies("table2-rows") else ():
        count["separation constraints"] += count["orientation constraints"]
    sheet.put("table2", counts)
    measures = "separation binaries", "separation constraints"
    sheet.put("conclusion/fewer", all(counts["with"][m] < counts["without"][m] for m in measures))
    sheet.put("conclusion/others", lacking="a comparison with other methods")
    sheet.put("faster", lacking="solve times, which the paper does not report")

    example = {name: given[name] for name in ("departments", "floor_length", "floor_width")}
    problem = _problem(paper, **example)
    budget = Budget(OTHER_FLOOR_SECONDS if KINDS["workshop"].changed(given) else None)
    best = sheet.canonical(
        "workshop", workshop.to_record(problem, workshop.solve(problem, budget)), **example
    )
    sheet.put(
        "layout",
        f"cost {best['cost']:g}",
        lacking="the dimensions and the layout (Figures 1, 5 and 6)",
    )
    return problem


def effort(sheet: Worksheet) -> Record:
    """Model 2 on HiGHS, on invented plants of six facilities, with two departments and without."""
    from ... import milp

    rows = []
    for seed, departments in product(range(8), (True, False)):
        plant = workshop.stand_in(6, 2, seed)
        plant = plant if departments else plant.without_departments()
        model = workshop.published_model(plant)
        outcome = milp.highs(model.highs, Budget())
        result = placed(plant, outcome[model.centres], outcome[model.sizes], outcome.bound)
        name = f"stand-in {seed} {'with' if departments else 'without'}"
        kept = sheet.keep(
            name, workshop.to_record(plant, result), stand_in=seed, departments=departments
        )
        nodes = model.highs.getInfo().mip_node_count
        rows.append(
            {
                "plant": seed,
                "departments": departments,
                "cost": round(kept["cost"], 3),
                "nodes": nodes,
            }
        )
    return {"runs": rows}


STUDIES = {"effort": Study(effort)}
