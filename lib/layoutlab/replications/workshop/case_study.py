"""The paper's one application: an oil company's workshop, whose sizes our copy has lost.

The paper says that its model has an optimal layout for the workshop, and draws that layout.
Supplied sizes let us test the first, and a supplied layout the second. Without them we solve the
workshop on assumed sizes, as an illustration.
"""

from collections.abc import Mapping
from typing import Any

from layoutlab.core.budget import Budget
from layoutlab.core.errors import InputError
from layoutlab.core.paper import Paper
from layoutlab.core.progress import announced
from layoutlab.core.units import tolerance
from layoutlab.papers import workshop
from layoutlab.papers.workshop.examples import problem_from
from layoutlab.papers.workshop.problem import Problem
from layoutlab.papers.workshop.solution import Solution
from layoutlab.planner import workshop as planner
from layoutlab.planner.api.checking import check
from layoutlab.replications.workshop import PAPER
from layoutlab.replications.workshop.supplied import LAYOUT, SIZES
from layoutlab.review.worksheet import Worksheet

FLOOR_PARAMETERS = "departments", "floor_length", "floor_width"
SECONDS = 120  # for each solve on other sizes than the default ones
TRIAL_EFFORT = 0.1  # million moves, for finding out whether a floor has any layout
ROOMY_FLOOR = 19, 12  # the two assumed departments fit on it side by side


def workshop_as_read(paper: Paper, departments: bool = True, **floor_size: float) -> Problem:
    """The paper's workshop, with the sizes of departments that this reading assumes."""
    tables = workshop.example_tables()
    if not paper.applies("sizes"):
        name, size = paper.answers["sizes"].split("-")  # such as "manufacturing-12x6"
        table = tables["departments"]
        table.loc[table["name"] == name, ["length", "width"]] = size.split("x")
    return problem_from(tables, departments, **floor_size)


def check_parameters(parameters: Mapping[str, Any]) -> None:
    """Raise an InputError unless the workshop, with our assumed sizes, fits on the chosen floor."""
    example = {name: parameters[name] for name in FLOOR_PARAMETERS}
    try:
        planner.solve(workshop.example(**example), Budget(SECONDS), effort=TRIAL_EFFORT)
    except InputError:
        length, width = ROOMY_FLOOR
        raise InputError(
            "parameters 'floor_length' and 'floor_width': the workshop does not fit on a floor of "
            f"{example['floor_length']:g} m by {example['floor_width']:g} m. Any floor of at "
            f"least {length} m by {width} m will do"
        ) from None


def put_case_study(sheet: Worksheet, misprints: list[str]) -> Problem:
    """Put the two claims about the workshop. Returns the problem that was solved."""
    changes_the_floor = bool(PAPER.changed(sheet.parameters))
    if SIZES in sheet.supplied and not changes_the_floor:
        return _put_with_supplied_sizes(sheet, misprints)

    example = {name: sheet.parameters[name] for name in FLOOR_PARAMETERS}
    problem = workshop_as_read(sheet.paper, **example)
    if changes_the_floor:
        with announced("Solving the workshop again, because this run changes its floor."):
            result = planner.solve(problem, Budget(SECONDS))
    else:
        result = planner.solve(problem, Budget(None))  # to a proof, whatever the machine's speed
    best: Solution = sheet.canonical("workshop", workshop.to_record(problem, result), **example)
    sheet.put("solved", lacking="the dimensions (Figures 1 and 5)")
    lacking = "the dimensions and the layout (Figures 1, 5 and 6)"
    sheet.put("layout", f"cost {best['cost']:g}", lacking=lacking)
    sheet.remark("layout", "Our cost is for assumed dimensions.")
    sheet.cite("workshop", "layout")
    return problem


def _put_with_supplied_sizes(sheet: Worksheet, misprints: list[str]) -> Problem:
    problem = sheet.supplied.data[SIZES].problem
    best = _best_layout(sheet, problem)
    if best is not None:
        _put_whether_the_model_solves_it(sheet, problem, best, misprints)
    if LAYOUT in sheet.supplied:
        _put_whether_the_layout_is_optimal(sheet, problem, best)
    else:
        illustration = f"cost {best['cost']:g}" if best else None
        sheet.put("layout", illustration, lacking="the authors' layout (Figure 6)")
        if best:
            sheet.remark("layout", "Our cost is for the supplied sizes.")
    sheet.cite("workshop", "solved", "layout")
    return problem


def _best_layout(sheet: Worksheet, problem: Problem) -> Solution | None:
    """The best layout that our own solver finds. If it finds none, that decides "solved"."""
    budget = Budget(SECONDS)
    try:
        with announced(f"Solving the workshop on the supplied sizes, for at most {SECONDS} s."):
            result = planner.solve(problem, budget)
    except InputError as error:
        if budget.spent:
            sheet.put("solved", lacking=f"a layout, and our solver found none in {SECONDS} s")
        else:
            sheet.put("solved", False)
            sheet.remark("solved", f"Our solver says: {error}.")
        return None
    record = workshop.to_record(problem, result)
    sheet.keep("workshop", record, supplied=True)
    return record


def _put_whether_the_model_solves_it(
    sheet: Worksheet, problem: Problem, best: Solution, misprints: list[str]
) -> None:
    """The paper's model must give a feasible layout that meets our solver's lower bound."""
    budget = Budget(SECONDS)
    with announced(f"Solving the paper's model on the supplied sizes, for at most {SECONDS} s."):
        result = workshop.solve_published(problem, misprints, budget, at_least=best["bound"])
    checked = {}
    if result is not None:
        record = workshop.to_record(problem, result)
        checked = sheet.accepted("papers-model", record, supplied=True)

    is_optimal = bool(checked and result and result.optimal)
    if is_optimal and _is_no_more(checked["cost"], best["cost"]):
        sheet.put("solved", True)
        sheet.remark("solved", f"The least weighted distance is {checked['cost']:g}.")
    elif budget.spent:
        sheet.put("solved", lacking=f"a proof, which the solver did not reach in {SECONDS} s")
    else:
        sheet.put("solved", False)


def _put_whether_the_layout_is_optimal(
    sheet: Worksheet, problem: Problem, best: Solution | None
) -> None:
    verdict = check("workshop", problem, sheet.supplied.data[LAYOUT].layout)
    if not verdict.feasible:
        sheet.put("layout", "not feasible")
        sheet.remark("layout", f"In it, {verdict.violations[0].detail}.")
        return

    cost = verdict.objectives["cost"]
    # The layout passed the checker for users' layouts, which allows for rounded coordinates.
    sheet.accepted(
        "figure-6", verdict.json["solution"] | {"status": "feasible", "bound": 0}, supplied=True
    )
    if best and not _is_no_more(cost, best["cost"]):
        sheet.put("layout", "not optimal")
        sheet.remark("layout", f"It costs {cost:g}, and we have a layout for {best['cost']:g}.")
    elif best and _is_no_more(cost, best["bound"]):
        sheet.put("layout", "optimal")
        sheet.remark("layout", f"It costs {cost:g}, and we proved that no layout costs less.")
    else:
        sheet.put("layout", lacking=f"a proof, which our solver did not reach in {SECONDS} s")
        sheet.remark("layout", f"The supplied layout costs {cost:g}, and we found none for less.")


def _is_no_more(cost: float, other_cost: float) -> bool:
    return cost <= other_cost + 2 * tolerance(other_cost)
