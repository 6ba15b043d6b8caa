"""The paper's counts of variables and constraints, and whether departments reduce them."""

from dataclasses import replace
from typing import NamedTuple

from layoutlab.papers import workshop
from layoutlab.papers.workshop.problem import Item, Problem
from layoutlab.review.trials import PassMark
from layoutlab.review.worksheet import Worksheet

BINARIES = "separation binaries"
CONSTRAINTS = "separation constraints"


class Counts(NamedTuple):
    """The numbers of variables and constraints in two models of one plant, by their kind."""

    before: dict[str, int]  # without departments
    after: dict[str, int]  # with them

    def have_shrunk(self) -> bool:
        """Whether fewer binaries, and also fewer constraints, keep the facilities apart."""
        return all(self.after[kind] < self.before[kind] for kind in (BINARIES, CONSTRAINTS))

    def in_words(self) -> str:
        return (
            f"{self.before[BINARIES]} → {self.after[BINARIES]} variables, "
            f"{self.before[CONSTRAINTS]} → {self.after[CONSTRAINTS]} constraints"
        )


SHRINKS_THE_MODEL = PassMark(
    "fewer yes/no variables and fewer constraints against overlap than without departments",
    is_reached_by=Counts.have_shrunk,
    describe=Counts.in_words,
)


def put_counts(sheet: Worksheet, misprints: list[str]) -> None:
    """Put the counts for the paper's eight facilities, and test that departments reduce them."""

    def count(problem: Problem) -> dict[str, int]:
        counts = workshop.count(workshop.published_model(problem, misprints))
        return {BINARIES: 0, CONSTRAINTS: 0} | counts  # `counts` leaves out a count of zero

    def count_as_in_table2(problem: Problem) -> dict[str, int]:
        counts = count(problem)
        if not sheet.paper.applies("table2-rows"):
            counts[CONSTRAINTS] += counts["orientation constraints"]
        return counts

    example = workshop.counting_example()
    sheet.put("formulas", count(example.without_departments()))

    without_departments = count_as_in_table2(example.without_departments())
    with_departments = count_as_in_table2(example)
    sheet.put("table2", {"without": without_departments, "with": with_departments})

    with_one_each = count_as_in_table2(_with_one_department_each(example))
    sheet.decide(
        SHRINKS_THE_MODEL.trial(
            "conclusion/fewer",
            "the paper's eight facilities",
            method=("its two departments", Counts(without_departments, with_departments)),
            control=("a department for each facility", Counts(without_departments, with_one_each)),
        )
    )


def _with_one_department_each(problem: Problem) -> Problem:
    """The same facilities, each alone in a department, so that the departments group nothing."""
    facilities = problem.without_departments().items
    housed = []
    departments = []
    for number, facility in enumerate(facilities):
        # The departments follow the facilities in the list of items.
        housed.append(replace(facility, parent=len(facilities) + number))
        departments.append(Item(f"for {facility.name}", length=5, width=4, is_department=True))
    return replace(problem, items=(*housed, *departments))
