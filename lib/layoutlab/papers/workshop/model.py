"""The paper's mixed-integer model (its Model 2), with the paper's equation numbers.

Each item has a centre (x, y), extents (w, h) and a binary for its orientation. Each pair that may
not overlap has two binaries, p and q, whose four combinations choose a side. Each weighted pair
has a positive and a negative part of its offset along each axis, and these carry the cost.

The names of the variables and constraints begin with their purpose, which `count` relies on.

Source: Abbasi, Mehregan and Jafarnejad, "Optimising layout design problems with a mixed-integer
linear programming model" (in Persian).
"""

import math
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from itertools import chain
from typing import Any, NamedTuple

from layoutlab.core import milp, validation
from layoutlab.core.budget import Budget
from layoutlab.papers.workshop.problem import FLOOR, Item, Problem, Result, placed
from layoutlab.papers.workshop.scaling import on_own_scale

X_AXIS = 0
Y_AXIS = 1
MISPRINTS = ("distance", "separation", "containment", "halves", "departments-apart")
ZERO_TOLERANCE = 1e-9  # a smaller big-M term counts as switched off
TARGET_TOLERANCE = 1e-7  # a cost within this share of a known lower bound has reached it


@dataclass(frozen=True)
class PublishedModel:
    """The paper's model, built on HiGHS.

    Attributes:
        highs: The `highspy.Highs` object that holds the model.
        centres: [item][axis]. The variables x and y.
        sizes: [item][axis]. The variables w and h, which are the extents as placed.
    """

    highs: Any
    centres: list[list[milp.Expression]]
    sizes: list[list[milp.Expression]]


class _SeparationCase(NamedTuple):
    """One of the four sides on which an item can lie of another."""

    axis: int
    direction: int  # 1 if the pair's first item lies further along the axis, or else -1
    switch: milp.Expression  # 0 if p and q choose this case, and 1 or more if they do not


def published_model(
    problem: Problem, misprints: Collection[str] = (), budget: Budget | None = None
) -> PublishedModel:
    """Build the paper's model, without solving it.

    Args:
        problem: What to lay out.
        misprints: The apparent misprints to keep. By default all are corrected.
            "distance" adds the y coordinates of a pair, as equations 1 and 3 do.
            "separation" subtracts the sizes of a pair, as equations 16 to 19 do.
            "containment" adds half a department's size for its near wall too, as equations 37
            and 39 do.
            "halves" takes the garbled divisor in the constraints against overlap as 1, not 2.
            "departments-apart" lets two departments overlap, as no printed equation forbids.
        budget: A time limit for building, which takes seconds for a large problem.

    Returns:
        A `PublishedModel`, with the HiGHS model as `highs`, and the variables `centres` and
        `sizes` as lists of the shape [item][axis].

    Raises:
        milp.OutOfTime: The budget ran out.
    """
    if isinstance(misprints, str):
        misprints = [misprints] if misprints else []
    misprints = [validation.word("misprints", word, MISPRINTS) for word in misprints]
    model = PublishedModel(milp.new_model(), centres=[], sizes=[])
    model.highs.budget = budget
    for index, item in enumerate(problem.items):
        _add_item(model, index, item)
    for index in range(len(problem.items)):
        _add_containment(model, problem, index, misprints)
    for one, other in problem.separated:
        are_departments = problem.items[one].is_department and problem.items[other].is_department
        if not (are_departments and "departments-apart" in misprints):
            _add_separation(model, problem, one, other, misprints)
    for (one, other), weight in problem.weights.items():
        _add_distance(model, one, other, weight, misprints)
    return model


def _add_item(model: PublishedModel, index: int, item: Item) -> None:
    """An item's variables, its orientation (equation 28), and its place if it is fixed."""
    highs = model.highs
    centre = [highs.addVariable(name=f"{letter}_{index}") for letter in "xy"]
    size = [highs.addVariable(name=f"{letter}_{index}") for letter in "wh"]
    upright = 1 if item.corner else highs.addBinary(name=f"orientation_{index}")
    sides = (item.length, item.width)
    for axis in range(2):
        extent = upright * sides[axis] + (1 - upright) * sides[1 - axis]
        highs.addConstr(size[axis] == extent, name=f"orientation_{index}_{axis}")
        if item.corner:
            fixed_centre = item.corner[axis] + sides[axis] / 2
            highs.addConstr(centre[axis] == fixed_centre, name=f"fixed_{index}_{axis}")
    model.centres.append(centre)
    model.sizes.append(size)


def _add_containment(
    model: PublishedModel, problem: Problem, index: int, misprints: Collection[str]
) -> None:
    """An item lies on the floor (equations 6 to 9) or in its department (equations 36 to 39)."""
    parent = problem.items[index].parent
    for axis in range(2):
        if parent == FLOOR:
            near_wall = 0
            far_wall = problem.floor[axis]
        else:
            parent_centre = model.centres[parent][axis]
            parent_half = model.sizes[parent][axis] / 2
            far_wall = parent_centre + parent_half
            if "containment" in misprints:
                near_wall = parent_centre + parent_half
            else:
                near_wall = parent_centre - parent_half
        centre = model.centres[index][axis]
        half = model.sizes[index][axis] / 2
        model.highs.addConstr(centre - half >= near_wall, name=f"inside_{index}_{axis}_low")
        model.highs.addConstr(centre + half <= far_wall, name=f"inside_{index}_{axis}_high")


def _add_separation(
    model: PublishedModel, problem: Problem, one: int, other: int, misprints: Collection[str]
) -> None:
    """Two items do not overlap (equations 16 to 20).

    Equations 32 to 35 and equations 40 to 43 have the same form.
    """
    centres = model.centres
    sizes = model.sizes
    p = model.highs.addBinary(name=f"separation_p_{one}_{other}")
    q = model.highs.addBinary(name=f"separation_q_{one}_{other}")
    gap = problem.gaps[one, other]  # our addition: the paper has no gaps

    # Equation 20 has the placed sizes in M. They are variables, so we take their largest values.
    long_sides = max(problem.items[one].longest) + max(problem.items[other].longest)
    big_m = max(problem.floor) + long_sides / 2 + gap

    size_sign = -1 if "separation" in misprints else 1
    divisor = 1 if "halves" in misprints else 2
    cases = [
        _SeparationCase(X_AXIS, direction=1, switch=p + q),
        _SeparationCase(X_AXIS, direction=-1, switch=p + 1 - q),
        _SeparationCase(Y_AXIS, direction=1, switch=1 - p + q),
        _SeparationCase(Y_AXIS, direction=-1, switch=2 - p - q),
    ]
    for number, (axis, direction, switch) in enumerate(cases):
        offset = direction * (centres[one][axis] - centres[other][axis])
        needed = (sizes[one][axis] + size_sign * sizes[other][axis]) / divisor
        name = f"separation_{one}_{other}_{number}"
        model.highs.addConstr(offset + big_m * switch - needed >= gap, name=name)


def _add_distance(
    model: PublishedModel, one: int, other: int, weight: float, misprints: Collection[str]
) -> None:
    """A pair's weighted rectilinear distance, as part of the cost (equation 15, equation 31)."""
    for axis in range(2):
        suffix = f"{one}_{other}_{axis}"
        plus = model.highs.addVariable(obj=weight, name=f"plus_{suffix}")
        minus = model.highs.addVariable(obj=weight, name=f"minus_{suffix}")
        if axis == Y_AXIS and "distance" in misprints:
            offset = model.centres[one][axis] + model.centres[other][axis]
        else:
            offset = model.centres[one][axis] - model.centres[other][axis]
        model.highs.addConstr(offset == plus - minus, name=f"distance_{suffix}")


def count(model: PublishedModel) -> dict[str, int]:
    """Count a model's binaries and constraints by purpose, in the solver's own copy of it.

    Args:
        model: The result of `published_model`.

    Returns:
        Counts under keys such as "separation binaries" and "inside constraints". The purposes are
        orientation, fixed, inside, separation and distance. Counts of zero are left out.
    """
    lp = model.highs.getLp()
    counts: Counter[str] = Counter()
    for name, variable_type in zip(lp.col_names_, lp.integrality_):
        is_binary = variable_type.value != 0  # HiGHS has 0 for a continuous variable
        if is_binary:
            counts[f"{_purpose(name)} binaries"] += 1
    for name in lp.row_names_:
        counts[f"{_purpose(name)} constraints"] += 1
    return dict(counts)


def _purpose(name: str) -> str:
    """The first word in the name of a variable or constraint."""
    return name.split("_")[0]


def active_separation(model: PublishedModel, p: int, q: int) -> str:
    """Find which of equations 16 to 19 separates items 0 and 1, for given values of the binaries.

    The answer is read from the solver's own copy of the model, for comparison with Table 1.

    Args:
        model: The result of `published_model`, for a problem whose items 0 and 1 are siblings and
            need no gap.
        p: The pair's first binary, 0 or 1.
        q: The pair's second binary, 0 or 1.

    Returns:
        The constraint as text, such as "xi − xj ≥ (wi + wj)/2", in which i is item 0 and j is
        item 1. It is "none" if the big M switches all four constraints off.
    """
    validation.that(p in (0, 1) and q in (0, 1), "p and q", "must each be 0 or 1")
    lp = model.highs.getLp()
    for case in range(4):
        row = lp.row_names_.index(f"separation_0_1_{case}")
        _, columns, values = model.highs.getRowEntries(row)
        coefficients = {lp.col_names_[column]: value for column, value in zip(columns, values)}
        from_binaries = coefficients["separation_p_0_1"] * p + coefficients["separation_q_0_1"] * q
        big_m_term = from_binaries - lp.row_lower_[row]
        if abs(big_m_term) < ZERO_TOLERANCE:
            return _separation_as_text(coefficients)
    return "none"


def _separation_as_text(coefficients: dict[str, float]) -> str:
    """A constraint against the overlap of items 0 and 1, from its coefficients by variable name."""
    centre = "x" if "x_0" in coefficients else "y"
    size = "w" if centre == "x" else "h"
    if coefficients[f"{centre}_0"] > 0:
        offset = f"{centre}i − {centre}j"
    else:
        offset = f"{centre}j − {centre}i"
    sign = "+" if coefficients[f"{size}_0"] == coefficients[f"{size}_1"] else "−"
    divisor = -1 / coefficients[f"{size}_0"]
    return f"{offset} ≥ ({size}i {sign} {size}j)/{divisor:g}"


def solve_published(
    problem: Problem,
    misprints: Collection[str] = (),
    budget: Budget | None = None,
    at_least: float = 0,
    break_ties: bool = False,
) -> Result | None:
    """Solve the paper's model on HiGHS.

    Args:
        problem: What to lay out.
        misprints: The apparent misprints to keep, as for `published_model`. With any of them, the
            layout may be infeasible or not the best.
        budget: The time limit, such as `Budget(60)`. By default there is none.
        at_least: A lower bound on the cost that you have proven. The solver stops on reaching it.
        break_ties: Whether to pick the same one of several optimal layouts on every machine.
            That takes a second solve, which has no time limit.

    Returns:
        A `Result` with `centres` and `sizes` of the shape [item, axis], `cost` and `bound`, in the
        problem's units. None if the model has no solution, or none was found in time.
    """
    validation.number("at_least", at_least, low=-math.inf)
    validation.flag("break_ties", break_ties)
    scaling = on_own_scale(problem)
    scaled = scaling.scaled
    try:
        model = published_model(scaled, misprints, budget)
    except milp.OutOfTime:
        return None
    model.highs.budget = None  # so that the constraint that breaks ties can still be added

    known_bound = 0.0
    if at_least and any(problem.weights.values()):
        known_bound = _scaled_cost(at_least, problem, scaled)
        # As a constraint, the bound would flatten the relaxations that guide the solver.
        model.highs.setOptionValue("objective_target", known_bound * (1 + TARGET_TOLERANCE))
    outcome = milp.highs(model.highs, budget or Budget())
    if outcome.values is None:
        return None

    bound = max(outcome.bound, known_bound)
    if break_ties and outcome.optimal:
        variables = list(chain(*model.centres, *model.sizes))
        outcome = milp.first_optimum(model.highs, variables)
    result = placed(scaled, outcome[model.centres], outcome[model.sizes], bound)
    return scaling.restore(result)


def _scaled_cost(cost: float, problem: Problem, scaled: Problem) -> float:
    """A cost of the problem, in the units of its scaled copy."""
    in_scaled_lengths = cost * scaled.floor[0] / problem.floor[0]
    return in_scaled_lengths * max(scaled.weights.values()) / max(problem.weights.values())
