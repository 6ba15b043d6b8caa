"""The recorded study "tables": the paper's method on two published tables that we may not ship.

Yang and Kuo (2003) score 18 layouts, which Kuo, Yang and Huang ranked by grey relational analysis.
We compare the paper's method with that ranking. Brans, Vincke and Mareschal (1986) work PROMETHEE
through on six sites. We compare our PROMETHEE with the numbers that they print.
"""

import warnings
from typing import TypedDict

import numpy as np
import pandas as pd

from layoutlab.core.errors import InputWarning
from layoutlab.core.files import read_json
from layoutlab.core.paper import Paper
from layoutlab.papers import rank
from layoutlab.papers.rank.solution import Solution
from layoutlab.planner import rank as planner
from layoutlab.planner.rank.io.benchmark_files import MINIMISED_CRITERIA
from layoutlab.review.studies import third_party
from layoutlab.review.worksheet import Worksheet

YANG_KUO = "rank/yang_kuo_2003.csv"
BRANS = "rank/brans_1986.json"

IDEAL_SHAPE_RATIO = 1
DISTINGUISHING_COEFFICIENT = 0.5  # the usual value in grey relational analysis


# One way to rank Yang and Kuo's layouts, and how it compares with the published ranking.
RankingRun = TypedDict(
    "RankingRun",
    {
        "function": str,
        "weights": str,  # "PSI" or "equal"
        "first three": str,  # such as "15, 17, 11"
        "same winner": bool,
        "rank correlation": float,
    },
)
TablesStudy = TypedDict(
    "TablesStudy",
    {
        "grey first three": str,  # of the published ranking
        "grey ranks that equal weights give": int,
        "rankings": list[RankingRun],
        "psi": dict[str, dict[str, float]],  # from `_psi_steps`
        "brans": dict[str, float],  # from `_differences_from_brans`
    },
)


def published_tables(sheet: Worksheet) -> TablesStudy:
    """Run the study. Each ranking is kept on the sheet, and the result holds the comparisons."""
    published_ranks = _yang_kuo_table()["gra_rank"]
    rankings = []
    for function in ("usual", "v-shape"):
        for weighting in ("PSI", "equal"):
            rankings.append(_rank_yang_kuo(sheet, function, weighting, published_ranks))

    problem = _yang_kuo("usual")
    grey_ranks = _grey_ranks_with_equal_weights(problem)
    first_three = published_ranks.sort_values().index[:3]
    return {
        "grey first three": ", ".join(map(str, first_three)),
        "grey ranks that equal weights give": int((grey_ranks == published_ranks).sum()),
        "rankings": rankings,
        "psi": _psi_steps(problem),
        "brans": _differences_from_brans(sheet),
    }


def check(
    paper: Paper,
    record: Solution,
    table: str,
    function: str = "",
    weights: list[float] | None = None,
) -> dict[str, float]:
    """Check a ranking that the study kept.

    Args:
        paper: The paper under some reading. The published tables do not depend on it.
        record: The ranking, as `rank.to_record` gives it.
        table: The table that was ranked, "brans" or "yang-kuo".
        function: For Yang and Kuo, the preference function of every criterion.
        weights: For Yang and Kuo, a weight for each criterion, or None for PSI's weights.

    Returns:
        The measures that the checker recomputed, by name.
    """
    if table == "brans":
        problem = _brans()
    else:
        problem = _yang_kuo(function).with_weights(weights)
    return planner.check(problem, record)


def _yang_kuo_table() -> pd.DataFrame:
    """A row for each layout: its scores, and its published grade and rank."""
    return pd.read_csv(third_party(YANG_KUO), index_col=0)


def _yang_kuo(function: str) -> rank.Problem:
    """Yang and Kuo's layouts, with the same preference function for every criterion."""
    scores = _yang_kuo_table().drop(columns=["gra_grade", "gra_rank"])
    criteria = []
    for name in scores.columns:
        maximise = name not in MINIMISED_CRITERIA
        # A V-shape needs a threshold. None is published, so we take the range of the scores.
        threshold = np.ptp(scores[name].to_numpy())
        criteria.append(rank.Criterion(name, maximise, function, p=threshold))
    names = tuple(map(str, scores.index))
    return rank.Problem(names, tuple(criteria), scores.to_numpy(float))


def _rank_yang_kuo(
    sheet: Worksheet, function: str, weighting: str, published_ranks: pd.Series
) -> RankingRun:
    """Rank the layouts in one way, keep the ranking, and compare it with the published one."""
    problem = _yang_kuo(function)
    weights = None if weighting == "PSI" else [1] * len(problem.criteria)
    problem = problem.with_weights(weights)
    with warnings.catch_warnings(action="ignore", category=InputWarning):  # see `_psi_steps`
        result = planner.solve(problem)
    record = planner.to_record(problem, result)
    sheet.keep(
        f"{function} {weighting}", record, table="yang-kuo", function=function, weights=weights
    )

    correlation = np.corrcoef(result.ranks, published_ranks)[0, 1]
    return {
        "function": function,
        "weights": weighting,
        "first three": ", ".join(record["ranking"][:3]),
        "same winner": record["ranking"][0] == str(published_ranks.idxmin()),
        "rank correlation": round(correlation, 3),
    }


def _psi_steps(problem: rank.Problem) -> dict[str, dict[str, float]]:
    """The variation and the weight that PSI finds for each criterion."""
    # PSI warns about these scores. The study records the numbers behind the warning instead.
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        psi = rank.psi(problem)
    steps = pd.DataFrame({"variation": psi.variation, "weight": psi.weights}, index=problem.labels)
    return steps.round(3).to_dict("index")


def _grey_ranks_with_equal_weights(problem: rank.Problem) -> np.ndarray:
    """Each layout's rank by grey relational analysis, the method behind the published ranking."""
    merits = problem.merits
    # From 0 for the best layout on a criterion, to 1 for the worst.
    shortfall = (merits.max(axis=0) - merits) / np.ptp(merits, axis=0)

    # Kuo, Yang and Huang measure the shape ratio from its ideal, not from the best layout.
    column = problem.labels.index("shape_ratio")
    ratios = problem.values[:, column]
    shortfall[:, column] = (ratios - IDEAL_SHAPE_RATIO) / (ratios.max() - IDEAL_SHAPE_RATIO)

    coefficients = DISTINGUISHING_COEFFICIENT / (shortfall + DISTINGUISHING_COEFFICIENT)
    grades = coefficients.mean(axis=1)
    best_first = np.argsort(-grades)
    return 1 + np.argsort(best_first)


def _brans() -> rank.Problem:
    """The six sites of Brans, Vincke and Mareschal, with their equal weights."""
    data = read_json(third_party(BRANS))
    criteria = []
    for column, direction in enumerate(data["direction"]):
        first_word = data["function"][column].lower().split()[0]
        criterion = rank.Criterion(
            name=f"f{column + 1}",
            maximise=direction == "max",
            function=first_word,
            q=data["q"][column] or 0,
            p=data["p"][column] or 0,
            s=data["s"][column] or 0,
        )
        criteria.append(criterion)
    scores = np.array(data["matrix"], float)
    names = tuple(f"x{site + 1}" for site in range(len(scores)))
    return rank.Problem(names, tuple(criteria), scores, np.ones(len(criteria)))


def _differences_from_brans(sheet: Worksheet) -> dict[str, float]:
    """Rank the six sites and keep the ranking. Returns how far we are from each printed table."""
    problem = _brans()
    result = planner.solve(problem)
    sheet.keep("brans", planner.to_record(problem, result), table="brans")

    printed = read_json(third_party(BRANS))
    rivals = len(problem.names) - 1  # our flows are means over the rivals, and theirs are sums
    differences = {
        "preferences": rank.preference_matrix(problem, result.weights) - printed["printed_pi"],
        "positive flows": result.plus * rivals - printed["printed_phi_plus_sum"],
        "negative flows": result.minus * rivals - printed["printed_phi_minus_sum"],
    }
    largest = {name: float(np.abs(table).max()) for name, table in differences.items()}
    return {name: round(difference, 4) for name, difference in largest.items()}
