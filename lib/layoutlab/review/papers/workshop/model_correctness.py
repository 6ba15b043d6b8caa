"""Does the paper's linear model allow the right layouts, and price them correctly?

We move one facility over a grid in a tiny plant. In each position we fix the model's centres and
sizes, solve for its other variables, and compare the outcome with that of the independent checker.
"""

from collections.abc import Collection, Sequence
from itertools import product

import numpy as np

from layoutlab import workshop
from layoutlab.core.errors import CheckError
from layoutlab.review.trials import PassMark
from layoutlab.review.worksheet import Worksheet, remembered
from layoutlab.workshop.problem import Item, Problem, placed

TWO_FACILITIES = Problem((6, 6), (Item("a", 3, 1), Item("b", 2, 1)), {(0, 1): 1})
# Facility a belongs in the department, and facility b belongs outside it.
WITH_A_DEPARTMENT = Problem(
    (8, 6),
    (Item("a", 2, 1, parent=2), Item("b", 2, 1), Item("shop", 4, 3, is_department=True)),
    {(0, 1): 1},  # without traffic every cost would be 0, and could not disagree
)

# The centres at which the moving facility is tried.
GRID_X = np.arange(0.5, 8)
GRID_Y = np.arange(0.5, 6)
# The centres of the items that stand still.
MID_FLOOR = (3, 2.5)
CLEAR_OF_THE_DEPARTMENT = (7, 4.5)
INSIDE_THE_DEPARTMENT = (4, 3.5)

MATCHES_THE_CHECKER = PassMark(
    "we move one facility over a small grid, both upright and turned. In every position, the "
    "model and an independent check must agree on whether the layout is allowed, and on its cost",
    is_reached_by=all,
    describe=lambda agreements: f"{sum(agreements)} of {len(agreements)} positions agree",
)


def compare_with_the_checker(sheet: Worksheet, misprints: list[str]) -> None:
    """Decide the conclusions that the linear model is right, without and with departments."""
    plant = TWO_FACILITIES
    as_read = _agreements(plant, plant, [MID_FLOOR], misprints)
    allowing_overlap = _agreements(plant, plant, [MID_FLOOR], ["separation"])
    sheet.decide(
        MATCHES_THE_CHECKER.trial(
            "conclusion/linear",
            "two invented facilities",
            method=("the linear model", as_read),
            control=("a model that allows overlap", allowing_overlap),
        )
    )

    plant = WITH_A_DEPARTMENT
    with_departments = _agreements_with_a_department(plant, misprints)
    without_departments = _agreements_with_a_department(plant.without_departments(), misprints)
    sheet.decide(
        MATCHES_THE_CHECKER.trial(
            "conclusion/departments",
            "two invented facilities and a department",
            method=("the model with departments", with_departments),
            control=("the model without them", without_departments),
        )
    )


def _agreements_with_a_department(modelled: Problem, misprints: list[str]) -> list[bool]:
    """The agreements while facility b stands clear of the department, and then inside it."""
    agreements = []
    for centre_of_b in (CLEAR_OF_THE_DEPARTMENT, INSIDE_THE_DEPARTMENT):
        agreements += _agreements(WITH_A_DEPARTMENT, modelled, [centre_of_b, MID_FLOOR], misprints)
    return agreements


@remembered
def _agreements(
    problem: Problem,
    modelled: Problem,
    other_centres: Sequence[tuple[float, float]],
    misprints: Collection[str],
) -> list[bool]:
    """For each place and turn of the first item, whether the paper's model and the checker agree.

    The checker judges by `problem`. The model is built from `modelled`, which is the same problem,
    or that problem without its departments. The other items stay at `other_centres`.
    """
    model = workshop.published_model(modelled, misprints)
    modelled_items = len(modelled.items)
    columns = []
    for variables in (*model.centres, *model.sizes):
        columns += [variable.index for variable in variables]
    fixed_columns = np.array(columns, np.int32)

    def cost_by_model(centres: np.ndarray, sizes: np.ndarray) -> float | None:
        """The model's cost of a layout, or None if the model does not allow it."""
        values = np.vstack([centres[:modelled_items], sizes[:modelled_items]]).ravel()
        # Equal lower and upper bounds fix a variable.
        model.highs.changeColsBounds(len(fixed_columns), fixed_columns, values, values)
        model.highs.run()
        status = model.highs.modelStatusToString(model.highs.getModelStatus())
        return model.highs.getObjectiveValue() if status == "Optimal" else None

    upright = np.array([(item.length, item.width) for item in problem.items], float)
    first_turned = upright.copy()
    first_turned[0] = problem.items[0].width, problem.items[0].length

    agreements = []
    for x, y, sizes in product(GRID_X, GRID_Y, (upright, first_turned)):
        centres = np.array([(x, y), *other_centres])
        model_cost = cost_by_model(centres, sizes)
        checker_cost = _cost_by_checker(problem, centres, sizes)
        if model_cost is None or checker_cost is None:
            agreements.append(model_cost is None and checker_cost is None)
        else:
            agreements.append(bool(np.isclose(model_cost, checker_cost)))
    return agreements


def _cost_by_checker(problem: Problem, centres: np.ndarray, sizes: np.ndarray) -> float | None:
    """The checker's cost of a layout, or None if the checker does not allow it."""
    try:
        record = workshop.to_record(problem, placed(problem, centres, sizes))
        return workshop.check(problem, record)["cost"]
    except CheckError:
        return None
