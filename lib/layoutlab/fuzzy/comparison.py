"""The comparison of Tables 7–10 on stand-in instances, with the controls that it lacks."""

from collections.abc import Iterable
from functools import cache

import numpy as np
import pandas as pd
from scipy import stats

from .inference import Setting, baseline_chart, closeness_charts, selection_order
from .placement import Placer
from .problem import Problem, stand_in

SETTINGS = tuple(
    Setting(operator, r, defuzzifier)
    for operator, values in {"werners": (0, 0.2, 0.4, 0.6, 0.8, 1), "yager": (1, 3, 5, 7)}.items()
    for r in values
    for defuzzifier in ("coa", "fom", "lom")
)
PROPOSED = "best of 30 fuzzy settings"


def compare(problem: Problem, seed: int = 0) -> pd.DataFrame:
    """The best layout from each source of orders, and how many different orders it offered."""
    rng, place = np.random.default_rng(seed), cache(Placer(problem).greedy)
    sources = {
        "Karray": [selection_order(baseline_chart(problem, "Karray"))],
        "Dweiri–Meier": [selection_order(baseline_chart(problem, "Dweiri–Meier"))],
        PROPOSED: [selection_order(chart) for chart in closeness_charts(problem, SETTINGS)],
        "best of 30 random orders": [
            tuple(rng.permutation(len(problem.names)).tolist()) for _ in SETTINGS
        ],
        "order by plain flow": [selection_order(problem.flow)],
    }
    rows = []
    for method, orders in sources.items():
        best = min(map(place, orders), key=lambda layout: layout.total)
        rows.append((method, best.flow_cost, best.dead_space, best.total, len(set(orders))))
    return pd.DataFrame(rows, columns=["method", "flow_cost", "dead_space", "total", "orders"])


def experiment(
    instances: int, sizes: Iterable[int] = (6, 8, 10, 12), seed: int = 0
) -> pd.DataFrame:
    runs = [
        compare(stand_in(size, number), number).assign(machines=size, instance=number)
        for size in sizes
        for number in range(seed, seed + instances)
    ]
    return pd.concat(runs, ignore_index=True)


def advantage(runs: pd.DataFrame) -> pd.DataFrame:
    """How much dearer each method is than the proposed one, in %, with a 95 % t interval.

    Instances are paired, and ratios are averaged on a log scale.
    """
    totals = runs.pivot(index=["machines", "instance"], columns="method", values="total")
    rows = []
    for method in runs["method"][runs["method"] != PROPOSED].unique():
        for machines, logs in np.log(totals[method] / totals[PROPOSED]).groupby("machines"):
            margin = stats.t.ppf(0.975, len(logs) - 1) * logs.sem()
            percent = 100 * np.expm1(logs.mean() + np.array([0, -margin, margin]))
            rows.append((method, machines, *percent, (logs > 0).sum(), (logs < 0).sum()))
    columns = ["method", "machines", "percent", "low", "high", "fuzzy wins", "fuzzy loses"]
    return pd.DataFrame(rows, columns=columns).set_index(["method", "machines"])
