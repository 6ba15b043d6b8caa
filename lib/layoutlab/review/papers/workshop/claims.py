"""Every printed result of the workshop paper, recomputed under one reading."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np

from layoutlab import workshop
from layoutlab.api.kinds import KINDS
from layoutlab.core.budget import Budget
from layoutlab.core.errors import CheckError
from layoutlab.core.files import Record
from layoutlab.core.paper import Paper
from layoutlab.review.papers.workshop import invented_plants
from layoutlab.review.studies import Study
from layoutlab.review.trials import PassMark
from layoutlab.review.worksheet import Worksheet, remembered
from layoutlab.tables import Book
from layoutlab.workshop.problem import FLOOR, Item, Problem, placed

STUDIES = {
    "effort": Study(invented_plants.effort),
    "example": Study(invented_plants.the_workshop_itself),
}

SIGNS = "halves", "distance", "separation", "containment"
OTHER_FLOOR_SECONDS = 120  # the assumed floor runs to a proof, whatever the machine's speed
PAIR = Problem((6, 6), (Item("a", 3, 1), Item("b", 2, 1)), {(0, 1): 1})
NESTED = Problem(
    (8, 6),
    (Item("a", 2, 1, parent=2), Item("b", 2, 1), Item("shop", 4, 3, is_department=True)),
    {(0, 1): 1},  # without traffic every cost would be 0, and could not disagree
)

MATCHES_THE_CHECKER = PassMark(
    "we move one facility over a small grid, both upright and turned. In every position, the "
    "model and an independent check must agree on whether the layout is allowed, and on its cost",
    is_reached_by=all,
    describe=lambda agreements: f"{sum(agreements)} of {len(agreements)} positions agree",
)
SHRINKS_THE_MODEL = PassMark(
    "fewer yes/no variables and fewer constraints against overlap than without departments",
    is_reached_by=lambda sizes: all(after < before for before, after in sizes),
    describe=lambda sizes: "{} → {} variables, {} → {} constraints".format(*sizes[0], *sizes[1]),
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
    return workshop.check(invented_plants.plant(stand_in, **example), record)


def _cost_by_checker(problem: Problem, centres: np.ndarray, sides: np.ndarray) -> float | None:
    """None for a layout that is not allowed."""
    try:
        record = workshop.to_record(problem, placed(problem, centres, sides))
        return workshop.check(problem, record)["cost"]
    except CheckError:
        return None


@remembered
def agreements(
    problem: Problem,
    modelled: Problem,
    others: Sequence[tuple[float, float]],
    misprints: Collection[str],
) -> list[bool]:
    """For each place and turn of the first item, whether the paper's model and the checker agree.

    The model is built from `modelled`, and the checker judges by `problem`. The other items stay
    at the centres `others`.
    """
    model = workshop.published_model(modelled, misprints)
    count = len(modelled.items)
    columns = np.array([v.index for row in (*model.centres, *model.sizes) for v in row], np.int32)
    sizes = np.array([(item.length, item.width) for item in problem.items], float)
    found = []
    for x, y, turned in product(np.arange(0.5, 8), np.arange(0.5, 6), (False, True)):
        centres = np.array([(x, y), *others])
        sides = sizes.copy()
        if turned:
            sides[0] = sizes[0, ::-1]
        values = np.r_[centres[:count], sides[:count]].ravel()
        model.highs.changeColsBounds(len(columns), columns, values, values)
        model.highs.run()
        is_allowed = model.highs.modelStatusToString(model.highs.getModelStatus()) == "Optimal"
        cost = _cost_by_checker(problem, centres, sides)
        if cost is None:
            found.append(not is_allowed)
        else:
            found.append(is_allowed and bool(np.isclose(model.highs.getObjectiveValue(), cost)))
    return found


def _faithfulness(sheet: Worksheet, misprints: list[str]) -> None:
    fixed = [(3, 2.5)]
    sheet.decide(
        MATCHES_THE_CHECKER.trial(
            "conclusion/linear",
            "two invented facilities",
            method=("the linear model", agreements(PAIR, PAIR, fixed, misprints)),
            control=("a model that allows overlap", agreements(PAIR, PAIR, fixed, ["separation"])),
        )
    )

    def with_a_department(modelled: Problem) -> list[bool]:
        """The second facility stands clear of the department, and then inside it."""
        clear = agreements(NESTED, modelled, [(7, 4.5), (3, 2.5)], misprints)
        inside = agreements(NESTED, modelled, [(4, 3.5), (3, 2.5)], misprints)
        return clear + inside

    sheet.decide(
        MATCHES_THE_CHECKER.trial(
            "conclusion/departments",
            "two invented facilities and a department",
            method=("the model with departments", with_a_department(NESTED)),
            control=("the model without them", with_a_department(NESTED.without_departments())),
        )
    )


def _one_department_each(problem: Problem) -> Problem:
    facilities = problem.without_departments().items
    count = len(facilities)
    inside = [replace(item, parent=count + k) for k, item in enumerate(facilities)]
    departments = [Item(f"for {item.name}", 5, 4, FLOOR, is_department=True) for item in facilities]
    return replace(problem, items=(*inside, *departments))


def _model_size(sheet: Worksheet, misprints: list[str]) -> None:
    def counted(problem: Problem) -> dict[str, int]:
        count = workshop.count(workshop.published_model(problem, misprints))
        if not sheet.paper.applies("table2-rows"):
            count["separation constraints"] += count["orientation constraints"]
        return count

    eight = workshop.counting_example()
    plain = eight.without_departments()
    sheet.put("formulas", workshop.count(workshop.published_model(plain, misprints)))
    without = counted(plain)
    sheet.put("table2", {"without": without, "with": counted(eight)})

    def before_and_after(problem: Problem) -> list[tuple[int, int]]:
        after = counted(problem)
        measures = "separation binaries", "separation constraints"
        return [(without[measure], after[measure]) for measure in measures]

    ungrouped = _one_department_each(eight)
    sheet.decide(
        SHRINKS_THE_MODEL.trial(
            "conclusion/fewer",
            "the paper's eight facilities",
            method=("its two departments", before_and_after(eight)),
            control=("a department for each facility", before_and_after(ungrouped)),
        )
    )


def replicate(sheet: Worksheet) -> Problem:
    paper, given = sheet.paper, sheet.parameters
    misprints = [name for name in SIGNS if not paper.applies(name)]
    model = workshop.published_model(PAIR, misprints)
    cases = product((0, 1), repeat=2)
    sheet.put("table1", {f"{p}{q}": workshop.active_separation(model, p, q) for p, q in cases})
    _faithfulness(sheet, misprints)
    _model_size(sheet, misprints)
    sheet.put("first-department", _first_department())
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


def _first_department() -> str:
    """Its facilities, as the paper's list of requirements and its Table 3 have them."""
    facilities = workshop.example_tables()["facilities"]
    return " ".join(facilities["name"][facilities["department"] == "manufacturing"])
