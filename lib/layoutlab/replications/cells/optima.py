"""The cells paper's example under one reading, and the optima of its model.

The paper calls its three objectives Z1 (cost), Z2 (work inside cells) and Z3 (outside operations).
It gives its inputs as ranges. The level `mu`, from 0 to 1, chooses a value within each range.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from layoutlab.core.paper import Paper
from layoutlab.papers import cells
from layoutlab.papers.cells.examples import problem_from, tables_of
from layoutlab.papers.cells.problem import Design, Problem
from layoutlab.planner import cells as planner
from layoutlab.replications.cells.groupings import CellAssignment, grouping_of
from layoutlab.replications.cells.supplied import OPERATIONS
from layoutlab.review.worksheet import Worksheet, remembered

if TYPE_CHECKING:
    from layoutlab.planner.cells.solvers.enumeration import Found

# The paper's names for the objectives, and the place of each in any list of three.
OBJECTIVES = "Z1", "Z2", "Z3"
COST = 0
WORK_INSIDE = 1
OUTSIDE_OPERATIONS = 2

# The questions whose answers change the model's equations, and the answers that `cells.solve` uses.
MODEL_QUESTIONS = "u-v", "budget-per-type", "spare-time", "shares"
DEFAULT_ANSWERS = "printed", "per-type", "inside", "fractions"


class Bounds(NamedTuple):
    """The values of Z1, Z2 and Z3 that count as fully satisfying, and as not satisfying at all."""

    best: list[float]
    worst: list[float]


class Optima(NamedTuple):
    """The optimal designs under one reading. Each list has an entry for Z1, Z2 and Z3."""

    ties: list[list["Found"]]  # all the designs that are best for the objective
    best: list[Design]  # the one of those that is best for the other objectives
    compromise: Design  # the optimum of equation 17


def model_readings(paper: Paper) -> list[str]:
    """Where this reading departs from the model of `solve`, in the names of `cells.READINGS`."""
    names = []
    for question in MODEL_QUESTIONS:
        answer = paper.answers[question]
        if question == "budget-per-type" and answer == "printed":
            names.append("one budget")
        elif answer not in DEFAULT_ANSWERS:
            names.append(answer.replace("-", " "))
    return names


def plants_at(paper: Paper, *levels: float) -> list[Problem]:
    """The paper's example under this reading, at each of these levels of `mu`."""
    tables = tables_of(paper)
    if OPERATIONS in paper.supplied:
        tables["operations"] = paper.supplied[OPERATIONS]
    curvature = float(paper.answers["linear-capacity"])
    return [problem_from(tables, mu, curvature) for mu in levels]


def printed_bounds(sheet: Worksheet) -> Bounds:
    """The best and the worst value of each objective, as equation 17 prints them."""
    printed = sheet.printed("memberships")
    return Bounds(
        best=[printed[f"{objective}/best"] for objective in OBJECTIVES],
        worst=[printed[f"{objective}/worst"] for objective in OBJECTIVES],
    )


def satisfaction(objectives: Sequence[float], bounds: Bounds) -> float:
    """The paper's λ: how far the least satisfied objective has come from its worst to its best."""
    return cells.memberships(objectives, bounds).min()


@remembered
def find_optima(problem: Problem, readings: list[str], bounds: Bounds) -> Optima:
    """Find the optimal groupings by enumeration, and confirm their values on the paper's model."""
    from layoutlab.planner.cells.solvers.tie_breaks import best_for

    enumeration = planner.Enumeration(problem, *readings)
    front = enumeration.front() or []
    chosen = []
    ties = []
    for objective in (COST, WORK_INSIDE, OUTSIDE_OPERATIONS):
        winner = best_for(front, objective)
        chosen.append(winner)
        ties.append(enumeration.within({objective: winner.objectives[objective]}))
    chosen.append(planner.fairest(front, bounds))

    groupings = [grouping_of(found) for found in chosen]
    designs = _with_cheapest_remedies(problem, readings, groupings)
    by_enumeration = [found.objectives for found in chosen]
    by_highs = [design.objectives for design in designs]
    if not np.allclose(by_enumeration, by_highs):
        raise AssertionError("the enumeration and HiGHS price a design differently")
    *best, compromise = designs
    return Optima(ties, best, compromise)


@remembered
def plans_differ(plants: list[Problem], readings: list[str], grouping: CellAssignment) -> bool:
    """Whether the same grouping gets different remedies in two versions of a plant."""
    first_plant, second_plant = plants
    (first,) = _with_cheapest_remedies(first_plant, readings, [grouping])
    (second,) = _with_cheapest_remedies(second_plant, readings, [grouping])
    are_the_same = (
        np.allclose(first.bought, second.bought)
        and np.allclose(first.transferred, second.transferred)
        and np.allclose(first.subcontracted, second.subcontracted)
    )
    return not are_the_same


def _with_cheapest_remedies(
    problem: Problem, readings: list[str], groupings: list[CellAssignment]
) -> list[Design]:
    """The cheapest design for each grouping, from the paper's own equations on HiGHS."""
    model = cells.PublishedModel(problem, "default", *readings)
    designs = []
    for grouping in groupings:
        design = cells.design(problem, grouping.machine_cell, grouping.part_cell)
        designs.append(planner.cheapest_remedies(problem, design, model))
    return designs
