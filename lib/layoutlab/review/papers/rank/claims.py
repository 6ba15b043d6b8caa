"""Every printed result of the PSI-PROMETHEE paper, recomputed under one reading."""

import numpy as np
import pandas as pd

from layoutlab import rank
from layoutlab.api.kinds import KINDS
from layoutlab.rank.promethee import Result
from layoutlab.review.papers.rank.published_tables import BRANS, YANG_KUO, check, published_tables
from layoutlab.review.studies import Study
from layoutlab.review.trials import PassMark
from layoutlab.review.worksheet import Worksheet
from layoutlab.tables import Book

__all__ = ["STUDIES", "check", "replicate"]

STUDIES = {"tables": Study(published_tables, (YANG_KUO, BRANS))}

GIVES_THE_WEIGHTS = PassMark(
    "all five weights come out as the paper prints them, to two decimals",
    is_reached_by=lambda matching: matching.all(),
    describe=lambda matching: f"{matching.sum()} of {len(matching)} match",
)


def replicate(sheet: Worksheet) -> rank.Problem:
    paper, given = sheet.paper, sheet.parameters
    problem = rank.from_book(Book(paper.tables("alternatives", "criteria")))
    if "threshold" in KINDS["rank"].changed(given):
        problem = problem.with_criterion("handling_cost", p=given["threshold"])
    sheet.put("costs", lacking="the eight floor plans (Figure 3) and the traffic table (Table 4)")

    printed_weights = paper.table("criteria")["weight"].astype(float)
    psi_weights = _weights(sheet, problem, printed_weights.to_numpy())
    weighting = paper.answers["rounded-weights"] if given["round_weights"] else "unrounded"
    problem = problem.with_weights(psi_weights if weighting == "unrounded" else printed_weights)

    first, second = problem.values[:2, 0]
    preference = float(rank.preference(problem.criteria[0], first, second))
    sheet.put("pair", {"d": first - second, "P": preference})
    sheet.put("pair/pi", printed_weights.sum(), slack=0.005 * len(problem.labels))

    result = rank.solve(problem)
    if not paper.applies("usual-function"):
        result = with_table2_taken_literally(problem, result)
    flows = {"plus": result.plus, "minus": result.minus, "net": result.net}
    scale = printed_weights.sum() if weighting == "undivided" else 1
    sheet.put("flows", scale * pd.DataFrame(flows, problem.names))
    _ranking(sheet, problem, result)
    return problem


def _weights(sheet: Worksheet, problem: rank.Problem, printed: np.ndarray) -> np.ndarray:
    psi = rank.psi(problem)
    steps = {step: getattr(psi, step) for step in ("mean", "variation", "deviation", "weights")}
    sheet.put("table6", pd.DataFrame(psi.normalised, problem.names, problem.labels))
    sheet.put("psi", pd.DataFrame(steps, problem.labels).T)
    equal = np.full(len(printed), 1 / len(printed))
    sheet.decide(
        GIVES_THE_WEIGHTS.trial(
            "conclusion/weights",
            "the paper's eight layouts",
            method=("PSI", abs(psi.weights - printed) <= 0.005),
            control=("equal weights", abs(equal - printed) <= 0.005),
        )
    )
    return psi.weights


def with_table2_taken_literally(problem: rank.Problem, result: Result) -> Result:
    """The flows if a rating is preferred only when it leads by exactly one point."""
    plus = result.plus_by_criterion.copy()
    minus = result.minus_by_criterion.copy()
    rivals = len(problem.names) - 1
    for k, criterion in enumerate(problem.criteria):
        if criterion.function == "usual":
            ratings = problem.merits[:, k]
            is_preferred = ratings[:, None] - ratings == 1
            plus[:, k] = is_preferred.sum(axis=1) / rivals
            minus[:, k] = is_preferred.sum(axis=0) / rivals
    return Result(result.weights, plus, minus)


def _ranking(sheet: Worksheet, problem: rank.Problem, result: Result) -> None:
    ranking = [problem.names[i] for i in result.order]
    sheet.put("ranking", {"order": ", ".join(ranking), "winner": ranking[0]})
    by_cost = [problem.names[i] for i in problem.values[:, -1].argsort(stable=True)]
    sheet.put("ranking/cheapest", ", ".join(by_cost[:2]))
    ratings = pd.DataFrame(problem.values[:, :-1], problem.names)
    lead = ratings.loc["A1"] - ratings.loc["A5"]
    sheet.put("ranking/qualitative", lead.min() >= 0 and lead.any())
