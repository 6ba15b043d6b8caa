"""Every printed result of the PSI-PROMETHEE paper, recomputed under one reading."""

import numpy as np
import pandas as pd

from layoutlab.papers import rank
from layoutlab.papers.rank.examples import problem_of
from layoutlab.papers.rank.promethee import Result
from layoutlab.planner import rank as planner
from layoutlab.planner.blocks.problem import METRICS
from layoutlab.replications.rank import PAPER, supplied
from layoutlab.replications.rank.published_tables import BRANS, YANG_KUO, check, published_tables
from layoutlab.review.studies import Study
from layoutlab.review.trials import PassMark
from layoutlab.review.verdicts import Printed
from layoutlab.review.worksheet import Worksheet

__all__ = ["STUDIES", "check", "replicate"]

STUDIES = {"tables": Study(published_tables, (YANG_KUO, BRANS))}

# Columns of the paper's table of scores: four qualitative ratings, and then the handling cost.
FLEXIBILITY = 0
HANDLING_COST = 4
WEIGHT_ROUNDING = 0.005  # the weights are printed to two decimals

GIVES_THE_WEIGHTS = PassMark(
    "all five weights come out as the paper prints them, to two decimals",
    is_reached_by=lambda matching: matching.all(),
    describe=lambda matching: f"{matching.sum()} of {len(matching)} match",
)


def replicate(sheet: Worksheet) -> rank.Problem:
    """Put a value for every claim of the paper on a worksheet.

    Args:
        sheet: The worksheet of the run. It also gives the reading and the parameters.

    Returns:
        The paper's eight layouts as this run reads them, with the weights that ranked them.
    """
    paper = sheet.paper
    parameters = sheet.parameters
    problem = problem_of(paper)
    if "threshold" in PAPER.changed(parameters):
        problem = problem.with_criterion("handling_cost", p=parameters["threshold"])
    for plan in supplied.PLANS:
        _put_handling_cost(sheet, plan)

    printed_weights = paper.table("criteria")["weight"].astype(float)
    psi_weights = _put_weights(sheet, problem, printed_weights.to_numpy())
    weighting = paper.answers["rounded-weights"] if parameters["round_weights"] else "unrounded"
    if weighting == "unrounded":
        problem = problem.with_weights(psi_weights)
    else:
        problem = problem.with_weights(printed_weights)
    _put_worked_pair(sheet, problem, printed_weights)

    result = planner.solve(problem)
    if not paper.applies("usual-function"):
        result = with_table2_taken_literally(problem, result)
    flows = pd.DataFrame(
        {"plus": result.plus, "minus": result.minus, "net": result.net}, index=problem.names
    )
    if weighting == "undivided":  # the solver divides the weights by their sum, so undo that
        flows = printed_weights.sum() * flows
    sheet.put("flows", flows)
    _put_ranking(sheet, problem, result)
    return problem


def _put_handling_cost(sheet: Worksheet, plan: str) -> None:
    """Put the cost of one floor plan, if it is supplied. Explain a miss where we can."""
    claim = f"costs/{plan}"
    factory = sheet.supplied.data.get(supplied.name_of(plan))
    if factory is None:
        sheet.put(claim, lacking=f"floor plan {plan} (Figure 3) and the traffic table (Table 4)")
        return
    cost = factory.handling_cost(plan)
    sheet.put(claim, cost)

    printed = Printed.of(sheet.paper.claims.loc[claim])
    if printed.agrees(cost):
        return
    (other_metric,) = set(METRICS) - {factory.problem.metric}
    if printed.agrees(factory.handling_cost(plan, other_metric)):
        sheet.remark(claim, f"We get the printed cost with the metric {other_metric}.")
    elif plan == "A5" and Printed(sheet.paper.repairs.at["a5-cost", "used"]).agrees(cost):
        sheet.remark(claim, "We get the cost that the paper goes on with: see the repair a5-cost.")


def _put_weights(
    sheet: Worksheet, problem: rank.Problem, printed_weights: np.ndarray
) -> np.ndarray:
    """Put each step of PSI, test whether it gives the printed weights, and return its weights."""
    psi = rank.psi(problem)
    sheet.put("table6", pd.DataFrame(psi.normalised, index=problem.names, columns=problem.labels))
    steps = {
        "mean": psi.mean,
        "variation": psi.variation,
        "deviation": psi.deviation,
        "weights": psi.weights,
    }
    sheet.put("psi", pd.DataFrame(steps, index=problem.labels).T)

    criteria = len(printed_weights)
    equal_weights = np.full(criteria, 1 / criteria)
    sheet.decide(
        GIVES_THE_WEIGHTS.trial(
            "conclusion/weights",
            "the paper's eight layouts",
            method=("PSI", abs(psi.weights - printed_weights) <= WEIGHT_ROUNDING),
            control=("equal weights", abs(equal_weights - printed_weights) <= WEIGHT_ROUNDING),
        )
    )
    return psi.weights


def _put_worked_pair(sheet: Worksheet, problem: rank.Problem, printed_weights: pd.Series) -> None:
    """Put the one comparison that the paper works through, of layout A1 with layout A2."""
    first = problem.values[0, FLEXIBILITY]
    second = problem.values[1, FLEXIBILITY]
    preference = float(rank.preference(problem.criteria[FLEXIBILITY], first, second))
    sheet.put("pair", {"d": first - second, "P": preference})
    # The paper prefers A1 in full on every criterion, so its overall preference sums the weights.
    sheet.put("pair/pi", printed_weights.sum(), slack=WEIGHT_ROUNDING * len(problem.labels))


def with_table2_taken_literally(problem: rank.Problem, result: Result) -> Result:
    """The flows if a rating is preferred only when it leads by exactly one point."""
    plus = result.plus_by_criterion.copy()
    minus = result.minus_by_criterion.copy()
    rivals = len(problem.names) - 1
    for column, criterion in enumerate(problem.criteria):
        if criterion.function == "usual":
            ratings = problem.merits[:, column]
            leads = ratings[:, None] - ratings  # [layout, rival]
            is_preferred = leads == 1
            plus[:, column] = is_preferred.sum(axis=1) / rivals
            minus[:, column] = is_preferred.sum(axis=0) / rivals
    return Result(result.weights, plus, minus)


def _put_ranking(sheet: Worksheet, problem: rank.Problem, result: Result) -> None:
    """Put the ranking, and what the paper remarks about its first two layouts, A1 and A5."""
    ranking = [problem.names[layout] for layout in result.order]
    sheet.put("ranking", {"order": ", ".join(ranking), "winner": ranking[0]})

    costs = problem.values[:, HANDLING_COST]
    cheapest_first = [problem.names[layout] for layout in costs.argsort(stable=True)]
    sheet.put("ranking/cheapest", ", ".join(cheapest_first[:2]))

    ratings = pd.DataFrame(problem.values[:, :HANDLING_COST], index=problem.names)
    lead = ratings.loc["A1"] - ratings.loc["A5"]
    is_never_behind = lead.min() >= 0
    sheet.put("ranking/qualitative", is_never_behind and lead.any())
