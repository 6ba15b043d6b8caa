"""Every printed result of the paper, recomputed under one reading."""

from layoutlab.core.paper import Paper
from layoutlab.papers.line import checker
from layoutlab.papers.line.method import solve_published
from layoutlab.papers.line.problem import Problem, problem_of
from layoutlab.review.trials import PassMark
from layoutlab.review.worksheet import Worksheet

IS_CHEAPER = PassMark(
    "the line costs less than with the machines in the order of their names",
    is_reached_by=lambda saving: saving > 0,
    describe=lambda saving: f"saves {saving:g} load-metres a day",
)


def replicate(sheet: Worksheet) -> Problem:
    """Put a value for every claim on the worksheet, and return the problem."""
    problem = problem_of(sheet.paper)
    order = solve_published(problem, sheet.parameters["start"])
    greedy = sheet.keep("greedy", {"order": order})
    by_name = sheet.keep("by-name", {"order": sorted(problem.names)})

    sheet.put("table2/order", "-".join(order))
    sheet.put("table2/cost", greedy["cost"])
    sheet.put("table2/cost-by-name", by_name["cost"])
    sheet.put("case/cost", lacking="the loads of the case study")

    backwards = checker.check(problem, {"order": sorted(problem.names, reverse=True)})
    trial = IS_CHEAPER.trial(
        "conclusion/cheaper",
        "the paper's four machines",
        method=("the busiest partner next", by_name["cost"] - greedy["cost"]),
        control=("the names backwards", by_name["cost"] - backwards["cost"]),
    )
    sheet.decide(trial)
    return problem


def check(paper: Paper, record: checker.Solution) -> dict[str, float]:
    """Check a stored solution under one reading. `sheet.keep` and `layoutlab verify` call this."""
    return checker.check(problem_of(paper), record)
