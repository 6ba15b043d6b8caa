"""Model 2 of Abbasi, Mehregan and Jafarnejad, with their equation numbers."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from itertools import chain
from typing import Any

from layoutlab.core import milp
from layoutlab.core.budget import Budget
from layoutlab.workshop.problem import FLOOR, Problem, Result, on_own_scale, placed


@dataclass(frozen=True)
class PublishedModel:
    highs: Any
    centres: list[list[milp.Expression]]
    sizes: list[list[milp.Expression]]


def published_model(
    problem: Problem, misprints: Collection[str] = (), budget: Budget | None = None
) -> PublishedModel:
    """The model. `misprints` may restore 'distance', 'separation' and 'containment' as printed.

    With 'halves', the garbled divisor of the separation rows is taken as 1.
    """
    model, items = milp.new_model(), problem.items
    model.budget, centres, sizes = budget, [], []
    for i, item in enumerate(items):
        centre = [model.addVariable(name=f"{axis}_{i}") for axis in "xy"]
        size = [model.addVariable(name=f"{side}_{i}") for side in "wh"]
        upright = 1 if item.corner else model.addBinary(name=f"orientation_{i}")
        for axis, (one, other) in enumerate([(item.length, item.width), (item.width, item.length)]):
            turned = size[axis] == upright * one + (1 - upright) * other  # (28)
            model.addConstr(turned, name=f"orientation_{i}_{axis}")
            if item.corner:
                model.addConstr(
                    centre[axis] == item.corner[axis] + one / 2, name=f"fixed_{i}_{axis}"
                )
        centres.append(centre)
        sizes.append(size)

    for i, item in enumerate(items):
        for axis in range(2):
            if item.parent == FLOOR:  # (6)–(9)
                low, high = 0, problem.floor[axis]
            else:  # (36)–(39)
                middle, half = centres[item.parent][axis], sizes[item.parent][axis] / 2
                low = middle + half if "containment" in misprints else middle - half
                high = middle + half
            model.addConstr(
                centres[i][axis] - sizes[i][axis] / 2 >= low, name=f"inside_{i}_{axis}_low"
            )
            model.addConstr(
                centres[i][axis] + sizes[i][axis] / 2 <= high, name=f"inside_{i}_{axis}_high"
            )

    sign = -1 if "separation" in misprints else 1
    for i, j in problem.separated:  # (16)–(20), and the same as (32)–(35) and (40)–(43)
        p, q = (model.addBinary(name=f"separation_{letter}_{i}_{j}") for letter in "pq")
        # (20) has the placed sizes in M. They are variables, so we take their largest values.
        big = max(problem.floor) + (max(items[i].longest) + max(items[j].longest)) / 2
        big += problem.gaps[i, j]  # the paper has no gaps
        cases = [(0, 1, p + q), (0, -1, p + 1 - q), (1, 1, 1 - p + q), (1, -1, 2 - p - q)]
        for case, (axis, way, off) in enumerate(cases):
            apart = way * (centres[i][axis] - centres[j][axis]) + big * off
            needed = (sizes[i][axis] + sign * sizes[j][axis]) / (1 if "halves" in misprints else 2)
            model.addConstr(apart - needed >= problem.gaps[i, j], name=f"separation_{i}_{j}_{case}")

    for (i, j), weight in problem.weights.items():  # (15) and (31)
        for axis in range(2):
            more, less = (
                model.addVariable(obj=weight, name=f"{part}_{i}_{j}_{axis}")
                for part in ("plus", "minus")
            )
            other = centres[j][axis] * (-1 if axis and "distance" in misprints else 1)
            model.addConstr(
                centres[i][axis] - other == more - less, name=f"distance_{i}_{j}_{axis}"
            )
    return PublishedModel(model, centres, sizes)


def count(model: PublishedModel) -> dict[str, int]:
    """Binaries and constraints by purpose, read back from the solver's copy of the model."""
    lp = model.highs.getLp()
    binaries = (name for name, kind in zip(lp.col_names_, lp.integrality_) if kind.value)
    return dict(
        Counter(f"{name.split('_')[0]} binaries" for name in binaries)
        + Counter(f"{name.split('_')[0]} constraints" for name in lp.row_names_)
    )


def active_separation(model: PublishedModel, p: int, q: int) -> str:
    """Which of (16)–(19) binds items 0 and 1 for these binaries, read back from the model."""
    lp = model.highs.getLp()
    for case in range(4):
        row = lp.row_names_.index(f"separation_0_1_{case}")
        _, columns, values = model.highs.getRowEntries(row)
        terms = {lp.col_names_[column]: value for column, value in zip(columns, values)}
        slack = (
            terms.pop("separation_p_0_1") * p
            + terms.pop("separation_q_0_1") * q
            - lp.row_lower_[row]
        )
        if abs(slack) < 1e-9:
            axis, side = "xw" if "x_0" in terms else "yh"
            first, second = "ij" if terms[f"{axis}_0"] > 0 else "ji"
            sign = "+" if terms[f"{side}_0"] == terms[f"{side}_1"] else "−"
            divisor = -1 / terms[f"{side}_0"]
            return f"{axis}{first} − {axis}{second} ≥ ({side}i {sign} {side}j)/{divisor:g}"
    return "none"


def solve_published(
    problem: Problem,
    misprints: Collection[str] = (),
    budget: Budget | None = None,
    at_least: float = 0,
    break_ties: bool = False,
) -> Result | None:
    """Model 2 on HiGHS. None if it has no solution, or none was found in time.

    A proven lower bound, given as `at_least`, lets the solver stop on reaching it.
    `break_ties` picks the same one of several optimal layouts on every machine.
    """
    scaled, restored = on_own_scale(problem)
    try:
        model = published_model(scaled, misprints, budget)
    except milp.OutOfTime:
        return None
    model.highs.budget = None
    least = 0.0
    if at_least and problem.weights:
        heaviest, own = (max(one.weights.values()) for one in (problem, scaled))
        least = at_least * scaled.floor[0] / problem.floor[0] * own / heaviest
        # As a constraint, it would flatten the bounds by which the solver finds its way.
        model.highs.setOptionValue("objective_target", least * (1 + 1e-7))
    outcome = milp.highs(model.highs, budget or Budget())
    if outcome.values is None:
        return None
    bound = max(outcome.bound, least)
    if break_ties and outcome.optimal:
        outcome = milp.first_optimum(model.highs, [*chain(*model.centres, *model.sizes)])
    return restored(placed(scaled, outcome[model.centres], outcome[model.sizes], bound))
