"""Every printed result of the workshop paper, recomputed under one reading."""

from itertools import product
from typing import Any

from layoutlab import workshop
from layoutlab.api.kinds import KINDS
from layoutlab.core.budget import Budget
from layoutlab.core.files import Record
from layoutlab.core.paper import Paper
from layoutlab.review.papers.workshop import invented_plants, model_correctness, model_size
from layoutlab.review.studies import Study
from layoutlab.review.worksheet import Worksheet
from layoutlab.tables import Book
from layoutlab.workshop.problem import Problem

STUDIES = {
    "effort": Study(invented_plants.effort),
    "example": Study(invented_plants.the_workshop_itself),
}

# The repairs that correct an equation. A reading that turns one off puts its misprint in the model.
EQUATION_REPAIRS = "halves", "distance", "separation", "containment"
OTHER_FLOOR_SECONDS = 120


def replicate(sheet: Worksheet) -> Problem:
    """Put a value for every claim on the sheet. Returns the workshop as this run reads it."""
    misprints = [repair for repair in EQUATION_REPAIRS if not sheet.paper.applies(repair)]
    _put_table1(sheet, misprints)
    model_correctness.compare_with_the_checker(sheet, misprints)
    model_size.put_counts(sheet, misprints)
    sheet.put("first-department", _facilities_of_the_first_department())
    sheet.put("conclusion/others", lacking="a comparison with other methods")
    sheet.put("faster", lacking="solve times, which the paper does not report")
    return _put_layout(sheet)


def check(
    paper: Paper, record: Record, stand_in: int | None = None, **example: Any
) -> dict[str, float]:
    """Check a kept layout of the paper's workshop, or of the invented plant with seed `stand_in`.

    `example` holds the further arguments that built the problem. Returns the layout's measures.
    """
    if stand_in is None:
        problem = _workshop_as_read(paper, **example)
    else:
        problem = invented_plants.plant(stand_in, **example)
    return workshop.check(problem, record)


def _workshop_as_read(paper: Paper, departments: bool = True, **floor_size: float) -> Problem:
    """The paper's workshop, with the sizes of departments that this reading assumes."""
    tables = workshop.example_tables()
    if not paper.applies("sizes"):
        name, size = paper.answers["sizes"].split("-")  # such as "manufacturing-12x6"
        table = tables["departments"]
        table.loc[table["name"] == name, ["length", "width"]] = size.split("x")
    problem = workshop.from_book(Book(tables, overrides=floor_size))
    return problem if departments else problem.without_departments()


def _put_table1(sheet: Worksheet, misprints: list[str]) -> None:
    """Put the constraint against overlap that binds for each value of a pair's two binaries."""
    model = workshop.published_model(model_correctness.TWO_FACILITIES, misprints)
    binding = {}
    for first, second in product((0, 1), repeat=2):
        binding[f"{first}{second}"] = workshop.active_separation(model, first, second)
    sheet.put("table1", binding)


def _facilities_of_the_first_department() -> str:
    """Their names, as the paper's list of requirements and its Table 3 have them."""
    facilities = workshop.example_tables()["facilities"]
    is_in_the_first = facilities["department"] == "manufacturing"
    return " ".join(facilities.loc[is_in_the_first, "name"])


def _put_layout(sheet: Worksheet) -> Problem:
    """Solve the workshop on assumed dimensions, as an illustration. Returns that problem."""
    parameters = sheet.parameters
    example = {name: parameters[name] for name in ("departments", "floor_length", "floor_width")}
    problem = _workshop_as_read(sheet.paper, **example)
    if KINDS["workshop"].changed(parameters):
        budget = Budget(OTHER_FLOOR_SECONDS)
    else:
        budget = Budget(None)  # the default floor runs to a proof, whatever the machine's speed
    result = workshop.solve(problem, budget)
    best = sheet.canonical("workshop", workshop.to_record(problem, result), **example)
    sheet.put(
        "layout",
        f"cost {best['cost']:g}",
        lacking="the dimensions and the layout (Figures 1, 5 and 6)",
    )
    return problem
