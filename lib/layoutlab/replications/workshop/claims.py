"""Every printed result of the workshop paper, recomputed under one reading."""

from itertools import product
from typing import Any

from layoutlab.core.paper import Paper
from layoutlab.papers import workshop
from layoutlab.papers.workshop.problem import Problem
from layoutlab.papers.workshop.solution import Solution
from layoutlab.replications.workshop import invented_plants, model_correctness, model_size
from layoutlab.replications.workshop.case_study import (
    check_parameters,
    put_case_study,
    workshop_as_read,
)
from layoutlab.replications.workshop.supplied import EQUATION_REPAIRS, SIZES
from layoutlab.review.studies import Study
from layoutlab.review.worksheet import Worksheet

__all__ = ["STUDIES", "check", "check_parameters", "replicate"]

STUDIES = {
    "effort": Study(invented_plants.effort),
    "example": Study(invented_plants.the_workshop_itself),
}


def replicate(sheet: Worksheet) -> Problem:
    """Put a value for every claim on the sheet. Returns the workshop as this run reads it."""
    # A reading that turns off the repair of an equation puts its misprint in the model.
    misprints = [repair for repair in EQUATION_REPAIRS if not sheet.paper.applies(repair)]
    _put_table1(sheet, misprints)
    model_correctness.compare_with_the_checker(sheet, misprints)
    model_size.put_counts(sheet, misprints)
    sheet.put("first-department", _facilities_of_the_first_department())
    sheet.put("conclusion/others", lacking="a comparison with other methods")
    sheet.put("faster", lacking="solve times, which the paper does not report")
    return put_case_study(sheet, misprints)


def check(
    paper: Paper, record: Solution, stand_in: int | None = None, **example: Any
) -> dict[str, float]:
    """Check a kept layout of the paper's workshop, or of the invented plant with seed `stand_in`.

    `example` holds the further arguments that built the problem. Returns the layout's measures.
    """
    if example.get("supplied"):
        problem = paper.supplied[SIZES].problem
    elif stand_in is None:
        problem = workshop_as_read(paper, **example)
    else:
        problem = invented_plants.plant(stand_in, **example)
    return workshop.check(problem, record)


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
