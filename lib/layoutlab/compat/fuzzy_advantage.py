"""The table of extra costs that the fuzzy notebooks of earlier releases show."""

import numpy as np
import pandas as pd
from scipy import stats

from layoutlab.core import validation
from layoutlab.replications.fuzzy.comparison import PROPOSED


def advantage(runs: pd.DataFrame, against: str = PROPOSED, measure: str = "total") -> pd.DataFrame:
    """Say how much more each method's layouts cost than those of one reference method.

    The methods are compared problem by problem, and the ratios of their costs are averaged on a
    logarithmic scale.

    Args:
        runs: A table from `experiment`.
        against: The name of the reference method. The default is the paper's method.
        measure: The column of `runs` to compare: "total", "flow_cost" or "dead_space".

    Returns:
        One row for each other method and number of machines. `percent` is its mean extra cost, and
        `low` and `high` are the ends of a 95 % t interval for that. `fuzzy wins` counts the
        problems on which the reference is cheaper, and `fuzzy loses` those on which it is dearer.
    """
    against = validation.word("against", against, runs["method"].unique())
    measure = validation.word("measure", measure, runs.columns)
    costs = runs.pivot_table(measure, index=["machines", "instance"], columns="method", sort=False)
    rows = []
    for method in runs["method"].unique():
        if method == against:
            continue
        all_log_ratios = np.log(costs[method] / costs[against])
        for machines, log_ratios in all_log_ratios.groupby("machines", sort=False):
            mean = log_ratios.mean()
            margin = stats.t.ppf(0.975, df=len(log_ratios) - 1) * log_ratios.sem()
            percent, low, high = 100 * np.expm1([mean, mean - margin, mean + margin])
            wins = (log_ratios > 0).sum()
            losses = (log_ratios < 0).sum()
            rows.append((method, machines, percent, low, high, wins, losses))
    columns = ["method", "machines", "percent", "low", "high", "fuzzy wins", "fuzzy loses"]
    return pd.DataFrame(rows, columns=columns).set_index(["method", "machines"])
