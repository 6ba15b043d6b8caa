"""The paper's method on two published tables, which are not ours to ship."""

import warnings

import numpy as np
import pandas as pd

from layoutlab import rank
from layoutlab.core.errors import InputWarning
from layoutlab.core.files import Record, read_json
from layoutlab.core.paper import Paper
from layoutlab.review.studies import third_party
from layoutlab.review.worksheet import Worksheet

YANG_KUO, BRANS = "rank/yang_kuo_2003.csv", "rank/brans_1986.json"


def _yang_kuo(function: str) -> rank.Problem:
    """Distance and shape ratio are costs. A V-shape's threshold, the column's range, is ours."""
    table = pd.read_csv(third_party(YANG_KUO), index_col=0).drop(columns=["gra_grade", "gra_rank"])
    costs = "flow_distance", "shape_ratio"
    criteria = tuple(
        rank.Criterion(name, name not in costs, function, p=np.ptp(table[name].to_numpy()))
        for name in table
    )
    return rank.Problem(tuple(map(str, table.index)), criteria, table.to_numpy(float))


def _brans() -> rank.Problem:
    data = read_json(third_party(BRANS))
    columns = zip(*(data[key] for key in ("direction", "function", "q", "p", "s")))
    criteria = tuple(
        rank.Criterion(f"f{j}", way == "max", name.lower().split()[0], q or 0, p or 0, s or 0)
        for j, (way, name, q, p, s) in enumerate(columns, start=1)
    )
    names = tuple(f"x{i + 1}" for i in range(len(data["matrix"])))
    return rank.Problem(names, criteria, np.array(data["matrix"], float), np.ones(len(criteria)))


def check(
    paper: Paper, record: Record, table: str, function: str = "", weights: list | None = None
) -> dict[str, float]:
    problem = _brans() if table == "brans" else _yang_kuo(function).with_weights(weights)
    return rank.check(problem, record)


def _grey_ranks_with_equal_weights(problem: rank.Problem) -> np.ndarray:
    """Grey relational analysis, the method behind the published ranking, with its usual 0.5."""
    merits = problem.merits
    shortfall = (merits.max(axis=0) - merits) / np.ptp(merits, axis=0)
    shape = problem.labels.index("shape_ratio")  # they measure it from the ideal ratio of 1
    ratios = problem.values[:, shape]
    shortfall[:, shape] = (ratios - 1) / (ratios.max() - 1)
    grades = (0.5 / (shortfall + 0.5)).mean(axis=1)
    return 1 + (-grades).argsort().argsort()


def published_tables(sheet: Worksheet) -> Record:
    """The paper's method on Yang and Kuo's 18 layouts, and our PROMETHEE on Brans's six sites."""
    grey, rows = pd.read_csv(third_party(YANG_KUO), index_col=0)["gra_rank"], []
    for function in ("usual", "v-shape"):
        problem = _yang_kuo(function)
        with warnings.catch_warnings(action="ignore", category=InputWarning):  # reported below
            psi = rank.psi(problem)
        for weighting, weights in {"PSI": None, "equal": [1] * len(psi.weights)}.items():
            with warnings.catch_warnings(action="ignore", category=InputWarning):
                result = rank.solve(problem.with_weights(weights))
            record = rank.to_record(problem.with_weights(weights), result)
            example = {"table": "yang-kuo", "function": function, "weights": weights}
            sheet.keep(f"{function} {weighting}", record, **example)
            rows.append(
                {
                    "function": function,
                    "weights": weighting,
                    "first three": ", ".join(record["ranking"][:3]),
                    "same winner": record["ranking"][0] == str(grey.idxmin()),
                    "rank correlation": round(np.corrcoef(result.ranks, grey)[0, 1], 3),
                }
            )
    problem, printed = _brans(), read_json(third_party(BRANS))
    result = rank.solve(problem)
    sheet.keep("brans", rank.to_record(problem, result), table="brans")
    misses = {
        "preferences": rank.preference_matrix(problem, result.weights) - printed["printed_pi"],
        "positive flows": result.plus * 5 - printed["printed_phi_plus_sum"],  # they print sums
        "negative flows": result.minus * 5 - printed["printed_phi_minus_sum"],
    }
    steps = pd.DataFrame(
        {"variation": psi.variation, "weight": psi.weights}, _yang_kuo("usual").labels
    )
    return {
        "grey first three": ", ".join(map(str, grey.sort_values().index[:3])),
        "grey ranks that equal weights give": int(
            (_grey_ranks_with_equal_weights(_yang_kuo("usual")) == grey).sum()
        ),
        "rankings": rows,
        "psi": steps.round(3).to_dict("index"),
        "brans": {name: round(float(np.abs(miss).max()), 4) for name, miss in misses.items()},
    }
