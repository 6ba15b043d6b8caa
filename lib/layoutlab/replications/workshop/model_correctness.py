"""Does the paper's linear model allow the right layouts, and price them correctly?

We move one item over a grid in a tiny plant. In each position we fix the model's centres and
sizes, solve for its other variables, and compare the outcome with that of the independent checker.
"""

from collections.abc import Collection, Sequence
from itertools import product

import numpy as np

from layoutlab.core.errors import CheckError
from layoutlab.papers import workshop
from layoutlab.papers.workshop.problem import Item, Problem, item_sizes, placed
from layoutlab.review.trials import PassMark
from layoutlab.review.worksheet import Worksheet, remembered

TWO_FACILITIES = Problem((6, 6), (Item("a", 3, 1), Item("b", 2, 1)), {(0, 1): 1})
TWO_CENTRES = (0, 0), (3, 2.5)

# This plant has every kind of pair: two facilities in a department, a facility and a department,
# and two departments.
SAW, BENCH, SHELF, OFFICE, SHOP, STORE = range(6)
WITH_DEPARTMENTS = Problem(
    (8, 6),
    (
        Item("saw", 2, 1, parent=SHOP),
        Item("bench", 1, 1, parent=SHOP),
        Item("shelf", 1, 1, parent=STORE),
        Item("office", 2, 1),
        Item("shop", 4, 3, is_department=True),
        Item("store", 3, 2, is_department=True),
    ),
    {(SAW, BENCH): 1, (SAW, SHELF): 2, (SHELF, OFFICE): 3},
)
FEASIBLE_CENTRES = (3.5, 3.5), (1.5, 1.5), (6.5, 5), (6.5, 0.5), (2.5, 2.5), (6.5, 5)
MOVES = [SAW], [OFFICE], [STORE, SHELF]  # the store takes its shelf along

# The centres at which a moving item is tried.
GRID_X = np.arange(0.5, 8)
GRID_Y = np.arange(0.5, 6)

MATCHES_THE_CHECKER = PassMark(
    "we move one item at a time over a small grid, both upright and turned. In every position, the "
    "model and an independent check must agree on whether the layout is allowed, and on its cost",
    is_reached_by=all,
    describe=lambda agreements: f"{sum(agreements)} of {len(agreements)} positions agree",
)


def compare_with_the_checker(sheet: Worksheet, misprints: list[str]) -> None:
    """Decide the conclusions that the linear model is right, without and with departments."""
    plant = TWO_FACILITIES
    as_read = _agreements(plant, plant, TWO_CENTRES, [0], misprints)
    allowing_overlap = _agreements(plant, plant, TWO_CENTRES, [0], ["separation"])
    sheet.decide(
        MATCHES_THE_CHECKER.trial(
            "conclusion/linear",
            "two invented facilities",
            method=("the linear model", as_read),
            control=("a model that allows overlap", allowing_overlap),
        )
    )

    plant = WITH_DEPARTMENTS
    with_departments = _agreements_on_every_move(plant, misprints)
    without_departments = _agreements_on_every_move(plant.without_departments(), misprints)
    sheet.decide(
        MATCHES_THE_CHECKER.trial(
            "conclusion/departments",
            "four invented facilities and two departments",
            method=("the model with departments", with_departments),
            control=("the model without them", without_departments),
        )
    )


def _agreements_on_every_move(modelled: Problem, misprints: list[str]) -> list[bool]:
    agreements = []
    for moving in MOVES:
        agreements += _agreements(WITH_DEPARTMENTS, modelled, FEASIBLE_CENTRES, moving, misprints)
    return agreements


@remembered
def _agreements(
    problem: Problem,
    modelled: Problem,
    start: Sequence[tuple[float, float]],
    moving: list[int],
    misprints: Collection[str],
) -> list[bool]:
    """For each place and turn of the moving items, whether the paper's model and the checker agree.

    The checker judges by `problem`. The model is built from `modelled`, which is the same problem,
    or that problem without its departments. The other items keep their centres in `start`.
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

    upright = item_sizes(problem)
    turned = upright.copy()
    turned[moving] = upright[moving, ::-1]

    agreements = []
    for x, y, sizes in product(GRID_X, GRID_Y, (upright, turned)):
        centres = np.array(start, float)
        centres[moving] = x, y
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
