"""The exact method and the search, against references and peers."""

import itertools

import numpy as np
import pandas as pd

import layoutlab
from layoutlab import dynamic
from layoutlab.core import style
from layoutlab.core.budget import Budget
from layoutlab.notebook import Ledger
from layoutlab.papers.dynamic.front import nondominated
from layoutlab.planner.api.catalogue import instance_named
from layoutlab.planner.api.comparison.indicators import FrontScale
from layoutlab.planner.api.downloads import local_copies
from layoutlab.planner.api.goals import goals_of
from layoutlab.planner.api.kinds import KINDS
from layoutlab.planner.dynamic.solvers.exact import exact_front

from .harness import ROOT, best_known, in_own_process, means_of, study, timed
from .robust_tabu import robust_tabu_search

SEEDS = range(10)

# Both ends, and the points that weighted-sum annealing is known to reach.
P17_POINTS = [
    (480453, 170), (480497, 183), (481674, 225), (484696, 271), (491239, 313), (496405, 330),
    (513961, 364), (529404, 373), (np.inf, 380),
]  # fmt: skip


def warm_up() -> None:
    toy = dynamic.stand_in(2, 2, 2, seed=0)
    for method in ("exact", "search", "paper"):
        dynamic.solve(toy, method=method, iterations=1)


def _exact(shape: tuple[int, ...]) -> tuple[int, float]:
    warm_up()
    result, seconds = timed(
        exact_front, dynamic.stand_in(*shape, seed=1) if shape else dynamic.example()
    )
    return len(result), seconds


@study
def dynamic_exact() -> pd.DataFrame:
    shapes = {"P1": ()} | {
        f"{r * c} locations, {t} periods": (r, c, t)
        for r, c, t in [(2, 3, 10), (1, 7, 10), (2, 4, 5), (2, 4, 10)]
    }
    rows = [
        (name, *row, peak)
        for name, shape in shapes.items()
        for row, peak in [in_own_process(_exact, shape)]
    ]
    return pd.DataFrame(rows, columns=["instance", "points", "s", "memory, MB"])


@study
def dynamic_qaplib() -> pd.DataFrame:
    references = best_known("dynamic", "qaplib-large/")
    methods = {"robust tabu search": robust_tabu_search, "ours": {"whole_time": True}}
    runs = layoutlab.compare("dynamic", list(references), methods, range(5), time_limit=10, cores=2)
    gaps = means_of(runs, "gap")
    by_family = gaps.groupby(_family, sort=False).mean().rename("**mean of {}**".format)
    table = pd.concat([gaps, by_family, gaps.mean().to_frame("**mean of all**").T])
    table = table.map("{:.3f}".format).add_suffix(", %")

    ours = runs.table[runs.table["method"] == "ours"]
    reached = (ours["gap"] <= 0).groupby(ours["instance"]).sum()
    table["our seeds that reach the best known cost"] = reached.astype(str)
    return table.fillna("").rename_axis("instance").reset_index()


def _family(instance: str) -> str:
    return f"tai-{instance[-1]}" if instance.startswith("tai") else "sko and wil"


@study
def dynamic_costs() -> pd.DataFrame:
    """The published instances that are too large for the exact method."""
    warm_up()
    rows = []
    for name, limits in {"P17": [1], "P20": [1], "N30T5_set1": [2, 20]}.items():
        instance = instance_named(name)
        (path,) = local_copies(instance.files)
        problem = dynamic.read_file(path)  # by its name, P17 would have a second objective
        for limit in limits:
            costs = [dynamic.solve(problem, Budget(limit), seed).costs[0] for seed in SEEDS]
            reached = sum(cost <= instance.best_known for cost in costs)
            rows.append((name, instance.best_known, limit, min(costs), max(costs), reached))
    columns = ["instance", "best known", "limit, s", "best", "worst", "seeds that reach it"]
    return pd.DataFrame(rows, columns=columns)


@study
def dynamic_p17() -> pd.DataFrame:
    warm_up()
    problem = layoutlab.read("dynamic", "P17")
    fronts = {
        limit: [dynamic.solve(problem, Budget(limit), seed).points for seed in SEEDS]
        for limit in (0.3, 1, 3, 6)
    }
    recorded = dynamic.points_of(Ledger("dynamic").recorded("P17"))
    points = np.vstack([recorded, *itertools.chain(*fronts.values())])
    best = points[nondominated(*points.T)]
    scale = FrontScale(goals_of(KINDS["dynamic"], problem), [best])

    rows = []
    for limit, runs in fronts.items():
        shares = [scale.hypervolume(front) for front in runs]
        with_ends = sum(np.array_equal(front[[0, -1]], best[[0, -1]]) for front in runs)
        plans = np.median([len(front) for front in runs])
        shown = f"{np.median(shares):.2f}", f"{min(shares):.2f}"
        rows.append((limit, plans, *shown, sum(share >= 99.9 for share in shares), with_ends))
    columns = ["limit, s", "plans, median", "hypervolume, median %", "worst %", "seeds from 99.9 %"]
    return pd.DataFrame(rows, columns=[*columns, "seeds with both ends"])


@study
def dynamic_hypervolume() -> pd.DataFrame:
    methods = {
        "our search": {"method": "search", "whole_time": True},
        "the paper's algorithm": {"method": "paper", "whole_time": True},
        "NSGA-II": "nsga2",
    }
    instances = {"P1": dynamic.example(), "P17": "P17"}
    runs = layoutlab.compare("dynamic", instances, methods, seeds=range(5), time_limit=15)
    style.save(runs.figure(), ROOT / "figures" / "bench-hypervolume.svg")
    return means_of(runs, "hypervolume").map("{:.1f}".format).add_suffix(", %").reset_index()


def _scale(shape: tuple[int, int, int]) -> tuple:
    warm_up()
    problem = dynamic.stand_in(*shape, seed=0)
    front, seconds = timed(dynamic.solve, problem, iterations=1)
    return seconds, len(front)


@study
def dynamic_scaling() -> pd.DataFrame:
    rows = []
    for shape in [(3, 5, 5), (5, 6, 5), (10, 10, 5), (5, 6, 50), (10, 10, 50)]:
        measures, peak = in_own_process(_scale, shape)
        rows.append((shape[0] * shape[1], shape[2], *measures, peak))
    columns = ["departments", "periods", "first iteration, s", "plans"]
    return pd.DataFrame(rows, columns=[*columns, "memory, MB"])
