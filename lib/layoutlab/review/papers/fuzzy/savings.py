"""How much cheaper one method's layouts are than another's, over many plants."""

import numpy as np
import pandas as pd
from scipy import stats

from layoutlab.core.files import Record
from layoutlab.fuzzy.solvers.comparison import EQUAL_TRIES, ONE_RANDOM, ONE_RUN, PROPOSED

COLUMNS = ["plant", "instance", "method", "flow_cost", "dead_space", "orders"]
RIVALS = "Karray", "Dweiri–Meier"
MEASURES = "total", "dead_space", "flow_cost"
CONTROLS = {ONE_RUN: ONE_RANDOM, PROPOSED: EQUAL_TRIES}  # each with as many tries as its method


def _saving(logs: pd.DataFrame, method: str, against: str) -> list[float]:
    """In per cent of the cost of `against`: the mean, and the ends of its 95 % interval."""
    ratios = logs[method] - logs[against]
    margin = stats.t.ppf(0.975, len(ratios) - 1) * ratios.sem()
    ends = ratios.mean() + np.array([0, margin, -margin])
    return (-100 * np.expm1(ends)).round(3).tolist()


def savings(runs: list[list]) -> Record:
    """`savings[measure][method][against]`, from rows of `COLUMNS`.

    Cost ratios are averaged on a log scale. Instances of one plant share its sizes and flows, so
    they are averaged first and the plant counts once. A ratio needs two costs above zero, so the
    rare instance on which some method has no dead space is left out of that measure.
    """
    table = pd.DataFrame(runs, columns=COLUMNS)
    table["total"] = table["flow_cost"] + table["dead_space"]
    found: Record = {}
    for measure in MEASURES:
        costs = table.pivot(index=["plant", "instance"], columns="method", values=measure)
        logs = np.log(costs[(costs > 0).all(axis=1)]).groupby("plant").mean()
        found[measure] = {}
        for method, control in CONTROLS.items():
            found[measure][control] = {rival: _saving(logs, control, rival) for rival in RIVALS}
            found[measure][method] = {r: _saving(logs, method, r) for r in (*RIVALS, control)}
    different_orders = table["orders"][table["method"] == PROPOSED].mean()
    return {
        "plants": table["plant"].nunique(),
        "different orders": round(float(different_orders), 2),
        "savings": found,
    }
