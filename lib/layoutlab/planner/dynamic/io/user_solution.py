"""Reads, evaluates and draws a user's own plans, for `layoutlab check`.

plan_tables.py lists the tables and columns. `api.protocols.UserSolutions` says what this module
must offer.
"""

import re
from pathlib import Path
from typing import Any, TypedDict

from layoutlab.core.audit import Audit
from layoutlab.core.errors import InputError
from layoutlab.core.units import tidy
from layoutlab.papers.dynamic.checker import objectives, priced_plans
from layoutlab.papers.dynamic.problem import Problem
from layoutlab.papers.dynamic.solution import FrontPoint, Layout, Solution
from layoutlab.planner.dynamic.io import plan_tables
from layoutlab.planner.dynamic.io.benchmark_files import read_numbers
from layoutlab.planner.tables.notes import Notes
from layoutlab.planner.tables.text import read_text

TABLE = plan_tables.TABLE
from_book = plan_tables.read_plans


class GivenSolution(TypedDict):
    """What is read from a user's solution in JSON."""

    front: list[FrontPoint]


def from_sln(problem: Problem, path: Path, notes: Notes) -> Solution:
    """The plan in a QAPLIB .sln file: the size, the cost, and the department at each location.

    Some published files list the location of each department. The stated cost gives them away.
    """
    text = re.sub("[,;]", " ", read_text(path))
    numbers = read_numbers(path, text).tolist()
    size = len(problem.names)
    if len(numbers) != size + 2 or numbers[0] != size:
        raise InputError(f"{path}: expected the size {size}, a cost and {size} departments")
    _, stated_cost, *permutation = numbers
    first_number = 0 if 0 in permutation else 1
    name_of = dict(enumerate(problem.names, start=first_number))
    layout: Layout = [name_of.get(number, f"number {number:g}") for number in permutation]

    is_permutation = set(layout) == set(problem.names)
    if is_permutation and problem.periods == 1 and problem.locations == size:
        inverse: Layout = [problem.names[layout.index(name)] for name in problem.names]
        if _cost(problem, inverse) == stated_cost and _cost(problem, layout) != stated_cost:
            notes.warn(
                f"{path}: read as the location of each department, since only the inverse of "
                "its permutation has the cost that it states"
            )
            layout = inverse
    return {"front": [{"cost": stated_cost, "plan": [layout]}]}


def _cost(problem: Problem, layout: Layout) -> float:
    cost, _ = objectives(problem, [layout])
    return cost


def assess(
    problem: Problem, record: Solution, audit: Audit, notes: Notes
) -> tuple[Solution, dict[str, float]]:
    """The plans with their objectives, and the best of each objective among them.

    A plan of one layout keeps it in every period. Broken constraints go into the audit. If any
    plan is too incomplete to evaluate, no objectives are given.
    """
    for complaint in record.pop("crowded", ()):
        audit.require("locations", False, complaint)
    for point in record["front"]:
        if len(point["plan"]) == 1 and problem.periods > 1:
            point["plan"] *= problem.periods
            notes.defaults.append(f"the one layout stays for all {problem.periods} periods")

    front = priced_plans(problem, record, audit)
    for point in front:
        point["cost"] = tidy(point["cost"])
        point["closeness"] = tidy(point["closeness"])
    if not front or len(front) < len(record["front"]):
        return record, {}
    return {"front": front}, _best_objectives(front)


def _best_objectives(front: list[FrontPoint]) -> dict[str, float]:
    """The least cost and the highest closeness, and the number of plans if there are several."""
    best = {
        "cost": min(point["cost"] for point in front),
        "closeness": max(point["closeness"] for point in front),
    }
    if len(front) > 1:
        best["points"] = len(front)
    return best


def rival(given: Solution, best: Solution) -> tuple[Solution, dict[str, float]]:
    """The plans to compare with the user's, and their objectives.

    Several plans are compared with our whole front. One plan is compared with our cheapest plan
    of at least its closeness, or else with our plan of the highest closeness.
    """
    front = best["front"]  # in order of rising cost and closeness
    if len(given["front"]) == 1:
        (users_point,) = given["front"]
        wanted = users_point.get("closeness", front[0]["closeness"])
        close_enough = [point for point in front if point["closeness"] >= wanted]
        chosen = close_enough[0] if close_enough else front[-1]
        front = [chosen]
    return {"front": front}, _best_objectives(front)


def plot(problem: Problem, record: Solution, title: str, ax: Any) -> None:
    """Draw the cheapest of the plans."""
    from layoutlab.papers.dynamic.plots import plot_plan

    front = record["front"]
    cheapest = min(front, key=lambda point: point["cost"])
    plot_plan(problem, cheapest, ax)
    if len(front) > 1:
        title += f", the cheapest of {len(front)}"
    ax.set_title(f"{title}\n{ax.get_title()}")
