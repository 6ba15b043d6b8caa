"""The comparison of Tables 7–10 on stand-in instances, with the controls that it lacks."""

from collections.abc import Iterable
from functools import cache

import numpy as np
import pandas as pd
from scipy import stats

from layoutlab.fuzzy.inference import Setting, baseline_chart, closeness_charts, selection_order
from layoutlab.fuzzy.placement import Layout, Placer
from layoutlab.fuzzy.problem import Problem, stand_in

SETTINGS = tuple(
    Setting(operator, r, defuzzifier)
    for operator, values in {"werners": (0, 0.2, 0.4, 0.6, 0.8, 1), "yager": (1, 3, 5, 7)}.items()
    for r in values
    for defuzzifier in ("coa", "fom", "lom")
)
PROPOSED = "best of 30 fuzzy settings"
ONE_RUN = "one min/max COA run"
EQUAL_TRIES = "as many random orders"
ONE_RANDOM = "one random order"


def best_layouts(problem: Problem, seed: int = 0) -> dict[str, tuple[Layout, int]]:
    """The best layout from each source of orders, and how many different orders it offered."""
    rng, place = np.random.default_rng(seed), cache(Placer(problem).greedy)
    *fuzzy, single = map(selection_order, closeness_charts(problem, [*SETTINGS, Setting()]))
    random = [tuple(rng.permutation(len(problem.names)).tolist()) for _ in SETTINGS]
    sources = {
        "Karray": [selection_order(baseline_chart(problem, "Karray"))],
        "Dweiri–Meier": [selection_order(baseline_chart(problem, "Dweiri–Meier"))],
        PROPOSED: fuzzy,
        "best of 30 random orders": random,
        "order by plain flow": [selection_order(problem.flow)],
        ONE_RUN: [single],
        EQUAL_TRIES: list(dict.fromkeys(random))[: len(set(fuzzy))],
        ONE_RANDOM: random[:1],
    }
    return {
        method: (min(map(place, orders), key=lambda layout: layout.total), len(set(orders)))
        for method, orders in sources.items()
    }


def compare(problem: Problem, seed: int = 0) -> pd.DataFrame:
    rows = [
        (method, best.flow_cost, best.dead_space, best.total, orders)
        for method, (best, orders) in best_layouts(problem, seed).items()
    ]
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


def advantage(runs: pd.DataFrame, against: str = PROPOSED, measure: str = "total") -> pd.DataFrame:
    """How much dearer each method is than one of them, in %, with a 95 % t interval.

    Instances are paired, and ratios are averaged on a log scale.
    """
    totals = runs.pivot_table(measure, ["machines", "instance"], "method", sort=False)
    rows = []
    for method in runs["method"][runs["method"] != against].unique():
        for machines, logs in np.log(totals[method] / totals[against]).groupby(
            "machines", sort=False
        ):
            margin = stats.t.ppf(0.975, len(logs) - 1) * logs.sem()
            percent = 100 * np.expm1(logs.mean() + np.array([0, -margin, margin]))
            rows.append((method, machines, *percent, (logs > 0).sum(), (logs < 0).sum()))
    columns = ["method", "machines", "percent", "low", "high", "fuzzy wins", "fuzzy loses"]
    return pd.DataFrame(rows, columns=columns).set_index(["method", "machines"])
